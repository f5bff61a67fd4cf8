"""The widths of a table's columns, and the size of type at which it fits the page."""

import heapq
from collections.abc import Sequence

from app.common.i18n.spans import Span, Spans
from app.documents.figures.printed.drawing import PAGE_WIDTH_MM
from app.documents.figures.printed.lettering import width_mm
from app.documents.reports.document import CELL_MARGIN_MM, Column

SIZES_PT = (12, 11, 10, 9)
_SLACK_MM = 2 * CELL_MARGIN_MM + 0.6
# At a size of 1 pt: some 25 letters, beyond which a word is broken, and some 11.
_LONGEST_WORD_MM = 4.5
_LONGEST_LABEL_MM = 2.0
_MEASURED = 8


def fit(
    head: Sequence[Spans], rows: Sequence[Sequence[Spans]], are_text: Sequence[bool]
) -> tuple[list[Column], int]:
    """Each column gets its longest word, then room not to wrap its cells, and then its head."""
    bodies = [heapq.nlargest(_MEASURED, cells, key=_length) for cells in zip(*rows, strict=True)]
    words = [max(map(_longest_word, [top, *body])) for top, body in zip(head, bodies, strict=True)]
    least = [min(word, _LONGEST_WORD_MM) for word in words]
    room_mm = PAGE_WIDTH_MM - _SLACK_MM * len(head)
    size_pt = next((pt for pt in SIZES_PT if 1.1 * pt * sum(least) <= room_mm), SIZES_PT[-1])

    room = room_mm / size_pt
    widths = _capped(least, room)
    unwrapped = [max(width_mm(cell, 1) for cell in body) for body in bodies]
    for wanted in (
        words,
        unwrapped,
        [width_mm(top, 1) for top in head],
        [width + room for width in widths],
    ):
        lacking = [max(want - width, 0) for want, width in zip(wanted, widths, strict=True)]
        added = _capped(lacking, room - sum(widths))
        widths = [width + more for width, more in zip(widths, added, strict=True)]
    columns = []
    for width, cells, word, is_text in zip(widths, unwrapped, words, are_text, strict=True):
        # Figures and short labels stand as a block under the middle of their head.
        is_prose = is_text and cells > _LONGEST_LABEL_MM
        inset_mm = CELL_MARGIN_MM + (0 if is_prose else max(width - cells, 0) * size_pt / 2)
        is_tight = width < word - 1e-9
        columns.append(Column(width * size_pt + _SLACK_MM, inset_mm, is_text, is_tight))
    return columns, size_pt


def _capped(wanted: Sequence[float], room: float) -> list[float]:
    """Share out the room so that modest wishes are met in full.

    >>> _capped([1, 9, 5], 7)
    [1, 3.0, 3.0]
    """
    room = max(room, 0)
    for count, wish in enumerate(sorted(wanted)):
        if wish > (share := room / (len(wanted) - count)):
            return [min(other, share) for other in wanted]
        room -= wish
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
