"""Build and parse cells, the inputs that each edit one value of a project in place."""

import json
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from typing import Any, Literal

from app.common.errors import InputError, Location
from app.common.i18n import Language, Listing, Text, units
from app.common.numbers import parse_length_m, parse_number, parse_points, whole_if_possible
from app.documents.calculators.form import split_numbers
from app.model.editing.document import Data, Key, fingerprint, value_at, with_defaults
from app.model.editing.operations import NO_SUCH_FIELD
from app.model.editing.schemes import read_stops, write_stops
from app.model.editing.wording import unit_at
from app.model.glossary import CHOICES, element_name, field_name

# How the server is to read what was typed.
Reading = Literal[
    "text",
    "number",
    "numbers",
    "per_year",
    "stops",
    "points",
    "choice",
    "flag",
    "removal",
    "move_up",
]

_YEARLY = {units.PER_HOUR: units.PER_YEAR, units.PER_KM_HOUR: units.PER_KM_YEAR}


@dataclass(frozen=True)
class Cell:
    """What a template needs to render one cell.

    `target` is the value's address (see `Cells.target`). `seen` is a fingerprint of the value, by
    which the server detects a conflicting edit. `shown` is the value as text.
    """

    id: str
    target: str
    seen: str
    reading: Reading
    label: Listing
    shown: str
    editable: bool
    options: Sequence[tuple[str, object]] = ()


class Cells:
    """A factory for the cells of one element. Each method takes the path to a field."""

    def __init__(
        self, key: Key, data: Data, language: Language, editable: bool, prefix: str = ""
    ) -> None:
        """Wrap an element. `prefix` keeps HTML ids unique where one page shows it twice."""
        self.key = key
        self.data = with_defaults(key.section, data)
        self._name = element_name(key.section, data.get("id"))
        self._language = language
        self._editable = editable
        self._prefix = prefix

    def __repr__(self) -> str:
        """Return everything that the cells depend on except the language, as a cache key."""
        return f"Cells({self.key}, {self.data}, {self._editable}, {self._prefix!r})"

    def text(self, *path: str | int) -> Cell:
        """Return a cell for free text."""
        return self._cell(path, "text", str)

    def number(self, *path: str | int) -> Cell:
        """Return a cell for a number, labelled with the field's unit."""
        return self._cell(path, "number", self._language.number, unit_at(path))

    def numbers(self, *path: str | int) -> Cell:
        """Return a cell for a list of numbers, written as "1; 2"."""
        mark = self._language.decimal_mark
        return self._cell(
            path, "numbers", lambda all_: "; ".join(f"{n:.10g}" for n in all_).replace(".", mark)
        )

    def year(self, *path: str | int) -> Cell:
        """Return a cell for a year, whose digits are not grouped."""
        return self._cell(path, "number", str)

    def per_year(self, *path: str | int) -> Cell:
        """Return a cell that shows and edits an hourly rate as a rate per year."""

        def yearly(rate_per_h: float) -> str:
            return self._language.number(rate_per_h * units.HOURS_A_YEAR, 6)

        return self._cell(path, "per_year", yearly, _YEARLY[unit_at(path) or units.PER_HOUR])

    def choice(self, *path: str | int, options: Sequence[tuple[Any, object]] = ()) -> Cell:
        """Return a drop-down cell. The options default to the glossary's for the field."""
        spelled = [(json.dumps(value), label) for value, label in options or CHOICES[str(path[-1])]]
        return self._cell(path, "choice", json.dumps, options=spelled)

    def flag(self, *path: str | int) -> Cell:
        """Return a checkbox cell."""
        return self._cell(path, "flag", json.dumps)

    def removal(self, *path: str | int) -> Cell:
        """Return a button cell that removes the value, or the element if there is no path."""
        return self._cell(path, "removal", lambda _: "")

    def move_up(self, *path: str | int) -> Cell:
        """Return a button cell that moves an item up its list."""
        return self._cell(path, "move_up", lambda _: "")

    def stops(self, *path: str | int) -> Cell:
        """Return a cell for the conditions under which a block stops a pump station."""
        return self._cell(path, "stops", lambda stops: write_stops(stops, self._language))

    def points(self, *path: str | int) -> Cell:
        """Return a cell for a list of points, written as "x y; x y"."""

        def written(points: list[list[float]]) -> str:
            mark = self._language.decimal_mark
            return "; ".join(f"{x:.12g} {y:.12g}".replace(".", mark) for x, y in points)

        return self._cell(path, "points", written)

    def length(self) -> Cell:
        """Return the cell for a pipe's length.

        It is empty while the length follows the drawing, so that typing a length fixes it.
        """
        cell = self.number("length_m")
        return replace(cell, shown="") if self.data.get("length_is_drawn") else cell

    def target(self, *path: str | int) -> str:
        """Return a field's address as "section/slot/path", which `parse_target` reads."""
        return "/".join(map(str, (*self.key, *path)))

    def _cell(
        self,
        path: Location,
        reading: Reading,
        show: Callable[[Any], str],
        unit: Text | None = None,
        options: Sequence[tuple[str, object]] = (),
    ) -> Cell:
        value = value_at(self.data, path)
        return Cell(
            id=self._prefix + "-".join(map(str, (reading, self.key.slot, *path))),
            target=self.target(*path),
            seen=fingerprint(self.data, path),
            reading=reading,
            label=Listing([self._name, *field_name(path, self.data).items, *filter(None, [unit])]),
            shown="" if value is None else show(value),
            editable=self._editable,
            options=options,
        )


def parse_target(target: str) -> tuple[Key, Location]:
    """Split an address made by `Cells.target` into the element's key and the field's path."""
    steps = [int(s) if s.isdecimal() and len(s) < 10 else s for s in target.split("/")[:10]]
    match steps:
        case [str(section), int(slot), *path]:
            return Key(section, slot), tuple(path)
    raise InputError(NO_SUCH_FIELD)


def read_cell(typed: str, reading: Reading, language: Language, field: object = "") -> Any:
    """Parse the text typed into a cell. Return None for an emptied cell or a button.

    A `field` whose name says that it is in metres also takes «500 м» and «0,5 км».
    """
    if reading in ("removal", "move_up") or not typed.strip():
        return None
    match reading:
        case "text":
            return typed.strip()
        case "stops":
            return read_stops(typed)
        case "points":
            return parse_points(typed, language)
        case "numbers":
            return [parse_number(item, language) for item in split_numbers(typed)]
        case "per_year":
            return parse_number(typed, language) / units.HOURS_A_YEAR
        case "number":
            is_length = str(field).endswith("_m") and not str(field).endswith("_per_m")
            return whole_if_possible(
                (parse_length_m if is_length else parse_number)(typed, language)
            )
    try:
        return json.loads(typed)
    except (ValueError, RecursionError):
        raise InputError(NO_SUCH_FIELD) from None
