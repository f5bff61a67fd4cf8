"""Define cells whose arithmetic gives both a value and the formula for a spreadsheet.

A cell is an `Expression`, so the engine's own formulas run on cells as they do on numbers.
"""

import itertools
import math
from collections.abc import Sequence
from dataclasses import dataclass

from xlsxwriter.utility import quote_sheetname, xl_rowcol_to_cell

from app.common.working import Expression, Operation, total

_PRECEDENCE = {"+": 1, "-": 1, "*": 2, "/": 2, "^": 3}


@dataclass(frozen=True)
class Cell(Expression):
    """A reference to a cell of a sheet, with its value."""

    sheet: str
    row: int
    column: int


@dataclass(frozen=True)
class Range(Expression):
    """A range from one cell down to another, as the argument of a function."""

    first: Cell
    last: Cell


@dataclass(frozen=True)
class Call(Expression):
    """A call of a spreadsheet function. `pattern` has a `{}` for each argument.

    `word` is its value where that is not a number.
    """

    pattern: str
    arguments: tuple[Expression | str, ...]
    word: str | None = None


def range_of(cells: Sequence[Cell]) -> Range:
    """Return the range from the first of these cells to the last."""
    return Range(math.nan, cells[0], cells[-1])


def sum_of(cells: Sequence[Cell]) -> Expression:
    """Return the cells' sum. Adjacent cells become ranges, which keeps a sum of thousands short."""
    terms: list[Expression] = []
    for _, group in itertools.groupby(
        enumerate(cells), key=lambda item: (item[1].sheet, item[1].column, item[1].row - item[0])
    ):
        run = [cell for _, cell in group]
        whole = Call(math.fsum(cell.value for cell in run), "SUM({})", (range_of(run),))
        terms += [whole] if len(run) > 2 else run
    return total(terms)


def ratio(
    dividend: Expression | float, divisor: Expression, *, infinite_at_zero: bool = False
) -> Call:
    """Return a quotient. Where the divisor is 0 it is 0, or «∞» if `infinite_at_zero` is set."""
    top = dividend if isinstance(dividend, Expression) else Expression(dividend)
    quotient = Operation(top.value / divisor.value if divisor.value else 0.0, "/", (top, divisor))
    word = "∞" if infinite_at_zero and not divisor.value else None
    otherwise = "∞" if infinite_at_zero else Expression(0)
    return Call(quotient.value, "IF({}=0,{},{})", (divisor, otherwise, quotient), word)


def formula_of(expression: Expression | str, sheet: str, outer_precedence: int = 0) -> str:
    """Return an expression as a formula for a cell of that sheet, without its «=».

    It is put in brackets if its operator's precedence is lower than `outer_precedence`.
    """
    match expression:
        case str():
            return '"{}"'.format(expression.replace('"', '""'))
        case Cell():
            prefix = f"{quote_sheetname(expression.sheet)}!" * (expression.sheet != sheet)
            return f"{prefix}{xl_rowcol_to_cell(expression.row, expression.column)}"
        case Range(first=first, last=last):
            return f"{formula_of(first, sheet)}:{formula_of(last, last.sheet)}"
        case Call(pattern=pattern, arguments=arguments):
            return pattern.format(*(formula_of(argument, sheet) for argument in arguments))
        case Operation(operator="exp", operands=(exponent,)):
            return f"EXP(-{formula_of(exponent, sheet, _PRECEDENCE['*'])})"
        case Operation(operator=operator, operands=(first, *rest)):
            own = _PRECEDENCE[operator]
            later = own + (operator not in "+*")
            parts = [formula_of(first, sheet, own), *(formula_of(o, sheet, later) for o in rest)]
            return f"({operator.join(parts)})" if own < outer_precedence else operator.join(parts)
    return f"{expression.value:.15g}".upper()
