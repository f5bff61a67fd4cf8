"""Draw the piezometric profile to scale."""

import math
from collections.abc import Sequence
from functools import partial

from app.calculation.hydraulics.profile import ProfilePoint, ground_line
from app.common.i18n import Fixed, Language, Listing, Text
from app.common.i18n.spans import spans_of
from app.documents.figures.labels import round_up, thin
from app.documents.figures.printed import axes
from app.documents.figures.printed.axes import FootRow, FootTable
from app.documents.figures.printed.drawing import HAIR_MM, THICK_MM, Drawing, Line, Mark
from app.model.geometry import Point

_LEFT_MM, _AXIS_MM = 32.0, 135.0
_MAX_HEIGHT_MM = 70.0
_HATCH_MM = 2.0


def draw_profile(points: Sequence[ProfilePoint], language: Language) -> tuple[Drawing, Text]:
    """Draw the profile with its table, and return the drawing and its scales in words."""
    write = partial(spans_of, language=language)
    series = {
        Text("Ground"): ground_line(points),
        Text("Required head"): [
            (p.distance_m, p.required_head_m) for p in points if p.required_head_m is not None
        ],
        Text("Head line"): [
            (p.distance_m, p.head.head_m) for p in points if p.head.head_m is not None
        ],
    }
    known_m = [level_m for line in series.values() for _, level_m in line]
    step_m = round_up(10 * max(max(known_m) - min(known_m), 1) / _MAX_HEIGHT_MM, (1, 2, 5))
    floor_m = step_m * math.floor(min(known_m) / step_m - 0.4)
    denominator = axes.scale_for(points[-1].distance_m, _AXIS_MM)

    def on_paper(distance_m: float, level_m: float) -> Point:
        return _LEFT_MM + 1000 * distance_m / denominator, 10 * (level_m - floor_m) / step_m

    ground, required, head = ([on_paper(*point) for point in line] for line in series.values())
    lines = [Line(ground, 0.3), Line(required, 0.3, is_dashed=True), Line(head, THICK_MM * 1.4)]
    count = math.ceil((max(known_m) - floor_m) / step_m)
    ticks = [(10.0 * cm, write(floor_m + cm * step_m)) for cm in range(count + 1)]
    shown = thin(points, axes.max_columns(_AXIS_MM))
    foot = FootTable(
        [on_paper(point.distance_m, 0)[0] for point in shown], _LEFT_MM, _LEFT_MM + _AXIS_MM
    )

    def row(title: Text, values: Sequence[float | None], decimals: int = 2) -> FootRow:
        cells = [write("—" if value is None else Fixed(value, decimals)) for value in values]
        return FootRow(write(title), cells)

    drawn = [(line, write(name)) for line, name in zip(lines, series, strict=True) if line.points]
    axis_mm = _LEFT_MM - axes.COLUMN_MM / 2
    marks: list[Mark] = [
        *(line for line, _ in drawn),
        *(Line([(x, y), (x - 1.4, y - 2)], HAIR_MM) for x, y in axes.along(ground, _HATCH_MM)),
        *(
            Line(
                [
                    on_paper(point.distance_m, floor_m),
                    on_paper(point.distance_m, point.head.head_m or floor_m),
                ],
                HAIR_MM,
            )
            for point in shown
        ),
        Line([(axis_mm, 0), (foot.wanted_mm[-1], 0)]),
        *axes.vertical_axis(axis_mm, write(Text("Level, m")), ticks),
        *axes.key(drawn, _LEFT_MM + _AXIS_MM, ticks[-1][0] + 6),
        *foot.marks(
            [
                FootRow(write(Text("Node")), [axes.node_name(point.node.id) for point in shown]),
                row(Text("L, m"), [point.distance_m for point in shown], 0),
                row(Text("Ground, m"), [point.node.elevation_m for point in shown]),
                row(Text("Head line, m"), [point.head.head_m for point in shown]),
                row(Text("Free head, m"), [point.head.free_head_m for point in shown]),
            ]
        ),
    ]
    scales = Text(
        "horizontal scale 1:{denominator}; vertical {height}",
        denominator=float(denominator),
        height=Listing([1, 100 * step_m], ":"),
    )
    return Drawing.of(marks), scales
