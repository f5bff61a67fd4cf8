"""Lay out a sheet of the workbook: tables one below another, with their inputs shaded."""

import math
from collections import defaultdict
from collections.abc import Sequence
from functools import cache
from typing import Any, NamedTuple

from app.common.i18n import Language, Text
from app.common.i18n.spans import Span, Spans, as_head, printable, spans_of, text_of
from app.common.working import Expression
from app.documents.reports.workbook.cells import Call, Cell, formula_of
from app.documents.tables.spreadsheets import write_text

RATE, EXACT = "0.0000E+00", "General"

_MAX_FORMULA_LENGTH = 8000  # Excel's limit
_MIN_WIDTH, _MAX_WIDTH = 17, 46
_SCRIPTS = {"sup": 1, "sub": 2}


class Head(NamedTuple):
    """A column's heading and the number format of its cells."""

    title: object
    number_format: str = EXACT


class Book:
    """An XlsxWriter workbook with its language and a cache of cell formats."""

    def __init__(self, workbook: Any, language: Language) -> None:
        self.language = language
        self.workbook = workbook
        self.style = cache(lambda **properties: workbook.add_format(properties))


class Sheet:
    """A worksheet that is written from top to bottom."""

    def __init__(self, book: Book, name: Text, about: object = None) -> None:
        self._book = book
        self._name = book.language.plain(name)
        self._sheet = book.workbook.add_worksheet(self._name)
        self._sheet.set_landscape()
        self._sheet.set_paper(9)
        self._sheet.fit_to_pages(1, 0)
        self._sheet.set_column(0, 30, _MIN_WIDTH)
        self._widths: defaultdict[int, int] = defaultdict(lambda: _MIN_WIDTH)
        self._row = 0
        if about:
            self.note(about)

    def note(self, text: object, *, bold: bool = False) -> None:
        """Write a line of text on the next row."""
        self._write(self._row, 0, spans_of(text, self._book.language), bold=bold)
        self._row += 1

    def table(self, title: object, heads: Sequence[Head], count: int) -> list["Line"]:
        """Write a table's headings and reserve `count` rows, which may be filled in any order."""
        self._row += bool(self._row)
        if title:
            self.note(title, bold=True)
        style = {"bold": True, "bottom": 1, "text_wrap": True, "valign": "top", "align": "center"}
        longest = 0
        for column, head in enumerate(heads):
            spans = as_head(head.title, self._book.language)
            self._write(self._row, column, spans, **style)
            longest = max(longest, len(text_of(spans)))
        self._sheet.set_row(self._row, 15 * math.ceil(longest / (_MIN_WIDTH - 2)) + 3)
        first, self._row = self._row + 1, self._row + 1 + count
        return [Line(self, row, heads) for row in range(first, self._row)]

    def freeze_head(self, lines: Sequence["Line"]) -> None:
        """Keep a table's headings in view when scrolling, and repeat them on printed pages."""
        self._sheet.freeze_panes(lines[0].row, 1)
        self._sheet.repeat_rows(lines[0].row - 1)

    def figure(self, name: object, value: Expression | float, number_format: str = EXACT) -> Cell:
        """Write one value beside its name on the next row, and return the value's cell."""
        self.put(self._row, 0, name, EXACT)
        self._row += 1
        return self.put(self._row - 1, 1, value, number_format)

    def skip(self) -> None:
        """Leave a row empty."""
        self._row += 1

    def put(self, row: int, column: int, value: object, number_format: str) -> Cell:
        """Write a cell: a number as an input, an expression as a formula, anything else as text."""
        style, number = self._book.style, 0.0
        if isinstance(value, float | int):
            number = value
            shaded = style(num_format=number_format, bg_color="#fff6d6")
            self._sheet.write_number(row, column, value, shaded)
        elif isinstance(value, Expression):
            number, formula = value.value, formula_of(value, self._name)
            plain = style(num_format=number_format, align="right")
            if type(value) is Expression or len(formula) > _MAX_FORMULA_LENGTH:
                self._sheet.write_number(row, column, number, plain)
            else:
                word = value.word if isinstance(value, Call) else None
                self._sheet.write_formula(row, column, f"={formula}", plain, word or number)
        elif value is not None:
            is_name = isinstance(value, str)
            spans = (
                (Span(printable(str(value))),) if is_name else as_head(value, self._book.language)
            )
            self._write(row, column, spans, indent=1)
            if (width := min(len(text_of(spans)) + 3, _MAX_WIDTH)) > self._widths[column]:
                self._widths[column] = width
                self._sheet.set_column(column, column, width)
        return Cell(number, self._name, row, column)

    def _write(self, row: int, column: int, spans: Spans, **properties: object) -> None:
        style = self._book.style
        if len(spans) < 2:
            write_text(self._sheet, row, column, text_of(spans), style(**properties))
            return
        bold = bool(properties.get("bold"))
        parts = [
            part
            for text, kind in spans
            for part in (style(bold=bold, font_script=_SCRIPTS.get(kind, 0)), text)
        ]
        self._sheet.write_rich_string(row, column, *parts, style(**properties))


class Line:
    """A row of a table, filled from left to right."""

    def __init__(self, sheet: Sheet, row: int, heads: Sequence[Head]) -> None:
        self.row = row
        self._sheet = sheet
        self._columns = iter(enumerate(heads))

    def add(self, *values: object) -> Cell:
        """Write values into the row's next cells, and return the last of those cells."""
        cells = [
            self._sheet.put(self.row, column, value, head.number_format)
            for value, (column, head) in zip(values, self._columns, strict=False)
        ]
        return cells[-1]
