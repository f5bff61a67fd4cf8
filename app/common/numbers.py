"""Numbers as people type them: 0,5 · 1 200 · 5e-5 · 0,5·10⁻⁴."""

import math
import re

from app.common.errors import InputError
from app.common.i18n import Language, Text

_SUPERSCRIPTS = "⁻⁺⁰¹²³⁴⁵⁶⁷⁸⁹"
_PLAIN = str.maketrans(_SUPERSCRIPTS + "−–", "-+0123456789--")
_TO = r"[-–—…]|\.{2,3}"

# The letters е and х are also taken in Cyrillic, since the keyboard is usually left in it.
_NUMBER = re.compile(
    r"""(?P<sign>[-+]?)\ ?
    (?P<whole>[0-9]{1,3}(?:[ '][0-9]{3})+|[0-9]*)
    (?:(?P<mark>[.,])(?P<fraction>[0-9]*))?
    (?:\ ?(?:[eе]|[·⋅∙•*×xх]\ ?10(?:\ ?\^\ ?|(?=[-+])))\(?(?P<exponent>[-+]?[0-9]{1,3})\)?)?""",
    re.VERBOSE | re.IGNORECASE,
)


def parse_number(typed: str, language: Language) -> float:
    """Read a number with either decimal mark, or raise `InputError`.

    >>> from app.i18n import UKRAINIAN
    >>> parse_number("0,5·10⁻⁴", UKRAINIAN)
    5e-05
    """
    text = re.sub(f"[{_SUPERSCRIPTS}]+", r"^\g<0>", " ".join(typed.split())).translate(_PLAIN)
    found = _NUMBER.fullmatch("1·" + text if text.startswith("10^") else text)
    if not found or not (found["whole"] or found["fraction"]):
        raise InputError(
            Text(
                "“{typed}” is not a number. Write it like 0.5, 1 200, 5e-5 or 0.5·10⁻⁴.",
                typed=typed[:40],
            )
        )
    if language.decimal_mark == "." and re.fullmatch(r"-?[1-9][0-9]{0,2},[0-9]{3}", text):
        raise InputError(
            Text(
                "“{typed}” can be read in two ways. Write {whole} or {fraction}.",
                typed=text,
                whole=text.replace(",", ""),
                fraction=text.replace(",", "."),
            )
        )
    whole = re.sub("[ ']", "", found["whole"])
    value = float(f"{found['sign']}0{whole}.{found['fraction'] or 0}e{found['exponent'] or 0}")
    if not math.isfinite(value):
        raise InputError(Text("“{typed}” is too large.", typed=typed[:40]))
    return value


def whole_if_possible(number: float) -> int | float:
    """Fields for whole numbers refuse 3.0, while all the others take 3."""
    return int(number) if number.is_integer() and abs(number) < 1e15 else number


def scaled(number: float, factor: float) -> float:
    """In another unit, without the digits that binary arithmetic adds.

    >>> scaled(0.07, 1000)
    70.0
    """
    return number if factor == 1 else float(f"{number * factor:.12g}")


def parse_points(typed: str, language: Language) -> list[list[float]]:
    """Points written as «x y; x y»."""
    places = [place.split() for place in typed.split(";") if place.strip()]
    for place in places:
        if len(place) != 2:
            message = Text(
                "“{typed}” is not a point. Write x and y with a space between.",
                typed=" ".join(place)[:40],
            )
            raise InputError(message)
    return [[parse_number(number, language) for number in place] for place in places]


def parse_range(typed: str, language: Language) -> tuple[float, float]:
    """Of positive numbers. One number is both ends.

    >>> from app.i18n import UKRAINIAN
    >>> parse_range("80 – 120,5 %", UKRAINIAN)
    (80.0, 120.5)
    """
    ends = re.split(_TO, typed.replace("%", ""))
    if len(ends) > 2 or not all(map(str.strip, ends)):
        raise InputError(Text("“{typed}” is not a range. Write it like 80–120.", typed=typed[:40]))
    return parse_number(ends[0], language), parse_number(ends[-1], language)


def parse_series(typed: str, most: int) -> list[int]:
    """
    >>> parse_series("1-3, 7; 2", 69)
    [1, 2, 3, 7]
    """
    numbers: set[int] = set()
    for piece in re.findall(r"[^\s,;№]+", re.sub(f" ?(?:{_TO}) ?", "-", " ".join(typed.split()))):
        found = re.fullmatch(r"([0-9]{1,4})(?:-([0-9]{1,4}))?", piece)
        first, last = (int(found[1]), int(found[2] or found[1])) if found else (0, 0)
        if not 1 <= first <= last <= most:
            message = Text(
                "“{typed}” is not a number from 1 to {most}. Write them like 1–7, 12.",
                typed=piece[:40],
                most=most,
            )
            raise InputError(message)
        numbers.update(range(first, last + 1))
    return sorted(numbers)
