"""Calculate series, parallel and mixed structures, written like «1-2-(3-4 | 5-6)»."""

import math
import re
from collections.abc import Iterator, Sequence
from typing import Literal, NamedTuple

from app.calculation.reliability import continuity, survival
from app.calculation.reliability.indicators import mtbf_h
from app.common.i18n import Listing, Text, units
from app.common.working import Expression, Number, total
from app.documents.calculators import symbols
from app.documents.calculators.form import Calculator, Field, Solution, guide, refuse
from app.documents.calculators.laws import show_survival

MAX_ELEMENTS = 40
INTEGRATED = Text("the integral of P(t), taken numerically")
GIVEN_AS = {"rates": Text("intensities λ, 1/h"), "lives": Text("mean lives T, h")}

_SYNTAX_HELP = Text(
    "Write the elements' numbers with “-” for series and “|” for parallel: 1-(2 | 3-4)."
)


class Connection(NamedTuple):
    """Parts connected in series or in parallel. A part is an element's number or a connection."""

    kind: Literal["series", "parallel"]
    parts: Sequence["Connection | int"]


def parse_scheme(typed: str, count: int) -> Connection | int:
    """Parse a typed scheme of the elements 1 to `count` into a tree of connections.

    Series binds more tightly than parallel. Each element must appear exactly once, so that all
    parts are independent.

    >>> parse_scheme("1-(2|3)", 3)
    Connection(kind='series', parts=[1, Connection(kind='parallel', parts=[2, 3])])
    """
    plain = re.sub(r"\|+|∥", "|", re.sub("[–—−·*]", "-", typed))
    tokens = [*reversed(re.findall(r"[0-9]{1,3}|\S", plain))]
    if len(tokens) > 6 * MAX_ELEMENTS:
        raise refuse("scheme", _SYNTAX_HELP)

    def joined(kind: Literal["series", "parallel"]) -> Connection | int:
        parts = [joined("series") if kind == "parallel" else single()]
        while tokens[-1:] == ["|" if kind == "parallel" else "-"]:
            tokens.pop()
            parts.append(joined("series") if kind == "parallel" else single())
        return Connection(kind, parts) if len(parts) > 1 else parts[0]

    def single() -> Connection | int:
        token = tokens.pop() if tokens else ""
        if token.isascii() and token.isdigit():
            return int(token)
        inside = joined("parallel") if token == "(" else None
        if inside is None or not tokens or tokens.pop() != ")":
            raise refuse("scheme", _SYNTAX_HELP)
        return inside

    scheme = joined("parallel")
    if tokens:
        raise refuse("scheme", _SYNTAX_HELP)
    if sorted(_numbers(scheme)) != [*range(1, count + 1)]:
        raise refuse("scheme", Text("Name each of the elements 1 to {count} once.", count=count))
    return scheme


def _numbers(scheme: Connection | int) -> Iterator[int]:
    if isinstance(scheme, int):
        yield scheme
    else:
        for part in scheme.parts:
            yield from _numbers(part)


def _written(scheme: Connection | int) -> str:
    if isinstance(scheme, int):
        return str(scheme)
    if scheme.kind == "series":
        return "-".join(map(_written, scheme.parts))
    return f"({' | '.join(map(_written, scheme.parts))})"


def _join(connection: Connection, chances: Sequence[Number]) -> Number:
    return (survival.in_series if connection.kind == "series" else survival.in_parallel)(chances)


def _scheme_survival(scheme: Connection | int, chances: Sequence[float]) -> float:
    """Return the probability that a scheme works, from the probability of each element."""
    if isinstance(scheme, int):
        return chances[scheme - 1]
    return _join(scheme, [_scheme_survival(part, chances) for part in scheme.parts])


