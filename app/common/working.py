"""The working of a calculation: formula, figures put in, value, unit and source.

Arithmetic on a `Quantity` gives its value and remembers its formula, so the formula that a page
shows is the one that was computed.
"""

from __future__ import annotations

import math
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass, field, replace
from typing import Literal, TypeVar

from app.common.i18n import Text

Operator = Literal["+", "-", "*", "/", "^", "exp", "lg", "root"]

_EVALUATE: dict[Operator, Callable[[Sequence[float]], float]] = {
    "+": math.fsum,
    "-": lambda values: values[0] - values[1],
    "*": math.prod,
    "/": lambda values: values[0] / values[1],
    "^": lambda values: math.pow(*values),
    "exp": lambda values: math.exp(-values[0]),
    "lg": lambda values: math.log10(values[0]),
    "root": lambda values: math.sqrt(values[0]),
}


@dataclass(frozen=True)
class Symbol:
    """A letter with its subscripts. A subscript that is a `Text` is translated."""

    letter: str
    subscripts: tuple[Text | str, ...] = ()
    meaning: Text | None = field(default=None, compare=False)
    unit: Text | None = field(default=None, compare=False)

    def means(self, meaning: Text, unit: Text | None = None) -> Symbol:
        """Return a copy of the symbol with its meaning and unit.

        A report uses them to explain a symbol that a formula takes as given.
        """
        return replace(self, meaning=meaning, unit=unit)

    def of(self, subscript: Text | str | int) -> Symbol:
        """Return a copy of the symbol with one more subscript."""
        added = str(subscript) if isinstance(subscript, int) else subscript
        return replace(self, subscripts=(*self.subscripts, added))

    def __call__(self, value: float) -> Quantity:
        """Give the symbol a value, so that it can be used in a formula."""
        return Quantity(value, self)


@dataclass(frozen=True)
class Expression:
    """A value whose arithmetic records the formula. Used directly, it is a plain number."""

    value: float

    def __float__(self) -> float:
        return float(self.value)

    def __add__(self, other: Expression | float) -> Expression:
        return _apply("+", self, other)

    def __radd__(self, other: float) -> Expression:
        return _apply("+", other, self)

    def __sub__(self, other: Expression | float) -> Expression:
        return _apply("-", self, other)

    def __rsub__(self, other: float) -> Expression:
        return _apply("-", other, self)

    def __mul__(self, other: Expression | float) -> Expression:
        return _apply("*", self, other)

    def __rmul__(self, other: float) -> Expression:
        return _apply("*", other, self)

    def __truediv__(self, other: Expression | float) -> Expression:
        return _apply("/", self, other)

    def __rtruediv__(self, other: float) -> Expression:
        return _apply("/", other, self)

    def __pow__(self, other: Expression | float) -> Expression:
        return _apply("^", self, other)


@dataclass(frozen=True)
class Quantity(Expression):
    """A value that a formula shows by its symbol."""

    symbol: Symbol


@dataclass(frozen=True)
class Operation(Expression):
    """The result of an operator, with the operands that it was applied to."""

    operator: Operator
    operands: tuple[Expression, ...]


# A formula takes plain numbers, for speed over a whole network, or quantities, for the working.
Number = TypeVar("Number", float, Expression)


def total(terms: Iterable[Expression]) -> Expression:
    """Add any number of terms as one flat sum, however long the path that they come from."""
    return _apply_to_all("+", tuple(terms))


def product(factors: Iterable[Expression]) -> Expression:
    """Multiply any number of factors as one flat product."""
    return _apply_to_all("*", tuple(factors))


def decay(exponent: Number) -> Number:
    """Return exp(-exponent), for a plain number or an expression."""
    return _apply("exp", exponent) if isinstance(exponent, Expression) else math.exp(-exponent)


def root(square: Expression) -> Expression:
    """Return the square root of an expression."""
    return _apply("root", square)


def log10(number: Number) -> Number:
    return _apply("lg", number) if isinstance(number, Expression) else math.log10(number)


def quantities_in(expression: Expression) -> Iterator[Quantity]:
    """Yield every quantity that a formula uses, from left to right."""
    if isinstance(expression, Quantity):
        yield expression
    elif isinstance(expression, Operation):
        for operand in expression.operands:
            yield from quantities_in(operand)


def recomputed(expression: Expression, keyed_in: Callable[[float], float]) -> float:
    """Evaluate a formula again, with each of its figures passed through `keyed_in`.

    With a rounding function, this is what a reader gets on a calculator from the printed figures.
    """
    if isinstance(expression, Operation):
        operands = [recomputed(operand, keyed_in) for operand in expression.operands]
        return _EVALUATE[expression.operator](operands)
    return keyed_in(expression.value)


def _apply_to_all(operator: Operator, operands: tuple[Expression, ...]) -> Expression:
    if len(operands) > 1:
        return _apply(operator, *operands)
    return operands[0] if operands else Expression(_EVALUATE[operator](()))


def _apply(operator: Operator, *operands: Expression | float) -> Expression:
    terms = tuple(o if isinstance(o, Expression) else Expression(o) for o in operands)
    return Operation(_EVALUATE[operator]([term.value for term in terms]), operator, terms)


@dataclass(frozen=True)
class Step:
    """One line of a working: a titled result with its formula, unit and source."""

    title: Text
    result: Quantity
    formula: Expression
    unit: Text | None
    source: Text | None


@dataclass
class Working:
    """The steps of one calculation, in the order in which they were made."""

    steps: list[Step] = field(default_factory=list)

    def let(
        self,
        title: Text,
        symbol: Symbol,
        formula: Expression,
        unit: Text | None = None,
        source: Text | None = None,
    ) -> Quantity:
        """Record a step, and return its result for use in later ones."""
        result = symbol(formula.value)
        self.steps.append(Step(title, result, formula, unit, source))
        return result


def equation(number: str) -> Text:
    """Return a citation of the textbook's equation with this number."""
    return Text("Textbook, eq. {number}", number=number)
