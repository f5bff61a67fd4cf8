"""Work out which field each column of a table holds, and in which unit.

The user may correct both.
"""

import re
from collections.abc import Callable, Iterator, Sequence
from typing import NamedTuple

from app.common.errors import InputError, Problem
from app.common.i18n import UKRAINIAN, Listing, Text, units
from app.documents.imports.decimals import without_grouping
from app.documents.imports.magnitudes import are_kilometres, by_its_figures
from app.documents.imports.reading import Inquiry, at_location
from app.documents.tables.cells import (
    LABELS,
    Verbatim,
    ends_in,
    holds_numbers,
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
        "m3/s": Text("m³/s"),
    },
    "power_kw": {"kw": units.KILOWATT, "w": Text("W")},
}
_NAMES = {
    "link": Text("pipe"),
    "kind": Text("what stands there"),
    "status": Text("open or closed"),
    "fixed_head_m": Text("a source's head, m"),
    "tank_diameter_m": Text("a tank's diameter, m"),
    "min_level_m": Text("a tank's lowest level, m"),
    "max_level_m": Text("a tank's highest level, m"),
    "initial_level_m": Text("a tank's level at the start, m"),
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
    "points": ("demand_l_s", "витрат|расход"),
}

Cells = Sequence[str]


class Column(NamedTuple):
    """A column to read: its index, heading and field, and the factor to the field's unit."""

    position: int
    heading: str
    field: str
    factor: float
    question: str = ""  # the key of the question that can change it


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

    def fields_in(self, cells: Cells, on_fault: Callable[[Text], None] | None = None) -> Data:
        """Parse a row's cells into values by field name, skipping the empty cells.

        A cell that cannot be read is refused, or else skipped and told of to `on_fault`.
        """
        fields: Data = {}
        for index, heading, field, factor, question in self.columns:
            if not (text := cells[index] if index < len(cells) else ""):
                continue
            if holds_numbers(field):
                text = self._plain(text)
            elif field in LABELS and not (self._is_ours or isinstance(text, Verbatim)):
                text = re.sub(r"^(\d+)[.,]0$", r"\1", text)  # a whole number, as pandas writes it
            try:
                read = read_field(field, text, factor, UKRAINIAN)
            except InputError as error:
                cause = at_location(Text("“{name}”", name=heading), error.problems[0].message)
                if on_fault is None:
                    raise InputError(Problem(cause, ("answers", question))) from None
                on_fault(cause)
            else:
                fields |= {k: v for k, v in read.items() if v is not False or not fields.get(k)}
        return fields


def require_distinct(columns: Sequence[Column]) -> None:
    """Refuse a table in which two columns hold the same field."""
    seen = set()
    for column in columns:
        if column.field in seen:
            message = Text(
                "Two columns hold the same: {field}. Leave one out.", field=_name(column.field)
            )
            raise InputError(Problem(message, ("answers", column.question)))
        seen.add(column.field)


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
        elif field and not (is_ours or unit_in(heading)) and kind in ("pipes", "nodes", "points"):
            field, unit = by_its_figures(field, unit, [*_cells(rows, index)], headings)
        if is_ours and are_optional and field:
            yield Column(index, name, field, 1.0)
            continue
        guess = None if field is None else f"{field}:{unit}".rstrip(":") or SKIP
        if guess is not None and guess not in options:
            options = options | {guess: Listing([_name(field or ""), unit])}
        text = Text("Column “{heading}”", heading=name)
        subject = f"{location}/{'nodes' if kind == 'points' else kind}/{name}"
        answer = reading.ask("column", subject, text, options, guess, by_topic=False)
        if answer == SKIP and heading and columns_of(kind, [heading]) != [""]:
            reading.leave_out(location, Text("Columns: {items}."), heading)
        elif answer and answer != SKIP:
            field, _, unit = answer.partition(":")
            yield Column(index, name, field, factors_of(field).get(unit, 1.0), f"column:{subject}")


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
    if kind == "nodes" and {"x", "y"} <= {*known} and "elevation_m" not in known:  # a survey's H
        guesses = [
            "elevation_m" if re.fullmatch("(?i)[hн](, ?[мm])?", heading) else guess
            for guess, heading in zip(guesses, headings, strict=True)
        ]
    labels = [
        index for index, field in enumerate(known) if field == "id" and any(_cells(rows, index))
    ]
    if "from" in known or kind != "pipes":  # a name and an id may both be given
        labels.sort(key=lambda index: not re.search("(?i)id$", headings[index]))
    else:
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
    is_told = reading.is_told("length_unit")
    if not (are_kilometres([*cells]) or (is_told and not is_stated)):
        return "m"
    text = Text("The unit of lengths, which may not be metres")
    return (
        reading.ask("length_unit", location, text, LENGTH_UNITS, "m" if is_stated else None) or "m"
    )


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
