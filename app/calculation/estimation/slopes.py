"""Fit how a failure rate changes with the diameter, as a·D^b, or from year to year."""

import math
from collections.abc import Mapping, Sequence
from typing import NamedTuple

from app.calculation.estimation.rates import NORMAL_QUANTILE, Interval

MIN_FAILURES = 5

_MAX_SLOPE = 5.0  # the same limit as on the exponent of a project's failure law


class Slope(NamedTuple):
    """The coefficient b of a rate that is proportional to e^(b·x), with its 95 % interval."""

    value: float
    interval: Interval

    @property
    def is_clear(self) -> bool:
        """Whether the slope is statistically significant: its interval excludes 0."""
        return not self.interval.low <= 0 <= self.interval.high


def fit_slope(failed_at: Sequence[float], exposure_at: Mapping[float, float]) -> Slope | None:
    """Fit the slope b by maximum likelihood, from each failure's x and the exposure at each x.

    At that b, the expected mean x of a failure equals the observed one. Return None if there are
    too few failures, or if they all lie at one end.

    >>> round(math.exp(fit_slope([0] * 10 + [1] * 30, {0: 5, 1: 5}).value), 6)
    3.0
    """
    if len(failed_at) < MIN_FAILURES or len(exposure_at) < 2:
        return None
    observed = math.fsum(failed_at) / len(failed_at)

    def moments(slope: float) -> tuple[float, float]:
        """Return the mean and the variance of x, measured from the observed mean."""
        top = max(slope * (x - observed) for x in exposure_at)
        weights = {
            x - observed: exposure * math.exp(slope * (x - observed) - top)
            for x, exposure in exposure_at.items()
        }
        whole = math.fsum(weights.values())
        mean = math.fsum(x * weight for x, weight in weights.items()) / whole
        return mean, math.fsum((x - mean) ** 2 * weight for x, weight in weights.items()) / whole

    low, high = -_MAX_SLOPE, _MAX_SLOPE
    if not (moments(low)[0] < -1e-9 and moments(high)[0] > 1e-9):
        return None
    for _ in range(50):
        middle = (low + high) / 2
        low, high = (middle, high) if moments(middle)[0] < 0 else (low, middle)
    margin = NORMAL_QUANTILE / math.sqrt(len(failed_at) * moments(low)[1])
    return Slope(low, Interval(low - margin, low + margin))
