"""Define the colours, layout and axes that all Plotly figures share.

Figures are plain dictionaries, since building them through plotly.py would take longer than all the
rest of a page. The tests have plotly.py validate them.
"""

import html
from typing import Any

from app.common.i18n import Language
from app.documents.figures.labels import shortened

Figure = dict[str, Any]

INK = "#1c2733"
WATER = "#14608f"
LIMIT = "#b3261e"
FAINT = "#8795a3"
GRID = "#e6ebf0"

# The minimum width that a page gives to a distance axis, and the width of one upright label.
AXIS_PX, LABEL_PX = 430, 19
LEGEND_ABOVE = {"orientation": "h", "x": 1, "xanchor": "right", "y": 1, "yanchor": "bottom"}
# A label that rises from its leader. Anchors are in the frame of the text, before it is turned.
UPRIGHT = {"textangle": -90, "xanchor": "left", "yanchor": "middle"}
_MAX_NODE_LABEL_LENGTH = 8


def literal(text: str) -> str:
    """Escape a user's text, so that Plotly does not read tags in it."""
    return html.escape(text, quote=False)


def title(text: str) -> Figure:
    """Return the settings of a figure's title, at the top left."""
    return {"text": literal(text), "x": 0.01, "y": 0.975, "font": {"size": 15}}


def leader(x: float, label_x: float) -> Figure:
    """Return an annotation with a leader line from the point at `x` to its label at `label_x`."""
    arrow = {"arrowhead": 0, "arrowwidth": 0.8, "arrowcolor": FAINT}
    return {"x": x, "ax": label_x, "axref": "x", "borderpad": 0, "font": {"size": 11}, **arrow}


def node_label(name: str) -> str:
    """Return a node's name in bold, shortened if long. Hovering shows the whole name."""
    return f"<b>{literal(shortened(name, _MAX_NODE_LABEL_LENGTH))}</b>"


def base_layout(language: Language, height_px: int, **margins_px: int) -> Figure:
    """Return the layout that every figure starts from. Margins are named l, r, t and b."""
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
    """Return the settings of an axis in the shared style, overridden by `settings`."""
    return {
        "title": {"text": title, "standoff": 6},
        "gridcolor": GRID,
        "linecolor": INK,
        "showline": True,
        "zeroline": False,
        "ticks": "outside",
        "exponentformat": "none",
        "automargin": True,  # the margin grows for labels that would be cut off
        **settings,
    }
