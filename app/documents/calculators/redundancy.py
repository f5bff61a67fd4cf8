"""Calculate general and separate redundancy, loaded or by replacement, and k out of n."""

import math
from collections.abc import Sequence

from app.calculation.reliability import continuity, survival
from app.calculation.reliability.indicators import mtbf_h
from app.common.i18n import Text, units
from app.common.working import Expression, Number, Symbol, product, total
from app.documents.calculators import symbols
from app.documents.calculators.form import Calculator, Field, Solution, guide, refuse
from app.documents.calculators.laws import TIME, Curves, show_survival, work_survival
from app.documents.calculators.structures import GIVEN_AS, INTEGRATED, MAX_ELEMENTS, rates_of

_MAX_WORKED_ELEMENTS = 6  # eq. 3.6 is written out for up to this many equal elements
_COPIES = Symbol("n").means(Text("number of each element"))
_SURVIVAL, _LIFE = Text("Probability of no failure, with standby"), Text("Mean life, with standby")
_P, _T = symbols.PROBABILITY.of(symbols.SYSTEM), symbols.LIFE.of(symbols.SYSTEM)
_WAYS = {
    "general-loaded": Text("general, always loaded"),
    "general-replacement": Text("general, by replacement"),
    "separate-loaded": Text("separate, always loaded"),
    "separate-replacement": Text("separate, by replacement"),
}


def _group_survival(rate: Number, time_h: Number, spares: Number, *, is_loaded: bool) -> Number:
    """Return the probability that an element with its standbys lasts for `time_h`."""
    if is_loaded:
        return survival.with_hot_standby(continuity.survival(rate, time_h), spares)
    return survival.with_cold_standby(rate, time_h, int(float(spares)))


def redundancy(
    out: Solution, given: str, values: list[float], copies: int, way: str, m: int, t: float
) -> None:
    """Work out P(t) and the mean life of elements in series, without and with `m` standbys.

    `values` are rates or mean lives, as `given` says, and there are `copies` of each element.
    General redundancy backs up the whole chain, and separate redundancy each element.
    """
    rates = rates_of(out, given, values)
    formula = _COPIES(copies) * total(rates) if copies > 1 else total(rates)
    title = Text("Intensity of the system without standby")
    chain: Expression = out.let(title, symbols.RATE.of(0), formula, units.PER_HOUR)
    life = out.let(
        Text("Mean life, without standby"), symbols.LIFE.of(0), mtbf_h(chain), units.HOUR
    )
    out.answer()
    work_survival(out, chain, t, mark="0", is_bare=m > 0)

    def bare(time_h: float) -> float:
        return continuity.survival(chain.value, time_h)

    if not m:
        show_survival(out, {None: bare}, t, life.value)
        return
    is_general, is_loaded = way.startswith("general"), way.endswith("loaded")
    groups, copies = ([chain], 1) if is_general else (rates, copies)

    def survival_at(time_h: float) -> float:
        chances = (_group_survival(rate.value, time_h, m, is_loaded=is_loaded) for rate in groups)
        return math.prod(chances) ** copies

    _work_system_survival(out, groups, copies, m, t, is_loaded=is_loaded, is_general=is_general)
    spares = symbols.SPARES(m)
    if len(groups) * copies == 1 and is_loaded:
        mean, source = life * _harmonic(1, m + 1), guide("3.3")
    elif len(groups) * copies == 1:
        mean, source = life * (spares + 1), guide("3.8")
    elif is_loaded and len({*values}) == 1 and len(groups) * copies <= _MAX_WORKED_ELEMENTS:
        mean, source = (
            _work_equal_groups_life(out, groups[0], len(groups) * copies, m),
            guide("3.6"),
        )
    else:
        mean, source = Expression(survival.mean_life_h(survival_at, chain.value)), INTEGRATED
    out.let(_LIFE, _T, mean, units.HOUR, source)
    out.answer()
    show_survival(out, {Text("with standby"): survival_at, Text("without"): bare}, t, mean.value)


def _work_system_survival(
    out: Solution,
    rates: Sequence[Expression],
    copies: int,
    m: int,
    t: float,
    *,
    is_loaded: bool,
    is_general: bool,
) -> None:
    """Add the system's probability of no failure, with standby, as an answer."""
    time, spares, source = symbols.TIME(t), symbols.SPARES(m), guide("3.2" if is_loaded else "3.7")
    formulas = [_group_survival(rate, time, spares, is_loaded=is_loaded) for rate in rates]
    formula = formulas[0]
    if not is_general:
        formula = survival.in_series(
            out.let(
                Text("Element {number} with its standby", number=number),
                symbols.PROBABILITY.of(number),
                own,
                source=source,
            )
            for number, own in enumerate(formulas, 1)
        )
        formula = formula ** _COPIES(copies) if copies > 1 else formula
        source = guide("3.9" if not is_loaded else "3.5" if len(rates) == 1 else "3.4")
    out.let(_SURVIVAL, _P, formula, source=source)
    out.answer()


