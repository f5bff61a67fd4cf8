"""Define the five reliability indicators, and the formulas that relate them.

They are the failure rate ω, the mean time between failures T (MTBF), the mean time to restore T_B
(MTTR), the availability K_Г and the unavailability K_П.
"""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

from app.calculation.reliability import symbols
from app.common.i18n import Text, units
from app.common.working import Expression, Number, Quantity, Step, Working, equation, total


def mtbf_h(failure_rate_per_h: Number) -> Number:
    """Return the mean time between failures (textbook, eq. 2.2)."""
    return 1 / failure_rate_per_h


def availability(mtbf_h: Number, mttr_h: Number) -> Number:
    """Return the availability, the fraction of time with water (textbook, eq. 2.4)."""
    return mtbf_h / (mtbf_h + mttr_h)


@dataclass(frozen=True, slots=True)
class Indicators:
    """A failure rate ω and a mean time to restore T_B, from which the other indicators follow.

    Something that never fails has an infinite MTBF.
    """

    failure_rate_per_h: float
    mttr_h: float

    @classmethod
    def of_sums(cls, failure_rate_per_h: float, downtime: float) -> "Indicators":
        """Combine elements in series, given their Σω and Σω·T_B (textbook, eq. 2.1 and 2.3)."""
        return cls(failure_rate_per_h, downtime / failure_rate_per_h if failure_rate_per_h else 0.0)

    @property
    def downtime(self) -> float:
        """The hours of repair per hour of work, ω·T_B. In series it adds up, as ω does."""
        return self.failure_rate_per_h * self.mttr_h

    @property
    def mtbf_h(self) -> float:
        return mtbf_h(self.failure_rate_per_h) if self.failure_rate_per_h else math.inf

    @property
    def availability(self) -> float:
        """The fraction of time with water, K_Г = MTBF / (MTBF + MTTR)."""
        up_h = self.mtbf_h
        return 1.0 if math.isinf(up_h) else availability(up_h, self.mttr_h)

    @property
    def unavailability(self) -> float:
        """The fraction of time without water, K_П = MTTR / (MTBF + MTTR)."""
        if not self.is_supplied:
            return 1.0
        # Not 1 − K_Г, which would lose the digits of a very reliable structure.
        return self.mttr_h / (self.mtbf_h + self.mttr_h)

    @property
    def is_supplied(self) -> bool:
        """Whether water ever arrives. An infinite failure rate marks a node with no supply."""
        return math.isfinite(self.failure_rate_per_h)

    @property
    def hours_a_year(self) -> float:
        """The expected hours without water in a year."""
        return self.unavailability * units.HOURS_A_YEAR

    @property
    def outages_a_year(self) -> float:
        return units.HOURS_A_YEAR / (self.mtbf_h + self.mttr_h)

    def then(self, failure_rate_per_h: float, mttr_h: float) -> "Indicators":
        """Return the indicators with one more element in series.

        >>> round(Indicators(3e-4, 12).then(1e-4, 8).mttr_h, 1)
        11.0
        """
        return Indicators.of_sums(
            self.failure_rate_per_h + failure_rate_per_h,
            self.downtime + failure_rate_per_h * mttr_h,
        )


NEVER_FAILS = Indicators(0.0, 0.0)
NEVER_SUPPLIED = Indicators(math.inf, math.inf)


class Worked(NamedTuple):
    """An element's failure rate and MTTR, as expressions for use in a `Working`."""

    rate: Expression
    repair: Expression


def mean_repair(elements: Sequence[Worked], rate: Quantity) -> Expression:
    """Average the repair times, weighted by rate (textbook, eq. 2.3). `rate` is the rates' sum."""
    if not rate.value:
        return Expression(0.0)
    if len({element.repair.value for element in elements}) == 1:
        return elements[0].repair
    return total(element.rate * element.repair for element in elements) / rate


def conclude(
    working: Working, rate: Quantity, repair: Expression, source: Text | None
) -> Indicators:
    """End a working with the steps for T, T_B, K_Г and K_П, and return the indicators."""
    if not rate.value:
        return NEVER_FAILS
    title = Text("Mean time between failures")
    up = working.let(title, symbols.MTBF, mtbf_h(rate), units.HOUR, equation("2.2"))
    down = working.let(Text("Mean time to restore"), symbols.MTTR, repair, units.HOUR, source)
    if math.isfinite(up.value):
        formula = availability(up, down)
        share = working.let(
            Text("Availability"), symbols.AVAILABILITY, formula, source=equation("2.4")
        )
        working.let(
            Text("Unavailability"), symbols.UNAVAILABILITY, 1 - share, source=equation("2.5")
        )
    return Indicators(rate.value, down.value)


def conclude_series(working: Working, elements: Sequence[Worked]) -> Indicators:
    """End a working by combining elements in series, and return their indicators."""
    rates = total(element.rate for element in elements)
    rate = working.let(Text("Failure rate"), symbols.RATE, rates, units.PER_HOUR, equation("2.1"))
    return conclude(working, rate, mean_repair(elements, rate), equation("2.3"))


@dataclass(frozen=True)
class Share:
    """The contribution of one part or block to a structure's failure rate: a rate, not a ratio."""

    name: Text | str
    failure_rate_per_h: float


@dataclass(frozen=True)
class StructureResult:
    """A structure's indicators, with its parts' contributions and the steps of working."""

    indicators: Indicators
    shares: tuple[Share, ...]
    steps: tuple[Step, ...]
