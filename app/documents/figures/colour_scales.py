"""Divide figures into bands of colour, with round limits.

The colours mean the same on every plan. Red breaks a limit, and orange is the worst of what does
not. Figures that are neither good nor bad, such as diameters, have only blues.
"""

import bisect
import itertools
import math
from collections.abc import Iterable, Sequence
from typing import NamedTuple

from app.common.i18n import Listing, Text
from app.documents.figures.labels import round_up

BREACH = "#c0201a"
_EXCESS = "#8e1b6b"  # a breach of the upper limit, where there is a lower one too
WORST_FIRST = ("#e8930c", "#5aa7d6", "#14608f", "#12263f")
LEAST_FIRST = ("#9fb3c4", "#5aa7d6", "#2f83b8", "#14608f", "#12263f")
_ROUND_STEPS = (1, 1.5, 2, 2.5, 3, 4, 5, 6, 8)
_ROUNDING = 1e-9


class Band(NamedTuple):
    """One entry of a legend: a colour and the range of values that it stands for."""

    colour: str
    text: Listing


class Scale(NamedTuple):
    """Bands of colour between ascending limits, so there is one colour more than limits.

    A value that equals a limit belongs to the band above it, except at `upper_limit`, which it
    still meets. `notes` say what the first and the last band mean, if they break a limit.
    """

    limits: Sequence[float]
    colours: Sequence[str]
    upper_limit: float | None = None
    notes: tuple[Text | None, Text | None] = (None, None)

    def colour_of(self, value: float) -> str:
        band = bisect.bisect(self.limits, value + _ROUNDING * abs(value))
        is_at_upper_limit = self.upper_limit is not None and math.isclose(value, self.upper_limit)
        return self.colours[band - is_at_upper_limit]

    @property
    def legend(self) -> list[Band]:
        """The bands from the least values to the greatest. A single band needs no legend."""
        if not self.limits:
            return []
        low, high = ([note] if note else [] for note in self.notes)
        above = "≥" if self.upper_limit is None else ">"
        texts = [
            Listing(["<", self.limits[0], *low], " "),
            *(Listing(span, "–") for span in itertools.pairwise(self.limits)),
            Listing([above, self.limits[-1], *high], " "),
        ]
        return [Band(*band) for band in zip(self.colours, texts, strict=True)]


def severity(colour: str) -> int:
    """Return a number that is greater for a colour that means worse."""
    worst_last = (*WORST_FIRST[::-1], _EXCESS, BREACH)
    return worst_last.index(colour) if colour in worst_last else 0


def round_limits(values: Iterable[float], max_count: int) -> list[float]:
    """Return round figures that divide the positive values into about equally large groups.

    With bands of equal width, the source's high T alone would use up most of them.

    >>> round_limits([6176, 6540, 7249, 8130, 10765, 15521, 18556, 61071], 3)
    [8000.0, 10000.0, 20000.0]
    """
    ordered = sorted({value for value in values if 0 < value < math.inf})
    if len(ordered) < 2:
        return []
    # A limit goes above the greatest value of a group, and may equal the least of the next.
    tops = (
        ordered[max(n * len(ordered) // (max_count + 1) - 1, 0)] for n in range(1, max_count + 1)
    )
    limits = {round_up(top * (1 + 1e-6), _ROUND_STEPS) for top in tops}
    return sorted(limit for limit in limits if limit <= ordered[-1])


def neutral(values: Iterable[float]) -> Scale:
    """Return the scale for figures that are neither good nor bad."""
    limits = round_limits(values, len(LEAST_FIRST) - 1)
    return Scale(limits, _spread(LEAST_FIRST, len(limits) + 1))


def even(least: float, greatest: float) -> Scale:
    """Return a scale in equal round steps, for figures whose zero is far away, such as elevations.

    >>> even(101.3, 118.0).limits
    [105.0, 110.0, 115.0]
    """
    step = round_up(max(greatest - least, 0.1) / (len(LEAST_FIRST) - 1), (1, 2, 5))
    steps = range(math.floor(least / step) + 1, math.ceil(greatest / step))
    limits = [round(count * step, 9) for count in steps]
    return Scale(limits, _spread(LEAST_FIRST, len(limits) + 1))


def more_is_better(values: Iterable[float], minimum: float, ceiling: float) -> Scale:
    """Return the scale for a figure that the norm wants at least `minimum`.

    No limit lies above the `ceiling`, beyond which differences mean nothing.
    """
    passing = (min(value, ceiling) for value in values if value >= minimum)
    limits = round_limits(passing, len(WORST_FIRST) - 1)
    colours = (BREACH, *_spread(WORST_FIRST, len(limits) + 1))
    return Scale([minimum, *limits], colours, notes=(Text("(below the norm)"), None))


def more_is_worse(values: Iterable[float], maximum: float | None = None) -> Scale:
    """Return the scale for a figure that should be small, and at most `maximum` by the norm."""
    passing = {value for value in values if maximum is None or value < maximum}
    limits = round_limits(passing, len(WORST_FIRST) - 1)
    if not limits and 0 in passing and 0 < (worst := max(passing)) < math.inf:
        limits = [round_up(worst / 10, (1,))]  # so that the one that matters stands out
    colours = _spread(WORST_FIRST, len(limits) + 1)[::-1]
    if maximum is None:
        return Scale(limits, colours)
    return Scale([*limits, maximum], (*colours, BREACH), maximum, (None, Text("(above the norm)")))


def between(minimum: float, maximum: float) -> Scale:
    """Return the scale for a figure that has to stay within two limits, such as the free head."""
    maximum = max(maximum, minimum + 1)
    inner = [float(limit) for limit in range(10, 101, 10) if minimum < limit < maximum][:2]
    colours = (BREACH, *_spread(WORST_FIRST[:3], len(inner) + 1), _EXCESS)
    return Scale(
        [minimum, *inner, maximum], colours, maximum, (Text("(too low)"), Text("(too high)"))
    )


def _spread(colours: Sequence[str], count: int) -> list[str]:
    """Pick some colours from the two ends of a range and evenly between. One alone is calm."""
    if count == 1:
        return [colours[-2]]
    return [colours[band * (len(colours) - 1) // (count - 1)] for band in range(count)]
