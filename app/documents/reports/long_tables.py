"""Cut a long table into parts that each fit a page.

Word cannot head a broken table with «Продовження таблиці», so we break tables ourselves. Heights
are estimated generously, so that a part fits both in Word and in the PDF.
"""

import dataclasses
import math
from collections.abc import Iterator, Sequence

from app.common.i18n.spans import Span, Spans, text_of
from app.documents.figures.printed.lettering import MM_PER_POINT, width_mm
from app.documents.reports.document import CELL_MARGIN_MM, TEXT_HEIGHT_MM, Table

MAX_INLINE_MM = 165  # a taller table would leave too much of the page before it blank
_CAPTION_MM, _HEADING_MM = 24, 22
_LINE_PITCH, _PADDING_MM = 1.2, 1.4
_MIN_LAST_ROWS = 3  # so that a total never stands alone


def height_mm(table: Table) -> float:
    """Return about how tall a table is, without its caption."""
    return sum(_row_mm(table, row) for row in (table.head, *table.rows))


def parts_of(table: Table, continued: str) -> Iterator[Table]:
    """Yield a table's parts. The first leaves room for the heading of an appendix."""
    page_mm = TEXT_HEIGHT_MM - _CAPTION_MM - _row_mm(table, table.head)
    heights_mm = [_row_mm(table, row) for row in table.rows]
    first = 0
    while first < len(heights_mm):
        room_mm, last = page_mm - _HEADING_MM * (not first) - heights_mm[first], first + 1
        while last < len(heights_mm) and (room_mm := room_mm - heights_mm[last]) >= 0:
            last += 1
        if 0 < len(heights_mm) - last < _MIN_LAST_ROWS:
            last = max(len(heights_mm) - _MIN_LAST_ROWS, first + 1)
        yield dataclasses.replace(
            table, rows=table.rows[first:last], continued=continued * bool(first)
        )
        first = last


def _row_mm(table: Table, cells: Sequence[Spans]) -> float:
    lines = (
        _line_count(cell, column.width_mm - column.inset_mm - CELL_MARGIN_MM, table.size_pt)
        for cell, column in zip(cells, table.columns, strict=True)
    )
    return max(lines, default=1) * table.size_pt * MM_PER_POINT * _LINE_PITCH + _PADDING_MM


def _line_count(cell: Spans, room_mm: float, size_pt: int) -> int:
    room_mm = max(room_mm, 1.0)
    if width_mm(cell, size_pt) <= room_mm:
        return 1
    count, used_mm = 0, math.inf
    for word in text_of(cell).split(" "):
        word_mm = width_mm((Span(word),), size_pt)
        if (used_mm := used_mm + size_pt * MM_PER_POINT / 4 + word_mm) > room_mm:
            count, used_mm = count + max(math.ceil(word_mm / room_mm), 1), word_mm % room_mm
    return count
