"""Solve the cases of a design whose heads at the peak hour are known."""

from __future__ import annotations

import math
from typing import TYPE_CHECKING

from app.calculation.hydraulics.design import Design, SourceDuty
from app.calculation.waterworks import regime
from app.calculation.waterworks.cases import DesignCase, DesignCases, Extreme, HydrantResult
from app.calculation.waterworks.tree_cases import cases_of_a_tree
from app.common.errors import MissingInputError
from app.model.project import Project, Tower

if TYPE_CHECKING:  # the engine loads NumPy, which the textbook's tree does without
    from app.calculation.hydraulics.engine.solver import Solution
    from app.calculation.waterworks.moments import Moment, Moments

_AMPLE_M = 500.0


def cases_of(design: Design) -> DesignCases:
    """Solve a design's cases, or raise `InputError` if its heads are not known."""
    project, supply = design.project, design.supply
    if not (supply and design.required):
        raise MissingInputError(*design.why_no_heads)
    is_simple = not (project.towers or project.fire or project.patterns or project.consumers)
    if is_simple and supply.is_plain_tree and not design.found:
        return cases_of_a_tree(design)
    moments = moments_of(design)
    shown = {"peak": moments.peak}
    if moments.busy_hours:
        shown["busy_hour"] = min(moments.busy_hours, key=lambda m: moments.spare_m(m).min())
    shown["least_draw"] = moments.least_draw
    if moments.towers:
        shown["filling"] = moments.filling
    hydrants = [_hydrant(moments, fire) for fire in moments.fires]
    if hydrants:
        spares_m = [each.least_spare.metres if each.least_spare else math.inf for each in hydrants]
        shown["fire"] = moments.fires[spares_m.index(min(spares_m))]
    cases = {moment.kind: _case(moments, moment) for moment in shown.values()}
    return DesignCases(design, cases, _case(moments, moments.mean), hydrants)


def with_every_head(design: Design) -> Project:
    """Return the project of a design whose heads are known, with one for each source and tower."""
    from app.calculation.hydraulics.engine.stand_ins import with_stand_ins

    assert design.supply
    assert design.draws
    assert design.flows
    if design.flows.solved and not design.found:
        return design.flows.solved
    project = (design.found and design.found.project) or _as_in_the_textbook(design)
    if design.supply.has_devices:
        project = with_stand_ins(
            project, design.flows.conduits, design.draws.node_flows_l_s
        ).project
    return project


def moments_of(design: Design) -> Moments:
    """Put a design whose heads are known into the engine."""
    from app.calculation.waterworks.moments import Moments

    assert design.draws
    assert design.flows
    storage = storage_for(design) if regime.is_by_tower(design.project) else None
    conduits = design.flows.conduits
    return Moments(with_every_head(design), conduits, design.draws, design.demand, storage)


def storage_for(design: Design) -> regime.Storage:
    """Return the water that the towers of a design, whose draws are known, must hold."""
    assert design.draws
    return regime.storage_of(design.project, design.demand, design.draws.total_l_s)


def duties_of(design: Design, cases: DesignCases | None) -> list[SourceDuty]:
    """Return each source's flow and pump head: as found, or else at the peak hour."""
    if design.found:
        return design.found.duties
    duties = []
    for index, source in enumerate(design.project.sources if design.supply else ()):
        assert design.supply
        node = design.supply.forest.position[source.node]
        alone_l_s = (
            design.draws.total_l_s if design.draws and len(design.project.sources) == 1 else None
        )
        flow_l_s = (
            cases.shown["peak"].from_sources_l_s.get(source.id, alone_l_s) if cases else alone_l_s
        )
        if flow_l_s is None:
            continue
        head_m, level_m = design.head_at(node).head_m, source.pumping_level_m(flow_l_s)
        from_m = design.project.nodes[node].elevation_m if level_m is None else level_m
        lift_m = None if head_m is None or from_m is None else head_m - from_m
        duties.append(SourceDuty(index, flow_l_s, flow_l_s, head_m, level_m, lift_m))
    return duties


def _as_in_the_textbook(design: Design) -> Project:
    """Give a lone source that has no head the one it needs, and a tower the head at its node.

    With a tower, the source then gives the whole peak flow, and the tower floats on the line.
    """
    project, supply = design.project, design.supply
    assert supply
    assert design.draws
    if supply.has_devices or None not in supply.feeds.values():
        return project
    heads_m = {
        each.node: design.head_at(supply.forest.position[each.node]).head_m
        for each in (*project.sources, *project.towers)
    }
    changes: dict[tuple[str, int], dict[str, float | None]] = {
        ("facilities", index): {"head_m": heads_m[tower.node]}
        for index, tower in enumerate(project.facilities)
        if isinstance(tower, Tower) and tower is (supply.datum or project.towers[0])
    }
    working = [index for index, source in enumerate(project.sources) if not source.is_standby]
    floats = any(each["head_m"] is not None for each in changes.values())
    for index in working:
        head_m = heads_m[project.sources[index].node] or 0.0
        flow_l_s = max(design.draws.total_l_s / len(working), 0.01)
        changes["sources", index] = (
            {"head_m": head_m + _AMPLE_M, "flow_l_s": flow_l_s} if floats else {"head_m": head_m}
        )
    return project.with_changed(changes)  # type: ignore[arg-type]


def _case(moments: Moments, moment: Moment) -> DesignCase:
    project, solution = moments.project, moments.solve(moment)
    heads_m = solution.heads_m[: len(project.nodes)]
    free_m = (heads_m - moments.ground_m).tolist()
    consumers = (
        node for node in moments.is_consumer.nonzero()[0].tolist() if not math.isnan(free_m[node])
    )
    highest = max(consumers, key=free_m.__getitem__, default=None)
    inflows_l_s = {at: moments.inflow_l_s(solution, at) for at in moments.compiled.gates}
    sources_l_s, towers_l_s = (
        {project.element_at(at).id: q for at, q in inflows_l_s.items() if at[0] == section}
        for section in ("sources", "facilities")
    )
    return DesignCase(
        moment.kind,
        moment.at,
        float(moment.draws_l_s.sum()),
        heads_m.tolist(),
        moment.needed_m.tolist(),
        solution.flows_l_s[: len(project.edges)].tolist(),
        _least_spare(moments, moment, solution),
        None if highest is None else Extreme(highest, free_m[highest]),
        sources_l_s,
        towers_l_s,
    )


def _least_spare(moments: Moments, moment: Moment, solution: Solution) -> Extreme | None:
    spares_m = moments.spare_m(moment, solution)
    node = int(spares_m.argmin())
    return Extreme(node, spares_m.item(node)) if spares_m[node] < math.inf else None


def _hydrant(moments: Moments, fire: Moment) -> HydrantResult:
    solution, node = moments.solve(fire), fire.at or 0
    free_m = solution.heads_m.item(node) - moments.ground_m.item(node)
    least_spare = _least_spare(moments, fire, solution)
    return HydrantResult(node, None if math.isnan(free_m) else free_m, least_spare)
