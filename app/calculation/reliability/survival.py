"""Calculate the survival probability of a structure whose parts are not repaired.

The equations are the course guide's 3.1–3.12. Each formula takes numbers, for a curve or an
integral, or quantities, for the working.
"""

import math
import operator
from collections.abc import Callable, Iterable
from functools import reduce

from app.common.working import Number, decay

_LOG_STEP = 0.05


def in_series(chances: Iterable[Number]) -> Number:
    """Return the chance that all the parts survive (eq. 3.12)."""
    return reduce(operator.mul, chances)


def in_parallel(chances: Iterable[Number]) -> Number:
    """Return the chance that at least one of the parts survives."""
    return 1 - in_series(1 - chance for chance in chances)


def with_hot_standby(chance: Number, spares: Number) -> Number:
    """Return the chance of survival with hot standbys, which work and so can fail (eq. 3.1)."""
    lasting: Number = 1 - (1 - chance) ** (spares + 1)
    return lasting


def with_cold_standby(rate_per_h: Number, time_h: Number, spares: int) -> Number:
    """Return the chance of survival with cold standbys, which cannot fail while idle (eq. 3.7)."""
    load = rate_per_h * time_h
    states = 1 + load
    for count in range(2, spares + 1):
        states = states + load**count / math.factorial(count)
    return decay(load) * states


def at_least(needed: int, count: int, chance: Number) -> Number:
    """Return the chance that at least `needed` of `count` equal parts survive.

    This is the binomial sum, which eq. 3.10 stands for.

    >>> round(at_least(2, 3, 0.9), 3)
    0.972
    """
    lasting: Number = chance**count
    for failed in range(1, count - needed + 1):
        ways = math.comb(count, failed)
        lasting = lasting + ways * chance ** (count - failed) * (1 - chance) ** failed
    return lasting


def mean_life_h(lasting: Callable[[float], float], all_rates_per_h: float) -> float:
    """Return the mean life ∫P(t)dt, where `lasting` is the survival probability P(t).

    The integral is by trapezoids in ln t, where they converge very quickly. Its start is scaled by
    `all_rates_per_h`, the sum of the parts' rates: nothing lasts less than its parts in series.

    >>> round(mean_life_h(lambda t: math.exp(-t / 100), 0.01), 5)
    100.0
    """
    time_h, area_h = 1e-9 / all_rates_per_h, 0.0
    while (chance := lasting(time_h)) > 1e-13:
        area_h += chance * time_h * _LOG_STEP
        time_h *= math.exp(_LOG_STEP)
    return area_h
