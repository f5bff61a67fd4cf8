"""Calculate reliability indicators from observed failures (course guide, classes 2 and 3)."""

from collections.abc import Sequence

from app.calculation.estimation.rates import Rate, flow_parameter, mean_time
from app.common.i18n import Text, units
from app.common.working import Expression, Symbol, Working, total
from app.documents.calculators import symbols
from app.documents.calculators.form import Calculator, Field, Grid, Solution, guide, refuse
from app.documents.figures.chart import Chart, Series

_MTBF = Text("Mean time between failures")
_FLOW = Text("ω(t), 1/h")
_T = Text("t, h")


def intervals(out: Solution, count: int, restored: str, rows: list[list[float]]) -> None:
    """Estimate P(t), Q(t) and the failure rates of `count` units, interval by interval.

    Each row holds an interval's hours and its failures. Steps are shown for the first interval, and
    a table for all of them.
    """
    is_restored, fleet = restored == "yes", symbols.UNITS.of(0)(count)
    start_h, failed = 0.0, 0
    table: list[list[float | None]] = []
    for number, (span_h, failures) in enumerate(_pairs(rows), 1):
        if failures > count - failed and not is_restored:
            raise refuse(
                "rows",
                Text("By row {number} more units have failed than there were.", number=number),
            )
        working = out if number == 1 else Working()
        span, lost = symbols.SPAN(span_h), symbols.FAILURES.of("Δt")(failures)
        if is_restored:
            figures = _work_restored(working, fleet, span, lost)
        else:
            figures = _work_unrestored(working, fleet, span, lost, failed)
            failed += failures
        table.append([start_h, start_h + span_h, failures, *figures])
        start_h += span_h
    rates = [_FLOW] if is_restored else [Text("a(t), 1/h"), Text("λ(t), 1/h")]
    head = [Text("From, h"), Text("To, h"), Text("Failures"), "P(t)", "Q(t)", *rates]
    out.show(Grid(Text("All the intervals"), head, table))
    if is_restored:
        out.show(Text("Units return to work, so P(t) and Q(t) are those of each interval alone."))
    else:
        alive = [(0.0, 1.0), *((row[1] or 0.0, row[3] or 0.0) for row in table)]
        out.show(Chart(Text("Probability of no failure"), _T, "P(t)", [Series("line", alive)]))
    steps = [(time_h or 0.0, row[-1] or 0.0) for row in table for time_h in row[:2]]
    out.show(Chart(Text("Failures over time"), _T, rates[-1], [Series("line", steps)]))


def _work_restored(
    working: Working, fleet: Expression, span: Expression, lost: Expression
) -> list[float | None]:
    """Return P, Q and ω for one interval, where failed units return to work.

    P and Q are None if there are more failures than units, since this estimate does not apply.
    """
    chances: list[float | None] = [None, None]
    if lost.value <= fleet.value:
        chances = [*_work_chances(working, fleet, lost)]
    formula = flow_parameter(lost, fleet * span)
    flow = working.let(Text("Failure rate"), symbols.FLOW, formula, units.PER_HOUR, guide("2.1"))
    return [*chances, flow.value]


def _work_unrestored(
    working: Working, fleet: Expression, span: Expression, lost: Expression, earlier: int
) -> list[float | None]:
    """Return P, Q, a and λ for one interval, where failed units stay out of work.

    `earlier` units failed before it. λ is None if none was left at work.
    """
    chances = _work_chances(working, fleet, symbols.FAILURES.of("t")(earlier + lost.value))
    formula = flow_parameter(lost, fleet * span)
    title = Text("Frequency of failures")
    frequency = working.let(title, symbols.FREQUENCY, formula, units.PER_HOUR, guide("3.17"))
    at_work = symbols.UNITS.means(Text("units at work when the interval starts and ends"))
    before, after = fleet.value - earlier, fleet.value - earlier - lost.value
    if not before:
        return [*chances, frequency.value, None]
    formula = (at_work.of("i")(before) + at_work.of("i+1")(after)) / 2
    mean = working.let(Text("Mean number at work"), symbols.UNITS.of(Text("mean")), formula)
    formula = flow_parameter(lost, mean * span)
    intensity = working.let(
        Text("Failure intensity"), symbols.RATE, formula, units.PER_HOUR, guide("3.18")
    )
    return [*chances, frequency.value, intensity.value]


def _work_chances(working: Working, fleet: Expression, failed: Expression) -> list[float]:
    title = Text("Probability of no failure")
    alive = working.let(title, symbols.PROBABILITY, (fleet - failed) / fleet, source=guide("3.13"))
    title = Text("Probability of failure")
    return [
        alive.value,
        working.let(title, symbols.FAILING, failed / fleet, source=guide("3.15")).value,
    ]


def _pairs(rows: Sequence[Sequence[float]]) -> list[tuple[float, int]]:
    """Check that each row holds hours and a whole number of failures, and return them."""
    for number, row in enumerate(rows, 1):
        if len(row) != 2 or not row[0] or not row[1].is_integer():
            message = Text(
                "Row {number} needs hours above 0, and a whole number of failures.", number=number
            )
            raise refuse("rows", message)
    return [(hours, int(failures)) for hours, failures in rows]


