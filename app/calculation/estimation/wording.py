"""Estimates in words, and their working."""

import math

from app.calculation.estimation.estimates import Band, Estimate, Estimates
from app.calculation.estimation.rates import flow_parameter, half_chi_square
from app.calculation.estimation.slopes import Slope
from app.common.i18n import Fixed, Listing, Text, units
from app.common.working import Expression, Step, Symbol, Working
from app.model.failures import KIND_NAMES


def name_of(estimate: Estimate) -> Text | str:
    return estimate.material or KIND_NAMES[estimate.kind]


def unit_of(estimate: Estimate) -> Text:
    return units.PER_KM_YEAR if estimate.kind == "pipe" else units.PER_YEAR


def band_name(band: Band) -> Text:
    if math.isinf(band.up_to_mm):
        return Text("over {least}", least=band.over_mm)
    if not band.over_mm:
        return Text("up to {most}", most=band.up_to_mm)
    return Text("over {least}, up to {most}", least=band.over_mm, most=band.up_to_mm)


def about_trend(trend: Slope | None) -> Text:
    if trend is None:
        return Text("too little data")
    if not trend.is_clear:
        return Text("none that is clear")
    percent = Fixed(abs(100 * math.expm1(trend.value)), 1)
    if trend.value > 0:
        return Text("rises {percent} % a year", percent=percent)
    return Text("falls {percent} % a year", percent=percent)


def about_uncounted(found: Estimates) -> Text | None:
    listed = [
        Listing(
            [material or Text("no material") if kind == "pipe" else KIND_NAMES[kind], count], " — "
        )
        for (kind, material), count in sorted(found.uncounted.items(), key=lambda item: -item[1])
    ]
    if not listed:
        return None
    return Text(
        "These failures are not counted, since nothing of their kind is known to be in service:"
        " {failures}.",
        failures=Listing(listed, "; "),
    )


def work_rate(estimate: Estimate, years: float) -> list[Step]:
    working, unit, rate = Working(), unit_of(estimate), estimate.rate
    exposure: Expression = working.let(
        Text("Exposure"),
        Symbol("E"),
        Symbol("L" if estimate.kind == "pipe" else "N")(estimate.amount) * Symbol("Δt")(years),
        Text("km·year") if estimate.kind == "pipe" else Text("unit·year"),
    )
    source = Text("Course guide, eq. {number}", number="2.1")
    working.let(
        Text("Failure rate"),
        Symbol("ω"),
        flow_parameter(Symbol("n")(rate.failures), exposure),
        unit,
        source,
    )
    ends = zip(
        (Text("Lower end of the interval"), Text("Upper end of the interval")),
        (Text("min"), Text("max")),
        (_at(0.025, 2 * rate.failures), _at(0.975, 2 * rate.failures + 2)),
        half_chi_square(rate.failures),
        strict=True,
    )
    for title, mark, degrees, half in ends:
        if half:
            quantile = Symbol("χ²").of(degrees)(2 * half)
            working.let(title, Symbol("ω").of(mark), quantile / (2 * exposure), unit)
    return working.steps


def _at(probability: float, degrees: int) -> Text:
    return Text("{probability}; {degrees}", probability=probability, degrees=degrees)
