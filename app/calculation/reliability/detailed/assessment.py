"""Run the detailed model: by connection, and then by pressure where the heads are known."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterator, Sequence
from typing import TYPE_CHECKING

from app.calculation.reliability.detailed.loads import Loads, loads_of, surplus_m3_h
from app.calculation.reliability.detailed.result import DetailedResult, Pressure
from app.calculation.reliability.detailed.solve import Solver
from app.calculation.reliability.detailed.system import Cause, System, Tank, system_of
from app.calculation.reliability.directions import NO_PIPES, NO_SOURCE
from app.calculation.reliability.norms import CATEGORIES
from app.calculation.reliability.pipes import require_diameters
from app.calculation.reliability.pressure.basis import NOT_ASKED, Basis
from app.calculation.reliability.pressure.layout import Shut
from app.common.errors import InputError, Problem
from app.common.i18n import Text
from app.model.network import node_positions
from app.model.project import Project, Tower

if TYPE_CHECKING:
    from app.calculation.reliability.pressure.outage import Reserves

# Failures to solve × edges. Every ten towers and pumps add as much again, since they keep
# switching.
MAX_WORK = 25_000_000
_TOO_LARGE = Problem(
    Text("The network has too many rings, towers and pumps to solve each failure."), ("pipes",)
)


def assess_in_detail(
    project: Project, basis: Basis | None = None, *, quick: bool = False
) -> DetailedResult:
    """Calculate a project's reliability by the detailed model, and with a `basis` by pressure.

    A `quick` result, for comparing many variants, is cruder on a large block with loops, and does
    not estimate its error. Raise `InputError` if the project has no source or no edge, or fails
    `require_diameters`.
    """
    if not (project.sources and project.edges):
        raise InputError(NO_PIPES if project.sources else NO_SOURCE)
    require_diameters(project)
    system, norm = system_of(project), CATEGORIES[project.category]
    loads, missing = loads_of(project, system), basis.missing if basis else [NOT_ASKED]
    judged = causes_to_judge(project, system, basis) if basis and not missing else {}
    failures = None
    if basis and judged:
        try:
            solved = {shut for shut in judged.values() if not basis.layout.within_a_run(shut)}
            switching = len(project.towers) + sum(link.kind == "pump" for link in project.links)
            if len(solved) * len(project.edges) * (1 + switching / 10) > MAX_WORK:
                raise InputError(_TOO_LARGE)
            failures = basis.failures(loads.draws_m3_h)
        except InputError as refusal:
            missing, judged = refusal.problems, {}
    solution = Solver(
        system,
        [*_tanks(project, system, loads)],
        _by_vertex(system, loads.draws_m3_h),
        _by_vertex(system, loads.by_item.shares),
        norm.most_mttr_h,
        quick=quick,
        surplus_m3_h=surplus_m3_h(project, loads),
        judged=judged,
    ).solve()
    outages, affected_share = (
        [*map(solution.outages.get, system.vertex_of)],
        solution.affected_share,
    )
    if not failures:
        return DetailedResult(
            project, norm, system, loads, outages, affected_share, Pressure(missing)
        )

    from app.calculation.reliability.pressure.counting import count

    reserves = reserves_of(project, loads)
    counted = count(failures, judged, reserves, loads.by_item.shares, norm.most_mttr_h)
    for item, (own, added) in enumerate(zip(outages, counted.tallies, strict=True)):
        if own:
            alone = own.unjudged.plus(added) if own.unjudged.weight else added
            if item not in counted.short or alone.weight.real > own.alone.weight.real:
                outages[item] = own._replace(alone=alone)
    pressure = Pressure(
        reduced=counted.reduced,
        lacking=counted.lacking,
        short={node for node in counted.short if outages[node]},
        always_reduced=counted.always_reduced,
        unsolved=counted.unsolved,
        spent_towers=[project.element_at(at).id for at in sorted(failures.spent)],
    )
    affected_share |= counted.affected_share
    return DetailedResult(project, norm, system, loads, outages, affected_share, pressure)


def reserves_of(project: Project, loads: Loads) -> Reserves:
    """Return the volume and the hours entered of each tower that has a reserve."""
    return tuple(
        (index, loads.volumes_m3[tower.id] or 0.0, tower.reserve_h or 0.0)
        for index, tower in enumerate(project.facilities)
        if isinstance(tower, Tower) and loads.has_reserve(tower)
    )


def causes_to_judge(project: Project, system: System, basis: Basis) -> dict[Cause, Shut]:
    """Return the causes that can lower anyone's head, each with the items that it shuts."""
    supply = basis.design.supply
    is_plain = supply and supply.is_plain_tree and len(project.sources) == 1 and not project.towers
    if is_plain or not basis.layout.core:
        return {}
    items_at = defaultdict(list)
    for item, vertex in enumerate(system.with_sources(len(project.sources))):
        items_at[vertex].append(item)
    shut = (
        (cause, frozenset(item for vertex in cause.vertices for item in items_at[vertex]))
        for cause in system.causes
        if any(vertex in system.supplied for vertex in cause.vertices)
    )
    return {cause: items for cause, items in shut if basis.layout.matters(items)}


def _by_vertex(system: System, by_item: Sequence[float]) -> dict[int, float]:
    sums: dict[int, float] = {}
    for vertex, value in zip(system.vertex_of, by_item, strict=False):
        if value:
            sums[vertex] = sums.get(vertex, 0.0) + value
    return sums


def _tanks(project: Project, system: System, loads: Loads) -> Iterator[Tank]:
    """Yield a `Tank` for each tower that has a reserve."""
    position = node_positions(project) if project.towers else {}
    for index, volume_m3, reserve_h in reserves_of(project, loads):
        vertex = system.vertex_of[position[project.facilities[index].node]]
        yield Tank(vertex, reserve_h, 0.0 if reserve_h else volume_m3)
