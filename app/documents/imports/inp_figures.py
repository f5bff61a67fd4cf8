"""Convert the numbers of an EPANET file to Vodohin's units."""

from contextlib import suppress

from app.calculation.epanet.units import FORMULAS, PRESSURES_M, UNITS
from app.common.errors import InputError
from app.common.i18n import UKRAINIAN, Text
from app.common.numbers import parse_number, scaled
from app.documents.imports.decimals import without_grouping
from app.documents.imports.inp_text import (
    LINK_SECTIONS,
    NODE_SECTIONS,
    Entry,
    InpText,
    Words,
    keyword,
)
from app.documents.imports.reading import Reading, at_location, at_row
from app.documents.tables.cells import not_one_of
from app.model.editing.document import Data
from app.model.glossary import FIELDS

_HOURS_IN = {"SEC": 1 / 3600, "MIN": 1 / 60, "HOU": 1.0, "DAY": 24.0}
_UNKNOWN = ("none", "null", "nan", "*")


class Figures:
    """A parser of one file's numbers, which knows its units, formula and decimal mark.

    `pressure_m` and `demand_l_s` are conversion factors; the latter includes the file's demand
    multiplier.
    """

    def __init__(self, reading: Reading, file: str, text: InpText) -> None:
        self._reading, self._file, self._text = reading, file, text
        sections = (*NODE_SECTIONS, *LINK_SECTIONS, "DEMANDS", "COORDINATES", "VERTICES", "OPTIONS")
        firsts = ((name, 3 if name in LINK_SECTIONS else 1) for name in sections)  # after the ids
        numbers = (
            w for name, first in firsts for e in text.sections[name] for w in e.words[first:]
        )
        self._plain = without_grouping(reading, file, numbers)
        self.units = UNITS[self._flow_unit()]
        self.formula = FORMULAS[self._choice("HEADL", FORMULAS, "H-W")]
        self.specific_gravity = self.option(1.0, "SPEC", "")
        pressure = text.option("OPTIONS", "PRESSURE", unless="EXP")
        unit = keyword(pressure[1][0], PRESSURES_M) if pressure else None
        self.pressure_m = self.units.pressure_m(self.specific_gravity or 1.0, unit)
        self.demand_l_s = self.units.flow_l_s * self.option(1.0, "DEMAND", "MULT")

    def location(self, entry: Entry) -> Text:
        """Return the file's name and the row's number, for a message."""
        return at_row(self._file, entry.number)

    def required(self, words: Words, index: int, field: str, factor: float = 1.0) -> float:
        """Return the number at `index` times `factor`, and refuse a row that lacks it."""
        if (value := self.optional(words, index, field, factor)) is None:
            raise InputError(
                Text("{subject}: {fault}.", subject=FIELDS[field].name, fault=Text("is required"))
            )
        return value

    def optional(self, words: Words, index: int, field: str, factor: float = 1.0) -> float | None:
        """Return the number at `index` times `factor`. `field` names it in an error.

        Return None if the row ends sooner, or if a GIS has marked the value as unknown.
        """
        if index >= len(words) or words[index].lower() in _UNKNOWN:
            return None
        try:
            return scaled(parse_number(self._plain(words[index]), UKRAINIAN), factor)
        except InputError as error:
            raise InputError(at_location(FIELDS[field].name, error.problems[0].message)) from None

    def lenient(self, words: Words, index: int, factor: float = 1.0) -> float | None:
        """Return the number at `index` times `factor`, or None if it is missing or faulty.

        This is for figures that the import can do without, so that a fault refuses nothing.
        """
        with suppress(InputError):
            return self.optional(words, index, "setting", factor)
        return None

    def hours(self, words: Words) -> float | None:
        """Return a time such as "1:30", "90 MIN" or "6 PM" in hours, or None if it is faulty."""
        parts = [self.lenient([part], 0) for part in words[0].split(":")[:3]] if words else [None]
        if any(part is None or part < 0 for part in parts):
            return None
        hours = sum((part or 0.0) / 60**place for place, part in enumerate(parts))
        unit = keyword(words[1], (*_HOURS_IN, "AM", "PM")) if len(words) > 1 else None
        if unit in ("AM", "PM"):
            return hours % 12 + 12 * (unit == "PM")
        return hours * _HOURS_IN[unit] if unit and len(parts) == 1 else hours

    def option(self, default: float, *name: str) -> float:
        """Return the number of an option. A faulty one is refused, and the default returned."""
        if found := self._text.option("OPTIONS", *name):
            with self._reading.at(self.location(found[0])):
                return self.required(found[1], 0, "setting")
        return default

    def omit(self, what: Text, item: object) -> None:
        """Record that an item of this file is left out of the project, or changed."""
        self._reading.leave_out(self._file, what, item)

    def _flow_unit(self) -> str:
        text = Text("Flow unit, which also sets feet or metres")
        if not self._text.option("OPTIONS", "UNIT"):
            self._reading.note(
                self._file,
                Text("The file names no flow unit. EPANET then takes GPM, with lengths in feet."),
            )
        guess = self._choice("UNIT", UNITS | {"SI": UNITS["LPS"]}, "GPM").replace("SI", "LPS")
        return self._reading.ask_or_halt(
            "flow_unit", self._file, text, {u: u for u in UNITS}, guess
        )

    def _choice(self, name: str, choices: Data, default: str) -> str:
        """Return an option's value. One that is not among `choices` halts the import."""
        entry, words = self._text.option("OPTIONS", name) or (None, [default])
        value = keyword(words[0], choices)
        if entry and not value:
            self._reading.refuse(not_one_of(words[0].upper(), choices), self.location(entry))
            self._reading.halt_if_blocked()
        return value or default
