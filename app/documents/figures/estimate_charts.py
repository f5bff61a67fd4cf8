"""Chart an estimated failure rate by year and by diameter."""

from app.calculation.estimation.estimates import Estimate
from app.calculation.estimation.wording import unit_of
from app.common.i18n import Text
from app.documents.figures.chart import Chart, Series


def by_year(estimate: Estimate) -> Chart:
    """Chart the rate in each year as bars with 95 % intervals."""
    rates = estimate.by_year
    bars = Series(
        "bars",
        [(year, rate.value) for year, rate in rates.items()],
        ranges=[rate.interval for rate in rates.values()],
    )
    return Chart(Text("By year, with 95 % intervals"), Text("Year"), _axis(estimate), [bars], True)


def by_diameter(estimate: Estimate) -> Chart | None:
    """Chart the rate of each diameter band and the fitted law, or return None for under two bands.

    A band with almost no exposure is left out, since its wide interval would flatten the others.
    """
    bands = [band for band in estimate.bands if band.rate.exposure > 0.01 * estimate.rate.exposure]
    if len(bands) < 2:
        return None
    points = [(band.mean_mm, band.rate.value) for band in bands]
    series = [Series("points", points, Text("observed"), ranges=[b.rate.interval for b in bands])]
    if law := estimate.law:
        low_mm, high_mm = bands[0].mean_mm, bands[-1].mean_mm
        sizes_mm = (low_mm + (high_mm - low_mm) * step / 40 for step in range(41))
        curve = [(mm, law.per_km_year * mm**law.exponent.value) for mm in sizes_mm]
        series.append(Series("line", curve, Text("the fitted law")))
    return Chart(
        Text("By diameter, with 95 % intervals"), Text("Diameter, mm"), _axis(estimate), series
    )


def _axis(estimate: Estimate) -> Text:
    return Text("ω, {unit}", unit=unit_of(estimate))
