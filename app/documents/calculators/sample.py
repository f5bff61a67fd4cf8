"""Calculate the statistics and histograms of a sample (course guide, class 2)."""

import itertools
import math
import statistics
from collections import Counter
from collections.abc import Sequence

from app.calculation.estimation.rates import mean_time
from app.common.i18n import Listing, Text
from app.common.working import Expression, Quantity, Symbol, root
from app.documents.calculators import symbols
from app.documents.calculators.form import Calculator, Field, Grid, Solution, guide, refuse
from app.documents.calculators.laws import work_normal
from app.documents.figures.chart import Chart, Series
from app.documents.figures.labels import round_up

_MAX_INTERVALS = 60
_X = Symbol("x")

# The lives of 50 lamps, in hours: the course guide's example 2.4.
_LAMPS = """3520 3710 3790 3840 3890 3940 3960 3980 4070 4250
3570 3730 3810 3850 3910 3950 3960 4010 4080 4280
3610 3750 3810 3880 3910 3950 3970 4010 4130 4360
3630 3770 3820 3880 3910 3950 3980 4020 4150 4390
3670 3780 3830 3880 3930 3960 3980 4050 4180 4460"""


def sample(
    out: Solution, values: list[float], start: float | None, width: float | None, x: float | None
) -> None:
    """Work out a sample's statistics and histograms, and the chance of not exceeding `x`.

    `start` and `width` set the histogram's bins. If they are None, round values are chosen.
    """
    values = sorted(values)
    size = out.let(Text("Number of values"), symbols.SIZE, Expression(len(values)))
    whole: Expression = out.let(Text("Their sum"), Symbol("Σx"), Expression(math.fsum(values)))
    mean = out.let(Text("Mean"), symbols.MEAN, mean_time(whole, size), source=guide("2.4"))
    out.answer()
    _work_order_statistics(out, values)
    squares = Expression(math.fsum((value - mean.value) ** 2 for value in values))
    summed = out.let(Text("Sum of the squared deviations from the mean"), Symbol("S"), squares)
    variance = out.let(Text("Variance"), symbols.VARIANCE, summed / size, source=guide("1.12"))
    deviation = out.let(
        Text("Standard deviation"), symbols.DEVIATION, root(variance), source=guide("1.15")
    )
    out.answer()
    if x is not None:
        _not_exceeding(out, values, size, x)
        if deviation.value:
            out.show(Text("For comparison, by the normal law with this mean and deviation:"))
            work_normal(out, mean, deviation, x, 1)
    _histograms(out, values, _bin_edges(values, start, width))


def _work_order_statistics(out: Solution, values: Sequence[float]) -> None:
    """Add the median, range and mode of values that are already sorted."""
    middle = [
        _X.of(index + 1).means(Text("the values in the middle of the ordered sample"))(
            values[index]
        )
        for index in sorted({(len(values) - 1) // 2, len(values) // 2})
    ]
    out.let(Text("Median"), Symbol("Me"), (middle[0] + middle[1]) / 2 if middle[1:] else middle[0])
    out.answer()
    minimum = out.let(Text("Least value"), _X.of(Text("min")), Expression(values[0]))
    maximum = out.let(Text("Greatest value"), _X.of(Text("max")), Expression(values[-1]))
    out.let(Text("Range"), Symbol("R"), maximum - minimum)
    out.answer()
    out.let(Text("Middle of the range"), _X.of("R"), (minimum + maximum) / 2)
    modes = statistics.multimode(values)
    if len(modes) == len(values) > 1:
        out.show(Text("No value is repeated, so the sample has no mode but its modal interval."))
    elif len(modes) == 1:
        out.let(Text("Mode"), Symbol("Mo"), Expression(modes[0]))
        out.answer()
    else:
        out.show(Text("These modes are equally frequent: {values}.", values=Listing(modes, "; ")))


def _not_exceeding(out: Solution, values: Sequence[float], size: Quantity, x: float) -> None:
    count = Expression(sum(value <= x for value in values))
    within = out.let(Text("Values that do not exceed {x}", x=x), Symbol("m"), count)
    out.let(Text("Chance of not exceeding {x}", x=x), Symbol("F"), within / size)
    out.answer()


def _bin_edges(values: Sequence[float], start: float | None, width: float | None) -> list[float]:
    wanted = min(math.ceil(math.sqrt(len(values))) + 2, 20)
    width = width or round_up((values[-1] - values[0] or 1) / wanted, (1, 2, 2.5, 5))
    start = width * math.floor(round(values[0] / width, 9)) if start is None else start
    if start > values[0] + 1e-9 * width:
        raise refuse("start", Text("The intervals must start at or below the least value."))
    count = max(math.ceil(round((values[-1] - start) / width, 9)), 1)
    if count > _MAX_INTERVALS:
        raise refuse("width", Text("That makes more than {most} intervals.", most=_MAX_INTERVALS))
    return [start + step * width for step in range(count + 1)]


def _histograms(out: Solution, values: Sequence[float], edges: Sequence[float]) -> None:
    width, last = edges[1] - edges[0], len(edges) - 2
    found = Counter(min(math.floor(round((v - edges[0]) / width, 9)), last) for v in values)
    counts = [found[index] for index in range(last + 1)]
    shares = [count / len(values) for count in counts]
    cumulative = [count / len(values) for count in itertools.accumulate(counts)]
    names = [Listing(ends, "…" if edges[0] < 0 else "–") for ends in itertools.pairwise(edges)]
    modal = [name for name, count in zip(names, counts, strict=True) if count == max(counts)]
    out.show(
        Text(
            "A value on a boundary counts in the interval that starts there. The modal interval"
            " is {intervals}.",
            intervals=Listing(modal, "; "),
        )
    )
    head = [Text("Interval"), Text("Frequency"), Text("Relative frequency"), Text("Cumulative")]
    out.show(
        Grid(Text("Frequencies"), head, [*zip(names, counts, shares, cumulative, strict=True)])
    )
    middles = [edge + width / 2 for edge in edges[:-1]]
    for title, axis, heights in (
        (Text("Differential histogram"), "m/n", shares),
        (Text("Cumulative histogram"), "Σm/n", cumulative),
    ):
        bars = Series("bars", [*zip(middles, heights, strict=True)], width=width)
        out.show(Chart(title, "x", axis, [bars]))


CALCULATORS = {
    "sample": Calculator(
        Text("A sample"),
        Text("Mean, median, range, mode, frequencies and histograms of values that you paste."),
        [
            Field("values", Text("Values"), _LAMPS, "numbers", min_value=-1e12),
            Field("start", Text("Intervals start at"), min_value=-1e12, is_optional=True),
            Field("width", Text("Width of an interval"), excludes_min=True, is_optional=True),
            Field("x", Text("Chance of not exceeding"), "4000", min_value=-1e12, is_optional=True),
        ],
        sample,
    )
}
