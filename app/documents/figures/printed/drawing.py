"""Describe a drawing as lines and labels, for any renderer. The y axis points up."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import Literal

from app.common.i18n.spans import Spans
from app.documents.figures.printed.lettering import MM_PER_POINT, width_mm
from app.model.geometry import Point

PAGE_WIDTH_MM = 170.0
LABEL_PT = 9.0
LABEL_MM = LABEL_PT * MM_PER_POINT
HAIR_MM, THIN_MM, THICK_MM = 0.1, 0.2, 0.5

Anchor = Literal["start", "middle", "end"]


@dataclass(frozen=True)
class Line:
    """A polyline. If it has a `fill`, it is a closed shape."""

    points: Sequence[Point]
    weight_mm: float = THIN_MM
    is_dashed: bool = False
    fill: Literal["white", "black"] | None = None
    layer: str = ""


@dataclass(frozen=True)
class Label:
    """A line of text on a drawing.

    Its position is halfway up the letters, and at their start, middle or end as `anchor` says.
    """

    spans: Spans
    point: Point
    anchor: Anchor = "middle"
    angle_deg: float = 0.0
    layer: str = ""
    size_pt: float = LABEL_PT

    @property
    def width_mm(self) -> float:
        return width_mm(self.spans, self.size_pt)

    @property
    def corners(self) -> list[Point]:
        """The corners of the rotated box around the text."""
        width, half = self.width_mm, 0.42 * self.size_pt * MM_PER_POINT
        left = -width * {"start": 0, "middle": 0.5, "end": 1}[self.anchor]
        box = [(left, -half), (left + width, -half), (left + width, half), (left, half)]
        return transformed(box, self.point, self.angle_deg)


Mark = Line | Label


@dataclass(frozen=True)
class Drawing:
    """Lines and labels, with the extent of paper that they take."""

    marks: Sequence[Mark]
    low_mm: float
    high_mm: float
    width_mm: float

    @classmethod
    def of(cls, marks: Sequence[Mark]) -> "Drawing":
        """Build a drawing that encloses the marks.

        It is at least as wide as the page, so that drawings on one scale line up.
        """
        xs, ys = zip(*_points(marks), strict=True)
        return cls(marks, min(ys) - 1, max(ys) + 1, max(PAGE_WIDTH_MM, *xs))

    @property
    def height_mm(self) -> float:
        return self.high_mm - self.low_mm


def transformed(
    shape: Sequence[Point], at: Point, angle_deg: float = 0, size: float = 1
) -> list[Point]:
    """Scale a shape by `size`, rotate it by `angle_deg`, and move its origin to `at`."""
    angle = math.radians(angle_deg)
    cos, sin = size * math.cos(angle), size * math.sin(angle)
    return [(at[0] + x * cos - y * sin, at[1] + x * sin + y * cos) for x, y in shape]


def _points(marks: Sequence[Mark]) -> Iterator[Point]:
    for mark in marks:
        yield from mark.points if isinstance(mark, Line) else mark.corners
