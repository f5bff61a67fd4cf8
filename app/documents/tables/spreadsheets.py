"""Write any table as XLSX or CSV, so that Excel shows each text as it was typed."""

import csv
import io
import re
from collections.abc import Iterable, Sequence
from typing import Any, NamedTuple

from app.common.errors import InputError
from app.common.i18n import Language, Text
from app.common.numbers import whole_if_possible
from app.documents.tables.cells import cell_of, is_date, is_formula_error, is_total
from app.documents.tables.headings import is_unit

Cell = str | float | None

XLSX = "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet"
_FORMULA = re.compile(r"[-=+@＝＋－＠]")


class Sheet(NamedTuple):
    """The content of one worksheet. Its `note`, if any, goes above the headings."""

    title: str
    headings: list[str]
    rows: list[list[Cell]]
    note: str = ""


def csv_file(rows: Iterable[Iterable[str]], language: Language) -> bytes:
    """Return rows as a CSV file, in the form that Excel expects where the language is spoken."""
    text = io.StringIO()
    csv.writer(text, delimiter=";" if language.decimal_mark == "," else ",").writerows(rows)
    return text.getvalue().encode("utf-8-sig")


def write_text(sheet: Any, row: int, column: int, text: str, *style: object) -> int:
    """Write text into a cell, and return XlsxWriter's status, which is not 0 if it is too long.

    XlsxWriter would take «<r>…</r>» for markup of its own, so such text is written in two pieces.
    """
    is_markup = text.startswith("<r>") and text.endswith("</r>")
    status: int = (
        sheet.write_rich_string(
            row, column, text[:1], sheet.workbook_add_format(), text[1:], *style
        )
        if is_markup
        else sheet.write_string(row, column, text, *style)
    )
    return status


def csv_cell(cell: Cell, mark: str) -> str:
    """Return a value as CSV text, with `mark` as the decimal mark.

    Text that would be taken for a formula, or otherwise misread, gets an apostrophe before it.
    """
    if isinstance(cell, str):
        return f"'{cell}" if _FORMULA.match(cell) or _is_misread(cell) else cell
    written = "" if cell is None else str(whole_if_possible(cell))
    # With a fourth decimal, «1,234» cannot be taken for thousands.
    return re.sub(r"^-?[1-9]\d{0,2}\.\d{3}$", r"\g<0>0", written).replace(".", mark)


def _is_misread(text: str) -> bool:
    """Whether text needs an apostrophe before it, to be read back as it is."""
    return (
        cell_of(text) != text
        or is_date(text)
        or is_total([text])
        or is_unit(text)
        or is_formula_error(text)
    )


def write_sheets(sheets: Sequence[Sheet], *, to_read_back: bool = True) -> bytes:
    """Return the sheets as an XLSX file.

    With `to_read_back`, text that an import would misread gets an apostrophe before it.
    """
    import xlsxwriter

    content = io.BytesIO()
    with xlsxwriter.Workbook(content, {"in_memory": True}) as book:
        heading = book.add_format({"bold": True, "bottom": 1, "bg_color": "#e8f1f8"})
        as_text = book.add_format({"num_format": "@"})  # so that a typed 1-10 stays as it is
        for title, headings, rows, note in sheets:
            sheet, top = book.add_worksheet(title), 2 * bool(note)
            sheet.write_string(0, 0, note)
            sheet.write_row(top, 0, headings, heading)
            sheet.freeze_panes(top + 1, 0)
            for index, cells in enumerate(zip(headings, *rows, strict=True)):
                width = min(max(len(str(cell or "")) for cell in cells[:200]), 80) + 3
                is_text = any(isinstance(cell, str) for cell in cells[1:])
                sheet.set_column(index, index, max(width, 10), as_text if is_text else None)
                for row, cell in enumerate(cells[1:], top + 1):
                    if isinstance(cell, int | float):
                        sheet.write_number(row, index, cell)
                    elif cell and write_text(
                        sheet, row, index, "'" * (to_read_back and _is_misread(cell)) + cell
                    ):
                        raise InputError(
                            Text(
                                "“{id}” has more bends than a cell of a workbook holds.",
                                id=rows[row - top - 1][0],
                            )
                        )
    return content.getvalue()
