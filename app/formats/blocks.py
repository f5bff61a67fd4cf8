"""A block of cells copied from a spreadsheet: its rows, and what each column holds."""

import csv
import io
import itertools
import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass

from app.errors import InputError
from app.formats.headings import SKIPPED, Table, factor_of, field_of
from app.formats.table_cells import ends_in
from app.i18n import Text

MOST_ROWS, MOST_COLUMNS = 20_001, 40

# As the tables on the pages have them.
COLUMNS: dict[Table, tuple[str, ...]] = {
    "pipes": ("id", "from", "to", "length_m", "diameter_mm", "material", "role", "valves"),
    "nodes": ("id", "x", "y", "elevation_m", "demand_l_s"),
    "districts": ("name", "area_ha", "density_per_ha", "population", "norm_l_per_day"),
}
_TOTAL = re.compile(r"(разом|усього|всього|итого|всего|total|in all)\W*", re.IGNORECASE)


@dataclass(frozen=True)
class Block:
    """A column is a field, `SKIPPED`, or None while nobody knows. Headings are the first row."""

    table: Table
    rows: Sequence[Sequence[str]]
    columns: Sequence[str | None]
    has_headings: bool = False

    def body(self) -> Iterator[tuple[int, Sequence[str]]]:
        """The rows of data by their numbers. An empty one counts, since it keeps a place."""
        for number, row in enumerate(self.rows):
            if number >= self.has_headings and not any(map(_TOTAL.fullmatch, row[:3])):
                yield number, row

    def factor(self, column: int) -> float:
        heading = self.rows[0][column] if self.has_headings and column < len(self.rows[0]) else ""
        return factor_of(self.columns[column] or "", heading)


def read_block(table: Table, text: str, first_column: str | None = None) -> Block:
    """Without headings, the columns are the page's own from `first_column` on."""
    rows = _rows(text)
    # Title lines may stand above the headings, and the textbook prints tables on their side.
    readings = [rows[start:] for start in range(min(4, len(rows)))]
    if _headings_in(table, [row[0] for row in rows]) > 1:
        readings.append([list(column) for column in zip(*rows, strict=True)])
    headed = max(readings, key=lambda reading: _headings_in(table, reading[0]))
    if _headings_in(table, headed[0]) > (headed is not readings[0]):
        columns = [field_of(table, cell) for cell in headed[0]]
        return _within_limits(Block(table, headed, columns, has_headings=True))
    fields = _columns_by_place(table, rows, first_column)
    columns = [*fields, *itertools.repeat(None, len(rows[0]))][: len(rows[0])]
    return _within_limits(Block(table, rows, columns))


def _rows(text: str) -> list[list[str]]:
    try:
        read = csv.reader(io.StringIO(text.strip("\r\n\ufeff"), newline=None), delimiter="\t")
        rows = [[" ".join(cell.split()) for cell in row] for row in read]
    except csv.Error:
        rows = []
    if not any(map(any, rows)):
        raise InputError(Text("There is no table in what was pasted."))
    width = max(map(len, rows))
    if width * len(rows) > MOST_ROWS * MOST_COLUMNS:
        raise InputError(_TOO_LARGE)
    return [row + [""] * (width - len(row)) for row in rows]


def _headings_in(table: Table, row: Sequence[str]) -> int:
    """A row with a figure in it holds data: a node may well be called «Вузол»."""
    cells = row[:MOST_COLUMNS]
    if any(re.fullmatch(r"[-−]?\d[\d\s.,]*", cell) for cell in cells):
        return 0
    return len({field_of(table, cell) for cell in cells} - {None, SKIPPED})


def _columns_by_place(
    table: Table, rows: Sequence[Sequence[str]], first: str | None
) -> Sequence[str]:
    columns = COLUMNS[table]
    if table == "pipes" and first in (None, "id"):
        row = next(row for row in rows if any(row))
        ends = ends_in(row[0])
        if ends and {*ends} != {*row[1:3]} and not (first and len(row) == 1):
            return ("id", *columns[3:])  # «1–7», a length, a diameter
        if not ends and first is None:
            return columns[1:]  # as in the form that adds a pipe
    return columns[columns.index(first) :] if first in columns else columns


def _within_limits(block: Block) -> Block:
    if len(block.rows) > MOST_ROWS or len(block.columns) > MOST_COLUMNS:
        raise InputError(_TOO_LARGE)
    return block


_TOO_LARGE = Text(
    "A pasted table may have at most {rows} rows and {columns} columns.",
    rows=float(MOST_ROWS - 1),
    columns=MOST_COLUMNS,
)