def _harmonic(first: int, last: int) -> Expression:
    """Return the sum of 1/k for k from `first` to `last`."""
    return total(Expression(1) / k if k > 1 else Expression(1) for k in range(first, last + 1))


def _work_equal_groups_life(out: Solution, rate: Expression, count: int, m: int) -> Expression:
    """Return the mean life of `count` equal elements with `m` loaded standbys each (eq. 3.6)."""
    terms = []
    for index in range(m + 1):
        share = Expression(index + 1) / (symbols.SPARES(m) + 1)
        v = out.let(Text("Auxiliary figure"), Symbol("v").of(index), share)
        terms.append(1 / product(v + step if step else v for step in range(count)))
    factorial = Symbol("(n−1)!").means(Text("factorial of the number of elements less one"))
    return factorial(math.factorial(count - 1)) / (rate * (symbols.SPARES(m) + 1)) * total(terms)


def k_out_of_n(out: Solution, n: int, k: int, given: str, value: float, t: float | None) -> None:
    """Work out the probability that at least `k` of `n` equal, loaded elements work.

    `value` is one element's probability, rate or mean life, as `given` says. A rate or a mean life
    also gives the system's mean life.
    """
    if k > n:
        raise refuse("k", Text("No more can be needed than there are."))
    if given == "chances":
        if value > 1:
            raise refuse("value", Text("A probability is at most 1: {values}.", values=value))
        _work_at_least(out, k, n, symbols.PROBABILITY(value))
        return
    if t is None:
        raise refuse("t", Text("Fill this in."))
    (rate,) = rates_of(out, given, [value])
    title = Text("Element {number}: probability of no failure", number=1)
    _work_at_least(
        out, k, n, out.let(title, symbols.PROBABILITY, continuity.survival(rate, symbols.TIME(t)))
    )
    life = out.let(_LIFE, _T, mtbf_h(rate) * _harmonic(k, n), units.HOUR, guide("3.11"))
    out.answer()
    curves: Curves = {
        Text("with standby"): lambda time_h: survival.at_least(
            k, n, continuity.survival(rate.value, time_h)
        ),
        Text("without"): lambda time_h: continuity.survival(k * rate.value, time_h),
    }
    show_survival(out, curves, t, life.value)


def _work_at_least(out: Solution, k: int, n: int, chance: Expression) -> None:
    out.show(
        Text("The system works while at most {count} of its elements have failed.", count=n - k)
    )
    out.let(_SURVIVAL, _P, survival.at_least(k, n, chance), source=guide("3.10"))
    out.answer()


CALCULATORS = {
    "redundancy": Calculator(
        Text("Redundancy"),
        Text("General or separate, loaded or by replacement. With m = 0, elements in series."),
        [
            Field("given", Text("The elements are given by"), "rates", "choice", options=GIVEN_AS),
            Field("copies", Text("Number of each, n"), "1", "count", min_value=1.0, max_value=1e6),
            Field(
                "values", Text("Elements in series"), "1.2e-4", "numbers", max_count=MAX_ELEMENTS
            ),
            Field("way", Text("Redundancy"), "general-replacement", "choice", options=_WAYS),
            Field("m", Text("Multiplicity m"), "1", "count", max_value=10.0),
            TIME,
        ],
        redundancy,
    ),
    "k-out-of-n": Calculator(
        Text("k out of n"),
        Text("Redundancy of fractional multiplicity: k of n equal, loaded elements must work."),
        [
            Field("n", Text("Elements in all, n"), "3", "count", min_value=1.0, max_value=20.0),
            Field("k", Text("Elements needed, k"), "2", "count", min_value=1.0, max_value=20.0),
            Field(
                "given",
                Text("The elements are given by"),
                "rates",
                "choice",
                options={"chances": Text("probabilities P"), **GIVEN_AS},
            ),
            Field("value", Text("Value for one element"), "1.2e-4", excludes_min=True),
            Field("t", Text("Time t, h"), "5000", max_value=1e9, is_optional=True),
        ],
        k_out_of_n,
    ),
}
