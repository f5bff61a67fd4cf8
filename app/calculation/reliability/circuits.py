"""Assess the circuits of a circulating cooling system. A circuit's elements are all in series."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from enum import Enum

from app.calculation.reliability import symbols
from app.calculation.reliability.chains import Group, Stage, in_series
from app.calculation.reliability.indicators import Indicators
from app.calculation.reliability.pipes import pipe_rate_per_h
from app.calculation.reliability.structures import assess_structure
from app.common.i18n import Text, units
from app.common.working import Expression, Working, equation
from app.model.cooling import CoolingElement, CoolingPipe, CoolingTowers
from app.model.project import Project

_GROUPS = {
    "pipe": Group.PIPES,
    "valve": Group.VALVES,
    "chamber": Group.CHAMBERS,
    "pump_group": Group.PUMP_GROUPS,
    "cooling_towers": Group.COOLING_TOWERS,
}


class Season(Enum):
    SUMMER = Text("summer")
    WINTER = Text("winter")


@dataclass(frozen=True)
class CircuitResult:
    """The reliability of a circuit in one season. Its stages are labelled with their numbers."""

    id: str
    season: Season
    chain: Sequence[Stage]
    indicators: Indicators

    @property
    def name(self) -> Text:
        return Text("{circuit}, {season}", circuit=self.id, season=self.season.value)


def assess_circuits(project: Project) -> list[CircuitResult]:
    """Assess each circuit in summer and then in winter."""
    stages = {
        (element.id, season): _stage(project, element, season)
        for element in project.cooling_elements
        for season in Season
    }
    results = []
    for circuit in project.circuits:
        for season in Season:
            listed = enumerate(circuit.elements, 1)
            chain = [replace(stages[element, season], label=str(n)) for n, element in listed]
            results.append(CircuitResult(circuit.id, season, chain, in_series(chain)))
    return results


def _stage(project: Project, element: CoolingElement, season: Season) -> Stage:
    group = _GROUPS[element.kind]
    if isinstance(element, CoolingPipe):
        material = project.materials[element.material]
        indicators = Indicators(pipe_rate_per_h(element, material), material.repair_h)
        return Stage(group, element.id, indicators, pipe=element)
    stage = Stage(group, element.id, assess_structure(element).indicators)
    if isinstance(element, CoolingTowers):
        return _all_towers(stage, element.count, season)
    return stage


def winter_rate_per_h(count: Expression, rate_per_h: Expression, idle: Expression) -> Expression:
    """Return the failure rate of k cooling towers, one of them a standby: (k − 1)²·ω·K_П.

    Each of the k − 1 towers at work stops the circuit if it fails while any other is under repair,
    as the pumps do in schemes 2, 21 and 45. `idle` is one tower's unavailability K_П.
    """
    return (count - 1) ** 2 * rate_per_h * idle


def _all_towers(one: Stage, count: int, season: Season) -> Stage:
    """Combine `count` equal cooling towers into one stage.

    In summer all must work. In winter one is a standby, unless it is the only one.
    """
    working, towers = Working(), symbols.TOWER_COUNT(count)
    rate = symbols.RATE.of(1)(one.indicators.failure_rate_per_h)
    formula = towers * rate
    if season is Season.WINTER and count > 1:
        idle = working.let(
            Text("Unavailability of one cooling tower"),
            symbols.UNAVAILABILITY.of(1),
            rate * symbols.MTTR.of(1)(one.indicators.mttr_h),
            source=equation("2.14"),
        )
        formula = winter_rate_per_h(towers, rate, idle)
    title = Text("{element}: failure rate", element=one.name)
    together = working.let(title, symbols.RATE.of("k"), formula, units.PER_HOUR)
    indicators = Indicators(together.value, one.indicators.mttr_h)
    return replace(one, indicators=indicators, steps=tuple(working.steps))
