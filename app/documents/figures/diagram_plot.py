"""Plot T-diagrams with Plotly: T above, hatched, and T_B below, each against its limit."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import lru_cache
from urllib.parse import quote

from app.calculation.reliability.norms import Norm
from app.calculation.reliability.verdict import CENTURY_H, OVER_A_CENTURY, within_a_century
from app.common.i18n import Fixed, Language, Listing, Text
from app.documents.figures import plotly_style as style
from app.documents.figures.diagram import Diagram, DiagramPoint
from app.documents.figures.labels import spread, thin
from app.documents.figures.plotly_style import Figure

# Ordinates are written above the curve, which therefore stays below this share of the height.
_CURVE_HEIGHT = 0.7
_T_DOMAIN, _MTTR_DOMAIN = (0.38, 1.0), (0.0, 0.18)


@dataclass(frozen=True)
class Scale:
    """The extent of the axes, common to all diagrams on a page."""

    length_m: float
    min_mtbf_h: float
    max_mtbf_h: float
    max_mttr_h: float
    logarithmic: bool
    axis_px: int  # the minimum width that the page gives to the distance axis

    @property
    def label_gap_m(self) -> float:
        """The width of one upright label, measured on the distance axis."""
        return self.length_m * style.LABEL_PX / self.axis_px

    def height(self, mtbf_h: float) -> float:
        """Convert T to the axis's own coordinate, which is lg T on a logarithmic axis."""
        return math.log10(self.drawn(mtbf_h)) if self.logarithmic else self.drawn(mtbf_h)

    def drawn(self, mtbf_h: float) -> float:
        """Return T as it is drawn: a T beyond the scale is cut off at the top of the scale."""
        return min(mtbf_h, self.max_mtbf_h)

    @property
    def mtbf_range(self) -> tuple[float, float]:
        """The ends of the T axis in its own coordinates, with room for labels at the top."""
        low = math.log10(self.min_mtbf_h / 2) if self.logarithmic else 0.0
        return low, low + (self.height(self.max_mtbf_h) - low) / _CURVE_HEIGHT


def common_scale(
    points: Sequence[DiagramPoint],
    norm: Norm | None,
    *,
    logarithmic: bool = False,
    axis_px: int = style.AXIS_PX,
    ceiling_h: float = math.inf,
) -> Scale:
    """Return a scale that fits the norm's limits, and all the points up to `ceiling_h`."""
    ends = [point.indicators for point in points]
    mtbfs_h = [t for i in ends if math.isfinite(t := min(i.mtbf_h, ceiling_h))]
    never_fails = len(mtbfs_h) < len(ends)
    mttrs_h = [i.mttr_h for i in ends]
    if norm:
        mtbfs_h.append(norm.least_mtbf_h)
        mttrs_h.append(norm.most_mttr_h)
    return Scale(
        length_m=max(point.distance_m for point in points) or 1.0,
        min_mtbf_h=min(mtbfs_h, default=1.0),
        max_mtbf_h=max(mtbfs_h, default=1.0) * (2 if never_fails else 1),
        max_mttr_h=max(mttrs_h) or 1.0,
        logarithmic=logarithmic,
        axis_px=axis_px,
    )


def plot_diagram(diagram: Diagram, scale: Scale, norm: Norm | None, language: Language) -> Figure:
    """Build the Plotly figure of a T-diagram, with the norm's limits if there is a norm."""
    margin_m, is_narrow = scale.label_gap_m, scale.axis_px < style.AXIS_PX
    margins_px = {"l": 60, "r": 10, "t": 56} if is_narrow else {"l": 72, "r": 20, "t": 34}
    layout = style.base_layout(language, 370 if is_narrow else 440, b=46, **margins_px) | {
        "title": style.title(diagram.title),
        "xaxis": style.axis(
            language.plain(Text("Distance along the way, m")),
            range=[-margin_m, scale.length_m + margin_m],
            anchor="y2",
            showgrid=False,
        ),
        "yaxis": style.axis(
            language.plain(Text("T, h")),
            domain=_T_DOMAIN,
            range=scale.mtbf_range,
            type="log" if scale.logarithmic else "linear",
            **(_log_ticks(scale, language) if scale.logarithmic else {}),
        ),
        "yaxis2": style.axis(
            language.html(Text("T<sub>B</sub>, h")),
            domain=_MTTR_DOMAIN,
            range=[0, scale.max_mttr_h * 1.15],
            nticks=4,
        ),
        "annotations": [*_labels(diagram, scale, language)],
    }
    data = [*_curves(diagram, scale), *_markers(diagram, scale, language)]
    if norm:
        data += _limits(scale, norm, language)
        layout |= {"showlegend": True, "legend": style.LEGEND_ABOVE}
    return {"data": data, "layout": layout}


def _log_ticks(scale: Scale, language: Language) -> Figure:
    """Return ticks at each power of ten, and at 2 and 5 times it if there is room."""
    low, high = scale.mtbf_range
    multiples = (1, 2, 5) if high - low < 3.5 else (1,)
    decades = range(math.floor(low), math.ceil(high) + 1)
    ticks = [multiple * 10.0**decade for decade in decades for multiple in multiples]
    return {"tickvals": ticks, "ticktext": [language.number(tick) for tick in ticks]}


