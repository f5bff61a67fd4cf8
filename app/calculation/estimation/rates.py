"""Estimate a rate and a mean time from counts, each with its 95 % confidence interval.

Failure logs and the course's calculators both use these formulas.
"""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

from app.common.working import Number

# Our own threshold: with fewer failures, the interval's upper end is over twice the estimate.
THIN_BELOW = 10
NORMAL_QUANTILE = 1.959964

_TAIL = 0.025


class Interval(NamedTuple):
    low: float
    high: float


def flow_parameter(failures: Number, exposure: Number) -> Number:
    """Return the failure rate ω = n/(N·Δt), where N·Δt is the exposure (course guide, eq. 2.1)."""
    return failures / exposure


def mean_time(total: Number, count: Number) -> Number:
    """Return the total time divided by the number of events (course guide, eq. 2.3)."""
    return total / count


def half_chi_square(count: int) -> Interval:
    """Return the 95 % interval of the Poisson means that could have given a count n.

    Its ends are χ²(0.025; 2n)/2 and χ²(0.975; 2n + 2)/2.

    >>> [round(end, 3) for end in half_chi_square(10)]
    [4.795, 18.39]
    """
    return Interval(
        _gamma_quantile(count, _TAIL) if count else 0.0, _gamma_quantile(count + 1, 1 - _TAIL)
    )


def _gamma_quantile(shape: int, probability: float) -> float:
    from scipy.special import gammaincinv  # slow to load

    return float(gammaincinv(shape, probability))


@dataclass(frozen=True)
class Rate:
    """The rate of a Poisson process: a number of failures over km·years or unit·years."""

    failures: int
    exposure: float

    @property
    def value(self) -> float:
        return flow_parameter(float(self.failures), self.exposure)

    @property
    def interval(self) -> Interval:
        """The 95 % confidence interval of the rate."""
        return Interval(
            *(flow_parameter(end, self.exposure) for end in half_chi_square(self.failures))
        )

    @property
    def usable(self) -> float:
        """The rate to calculate with: the estimate, or its upper bound if nothing has failed.

        A rate of 0 would claim that nothing ever will fail.
        """
        return self.value or self.interval.high

    @property
    def is_thin(self) -> bool:
        """Whether there are too few failures to trust the estimate."""
        return self.failures < THIN_BELOW


@dataclass(frozen=True)
class Repair:
    """The mean of `count` repair times.

    The times are assumed to be exponential, as in both reliability models.
    """

    count: int
    mean_h: float

    @classmethod
    def of(cls, times_h: Sequence[float]) -> "Repair | None":
        """Average the repair times, or return None if there are none."""
        return (
            cls(len(times_h), mean_time(math.fsum(times_h), float(len(times_h))))
            if times_h
            else None
        )

    @property
    def interval_h(self) -> Interval:
        """The 95 % confidence interval of the mean repair time."""
        ends = (_gamma_quantile(self.count, share) for share in (1 - _TAIL, _TAIL))
        return Interval(*(self.count * self.mean_h / end for end in ends))

    @property
    def is_thin(self) -> bool:
        """Whether there are too few repairs to trust the mean."""
        return self.count < THIN_BELOW
