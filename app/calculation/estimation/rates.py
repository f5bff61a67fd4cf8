"""A rate and a mean time from counts, each with its 95 % interval. For logs and for the course."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

from app.common.working import Number

THIN_BELOW = 10  # our own line: with fewer, the interval's top is over twice the estimate
NORMAL_QUANTILE = 1.959964

_TAIL = 0.025


class Interval(NamedTuple):
    low: float
    high: float


def flow_parameter(failures: Number, exposure: Number) -> Number:
    """ω = n/(N·Δt), whose divisor is the exposure (course guide, eq. 2.1)."""
    return failures / exposure


def mean_time(total: Number, count: Number) -> Number:
    """Course guide, eq. 2.3."""
    return total / count


def half_chi_square(count: int) -> Interval:
    """χ²(0.025; 2n)/2 and χ²(0.975; 2n + 2)/2: the means that could have given a count n.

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
    """Failures of a Poisson flow, and the exposure in which they came: km·years or unit·years."""

    failures: int
    exposure: float

    @property
    def value(self) -> float:
        return flow_parameter(float(self.failures), self.exposure)

    @property
    def interval(self) -> Interval:
        return Interval(
            *(flow_parameter(end, self.exposure) for end in half_chi_square(self.failures))
        )

    @property
    def usable(self) -> float:
        """Where nothing has failed yet, the upper bound: 0 would say that nothing ever will."""
        return self.value or self.interval.high

    @property
    def is_thin(self) -> bool:
        return self.failures < THIN_BELOW


@dataclass(frozen=True)
class Repair:
    """Repair times are taken to be exponential, as both models take them."""

    count: int
    mean_h: float

    @classmethod
    def of(cls, times_h: Sequence[float]) -> "Repair | None":
        return (
            cls(len(times_h), mean_time(math.fsum(times_h), float(len(times_h))))
            if times_h
            else None
        )

    @property
    def interval_h(self) -> Interval:
        ends = (_gamma_quantile(self.count, share) for share in (1 - _TAIL, _TAIL))
        return Interval(*(self.count * self.mean_h / end for end in ends))

    @property
    def is_thin(self) -> bool:
        return self.count < THIN_BELOW
