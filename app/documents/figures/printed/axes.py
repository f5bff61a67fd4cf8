"""Draw the parts that printed figures share: scales, an axis, a legend and a table below."""

import itertools
import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import NamedTuple

from app.common.i18n.spans import Span, Spans, printable
from app.documents.figures.labels import round_up, shortened, spread
from app.documents.figures.printed.drawing import HAIR_MM, LABEL_MM, LABEL_PT, Label, Line, Mark
from app.documents.figures.printed.lettering import width_mm
from app.model.geometry import Point

COLUMN_MM = 3.8  # the width of a label that stands upright
TEXTBOOK_SCALE = 10_000

_LEADER_MM = 4.0
_MAX_NAME_LENGTH = 14


def scale_for(length_m: float, room_mm: float) -> float:
    """Return the N of a scale 1:N at which `length_m` fits into `room_mm` of paper.

    The textbook's scale is used if it suits. Otherwise N is the smallest round number that fits.
    """
    if 60 <= 1000 * length_m / TEXTBOOK_SCALE <= room_mm:
        return TEXTBOOK_SCALE
    return round_up(max(1000 * length_m / room_mm, 1), (1, 1.5, 2, 2.5, 4, 5))


def along(curve: Sequence[Point], gap_mm: float) -> Iterator[Point]:
    """Yield the points of a curve at every `gap_mm` to the right, for hatching."""
    for (x0, y0), (x1, y1) in itertools.pairwise(curve):
        for step in range(math.floor(x0 / gap_mm) + 1, math.floor(x1 / gap_mm) + 1):
            x = step * gap_mm
            yield x, y0 + (y1 - y0) * (x - x0) / (x1 - x0)


def node_name(name: str) -> Spans:
    """Return a node's name in bold, shortened if long."""
    return (Span(printable(shortened(name, _MAX_NAME_LENGTH)), "bold"),)


def vertical_axis(
    x_mm: float, title: Spans, ticks: Sequence[tuple[float, Spans]]
) -> Iterator[Mark]:
    """Draw a vertical axis with its title. Each tick is a height in mm and a label."""
    top_mm = ticks[-1][0] + 3
    yield Line([(x_mm, 0), (x_mm, top_mm)])
    yield Label(title, (x_mm - 1.6, top_mm + 2), "end")
    for y_mm, text in ticks:
        yield Line([(x_mm - 1, y_mm), (x_mm, y_mm)])
        yield Label(text, (x_mm - 1.6, y_mm), "end")


class FootRow(NamedTuple):
    """A row of the table under a drawing, with a cell for each point."""

    title: Spans
    cells: Sequence[Spans]


@dataclass(frozen=True)
class FootTable:
    """The table under a drawing, which hangs from y = 0.

    It has a column for each point. `wanted_mm` holds the points' x, and columns move aside from it
    where they crowd.
    """

    wanted_mm: Sequence[float]
    left_mm: float
    right_mm: float

    @property
    def columns_mm(self) -> list[float]:
        """The x of each column, once crowded columns have been moved apart."""
        return spread(self.wanted_mm, COLUMN_MM, self.left_mm, self.right_mm)

    def marks(self, rows: Sequence[FootRow]) -> Iterator[Mark]:
        """Draw the table's rows, and a leader line from each point to its column."""
        columns_mm = self.columns_mm
        for wanted, column in zip(self.wanted_mm, columns_mm, strict=True):
            yield Line([(wanted, 0), (wanted, -0.8), (column, -_LEADER_MM)], HAIR_MM)
        room_mm = min((b - a for a, b in itertools.pairwise(columns_mm)), default=COLUMN_MM)
        left, right, top = 0.2, columns_mm[-1] + COLUMN_MM / 2, -_LEADER_MM
        for title, cells in rows:
            widest_mm = max(width_mm(cell, LABEL_PT) for cell in cells)
            is_upright = widest_mm > min(room_mm, COLUMN_MM) - 0.5
            bottom = top - 1.5 - max(widest_mm * is_upright, LABEL_MM)
            middle = (top + bottom) / 2
            yield Line([(left, top), (right, top), (right, bottom), (left, bottom), (left, top)])
            divider = self.left_mm - COLUMN_MM / 2
            yield Line([(divider, top), (divider, bottom)])
            yield Label(title, (left + 1, middle), "start")
            for column, cell in zip(columns_mm, cells, strict=True):
                yield Label(cell, (column, middle), angle_deg=90 * is_upright)
            top = bottom


def max_columns(room_mm: float) -> int:
    """Return how many columns of the table fit into `room_mm`."""
    return int(room_mm / COLUMN_MM) + 1


def key(entries: Sequence[tuple[Line, Spans]], right_mm: float, y_mm: float) -> Iterator[Mark]:
    """Draw a legend: samples of lines with their names, in a row that ends at `right_mm`."""
    for sample, name in reversed(entries):
        label = Label(name, (right_mm, y_mm), "end")
        end_mm = right_mm - label.width_mm - 1.5
        yield label
        yield Line([(end_mm - 8, y_mm), (end_mm, y_mm)], sample.weight_mm, sample.is_dashed)
        right_mm = end_mm - 13
