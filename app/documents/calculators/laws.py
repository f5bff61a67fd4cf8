"""Calculate with the binomial, Poisson, normal and exponential laws (course guide, class 1)."""

import math
from collections.abc import Callable
from contextlib import suppress
from dataclasses import replace
from statistics import NormalDist
from typing import Any

from app.calculation.reliability.continuity import survival
from app.calculation.reliability.indicators import mtbf_h
from app.common.i18n import Text, units
from app.common.working import Expression, Quantity, Symbol, decay, root
from app.documents.calculators import symbols
from app.documents.calculators.form import Calculator, Field, Grid, Solution, guide, refuse
from app.documents.figures.chart import Chart, Series

Curves = dict[Text | None, Callable[[float], float]]

_MAX_BARS = 60
_P = Symbol("P")
_MEAN, _VARIANCE, _DEVIATION = Text("Mean"), Text("Variance"), Text("Standard deviation")
_SUMMED = Text("summed over the law")


def curve(
    function: Callable[[float], float], start: float, end: float
) -> list[tuple[float, float]]:
    """Sample a function at 81 evenly spaced points, for a chart."""
    return [(x := start + (end - start) * step / 80, function(x)) for step in range(81)]


def _work_moments(
    out: Solution, mean: Expression, variance: Expression, sources: tuple[str, str]
) -> Quantity:
    """Add the mean, variance and standard deviation as answers, and return the deviation."""
    out.let(_MEAN, symbols.MEAN, mean, source=guide(sources[0]))
    out.answer()
    squared = out.let(_VARIANCE, symbols.VARIANCE, variance, source=guide(sources[1]))
    out.answer()
    deviation = out.let(_DEVIATION, symbols.DEVIATION, root(squared), source=guide("1.15"))
    out.answer()
    return deviation


def binomial(out: Solution, n: int, p: float, x: int | None, to: int | None) -> None:
    """Solve the binomial law for `x` events, or `x` to `to`, in `n` trials of probability `p`."""
    from scipy.special import comb
    from scipy.stats import binom

    if x is not None and x > n:
        raise refuse("x", Text("There cannot be more events than trials."))
    trials, chance = symbols.TRIALS(n), symbols.CHANCE(p)
    _work_moments(out, trials * chance, trials * chance * (1 - chance), ("1.11", "1.14"))

    def exactly(count: Quantity) -> Expression:
        ways = symbols.COMBINATIONS(float(comb(n, count.value)))
        return ways * chance**count * (1 - chance) ** (trials - count)

    _work_discrete_law(out, binom(n, p), exactly, guide("1.5"), x, to)


def poisson(out: Solution, mean: float, x: int | None, to: int | None) -> None:
    """Solve the Poisson law for `x` events, or `x` to `to`, when `mean` are expected."""
    from scipy.stats import poisson as law

    mu: Expression = symbols.MU(mean)
    _work_moments(out, mu, mu, ("1.6", "1.6"))

    def exactly(count: Quantity) -> Expression:
        return decay(mu) * mu**count / symbols.FACTORIAL(math.gamma(count.value + 1))

    _work_discrete_law(out, law(mean), exactly, guide("1.6"), x, to)


