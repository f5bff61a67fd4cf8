"""Plot bar charts of what makes up a structure's failure rate, and of how schemes compare."""

import math
import textwrap
from collections.abc import Callable, Sequence

from app.calculation.reliability.indicators import Share
from app.calculation.reliability.ranking import Candidate, Criterion
from app.common.i18n import Language, Text
from app.documents.figures import plotly_style as style
from app.documents.figures.plotly_style import Figure, literal

_MEASURES: dict[Criterion, tuple[Text, Callable[[Candidate], float]]] = {
    "mtbf": (Text("T, h"), lambda c: c.indicators.mtbf_h),
    "mttr": (Text("T<sub>B</sub>, h"), lambda c: c.indicators.mttr_h),
    # Unavailability is plotted, since bars of the availability K_Г would all look alike.
    "availability": (Text("1 − K<sub>A</sub>"), lambda c: c.indicators.unavailability),
    "valves": (Text("Valves"), lambda c: c.valve_count),
}


def plot_shares(shares: Sequence[Share], language: Language) -> Figure | None:
    """Plot each part's percentage of the failure rate, or return None if there is no comparison.

    A comparison needs at least two parts and a total rate above 0.
    """
    rate = math.fsum(share.failure_rate_per_h for share in shares)
    if len(shares) < 2 or not rate:
        return None
    percents = [100 * share.failure_rate_per_h / rate for share in shares]
    names = [
        textwrap.fill(language.plain(share.name), 30, max_lines=1, placeholder="…")
        for share in shares
    ]
    rows = list(range(len(shares)))  # not the names, since two parts may have the same
    bars = {
        "type": "bar",
        "orientation": "h",
        "x": percents,
        "y": rows,
        "text": [f"{language.fixed(percent, 1)} %" for percent in percents],
        "textposition": "outside",
        "cliponaxis": False,
        "hoverinfo": "skip",
        "marker": {"color": style.WATER},
    }
    layout = style.base_layout(language, 56 + 26 * len(shares), l=10, r=50, t=6, b=46) | {
        "xaxis": style.axis(language.plain(Text("Share of ω, %")), range=[0, max(percents) * 1.05]),
        "yaxis": {
            "tickvals": rows,
            "ticktext": [f"{literal(name)} " for name in names],
            "autorange": "reversed",
            "automargin": True,
        },
    }
    return {"data": [bars], "layout": layout}


def plot_ranking(
    candidates: Sequence[Candidate], by: Criterion, present: int | None, language: Language
) -> Figure:
    """Plot a bar for each candidate scheme, with a mark over the scheme numbered `present`.

    Schemes with which the project would fail its norm are hatched as well as red.
    """
    title, measure = _MEASURES[by]
    drawn = [candidate for candidate in candidates if math.isfinite(measure(candidate))]
    values = [measure(candidate) for candidate in drawn]
    fails = [bool(c.outcome and not c.outcome.meets_norm) for c in drawn]
    bars = {
        "type": "bar",
        "x": [str(candidate.entry.number) for candidate in drawn],
        "y": values,
        "text": ["▼" if candidate.entry.number == present else "" for candidate in drawn],
        "textposition": "outside",
        "constraintext": "none",
        "cliponaxis": False,
        "hovertext": [
            f"№{candidate.entry.number}: {language.number(value, 4)}"
            for candidate, value in zip(drawn, values, strict=True)
        ],
        "hoverinfo": "text",
        "marker": {
            "color": [style.LIMIT if failing else style.WATER for failing in fails],
            "pattern": {"shape": ["/" if failing else "" for failing in fails], "size": 5},
        },
    }
    is_wide = min(values, default=0) > 0 and max(values) > 50 * min(values)
    scale = {"type": "log", "dtick": 1, "exponentformat": "power"} if is_wide else {}
    layout = style.base_layout(language, 260, l=64, r=10, t=22, b=46) | {
        "xaxis": style.axis(language.plain(Text("Scheme")), type="category", tickfont={"size": 11}),
        "yaxis": style.axis(language.html(title), **scale),
    }
    return {"data": [bars], "layout": layout}
