"""Parse numbers as people type them, such as 0,5 or 1 200 or 5e-5 or 0,5·10⁻⁴."""

import math
import re
from collections.abc import Iterable, Sequence

from app.common.errors import InputError
from app.common.i18n import Language, Text

_SUPERSCRIPTS = "⁻⁺⁰¹²³⁴⁵⁶⁷⁸⁹"
_PLAIN = str.maketrans(_SUPERSCRIPTS + "−–", "-+0123456789--")
_RANGE_SEPARATOR = r"[-–—…]|\.{2,3}"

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

    >>> from app.common.i18n import UKRAINIAN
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


def parse_length_m(typed: str, language: Language) -> float:
    """Read a length in metres, which may be followed by its unit or be given in kilometres.

    >>> from app.common.i18n import UKRAINIAN
    >>> [parse_length_m(typed, UKRAINIAN) for typed in ("500", "500 м", "0,5км")]
    [500.0, 500.0, 500.0]
    """
    if found := re.fullmatch(r"(.*[0-9])\s*([кk]?)[мm]\.?", typed.strip(), re.IGNORECASE):
        return scaled(parse_number(found[1], language), 1000 if found[2] else 1)
    return parse_number(typed, language)


def whole_if_possible(number: float) -> int | float:
    """Return a whole number as an `int`, and any other number unchanged.

    Integer fields refuse 3.0, while all other fields accept 3.
    """
    return int(number) if number.is_integer() and abs(number) < 1e15 else number


def scaled(number: float, factor: float) -> float:
    """Multiply a number by a unit conversion factor, and round off the floating-point noise.

    >>> scaled(0.07, 1000)
    70.0
    """
    return number if factor == 1 else float(f"{number * factor:.12g}")


def parse_points(typed: str, language: Language) -> list[list[float]]:
    """Read a list of points written as «x y; x y», or raise `InputError`."""
    points = [point.split() for point in typed.split(";") if point.strip()]
    for point in points:
        if len(point) != 2:
            message = Text(
                "“{typed}” is not a point. Write x and y with a space between.",
                typed=" ".join(point)[:40],
            )
            raise InputError(message)
    return [[parse_number(number, language) for number in point] for point in points]


def parse_range(typed: str, language: Language) -> tuple[float, float]:
    """Read the two ends of a range of positive numbers. A single number is both ends.

    >>> from app.common.i18n import UKRAINIAN
    >>> parse_range("80 – 120,5 %", UKRAINIAN)
    (80.0, 120.5)
    """
    ends = re.split(_RANGE_SEPARATOR, typed.replace("%", ""))
    if len(ends) > 2 or not all(map(str.strip, ends)):
        raise InputError(Text("“{typed}” is not a range. Write it like 80–120.", typed=typed[:40]))
    return parse_number(ends[0], language), parse_number(ends[-1], language)


def parse_series(typed: str, max_number: int) -> list[int]:
    """Read whole numbers and ranges between 1 and `max_number` into a sorted list.

    >>> parse_series("1-3, 7; 2", 69)
    [1, 2, 3, 7]
    """
    numbers: set[int] = set()
    text = re.sub(f" ?(?:{_RANGE_SEPARATOR}) ?", "-", " ".join(typed.split()))
    for piece in re.findall(r"[^\s,;№]+", text):
        found = re.fullmatch(r"([0-9]{1,4})(?:-([0-9]{1,4}))?", piece)
        first, last = (int(found[1]), int(found[2] or found[1])) if found else (0, 0)
        if not 1 <= first <= last <= max_number:
            message = Text(
                "“{typed}” is not a number from 1 to {most}. Write them like 1–7, 12.",
                typed=piece[:40],
                most=max_number,
            )
            raise InputError(message)
        numbers.update(range(first, last + 1))
    return sorted(numbers)


def written_points(points: Iterable[Sequence[float]]) -> str:
    """Write pairs of numbers in full, so that `parse_points` reads them back in any language."""
    return "; ".join(" ".join(str(whole_if_possible(x)) for x in point) for point in points)
