"""Chart the towers' levels under a schedule of blackouts."""

from app.calculation.blackouts.outcome import Outcome
from app.calculation.hydraulics.power import dark_spans, period_h, repeated
from app.common.i18n import Language, Text
from app.documents.figures.chart import Chart, Series
from app.documents.figures.plotly_style import Figure
from app.documents.figures.simulation_charts import MAX_TOWERS, plot_over_time
from app.model.project import Project


def levels_chart(outcome: Outcome, count: int = MAX_TOWERS) -> Chart:
    """Return the chart of the towers that come nearest to empty."""
    lowest = sorted(outcome.towers, key=lambda t: min(m for _, m in t.levels) / (t.depth_m or 1))
    series = [
        Series("line", [(round(h, 3), round(m, 3)) for h, m in tower.levels], tower.id)
        for tower in lowest[:count]
    ]
    if len(series) == 1:
        full = [(time_h, lowest[0].depth_m) for time_h in (0, outcome.hours)]
        series.append(Series("dashes", full, Text("full")))
    return Chart(Text("Levels in the towers"), Text("Time, h"), Text("Usable water, m"), series)


def plot_levels(project: Project, outcome: Outcome, language: Language) -> Figure:
    """Plot the levels, with the times without power shaded."""
    figure = plot_over_time(levels_chart(outcome), outcome.hours, language)
    spans = repeated(dark_spans(project.blackouts), period_h(project.blackouts), 0, outcome.hours)
    shade = {
        "type": "rect",
        "yref": "paper",
        "y0": 0,
        "y1": 1,
        "layer": "below",
        "line": {"width": 0},
    }
    figure["layout"]["shapes"] = [
        shade | {"x0": start_h, "x1": end_h, "fillcolor": "#dde3e9"} for start_h, end_h in spans
    ]
    del figure["layout"]["meta"]
    return figure
