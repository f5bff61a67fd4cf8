"""Share the day's water among the wells, and size the tank. Neither needs the network solved."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass

from app.calculation.hydraulics import symbols
from app.calculation.hydraulics.balance import WaterBalance, balance_of
from app.calculation.hydraulics.demand import DemandResult, demand_of
from app.calculation.hydraulics.draws import distribute
from app.calculation.hydraulics.tower import TowerVolume, regulate, standard_volume_m3
from app.calculation.waterworks.fire import RESERVE_H, hydrants_of, need_of
from app.common.errors import MissingInputError
from app.common.i18n import Text, units
from app.common.i18n.units import HOURS_A_DAY, M3_H_PER_L_S
from app.common.working import Expression, Step, Working
from app.model.project import Project, Source

_MIN_FLOW_L_S = 0.01


def is_by_tower(project: Project) -> bool:
    """Whether the sources pump steadily, and towers cover the peak.

    Unless the project says, that is so where format 1 could not calculate: with a tower, and
    sources at several nodes that have no head.
    """
    if project.hydraulics.supply:
        return project.hydraulics.supply == "tower" and bool(project.towers)
    headless = {source.node for source in project.sources if source.head_m is None}
    return len(headless) > 1 and bool(project.towers) and not project.simulation.as_in_epanet


def is_designed_whole(project: Project) -> bool:
    """Whether the sources' flows and heads are to be found together, over all the design cases.

    Otherwise the design follows the textbook's sequence, or takes the heads that are given.
    """
    headless = {source.node for source in project.sources if source.head_m is None}
    fights_fire = project.fire and project.fire.supply == "hydrants" and hydrants_of(project)
    shares_peak = len(headless) > 1 and project.hydraulics.supply
    is_own = not project.simulation.as_in_epanet
    return is_by_tower(project) or bool(is_own and headless and (fights_fire or shares_peak))


def running_shares(project: Project, source: Source) -> list[float]:
    """Return the share of its flow that a source gives in each hour of the clock.

    It runs between its own times, or else by the project's pattern of inflow.
    """
    if not source.clock_hours:
        pattern = project.hydraulics.hourly_inflow
        return [share / max(pattern) for share in pattern]
    start_h, stop_h = source.clock_hours
    stop_h = start_h + (stop_h - start_h) % HOURS_A_DAY
    return [
        sum(max(min(stop_h, at + 1) - max(start_h, at), 0) for at in (hour, hour + HOURS_A_DAY))
        for hour in range(HOURS_A_DAY)
    ]


def hourly_inflow_m3(project: Project, flows_l_s: Mapping[int, float]) -> list[float]:
    """Return what the working sources give in each hour, from their flows by index."""
    hourly_m3 = [0.0] * HOURS_A_DAY
    for index, flow_l_s in flows_l_s.items():
        if not (source := project.sources[index]).is_standby:
            for hour, share in enumerate(running_shares(project, source)):
                hourly_m3[hour] += M3_H_PER_L_S * flow_l_s * share
    return hourly_m3


def shared_flows_l_s(project: Project, balance: WaterBalance, peak_l_s: float) -> dict[int, float]:
    """Return each source's flow: its own if given, or else an equal share within its yield.

    They share the day's water if towers cover the peak, and otherwise the peak flow. A standby
    source gets the flow of the largest that it may have to replace.
    """
    by_tower = is_by_tower(project)
    working = {i: source for i, source in enumerate(project.sources) if not source.is_standby}
    hours = {i: sum(running_shares(project, s)) if by_tower else 1.0 for i, s in working.items()}
    left = balance.day_m3 / M3_H_PER_L_S if by_tower else peak_l_s
    flows_l_s = {i: source.flow_l_s for i, source in working.items() if source.flow_l_s}
    left -= math.fsum(flow_l_s * hours[index] for index, flow_l_s in flows_l_s.items())
    free = sorted(working.keys() - flows_l_s.keys(), key=lambda index: working[index].yield_l_s)
    for done, index in enumerate(free):
        share_l_s = left / math.fsum(hours[other] for other in free[done:])
        flows_l_s[index] = max(min(share_l_s, working[index].yield_l_s), _MIN_FLOW_L_S)
        left -= flows_l_s[index] * hours[index]
    largest_l_s = max(flows_l_s.values(), default=_MIN_FLOW_L_S)
    return {
        index: flows_l_s.get(index) or source.flow_l_s or min(largest_l_s, source.yield_l_s)
        for index, source in enumerate(project.sources)
    }


@dataclass(frozen=True)
class Storage:
    """The water that the towers must hold together, and the volume of each, given or found."""

    day: TowerVolume
    fire_reserve_m3: float
    volumes_m3: dict[str, float]
    steps: list[Step]

    @property
    def needed_m3(self) -> float:
        return self.day.regulating_m3 + self.fire_reserve_m3


def storage_of(project: Project, demand: DemandResult | None, peak_l_s: float) -> Storage:
    """Find the regulating volume and the fire reserve, and round each tank up to a standard one."""
    balance = balance_of(project, demand)
    inflow: Sequence[float] = project.hydraulics.hourly_inflow
    if is_by_tower(project):
        inflow = hourly_inflow_m3(project, shared_flows_l_s(project, balance, peak_l_s))
    day = regulate(project.hydraulics, balance, demand, inflow if any(inflow) else None)
    working, need = Working(), need_of(project, demand.population if demand else None)
    whole: Expression = symbols.REGULATING_VOLUME(day.regulating_m3)
    if need and need.is_from_hydrants:
        flows = symbols.FIRE_FLOW(need.at_once * need.flow_l_s) + symbols.PEAK_DRAW(peak_l_s)
        reserve = flows * round(RESERVE_H * units.SECONDS_AN_HOUR) / 1000
        title = Text("Fire reserve, for 10 minutes")
        whole += working.let(title, symbols.FIRE_RESERVE, reserve, units.CUBIC_METRE)
        working.let(Text("Volume needed"), symbols.TANK_VOLUME, whole, units.CUBIC_METRE)
    given_m3 = [tower.volume_m3 for tower in project.towers]
    share_m3 = (whole.value - sum(filter(None, given_m3))) / max(given_m3.count(None), 1)
    volumes_m3 = {t.id: t.volume_m3 or standard_volume_m3(share_m3) for t in project.towers}
    return Storage(day, whole.value - day.regulating_m3, volumes_m3, working.steps)


def tank_volumes_m3(project: Project) -> dict[str, float | None]:
    """Return each tower's volume: its own, or the one found where towers cover the peak."""
    given_m3 = {tower.id: tower.volume_m3 for tower in project.towers}
    if None not in given_m3.values() or not is_by_tower(project):
        return given_m3
    demand = demand_of(project)
    try:
        return {**storage_of(project, demand, distribute(project, demand).total_l_s).volumes_m3}
    except MissingInputError:
        return given_m3
