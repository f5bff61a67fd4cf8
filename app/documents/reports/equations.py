"""Break a formula into lines. The sign at a break is repeated, as ДСТУ 3008 requires."""

import itertools
from collections.abc import Iterator, Sequence

from app.common.i18n.spans import Span, printable, with_powers
from app.documents.figures.formula import (
    Brackets,
    Fraction,
    Item,
    Power,
    Root,
    Row,
    Sign,
    Variable,
    Word,
)
from app.documents.figures.printed.drawing import PAGE_WIDTH_MM
from app.documents.figures.printed.lettering import SCRIPT_SIZE, width_mm
from app.documents.reports.document import EQUATION_NUMBER_MM, TEXT_PT

EQUALS = Sign("=")

# Word sets variables in a wider font, and a broken line has a sign at each end.
_LINE_MM = (PAGE_WIDTH_MM - EQUATION_NUMBER_MM) / 1.08 - 12


def lines_of(sides: Sequence[Row]) -> list[Row]:
    """Join the sides of an equation with equals signs, in lines that fit the page."""
    lines: list[Row] = []
    for side in map(_with_raised_powers, sides):
        row = (EQUALS, *side) if lines else side
        for piece in _pieces(row):
            # The result's symbol never stands alone on the first line.
            is_after_symbol = len(lines) == 1 == len(lines[0])
            if is_after_symbol or (lines and _width_mm(lines[-1] + piece) <= _LINE_MM):
                lines[-1] += piece
            else:
                lines.append(piece)
    signs = [line[:1] for line in lines[1:]]
    return [line + sign for line, sign in zip(lines, [*signs, ()], strict=True)]


def padded(sign: Sign) -> str:
    """Return a sign with the spaces that are printed around it."""
    return "\u2009·\u2009" if sign.text == "·" else f"\u00a0{sign.text}\u00a0"


def _pieces(row: Row, signs: tuple[str, ...] = ("+−/", "·")) -> Iterator[Row]:
    """Yield the row if it fits a line, or else its terms, and failing that their factors."""
    if not signs or _width_mm(row) <= _LINE_MM:
        yield row
        return
    items = tuple(_unfolded(row))
    cuts = [
        n for n, item in enumerate(items) if n and isinstance(item, Sign) and item.text in signs[0]
    ]
    for start, end in itertools.pairwise([0, *cuts, len(items)]):
        yield from _pieces(items[start:end], signs[1:])


def _unfolded(row: Row) -> Iterator[Item]:
    """Rewrite what is too wide for a line with plain brackets and a slash, so that it can break."""
    for item in row:
        match item:
            case Brackets(inside) if _width_mm((item,)) > _LINE_MM:
                yield from (Word("("), *_unfolded(inside), Word(")"))
            case Fraction(above, below) if _width_mm((item,)) > _LINE_MM:
                yield from _unfolded((_as_one_item(above), Sign("/"), _as_one_item(below)))
            case _:
                yield item


def _as_one_item(row: Row) -> Item:
    return row[0] if len(row) == 1 else Brackets(row)


def _with_raised_powers(row: Row) -> Row:
    """Turn superscript digits into powers, since the font has none that Word could edit."""
    items: list[Item] = []
    for item in row:
        match item:
            case Word(text):
                for part, style in with_powers(text):
                    if style == "sup" and isinstance(before := items.pop(), Word):
                        items += [Word(before.text[:-2]), Power((Word("10"),), (Word(part),))]
                    else:
                        items.append(Word(part))
            case Variable(letter, subscript):
                items.append(Variable(letter, printable(subscript)))
            case Power(first, second) | Fraction(first, second):
                items.append(type(item)(_with_raised_powers(first), _with_raised_powers(second)))
            case Brackets(inside) | Root(inside):
                items.append(type(item)(_with_raised_powers(inside)))
            case Sign():
                items.append(item)
    return tuple(item for item in items if item != Word(""))


def _width_mm(row: Row) -> float:
    return sum(map(_item_width_mm, row))


def _item_width_mm(item: Item) -> float:
    match item:
        case Word(text):
            return width_mm((Span(text),), TEXT_PT)
        case Sign():
            return width_mm((Span(padded(item)),), TEXT_PT)
        case Variable(letter, subscript):
            return width_mm((Span(letter), Span(subscript, "sub")), TEXT_PT) + 0.5
        case Power(base, exponent):
            return _width_mm(base) + SCRIPT_SIZE * _width_mm(exponent) + 0.3
        case Fraction(above, below):
            return max(_width_mm(above), _width_mm(below)) + 1
        case Brackets(inside) | Root(inside):
            return _width_mm(inside) + 5
