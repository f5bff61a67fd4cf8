"""Draw a simple chart for print."""

import math
from collections.abc import Callable, Iterator, Sequence

from app.common.i18n import Language
from app.common.i18n.spans import spans_of
from app.documents.figures.chart import Chart, Series
from app.documents.figures.labels import round_up
from app.documents.figures.printed import axes
from app.documents.figures.printed.drawing import (
    HAIR_MM,
    THICK_MM,
    Drawing,
    Label,
    Line,
    Mark,
    transformed,
)
from app.model.geometry import Point

_LEFT_MM, _WIDTH_MM, _HEIGHT_MM = 30.0, 128.0, 60.0
_SQUARE = [(-1, -1), (1, -1), (1, 1), (-1, 1), (-1, -1)]


def draw_chart(chart: Chart, language: Language) -> Drawing:
    """Draw a chart with its axes and legend. Bars are hatched."""
    corners = [point for series in chart.series for point in _outline(series)]
    xs = _ticks([x for x, _ in corners], 7, min_step=float(chart.counts_on_x))
    ys = _ticks([0.0, *(y for _, y in corners)], 5)

    def on_paper(point: Point) -> Point:
        across = (point[0] - xs[0]) / (xs[-1] - xs[0])
        return _LEFT_MM + _WIDTH_MM * across, _HEIGHT_MM * point[1] / ys[-1]

    ticks = [(on_paper((0, y))[1], spans_of(_tick(y, ys[1], language), language)) for y in ys]
    marks: list[Mark] = [
        *axes.vertical_axis(_LEFT_MM, spans_of(chart.y_title, language), ticks),
        Line([(_LEFT_MM, 0), (_LEFT_MM + _WIDTH_MM, 0)]),
        Label(spans_of(chart.x_title, language), (_LEFT_MM + _WIDTH_MM / 2, -9)),
    ]
    for x in xs:
        x_mm = on_paper((x, 0))[0]
        name = spans_of(language.number(x, 8), language)
        marks += [Line([(x_mm, 0), (x_mm, -1)]), Label(name, (x_mm, -3.5))]
    for series in chart.series:
        marks += _marks(series, on_paper)
    named = [(_line(s, []), spans_of(s.name, language)) for s in chart.series if s.name]
    return Drawing.of([*marks, *axes.key(named, _LEFT_MM + _WIDTH_MM, _HEIGHT_MM + 6)])


def _tick(value: float, step: float, language: Language) -> str:
    """Format a tick's value. The step chooses the notation, so all ticks of an axis share it."""
    if step >= 1e-3 or not value:
        return language.number(value, 6)
    return language.with_power(value, 6)


def _ticks(values: Sequence[float], count: int, min_step: float = 0.0) -> list[float]:
    """Return about `count` round, evenly spaced ticks that cover the values."""
    low, high = min(values), max(values)
    step = max(round_up((high - low or abs(high) or 1) / count, (1, 2, 5)), min_step)
    first = math.floor(low / step + 1e-9)
    return [n * step for n in range(first, max(math.ceil(high / step - 1e-9), first + 1) + 1)]


def _outline(series: Series) -> Sequence[Point]:
    if series.kind != "bars":
        return series.points
    half = series.width / 2
    return [
        corner
        for x, y in series.points
        for corner in ((x - half, 0), (x - half, y), (x + half, y), (x + half, 0))
    ]


def _line(series: Series, points: Sequence[Point]) -> Line:
    return Line(points, THICK_MM if series.kind == "line" else 0.3, series.kind == "dashes")


def _marks(series: Series, on_paper: Callable[[Point], Point]) -> Iterator[Line]:
    points = [*map(on_paper, _outline(series))]
    if series.kind == "points":
        yield from (Line(transformed(_SQUARE, point, size=0.8), fill="black") for point in points)
        return
    yield _line(series, points)
    if series.kind == "bars":
        yield from (Line([(x, 0), (x, y)], HAIR_MM) for x, y in axes.along(points, 1.2))
