"""Find the time in which a log was really kept, apart from stray records before and after it.

Years with next to no records would count as years without failures, and lower every rate.
"""

import bisect
import math
from collections.abc import Sequence
from datetime import date

_STRAY_SHARE = 0.25  # of the rate in the rest of the log
_SURPRISE = 7.0  # a log-likelihood ratio of about a thousand to one


def logged_period(days: Sequence[date], today: date) -> tuple[date, date]:
    """Return the first and the last day of a log, from the sorted days of its failures.

    These are whole calendar years up to today, unless so long a time without failures would be
    most unlikely at the log's own rate.

    >>> weekly = [date.fromordinal(date(2020, 9, 7).toordinal() + 7 * n) for n in range(120)]
    >>> [str(day) for day in logged_period([date(1985, 3, 1), *weekly], date(2026, 1, 1))]
    ['2020-09-07', '2022-12-31']
    """
    if not days:
        return date(today.year, 1, 1), today
    last = min(date(days[-1].year, 12, 31), max(today, days[-1])).toordinal()
    years, numbers = range(days[0].year, days[-1].year + 1), [day.toordinal() for day in days]
    first = _start(numbers, [date(year, 1, 1).toordinal() for year in years], last)
    backwards = [-number for number in reversed(numbers) if number >= first]
    ends = [-min(date(year, 12, 31).toordinal(), last) for year in reversed(years)]
    return date.fromordinal(first), date.fromordinal(-_start(backwards, ends, -first))


def _start(days: Sequence[int], new_years: Sequence[int], end: int) -> int:
    """Return the day from which failures come at the log's own rate. Days are numbers that rise."""

    def surprise(since: int, cut: int) -> float:
        """Return how unlikely it is that the rate before a day is the same as from it on."""
        skipped, at = bisect.bisect_left(days, since), bisect.bisect_left(days, cut)
        early, late = (at - skipped, cut - since), (len(days) - at, end + 1 - cut)
        if min(early[1], late[1]) <= 0 or early[0] / early[1] >= _STRAY_SHARE * late[0] / late[1]:
            return 0.0
        rate = (early[0] + late[0]) / (early[1] + late[1])
        return sum(count * math.log(count / span / rate) for count, span in (early, late) if count)

    # Most of the records must stay, or a bad last year would pass for the whole log.
    firsts = {
        days[bisect.bisect_left(days, day)]: day for day in new_years if day <= days[len(days) // 5]
    }
    first = max(firsts, key=lambda day: surprise(new_years[0], day))
    if surprise(new_years[0], first) <= _SURPRISE:
        return new_years[0]
    return first if len(days) > 20 and surprise(firsts[first], first) > _SURPRISE else firsts[first]
