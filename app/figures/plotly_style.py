"""What all Plotly figures share.

Figures are plain dictionaries, since building them through plotly.py would take longer than all
the rest of a page. The tests have plotly.py validate them.
"""

import html
from typing import Any

from app.i18n import Language

Figure = dict[str, Any]

INK = "#1c2733"
WATER = "#14608f"
LIMIT = "#b3261e"
FAINT = "#8795a3"
GRID = "#e6ebf0"


def literal(text: str) -> str:
    """Plotly reads tags in labels, and a user's text must stay text."""
    return html.escape(text, quote=False)


def base_layout(language: Language, height_px: int, **margins_px: int) -> Figure:
    return {
        "height": height_px,
        "margin": margins_px,
        "font": {"family": "system-ui, sans-serif", "size": 12, "color": INK},
        "separators": f"{language.decimal_mark}\u00a0",
        "showlegend": False,
        "paper_bgcolor": "#fff",
        "plot_bgcolor": "#fff",
        "hoverlabel": {"bgcolor": "#fff", "bordercolor": FAINT, "font": {"color": INK}},
    }


def axis(title: str, **settings: Any) -> Figure:
    return {
        "title": {"text": title, "standoff": 6},
        "gridcolor": GRID,
        "linecolor": INK,
        "showline": True,
        "zeroline": False,
        "ticks": "outside",
        "exponentformat": "none",
        **settings,
    }
