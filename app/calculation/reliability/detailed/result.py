"""Give the detailed model's figures for each node, each consumer and the system."""

import heapq
import math
from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass
from functools import reduce
from operator import or_
from typing import NamedTuple

from app.calculation.reliability.detailed.loads import Loads
from app.calculation.reliability.detailed.solve import Outages
from app.calculation.reliability.detailed.system import Cause, System
from app.calculation.reliability.detailed.tally import MAX_CAUSES
from app.calculation.reliability.detailed.weights import chance_down, indicators_of, rate_per_h
from app.calculation.reliability.directions import Directions, NodeResult
from app.calculation.reliability.indicators import NEVER_SUPPLIED, Indicators
from app.calculation.reliability.norms import Norm
from app.common.errors import Problem
from app.common.i18n.units import HOURS_A_YEAR
from app.common.lazy import cached_property
from app.model.lines import Line, lines_of
from app.model.network import edges_at_nodes, node_positions
from app.model.nodes_and_pipes import Edge
from app.model.project import Project


class Share(NamedTuple):
    """The fraction of a consumer's outages, by number, that one cause accounts for.

    A `cause` of None means several failures at once. If it `lacks_head`, water can still reach the
    consumer, but with too little pressure.
    """

    cause: Cause | None
    share: float
    lacks_head: bool = False


class Totals(NamedTuple):
    """The whole system's figures for a year, over the supplied nodes.

    `outages` and `hours` are means weighted by `Loads.shares`. `undelivered_m3` is summed over the
    known draws.
    """

    outages: float
    hours: float
    undelivered_m3: float | None


class Pressure(NamedTuple):
    """Whether pressure was counted, and what it showed. The fields are those of `Counted`.

    `missing` says why the result follows connection alone.
    """

    missing: Sequence[Problem] = ()
    reduced: Sequence[complex] = ()
    lacking: Mapping[Cause, int] = {}
    short: Collection[int] = ()
    always_reduced: Collection[int] = ()
    unsolved: Sequence[Cause] = ()
    spent_towers: Sequence[str] = ()

    @property
    def is_counted(self) -> bool:
        return not self.missing


class _Path(NamedTuple):
    """The shortest path to a node: its length, the source's node, and its last edge."""

    distance_m: float
    source_node: str
    edge: Edge | None