def _work_discrete_law(
    out: Solution,
    law: Any,
    exactly: Callable[[Quantity], Expression],
    source: Text,
    x: int | None,
    to: int | None,
) -> None:
    """Add the probabilities of exactly, at most and at least `x` events, a chart and a table.

    `law` is a SciPy distribution. It also gives the value where the terms of the formula `exactly`
    overflow.
    """
    _require_order(x, to)
    if x is not None:
        formula = Expression(float(law.pmf(x)))
        with suppress(OverflowError):
            if math.isclose((worked := exactly(symbols.VALUE(x))).value, formula.value):
                formula = worked
        out.let(Text("Probability of exactly {x}", x=x), _P.of(f"={x}"), formula, source=source)
        out.answer()
        sums = {
            _P.of(f"≤{x}"): (Text("Probability of at most {x}", x=x), law.cdf(x)),
            _P.of(f"≥{x}"): (Text("Probability of at least {x}", x=x), law.sf(x - 1)),
        }
        if to is not None:
            sums[_P.of("Σ")] = _between(x, to), law.cdf(to) - law.cdf(x - 1)
        for symbol, (title, probability) in sums.items():
            out.let(title, symbol, Expression(float(probability)), source=_SUMMED)
            out.answer()
    first, last = (max(int(law.ppf(share)), 0) for share in (1e-4, 1 - 1e-4))
    counts = range(first, last + 1, (last - first) // _MAX_BARS + 1)
    rows = [(k, float(law.pmf(k)), float(law.cdf(k))) for k in counts]
    bars = Series("bars", [(k, chance) for k, chance, _ in rows], width=0.8 * counts.step)
    out.show(Chart(Text("The law of distribution"), "x", "P(X = x)", [bars], counts_on_x=True))
    out.show(Grid(Text("The likely values"), ["x", "P(X = x)", "P(X ≤ x)"], rows))


def normal(out: Solution, mean: float, deviation: float, x: float | None, to: float | None) -> None:
    """Solve the normal law for a value below `x`, above it, or between `x` and `to`."""
    _require_order(x, to)
    mu, sigma, law = symbols.MU(mean), symbols.DEVIATION(deviation), NormalDist(mean, deviation)
    out.let(_MEAN, symbols.MEAN, mu, source=guide("1.7"))
    out.answer()
    out.let(_VARIANCE, symbols.VARIANCE, sigma**2, source=guide("1.15"))
    out.answer()
    if x is not None:
        below = work_normal(out, mu, sigma, x, 1)
        out.answer()
        out.let(Text("Probability of more than {x}", x=x), _P.of(">"), 1 - below)
        out.answer()
        if to is not None:
            out.let(
                _between(x, to), _P, work_normal(out, mu, sigma, to, 2) - below, source=guide("1.3")
            )
            out.answer()
    density = Series("line", curve(law.pdf, mean - 4 * deviation, mean + 4 * deviation))
    limits = [
        Series("dashes", [(end, 0.0), (end, law.pdf(end))])
        for end in (x, to)
        if end is not None and abs(end - mean) < 4 * deviation
    ]
    out.show(Chart(Text("The density of probability"), "x", "f(x)", [density, *limits]))


def work_normal(
    out: Solution, mean: Quantity, deviation: Quantity, x: float, number: int
) -> Quantity:
    """Add the steps for the z-score of `x` and for P(X ≤ x), and return that probability.

    `number` is the subscript of their symbols.
    """
    formula = (symbols.VALUE.of(number)(x) - mean) / deviation
    score = out.let(Text("{x} in standard deviations", x=x), symbols.SCORE.of(number), formula)
    return out.let(
        Text("Probability of at most {x}", x=x),
        symbols.NORMAL.of(number),
        Expression(math.erfc(-score.value / math.sqrt(2)) / 2),
        source=Text("the normal law's function at z"),
    )


def exponential(out: Solution, rate: float, t: float, to: float | None, count: int | None) -> None:
    """Solve the exponential law: the mean life, and P(t), Q(t) and a(t) at `t` hours.

    `count` adds how many of that many units are expected to fail, and `to` the probability of the
    first failure between `t` and `to`.
    """
    _require_order(t, to)
    intensity: Expression = symbols.RATE(rate)
    life = out.let(Text("Mean life"), symbols.LIFE, mtbf_h(intensity), units.HOUR, guide("1.8"))
    out.answer()
    out.let(_VARIANCE, symbols.VARIANCE, life**2, Text("h²"), guide("1.8"))
    out.let(_DEVIATION, symbols.DEVIATION, life, units.HOUR, guide("1.8"))
    alive = work_survival(out, intensity, t)
    failing = out.let(
        Text("Probability of failure"), symbols.FAILING, 1 - alive, source=guide("3.14")
    )
    out.answer()
    if count is not None:
        title = Text("Units expected to fail")
        out.let(title, symbols.FAILURES, symbols.UNITS(count) * failing, source=guide("3.15"))
        out.answer()
    if to is not None:
        later = survival(intensity, symbols.TIME.of(2)(to))
        title = Text(
            "Probability of the first failure between {start} and {end} h", start=t, end=to
        )
        out.let(title, symbols.FAILING.of("1–2"), alive - later, source=guide("1.3"))
        out.answer()
    show_survival(out, {None: lambda time_h: survival(rate, time_h)}, t, life.value)


def work_survival(
    out: Solution,
    rate: Expression,
    time_h: float,
    mark: str | None = None,
    *,
    is_bare: bool = False,
) -> Quantity:
    """Add P(t) and a(t) at a constant failure rate as answers, and return P(t).

    `mark` is the subscript of P. With `is_bare`, the titles say that there is no standby.
    """

    def titled(title: Text) -> Text:
        return Text("{figure}, without standby", figure=title) if is_bare else title

    alive = out.let(
        titled(Text("Probability of no failure in {hours} h", hours=time_h)),
        symbols.PROBABILITY.of(mark) if mark else symbols.PROBABILITY,
        survival(rate, symbols.TIME(time_h)),
    )
    out.answer()
    out.let(
        titled(Text("Frequency of failures")),
        symbols.FREQUENCY,
        rate * alive,
        units.PER_HOUR,
        guide("3.19"),
    )
    out.answer()
    return alive


def show_survival(out: Solution, curves: Curves, time_h: float, life_h: float) -> None:
    """Add a chart of P(t) curves, with a point on the first one at `time_h`."""
    end_h = max(2.5 * life_h, 1.1 * time_h)
    series = [
        Series("dashes" if index else "line", curve(function, 0, end_h), name)
        for index, (name, function) in enumerate(curves.items())
    ]
    point = Series("points", [(time_h, next(iter(curves.values()))(time_h))])
    out.show(Chart(Text("Probability of no failure"), Text("t, h"), "P(t)", [*series, point]))


def _between(start: float, end: float) -> Text:
    return Text("Probability of {start} to {end}", start=start, end=end)


def _require_order(start: float | None, end: float | None) -> None:
    if end is not None and (start is None or end < start):
        raise refuse("to", Text("A range needs its start, and ends no earlier."))


def _count_fields(example: str) -> list[Field]:
    return [
        Field("x", Text("Number of events x"), example, "count", max_value=1e6, is_optional=True),
        Field("to", Text("End of a range from x"), "", "count", max_value=1e6, is_optional=True),
    ]


TIME = Field("t", Text("Time t, h"), "5000", max_value=1e9)

CALCULATORS = {
    "binomial": Calculator(
        Text("Binomial law"),
        Text("How many of n independent trials give an event of probability p."),
        [
            Field("n", Text("Number of trials n"), "100", "count", min_value=1.0, max_value=1e6),
            Field("p", Text("Probability p"), "0.01", max_value=1.0),
            *_count_fields("2"),
        ],
        binomial,
    ),
    "poisson": Calculator(
        Text("Poisson law"),
        Text("How many rare events come when μ of them are expected."),
        [
            Field("mean", Text("Mean μ = n·p"), "2", max_value=1e6, excludes_min=True),
            *_count_fields("3"),
        ],
        poisson,
    ),
    "normal": Calculator(
        Text("Normal law"),
        Text("The probability of a value below a limit, above it, or within a range."),
        [
            Field("mean", Text("Mean μ"), "3934", min_value=-1e12),
            Field("deviation", Text("Standard deviation σ"), "195", min_value=1e-12),
            Field("x", Text("Value x"), "4000", min_value=-1e12, is_optional=True),
            Field("to", Text("End of a range from x"), "", min_value=-1e12, is_optional=True),
        ],
        normal,
    ),
    "exponential": Calculator(
        Text("Exponential law"),
        Text("P(t), Q(t), a(t) and the mean life at a constant intensity of failures."),
        [
            Field("rate", Text("Intensity λ, 1/h"), "1.25e-4", min_value=1e-12, max_value=1e3),
            replace(TIME, example="120"),
            Field("to", Text("End of a range from t, h"), "", max_value=1e9, is_optional=True),
            Field("count", Text("Number of units N"), "", "count", is_optional=True),
        ],
        exponential,
    ),
}
