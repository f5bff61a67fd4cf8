"""Read the cells of a CSV file or of a workbook's sheets as text."""

import csv
import io
import itertools
import json
import re
import subprocess
import sys
import zipfile
from collections.abc import Iterator, Sequence
from functools import cache
from typing import NamedTuple

from app.common.errors import InputError
from app.common.i18n import Text
from app.documents.imports import workbook_cells
from app.documents.imports.layouts import Row, headings_of
from app.documents.imports.reading import File, Inquiry
from app.documents.imports.text import NOT_READABLE
from app.documents.tables.cells import cell_of
from app.documents.tables.headings import NETWORK_TABLES, FileTable

MAX_UNPACKED_MB = 200
_TIME_LIMIT_S = 60
_SEPARATORS = ("\t", ";", ",", "|", ":", "  ", " ")
_TOO_MANY_CELLS = Text(
    "There are more than {most} cells, counting the empty ones. Delete what lies far from the"
    " table.",
    most=float(workbook_cells.MAX_CELLS),
)


class Grid(NamedTuple):
    """The non-empty rows of one sheet or text file. `separator` is None for a workbook."""

    name: str
    rows: list[Row]
    separator: str | None = None


def delimited_grid(name: str, text: str, kinds: Sequence[FileTable] = NETWORK_TABLES) -> Grid:
    """Split delimited text into cells, by the separator that it declares or that fits best."""
    if declared := re.match(r"\"?sep=(.)\"?\n", text, re.IGNORECASE):
        separator, text = declared[1], text[declared.end() - 1 :]
    else:
        separator = max(
            _SEPARATORS, key=lambda candidate: _fitness(text[:30_000], candidate, kinds)
        )
    if text.count("\n") + text.count(separator) > workbook_cells.MAX_CELLS:
        raise InputError(_TOO_MANY_CELLS)
    return Grid(name, list(_rows(text, separator)), separator)


def _fitness(sample: str, separator: str, kinds: Sequence[FileTable]) -> tuple[int, int]:
    """Score a separator by the known headings it reveals, then by the rows of equal width."""
    try:
        rows = list(itertools.islice(_rows(sample, separator, is_whole=False), 40))
    except InputError:
        return 0, 0
    found = [headings.known for row in rows if (headings := headings_of(row.cells, kinds))]
    widths = [len(row.cells) for row in rows if len(row.cells) > 1]
    return max(found, default=0), max(map(widths.count, widths), default=0)


def _rows(text: str, separator: str, *, is_whole: bool = True) -> Iterator[Row]:
    if separator.startswith(" "):
        text, separator = re.sub(f"(?m)(?<=\\S){separator} *(?=\\S)", "\t", text), "\t"
    reader = csv.reader(io.StringIO(text), delimiter=separator, skipinitialspace=True)
    number, read = 1, cache(cell_of)  # most cells of a long table repeat
    try:
        for written in reader:
            # An open quotation mark swallows the rows below, separators and all.
            spans_lines = is_whole and reader.line_num > number
            if spans_lines and any(cell.count(separator) > 1 and "\n" in cell for cell in written):
                raise csv.Error
            if any(cells := [*map(read, written)]):
                yield Row(number, cells)
            number = reader.line_num + 1
    except csv.Error:
        raise InputError(
            Text("In row {row} a quotation mark is opened and never closed.", row=number)
        ) from None


def workbook_grids(reading: Inquiry, file: File) -> list[Grid]:
    """Return a grid for each visible worksheet, and report the other sheets as left out."""
    if file.content.startswith(b"PK"):
        _require_small_when_unpacked(file.content)
    grids = []
    for name, values in _sheets(file.content):
        if values is None:
            reading.leave_out(file.name, Text("Hidden sheets and charts: {items}."), name)
            continue
        rows = (Row(number, [*map(cell_of, row)]) for number, row in enumerate(values, 1))
        grids.append(Grid(f"{file.name} [{name}]", [row for row in rows if any(row.cells)]))
    return grids


def _require_small_when_unpacked(content: bytes) -> None:
    """Refuse a ZIP archive that declares too large an unpacked size.

    One that understates its size is stopped by the reader's time or memory limit.
    """
    try:
        size = sum(member.file_size for member in zipfile.ZipFile(io.BytesIO(content)).infolist())
    except (zipfile.BadZipFile, NotImplementedError, ValueError):
        raise InputError(NOT_READABLE) from None
    if size > MAX_UNPACKED_MB * 2**20:
        raise InputError(
            Text("Unpacked, the file is too large: the limit is {size} MB.", size=MAX_UNPACKED_MB)
        )


def _sheets(content: bytes) -> list[tuple[str, Sequence[Sequence[object]] | None]]:
    """Read a workbook in a subprocess. A hidden sheet or a chart has None for its rows."""
    command = [sys.executable, "-P", workbook_cells.__file__]
    try:
        done = subprocess.run(command, input=content, capture_output=True, timeout=_TIME_LIMIT_S)
    except subprocess.TimeoutExpired:
        raise InputError(_TOO_MANY_CELLS) from None
    if done.returncode == workbook_cells.TOO_LARGE or re.search(
        b"alloc|limit exceeded", done.stderr
    ):
        raise InputError(_TOO_MANY_CELLS)
    if done.returncode:
        raise InputError(Text("This is no workbook, or it is damaged or protected by a password."))
    return [(name, rows) for name, rows in json.loads(done.stdout)]
