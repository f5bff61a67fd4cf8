"""Read the textbook's catalogue of pump-station schemes from `schemes.toml`."""

import tomllib
from dataclasses import dataclass
from functools import cache
from pathlib import Path
from typing import Any

from app.common.i18n import Text
from app.model.station import ALONE, Block, CutSet, EquipmentKind, Scheme, Station

LAST_NUMBER = 69

_ABBREVIATIONS: dict[str, EquipmentKind] = {
    "н": "pump",
    "к": "check_valve",
    "зв": "suction_valve",
    "зн": "discharge_valve",
    "звк": "suction_header_valve",
    "знк": "discharge_header_valve",
}
_NOTES = {
    "two_compositions": Text(
        "The book prints two compositions for one block of this scheme: first with valves on"
        " discharge lines alone, then with valves on the discharge header. The first is used."
    ),
    "repair_time_misprint": Text(
        "The book's formula for T<sub>B</sub> disagrees with the composition of its own block."
        " The composition is used."
    ),
    "uneven_terms": Text(
        "As printed, some pairs of blocks count in one block's contribution but not in the"
        " other's, unlike in similar schemes. The print is followed, so T may be too high."
    ),
}


@dataclass(frozen=True)
class Entry:
    """One numbered scheme of the catalogue, with any note on how the book prints it."""

    number: int
    working_pumps: int
    standby_pumps: int
    scheme: Scheme | None  # None where the pages are missing from our copy of the book
    note: Text | None


def entries() -> list[Entry]:
    """Return every entry of the catalogue, including those whose scheme is missing."""
    return [entry(int(number)) for number in _transcription()]


@cache
def entry(number: int) -> Entry:
    printed = _transcription()[str(number)]
    working, standby = printed["pumps"]
    scheme = _scheme(printed["blocks"], printed["v"]) if "blocks" in printed else None
    note = _NOTES[printed["note"]] if "note" in printed else None
    return Entry(number, working, standby, scheme, note)


def scheme_of(station: Station) -> Scheme:
    """Return a station's own or catalogued scheme. Its project must have been checked."""
    scheme = entry(station.scheme).scheme if isinstance(station.scheme, int) else station.scheme
    assert scheme is not None
    return scheme


def fault_of(scheme: int | Scheme) -> Text | None:
    """Return why a station cannot have this scheme, or None if it can."""
    if not isinstance(scheme, int):
        return None
    if str(scheme) not in _transcription():
        return Text(
            "there is no scheme {number}; the catalogue runs from 1 to {last}",
            number=scheme,
            last=LAST_NUMBER,
        )
    if entry(scheme).scheme is None:
        return Text(
            "scheme {number} is unavailable, as it is missing from our copy of the textbook;"
            " choose another, or enter it as your own scheme",
            number=scheme,
        )
    return None


def unavailable(numbers: str) -> Text:
    """Return the message that these schemes are missing from our copy of the textbook."""
    return Text(
        "Schemes {numbers} are unavailable: they are missing from our copy of the textbook.",
        numbers=numbers,
    )


def parse_terms(written: str) -> tuple[CutSet, ...]:
    """Read "2 + 3*4" as the terms (2,) and (3, 4). Raises ValueError on anything else."""
    if not written.strip():
        return ()
    return tuple(tuple(int(n) for n in term.split("*")) for term in written.split("+"))


@cache
def _transcription() -> dict[str, Any]:
    return tomllib.loads(Path(__file__).with_name("schemes.toml").read_text(encoding="utf-8"))


def _scheme(compositions: dict[str, str], contributions: dict[str, str]) -> Scheme:
    blocks = {}
    for numbers, composition in compositions.items():
        for number in numbers.split():
            terms = contributions.get(number, "")
            blocks[int(number)] = Block(
                equipment=_equipment(composition),
                stops=ALONE if terms == ALONE else parse_terms(terms),
            )
    return Scheme(blocks=tuple(blocks[number] for number in range(1, len(blocks) + 1)))


def _equipment(composition: str) -> dict[EquipmentKind, int]:
    counts = {}
    for piece in composition.split(" + "):
        abbreviation = piece.lstrip("0123456789")
        counts[_ABBREVIATIONS[abbreviation]] = int(piece.removesuffix(abbreviation) or 1)
    return counts
