"""Read one cell of a table as people fill it in: «1 – 10», «110х6,6», «ПЕ», «водогін»."""

import re
import unicodedata
from collections.abc import Iterable, Mapping, Sequence
from typing import Any

from app.common.errors import InputError
from app.common.i18n import LANGUAGES, Language, Listing, Text
from app.common.numbers import parse_number, parse_points, scaled, whole_if_possible
from app.documents.tables.headings import TABLE_FIELDS, factors_of
from app.model.fields import NO, CellKind, Choice
from app.model.glossary import FIELDS
from app.model.materials import MaterialKind, kind_by_name
from app.model.project_file import read_json

MONTHS = (
    *("jan|січ|янв", "feb|лют|фев", "mar|бер|мар", "apr|кві|апр", "may|тра|ма[йя]", "jun|чер|июн"),
    *("jul|лип|июл", "aug|сер|авг", "sep|вер|сен", "oct|жов|окт", "nov|лис|ноя", "dec|гру|дек"),
)

_DASH = r"\s*[-‐‑‒–—−]\s*"
_MONTH = "|".join(MONTHS)
_DATE = re.compile(
    rf"\d\d?[-. ]({_MONTH})\w{{0,3}}\.?|({_MONTH})\w{{0,3}}[-. ]\d\d"
    r"|\d\d?[./]\d\d?[./]\d{4}|\d{4}-\d\d-\d\d.*",
    re.IGNORECASE,
)

_INVISIBLE = re.compile("[\ufeff\u200b\u200e\u200f\u00ad\x1a]")
YEAR = re.compile(r"(?<![0-9])(1[89]|20)[0-9]{2}(?![0-9])")
_FIGURE = re.compile(r"[-−]?\d[\d\s.,]*")
_TOTAL = re.compile(
    r"(разом|усього|всього|итого|всего|total|in all|σ)\b.*|(сума|сумма|sum)\W*"
    r"|(загальна|сумарна|общая|суммарная) (довжина|длина|витрата).*",
    re.IGNORECASE,
)

_TURNED_INTO_DATE = Text(
    "“{typed}” looks like a label or a number that Excel has turned into a date. Format the column"
    " as text, and type it again."
)

_YES_OR_NO = (Choice(True, Text("yes"), r"1|так|да|yes|true|\+"), Choice(False, Text("no"), NO))
_STATUSES = {
    r"clos|shut|закри|закры|перекр|в[іи]дключ|отключ|не ?ді[юєй]|не ?дейст|ліквід|ликвид"
    r"|abandon|disused|inactive|out of": {"closed": True},
    "^cv$": {"one_way": True},
    "open|відкри|откры|ді[юєй]|дейст|active|in service": {"closed": False},
}
LABELS = ("id", "from", "to", "material", "link", "node")
_CELL_KINDS: dict[str, CellKind] = {
    **{key: field.cell_kind for fields in TABLE_FIELDS.values() for key, field in fields.items()},
    **dict.fromkeys((*LABELS, "kind", "status", "key", "value"), "text"),
}


class Verbatim(str):
    """A cell to be taken literally: a workbook's number, or text that is marked as text."""

    __slots__ = ()


def cleaned(text: str) -> str:
    """Return the text without invisible characters, in Unicode normal form NFC."""
    return unicodedata.normalize("NFC", _INVISIBLE.sub("", text))


def cell_of(value: object) -> str:
    """Return a spreadsheet's value as the text of a cell.

    As in Excel, an apostrophe marks what follows as text, and so does the formula ="…".
    """
    if isinstance(value, bool):
        return str(value).lower()
    if isinstance(value, int | float):
        return Verbatim(whole_if_possible(value) if isinstance(value, float) else value)
    text = "" if value is None else str(value)
    if text[:1] in "'=" and (marked := re.fullmatch(r"'(.+)|=\"(.*)\"", text)):
        return Verbatim(marked[1] or marked[2])
    return " ".join(cleaned(text).split())


def is_number(text: str) -> bool:
    """Whether the text looks like a number, with any separators."""
    return bool(_FIGURE.fullmatch(text))


def is_total(row: Sequence[str]) -> bool:
    """Whether the row is a total. A total has nothing before its name but a row's number."""
    first = next((cell for cell in row if cell and not cell.isdecimal()), "")
    return first in row[:3] and not isinstance(first, Verbatim) and bool(_TOTAL.fullmatch(first))


def is_date(text: str) -> bool:
    """Whether the text looks like a date and is not `Verbatim`."""
    return not isinstance(text, Verbatim) and bool(_DATE.fullmatch(text))


def is_formula_error(text: str) -> bool:
    """Whether the text is what a spreadsheet shows for a broken formula, such as #N/A."""
    return bool(re.fullmatch(r"#[A-ZА-Я/0]{2,9}[!?]?", text))


