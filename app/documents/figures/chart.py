"""Describe a simple chart of lines, bars and points, and convert it to a Plotly figure."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Literal

from app.common.i18n import Language, Text
from app.documents.figures import plotly_style as style
from app.documents.figures.plotly_style import Figure
from app.model.geometry import Point

_COLOURS = (style.WATER, style.INK, style.LIMIT)


@dataclass(frozen=True)
class Series:
    """One set of points in a chart, and the way to draw it.

    A bar is `width` wide and centred on its x. `ranges` holds each point's error bar as (min, max).
    """

    kind: Literal["line", "dashes", "bars", "points"]
    points: Sequence[Point]
    name: Text | str | None = None
    width: float = 0.8
    ranges: Sequence[tuple[float, float]] = ()


@dataclass(frozen=True)
class Chart:
    """A chart for the screen or for print. `counts_on_x` keeps the x ticks at whole numbers."""

    title: Text
    x_title: Text | str
    y_title: Text | str
    series: Sequence[Series]
    counts_on_x: bool = False


def plot_chart(chart: Chart, language: Language) -> Figure:
    """Convert a chart to a Plotly figure."""
    has_names = any(series.name for series in chart.series)
    xs = [x for series in chart.series for x, _ in series.points]
    across = (
        {"tickformat": "d", "dtick": max((max(xs) - min(xs)) // 8, 1)} if chart.counts_on_x else {}
    )
    layout = style.base_layout(language, 320, l=72, r=16, t=34 if has_names else 12, b=46) | {
        "xaxis": style.axis(language.html(chart.x_title), **across),
        "yaxis": style.axis(language.html(chart.y_title), rangemode="tozero", automargin=True),
        "showlegend": has_names,
        "legend": style.LEGEND_ABOVE,
    }
    data = [
        _trace(series, _COLOURS[index % len(_COLOURS)], language)
        for index, series in enumerate(chart.series)
    ]
    return {"data": data, "layout": layout}


def _trace(series: Series, colour: str, language: Language) -> Figure:
    xs, ys = map(list, zip(*series.points, strict=True))
    trace: Figure = {
        "x": xs,
        "y": ys,
        "name": language.html(series.name or ""),
        "showlegend": bool(series.name),
        "hovertemplate": "%{x:.6~g}: %{y:.4~g}<extra></extra>",
    }
    if series.ranges:
        trace["error_y"] = {
            "array": [high - y for y, (_, high) in zip(ys, series.ranges, strict=True)],
            "arrayminus": [y - low for y, (low, _) in zip(ys, series.ranges, strict=True)],
            "color": style.INK,
            "thickness": 1,
        }
    if series.kind == "bars":
        marker = {"color": "#a9cbe2", "line": {"color": colour, "width": 1}}
        return trace | {"type": "bar", "width": series.width, "marker": marker}
    return trace | {
        "type": "scatter",
        "mode": "markers" if series.kind == "points" else "lines",
        "marker": {"color": colour, "size": 8},
        "line": {"color": colour, "dash": "dash" if series.kind == "dashes" else "solid"},
    }
