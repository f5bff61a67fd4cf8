"""Give the draw at every node at any time, as one array."""

from collections import defaultdict

import numpy as np

from app.calculation.epanet.toolkit import Floats
from app.calculation.hydraulics.draws import Draws
from app.calculation.hydraulics.schedule import Schedule
from app.common.i18n.units import HOURS_A_DAY, M3_H_PER_L_S
from app.model.project import Project


class HourlyDraws:
    """The draws of a project's nodes through time. Residents draw the greatest day's volume."""

    def __init__(self, project: Project, draws: Draws, residents_day_m3: float) -> None:
        self.schedule, count = Schedule(project), len(project.nodes)
        self._residents_l_s = np.array(draws.residents_l_s)
        if total_l_s := self._residents_l_s.sum():
            mean_l_s = residents_day_m3 / HOURS_A_DAY / M3_H_PER_L_S
            self._residents_l_s *= mean_l_s / self.schedule.mean_hourly_factor / total_l_s
        self._inflows_l_s = np.zeros(count)
        self._by_pattern: defaultdict[str | None, Floats] = defaultdict(lambda: np.zeros(count))
        for index, own in enumerate(self.schedule.draws):
            for flow_l_s, pattern in own:
                is_steady = flow_l_s < 0 and not pattern
                (self._inflows_l_s if is_steady else self._by_pattern[pattern])[index] += flow_l_s
        self.is_consumer = np.max([self._residents_l_s, *self._by_pattern.values()], axis=0) > 0

    def at(self, time_s: int) -> Floats:
        draws_l_s: Floats = self._inflows_l_s + self._residents_l_s * self.schedule.hourly_factor(
            time_s
        )
        for pattern, bases_l_s in self._by_pattern.items():
            draws_l_s += bases_l_s * self.schedule.factor(pattern, time_s)
        return draws_l_s

    def by_the_clock(self) -> list[Floats]:
        """Return the draws in each hour of a day, from midnight."""
        return [self.at(self.schedule.time_at_s(hour)) for hour in range(HOURS_A_DAY)]
