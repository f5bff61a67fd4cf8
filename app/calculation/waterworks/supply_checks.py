"""Judge whether the sources can give the day's water, and whether the towers can hold it."""

import math
from collections.abc import Iterator, Sequence

from app.calculation.hydraulics.design import Design
from app.calculation.hydraulics.pumps import is_pump_curve
from app.calculation.hydraulics.tower import full_level_m
from app.calculation.waterworks import regime
from app.calculation.waterworks.cases import DesignCases
from app.calculation.waterworks.check import Check, check, with_remarks
from app.calculation.waterworks.solving import duties_of, storage_for
from app.common.i18n import Fixed, Listing, Text
from app.common.i18n.units import M3_H_PER_L_S
from app.model.project import Project
from app.model.pumping import START_AT_SHARE

PAGE = "hydraulics/wells"
_TRICKLE_L_S = 1e-3


def check_supply(design: Design, cases: DesignCases | None) -> Check:
    """Check that the sources give the day's water within their yields, and can fill the towers."""
    project, balance = design.project, design.balance
    if not (design.draws and design.flows and balance):
        return check("supply", "not_checked", PAGE, *(p.message for p in design.missing[:1]))
    if design.flows.is_starved:
        return check("supply", "failed", PAGE, design.flows.missing[-1].message)
    working = [source for source in project.sources if not source.is_standby]
    if not working:
        return check("supply", "failed", PAGE, Text("Every source is on standby, so none works."))
    faults = [*_overdrawn(design, cases), *(_unfilled(cases) if cases else ())]
    given_m3 = math.fsum(_hourly_inflow_m3(cases)) if cases and _has_held_towers(design) else None
    if given_m3 is None and design.found and project.towers:
        flows_l_s = {duty.position: duty.flow_l_s for duty in design.found.duties}
        given_m3 = math.fsum(regime.hourly_inflow_m3(project, flows_l_s))
    day = Fixed(balance.day_m3, 1)
    if given_m3 is not None and given_m3 < 0.999 * balance.day_m3:
        faults.append(
            Text(
                "The sources can give {given} m³ a day, and the greatest day takes {day} m³.",
                given=Fixed(given_m3, 1),
                day=day,
            )
        )
    if faults:
        return check("supply", "failed", PAGE, *faults)
    unknown = [s.id for s in working if not (s.yield_m3_h or s.flow_l_s or is_pump_curve(s.curve))]
    no_yield = unknown and Text(
        "No yield is given for: {sources}.", sources=Listing(unknown, limit=3)
    )
    if given_m3 is not None:
        met = Text("The sources can give the greatest day's {day} m³, and fill the tower.", day=day)
        return with_remarks(check("supply", "met", PAGE, met), no_yield)
    peak = Fixed(design.draws.total_l_s, 2)
    if unknown or not duties_of(design, cases):
        return check(
            "supply",
            "not_checked",
            PAGE,
            Text("The sources are taken to give the peak flow of {flow} l/s.", flow=peak),
            no_yield,
        )
    return check(
        "supply", "met", PAGE, Text("The sources can give the peak flow of {flow} l/s.", flow=peak)
    )


def check_storage(design: Design, cases: DesignCases | None) -> Check:
    """Check that the towers hold the regulating volume and the fire reserve."""
    project, page = design.project, "hydraulics/tower"
    if not project.towers:
        return check("storage", "not_checked", page, Text("The project has no tower."))
    if not design.draws:
        return check("storage", "not_checked", page, *(p.message for p in design.missing[:1]))
    storage, by_tower = storage_for(design), regime.is_by_tower(project)
    needed_m3, held_m3 = storage.needed_m3, sum(storage.volumes_m3.values())
    if not (by_tower or all(tower.volume_m3 for tower in project.towers)):
        message = Text(
            "The tower's volume is not given. It needs {needed} m³.", needed=Fixed(needed_m3, 1)
        )
        return check("storage", "not_checked", page, message)
    if by_tower and cases and design.balance:
        # Pumps that are stronger than they need be make up for a part of the tank.
        inflow_m3 = _hourly_inflow_m3(cases)
        drop_m3 = _greatest_drop_m3(design.balance.hourly_m3, inflow_m3) / _share_at_start(project)
        if sum(inflow_m3) > 1.001 * design.balance.day_m3:
            needed_m3 = drop_m3 + storage.fire_reserve_m3
    figures = {"held": Fixed(held_m3, 1), "needed": Fixed(needed_m3, 1)}
    if held_m3 < needed_m3 - 0.05:
        message = Text("The tower holds {held} m³, and has to hold {needed} m³.", **figures)
        return check("storage", "failed", page, message)
    message = Text("The tower holds {held} m³, of which {needed} m³ are needed.", **figures)
    by_pumps = needed_m3 < storage.needed_m3 - 0.05 and Text(
        "That is with the pumps chosen. With steady pumping it would be {needed} m³.",
        needed=Fixed(storage.needed_m3, 1),
    )
    return check("storage", "met", page, message, by_pumps)


