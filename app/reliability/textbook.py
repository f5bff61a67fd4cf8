"""The textbook model: in a tree with one source, all on the way to a node is in series."""

from dataclasses import dataclass
from typing import NamedTuple

from app.errors import InputError, Problem
from app.i18n import Listing, Text
from app.model.network import Forest, pipes_at_nodes, span
from app.model.project import Project, Source
from app.model.published import valve_of
from app.reliability.indicators import Indicators, StructureResult
from app.reliability.norms import CATEGORIES, Norm
from app.reliability.pipes import pipe_rate_per_h, require_diameters
from app.reliability.structures import assess_structure

_RINGS_NAMED = 3


class NodeResult(NamedTuple):
    id: str
    upstream: str | None
    distance_m: float
    indicators: Indicators


@dataclass(frozen=True)
class TextbookResult:
    """`directions` holds the consumers, in the project's order: the dead ends but the source's."""

    project: Project
    tree: Forest
    source: Source
    source_result: StructureResult
    nodes: dict[str, NodeResult]
    directions: tuple[NodeResult, ...]
    norm: Norm
    worst: NodeResult
    failing: tuple[NodeResult, ...]

    @property
    def meets_norm(self) -> bool:
        return not self.failing

    def direction_name(self, direction: NodeResult) -> str:
        return f"{direction.id}–{self.source.node}"

    def worst_first(self) -> list[NodeResult]:
        """Directions that fail the norm, then the others, each from the least T up."""
        return sorted(self.directions, key=lambda d: (self.norm.is_met(d.indicators), _rank(d)))


def assess(project: Project) -> TextbookResult:
    """Calculate every node in one pass, or raise `InputError` if the model does not apply."""
    pipes_at = pipes_at_nodes(project)
    tree = span(pipes_at, [source.node for source in project.sources])
    if problems := _obstacles(project, tree):
        raise InputError(*problems)
    require_diameters(project)

    source = project.sources[0]
    source_result = assess_structure(source)
    nodes = _assess_nodes(project, tree, source_result.indicators)
    directions = tuple(
        nodes[node] for node, pipes in pipes_at.items() if len(pipes) == 1 and node != source.node
    )
    norm = CATEGORIES[project.category]
    failing = tuple(d for d in directions if not norm.is_met(d.indicators))
    worst = min(directions, key=_rank)
    return TextbookResult(
        project, tree, source, source_result, nodes, directions, norm, worst, failing
    )


def _assess_nodes(project: Project, tree: Forest, at_source: Indicators) -> dict[str, NodeResult]:
    valve = valve_of(project)
    nodes: dict[str, NodeResult] = {}
    for node, pipe in tree.feeder.items():
        if pipe is None:
            nodes[node] = NodeResult(node, None, 0.0, at_source)
            continue
        upstream = nodes[pipe.other_end(node)]
        material = project.materials[pipe.material]
        indicators = upstream.indicators.then(pipe_rate_per_h(pipe, material), material.repair_h)
        if pipe.valves:
            indicators = indicators.then(
                len(pipe.valves) * valve.failure_rate_per_h, valve.repair_h
            )
        nodes[node] = NodeResult(node, upstream.id, upstream.distance_m + pipe.length_m, indicators)
    return nodes


def _rank(direction: NodeResult) -> tuple[float, str]:
    """Least T first. The id settles a tie, so that the order of the file never does."""
    return -direction.indicators.failure_rate_per_h, direction.id


def _obstacles(project: Project, tree: Forest) -> list[Problem]:
    if not project.sources:
        message = Text("The project has no source. Add a well, a pump station or another source.")
        return [Problem(message, ("sources",))]
    problems = []
    if len(project.sources) > 1:
        message = Text(
            "The textbook model takes one source, and the project has several: {sources}."
            " Keep one of them.",
            sources=Listing([source.id for source in project.sources]),
        )
        problems.append(Problem(message, ("sources", 1)))
    for chord in tree.chords[:_RINGS_NAMED]:
        message = Text(
            "These pipes form a ring: {pipes}. The textbook model takes a branched network;"
            " remove one of them.",
            pipes=Listing([pipe.id for pipe in tree.ring_of(chord)]),
        )
        problems.append(Problem(message, ("pipes", project.pipes.index(chord))))
    if len(tree.feeder) < len(project.nodes):
        cut_off = {node.id: i for i, node in enumerate(project.nodes) if node.id not in tree.feeder}
        message = Text(
            "These nodes are cut off from the source: {nodes}. Join them with a pipe, or delete"
            " them.",
            nodes=Listing(list(cut_off)),
        )
        problems.append(Problem(message, ("nodes", min(cut_off.values()))))
    elif not project.pipes:
        message = Text("The project has no pipes, and so no consumers. Add a pipe from the source.")
        problems.append(Problem(message, ("pipes",)))
    return problems
