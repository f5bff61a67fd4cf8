"""The detailed model's result: for every node, for each consumer, and for the whole system."""

import heapq
import math
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

from app.calculation.reliability.detailed.loads import Loads, loads_of
from app.calculation.reliability.detailed.solve import Outages, Solution, Solver, Tank
from app.calculation.reliability.detailed.system import Cause, System, system_of
from app.calculation.reliability.detailed.tally import MAX_CAUSES
from app.calculation.reliability.detailed.weights import indicators_of, rate_per_h
from app.calculation.reliability.directions import NO_PIPES, NO_SOURCE, Directions, NodeResult
from app.calculation.reliability.indicators import NEVER_SUPPLIED, Indicators
from app.calculation.reliability.norms import CATEGORIES, Norm
from app.calculation.reliability.pipes import require_diameters
from app.common.errors import InputError
from app.common.i18n.units import HOURS_A_YEAR
from app.model.network import edges_at_nodes, node_positions
from app.model.project import Edge, Project, Tower


class Share(NamedTuple):
    """Of a consumer's outages. No `cause` stands for several failures at once."""

    cause: Cause | None
    share: float


class Totals(NamedTuple):
    """A year of the supplied nodes: the mean by `Loads.shares`, and the sum of known draws."""

    outages: float
    hours: float
    undelivered_m3: float | None


class _Way(NamedTuple):
    distance_m: float
    source_node: str
    edge: Edge | None


@dataclass(frozen=True, eq=False)
class DetailedResult(Directions):
    project: Project
    norm: Norm
    system: System
    loads: Loads
    solution: Solution

    model = "detailed"

    @cached_property
    def position(self) -> dict[str, int]:
        return node_positions(self.project)

    @cached_property
    def indicators(self) -> list[Indicators]:
        """By a node's position."""
        found = map(self.solution.outages.get, self.system.place_of[: len(self.project.nodes)])
        return [indicators_of(o.alone.weight + o.joint) if o else NEVER_SUPPLIED for o in found]

    @cached_property
    def nodes(self) -> Mapping[str, NodeResult]:
        """`upstream` and `distance_m` follow the shortest way from a source."""
        nodes = {}
        for node, indicators in zip(self.position, self.indicators, strict=True):
            distance_m, _, edge = self._ways.get(node, (math.inf, "", None))
            nodes[node] = NodeResult(
                node, edge.other_end(node) if edge else None, distance_m, indicators
            )
        return nodes

    @cached_property
    def directions(self) -> list[NodeResult]:
        return [self.nodes[self.project.nodes[node].id] for node in self.loads.consumers]

    @cached_property
    def worst(self) -> NodeResult | None:
        """Among the consumers that are supplied. Sums in another order must not settle a tie."""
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
        return max(outages.error for outages in self.solution.outages.values())

    @cached_property
    def totals(self) -> Totals:
        supplied = [(n, i) for n, i in enumerate(self.indicators) if i.is_supplied]
        shares, draws_m3_h = self.loads.shares, self.loads.draws_m3_h
        lost_m3 = math.fsum(draws_m3_h[node] * i.hours_a_year for node, i in supplied)
        return Totals(
            math.fsum(shares[node] * i.outages_a_year for node, i in supplied),
            math.fsum(shares[node] * i.hours_a_year for node, i in supplied),
            lost_m3 if any(draws_m3_h) else None,
        )

    def direction_name(self, direction: NodeResult) -> str:
        way = self._ways.get(direction.id)
        return f"{direction.id}–{way.source_node}" if way and way.edge else direction.id

    def path_to(self, node_id: str) -> list[tuple[Edge, str]]:
        path = []
        while (way := self._ways.get(node_id)) and way.edge:
            path.append((way.edge, node_id))
            node_id = way.edge.other_end(node_id)
        return path[::-1]

    def long_outage_chance(self, node_id: str) -> float:
        """That a year has an outage longer than the norm's limit."""
        if (outages := self._outages(node_id)) is None:
            return 1.0
        long_per_h, joint = outages.alone.long_per_h, indicators_of(outages.joint)
        if joint.mttr_h:
            long_per_h += joint.failure_rate_per_h * math.exp(-self.norm.most_mttr_h / joint.mttr_h)
        return -math.expm1(-HOURS_A_YEAR * long_per_h)

    def main_causes(self, node_id: str) -> list[Share]:
        if (outages := self._outages(node_id)) is None:
            return []
        rates: list[tuple[float, Cause | None]] = [
            *outages.alone.main,
            (rate_per_h(outages.joint), None),
        ]
        total = rate_per_h(outages.alone.weight + outages.joint)
        ranked = sorted(rates, key=lambda rate: -rate[0])[:MAX_CAUSES]
        return [Share(cause, rate / total) for rate, cause in ranked if rate > 0]

    @cached_property
    def hours_by_pipe(self) -> dict[str, float]:
        """What each pipe's bursts, alone, add to the system's hours a year; worst first."""
        hours = dict.fromkeys((pipe.id for pipe in self.project.pipes), 0.0)
        for cause, felt in self.solution.harm.items():
            for pipe in cause.members if cause.kind == "pipes" else ():
                hours[pipe.id] = felt * pipe.failure_rate_per_h * cause.repair_h * HOURS_A_YEAR
        return dict(sorted(hours.items(), key=lambda item: -item[1]))

    def _outages(self, node_id: str) -> Outages | None:
        return self.solution.outages.get(self.system.place_of[self.position[node_id]])

    @cached_property
    def _ways(self) -> dict[str, _Way]:
        """Dijkstra's shortest ways, in the directions that water can take."""
        edges_at, ways = edges_at_nodes(self.project), {}
        queue = [(0.0, "", s.node, _Way(0.0, s.node, None)) for s in self.project.sources]
        queue = sorted(dict.fromkeys(queue))
        while queue:
            distance_m, _, node, way = heapq.heappop(queue)
            if node in ways:
                continue
            ways[node] = way
            for edge in edges_at[node]:
                is_barred = edge.closed or (edge.one_way and edge.end == node)
                if not is_barred and (other := edge.other_end(node)) not in ways:
                    onward = _Way(distance_m + edge.length_m, way.source_node, edge)
                    heapq.heappush(queue, (onward.distance_m, edge.id, other, onward))
        return ways


