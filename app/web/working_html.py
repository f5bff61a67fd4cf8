"""A step of working as HTML: symbol = formula = figures put in = value."""

from collections.abc import Callable
from math import floor, log10

from markupsafe import Markup

from app.i18n import Language
from app.working import Expression, Operation, Quantity, Step, Symbol

_DIGITS = 5
_SIGNS = {"+": " + ", "-": " − ", "*": "\u2009·\u2009"}
# An operand is bracketed when it binds more loosely than the place where it stands.
_BINDING = {"+": 1, "-": 1, "*": 2, "/": 3, "^": 4, "exp": 4, "lg": 4}

_Leaf = Callable[[Expression, int], Markup]


def step_html(step: Step, language: Language) -> Markup:
    def named(leaf: Expression, _: int) -> Markup:
        if isinstance(leaf, Quantity):
            return symbol_html(leaf.symbol, language)
        return Markup(figure(leaf.value, language))

    def valued(leaf: Expression, binding: int) -> Markup:
        written = figure(leaf.value, language)
        is_power_of_ten = binding > _BINDING["/"] and "·" in written
        needs_brackets = is_power_of_ten or (binding > 0 and leaf.value < 0)
        return Markup("<span>({})</span>" if needs_brackets else "<span>{}</span>").format(written)

    sides = [symbol_html(step.result.symbol, language)]
    if isinstance(step.formula, Quantity | Operation):
        sides.append(_typeset(step.formula, named))
    if isinstance(step.formula, Operation):
        sides.append(_typeset(step.formula, valued))
    unit = language.html(step.unit or "")
    sides.append(Markup("<b>{}\u00a0{}</b>").format(figure(step.result.value, language), unit))
    return Markup(" = ").join(sides)


def symbol_html(symbol: Symbol, language: Language) -> Markup:
    subscript = Markup("\u2009").join(language.html(part) for part in symbol.subscripts)
    return Markup("<var>{}<sub>{}</sub></var>").format(symbol.letter, subscript)


def figure(value: float, language: Language) -> str:
    """Five digits, and for a share just under 1 as many more as 1 less it needs."""
    nines = -floor(log10(1 - value)) - 1 if 0.9 < value < 1 else 0
    return language.number(value, min(_DIGITS + nines, 16))


def _typeset(expression: Expression, leaf: _Leaf, binding: int = 0) -> Markup:
    if not isinstance(expression, Operation):
        return leaf(expression, binding)
    operator, (first, *rest) = expression.operator, expression.operands
    own = _BINDING[operator]
    match operator:
        case "/":
            written = Markup(
                '<span class="fraction"><span>{}</span><i> / </i><span>{}</span></span>'
            )
            written = written.format(_typeset(first, leaf), _typeset(rest[0], leaf))
        case "^":
            base = _typeset(first, leaf, own + 1)
            written = Markup("{}<sup>{}</sup>").format(base, _typeset(rest[0], leaf))
        case "exp":
            written = Markup("e<sup>−{}</sup>").format(_typeset(first, leaf, _BINDING["*"]))
        case "lg":
            written = Markup("lg({})").format(_typeset(first, leaf))
        case _:
            later = own + 1 if operator == "-" else own
            operands = [_typeset(first, leaf, own), *(_typeset(o, leaf, later) for o in rest)]
            written = Markup(_SIGNS[operator]).join(operands)
    return Markup("({})").format(written) if own < binding else written