def _has_held_towers(design: Design) -> bool:
    """Whether the sources pump into towers, as opposed to giving the peak flow past them."""
    project, supply = design.project, design.supply
    if design.found:
        return regime.is_by_tower(project)
    beside = {source.node for source in project.sources}
    has_levels = any(t.head_m is not None and t.node not in beside for t in project.towers)
    return has_levels and bool(supply and (supply.has_devices or None not in supply.feeds.values()))


def _hourly_inflow_m3(cases: DesignCases) -> list[float]:
    """Return what the sources can give in each hour, at the mean draw and with half-full towers."""
    project, mean = cases.design.project, cases.mean
    flows_l_s = {
        index: min(max(mean.from_sources_l_s.get(source.id, 0.0), 0.0), source.yield_l_s)
        for index, source in enumerate(project.sources)
        if mean
    }
    return regime.hourly_inflow_m3(project, flows_l_s)


def _greatest_drop_m3(draw_m3: Sequence[float], inflow_m3: Sequence[float]) -> float:
    """Return how far a tank falls below full, over two days (the sequent-peak method)."""
    drop_m3 = greatest_m3 = 0.0
    for drawn_m3, given_m3 in 2 * [*zip(draw_m3, inflow_m3, strict=True)]:
        drop_m3 = max(drop_m3 + drawn_m3 - given_m3, 0.0)
        greatest_m3 = max(greatest_m3, drop_m3)
    return greatest_m3


def _share_at_start(project: Project) -> float:
    """Return the share of the tank that is sure to be left when pumps that follow it start."""
    depths_m = {tower.id: full_level_m(tower) - (tower.head_m or 0.0) for tower in project.towers}
    shares = [
        START_AT_SHARE if source.start_below_m is None else source.start_below_m / depth_m
        for source in project.sources
        if (depth_m := depths_m.get(source.follows_tower or ""))
    ]
    return min(max(min(shares, default=1.0), 0.01), 1.0)


def _overdrawn(design: Design, cases: DesignCases | None) -> Iterator[Text]:
    for duty in duties_of(design, cases):
        source = design.project.sources[duty.position]
        shown = (c for c in cases.shown.values() if c.kind != "fire") if cases else ()
        flow_l_s = max(
            [duty.flow_l_s, *(case.from_sources_l_s.get(source.id, 0.0) for case in shown)]
        )
        if flow_l_s > 1.001 * source.yield_l_s:
            yield Text(
                "“{source}” is overdrawn: {flow} m³/h is pumped, and its yield is {limit} m³/h.",
                source=source.id,
                flow=Fixed(flow_l_s * M3_H_PER_L_S, 1),
                limit=source.yield_m3_h,
            )


def _unfilled(cases: DesignCases) -> Iterator[Text]:
    design, filling = cases.design, cases.shown.get("filling")
    if not (filling and _has_held_towers(design)):
        return
    completed = (design.found and design.found.project) or design.project
    # A full tower that stands still is reached, if the sources give all that is drawn beside it.
    is_pumped = math.fsum(filling.from_sources_l_s.values()) > _TRICKLE_L_S
    for tower in completed.towers:
        if filling.from_towers_l_s.get(tower.id, -1.0) > _TRICKLE_L_S * (1 if is_pumped else -1):
            wells = all(source.kind == "well" for source in completed.sources)
            yield Text(
                "{sources} cannot fill the tower “{tower}”: their head does not reach its full"
                " level of {level} m.",
                sources=Text("The wells") if wells else Text("The sources"),
                tower=tower.id,
                level=Fixed(full_level_m(tower), 2),
            )
