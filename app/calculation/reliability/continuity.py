"""Calculate the chance of an unbroken supply, as group 1 consumers need (textbook, section 1.2)."""

from app.calculation.reliability import symbols
from app.calculation.reliability.indicators import Indicators
from app.common.i18n import Text
from app.common.working import Number, Step, Working, decay, equation

FIRE_H = 3.0


def survival(rate_per_h: Number, period_h: Number) -> Number:
    """Return the probability of no failure during a period, by the exponential law."""
    return decay(rate_per_h * period_h)


def failure_free_probability(indicators: Indicators, period_h: float) -> float:
    """Return the probability of no failure during a period, P(t) = e^(−ωt).

    >>> round(failure_free_probability(Indicators(1e-3, 10), 100), 4)
    0.9048
    """
    return survival(indicators.failure_rate_per_h, period_h)


def operational_availability(indicators: Indicators) -> float:
    """Return K_ог, the chance that water is there when a fire starts and until it is contained."""
    return indicators.availability * failure_free_probability(indicators, FIRE_H)


def work_continuity(indicators: Indicators, period_h: float) -> list[Step]:
    """Return the steps of working for P(t) and the operational availability."""
    working = Working()
    rate = symbols.RATE(indicators.failure_rate_per_h)
    working.let(
        Text("Probability of no failure in {hours} h", hours=period_h),
        symbols.PROBABILITY,
        survival(rate, symbols.PERIOD(period_h)),
        source=Text("Textbook, section {section}", section="1.2"),
    )
    working.let(
        Text("Operational availability for fire supply"),
        symbols.OPERATIONAL_AVAILABILITY,
        symbols.AVAILABILITY(indicators.availability) * survival(rate, symbols.FIRE_TIME(FIRE_H)),
        source=equation("1.2"),
    )
    return working.steps
