"""Draw a T-diagram to scale, hatched as in the textbook."""

import dataclasses
import itertools
import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import partial

from app.calculation.reliability.chains import Group
from app.calculation.reliability.norms import Norm
from app.calculation.reliability.verdict import within_a_century
from app.common.i18n import Fixed, Language, Text
from app.common.i18n.spans import spans_of
from app.documents.figures.diagram import Diagram, DiagramPoint, ceiling_of, needs_logarithms
from app.documents.figures.diagram_plot import Scale, common_scale
from app.documents.figures.labels import round_up, thin
from app.documents.figures.printed import axes
from app.documents.figures.printed.axes import FootRow, FootTable
from app.documents.figures.printed.drawing import (
    HAIR_MM,
    PAGE_WIDTH_MM,
    THICK_MM,
    Drawing,
    Label,
    Line,
    Mark,
    transformed,
)

AXIS_MM = 148.0

_LEFT_MM = 19.5
_MAX_HEIGHT_MM = 45.0
_HATCH_MM = 1.5
_BOW_TIE = [(-1.0, -0.8), (1.0, 0.8), (1.0, -0.8), (-1.0, 0.8), (-1.0, -0.8)]


@dataclass(frozen=True)
class PaperScale:
    """The scales of a printed T-diagram.

    The horizontal scale is 1:`denominator`. `step` is what 1 cm of height stands for: hours, or
    decades on a logarithmic scale.
    """

    extent: Scale
    denominator: float
    step: float
    room_mm: float

    @property
    def floor_decade(self) -> int:
        """The power of ten at the bottom of a logarithmic axis."""
        return math.floor(math.log10(self.extent.min_mtbf_h / 2))

    def x_mm(self, distance_m: float) -> float:
        return _LEFT_MM + 1000 * distance_m / self.denominator

    def y_mm(self, mtbf_h: float) -> float:
        floor = self.floor_decade if self.extent.logarithmic else 0
        return 10 * (self.extent.height(mtbf_h) - floor) / self.step

    @property
    def ticks_h(self) -> list[float]:
        """The value of T at each centimetre of height."""
        steps = [n * self.step for n in range(math.ceil(self.y_mm(math.inf) / 10 - 1e-9) + 1)]
        return [10 ** (self.floor_decade + s) for s in steps] if self.extent.logarithmic else steps

    @property
    def on_the_figure(self) -> Text:
        """The two scales, worded briefly."""
        if self.extent.logarithmic:
            return Text(
                "Scale 1:{denominator}; T is logarithmic", denominator=float(self.denominator)
            )
        return Text(
            "Scale 1:{denominator}; 1 cm is {hours} h",
            denominator=float(self.denominator),
            hours=self.step,
        )

    @property
    def in_words(self) -> Text:
        """The horizontal and vertical scales, worded for a caption."""
        if self.extent.logarithmic:
            height = Text("logarithmic, with a factor of {factor} to 1 cm", factor=10**self.step)
        else:
            height = Text("{hours} h to 1 cm", hours=self.step)
        return Text(
            "horizontal scale 1:{denominator}; vertical {height}",
            denominator=float(self.denominator),
            height=height,
        )


def paper_scale(
    diagrams: Sequence[Diagram], norm: Norm | None, room_mm: float = AXIS_MM
) -> PaperScale:
    """Choose one round scale at which all the diagrams fit into `room_mm` of width."""
    # Skip the points inside pipes: where T starts from infinity, they are arbitrarily high.
    points = [p for d in diagrams for p in d.points if p.stage or not p.distance_m]
    ceiling_h = ceiling_of(diagrams)
    is_wide = needs_logarithms(points, ceiling_h)
    extent = common_scale(points, norm, logarithmic=is_wide, ceiling_h=ceiling_h)
    denominator = axes.scale_for(extent.length_m, room_mm)
    min_step = PaperScale(extent, denominator, 1, room_mm).y_mm(math.inf) / _MAX_HEIGHT_MM
    step = float(math.ceil(min_step)) if extent.logarithmic else round_up(min_step)
    return PaperScale(extent, denominator, step, room_mm)