def _curves(diagram: Diagram, scale: Scale) -> Iterator[Figure]:
    quiet = {"type": "scatter", "mode": "lines", "hoverinfo": "skip", "showlegend": False}
    distances = [_short(point.distance_m) for point in diagram.points]
    yield quiet | {
        "x": distances,
        "y": [_short(scale.drawn(point.indicators.mtbf_h)) for point in diagram.points],
        "line": {"color": style.WATER, "width": 2, "simplify": False},
        "fill": "tozeroy",
        "fillpattern": {"shape": "|", "size": 6, "solidity": 0.14, "fgcolor": style.WATER},
    }
    yield quiet | {
        "x": distances,
        "y": [_short(point.indicators.mttr_h) for point in diagram.points],
        "yaxis": "y2",
        "line": {"color": style.WATER, "width": 2},
        "fill": "tozeroy",
        "fillcolor": "rgba(20, 96, 143, 0.1)",
    }
    base_h = scale.min_mtbf_h / 2 if scale.logarithmic else 0
    ordinates = thin(diagram.ordinates, 200)
    yield quiet | {
        "x": [x for p in ordinates for x in (p.distance_m, p.distance_m, None)],
        "y": [y for p in ordinates for y in (base_h, scale.drawn(p.indicators.mtbf_h), None)],
        "line": {"color": style.INK, "width": 1.2},
    }


def _markers(diagram: Diagram, scale: Scale, language: Language) -> Iterator[Figure]:
    ends = [point for point in diagram.points if point.stage]
    markers = {
        "type": "scatter",
        "mode": "markers",
        "showlegend": False,
        "x": [point.distance_m for point in ends],
        "hovertext": [
            _hover(p.stage.name, p._replace(stage=None), language) for p in ends if p.stage
        ],
        "hoverinfo": "text",
        "customdata": [quote(point.label or "", safe="") for point in ends],  # URL-encoded
        "marker": {"color": style.INK, "size": 4},
    }
    yield markers | {"y": [scale.drawn(point.indicators.mtbf_h) for point in ends]}
    yield markers | {"y": [point.indicators.mttr_h for point in ends], "yaxis": "y2"}


@lru_cache(maxsize=4096)  # directions share most of their path, so the same points recur
def _hover(name: Text | str, point: DiagramPoint, language: Language) -> str:
    lines = [
        name,
        Text("{distance} m from the start", distance=Fixed(point.distance_m, 0)),
        Text("T = {hours} h", hours=Fixed(point.indicators.mtbf_h, 1))
        if not CENTURY_H < point.indicators.mtbf_h < math.inf
        else Listing(["T", OVER_A_CENTURY], " "),
        Text("T<sub>B</sub> = {hours} h", hours=Fixed(point.indicators.mttr_h, 2)),
    ]
    if point.label and isinstance(name, Text):
        lines.insert(0, Text("Node {id}", id=point.label))
    # Plotly knows these two entities by other names than MarkupSafe writes.
    written = "<br>".join(language.html(line) for line in lines)
    return written.replace("&#34;", '"').replace("&#39;", "'")


def _limits(scale: Scale, norm: Norm, language: Language) -> Iterator[Figure]:
    for yaxis, limit_h, dash, name in (
        ("y", norm.least_mtbf_h, "dash", Text("T ≥ {hours} h", hours=norm.least_mtbf_h)),
        ("y2", norm.most_mttr_h, "dot", Text("T<sub>B</sub> ≤ {hours} h", hours=norm.most_mttr_h)),
    ):
        yield {
            "type": "scatter",
            "mode": "lines",
            "name": language.html(name),
            "x": [0, scale.length_m],
            "y": [limit_h, limit_h],
            "yaxis": yaxis,
            "line": {"color": style.LIMIT, "width": 1.5, "dash": dash},
            "hoverinfo": "name",
        }


def _labels(diagram: Diagram, scale: Scale, language: Language) -> Iterator[Figure]:
    """Yield each ordinate's value above the curve and its node below, moved aside if crowded."""
    ordinates = thin(diagram.ordinates, scale.axis_px // style.LABEL_PX + 1)
    gap_m = scale.label_gap_m
    labels_m = spread([point.distance_m for point in ordinates], gap_m, 0, scale.length_m)
    low, high = scale.mtbf_range
    upright = any(len(point.label or "") > 2 for point in ordinates)
    for point, label_m in zip(ordinates, labels_m, strict=True):
        leader = style.leader(point.distance_m, label_m)
        # The curve only falls, so it is highest under the label's left edge.
        below_h = max(diagram.mtbf_before_h(label_m - gap_m / 2), point.indicators.mtbf_h)
        yield leader | {
            "text": language.html(within_a_century(point.indicators.mtbf_h, 0)),
            **style.UPRIGHT,
            "bgcolor": "#fff",  # hides the norm's line behind the label where T is below the norm
            "y": scale.height(point.indicators.mtbf_h),
            "ay": scale.height(below_h) + 0.03 * (high - low),
            "ayref": "y",
        }
        yield leader | {
            "text": style.node_label(point.label or ""),
            "textangle": -90 if upright else 0,
            "y": _T_DOMAIN[0],
            "yref": "paper",
            "ay": 9,
            "xanchor": "right" if upright else "center",
            "yanchor": "middle" if upright else "top",
        }


def _short(value: float) -> float:
    """Round to 7 digits: fewer than a double has, but more than a screen can show."""
    return float(f"{value:.7g}")
