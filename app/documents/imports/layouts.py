"""Find the tables on a sheet: among titles, totals and notes, one below another, or sideways."""

import itertools
import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

from app.documents.tables.cells import Verbatim, holds_numbers, is_number, is_total
from app.documents.tables.headings import NETWORK_TABLES, SKIPPED, FileTable, columns_of, is_unit

MAX_COLUMNS = 100

_DATED = re.compile(r"\d+[-./]\d+[-./]\d|\d\d? [^\W\d]{3,9}\.? \d{4}")

# A kind of table is recognised if it has at least one column from each of its sets.
_REQUIRED_FIELDS: dict[FileTable, tuple[set[str], ...]] = {
    "pipes": (
        {"id", "from", "to"},
        {"from", "to", "length_m", "diameter_mm", "material", "valves"},
    ),
    "nodes": ({"id"}, {"x", "y", "elevation_m", "demand_l_s", "kind", "longitude_deg"}),
    "districts": ({"area_ha", "population", "norm_l_per_day", "density_per_ha"},),
    "valves": ({"link"}, {"node"}),
    "rest": ({"key"}, {"value"}),
    "failures": ({"failed_at"},),
    "register": ({"length_m"}, {"material", "diameter_mm"}),
}


class Row(NamedTuple):
    """A row of cells with its number on the sheet, counted from 1."""

    number: int
    cells: Sequence[str]

    @property
    def filled(self) -> list[str]:
        """The cells that are not empty."""
        return [cell for cell in self.cells if cell]


class Headings(NamedTuple):
    """A match for a row of headings: how many fields are recognised, and the kind of table."""

    known: int
    kind: FileTable


@dataclass
class Layout:
    """A table found on a sheet: its kind, headings and data rows.

    `kind` is None for rows that stand under no known headings.
    """

    kind: FileTable | None
    headings: Sequence[str]
    rows: list[Row] = field(default_factory=list)
    is_sideways: bool = False


def headings_of(
    cells: Sequence[str], kinds: Sequence[FileTable] = NETWORK_TABLES
) -> Headings | None:
    """Return the kind of table that a row of headings fits best, or None if it fits none.

    A row with a number or a date holds data, not headings.
    """
    cells = cells[:MAX_COLUMNS]
    if any(isinstance(cell, Verbatim) or is_number(cell) or _DATED.match(cell) for cell in cells):
        return None
    fits = []
    for kind in kinds:
        known = {*columns_of(kind, cells)} - {None, SKIPPED}
        if len(known) > 1 and all(known & needed for needed in _REQUIRED_FIELDS[kind]):
            fits.append(Headings(len(known), kind))
    # A table that names a pipe and a node but no length lists valves, whatever else it holds.
    is_valves = not {"from", "length_m"} & {*columns_of("pipes", cells)}
    return max(fits, key=lambda fit: (fit.kind == "valves" and is_valves, fit.known), default=None)


def layouts_of(rows: Sequence[Row], kinds: Sequence[FileTable] = NETWORK_TABLES) -> list[Layout]:
    """Split a sheet's rows into tables. If no headings are found, try the sheet transposed."""
    layouts = list(_upright(rows, kinds))
    if rows and not any(layout.kind for layout in layouts):
        body = [row.cells for row in rows if len(row.filled) > 1][:MAX_COLUMNS]
        columns = itertools.zip_longest(*body, fillvalue="")
        turned = [Row(number, cells) for number, cells in enumerate(columns, 1) if any(cells)]
        if turned and (found := headings_of(turned[0].cells, kinds)):
            return [Layout(found.kind, turned[0].cells, turned[1:], is_sideways=True)]
    return layouts


def _upright(rows: Sequence[Row], kinds: Sequence[FileTable]) -> Iterator[Layout]:
    """Yield the tables whose headings run across the sheet, in one row or two."""
    layout, taken = Layout(None, ()), 0
    for index, row in enumerate(rows):
        if index < taken:
            continue
        below = rows[index + 1].cells if index + 1 < len(rows) else ()
        found, cells, height = headings_of(row.cells, kinds), row.cells, 1
        if (found or layout.kind is None) and (joined := _joined(row.cells, below)):
            both = headings_of(joined, kinds)
            if (
                both
                and headings_of(below, kinds) != both
                and (found is None or both.known >= found.known)
            ):
                found, cells, height = both, joined, 2
        if found and (found.kind, cells) != (layout.kind, layout.headings):
            if layout.kind or layout.rows:
                yield layout
            layout = Layout(found.kind, cells)
        elif not found and _begins_another_table(layout, row, rows[index - 1]):
            yield layout
            layout = Layout(None, (), [row])
        elif not found:  # headings that are repeated on every page are passed over
            layout.rows.append(row)
        taken = index + height
    if layout.kind or layout.rows:
        yield layout


def _begins_another_table(layout: Layout, row: Row, above: Row) -> bool:
    """Whether a row holds unknown headings: words after a gap or a title, even under figures."""
    if (
        layout.kind not in ("pipes", "nodes", "districts")
        or len(row.filled) < 2
        or is_total(row.cells)
    ):
        return False
    if row.number == above.number + 1 and len(above.filled) > 1:
        return False
    fields = columns_of(layout.kind, layout.headings)
    words = all(
        re.search(r"[^\W\d]{2}", cell) and not re.search(r"(?<![^\W\d])\d", cell)
        for cell in row.filled
    )
    return words and any(
        f and cell and holds_numbers(f) for f, cell in zip(fields, row.cells, strict=False)
    )


def _joined(upper: Sequence[str], lower: Sequence[str]) -> list[str] | None:
    """Merge two rows of headings into one, or return None if they do not belong together.

    Examples are units below names, or «початок» and «кінець» below «Вузли».
    """
    if not any(lower) or any(
        re.search(r"\d", cell) and not is_unit(cell) for cell in lower[:MAX_COLUMNS]
    ):
        return None
    pairs = list(itertools.zip_longest(upper, lower, fillvalue=""))[:MAX_COLUMNS]
    if sum(map(bool, upper)) < 2 or not any(is_unit(b) or a in ("", b) for a, b in pairs if b):
        return None
    return [f"{a}, {b.strip('()[]')}" if b and is_unit(b) else b or a for a, b in pairs]