def status_in(text: str) -> dict[str, bool] | None:
    """Return the fields that a pipe's status gives, or None if it is not open or shut."""
    found = (fields for words, fields in _STATUSES.items() if re.search(words, text, re.IGNORECASE))
    return next(found, None)


def holds_numbers(field: str) -> bool:
    """Whether a field's cells are read as numbers, as those of an unknown field are."""
    return _CELL_KINDS.get(field, "number") == "number"


def read_field(field: str, text: str, factor: float, language: Language) -> dict[str, Any]:
    """Parse a cell and return the fields that it gives, with numbers multiplied by `factor`.

    A dash clears its field. A pipe's size also gives the wall thickness.
    """
    if not isinstance(text, Verbatim) and is_formula_error(text):
        raise InputError(Text("The cell holds a formula's error, {typed}.", typed=text))
    kind = _CELL_KINDS.get(field, "number")
    if kind in ("choice", "flag"):
        return {field: _choice(FIELDS[field].choices or _YES_OR_NO, text)}
    if kind == "text" and field not in LABELS:
        return (status_in(text) or {}) if field == "status" else {field: str(text)}
    if kind == "year":
        return {field: _year(text)}
    if is_date(text):
        raise InputError(Text(_TURNED_INTO_DATE.template, typed=text))
    if field in LABELS:
        return {field: str(text)}
    if re.fullmatch(_DASH, text):
        return {field: None}
    if kind == "json":
        return {field: read_json(text.encode())}
    if kind == "points":
        return {field: parse_points(text, language)}
    return _numbers(field, text, factor, language)


def _year(text: str) -> int | None:
    """Read a year, which may stand in a whole date. Words or a zero say that it is not known."""
    if found := YEAR.search(text):
        return int(found[0])
    if re.search("[1-9]", text):
        raise InputError(Text("“{typed}” is not a year. Write it with four digits.", typed=text))
    return None


def _numbers(field: str, text: str, factor: float, language: Language) -> dict[str, Any]:
    own_unit = re.fullmatch(r"(.*\d) ?([^\W\d][\w/³]*|\")\.?", text[:60])
    unit = own_unit[2].casefold().replace("³", "3").replace('"', "in") if own_unit else ""
    if own_unit and unit in factors_of(field):
        text, factor = own_unit[1], factors_of(field)[unit]

    def number(part: str) -> float:
        return whole_if_possible(scaled(parse_number(part, language), factor))

    if field != "diameter_mm":
        return {field: number(text)}
    sizes = re.split(
        r"(?i)\s*[xх×*]\s*", re.sub(r"(?i)^(ø|⌀|dn|d|ду)\s*=?\s*", "", text), maxsplit=1
    )
    if sizes == ["0"]:  # a GIS writes 0 for an unknown diameter
        return {field: None}
    return dict(zip(("diameter_mm", "wall_mm"), map(number, sizes), strict=False))


def ends_in(label: str) -> tuple[str, str] | None:
    """Return the two nodes that a pipe's label names, or None if it does not name two.

    >>> ends_in("1 – 10"), ends_in("ВК-1 – ПГ-2"), ends_in("ВК-1-ВК-2"), ends_in("P-1-2")
    (('1', '10'), ('ВК-1', 'ПГ-2'), ('ВК-1', 'ВК-2'), None)
    """
    spaced = re.split(rf"\s{_DASH}\s", label.strip())
    if same_prefix := re.fullmatch(rf"(([^\W\d]+)-\d+){_DASH}(\2-\d+)", label.strip()):
        spaced = [same_prefix[1], same_prefix[3]]
    match spaced if len(spaced) == 2 else re.split(_DASH, label.strip()):
        case [start, end] if start and end:
            return start.strip(), end.strip()
    return None


def material_named(text: str, kinds: Mapping[str, MaterialKind | None]) -> str:
    """Return the project's material of that name, or its only one of the kind that is named."""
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


def _choice(choices: Sequence[Choice], text: str) -> Any:
    for value, label, _ in choices:
        names = {str(value), *(language.plain(label) for language in LANGUAGES.values())}
        if text.casefold() in {name.casefold() for name in names}:
            return value
    for value, _, spellings in choices:
        if spellings and re.fullmatch(spellings, text, re.IGNORECASE):
            return value
    raise InputError(not_one_of(text, [choice.label for choice in choices]))


def not_one_of(typed: str, choices: Iterable[object]) -> Text:
    """Return the message that a typed value is not among the choices."""
    listed = Listing([*choices], limit=60)
    return Text("“{typed}” is not one of these: {choices}.", typed=typed, choices=listed)
