"""Find the least tower, pump or generator hours that keep the water on. Each is simulated."""

import math
from collections.abc import Callable, Iterator, Mapping
from typing import Any, Literal, NamedTuple

from app.calculation.blackouts.cycle import outcome_of, with_power
from app.calculation.blackouts.outcome import TOLERANCE_H, Outcome
from app.calculation.hydraulics.engine.hourly_draws import HourlyDraws
from app.calculation.hydraulics.power import period_h, powered_units
from app.calculation.hydraulics.pumps import is_pump_curve
from app.calculation.simulation.plant import Plant
from app.common import progress
from app.common.errors import InputError, Location
from app.common.i18n.units import HOURS_A_DAY, M3_H_PER_L_S
from app.model.project import Project

Kind = Literal["tower", "pump", "both", "generator"]
Changes = Mapping[Location, Mapping[str, Any]]

_MAX_PUMP_FACTOR = 8
_USUAL_TRIALS = 50


class Remedy(NamedTuple):
    """One way to keep the water on, with the `changes` to the project that make it.

    The figures are totals of all towers and of all pumped sources. Without `changes`, no amount of
    this remedy is enough.
    """

    kind: Kind
    changes: Changes | None
    volume_m3: float | None = None
    flow_l_s: float | None = None
    generator_h: float | None = None

    def new_fields(self, project: Project) -> list[dict[str, Any]]:
        """Return the changes as data for `operations.NewFields`."""
        return [
            {"section": at[0], "id": project.element_at(at).id, "fields": dict(fields)}
            for at, fields in (self.changes or {}).items()
        ]


def remedies_for(
    project: Project, outcome: Outcome, plant_of: Callable[[Project], Plant]
) -> list[Remedy]:
    """Return the remedies that a project allows, or none if its blackouts leave nobody dry."""
    if not outcome.sufferers or outcome.missing:
        return []
    return [*_Search(project, outcome, plant_of).remedies()]


