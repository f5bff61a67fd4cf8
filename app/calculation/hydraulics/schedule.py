"""Follow the draws through time, by their patterns, and find the hour in which they peak."""

import math
from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass

from app.calculation.epanet.network import ADDED
from app.common.i18n.units import HOURS_A_DAY, M3_H_PER_L_S, SECONDS_AN_HOUR
from app.common.lazy import cached_property
from app.model.consumers import Consumer
from app.model.network import node_positions
from app.model.project import Project

MAX_HOURS = 31 * HOURS_A_DAY
_MIN_SAMPLING_S = 60


@dataclass(frozen=True)
class Schedule:
    """The factors by which a project's draws are multiplied at each second of a simulation.

    A draw that names no pattern is that of the peak hour, and follows the project's hourly
    pattern. It is constant if it is an inflow, or if the project is calculated as EPANET does.
    """

    project: Project

    def factor(self, pattern: str | None, time_s: int) -> float:
        """Return a pattern's factor at a time, or with None the factor of a draw without one."""
        settings = self.project.simulation
        if pattern is None:
            return 1.0 if settings.as_in_epanet else self.hourly_factor(time_s)
        factors = self.patterns[pattern]
        since_s = time_s + round(settings.pattern_start_h * SECONDS_AN_HOUR)
        return factors[since_s // self._step_s % len(factors)]

    def time_at_s(self, clock_h: int) -> int:
        """Return the first time in a simulation at which the clock shows this hour."""
        return round(
            (clock_h - self.project.simulation.start_clock_h) % HOURS_A_DAY * SECONDS_AN_HOUR
        )

    @cached_property
    def draws(self) -> list[list[tuple[float, str | None]]]:
        """The flows and patterns of each node's own draws and inflows, and of its consumers."""
        draws, position = [node.draws for node in self.project.nodes], node_positions(self.project)
        for consumer in self.project.consumers:
            draws[position[consumer.node]].append((self._peak_l_s(consumer), _pattern_of(consumer)))
        return draws

    def hourly_factor(self, time_s: int) -> float:
        """Return the draw at a time as a share of the peak hour's, by the hourly pattern."""
        shares = self.project.hydraulics.hourly_draw_percent
        since_midnight_s = time_s + round(self.project.simulation.start_clock_h * SECONDS_AN_HOUR)
        return shares[since_midnight_s // SECONDS_AN_HOUR % HOURS_A_DAY] / max(shares)

    @cached_property
    def mean_hourly_factor(self) -> float:
        """The mean hour's draw as a share of the peak hour's, by the hourly pattern."""
        shares = self.project.hydraulics.hourly_draw_percent
        return math.fsum(shares) / HOURS_A_DAY / max(shares)

    @cached_property
    def peak_s(self) -> int:
        """The first time at which the nodes' own draws are greatest together."""
        totals_l_s: defaultdict[str | None, float] = defaultdict(float)
        for node in self.project.nodes:
            for flow_l_s, pattern in node.draws:
                totals_l_s[pattern] += max(flow_l_s, 0.0)
        if not any(totals_l_s.values()):
            totals_l_s[None] = 1.0  # the residents, if any, then decide
        hours = min(max(self.project.simulation.duration_h, HOURS_A_DAY), MAX_HOURS)
        every_s = max(min(self._step_s, SECONDS_AN_HOUR), _MIN_SAMPLING_S)
        return max(
            range(0, round(hours * SECONDS_AN_HOUR), every_s),
            key=lambda time_s: sum(q * self.factor(by, time_s) for by, q in totals_l_s.items()),
        )

    def at_peak(self, pattern: str | None) -> float:
        """Return a pattern's factor at the peak hour. With no pattern it is 1."""
        return self.factor(pattern, self.peak_s) if pattern else 1.0

    def peak_draws_l_s(self) -> list[float]:
        """Return each node's own draws at the peak hour, less its inflows.

        A consumer counts with its own greatest hour, so that its pipe can carry that.
        """
        factors = {name: self.at_peak(name) for name in (None, *self.patterns)}
        flows_l_s = [
            math.fsum(flow_l_s * factors[pattern] for flow_l_s, pattern in node.draws)
            if node.demands or node.demand_pattern
            else node.demand_l_s or 0.0
            for node in self.project.nodes
        ]
        position = node_positions(self.project) if self.project.consumers else {}
        for consumer in self.project.consumers:
            flows_l_s[position[consumer.node]] += self._peak_l_s(consumer)
        return flows_l_s

    def mean_draws_l_s(self) -> list[float]:
        """Return the mean of each node's own draws. Inflows are left out."""
        means: dict[str | None, float] = {
            name: math.fsum(factors) / len(factors) for name, factors in self.patterns.items()
        }
        means[None] = 1.0 if self.project.simulation.as_in_epanet else self.mean_hourly_factor
        return [
            math.fsum(max(flow_l_s * means[pattern], 0.0) for flow_l_s, pattern in own)
            for own in self.draws
        ]

    @cached_property
    def patterns(self) -> dict[str, Sequence[float]]:
        """The project's patterns by id, and one for each consumer, in shares of its peak."""
        project, settings = self.project, self.project.simulation
        patterns: dict[str, Sequence[float]] = {p.id: p.factors for p in project.patterns}
        first_s = round((settings.start_clock_h - settings.pattern_start_h) * SECONDS_AN_HOUR)
        times_s = range(first_s, first_s + HOURS_A_DAY * SECONDS_AN_HOUR, self._step_s)
        for consumer in project.consumers:
            shares = self._shares_of(consumer)
            hours = (time_s // SECONDS_AN_HOUR % HOURS_A_DAY for time_s in times_s)
            patterns[_pattern_of(consumer)] = [shares[hour] / max(shares) for hour in hours]
        return patterns

    def _shares_of(self, consumer: Consumer) -> Sequence[float]:
        return consumer.hourly_draw_percent or self.project.hydraulics.hourly_draw_percent

    def _peak_l_s(self, consumer: Consumer) -> float:
        shares = self._shares_of(consumer)
        return consumer.day_m3 * max(shares) / math.fsum(shares) / M3_H_PER_L_S

    @cached_property
    def _step_s(self) -> int:
        return round(self.project.simulation.pattern_step_min * 60)


def _pattern_of(consumer: Consumer) -> str:
    return f"{consumer.id}{ADDED}use"
