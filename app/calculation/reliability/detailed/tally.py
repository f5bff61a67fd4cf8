"""Sum the causes that each, alone, leave a vertex without water."""

import math
from collections.abc import Iterable
from operator import itemgetter
from typing import NamedTuple

from app.calculation.reliability.detailed.system import Cause
from app.calculation.reliability.detailed.weights import rate_per_h

MAX_CAUSES = 5


class Tally(NamedTuple):
    """The sum of some causes, each of which is enough for an outage.

    `weight` sums their weights (see `weights.py`). `long_per_h` is the rate of the outages that
    outlast the norm's maximum MTTR. `main` has the most frequent causes, each with its rate an
    hour.
    """

    weight: complex = 0j
    long_per_h: float = 0.0
    main: tuple[tuple[float, Cause], ...] = ()

    def plus(self, other: "Tally") -> "Tally":
        """Return the sum of two tallies, keeping only the most frequent causes in `main`.

        A line that `other` begins stays too, since its further pieces may make it one of them.
        """
        rates: dict[Cause, float] = {}
        for rate, cause in self.main + other.main:
            rates[cause] = rates.get(cause, 0.0) + rate
        ranked = sorted(zip(rates.values(), rates, strict=True), key=itemgetter(0), reverse=True)
        growing = other.main[-1][1] if other.main and other.main[-1][1].line else None
        main = ranked[:MAX_CAUSES] + [each for each in ranked[MAX_CAUSES:] if each[1] is growing]
        return Tally(self.weight + other.weight, self.long_per_h + other.long_per_h, tuple(main))


def tally_of(causes: Iterable[Cause], limit_h: float) -> Tally:
    """Sum the causes. An outage counts as long if it lasts over `limit_h`."""
    weight, long_per_h, main = 0j, 0.0, []
    for cause in causes:
        rate = rate_per_h(cause.weight)
        weight += cause.weight
        long_per_h += rate * math.exp(-limit_h / cause.repair_h)
        main.append((rate, cause.shown))
    return Tally(weight, long_per_h, tuple(main))
