"""Plot a hydraulic design with Plotly: the piezometric profile, and a water tower's day."""

from collections.abc import Iterator, Sequence

from app.calculation.hydraulics.profile import ProfilePoint, ground_line
from app.calculation.hydraulics.tower import TowerVolume
from app.common.i18n import Fixed, Language, Text
from app.documents.figures import plotly_style as style
from app.documents.figures.labels import spread, thin
from app.documents.figures.plotly_style import Figure, literal

_GROUND = "#7a5c3a"
_LABEL_GAP = style.LABEL_PX / style.AXIS_PX
_MAX_LABELS = 22


def plot_profile(points: Sequence[ProfilePoint], title: Text, language: Language) -> Figure:
    """Plot the ground, the head line and the head that each node requires along a path."""
    distances_m = [point.distance_m for point in points]
    grounds_m = [point.node.elevation_m for point in points]
    heads_m = [point.head.head_m for point in points]
    required_m = [point.required_head_m for point in points]
    ground = ground_line(points)
    along = {"x": [at_m for at_m, _ in ground], "y": [level_m for _, level_m in ground]}
    levels_m = [level for level in (*along["y"], *heads_m, *required_m) if level is not None]
    low_m, high_m = min(levels_m, default=0.0), max(levels_m, default=1.0)
    span_m, length_m = max(high_m - low_m, 1.0), distances_m[-1] or 1.0
    floor_m = low_m - 0.12 * span_m

    line = {"type": "scatter", "x": distances_m, "hoverinfo": "skip", "connectgaps": True}
    quiet = line | {"mode": "lines", "showlegend": False}
    data = [
        quiet | {"y": [floor_m] * len(points), "line": {"width": 0}},
        line
        | along
        | {
            "name": language.plain(Text("Ground")),
            "mode": "lines",
            "line": {"color": _GROUND, "width": 2},
            "fill": "tonexty",
            "fillpattern": {"shape": "/", "size": 7, "solidity": 0.12, "fgcolor": _GROUND},
        },
        quiet
        | {
            "x": [x for at_m in distances_m for x in (at_m, at_m, None)],
            "y": [y for pair in zip(grounds_m, heads_m, strict=True) for y in (*pair, None)],
            "connectgaps": False,
            "line": {"color": style.FAINT, "width": 1},
        },
        line
        | {
            "name": language.plain(Text("Required head")),
            "y": required_m,
            "mode": "lines+markers",
            "line": {"color": style.LIMIT, "width": 1.5, "dash": "dash"},
            "marker": {"size": 4},
        },
        line
        | {
            "name": language.plain(Text("Head line")),
            "y": heads_m,
            "mode": "lines+markers",
            "line": {"color": style.WATER, "width": 2.5},
            "marker": {"size": 6},
            "hovertext": [_hover(point, language) for point in points],
            "hoverinfo": "text",
        },
    ]
    margin_m = length_m * _LABEL_GAP
    layout = style.base_layout(language, 420, l=64, r=20, t=58, b=46) | {
        "title": style.title(language.plain(title)),
        "xaxis": style.axis(
            language.plain(Text("Distance along the way, m")),
            range=[-margin_m, length_m + margin_m],
            showgrid=False,
        ),
        "yaxis": style.axis(
            language.plain(Text("Level, m")), range=[floor_m, high_m + 0.22 * span_m]
        ),
        "showlegend": True,
        "legend": style.LEGEND_ABOVE | {"traceorder": "reversed"},
        "annotations": [*_labels(points, length_m, language)],
    }
    return {"data": data, "layout": layout}


def _labels(
    points: Sequence[ProfilePoint], length_m: float, language: Language
) -> Iterator[Figure]:
    """Yield each node's head above the line and its name at the foot, moved aside if crowded."""
    shown = thin(points, _MAX_LABELS)
    labels_m = spread([point.distance_m for point in shown], length_m * _LABEL_GAP, 0, length_m)
    upright = any(len(point.node.id) > 2 for point in shown)
    for point, label_m in zip(shown, labels_m, strict=True):
        leader = style.leader(point.distance_m, label_m) | {"bgcolor": "#fff"}
        if point.head.head_m is not None:
            text = language.fixed(point.head.head_m, 2)
            yield leader | style.UPRIGHT | {"text": text, "y": point.head.head_m, "ay": -12}
        name = {"text": style.node_label(point.node.id), "y": 0, "yref": "paper", "ay": -7}
        yield leader | name | (style.UPRIGHT if upright else {"yanchor": "bottom"})


def _hover(point: ProfilePoint, language: Language) -> str:
    lines = [Text("Node {id}", id=point.node.id)]
    if point.head.head_m is not None:
        lines.append(Text("head {head} m", head=Fixed(point.head.head_m, 2)))
    if point.head.free_head_m is not None:
        lines.append(Text("free head {head} m", head=Fixed(point.head.free_head_m, 2)))
    return "<br>".join(literal(language.plain(line)) for line in lines)


def plot_tower(tower: TowerVolume, language: Language) -> Figure:
    """Plot a tower's hourly draw, inflow and stored water, as percentages of the day's volume."""
    hours = range(len(tower.draw_percent) + 1)
    line = {"type": "scatter", "mode": "lines", "x": [*hours], "hovertemplate": "%{y:.2f} %"}
    data = [
        {
            "type": "bar",
            "name": language.plain(Text("Draw")),
            "x": [hour + 0.5 for hour in hours[:-1]],
            "y": tower.draw_percent,
            "marker": {"color": "#a9cbe2"},
            "hovertemplate": line["hovertemplate"],
        },
        line
        | {
            "name": language.plain(Text("Inflow")),
            "y": [*tower.inflow_percent, tower.inflow_percent[-1]],
            "line": {"color": style.INK, "width": 1.5, "dash": "dash", "shape": "hv"},
        },
        line
        | {
            "name": language.plain(Text("In the tank")),
            "y": [tower.stored_percent[-1], *tower.stored_percent],
            "line": {"color": style.WATER, "width": 2.5},
        },
    ]
    layout = style.base_layout(language, 360, l=56, r=16, t=34, b=46) | {
        "xaxis": style.axis(language.plain(Text("Hour of the day")), range=[0, 24], dtick=2),
        "yaxis": style.axis(language.plain(Text("% of the day's volume")), rangemode="tozero"),
        "showlegend": True,
        "legend": style.LEGEND_ABOVE,
    }
    return {"data": data, "layout": layout}
