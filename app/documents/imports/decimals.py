"""Decide whether «1,200» is 1.2 or 1200, from the file's other numbers or by asking the user."""

import re
from collections.abc import Callable, Iterable

from app.common.i18n import Text
from app.documents.imports.reading import Inquiry
from app.documents.tables.cells import Verbatim

_EITHER = re.compile(r"[-+−]?[1-9]\d{0,2}([.,])\d{3}")
_GROUPED = re.compile(r"[-+−]?[1-9]\d{0,2}([.,])\d{3}(?:\1\d{3})*(?:(?!\1)[.,]\d+)?")
_FRACTION = re.compile(r"\d([.,])\d+$")
_MARKS = {"comma": ",", "point": "."}


def without_grouping(
    reading: Inquiry, file: str, numbers: Iterable[str], *, commas_expected: bool = False
) -> Callable[[str], str]:
    """Return a function that removes the thousands separators from this file's numbers.

    `numbers` are all the file's numbers as written. The user is asked if they leave doubt.
    """
    doubtful: dict[str, str] = {}
    certain = set()
    for text in numbers:
        if isinstance(text, Verbatim):
            continue
        if found := _EITHER.fullmatch(text):
            doubtful.setdefault(found[1], text)
        elif found := _FRACTION.search(text):
            certain.add(found[1])

    decimal = "."
    if "," in doubtful or (doubtful and ("," in certain or (commas_expected and not certain))):
        question = Text("The decimal mark, as in “{example}”", example=min(doubtful.values()))
        options = {"comma": Text("comma"), "point": Text("point")}
        guess = "comma" if certain == doubtful.keys() == {","} else None
        decimal = _MARKS[reading.ask_or_halt("decimal", file, question, options, guess)]

    def plain(text: str) -> str:
        found = None if isinstance(text, Verbatim) else _GROUPED.fullmatch(text)
        if not found or (found[1] == decimal and _EITHER.fullmatch(text)):
            return text
        return text.replace(found[1], "")

    return plain
