"""Run the detailed model, and give its figures for each node, each consumer and the system."""

import heapq
import math
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from typing import NamedTuple

from app.calculation.reliability.detailed.loads import Loads, loads_of
from app.calculation.reliability.detailed.solve import Outages, Solution, Solver
from app.calculation.reliability.detailed.system import Cause, System, Tank, system_of
from app.calculation.reliability.detailed.tally import MAX_CAUSES
from app.calculation.reliability.detailed.weights import indicators_of, rate_per_h
from app.calculation.reliability.directions import NO_PIPES, NO_SOURCE, Directions, NodeResult
from app.calculation.reliability.indicators import NEVER_SUPPLIED, Indicators
from app.calculation.reliability.norms import CATEGORIES, Norm
from app.calculation.reliability.pipes import require_diameters
from app.common.errors import InputError
from app.common.i18n.units import HOURS_A_YEAR
from app.common.lazy import cached_property
from app.model.network import edges_at_nodes, node_positions
from app.model.nodes_and_pipes import Edge
from app.model.project import Project, Tower


class Share(NamedTuple):
    """The fraction of a consumer's outages, by number, that one cause accounts for.

    A `cause` of None means several failures at once.
    """

    cause: Cause | None
    share: float


class Totals(NamedTuple):
    """The whole system's figures for a year, over the supplied nodes.

    `outages` and `hours` are means weighted by `Loads.shares`. `undelivered_m3` is summed over the
    known draws.
    """

    outages: float
    hours: float
    undelivered_m3: float | None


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
    solution: Solution

    model = "detailed"

    @cached_property
    def position(self) -> dict[str, int]:
        """The index of each node, by its id."""
        return node_positions(self.project)

    @cached_property
    def indicators(self) -> list[Indicators]:
        """The reliability indicators of each node, by its index."""
        found = map(self.solution.outages.get, self.system.vertex_of[: len(self.project.nodes)])
        return [indicators_of(o.alone.weight + o.multiple) if o else NEVER_SUPPLIED for o in found]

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
        return [self.nodes[self.project.nodes[node].id] for node in self.loads.consumers]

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
        return max(outages.error for outages in self.solution.outages.values())

    @cached_property
    def totals(self) -> Totals:
        """The system's outages, hours without water and undelivered volume in a year."""
        supplied = [(n, i) for n, i in enumerate(self.indicators) if i.is_supplied]
        shares, draws_m3_h = self.loads.shares, self.loads.draws_m3_h
        lost_m3 = math.fsum(draws_m3_h[node] * i.hours_a_year for node, i in supplied)
        return Totals(
            math.fsum(shares[node] * i.outages_a_year for node, i in supplied),
            math.fsum(shares[node] * i.hours_a_year for node, i in supplied),
            lost_m3 if any(draws_m3_h) else None,
        )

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
        return [Share(cause, rate / total) for rate, cause in ranked if rate > 0]

    @cached_property
    def hours_by_pipe(self) -> dict[str, float]:
        """The hours a year that each pipe's bursts, alone, add to the system's; worst first."""
        hours = dict.fromkeys((pipe.id for pipe in self.project.pipes), 0.0)
        for cause, felt in self.solution.affected_share.items():
            for pipe in cause.members if cause.kind == "pipes" else ():
                hours[pipe.id] = felt * pipe.failure_rate_per_h * cause.repair_h * HOURS_A_YEAR
        return dict(sorted(hours.items(), key=lambda item: -item[1]))

    def _outages(self, node_id: str) -> Outages | None:
        return self.solution.outages.get(self.system.vertex_of[self.position[node_id]])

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


def assess_in_detail(project: Project, *, quick: bool = False) -> DetailedResult:
    """Calculate a project's reliability by the detailed model.

    A `quick` result, for comparing many variants, is cruder on a large block with loops, and does
    not estimate its error. Raise `InputError` if the project has no source or no edge, or fails
    `require_diameters`.
    """
    if not (project.sources and project.edges):
        raise InputError(NO_PIPES if project.sources else NO_SOURCE)
    require_diameters(project)
    system, norm = system_of(project), CATEGORIES[project.category]
    vertices = system.vertex_of[: len(project.nodes)]
    loads = loads_of(project, system)

    def by_vertex(values: list[float]) -> dict[int, float]:
        sums: dict[int, float] = {}
        for vertex, value in zip(vertices, values, strict=True):
            sums[vertex] = sums.get(vertex, 0.0) + value
        return sums

    tanks = [*_tanks(project, vertices, loads)]
    solver = Solver(
        system,
        tanks,
        by_vertex(loads.draws_m3_h),
        by_vertex(loads.shares),
        norm.most_mttr_h,
        quick=quick,
    )
    return DetailedResult(project, norm, system, loads, solver.solve())


def _tanks(project: Project, vertices: list[int], loads: Loads) -> Iterator[Tank]:
    """Yield a `Tank` for each tower that has a reserve."""
    vertex_of = {node.id: vertex for node, vertex in zip(project.nodes, vertices, strict=True)}
    for tower in project.facilities:
        if isinstance(tower, Tower) and loads.has_reserve(tower):
            volume_m3 = None if tower.reserve_h else loads.volumes_m3[tower.id]
            yield Tank(vertex_of[tower.node], tower.reserve_h or 0.0, volume_m3 or 0.0)
