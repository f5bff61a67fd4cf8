"""Choose the widths of a table's columns, and the font size at which it fits the page."""

import heapq
from collections.abc import Sequence

from app.common.i18n.spans import Span, Spans
from app.documents.figures.printed.drawing import PAGE_WIDTH_MM
from app.documents.figures.printed.lettering import width_mm
from app.documents.reports.document import CELL_MARGIN_MM, Column

SIZES_PT = (12, 11, 10, 9)
_SLACK_MM = 2 * CELL_MARGIN_MM + 0.6
# Widths at a font size of 1 pt. A word of more than some 25 letters is broken, and text of more
# than some 11 is laid out as prose.
_MAX_WORD_MM = 4.5
_MAX_LABEL_MM = 2.0
_CELLS_MEASURED = 8


def fit(
    head: Sequence[Spans], rows: Sequence[Sequence[Spans]], are_text: Sequence[bool]
) -> tuple[list[Column], int]:
    """Return the layout of each column, and the table's font size in points.

    Each column first gets the width of its longest word, then enough not to wrap its cells, and
    then enough not to wrap its heading.
    """
    bodies = [
        heapq.nlargest(_CELLS_MEASURED, cells, key=_length) for cells in zip(*rows, strict=True)
    ]
    words = [max(map(_longest_word, [top, *body])) for top, body in zip(head, bodies, strict=True)]
    min_widths = [min(word, _MAX_WORD_MM) for word in words]
    room_mm = PAGE_WIDTH_MM - _SLACK_MM * len(head)
    size_pt = next((pt for pt in SIZES_PT if 1.1 * pt * sum(min_widths) <= room_mm), SIZES_PT[-1])

    room = room_mm / size_pt
    widths = _share_out(min_widths, room)
    unwrapped = [max(width_mm(cell, 1) for cell in body) for body in bodies]
    for wanted in (
        words,
        unwrapped,
        [width_mm(top, 1) for top in head],
        [width + room for width in widths],
    ):
        lacking = [max(want - width, 0) for want, width in zip(wanted, widths, strict=True)]
        added = _share_out(lacking, room - sum(widths))
        widths = [width + more for width, more in zip(widths, added, strict=True)]
    columns = []
    for width, cells, word, is_text in zip(widths, unwrapped, words, are_text, strict=True):
        # Numbers and short labels are centred as a block under their heading.
        is_prose = is_text and cells > _MAX_LABEL_MM
        inset_mm = CELL_MARGIN_MM + (0 if is_prose else max(width - cells, 0) * size_pt / 2)
        is_tight = width < word - 1e-9
        columns.append(Column(width * size_pt + _SLACK_MM, inset_mm, is_text, is_tight))
    return columns, size_pt


def _share_out(wanted: Sequence[float], room: float) -> list[float]:
    """Share out the available width so that the smaller requests are met in full.

    >>> _share_out([1, 9, 5], 7)
    [1, 3.0, 3.0]
    """
    room = max(room, 0)
    for count, request in enumerate(sorted(wanted)):
        if request > (share := room / (len(wanted) - count)):
            return [min(other, share) for other in wanted]
        room -= request
    return list(wanted)


def _length(spans: Spans) -> int:
    return sum(len(span.text) for span in spans)


def _longest_word(spans: Spans) -> float:
    longest = current = 0.0
    for text, style in spans:
        for index, word in enumerate(text.split(" ")):
            current = (0.0 if index else current) + width_mm((Span(word, style),), 1)
            longest = max(longest, current)
    return longest
