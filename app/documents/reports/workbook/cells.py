"""Cells that calculate. Arithmetic on them gives a value, and the formula for a spreadsheet.

A cell is an `Expression`, so the engine's own formulas run on cells as they do on numbers.
"""

import itertools
import math
from collections.abc import Sequence
from dataclasses import dataclass

from xlsxwriter.utility import quote_sheetname, xl_rowcol_to_cell

from app.common.working import Expression, Operation, total

_BINDING = {"+": 1, "-": 1, "*": 2, "/": 2, "^": 3}


@dataclass(frozen=True)
class Cell(Expression):
    sheet: str
    row: int
    column: int


@dataclass(frozen=True)
class Range(Expression):
    """Cells from one down to another, as the argument of a function."""

    first: Cell
    last: Cell


@dataclass(frozen=True)
class Call(Expression):
    """A spreadsheet's function: `pattern` has a `{}` for each argument.

    `word` is its value where that is no number.
    """

    pattern: str
    arguments: tuple[Expression | str, ...]
    word: str | None = None


def range_of(cells: Sequence[Cell]) -> Range:
    return Range(math.nan, cells[0], cells[-1])


def sum_of(cells: Sequence[Cell]) -> Expression:
    """Runs of neighbours become ranges, which keeps a sum of thousands short."""
    terms: list[Expression] = []
    for _, group in itertools.groupby(
        enumerate(cells), key=lambda item: (item[1].sheet, item[1].column, item[1].row - item[0])
    ):
        run = [cell for _, cell in group]
        whole = Call(math.fsum(cell.value for cell in run), "SUM({})", (range_of(run),))
        terms += [whole] if len(run) > 2 else run
    return total(terms)


def ratio(above: Expression | float, below: Expression, *, is_endless: bool = False) -> Call:
    """Where the divisor is 0 the result is 0, or else «∞»."""
    top = above if isinstance(above, Expression) else Expression(above)
    quotient = Operation(top.value / below.value if below.value else 0.0, "/", (top, below))
    word = "∞" if is_endless and not below.value else None
    otherwise = "∞" if is_endless else Expression(0)
    return Call(quotient.value, "IF({}=0,{},{})", (below, otherwise, quotient), word)


def formula_of(expression: Expression | str, sheet: str, binding: int = 0) -> str:
    """As it stands in a cell of that sheet, less its «=»."""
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
            return f"EXP(-{formula_of(exponent, sheet, _BINDING['*'])})"
        case Operation(operator=operator, operands=(first, *rest)):
            own = _BINDING[operator]
            later = own + (operator not in "+*")
            parts = [formula_of(first, sheet, own), *(formula_of(o, sheet, later) for o in rest)]
            return f"({operator.join(parts)})" if own < binding else operator.join(parts)
    return f"{expression.value:.15g}".upper()