def draw_diagram(
    diagram: Diagram, scale: PaperScale, norm: Norm | None, language: Language, stop: Text
) -> Drawing:
    """Draw a T-diagram with its table, and the norm's limit on T if there is a norm.

    `stop` is the title of the row that names the ordinates, such as “Node” or “Element”.
    """
    write = partial(spans_of, language=language)
    curve = [(scale.x_mm(p.distance_m), scale.y_mm(p.indicators.mtbf_h)) for p in diagram.points]
    end_mm, right_mm = curve[-1][0], _LEFT_MM + scale.room_mm
    ticks = [(10.0 * cm, write(_tick(hours, language))) for cm, hours in enumerate(scale.ticks_h)]
    limit_mm = scale.y_mm(norm.least_mtbf_h) if norm else 0.0
    marks: list[Mark] = [
        *(line for x, y in axes.along(curve, _HATCH_MM) for line in _hatch(x, y, limit_mm)),
        *axes.vertical_axis(_LEFT_MM - axes.COLUMN_MM / 2, write(Text("T, h")), ticks[1:]),
        Line([(_LEFT_MM - axes.COLUMN_MM / 2, 0), (end_mm, 0)]),
        Line([(_LEFT_MM, 0), *curve, (end_mm, 0)], THICK_MM),
    ]
    ordinates = thin(diagram.ordinates, axes.max_columns(scale.room_mm))
    foot = FootTable([scale.x_mm(point.distance_m) for point in ordinates], _LEFT_MM, right_mm)
    levels_mm = _label_levels_mm(diagram, ordinates, foot, scale, limit_mm)
    positions_mm = zip(foot.wanted_mm, foot.columns_mm, levels_mm, strict=True)
    for point, (x_mm, column_mm, level_mm) in zip(ordinates, positions_mm, strict=True):
        mtbf_h = point.indicators.mtbf_h
        marks += [
            Line([(x_mm, 0), (x_mm, scale.y_mm(mtbf_h))]),
            Line([(x_mm, scale.y_mm(mtbf_h)), (column_mm, level_mm - 0.5)], HAIR_MM),
            Label(write(within_a_century(mtbf_h, 0)), (column_mm, level_mm), "start", 90),
        ]
    marks += foot.marks(
        [
            FootRow(write(stop), [axes.node_name(point.label or "") for point in ordinates]),
            FootRow(write(Text("L, m")), [write(Fixed(p.distance_m, 0)) for p in ordinates]),
            FootRow(
                write(Text("T<sub>B</sub>, h")),
                [write(Fixed(point.indicators.mttr_h, 2)) for point in ordinates],
            ),
        ]
    )
    marks += _pipes_and_valves(diagram, scale, language)
    top_mm = Drawing.of(marks).high_mm + 2
    marks.append(Label(write(scale.on_the_figure), (_LEFT_MM, top_mm), "start"))
    if norm:
        limit = Line([(_LEFT_MM, limit_mm), (end_mm, limit_mm)], 0.35, is_dashed=True)
        name = write(Text("norm: T = {hours} h", hours=norm.least_mtbf_h))
        label = Label(name, (end_mm + 2, max(limit_mm, 2)), "start")
        fits = (
            label.corners[1][0] < PAGE_WIDTH_MM * scale.room_mm / AXIS_MM
            and foot.columns_mm[-1] < end_mm + 1
        )
        marks += [limit, label] if fits else [limit, *axes.key([(limit, name)], right_mm, top_mm)]
    return Drawing.of(marks)


def _hatch(x_mm: float, top_mm: float, limit_mm: float) -> Iterator[Line]:
    """Draw one stroke of the hatching, with a gap round the norm's line."""
    spans_mm = (
        [(0.0, min(top_mm, limit_mm - 0.7)), (limit_mm + 0.7, top_mm)]
        if limit_mm
        else [(0.0, top_mm)]
    )
    yield from (Line([(x_mm, low), (x_mm, high)], HAIR_MM) for low, high in spans_mm if high > low)


def _pipes_and_valves(diagram: Diagram, scale: PaperScale, language: Language) -> Iterator[Mark]:
    """Write each pipe's length on a white patch under the curve, and mark each valve."""
    for before, point in itertools.pairwise(diagram.points):
        stage, x_mm = point.stage, scale.x_mm(point.distance_m)
        if stage and stage.group is Group.VALVES:
            at = x_mm, scale.y_mm(before.indicators.mtbf_h)
            yield Line(transformed(_BOW_TIE, at, size=1.2), fill="white")
    for before, point in itertools.pairwise(diagram.ordinates):
        left_mm, right_mm = scale.x_mm(before.distance_m), scale.x_mm(point.distance_m)
        middle_mm = max(0.6 * scale.y_mm(point.indicators.mtbf_h), 1.8)
        label = Label(
            spans_of(
                Text("{length} m", length=Fixed(point.distance_m - before.distance_m, 0)), language
            ),
            ((left_mm + right_mm) / 2, middle_mm),
            size_pt=7.5,
        )
        if label.width_mm + 1 > right_mm - left_mm:
            label = dataclasses.replace(
                label, spans=spans_of(Fixed(point.distance_m - before.distance_m, 0), language)
            )
        if label.width_mm + 0.5 < right_mm - left_mm:
            patch = dataclasses.replace(label, size_pt=9).corners
            yield from (Line([*patch, patch[0]], 0, fill="white"), label)


def _label_levels_mm(
    diagram: Diagram,
    ordinates: Sequence[DiagramPoint],
    foot: FootTable,
    scale: PaperScale,
    min_mm: float,
) -> list[float]:
    """Return the height of each ordinate's label, clear of the curve under its column.

    Labels that crowd together get the same height, so that no leader line crosses one of them.
    """
    crowds: list[list[float]] = []
    last_mm = -math.inf
    for point, x_mm, column_mm in zip(ordinates, foot.wanted_mm, foot.columns_mm, strict=True):
        behind_m = (min(column_mm, x_mm) - axes.COLUMN_MM / 2 - _LEFT_MM) * scale.denominator / 1000
        under_h = max(diagram.mtbf_before_h(behind_m), point.indicators.mtbf_h)
        if column_mm - last_mm > axes.COLUMN_MM + 0.01:
            crowds.append([])
        crowds[-1].append(max(scale.y_mm(under_h), min_mm) + 3)
        last_mm = column_mm
    return [max(crowd) for crowd in crowds for _ in crowd]


def _tick(hours: float, language: Language) -> str:
    return language.number(hours) if hours < 1e7 else language.with_power(hours, 2)
