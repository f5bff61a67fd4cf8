"""Find the well site that maximises the worst direction's MTBF (Matiash et al., siting paper).

A *chain* here is the sum of ω on the way from a point to a dead end, and the *heaviest* is the one
with the greatest sum. Two passes over the tree give, for both ends of every pipe, the heaviest
chain that leads away from it, and so every site at once.
"""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

from app.calculation.reliability import symbols
from app.calculation.reliability.indicators import Indicators
from app.calculation.reliability.pipes import edge_sums, pipe_rate_per_h
from app.calculation.reliability.textbook import TextbookResult, assess
from app.common.errors import MissingInputError, Problem
from app.common.i18n import Fixed, Listing, Text, units
from app.common.working import Expression, Number, Step, Working
from app.model.network import NONE, Forest
from app.model.nodes_and_pipes import Pipe
from app.model.project import Project, PumpStation
from app.model.published import valve_of
from app.model.reshaping import AtNodeSite, OnPipeSite, Site, source_mains, with_source_at

_MIN_END_DISTANCE_M = 0.1
_SOURCE = Text("Matiash et al., siting paper")


def middle_m(length_m: Number, near: Number, own: Number, whole: Number) -> Number:
    """Return the distance along a pipe to the point that halves the `whole` chain.

    `own` is the pipe's failure rate, and `near` is the part of the chain before the pipe.
    """
    return length_m * (whole / 2 - near) / own


class _Span(NamedTuple):
    """A pipe's rate, and the heaviest chains beyond its two ends, including the valves there."""

    pipe: Pipe
    near: float
    own: float
    far: float

    @property
    def whole(self) -> float:
        return self.near + self.own + self.far

    @property
    def holds_middle(self) -> bool:
        """Whether the midpoint of the whole chain lies on this pipe."""
        return abs(self.near - self.far) < self.own

    @property
    def offset_m(self) -> float:
        """The distance to the best point on the pipe. It stays inside the valves at the ends."""
        length_m = self.pipe.length_m
        inside_m = min(_MIN_END_DISTANCE_M, length_m / 2)
        if not self.holds_middle:
            return inside_m if self.near > self.far else length_m - inside_m
        middle = middle_m(length_m, self.near, self.own, self.whole)
        return min(max(middle, inside_m), length_m - inside_m)

    @property
    def heaviest(self) -> float:
        """The heaviest chain from the best point on the pipe."""
        passed = self.own * self.offset_m / self.pipe.length_m
        return max(self.near + passed, self.far + self.own - passed)


@dataclass(frozen=True)
class Siting:
    """The best sites for a well: the best node, and the best point anywhere (`centre`).

    `mtbf_h` has, for each node that could take the source, the worst MTBF that it would give.
    """

    present: TextbookResult
    mtbf_h: dict[str, float]
    best_node: str
    centre: OnPipeSite
    centre_mtbf_h: float
    steps: list[Step]

    def result_at(self, site: Site) -> TextbookResult:
        """Assess the project with its source moved to a site."""
        return assess(with_source_at(self.present.project, site))


def choose_site(present: TextbookResult) -> Siting:
    """Find the best node for the well, and the centre of equal reliability.

    Raise `MissingInputError` where there is nothing to choose: the source is a pump station, an
    edge is one-way, all the pipes are mains, or every node is ruled out.
    """
    if isinstance(present.source, PumpStation):
        message = Text("A pump station stands at its intake, so no other site is offered for it.")
        raise MissingInputError(Problem(message, ("sources", 0)))
    if one_way := [
        i for i, edge in enumerate(present.tree.edges) if edge.one_way and not edge.closed
    ]:
        message = Text(
            "A pump or a check valve fixes the way of the water, so no other site is offered."
        )
        raise MissingInputError(Problem(message, present.project.location_of_edge(one_way[0])))
    result = _without_source_mains(present)
    tree, project = result.tree, result.project
    heaviest, spans = _chains(result)
    at_source_per_h = result.nodes.failure_rate_per_h[0]

    def mtbf_h(chain_per_h: float) -> float:
        return Indicators(at_source_per_h + chain_per_h, 0).mtbf_h

    by_node = {tree.node(rank).id: chain for rank, chain in enumerate(heaviest)}
    on_pipes = {node for span in spans for node in (span.pipe.start, span.pipe.end)}
    open_nodes = [n.id for n in project.nodes if n.id in on_pipes and not n.site_ruled_out]
    if not open_nodes:
        message = Text("Every node that could take the well is ruled out. Allow at least one.")
        raise MissingInputError(Problem(message, ("nodes", 0, "site_ruled_out")))
    best_node = min(open_nodes, key=lambda node: (_rounded(by_node[node]), node))

    open_spans = (span for span in spans if not span.pipe.site_ruled_out)
    span = min(open_spans, key=lambda s: (_rounded(s.heaviest), s.pipe.id), default=None)
    if span and _rounded(span.heaviest) < _rounded(by_node[best_node]):
        centre, chain_per_h = OnPipeSite(pipe=span.pipe.id, offset_m=span.offset_m), span.heaviest
        steps = _work_centre(span) if span.holds_middle else []
    else:
        centre, chain_per_h, steps = _as_pipe_end(project, best_node), by_node[best_node], []
    return Siting(
        present=present,
        mtbf_h={node.id: mtbf_h(by_node[node.id]) for node in project.nodes},
        best_node=best_node,
        centre=centre,
        centre_mtbf_h=mtbf_h(chain_per_h),
        steps=steps,
    )


