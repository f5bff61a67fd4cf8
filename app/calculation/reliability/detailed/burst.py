"""Find which valves to close, and who loses water and when, if a given pipe bursts."""

import math
from collections.abc import Collection
from dataclasses import dataclass
from typing import NamedTuple

from app.calculation.reliability.detailed.assessment import reserves_of
from app.calculation.reliability.detailed.loads import Loads, loads_of
from app.calculation.reliability.detailed.segments import Joint, joints_of, segments_of
from app.calculation.reliability.detailed.system import ROOT, System, reached_from, system_of
from app.calculation.reliability.pressure.basis import NOT_ASKED, UNSOLVED, Basis
from app.common.errors import InputError, Problem
from app.model.network import node_positions
from app.model.nodes_and_pipes import Edge
from app.model.project import Project, Source, Tower


@dataclass(frozen=True)
class Burst:
    """The effects of one burst: the `valves` to close, the edges `shut` and the nodes left dry.

    `dry_after_h` has the hours until each such node is dry, which are infinite behind a tower that
    then feeds no draw. `lacking_head` are those that water can still reach. `inflows` are the
    sources and towers within what is shut, which no valve keeps from the burst. `residents` and
    `draw_m3_h` are sums over all that is dry, and `missing` says why pressure was not counted.
    """

    valves: list[Joint]
    inflows: list[Source | Tower]
    shut: list[Edge]
    dry_after_h: dict[str, float]
    lacking_head: list[str]
    reduced: list[str]
    towers_last_h: dict[str, float]
    consumers: frozenset[str]
    residents: float | None
    residents_at_once: float | None
    draw_m3_h: float
    missing: Collection[Problem]

    @property
    def dry(self) -> list[str]:
        return [*self.dry_after_h]

    @property
    def on_reserve(self) -> list[str]:
        """The dry nodes that a tower still feeds for a time."""
        return [node for node, hours in self.dry_after_h.items() if hours]

    def among_consumers(self, nodes: Collection[str]) -> list[str]:
        return [node for node in nodes if node in self.consumers]


class Losses(NamedTuple):
    """The fields of `Burst` that depend on the model, with nodes by index."""

    dry_after_h: dict[int, float]
    towers_last_h: dict[str, float]
    lacking_head: Collection[int] = ()
    reduced: Collection[int] = ()


def burst_of(project: Project, position: int, basis: Basis | None = None) -> Burst:
    """Return the effects of a burst of the pipe with this index, and with a `basis` by pressure.

    Where every pipe is isolated alone, the pipe's two ends stand for the valves.
    """
    system, count = system_of(project), len(project.nodes)
    loads, items = loads_of(project, system), frozenset([count + position])
    if project.isolation == "valves":
        segment_of = segments_of(project)
        items = frozenset(
            i for i, own in enumerate(segment_of) if own == segment_of[count + position]
        )
    losses = losses_by_connection(project, system, loads, items)
    missing = basis.missing if basis else [NOT_ASKED]
    if basis and not missing and basis.layout.matters(items):
        try:
            losses = _by_pressure(project, basis, loads, items, losses)
        except InputError as refusal:
            missing = refusal.problems

    ids, at = [node.id for node in project.nodes], node_positions(project)
    draws_m3_h, residents, _ = loads.by_item
    in_the_end = _dry_shares(project, items, losses.dry_after_h)
    at_once = _dry_shares(project, items, {n for n, h in losses.dry_after_h.items() if not h})
    feeders: list[Source | Tower] = [*project.sources, *project.towers]
    return Burst(
        valves=[j for j in joints_of(project) if (j.edge_item in items) != (j.node_item in items)],
        inflows=[feeder for feeder in feeders if at[feeder.node] in items],
        shut=[edge for item, edge in enumerate(project.edges, count) if item in items],
        dry_after_h={ids[node]: hours for node, hours in sorted(losses.dry_after_h.items())},
        lacking_head=[ids[node] for node in losses.lacking_head],
        reduced=[ids[node] for node in losses.reduced],
        towers_last_h=losses.towers_last_h,
        consumers=frozenset(ids[node] for node in loads.served),
        residents=_sum_over(residents, in_the_end) if residents else None,
        residents_at_once=_sum_over(residents, at_once) if residents else None,
        draw_m3_h=_sum_over(draws_m3_h, in_the_end),
        missing=missing,
    )


def losses_by_connection(
    project: Project, system: System, loads: Loads, items: Collection[int]
) -> Losses:
    """Return who is cut off from the sources when some items are shut, and how long towers last."""
    vertex_of, at = system.with_sources(len(project.sources)), node_positions(project)
    shut = {vertex_of[item] for item in items}
    fed = reached_from(system.arcs, [ROOT], shut)
    vertices = [*enumerate(system.vertex_of[: len(project.nodes)])]
    dry_after_h = {node: 0.0 for node, v in vertices if v in system.supplied and v not in fed}
    towers = [
        (tower, vertex, reached_from(system.arcs, [vertex], shut | {*fed}))
        for tower in project.towers
        if loads.has_reserve(tower)
        for vertex in [system.vertex_of[at[tower.node]]]
    ]
    towers_last_h = {}
    for tower, vertex, served in towers:
        joined = [(other, theirs) for other, _, theirs in towers if vertex in theirs]
        if not joined:
            continue
        pool = set[int]().union(*(theirs for _, theirs in joined))
        draw_m3_h = math.fsum(loads.draws_m3_h[node] for node, v in vertices if v in pool)
        volume_m3 = sum(loads.volumes_m3[t.id] or 0.0 for t, _ in joined if not t.reserve_h)
        hours = max(t.reserve_h or 0.0 for t, _ in joined)
        hours += volume_m3 / draw_m3_h if draw_m3_h else math.inf if volume_m3 else 0.0
        towers_last_h[tower.id] = hours
        for node in (n for n, v in vertices if v in served and n in dry_after_h):
            dry_after_h[node] = max(dry_after_h[node], hours)
    return Losses(dry_after_h, towers_last_h)


def _by_pressure(
    project: Project, basis: Basis, loads: Loads, items: frozenset[int], connected: Losses
) -> Losses:
    failures = basis.failures(loads.draws_m3_h)
    effect = failures.effect(items, reserves_of(project, loads))
    if not effect.is_solved:
        raise InputError(UNSOLVED)
    dry_after_h = {
        node: hours
        for node, hours in enumerate(effect.dry_after_h.tolist())
        if node in connected.dry_after_h or (hours < math.inf and not failures.is_short[node])
    }
    is_reduced = (effect.reduced_after_h == 0) & ~failures.is_always_reduced
    return Losses(
        dry_after_h,
        {project.element_at(at).id: hours for at, hours in effect.lasting_h.items()},
        [node for node in dry_after_h if effect.lacks_head[node]],
        [node for node in is_reduced.nonzero()[0].tolist() if dry_after_h.get(node) != 0],
    )


def _dry_shares(project: Project, shut: Collection[int], dry: Collection[int]) -> list[float]:
    """Return how much of each item is without water. A pipe fares as its ends that are not shut."""
    at, shares = node_positions(project), [float(n in dry) for n in range(len(project.nodes))]
    for item, edge in enumerate(project.edges, len(shares)):
        ends = [at[edge.start], at[edge.end]]
        ends = [node for node in ends if node not in shut] or ends
        shares.append(1.0 if item in shut else sum(node in dry for node in ends) / len(ends))
    return shares


def _sum_over(values: list[float], shares: list[float]) -> float:
    return math.fsum(value * share for value, share in zip(values, shares, strict=True))
