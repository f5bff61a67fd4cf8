"""Work out which field each column of a table holds, and in which unit.

The user may correct both.
"""

import re
from collections.abc import Iterator, Sequence
from typing import NamedTuple

from app.common.errors import InputError
from app.common.i18n import UKRAINIAN, Listing, Text, units
from app.common.numbers import parse_number
from app.documents.imports.decimals import without_grouping
from app.documents.imports.reading import Inquiry, at_location
from app.documents.tables.cells import (
    LABELS,
    Verbatim,
    ends_in,
    holds_numbers,
    is_number,
    read_field,
)
from app.documents.tables.headings import FileTable, columns_of, factors_of, fields_of, unit_in
from app.model.editing.document import Data
from app.model.glossary import FIELDS

SKIP = "skip"
LENGTH_UNITS = {"m": units.METRE, "km": Text("km"), "ft": Text("ft")}
_DIAMETER_UNITS = {"mm": units.MILLIMETRE, "cm": Text("cm"), "m": units.METRE, "in": Text("in")}
_UNITS = {
    "length_m": LENGTH_UNITS,
    "diameter_mm": _DIAMETER_UNITS,
    "repair_h": {"h": units.HOUR, "min": Text("minutes"), "days": Text("days")},
    "demand_l_s": {
        "l/s": units.LITRE_A_SECOND,
        "m3/h": units.CUBIC_METRE_AN_HOUR,
        "m3/day": units.CUBIC_METRE_A_DAY,
    },
}
_NAMES = {
    "link": Text("pipe"),
    "kind": Text("source or tower"),
    "what": Text("what failed"),
    "failed_at": Text("date of the failure"),
    "failed_time": Text("time of the failure"),
    "restored_at": Text("date of restoring"),
    "restored_time": Text("time of restoring"),
    "where": Text("place or pipe"),
    "cause": Text("cause"),
}
# Headings that only resemble a field: a bore is not the diameter, and the flow at a node is not
# its demand. Only the user can decide to take such a column.
_LOOKALIKES = {
    "pipes": ("diameter_mm", "діам|диам|diam|^[dд]вн"),
    "nodes": ("demand_l_s", "витрат|расход"),
}
_LIKELY_KM_BELOW = 10  # if every length is less than this, they are likelier to be in km

Cells = Sequence[str]


class Column(NamedTuple):
    """A column to read: its index, heading and field, and the factor to the field's unit."""

    position: int
    heading: str
    field: str
    factor: float


class Columns:
    """A parser for the rows of one table."""

    def __init__(
        self,
        reading: Inquiry,
        location: str,
        kind: FileTable,
        headings: Cells,
        rows: Sequence[Cells],
        *,
        is_ours: bool = False,
        are_optional: bool = False,
        commas_expected: bool = False,
    ) -> None:
        """Ask what the columns hold, and which decimal mark they use.

        `is_ours` means that Vodohin wrote the file. Columns `are_optional` in a map or a drawing,
        whose lines and points say enough without them.
        """
        self._is_ours = is_ours
        self.columns = list(
            ask_columns(reading, location, kind, headings, rows, is_ours, are_optional)
        )
        reading.halt_if_blocked()
        require_distinct(self.columns)
        numbers = (
            cell
            for c in self.columns
            if holds_numbers(c.field)
            for cell in _cells(rows, c.position)
        )
        self._plain = without_grouping(reading, location, numbers, commas_expected=commas_expected)

    def fields_in(self, cells: Cells) -> Data:
        """Parse a row's cells into values by field name, skipping the empty cells."""
        fields: Data = {}
        for index, heading, field, factor in self.columns:
            if not (text := cells[index] if index < len(cells) else ""):
                continue
            if holds_numbers(field):
                text = self._plain(text)
            elif field in LABELS and not (self._is_ours or isinstance(text, Verbatim)):
                text = re.sub(r"^(\d+)[.,]0$", r"\1", text)  # a whole number, as pandas writes it
            try:
                fields |= read_field(field, text, factor, UKRAINIAN)
            except InputError as error:
                raise InputError(
                    at_location(Text("“{name}”", name=heading), error.problems[0].message)
                ) from None
        return fields


def require_distinct(columns: Sequence[Column]) -> None:
    """Refuse a table in which two columns hold the same field."""
    fields = [column.field for column in columns]
    for field in fields:
        if fields.count(field) > 1:
            raise InputError(
                Text("Two columns hold the same: {field}. Leave one out.", field=_name(field))
            )


