"""Read a block of cells copied from a spreadsheet: its rows, and what each column holds."""

import csv
import io
import itertools
from collections.abc import Iterator, Sequence
from dataclasses import dataclass

from app.common.errors import InputError
from app.common.i18n import Text
from app.documents.tables.cells import ends_in, is_number, is_total
from app.documents.tables.headings import SKIPPED, Table, columns_of, factor_of

MAX_ROWS, MAX_COLUMNS = 20_001, 40

# The columns are in the same order as in the tables on the pages.
COLUMNS: dict[Table, tuple[str, ...]] = {
    "pipes": ("id", "from", "to", "length_m", "diameter_mm", "material", "role", "valves"),
    "nodes": ("id", "x", "y", "elevation_m", "demand_l_s"),
    "districts": ("name", "area_ha", "density_per_ha", "population", "norm_l_per_day"),
}


@dataclass(frozen=True)
class Block:
    """A pasted block of cells. Its headings, if it has any, are the first row.

    Each of `columns` is a field, `SKIPPED`, or None while it is not known.
    """

    table: Table
    rows: Sequence[Sequence[str]]
    columns: Sequence[str | None]
    has_headings: bool = False
    is_guessed: bool = False  # the columns are for the user to confirm

    def body(self) -> Iterator[tuple[int, Sequence[str]]]:
        """Yield the rows of data with their numbers, leaving out headings and totals.

        An empty row is included, since it keeps the position of those after it.
        """
        for number, row in enumerate(self.rows):
            if number >= self.has_headings and not is_total(row):
                yield number, row

    def factor(self, column: int) -> float:
        """Return the factor from the unit in a column's heading to its field's own unit."""
        heading = self.rows[0][column] if self.has_headings and column < len(self.rows[0]) else ""
        return factor_of(self.columns[column] or "", heading)


def read_block(table: Table, text: str, first_column: str | None = None) -> Block:
    """Parse tab-separated text into a block, and work out what each column holds.

    Without headings, the columns are the page's own from `first_column` on.
    """
    rows = _rows(text)
    # Title lines may stand above the headings, and the textbook prints tables on their side.
    readings = [rows[start:] for start in range(min(4, len(rows)))]
    if _count_headings(table, [row[0] for row in rows]) > 1:
        readings.append([list(column) for column in zip(*rows, strict=True)])
    headed = max(readings, key=lambda reading: _count_headings(table, reading[0]))
    if _count_headings(table, headed[0]) > (headed is not readings[0]):
        columns = columns_of(table, headed[0])
        return _checked(Block(table, headed, columns, has_headings=True))
    fields, is_guessed = _columns_by_position(table, rows, first_column)
    columns = [*fields, *itertools.repeat(None, len(rows[0]))][: len(rows[0])]
    return _checked(Block(table, rows, columns, is_guessed=is_guessed))


def _rows(text: str) -> list[list[str]]:
    try:
        read = csv.reader(
            io.StringIO(text.rstrip("\r\n").lstrip("\ufeff"), newline=None), delimiter="\t"
        )
        rows = [[" ".join(cell.split()) for cell in row] for row in read]
    except csv.Error:
        rows = []
    if not any(map(any, rows)):
        raise InputError(_NO_TABLE)
    width = max(map(len, rows))
    if width * len(rows) > MAX_ROWS * MAX_COLUMNS:
        raise InputError(_TOO_LARGE)
    return [row + [""] * (width - len(row)) for row in rows]


def _count_headings(table: Table, row: Sequence[str]) -> int:
    """Count the fields that a row names as headings.

    A row with a number in it holds data and counts 0: a node may well be called «Вузол».
    """
    cells = row[:MAX_COLUMNS]
    if any(map(is_number, cells)):
        return 0
    return len({*columns_of(table, cells)} - {None, SKIPPED})


def _columns_by_position(
    table: Table, rows: Sequence[Sequence[str]], first: str | None
) -> tuple[Sequence[str], bool]:
    """Return the likeliest columns of rows without headings, and whether they are a guess."""
    columns, row = COLUMNS[table], next(row for row in rows if any(row))
    if table == "pipes" and first in (None, "id") and len(row) > 1:
        ends = {*(ends_in(row[0]) or ())}
        if ends and ends == {*row[1:3]}:
            return columns, False
        if ends and is_number(row[1]):
            return ("id", *columns[3:]), len(row) > 3 and is_number(row[3])
        if first is None or len(row) == 3:  # as in the form that adds a pipe
            return columns[1:], len(row) != 3 or bool(ends_in(row[1])) != bool(ends)
    start = columns.index(first) if first in columns else 0
    return columns[start:], len(row) > 1 or first is None


def _checked(block: Block) -> Block:
    if len(block.rows) > MAX_ROWS or len(block.columns) > MAX_COLUMNS:
        raise InputError(_TOO_LARGE)
    if not any(any(row) for _, row in block.body()):
        raise InputError(_NO_TABLE)
    return block


_NO_TABLE = Text("There are no rows of data in what was pasted.")
_TOO_LARGE = Text(
    "A pasted table may have at most {rows} rows and {columns} columns.",
    rows=float(MAX_ROWS - 1),
    columns=MAX_COLUMNS,
)
