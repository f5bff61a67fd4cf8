"""Typeset a calculation step for any medium: symbol = formula = numbers put in = value."""

from __future__ import annotations

from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass
from functools import partial
from math import floor, log10

from app.common.i18n import Language
from app.common.working import Expression, Operation, Quantity, Step, Symbol, recomputed
from app.documents.figures.labels import shortened

_DIGITS = 5
_MAX_DIGITS = 12
_MAX_NAMED_TERMS = 12
_MAX_SUBSCRIPT_LENGTH = 20
_SIGNS = {"+": "+", "-": "−", "*": "·"}
# An operand is bracketed when it has a lower precedence than its position requires.
_PRECEDENCE = {"+": 1, "-": 1, "*": 2, "/": 3, "^": 4, "exp": 4, "lg": 4, "root": 4}


@dataclass(frozen=True)
class Word:
    """A number or other text that is set upright."""

    text: str


@dataclass(frozen=True)
class Variable:
    letter: str
    subscript: str


@dataclass(frozen=True)
class Sign:
    """An operator between two terms, such as + or ·."""

    text: str


@dataclass(frozen=True)
class Power:
    base: Row
    exponent: Row


@dataclass(frozen=True)
class Fraction:
    above: Row
    below: Row


@dataclass(frozen=True)
class Brackets:
    inside: Row


@dataclass(frozen=True)
class Root:
    inside: Row


Item = Word | Variable | Sign | Power | Fraction | Brackets | Root
Row = tuple[Item, ...]
_Leaf = Callable[[Expression, int], Row]


def sides_of(step: Step, language: Language) -> list[Row]:
    """Typeset a step's symbol, its formula, and the formula with the numbers put in.

    Those that the step lacks are left out. The caller joins them with equals signs and adds the
    value.
    """
    digits = _digits_to_reproduce(step.formula)

    def named(leaf: Expression, _: int) -> Row:
        if isinstance(leaf, Quantity):
            return (variable_of(leaf.symbol, language),)
        return (Word(figure(leaf.value, language)),)

    def valued(leaf: Expression, precedence: int) -> Row:
        written = (Word(figure(leaf.value, language, digits)),)
        is_power_of_ten = precedence > _PRECEDENCE["/"] and "·" in written[0].text
        needs_brackets = is_power_of_ten or (precedence > 0 and leaf.value < 0)
        return (Brackets(written),) if needs_brackets else written

    sides: list[Row] = [(variable_of(step.result.symbol, language),)]
    if isinstance(step.formula, Quantity | Operation):
        sides.append(_typeset(step.formula, named, elided=True))
    if isinstance(step.formula, Operation):
        sides.append(_typeset(step.formula, valued))
    return sides


def variable_of(symbol: Symbol, language: Language) -> Variable:
    """Typeset a symbol as its letter and its translated subscripts."""
    subscripts = (
        shortened(language.plain(part), _MAX_SUBSCRIPT_LENGTH) for part in symbol.subscripts
    )
    return Variable(symbol.letter, "\u2009".join(subscripts))


def figure(value: float, language: Language, digits: int = _DIGITS) -> str:
    """Format a number to `digits` significant digits, or more if it is just under 1."""
    return language.number(value, _digits_for(value, digits))


def _digits_for(value: float, digits: int) -> int:
    """Return how many digits to show: a value just under 1 gets more, to keep 1 − value precise."""
    nines = -floor(log10(1 - value)) - 1 if 0.9 < value < 1 else 0
    return min(digits + nines, 16)


def _rounded(value: float, digits: int) -> float:
    return float(f"{value:.{_digits_for(value, digits) - 1}e}")


def _digits_to_reproduce(formula: Expression) -> int:
    """Return the fewest digits in the operands that reproduce the printed result exactly.

    A reader can then check the step on a calculator.
    """
    printed = _rounded(formula.value, _DIGITS)
    for digits in range(_DIGITS, _MAX_DIGITS):
        with suppress(ArithmeticError, ValueError):  # rounding has made a divisor 0
            found = recomputed(formula, partial(_rounded, digits=digits))
            if _rounded(found, _DIGITS) == printed:
                return digits
    return _MAX_DIGITS


def _typeset(
    expression: Expression, leaf: _Leaf, precedence: int = 0, *, elided: bool = False
) -> Row:
    """Typeset an expression, in brackets if its operator ranks below `precedence`.

    With `elided`, an ellipsis replaces the middle of a long sum or product.
    """
    if not isinstance(expression, Operation):
        return leaf(expression, precedence)

    def part(operand: Expression, precedence: int = 0) -> Row:
        return _typeset(operand, leaf, precedence, elided=elided)

    operator, (first, *rest) = expression.operator, expression.operands
    own = _PRECEDENCE[operator]
    match operator:
        case "/":
            written: Row = (Fraction(part(first), part(rest[0])),)
        case "^":
            written = (Power(part(first, own + 1), part(rest[0])),)
        case "exp":
            written = (Power((Word("e"),), (Word("−"), *part(first, _PRECEDENCE["*"]))),)
        case "lg":
            written = (Word("lg"), Brackets(part(first)))
        case "root":
            written = (Root(part(first)),)
        case _:
            later = [part(operand, own + (operator == "-")) for operand in rest]
            if elided and len(later) >= _MAX_NAMED_TERMS:
                later = [later[0], (Word("…"),), later[-1]]
            sign = Sign(_SIGNS[operator])
            written = (*part(first, own), *(item for row in later for item in (sign, *row)))
    return (Brackets(written),) if own < precedence else written
