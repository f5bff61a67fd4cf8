"""Print the sheets of the workbook on standard input as JSON, or exit with `TOO_LARGE`.

A stray cell far from a table makes the reader ask for gigabytes, and it cannot recover from a
failed allocation. It therefore runs as a subprocess, whose memory is capped on Linux.
"""

import json
import re
import sys
import zipfile
from collections.abc import Iterable, Iterator
from contextlib import suppress
from io import BytesIO
from typing import Any

Rows = list[list[Any]]

TOO_LARGE = 3
MAX_CELLS = 2_000_000
_MAX_MEMORY = 768 * 2**20


def main() -> None:
    """Print each sheet's name and rows. A hidden sheet or a chart has null for its rows."""
    from python_calamine import CalamineWorkbook, SheetTypeEnum, SheetVisibleEnum

    if sys.platform == "linux":
        import resource

        resource.setrlimit(resource.RLIMIT_CORE, (0, 0))
        resource.setrlimit(resource.RLIMIT_DATA, (_MAX_MEMORY, _MAX_MEMORY))
    content = sys.stdin.buffer.read()
    workbook = CalamineWorkbook.from_filelike(BytesIO(content))
    sheets: list[tuple[str, Rows | None]] = []
    cells = 0
    for about in workbook.sheets_metadata:
        rows = None
        if about.typ == SheetTypeEnum.WorkSheet and about.visible == SheetVisibleEnum.Visible:
            sheet = workbook.get_sheet_by_name(about.name)
            last_row, last_column = sheet.end or (0, 0)
            if (cells := cells + (last_row + 1) * (last_column + 1)) > MAX_CELLS:
                sys.exit(TOO_LARGE)
            rows = sheet.to_python(skip_empty_area=False)
            _fill_down(rows, sheet.merged_cell_ranges or ())
            for row, column, error in _errors(content, len(sheets)):
                rows += [[] for _ in range(row + 1 - len(rows))]
                rows[row] += [""] * (column + 1 - len(rows[row]))
                rows[row][column] = error
        sheets.append((about.name, rows))
    json.dump(sheets, sys.stdout, default=str)


def _fill_down(rows: Rows, merged: Iterable[tuple[tuple[int, int], tuple[int, int]]]) -> None:
    """Copy a cell that is merged down one column into each of its rows.

    Cells merged across columns, such as headings, stay as they are.
    """
    for (top, left), (bottom, right) in merged:
        for row in rows[top + 1 : bottom + 1] if left == right else ():
            if left < len(row):
                row[left] = rows[top][left]


def _errors(content: bytes, sheet: int) -> Iterator[tuple[int, int, str]]:
    """Yield the row, column and text of each XLSX cell that holds an error such as #REF!.

    The workbook reader gives such cells as empty.
    """
    with (
        suppress(zipfile.BadZipFile, KeyError, IndexError),
        zipfile.ZipFile(BytesIO(content)) as archive,
    ):
        link = re.findall(rb'<sheet\b[^>]*:id=("[^"]*")', archive.read("xl/workbook.xml"))[sheet]
        [target] = [r for r in archive.read("xl/_rels/workbook.xml.rels").split(b"<") if link in r][
            :1
        ] or [b""]
        name = re.findall(rb'Target="(?:/xl/)?([^"]*)"', target)[0].decode()
        cell = rb'<c r="([A-Z]{1,2})(\d{1,6})"[^>]* t="e"[^>]*>(?:<f[^<]*(?:</f>)?)?<v>([^<]*)'
        for letters, row, error in re.findall(cell, archive.read(f"xl/{name}")):
            column = sum((letter - 64) * 26**n for n, letter in enumerate(reversed(letters)))
            yield int(row) - 1, column - 1, error.decode()


if __name__ == "__main__":
    main()
