"""Render a step of a worked calculation as HTML."""

from markupsafe import Markup

from app.common.i18n import Language
from app.common.working import Step
from app.documents.figures import formula

_FRACTION = Markup('<span class="fraction"><span>{}</span><i> / </i><span>{}</span></span>')


def step_html(step: Step, language: Language) -> Markup:
    """Return the step as one equation that ends in its value and unit."""
    value = Markup("<b>{}\u00a0{}</b>").format(
        formula.figure(step.result.value, language), language.html(step.unit or "")
    )
    return Markup(" = ").join([*map(_row, formula.sides_of(step, language)), value])


def _row(row: formula.Row) -> Markup:
    return Markup().join(map(_item, row))


def _item(item: formula.Item) -> Markup:
    match item:
        case formula.Word(text):
            return Markup("<span>{}</span>").format(text)
        case formula.Variable(letter, subscript):
            return Markup("<var>{}<sub>{}</sub></var>").format(letter, subscript)
        case formula.Sign(text):
            return Markup("\u2009{}\u2009" if text == "·" else " {} ").format(text)
        case formula.Power(base, exponent):
            return Markup("{}<sup>{}</sup>").format(_row(base), _row(exponent))
        case formula.Fraction(above, below):
            return _FRACTION.format(_row(above), _row(below))
        case formula.Brackets(inside):
            return Markup("({})").format(_row(inside))
        case formula.Root(inside):
            return Markup('√<span class="root">{}</span>').format(_row(inside))
