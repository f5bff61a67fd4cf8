"""Parse dates and times as people write them.

Examples are 04.03.2020 14:30, 2020/03/04, 4 березня 2020 р. and 3/4/20 2:30 PM.
"""

import re
from collections.abc import Iterable
from contextlib import suppress
from datetime import date, datetime, time, timedelta
from functools import lru_cache
from typing import Literal, NamedTuple

from app.common.errors import InputError
from app.common.i18n import Text
from app.documents.tables.cells import MONTHS, YEAR

Order = Literal["dmy", "mdy", "ymd"]

ORDERS: dict[Order, Text] = {
    "dmy": Text("day, month, year"),
    "mdy": Text("month, day, year"),
    "ymd": Text("year, month, day"),
}

_CLOCK = re.compile(
    r"(?P<h>\d\d?)[:.-](?P<m>\d\d)(?:[:.](?P<s>\d\d)(?:[.,]\d+)?)? ?(?P<half>[ap]m)?"
    r" ?(?:z|utc|(?P<zone>[-+]\d\d)(?::?\d\d)?)?",
    re.IGNORECASE | re.ASCII,
)
_PART = r"([0-9]{1,4}|[^\W\d]{3,9})"
_DAY = re.compile(
    rf"{_PART}(?:st|nd|rd|th)?[-./, ]+{_PART}(?:st|nd|rd|th)?[-./, ]+([0-9]{{1,4}})"
    r"(?: ?(?:року|года|р|г)\.?)?(?:(?:t|,? (?:о |в |at )?)(.+))?",
    re.IGNORECASE,
)
_COMPACT = re.compile(r"((?:19|20)\d\d)(\d\d)(\d\d)()", re.ASCII)
_SERIAL = re.compile(r"[2-6]\d{4}([.,]\d+)?", re.ASCII)  # Excel's count of days, 1954 to 2091
_SERIAL_START = date(1899, 12, 30)
_LAST_SHORT_YEAR = 49


class Moment(NamedTuple):
    """A local date with an optional time of day.

    `zone_h`, the offset from UTC, matters only for the time between two moments.
    """

    day: date
    clock: time | None = None
    zone_h: int = 0

    @property
    def local(self) -> datetime:
        """The moment as a naive datetime, at midnight if it has no time of day."""
        return datetime.combine(self.day, self.clock or time())


def hours_between(start: Moment, end: Moment) -> float | None:
    """Return the hours from `start` to `end`, or None unless both have a time of day.

    Dates alone say too little about the length of a repair.
    """
    if start.clock is None or end.clock is None:
        return None
    return (end.local - start.local) / timedelta(hours=1) - (end.zone_h - start.zone_h)


def possible_orders(texts: Iterable[str]) -> tuple[list[Order], str | None]:
    """Return the orders of day, month and year that read the most of these dates.

    Also return one date whose meaning depends on the order, or None if there is none.
    """
    counts, example = dict.fromkeys(ORDERS, 0), None
    dated = filter(None, map(_DAY.fullmatch, texts))
    for parts, written in {day.groups()[:3]: day.string[: day.end(3)] for day in dated}.items():
        days = {order: _day(*parts, order) for order in ORDERS}
        if len({*days.values()}) > 1:
            example = min(example or written, written)
            for order, day in days.items():
                counts[order] += day is not None
    return [order for order, count in counts.items() if count == max(counts.values())], example


def read_moment(text: str, order: Order) -> Moment:
    """Parse a date with an optional time, or an Excel serial date.

    `order` applies only where the text itself leaves the order open.

    >>> str(read_moment("4 березня 2020 р. о 14.30", "mdy").local)
    '2020-03-04 14:30:00'
    """
    if _SERIAL.fullmatch(text):
        days, share = divmod(float(text.replace(",", ".")), 1)
        return Moment(_SERIAL_START + timedelta(days), _share_of_a_day(share) if share else None)
    found = _DAY.fullmatch(text) or _COMPACT.fullmatch(text)
    if not (found and (day := _day(found[1], found[2], found[3], order))):
        raise InputError(
            Text("“{typed}” is not a date. Write it like 31.12.2020 14:30.", typed=text[:40])
        )
    if not found[4]:
        return Moment(day)
    clock, zone_h = read_clock(found[4])
    # Programs write midnight for a date that has no time.
    return Moment(day, None if clock == time() and found[4].count(":") > 1 else clock, zone_h)


@lru_cache(4096)
def read_clock(text: str) -> tuple[time, int]:
    """Parse a time of day or Excel's fraction of a day. Return it and its UTC offset in hours."""
    if re.fullmatch(r"0[.,][0-9]{3,}", text):
        return _share_of_a_day(float(text.replace(",", "."))), 0
    if found := _CLOCK.fullmatch(text):
        hour, minute = int(found["h"]), int(found["m"])
        if half := found["half"]:
            hour = hour % 12 + 12 * (half.lower() == "pm") if hour <= 12 else -1
        with suppress(ValueError):
            clock = (
                time(23, 59, 59)
                if (hour, minute) == (24, 0)
                else time(hour, minute, int(found["s"] or 0))
            )
            return clock, int(found["zone"] or 0)
    raise InputError(Text("“{typed}” is not a time of day. Write it like 14:30.", typed=text[:40]))


def read_year(text: str) -> int:
    """Return the year in a text, which may also be a whole date."""
    if found := YEAR.search(text):
        return int(found[0])
    return read_moment(text, "dmy").day.year


def _share_of_a_day(share: float) -> time:
    return time(*divmod(min(round(share * 1440), 1439), 60))


@lru_cache(65_536)
def _day(first: str, second: str, third: str, order: Order) -> date | None:
    """Build a date from its three written parts, or return None if there is no such date.

    A month's name, or a year of four digits at the start, overrides `order`.
    """
    if first.isdigit() and len(first) == 4:
        order = "ymd"
    elif not (first.isdigit() and second.isdigit()):
        order = "dmy" if first.isdigit() else "mdy"
    parts = dict(zip(order, (first, second, third), strict=True))
    named = (n for n, names in enumerate(MONTHS, 1) if re.match(names, parts["m"], re.IGNORECASE))
    try:
        year = int(parts["y"])
        if len(parts["y"]) == 2:
            year += 2000 if year <= _LAST_SHORT_YEAR else 1900
        month = int(parts["m"]) if parts["m"].isdigit() else next(named, 0)
        return date(year, month, int(parts["d"])) if year >= 1000 else None
    except ValueError:
        return None
