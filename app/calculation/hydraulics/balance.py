"""Balance the greatest day's water: who uses how much, hour by hour."""

import math
from dataclasses import dataclass
from typing import NamedTuple

from app.calculation.hydraulics.demand import DemandResult
from app.calculation.hydraulics.schedule import Schedule
from app.common.i18n import Text
from app.common.i18n.units import HOURS_A_DAY, M3_H_PER_L_S
from app.model.project import Project


class Use(NamedTuple):
    """One line of the balance. `hourly_m3` goes by the hours of the clock, from midnight."""

    name: Text | str
    hourly_m3: list[float]

    @property
    def day_m3(self) -> float:
        return math.fsum(self.hourly_m3)


@dataclass(frozen=True)
class WaterBalance:
    """The uses of the greatest day.

    `usual` follow the village's hourly pattern: the residents, and the nodes' draws that have no
    other, which take `concentrated_l_s` at the peak hour. The `others` have patterns of their own.
    """

    usual: list[Use]
    others: list[Use]
    concentrated_l_s: float

    @property
    def uses(self) -> list[Use]:
        return [*self.usual, *self.others]

    @property
    def hourly_m3(self) -> list[float]:
        return [math.fsum(use.hourly_m3[hour] for use in self.uses) for hour in range(HOURS_A_DAY)]

    @property
    def day_m3(self) -> float:
        return math.fsum(use.day_m3 for use in self.uses)


def balance_of(project: Project, demand: DemandResult | None) -> WaterBalance:
    """Add up the residents, the nodes' own draws and the consumers. Inflows are left out."""
    schedule, shares = Schedule(project), project.hydraulics.hourly_draw_percent
    by_pattern: dict[str | None, float] = {}
    for node in project.nodes:
        for flow_l_s, pattern in node.draws if node.demand_l_s or node.demands else ():
            by_pattern[pattern] = by_pattern.get(pattern, 0.0) + max(flow_l_s, 0.0)

    def spread(day_m3: float, pattern: tuple[float, ...]) -> list[float]:
        return [day_m3 * share / math.fsum(pattern) for share in pattern]

    usual = [Use(Text("Population"), spread(demand.max_day_m3, shares))] if demand else []
    concentrated_l_s = 0.0 if project.simulation.as_in_epanet else by_pattern.pop(None, 0.0)
    if concentrated_l_s:
        hourly_m3 = [M3_H_PER_L_S * concentrated_l_s * share / max(shares) for share in shares]
        usual.append(Use(Text("Concentrated draws"), hourly_m3))
    others = [
        Use(consumer.id, spread(consumer.day_m3, consumer.hourly_draw_percent or shares))
        for consumer in project.consumers
    ]
    if any(by_pattern.values()):
        hourly_m3 = [
            M3_H_PER_L_S
            * math.fsum(q * schedule.factor(by, time_s) for by, q in by_pattern.items())
            for time_s in map(schedule.time_at_s, range(HOURS_A_DAY))
        ]
        others.append(Use(Text("Draws with their own patterns"), hourly_m3))
    return WaterBalance(usual, others, concentrated_l_s)
