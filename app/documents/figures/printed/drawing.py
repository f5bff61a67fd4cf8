"""A drawing, whatever renders it. The y axis points up."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import Literal

from app.common.i18n.spans import Spans
from app.documents.figures.printed.lettering import MM_A_POINT, width_mm
from app.model.geometry import Point

PAGE_WIDTH_MM = 170.0
LABEL_PT = 9.0
LABEL_MM = LABEL_PT * MM_A_POINT
HAIR_MM, THIN_MM, THICK_MM = 0.1, 0.2, 0.5

Anchor = Literal["start", "middle", "end"]


@dataclass(frozen=True)
class Line:
    """With a `fill` it is closed."""

    points: Sequence[Point]
    weight_mm: float = THIN_MM
    is_dashed: bool = False
    fill: Literal["white", "black"] | None = None


@dataclass(frozen=True)
class Label:
    """`place` is halfway up the letters, and at the `anchor` along them."""

    spans: Spans
    place: Point
    anchor: Anchor = "middle"
    angle_deg: float = 0.0

    @property
    def width_mm(self) -> float:
        return width_mm(self.spans, LABEL_PT)

    @property
    def corners(self) -> list[Point]:
        width, half = self.width_mm, 0.42 * LABEL_MM
        left = -width * {"start": 0, "middle": 0.5, "end": 1}[self.anchor]
        box = [(left, -half), (left + width, -half), (left + width, half), (left, half)]
        return placed(box, self.place, self.angle_deg)


Mark = Line | Label


@dataclass(frozen=True)
class Drawing:
    marks: Sequence[Mark]
    low_mm: float
    high_mm: float
    width_mm: float

    @classmethod
    def of(cls, marks: Sequence[Mark]) -> "Drawing":
        """At least as wide as the page, so that drawings on one scale line up."""
        xs, ys = zip(*_places(marks), strict=True)
        return cls(marks, min(ys) - 1, max(ys) + 1, max(PAGE_WIDTH_MM, *xs))

    @property
    def height_mm(self) -> float:
        return self.high_mm - self.low_mm


def placed(shape: Sequence[Point], at: Point, angle_deg: float = 0, size: float = 1) -> list[Point]:
    angle = math.radians(angle_deg)
    cos, sin = size * math.cos(angle), size * math.sin(angle)
    return [(at[0] + x * cos - y * sin, at[1] + x * sin + y * cos) for x, y in shape]


def _places(marks: Sequence[Mark]) -> Iterator[Point]:
    for mark in marks:
        yield from mark.points if isinstance(mark, Line) else mark.corners