def assess_in_detail(project: Project, *, quick: bool = False) -> DetailedResult:
    """A `quick` result, for comparing many variants, is cruder on a mesh and states no error."""
    if not (project.sources and project.edges):
        raise InputError(NO_PIPES if project.sources else NO_SOURCE)
    require_diameters(project)
    system, norm = system_of(project), CATEGORIES[project.category]
    places = system.place_of[: len(project.nodes)]
    loads = loads_of(project, system)

    def by_place(values: list[float]) -> dict[int, float]:
        sums: dict[int, float] = {}
        for place, value in zip(places, values, strict=True):
            sums[place] = sums.get(place, 0.0) + value
        return sums

    tanks = [*_tanks(project, places, loads)]
    solver = Solver(
        system,
        tanks,
        by_place(loads.draws_m3_h),
        by_place(loads.shares),
        norm.most_mttr_h,
        quick=quick,
    )
    return DetailedResult(project, norm, system, loads, solver.solve())


def _tanks(project: Project, places: list[int], loads: Loads) -> Iterator[Tank]:
    place_of = {node.id: place for node, place in zip(project.nodes, places, strict=True)}
    for tower in project.facilities:
        if isinstance(tower, Tower) and loads.has_reserve(tower):
            volume_m3 = None if tower.reserve_h else tower.volume_m3
            yield Tank(place_of[tower.node], tower.reserve_h or 0.0, volume_m3 or 0.0)