class _Search:
    """A bisection on each remedy. All towers, or all pumps, grow in the same proportion."""

    def __init__(
        self, project: Project, outcome: Outcome, plant_of: Callable[[Project], Plant]
    ) -> None:
        self._project, self._plant_of, self._consumers = project, plant_of, outcome.consumers
        self._plant = plant = plant_of(project)
        self._usual, self._trials = with_power(plant, outcome.consumers), 0
        self._volumes_m3: dict[Location, float] = {
            ("facilities", index): tower.volume_m3
            for index, tower in enumerate(plant.project.facilities)
            if tower.kind == "tower" and tower.volume_m3
        }
        self._flows_l_s = {
            at: flow_l_s
            for at in powered_units(project)
            if (flow_l_s := _rated_l_s(project.element_at(at), plant.project.element_at(at)))
        }
        of_sources = [
            flow_l_s
            for at, flow_l_s in self._flows_l_s.items()
            if at[0] == "sources" and not project.element_at(at).is_standby
        ]
        self._flow_l_s = sum(of_sources or self._flows_l_s.values())

    def remedies(self) -> Iterator[Remedy]:
        volume_m3, flow_l_s = sum(self._volumes_m3.values()), self._flow_l_s
        hourly = HourlyDraws(self._plant.project, self._plant.draws, self._plant.max_day_m3)
        day_m3 = M3_H_PER_L_S * sum(draws.clip(0).sum() for draws in hourly.by_the_clock())
        days = period_h(self._project.blackouts) / HOURS_A_DAY
        ample_m3 = max(2 * days * float(day_m3) * len(self._volumes_m3), 2 * volume_m3)
        if volume_m3:
            least_m3 = self._least(self._towers, volume_m3, ample_m3, 0.1)
            yield Remedy("tower", self._towers(least_m3) if least_m3 else None, least_m3)
        if volume_m3 and flow_l_s:
            yields = (
                self._project.element_at(at).yield_l_s / q
                for at, q in self._flows_l_s.items()
                if at[0] == "sources"
            )
            most_l_s = flow_l_s * min([_MAX_PUMP_FACTOR, *yields])
            kept = self._towers(volume_m3)
            alone_l_s = self._least(lambda q: kept | self._pumps(q), flow_l_s, most_l_s)
            yield Remedy(
                "pump", kept | self._pumps(alone_l_s) if alone_l_s else None, None, alone_l_s
            )
            if not least_m3:
                yield self._both(alone_l_s or most_l_s, ample_m3)
        hours = self._least(self._generators, 0.0, HOURS_A_DAY, step=0.1)
        yield Remedy("generator", self._generators(hours) if hours else None, generator_h=hours)

    def _both(self, most_l_s: float, ample_m3: float) -> Remedy:
        """Find the least pump that any tower could do with, and then the least tower for it."""
        ample = self._towers(ample_m3)
        flow_l_s = self._least(lambda q: ample | self._pumps(q), self._flow_l_s, most_l_s)
        if not flow_l_s:
            return Remedy("both", None)
        pumps = self._pumps(flow_l_s)
        volume_m3 = self._least(lambda m3: pumps | self._towers(m3), 0.0, ample_m3, 0.1) or ample_m3
        return Remedy("both", pumps | self._towers(volume_m3), volume_m3, flow_l_s)

    def _least(
        self, changes_for: Callable[[float], Changes], low: float, high: float, step: float = 0.0
    ) -> float | None:
        """Return the least round amount above `low` that leaves nobody dry, if `high` does so."""
        step = step or _step_for(low)
        fails, holds = math.floor(low / step + 1e-9), math.floor(high / step + 1e-9)
        if holds <= fails or not self._is_enough(changes_for(round(holds * step, 9))):
            return None
        while holds - fails > 1:
            middle = (fails + holds) // 2
            is_enough = self._is_enough(changes_for(round(middle * step, 9)))
            fails, holds = (fails, middle) if is_enough else (middle, holds)
        return round(holds * step, 9)

    def _is_enough(self, changes: Changes) -> bool:
        self._trials += 1
        progress.report(min(self._trials / _USUAL_TRIALS, 0.99))
        try:
            plant = self._plant_of(self._project.with_changed(changes))
            outcome = outcome_of(plant, self._consumers, self._usual)
        except InputError:
            return False
        return outcome.is_sound and not outcome.dry_for_over(TOLERANCE_H / 8)

    def _towers(self, total_m3: float) -> dict[Location, Mapping[str, Any]]:
        factor = total_m3 / sum(self._volumes_m3.values())
        return {at: {"volume_m3": round(m3 * factor, 3)} for at, m3 in self._volumes_m3.items()}

    def _pumps(self, total_l_s: float) -> dict[Location, Mapping[str, Any]]:
        factor, changes = total_l_s / self._flow_l_s, dict[Location, Mapping[str, Any]]()
        for at, flow_l_s in self._flows_l_s.items():
            if is_pump_curve(curve := self._project.element_at(at).curve):
                points = tuple((round(l_s * factor, 4), lift_m) for l_s, lift_m in curve)
                changes[at] = {"pump_name": None, "curve": points}
            elif at[0] == "sources":
                changes[at] = {"flow_l_s": round(flow_l_s * factor, 4)}
        return changes

    def _generators(self, hours: float) -> Changes:
        return {
            at: {"has_generator": True, "generator_h": hours, "generator_fuel_l": None}
            for at, unit in powered_units(self._project).items()
            if unit.covered_h < hours
        }


def _rated_l_s(given: Any, completed: Any) -> float | None:
    """Return a pump's flow at the middle of its curve, or a source's set flow, given or found."""
    if is_pump_curve(given.curve):
        return float(given.curve[len(given.curve) // 2][0])
    return getattr(completed, "flow_l_s", None)


def _step_for(amount: float) -> float:
    """Return the unit of an amount's third digit."""
    return float(10.0 ** (math.floor(math.log10(amount)) - 2))