def rates_of(out: Solution, given: str, values: Sequence[float]) -> list[Expression]:
    """Return each element's failure rate, adding a step for each one given as a mean life."""
    if not min(values):
        raise refuse("values", Text("An intensity or a mean life must be above 0."))
    if given == "rates":
        return [symbols.RATE.of(number)(value) for number, value in enumerate(values, 1)]
    return [
        out.let(
            Text("Element {number}: intensity", number=number),
            symbols.RATE.of(number),
            1 / symbols.LIFE.of(number)(value),
            units.PER_HOUR,
        )
        for number, value in enumerate(values, 1)
    ]


def structure(
    out: Solution, given: str, values: list[float], scheme: str | None, t: float | None
) -> None:
    """Work out the probability that a structure of elements does not fail.

    `values` are probabilities, rates or mean lives, as `given` says. The last two also give the
    structure's mean life. Without a `scheme`, all elements are in series.
    """
    whole = parse_scheme(scheme or "-".join(str(n + 1) for n in range(len(values))), len(values))
    if given == "chances":
        if too_large := [value for value in values if value > 1]:
            raise refuse(
                "values",
                Text("A probability is at most 1: {values}.", values=Listing(too_large, "; ")),
            )
        _work(out, whole, [symbols.PROBABILITY.of(n)(p) for n, p in enumerate(values, 1)])
        return
    if t is None:
        raise refuse("t", Text("Fill this in."))
    rates = rates_of(out, given, values)
    chances = [
        out.let(
            Text("Element {number}: probability of no failure", number=number),
            symbols.PROBABILITY.of(number),
            continuity.survival(rate, symbols.TIME(t)),
        )
        for number, rate in enumerate(rates, 1)
    ]
    _work(out, whole, chances)

    def survival_at(time_h: float) -> float:
        return _scheme_survival(whole, [continuity.survival(rate.value, time_h) for rate in rates])

    title, symbol = Text("Mean life"), symbols.LIFE.of(symbols.SYSTEM)
    if "|" in _written(whole):
        life_h = survival.mean_life_h(survival_at, math.fsum(map(float, rates)))
        life = out.let(title, symbol, Expression(life_h), units.HOUR, INTEGRATED)
    else:
        life = out.let(title, symbol, mtbf_h(total(rates)), units.HOUR)
    out.answer()
    show_survival(out, {None: survival_at}, t, life.value)


def _work(out: Solution, whole: Connection | int, chances: Sequence[Expression]) -> None:
    """Add a step for each group in the scheme, and the system's probability as an answer."""
    letters = iter("abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ")

    def worked(scheme: Connection | int) -> Expression:
        if isinstance(scheme, int):
            return chances[scheme - 1]
        formula = _join(scheme, [worked(part) for part in scheme.parts])
        if scheme is whole:
            return formula
        title = Text("Elements {scheme}", scheme=_written(scheme))
        return out.let(title, symbols.PROBABILITY.of(next(letters)), formula)

    title, symbol = (
        Text("The system's probability of no failure"),
        symbols.PROBABILITY.of(symbols.SYSTEM),
    )
    is_series = isinstance(whole, Connection) and whole.kind == "series"
    out.let(title, symbol, worked(whole), source=guide("3.12") if is_series else None)
    out.answer()


CALCULATORS = {
    "structure": Calculator(
        Text("Series, parallel and mixed structures"),
        Text("Number the elements, and join them with “-” in series and “|” in parallel."),
        [
            Field(
                "given",
                Text("The elements are given by"),
                "chances",
                "choice",
                options={"chances": Text("probabilities P"), **GIVEN_AS},
            ),
            Field("t", Text("Time t, h"), max_value=1e9, is_optional=True),
            Field(
                "values",
                Text("Elements, in the order of their numbers"),
                "0.99 0.98 0.9 0.95 0.9 0.9 0.8 0.75 0.7",
                "numbers",
                max_count=MAX_ELEMENTS,
            ),
            Field(
                "scheme",
                Text("Scheme; if empty, all are in series"),
                "1-2-(3-4 | 5-6)-(7 | 8 | 9)",
                "text",
                is_optional=True,
            ),
        ],
        structure,
    )
}
