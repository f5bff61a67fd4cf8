"""Assess a network by the textbook model, which takes one source and no loops.

Everything on the path from the source to a node is in series.
"""

from array import array
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass

from app.calculation.reliability.directions import NO_PIPES, NO_SOURCE, Directions, NodeResult
from app.calculation.reliability.indicators import NEVER_FAILS, Indicators, StructureResult
from app.calculation.reliability.norms import CATEGORIES, Norm
from app.calculation.reliability.pipes import edge_sums, require_diameters
from app.calculation.reliability.structures import assess_structure
from app.common.errors import InputError, Problem
from app.common.i18n import Listing, Text
from app.common.lazy import cached_property
from app.model.network import NONE, Forest, spanning_forest
from app.model.nodes_and_pipes import Edge
from app.model.project import AtNode, Facility, Project, Source

_MAX_LOOPS_REPORTED = 3


@dataclass(frozen=True, eq=False)
class NodeResults(Mapping[str, NodeResult]):
    """A mapping from node id to result, stored as arrays of sums from the source, by rank.

    A `NodeResult` is built only when a node is looked up. `Forest` defines a node's rank.
    """

    tree: Forest
    distance_m: Sequence[float]
    failure_rate_per_h: Sequence[float]
    downtime: Sequence[float]  # Σ ω·T_B

    def at(self, rank: int) -> NodeResult:
        """Return the result of the node with this rank."""
        tree, upper = self.tree, self.tree.upstream[rank]
        upstream = None if upper == NONE else tree.node(upper).id
        return NodeResult(
            tree.node(rank).id, upstream, self.distance_m[rank], self.indicators(rank)
        )

    def indicators(self, rank: int) -> Indicators:
        return Indicators.of_sums(self.failure_rate_per_h[rank], self.downtime[rank])

    def __getitem__(self, node_id: str) -> NodeResult:
        return self.at(self.tree.rank_of(node_id))

    def __iter__(self) -> Iterator[str]:
        return iter(self.tree.position)

    def __len__(self) -> int:
        return len(self.tree.position)


@dataclass(frozen=True)
class TextbookResult(Directions):
    """The reliability of a network by the textbook model.

    `consumers` has the `Forest` ranks of the dead ends, other than the source's, in the project's
    order.
    """

    project: Project
    tree: Forest
    source: Source
    source_result: StructureResult
    facilities: Sequence[tuple[Facility, Indicators]]
    nodes: NodeResults
    consumers: list[int]
    norm: Norm
    worst: NodeResult
    meets_norm: bool

    model = "textbook"

    @cached_property
    def directions(self) -> list[NodeResult]:
        return [self.nodes.at(consumer) for consumer in self.consumers]

    def direction_name(self, direction: NodeResult) -> str:
        return f"{direction.id}–{self.source.node}"

    def path_to(self, node_id: str) -> list[tuple[Edge, str]]:
        return self.tree.path_to(node_id)


def assess(project: Project) -> TextbookResult:
    """Calculate every node in one pass, or raise `InputError` if the model does not apply.

    It does not apply to loops, several sources, cut-off nodes or flow against a one-way edge. A
    project with no source or edge, or that fails `require_diameters`, is refused too.
    """
    tree = supply_tree(project)
    require_diameters(project)
    source = project.sources[0]
    source_result = assess_structure(source)
    facilities = [(f, assess_structure(f).indicators) for f in project.facilities]
    nodes = _sum_along(tree, [(source, source_result.indicators), *facilities])

    consumers, rates = tree.dead_ends(), nodes.failure_rate_per_h
    max_rate = max(rates[rank] for rank in consumers)
    # The id settles a tie, so that the order of the file never does.
    worst = min(tree.node(rank).id for rank in consumers if rates[rank] == max_rate)
    norm = CATEGORIES[project.category]
    meets_norm = all(norm.is_met(nodes.indicators(rank)) for rank in consumers)
    return TextbookResult(
        project=project,
        tree=tree,
        source=source,
        source_result=source_result,
        facilities=facilities,
        nodes=nodes,
        consumers=consumers,
        norm=norm,
        worst=nodes[worst],
        meets_norm=meets_norm,
    )


def assess_if_possible(project: Project) -> TextbookResult | None:
    """Assess by the textbook model, or return None wherever `assess` would refuse."""
    try:
        return assess(project)
    except InputError:
        return None


def supply_tree(project: Project) -> Forest:
    """Return the network as a tree from its one source. Raise `InputError` if it is not one."""
    tree = spanning_forest(project, [source.node for source in project.sources])
    if problems := _obstacles(project, tree):
        raise InputError(*problems)
    return tree


def _sum_along(tree: Forest, structures: Sequence[tuple[AtNode, Indicators]]) -> NodeResults:
    """Sum the length, ω and ω·T_B on the path from the source to every node."""
    own_rates, own_downtimes = edge_sums(tree.project)
    at_source = NEVER_FAILS
    for structure, figures in structures:
        # A structure counts with the pipe that leads to its node, if one does.
        if (pipe := tree.feeder[tree.rank_of(structure.node)]) == NONE:
            at_source = at_source.then(figures.failure_rate_per_h, figures.mttr_h)
        else:
            own_rates[pipe] += figures.failure_rate_per_h
            own_downtimes[pipe] += figures.downtime
    distances_m = tree.sum_down(0.0, array("d", [edge.length_m for edge in tree.edges]))
    rates = tree.sum_down(at_source.failure_rate_per_h, own_rates)
    downtimes = tree.sum_down(at_source.downtime, own_downtimes)
    return NodeResults(tree, distances_m, rates, downtimes)


def _obstacles(project: Project, tree: Forest) -> list[Problem]:
    """List why the model does not apply, such as loops, several sources or cut-off nodes."""
    if not project.sources:
        return [NO_SOURCE]
    problems = []
    if len(project.sources) > 1:
        message = Text(
            "The textbook model takes one source, and the project has several: {sources}."
            " Keep one of them, or take the detailed model.",
            sources=Listing([source.id for source in project.sources]),
        )
        problems.append(Problem(message, ("sources", 1)))
    for chord in tree.chords[:_MAX_LOOPS_REPORTED]:
        message = Text(
            "These pipes form a ring: {pipes}. The textbook model takes a branched network;"
            " remove one of them, or take the detailed model.",
            pipes=Listing([edge.id for edge in tree.loop_of(tree.edges[chord])]),
        )
        problems.append(Problem(message, project.location_of_edge(chord)))
    if not problems and (backwards := tree.backward_edges()):
        problems.append(tree.backward_flow_problem(backwards))
    if cut_off := tree.unreached():
        message = Text(
            "These nodes are cut off from the source: {nodes}. Join them with a pipe, or delete"
            " them.",
            nodes=Listing([project.nodes[node].id for node in cut_off]),
        )
        problems.append(Problem(message, ("nodes", cut_off[0])))
    elif not project.edges:
        problems.append(NO_PIPES)
    return problems