def about_sites(siting: Siting) -> Listing:
    """Say which sites are best, and how they compare with the present one."""
    present_h = siting.present.worst.indicators.mtbf_h
    if siting.centre_mtbf_h < present_h + 0.05 or math.isinf(present_h):
        return Listing([Text("No site is better than the present one.")])
    sentences = [
        Text(
            "The best node for the well is {node}: the least T would be {best} h, against {present}"
            " h now.",
            node=siting.best_node,
            best=Fixed(siting.mtbf_h[siting.best_node], 1),
            present=Fixed(present_h, 1),
        )
    ]
    if siting.centre_mtbf_h > siting.mtbf_h[siting.best_node]:
        pipe = next(p for p in siting.present.project.pipes if p.id == siting.centre.pipe)
        sentences.append(
            Text(
                "The centre of equal reliability is on pipe {pipe}, {offset} m from node {node},"
                " and gives {mtbf} h.",
                pipe=pipe.id,
                offset=Fixed(siting.centre.offset_m, 1),
                node=pipe.start,
                mtbf=Fixed(siting.centre_mtbf_h, 1),
            )
        )
    else:
        sentences.append(Text("No point on a pipe is better."))
    return Listing(sentences, " ")


def _without_source_mains(present: TextbookResult) -> TextbookResult:
    """Reassess with the source at the far end of its mains, which a new site would not need."""
    mains = source_mains(present.project)
    if len(mains) == len(present.project.pipes):
        message = Text("All the pipes are mains, so there is no network in which to site the well.")
        raise MissingInputError(Problem(message, ("pipes",)))
    if not mains:
        return present
    node, last = mains[-1]
    return assess(with_source_at(present.project, AtNodeSite(node=last.other_end(node))))


def _chains(result: TextbookResult) -> tuple[list[float], list[_Span]]:
    """Return the heaviest chain from each node, by rank, and every pipe's span.

    A facility at the source's node moves with the source, and is part of no chain.
    """
    tree, project = result.tree, result.project
    at_node = [0.0] * len(tree.order)
    for facility, indicators in result.facilities:
        if rank := tree.rank_of(facility.node):
            at_node[rank] += indicators.failure_rate_per_h
    along = edge_sums(project)[0]
    first, second = _heaviest_below(tree, along, at_node)

    valve_per_h = valve_of(project).failure_rate_per_h
    above, spans = [0.0] * len(tree.order), []
    for rank in range(1, len(tree.order)):
        upper, index = tree.upstream[rank], tree.feeder[rank]
        lower_side = at_node[rank] + first[rank]
        sideways = second[upper] if along[index] + lower_side == first[upper] else first[upper]
        upper_side = at_node[upper] + max(above[upper], sideways)
        above[rank] = along[index] + upper_side

        if not isinstance(pipe := tree.edges[index], Pipe):
            continue
        is_forward = pipe.end == tree.node(rank).id
        near, far = (upper_side, lower_side) if is_forward else (lower_side, upper_side)
        near += valve_per_h * ("from" in pipe.valves)
        far += valve_per_h * ("to" in pipe.valves)
        spans.append(
            _Span(pipe, near, pipe_rate_per_h(pipe, project.materials[pipe.material]), far)
        )
    return [own + max(chains) for own, *chains in zip(at_node, above, first, strict=True)], spans


def _heaviest_below(
    tree: Forest, along: Sequence[float], at_node: Sequence[float]
) -> tuple[list[float], list[float]]:
    """Return each node's two heaviest chains downstream that start on different pipes."""
    first, second = [0.0] * len(tree.order), [0.0] * len(tree.order)
    for rank in reversed(range(len(tree.order))):
        if (upper := tree.upstream[rank]) != NONE:
            chain = along[tree.feeder[rank]] + (at_node[rank] + first[rank])
            second[upper] = max(second[upper], min(first[upper], chain))
            first[upper] = max(first[upper], chain)
    return first, second


def _work_centre(span: _Span) -> list[Step]:
    working, pipe = Working(), span.pipe

    def beyond(node: str, chain_per_h: float) -> Expression:
        title = Text("The heaviest chain beyond node {id}", id=node)
        return working.let(title, symbols.RATE.of(node), Expression(chain_per_h), units.PER_HOUR)

    near, far = beyond(pipe.start, span.near), beyond(pipe.end, span.far)
    own = symbols.RATE.of(pipe.id)(span.own)
    title = Text("The whole chain, from consumer to consumer")
    symbol = symbols.RATE.of(Text("net"))
    whole = working.let(title, symbol, near + own + far, units.PER_HOUR, _SOURCE)
    title = Text("Its middle, counted from node {id}", id=pipe.start)
    offset = middle_m(symbols.LENGTH(pipe.length_m), near, own, whole)
    working.let(title, symbols.OFFSET, offset, units.METRE, _SOURCE)
    return working.steps


def _as_pipe_end(project: Project, node: str) -> OnPipeSite:
    """Express a node as a site at the end of one of its pipes."""
    pipe = min((p for p in project.pipes if node in (p.start, p.end)), key=lambda p: p.id)
    return OnPipeSite(pipe=pipe.id, offset_m=0.0 if pipe.start == node else pipe.length_m)


def _rounded(rate_per_h: float) -> float:
    """Round a rate to 12 significant digits, so that the order of a sum cannot settle a tie."""
    return round(rate_per_h, 11 - math.floor(math.log10(rate_per_h or 1)))
