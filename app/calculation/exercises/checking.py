"""Check values that were calculated by hand, and find where the first mistake was made."""

import math
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from enum import StrEnum
from typing import NamedTuple

from app.calculation.analysis import Analysis
from app.calculation.hydraulics.demand import DemandResult
from app.calculation.reliability.circuits import CircuitResult
from app.calculation.reliability.directions import Directions
from app.calculation.reliability.indicators import Indicators
from app.calculation.reliability.structures import assess_structure
from app.calculation.reliability.textbook import TextbookResult
from app.common.i18n import Text, units
from app.model.glossary import element_name
from app.model.project import Project

MAX_DIRECTIONS = 60


class Step(NamedTuple):
    """One quantity of the calculation. A step that is not asked only helps to find a mistake."""

    name: str
    title: Text
    unit: Text | None
    is_asked: bool


STEPS = {
    step.name: step
    for step in (
        Step("mean_day_m3", Text("Mean day"), units.CUBIC_METRE_A_DAY, False),
        Step("max_day_m3", Text("Greatest day"), units.CUBIC_METRE_A_DAY, False),
        Step("k_hour", Text("Hourly peak factor"), None, False),
        Step("peak_flow_l_s", Text("Peak flow"), units.LITRE_A_SECOND, True),
        Step("source_rate_per_h", Text("ω"), units.PER_HOUR, True),
        Step("source_mttr_h", Text("T<sub>B</sub>"), units.HOUR, False),
        Step("way_rate_per_h", Text("ω without the source"), units.PER_HOUR, False),
        Step("failure_rate_per_h", Text("ω"), units.PER_HOUR, False),
        Step("mtbf_h", Text("T"), units.HOUR, True),
        Step("mttr_h", Text("T<sub>B</sub>"), units.HOUR, True),
    )
}


@dataclass(frozen=True)
class Answer:
    """The correct value of one step.

    `part` names what it belongs to, such as a source or a direction. `depends_on` has the keys of
    all the answers that it is calculated from, directly or not.
    """

    key: str
    part: Text
    step: Step
    value: float
    depends_on: tuple[str, ...]


# The outcome of checking one value.
class Finding(StrEnum):
    EMPTY = "empty"
    RIGHT = "right"
    FIRST = "first"  # wrong, though every entered value that it depends on is right
    LATER = "later"  # wrong, as is a value that it depends on


class Checked(NamedTuple):
    """A student's value (`given`) beside the correct answer, and how the two compare."""

    answer: Answer
    given: float | None
    finding: Finding


def answers_of(analysis: Analysis) -> list[Answer]:
    """Return the correct answers in the order of calculation. Infinite values are not asked."""
    found = [
        *_demand_answers(analysis.demand),
        *_network_answers(analysis.project, analysis.reliability),
        *_circuit_answers(analysis.circuits),
    ]
    return [answer for answer in found if math.isfinite(answer.value)]


def check(
    answers: Sequence[Answer], given: Mapping[str, float], tolerance_percent: float
) -> list[Checked]:
    """Compare a student's values with the answers, and tell first mistakes from later ones."""
    wrong: set[str] = set()
    checked = []
    for answer in answers:
        if (value := given.get(answer.key)) is None:
            finding = Finding.EMPTY
        elif abs(value - answer.value) <= abs(answer.value) * (tolerance_percent / 100 + 1e-12):
            finding = Finding.RIGHT
        else:
            finding = Finding.LATER if wrong.intersection(answer.depends_on) else Finding.FIRST
            wrong.add(answer.key)
        checked.append(Checked(answer, value, finding))
    return checked


def _answer(prefix: str, part: Text, step: str, value: float, *earlier: Answer) -> Answer:
    """Make an answer that depends on the `earlier` ones, and on all that they depend on."""
    depends_on = dict.fromkeys(key for each in earlier for key in (*each.depends_on, each.key))
    return Answer(f"{prefix}/{step}", part, STEPS[step], value, (*depends_on,))


def _demand_answers(demand: DemandResult | None) -> Iterator[Answer]:
    if demand:
        of = "demand", Text("Demand")
        yield (mean := _answer(*of, "mean_day_m3", demand.mean_day_m3))
        yield (max_day := _answer(*of, "max_day_m3", demand.max_day_m3, mean))
        yield (factor := _answer(*of, "k_hour", demand.k_hour))
        yield _answer(*of, "peak_flow_l_s", demand.peak_flow_l_s, max_day, factor)


def _network_answers(project: Project, result: Directions | None) -> Iterator[Answer]:
    rates, repairs = [], []
    for source in project.sources:
        own = assess_structure(source).indicators
        of = f"sources/{source.id}", element_name("sources", source.id)
        rates.append(_answer(*of, "source_rate_per_h", own.failure_rate_per_h))
        repairs.append(_answer(*of, "source_mttr_h", own.mttr_h, rates[-1]))
        yield from (rates[-1], repairs[-1])
    for direction in result.directions[:MAX_DIRECTIONS] if result else ():
        assert result
        figures, earlier = direction.indicators, rates
        of = (
            f"directions/{direction.id}",
            Text("Direction {name}", name=result.direction_name(direction)),
        )
        if isinstance(result, TextbookResult):
            way_per_h = figures.failure_rate_per_h - rates[0].value
            yield (way := _answer(*of, "way_rate_per_h", way_per_h))
            earlier = [*rates, way]
        if figures.is_supplied:
            yield from _indicator_answers(*of, figures, earlier, repairs)


def _circuit_answers(circuits: Sequence[CircuitResult]) -> Iterator[Answer]:
    for circuit in circuits[:MAX_DIRECTIONS]:
        prefix = f"circuits/{circuit.id}/{circuit.season.name.lower()}"
        yield from _indicator_answers(prefix, circuit.name, circuit.indicators, (), ())


def _indicator_answers(
    prefix: str, part: Text, figures: Indicators, rates: Sequence[Answer], repairs: Sequence[Answer]
) -> Iterator[Answer]:
    """Yield the closing answers of a direction or a circuit: ω, T and T_B."""
    yield (rate := _answer(prefix, part, "failure_rate_per_h", figures.failure_rate_per_h, *rates))
    yield _answer(prefix, part, "mtbf_h", figures.mtbf_h, rate)
    yield _answer(prefix, part, "mttr_h", figures.mttr_h, rate, *repairs)
