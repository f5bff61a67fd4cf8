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
        """Return the sum of two tallies, keeping only the most frequent causes in `main`."""
        main = sorted(self.main + other.main, key=itemgetter(0), reverse=True)[:MAX_CAUSES]
        return Tally(self.weight + other.weight, self.long_per_h + other.long_per_h, tuple(main))


def tally_of(causes: Iterable[Cause], limit_h: float) -> Tally:
    """Sum the causes. An outage counts as long if it lasts over `limit_h`."""
    weight, long_per_h, main = 0j, 0.0, []
    for cause in causes:
        rate = rate_per_h(cause.weight)
        weight += cause.weight
        long_per_h += rate * math.exp(-limit_h / cause.repair_h)
        main.append((rate, cause))
    return Tally(weight, long_per_h, tuple(main))
