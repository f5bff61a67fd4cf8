"""Read the options of an EPANET file, and convert its numbers to Vodohin's units."""

from contextlib import suppress

from app.common.errors import InputError
from app.common.i18n import UKRAINIAN, Text
from app.common.numbers import parse_number, scaled
from app.documents.formats.epanet import PRESSURES_M, UNITS
from app.documents.imports.decimals import without_grouping
from app.documents.imports.inp_text import LINK_SECTIONS, NODE_SECTIONS, Entry, InpText, Words
from app.documents.imports.reading import Reading, at_location, at_row
from app.documents.tables.cells import not_one_of
from app.model.editing.document import Data
from app.model.glossary import FIELDS
from app.model.hydraulics import Hydraulics

_FORMULAS = {"H-W": "hazen_williams", "D-W": "darcy_weisbach", "C-M": "shevelev"}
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
        self.formula = _FORMULAS[self._choice("HEADL", _FORMULAS, "H-W")]
        pressure = text.option("OPTIONS", "PRESSURE")
        self.pressure_m = PRESSURES_M.get(
            pressure[1] if pressure else "", PRESSURES_M[self.units.pressure]
        )
        self.demand_l_s = self.units.flow_l_s * self._number(1.0, "DEMAND", "MULT")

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

    def hydraulics(self) -> Data:
        """Return the hydraulic settings: head loss formula, local losses and viscosity.

        EPANET adds no percentage for local losses. Its viscosity is relative to water's, unless the
        value is tiny.
        """
        viscosity = self._number(1.0, "VISC")
        viscosity *= Hydraulics().viscosity_m2_s if viscosity > 1e-3 else self.units.length_m**2
        if self.formula == "shevelev":
            self._reading.note(
                self._file, Text("Vodohin has no Chezy-Manning formula, and takes Shevelev's.")
            )
        settings = {"formula": self.formula, "local_loss_percent": 0}
        return settings | ({"viscosity_m2_s": viscosity} if 1e-8 <= viscosity <= 1e-2 else {})

    def _flow_unit(self) -> str:
        text = Text("Flow unit, which also sets feet or metres")
        if not self._text.option("OPTIONS", "UNITS"):
            self._reading.note(
                self._file,
                Text("The file names no flow unit. EPANET then takes GPM, with lengths in feet."),
            )
        guess = self._choice("UNITS", UNITS | {"SI": UNITS["LPS"]}, "GPM").replace("SI", "LPS")
        return self._reading.ask_or_halt(
            "flow_unit", self._file, text, {u: u for u in UNITS}, guess
        )

    def _choice(self, name: str, choices: Data, default: str) -> str:
        """Return an option's value. One that is not among `choices` halts the import."""
        entry, value = self._text.option("OPTIONS", name) or (None, default)
        if entry and value not in choices:
            self._reading.refuse(not_one_of(value, choices), self.location(entry))
            self._reading.halt_if_blocked()
        return value

    def _number(self, default: float, *name: str) -> float:
        if found := self._text.option("OPTIONS", *name):
            with self._reading.at(self.location(found[0])):
                return self.required([found[1]], 0, "setting")
        return default
