"""Chart a simulation: the towers' levels, the pumps' runs, and one node or pipe through time."""

from collections.abc import Iterable, Sequence
from typing import TYPE_CHECKING

from app.common.i18n import Language, Text
from app.common.i18n.units import HOURS_A_DAY
from app.documents.figures import plotly_style as style
from app.documents.figures.chart import Chart, Series, plot_chart
from app.documents.figures.labels import shortened
from app.documents.figures.plotly_style import Figure

if TYPE_CHECKING:
    from app.calculation.simulation.result import Simulation, TowerTotals

MAX_TOWERS, MAX_PUMPS = 6, 24
_MAX_POINTS = 1500
_TIME = Text("Time, h")
_DASHES = ("solid", "dash", "dot")
_COLOURS = (style.WATER, "#c4562f", "#2f7d4f", "#8e3b72", style.INK, "#b8860b")


def lowest_towers(simulation: "Simulation") -> list["TowerTotals"]:
    """Return the towers that come nearest to empty, as many as one chart can show."""
    by_reserve = sorted(
        simulation.towers, key=lambda t: (-t.hours_empty, t.min_level_m / (t.depth_m or 1))
    )
    return by_reserve[:MAX_TOWERS]


def levels_chart(towers: Iterable["TowerTotals"]) -> Chart:
    """Return the chart of some towers' levels above their lowest usable ones."""
    series = [
        Series(
            "line",
            [*tower.levels[:: len(tower.levels) // _MAX_POINTS + 1], tower.levels[-1]],
            tower.id,
        )
        for tower in towers
    ]
    return Chart(Text("Levels in the towers"), _TIME, Text("Usable water, m"), series)


def node_charts(simulation: "Simulation", node: int) -> list[Chart]:
    """Return the charts of a node's free head, of its draw, and of the towers that stand there."""
    hourly, at = simulation.hourly, simulation.project.nodes[node]
    heads_m = hourly.heads_m[:, node] - (at.elevation_m or 0.0)
    title = Text("Head, m") if at.elevation_m is None else Text("Free head, m")
    series = [_by_hour(heads_m.tolist())]
    if least_m := float(simulation.required_heads_m[node]):
        series.append(Series("dashes", [(0, least_m), (simulation.hours, least_m)], Text("least")))
    charts = [Chart(title, _TIME, title, series)]
    if hourly.wanted_l_s[:, node].any() or hourly.delivered_l_s[:, node].any():
        wanted = Series(
            "dashes", _by_hour(hourly.wanted_l_s[:, node].tolist()).points, Text("asked for")
        )
        delivered = _by_hour(hourly.delivered_l_s[:, node].tolist(), Text("delivered"))
        charts.append(Chart(Text("Draw, l/s"), _TIME, Text("Draw, l/s"), [delivered, wanted]))
    towers = [
        t for t in simulation.towers if simulation.project.element_at(t.location).node == at.id
    ]
    return [*([levels_chart(towers)] if towers else []), *charts]


def edge_chart(simulation: "Simulation", edge: int) -> Chart:
    """Return the chart of the flow in a pipe, a pump or a valve."""
    title = Text("Flow from node {id}, l/s", id=simulation.project.edges[edge].start)
    return Chart(
        title, _TIME, Text("Flow, l/s"), [_by_hour(simulation.hourly.flows_l_s[:, edge].tolist())]
    )


def plot_over_time(chart: Chart, hours: int, language: Language, height_px: int = 260) -> Figure:
    """Plot a chart on a simulation's axis of time. Many lines differ by dashes too."""
    figure = plot_chart(chart, language)
    if len(chart.series) > 2:
        for index, trace in enumerate(figure["data"]):
            trace["line"] = {
                "color": _COLOURS[index % len(_COLOURS)],
                "dash": _DASHES[index % len(_DASHES)],
            }
    figure["layout"] |= _timed(hours, language) | {"height": height_px}
    figure["layout"]["margin"]["l"] = 52
    return figure


def plot_runs(simulation: "Simulation", language: Language) -> Figure:
    """Plot a bar for each spell in which a pump or a source gives water."""
    pumps = sorted(simulation.pumps, key=lambda pump: -pump.starts)[:MAX_PUMPS]
    runs = [(row, run) for row, pump in enumerate(pumps) for run in pump.runs_h[:_MAX_POINTS]]
    bars = {
        "type": "bar",
        "orientation": "h",
        "y": [row for row, _ in runs],
        "base": [start_h for _, (start_h, _) in runs],
        "x": [stop_h - start_h for _, (start_h, stop_h) in runs],
        "width": 0.6,
        "marker": {"color": style.WATER},
        "hovertemplate": "%{base:.2f}–%{x:.2f}<extra></extra>",
    }
    names = {
        "tickvals": list(range(len(pumps))),
        "ticktext": [style.literal(shortened(pump.id, 22)) for pump in pumps],
        "range": [len(pumps) - 0.5, -0.5],
    }
    layout = style.base_layout(language, 70 + 22 * len(pumps), l=52, r=16, t=12, b=46)
    layout |= _timed(simulation.hours, language) | {"yaxis": style.axis("", **names)}
    return {"data": [bars], "layout": layout | {"barmode": "overlay"}}


def _by_hour(values: Sequence[float], name: Text | None = None) -> Series:
    return Series("line", [(hour, round(value, 4)) for hour, value in enumerate(values)], name)


def _timed(hours: int, language: Language) -> Figure:
    """Return the axis of time, and the mark by which the page's slider finds the figure."""
    tick_h = (
        3
        if hours <= HOURS_A_DAY
        else 12
        if hours <= 3 * HOURS_A_DAY
        else HOURS_A_DAY * (1 + hours // 250)
    )
    axis = style.axis(language.html(_TIME), range=[0, max(hours, 1)], dtick=tick_h)
    return {"xaxis": axis, "meta": {"is_timed": True}}
