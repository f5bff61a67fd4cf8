"""One cell of a table as people fill it in: «1 – 10», «110х6,6», «ПЕ», «водогін»."""

import re
from collections.abc import Mapping
from typing import Any

from app.errors import InputError
from app.formats.numbers import parse_number, whole_if_possible
from app.i18n import LANGUAGES, Language, Listing, Text
from app.model.glossary import CHOICES
from app.model.materials import MaterialKind, kind_by_name

_DASH = r"\s*[-‐‑‒–—−]\s*"
_MONTHS = "січ|лют|бер|кві|тра|чер|лип|сер|вер|жов|лис|гру|янв|фев|мар|апр|ма[йя]|июн|июл|авг|сен"
_MONTHS += "|окт|ноя|дек|jan|feb|mar|apr|may|jun|jul|aug|sep|oct|nov|dec"
_DATE = re.compile(
    rf"\d\d?[-. ]({_MONTHS})\w{{0,3}}\.?|({_MONTHS})\w{{0,3}}[-. ]\d\d"
    r"|\d\d?[./]\d\d?[./]\d{4}|\d{4}-\d\d-\d\d.*",
    re.IGNORECASE,
)

_NO = "0|ні|нет|no|false|-|—|–"
_WORDS: dict[str, tuple[tuple[Any, str], ...]] = {
    "role": (("main", "водогін|водовід|водовод"), ("network", "мережа|сеть")),
    "valves": (
        ([], _NO),
        (["from"], "from|початок"),
        (["to"], "to|кінець"),
        (["from", "to"], "2|both"),
    ),
    "frontage": ((2, "2"), (1, "1"), (0, _NO)),
    "existing": ((True, r"1|так|да|yes|true|\+"), (False, _NO)),
}


def read_field(field: str, text: str, factor: float, language: Language) -> dict[str, Any]:
    """The fields that a cell gives. A dash clears its field; a size also gives the wall."""
    if field in _WORDS:
        return {field: _choice(field, text)}
    if field in ("id", "from", "to", "name", "material"):
        return {field: _label(text) if field != "name" else text}
    if re.fullmatch(_DASH, text):
        return {field: None}

    def number(part: str) -> float:
        return whole_if_possible(float(f"{parse_number(part, language) * factor:.12g}"))

    if field != "diameter_mm":
        return {field: number(text)}
    sizes = re.split(
        r"(?i)\s*[xх×*]\s*", re.sub(r"(?i)^(ø|⌀|dn|d|ду)\s*=?\s*", "", text), maxsplit=1
    )
    return dict(zip(("diameter_mm", "wall_mm"), map(number, sizes), strict=False))


def ends_in(label: str) -> tuple[str, str] | None:
    """The two nodes of a pipe that is named after them.

    >>> ends_in("1 – 10"), ends_in("ВК-1 – ВК-2"), ends_in("P-1-2")
    (('1', '10'), ('ВК-1', 'ВК-2'), None)
    """
    spaced = re.split(rf"\s{_DASH}\s", label.strip())
    match spaced if len(spaced) == 2 else re.split(_DASH, label.strip()):
        case [start, end] if start and end:
            return start.strip(), end.strip()
    return None


def material_named(text: str, kinds: Mapping[str, MaterialKind | None]) -> str:
    """The project's material of that name, or its only one of the kind that the name means."""
    alike = [name for name in kinds if name.casefold() == text.casefold()]
    if text in kinds:
        return text
    if not alike and (kind := kind_by_name(text)):
        alike = [name for name, own in kinds.items() if own == kind]
    if len(alike) != 1:
        raise InputError(
            Text(
                "“{typed}” is not one material of the project. Write one of these, or add it"
                " first: {materials}.",
                typed=text,
                materials=Listing(list(kinds)),
            )
        )
    return alike[0]


def _label(text: str) -> str:
    if _DATE.fullmatch(text):
        raise InputError(
            Text(
                "“{typed}” looks like a label that Excel has turned into a date. Format the column"
                " as text, and type it again.",
                typed=text,
            )
        )
    return text


def _choice(field: str, text: str) -> Any:
    known = CHOICES.get(field, ((True, Text("yes")), (False, Text("no"))))
    for value, name in known:
        names = {str(value), *(language.plain(name) for language in LANGUAGES.values())}
        if text.casefold() in {name.casefold() for name in names}:
            return value
    for value, words in _WORDS[field]:
        if re.fullmatch(words, text, re.IGNORECASE):
            return value
    choices = Listing([name for _, name in known])
    raise InputError(Text("“{typed}” is not one of these: {choices}.", typed=text, choices=choices))