def ask_columns(
    reading: Inquiry,
    location: str,
    kind: FileTable,
    headings: Cells,
    rows: Sequence[Cells],
    is_ours: bool = False,
    are_optional: bool = False,
) -> Iterator[Column]:
    """Guess or ask each column's field and unit, and yield the columns that are to be read."""
    options = _options(kind)
    width = max(map(len, (headings, *rows)))
    headings = [*headings, *[""] * (width - len(headings))]
    is_headless = not (are_optional or any(columns_of(kind, headings)))
    guesses = [None] * width if is_headless else _guesses(kind, headings, rows)
    for index, heading in enumerate(headings):
        name = heading if heading and headings.count(heading) == 1 else f"#{index + 1}"
        field = guesses[index]
        if not any(_cells(rows, index)) or (is_ours and not field):
            continue
        unit = _unit(field, heading) if field else ""
        if field == "length_m" and not is_ours and unit == "m":
            unit = _length_unit(reading, location, heading, _cells(rows, index))
        if is_ours and are_optional and field:
            yield Column(index, name, field, 1.0)
            continue
        guess = None if field is None else f"{field}:{unit}".rstrip(":") or SKIP
        if guess is not None and guess not in options:
            options = options | {guess: Listing([_name(field or ""), unit])}
        text = Text("Column “{heading}”", heading=name)
        answer = reading.ask(
            "column", f"{location}/{kind}/{name}", text, options, guess, by_topic=False
        )
        if answer == SKIP and heading and columns_of(kind, [heading]) != [""]:
            reading.leave_out(location, Text("Columns: {items}."), heading)
        elif answer and answer != SKIP:
            field, _, unit = answer.partition(":")
            yield Column(index, name, field, factors_of(field).get(unit, 1.0))


def _guesses(kind: FileTable, headings: Cells, rows: Sequence[Cells]) -> list[str | None]:
    """Guess each column's field: "" to leave it out, or None where only the user can say."""
    known = columns_of(kind, headings)
    guesses: list[str | None] = [field or "" for field in known]
    wanted, likeness = _LOOKALIKES.get(kind, ("", ""))
    if wanted and wanted not in known:
        alike = (re.search(likeness, heading, re.IGNORECASE) for heading in headings)
        guesses = [
            None if is_alike else guess for guess, is_alike in zip(guesses, alike, strict=True)
        ]
    labels = [
        index for index, field in enumerate(known) if field == "id" and any(_cells(rows, index))
    ]
    if kind == "pipes" and "from" not in known:
        labels.sort(key=lambda index: not any(map(ends_in, _cells(rows, index))))
    for index, field in enumerate(known):
        if field == "id":
            guesses[index] = "id" if index in labels[:1] else ""
        elif field and field in known[:index] and any(_cells(rows, known.index(field))):
            guesses[index] = None
    return guesses


def _unit(field: str, heading: str) -> str:
    """Return the unit in a heading, by its usual name if it has one.

    A heading without a unit is taken to be in the field's own unit.
    """
    factors = factors_of(field)
    factor = factors.get(unit_in(heading), 1.0)
    usual = (unit for unit in _UNITS.get(field, ()) if factors[unit] == factor)
    return next(usual, "" if factor == 1 else unit_in(heading))


def _length_unit(reading: Inquiry, location: str, heading: str, cells: Iterator[str]) -> str:
    """Return the unit of lengths. Ask only if metres are in doubt, or the user has given a unit."""
    is_stated = bool(unit_in(heading))
    is_told = any(key.startswith("length_unit") and unit for key, unit in reading.answers.items())
    if not (_are_kilometres(cells) or (is_told and not is_stated)):
        return "m"
    text = Text("The unit of lengths, which may not be metres")
    return (
        reading.ask("length_unit", location, text, LENGTH_UNITS, "m" if is_stated else None) or "m"
    )


def _are_kilometres(cells: Iterator[str]) -> bool:
    try:
        lengths = [parse_number(cell, UKRAINIAN) for cell in cells if is_number(cell)]
    except InputError:
        return False
    return 0 < max(lengths, default=0) < _LIKELY_KM_BELOW


def _options(kind: FileTable) -> dict[str, object]:
    options: dict[str, object] = {SKIP: Text("leave out")}
    for field in fields_of(kind):
        in_units: dict[str, object] = {
            f"{field}:{unit}": Listing([_name(field), name])
            for unit, name in _UNITS.get(field, {}).items()
        }
        options |= in_units or {field: _name(field)}
    return options


def _name(field: str) -> object:
    return _NAMES.get(field) or (FIELDS[field].name if field in FIELDS else field)


def _cells(rows: Sequence[Cells], index: int) -> Iterator[str]:
    return (row[index] for row in rows if index < len(row))
