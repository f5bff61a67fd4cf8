"""Describe estimates in words, and show how they are calculated."""

import math

from app.calculation.estimation.estimates import Band, Estimate, Estimates
from app.calculation.estimation.rates import flow_parameter, half_chi_square
from app.calculation.estimation.slopes import Slope
from app.common.i18n import Fixed, Listing, Text, units
from app.common.working import Expression, Step, Symbol, Working
from app.model.failures import KIND_NAMES


def name_of(estimate: Estimate) -> Text | str:
    """Return the name of an estimate's material or kind of equipment."""
    return estimate.material or KIND_NAMES[estimate.kind]


def unit_of(estimate: Estimate) -> Text:
    """Return the unit of an estimate's rate: per km and year for pipes, otherwise per year."""
    return units.PER_KM_YEAR if estimate.kind == "pipe" else units.PER_YEAR


def band_name(band: Band) -> Text:
    """Name a band by its range of diameters."""
    if math.isinf(band.up_to_mm):
        return Text("over {least}", least=band.over_mm)
    if not band.over_mm:
        return Text("up to {most}", most=band.up_to_mm)
    return Text("over {least}, up to {most}", least=band.over_mm, most=band.up_to_mm)


def about_trend(trend: Slope | None) -> Text:
    """Say by how many percent a year the rate rises or falls, or that this cannot be told."""
    if trend is None:
        return Text("too little data")
    if not trend.is_clear:
        return Text("none that is clear")
    percent = Fixed(abs(100 * math.expm1(trend.value)), 1)
    if trend.value > 0:
        return Text("rises {percent} % a year", percent=percent)
    return Text("falls {percent} % a year", percent=percent)


def about_uncounted(found: Estimates) -> Text | None:
    """List the failures that no estimate counts, or return None if there are none."""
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
    """Return the steps that give an estimate's exposure, rate and confidence interval."""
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
        (
            _quantile_subscript(0.025, 2 * rate.failures),
            _quantile_subscript(0.975, 2 * rate.failures + 2),
        ),
        half_chi_square(rate.failures),
        strict=True,
    )
    for title, mark, degrees, half in ends:
        if half:
            quantile = Symbol("χ²").of(degrees)(2 * half)
            working.let(title, Symbol("ω").of(mark), quantile / (2 * exposure), unit)
    return working.steps


def _quantile_subscript(probability: float, degrees: int) -> Text:
    return Text("{probability}; {degrees}", probability=probability, degrees=degrees)