@dataclass(frozen=True, eq=False)
class DetailedResult(Directions):
    """The detailed model's result for a project. Its figures are worked out on first use."""

    project: Project
    norm: Norm
    system: System
    loads: Loads
    outages: list[Outages | None]  # by item; None for what is never supplied
    affected_share: Mapping[Cause, float]  # as in `solve.Solution`
    pressure: Pressure

    model = "detailed"

    @cached_property
    def position(self) -> dict[str, int]:
        """The index of each node, by its id."""
        return node_positions(self.project)

    @cached_property
    def indicators(self) -> list[Indicators]:
        """The reliability indicators of each node, by its index."""
        return [*map(_indicators, self.outages[: len(self.project.nodes)])]

    @cached_property
    def nodes(self) -> Mapping[str, NodeResult]:
        """The result for each node, by its id.

        `upstream` and `distance_m` follow the shortest path from a source.
        """
        nodes = {}
        for node, indicators in zip(self.position, self.indicators, strict=True):
            distance_m, _, edge = self._shortest_paths.get(node, (math.inf, "", None))
            nodes[node] = NodeResult(
                node, edge.other_end(node) if edge else None, distance_m, indicators
            )
        return nodes

    @cached_property
    def directions(self) -> list[NodeResult]:
        """The results for the nodes that are consumers."""
        return [self.nodes[self.project.nodes[node].id] for node in self.consumers]

    @cached_property
    def consumers(self) -> list[int]:
        """The consumers' indices. A node with a draw that can lack head is one, wherever it is."""
        if not (lacking := reduce(or_, self.pressure.lacking.values(), 0)):
            return self.loads.consumers
        feeds = {self.position[f.node] for f in (*self.project.sources, *self.project.towers)}
        drawing = (n for n, draw in enumerate(self.loads.draws_m3_h) if draw and n not in feeds)
        return sorted({*self.loads.consumers, *(node for node in drawing if lacking >> node & 1)})

    @cached_property
    def worst(self) -> NodeResult | None:
        """The supplied consumer with the highest failure rate, or None if none is supplied.

        Rates are rounded first, so that sums taken in another order do not settle a tie.
        """
        supplied = (d for d in self.directions if d.indicators.is_supplied)
        return min(
            supplied,
            key=lambda d: (-float(f"{d.indicators.failure_rate_per_h:.11e}"), d.id),
            default=None,
        )

    @property
    def meets_norm(self) -> bool:
        return not self.failing

    @cached_property
    def error(self) -> float:
        """An estimate from above of the error in any unavailability; 0 where all is exact."""
        return max(outages.error for outages in self.outages if outages)

    @cached_property
    def totals(self) -> Totals:
        """The system's outages, hours without water and undelivered volume in a year."""
        draws_m3_h, _, shares = self.loads.by_item
        loaded = zip(shares, draws_m3_h, self.outages, strict=True)
        supplied = [(s, q, _indicators(own)) for s, q, own in loaded if own and (s or q)]
        lost_m3 = math.fsum(draw_m3_h * own.hours_a_year for _, draw_m3_h, own in supplied)
        return Totals(
            math.fsum(share * own.outages_a_year for share, _, own in supplied),
            math.fsum(share * own.hours_a_year for share, _, own in supplied),
            lost_m3 if any(draws_m3_h) else None,
        )

    def reduced(self, node_id: str) -> Indicators:
        """Return how often and how long single failures leave a node 70 to 100 % of its draw."""
        weights = self.pressure.reduced
        return indicators_of(weights[self.position[node_id]] if weights else 0j)

    def is_always_reduced(self, node_id: str) -> bool:
        """Whether a node gets less than its draw at the peak hour even with nothing broken."""
        node = self.position[node_id]
        is_low = node in self.pressure.always_reduced or node in self.pressure.short
        return is_low and self.loads.draws_m3_h[node] > 0

    def direction_name(self, direction: NodeResult) -> str:
        """Name a direction by its consumer and the node of the nearest source, as in “4–0”."""
        way = self._shortest_paths.get(direction.id)
        return f"{direction.id}–{way.source_node}" if way and way.edge else direction.id

    def path_to(self, node_id: str) -> list[tuple[Edge, str]]:
        """Return the shortest path from a source: its edges, each with the node it leads to."""
        path = []
        while (way := self._shortest_paths.get(node_id)) and way.edge:
            path.append((way.edge, node_id))
            node_id = way.edge.other_end(node_id)
        return path[::-1]

    def long_outage_chance(self, node_id: str) -> float:
        """Return the chance that, in a year, the node has an outage over the norm's MTTR limit."""
        if (outages := self._outages(node_id)) is None:
            return 1.0
        long_per_h, multiple = outages.alone.long_per_h, indicators_of(outages.multiple)
        if multiple.mttr_h:
            long_per_h += multiple.failure_rate_per_h * math.exp(
                -self.norm.most_mttr_h / multiple.mttr_h
            )
        return -math.expm1(-HOURS_A_YEAR * long_per_h)

    def main_causes(self, node_id: str) -> list[Share]:
        """Return the most frequent causes of a node's outages, each as a `Share` of them."""
        if (outages := self._outages(node_id)) is None:
            return []
        rates: list[tuple[float, Cause | None]] = [
            *outages.alone.main,
            (rate_per_h(outages.multiple), None),
        ]
        total = rate_per_h(outages.alone.weight + outages.multiple)
        ranked = sorted(rates, key=lambda rate: -rate[0])[:MAX_CAUSES]
        node, lacking = self.position[node_id], self.pressure.lacking
        # Power cuts that a tower partly covers weigh a little less than their rate.
        total = max(total, sum(rate for rate, _ in ranked))
        return [
            Share(cause, rate / total, bool(cause and lacking.get(cause, 0) >> node & 1))
            for rate, cause in ranked
            if rate > 0
        ]

    @cached_property
    def hours_by_pipe(self) -> dict[str, float]:
        """The hours a year that each pipe's bursts, alone, add to the system's; worst first."""
        hours = dict.fromkeys((pipe.id for pipe in self.project.pipes), 0.0)
        for cause, felt in self.affected_share.items():
            for pipe in cause.members if cause.kind == "pipes" else ():
                hours[pipe.id] = felt * pipe.failure_rate_per_h * cause.repair_h * HOURS_A_YEAR
        return dict(sorted(hours.items(), key=lambda item: -item[1]))

    @cached_property
    def hours_by_line(self) -> list[tuple[Line, float]]:
        """The same for each line, whose pieces count together; worst first."""
        summed = (
            (line, math.fsum(self.hours_by_pipe[pipe.id] for pipe in line.pipes))
            for line in lines_of(self.project)
        )
        return sorted(summed, key=lambda pair: -pair[1])

    @cached_property
    def hours_by_structure(self) -> list[tuple[Cause, float]]:
        """The same for each source, pump, facility and grid; worst first."""
        hours = (
            (cause, felt * chance_down(cause.weight).real * HOURS_A_YEAR)
            for cause, felt in self.affected_share.items()
            if cause.kind not in ("pipes", "valves")
        )
        return sorted(hours, key=lambda pair: -pair[1])

    def _outages(self, node_id: str) -> Outages | None:
        return self.outages[self.position[node_id]]

    @cached_property
    def _shortest_paths(self) -> dict[str, _Path]:
        """The shortest path from a source to each node, by Dijkstra, the way water can flow."""
        edges_at, ways = edges_at_nodes(self.project), {}
        queue = [(0.0, "", s.node, _Path(0.0, s.node, None)) for s in self.project.sources]
        queue = sorted(dict.fromkeys(queue))
        while queue:
            distance_m, _, node, way = heapq.heappop(queue)
            if node in ways:
                continue
            ways[node] = way
            for edge in edges_at[node]:
                is_barred = edge.closed or (edge.one_way and edge.end == node)
                if not is_barred and (other := edge.other_end(node)) not in ways:
                    onward = _Path(distance_m + edge.length_m, way.source_node, edge)
                    heapq.heappush(queue, (onward.distance_m, edge.id, other, onward))
        return ways


def _indicators(outages: Outages | None) -> Indicators:
    return indicators_of(outages.alone.weight + outages.multiple) if outages else NEVER_SUPPLIED