def between_failures(out: Solution, rows: list[list[float]]) -> None:
    """Estimate the mean time between failures and the failure rate of one or more units.

    Each row holds a unit's hours at the start (0 if left out), its hours at the end, and its
    failures.
    """
    times, counts = [], []
    for number, row in enumerate(rows, 1):
        start_h, end_h, failures = [0.0, *row][-3:] if len(row) in (2, 3) else (0.0, 0.0, 0.0)
        if end_h <= start_h or not failures.is_integer():
            message = Text(
                "Row {number} needs the hours at the start, more hours at the end, and a whole"
                " number"
                " of failures.",
                number=number,
            )
            raise refuse("rows", message)
        worked = symbols.TIME.of(number).means(Text("hours worked under observation"), units.HOUR)
        if start_h:
            clock = symbols.TIME.means(Text("hours worked by its end and before it"), units.HOUR)
            formula = clock.of(Text("end"))(end_h) - clock.of(0)(start_h)
            times.append(
                out.let(
                    Text("Unit {number}: time observed", number=number), worked, formula, units.HOUR
                )
            )
        else:
            times.append(worked(end_h))
        counts.append(symbols.FAILURES.of(number)(failures))
    hours: Expression = out.let(Text("Time in all"), Symbol("Σt"), total(times), units.HOUR)
    count = out.let(Text("Failures in all"), Symbol("Σn"), total(counts))
    if count.value:
        out.let(_MTBF, symbols.MEAN_TIME, mean_time(hours, count), units.HOUR, guide("2.3"))
        out.answer()
    out.let(
        Text("Failure rate"),
        symbols.FLOW,
        flow_parameter(count, hours),
        units.PER_HOUR,
        guide("2.1"),
    )
    out.answer()
    out.show(_interval(Rate(int(count.value), hours.value)))


def _interval(rate: Rate) -> Text:
    """Describe the 95 % confidence interval of the mean time between failures."""
    low, high = rate.interval
    shortest = float(f"{1 / high:.3g}")
    if not rate.failures:
        return Text(
            "Nothing failed. The mean time between failures is likely above {low} h.", low=shortest
        )
    return Text(
        "The 95 % interval of the mean time between failures is {low} to {high} h.",
        low=shortest,
        high=float(f"{1 / low:.3g}"),
    )


_PERIODS = {
    "early": Text("Running-in"),
    "normal": Text("Normal work"),
    "late": Text("Wear"),
}


def service_life(out: Solution, count: int, **given: float) -> None:
    """Estimate the failure rate and mean time between failures in each period of a life.

    `given` holds the hours and the failures of running-in, normal work and wear.
    """
    fleet, spans, counts = symbols.UNITS(count), [], []
    points: list[tuple[float, float]] = []
    for number, (key, name) in enumerate(_PERIODS.items(), 1):
        span: Expression = symbols.SPAN.of(number)(given[f"{key}_h"])
        failures: Expression = symbols.FAILURES.of(number)(given[f"{key}_failures"])
        title, formula = (
            Text("{element}: failure rate", element=name),
            flow_parameter(failures, fleet * span),
        )
        flow = out.let(title, symbols.FLOW.of(number), formula, units.PER_HOUR, guide("2.1"))
        out.answer()
        if failures.value:
            title = Text("{element}: mean time between failures", element=name)
            out.let(
                title,
                symbols.MEAN_TIME.of(number),
                mean_time(span, failures),
                units.HOUR,
                guide("2.3"),
            )
            if key == "normal":
                out.answer()
        start_h = points[-1][0] if points else 0.0
        points += [(start_h, flow.value), (start_h + span.value, flow.value)]
        spans.append(span)
        counts.append(failures)
    if total(counts).value:
        title = Text("{element}: mean time between failures", element=Text("The whole life"))
        out.let(
            title,
            symbols.MEAN_TIME,
            mean_time(total(spans), total(counts)),
            units.HOUR,
            guide("2.3"),
        )
        out.answer()
    out.show(Text("As in the course guide, the mean times are between failures of any unit."))
    out.show(Chart(Text("Failures over time"), _T, _FLOW, [Series("line", points)]))


def _units(example: str) -> Field:
    return Field("count", Text("Number of units N"), example, "count", min_value=1.0)


def _period_fields() -> list[Field]:
    fields = []
    for (key, name), hours, failures in zip(
        _PERIODS.items(), ("24", "600", "96"), "625", strict=True
    ):
        fields += [
            Field(f"{key}_h", Text("{period}, h", period=name), hours, excludes_min=True),
            Field(f"{key}_failures", Text("{period}: failures", period=name), failures, "count"),
        ]
    return fields


CALCULATORS = {
    "intervals": Calculator(
        Text("Failures by intervals"),
        Text("P(t), Q(t), a(t), λ(t) and ω(t) from the failures counted in each interval."),
        [
            _units("100"),
            Field(
                "restored",
                Text("A unit that fails"),
                "no",
                "choice",
                options={"no": Text("stays out of work"), "yes": Text("is restored or replaced")},
            ),
            Field(
                "rows",
                Text("A row for each interval: its hours, and its failures"),
                "100 10\n100 12\n100 9",
                "rows",
                max_count=100,
            ),
        ],
        intervals,
    ),
    "between-failures": Calculator(
        _MTBF,
        Text("Of one unit or several, from the hours that they worked."),
        [
            Field(
                "rows",
                Text("A row for each unit: hours at the start, hours at the end, and failures"),
                "20 70 7\n0 80 5\n10 70 2\n1 46 6",
                "rows",
                max_count=100,
            )
        ],
        between_failures,
    ),
    "service-life": Calculator(
        Text("The three periods of a service life"),
        Text("Running-in, normal work and wear: the failure rate of each, and the mean times."),
        [_units("15"), *_period_fields()],
        service_life,
    ),
}
