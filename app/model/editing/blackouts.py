"""Edit a schedule of blackouts day by day, as the grid operators publish it."""

import re
from collections.abc import Collection, Sequence

from app.common.errors import InputError, Problem
from app.common.i18n import Text
from app.common.i18n.units import HOURS_A_DAY
from app.model.editing.document import SETTINGS, Data
from app.model.editing.draft import Draft
from app.model.editing.operations import set_field
from app.model.power import DAYS, Blackout, joined

MINUTES_A_DAY = HOURS_A_DAY * 60

Minutes = tuple[int, int]  # from midnight: of the start, and of the end

_TIME = r"(\d{1,2})(?:[:.](\d\d))?"
_SPAN = re.compile(rf"(?:з |с |from )?{_TIME}\s*(?:[-–—−]|до|по|to)\s*{_TIME}", re.IGNORECASE)
_BETWEEN = re.compile(r"[\s,;]*(?:(?:та|і|и|and)\b[\s,;]*)?\.?", re.IGNORECASE)


def by_day(blackouts: Sequence[Blackout]) -> list[list[Minutes]]:
    """Return the times without power on each day from Monday, cut at midnight."""
    days: list[list[Minutes]] = [[] for _ in DAYS]
    for blackout in blackouts:
        for day in (DAYS.index(name) for name in blackout.days or DAYS):
            start = round(60 * blackout.start_h)
            _add(days, day, (start, start + max(round(60 * blackout.duration_h), 1)))
    return [*map(joined, days)]


def parse_spans(text: str) -> list[Minutes]:
    """Read times such as “0-4, 08:30–12:00”. One that ends before it starts runs past midnight.

    >>> parse_spans("з 08:30 до 12:00; 22-2")
    [(510, 720), (1320, 1560)]
    """
    spans = []
    is_understood = all(_BETWEEN.fullmatch(rest) for rest in _SPAN.split(text)[:: _SPAN.groups + 1])
    for found in _SPAN.finditer(text):
        hour, minute, end_hour, end_minute = (int(group or 0) for group in found.groups())
        start, end = 60 * hour + minute, 60 * end_hour + end_minute
        is_understood &= (
            max(start, end) <= MINUTES_A_DAY and max(minute, end_minute) < 60 and start != end
        )
        spans.append((start, end if end > start else end + MINUTES_A_DAY))
    if not is_understood:
        message = Text(
            "“{text}” is not a list of times. Write them as 0-4, 08:30-12:00.", text=text[:60]
        )
        raise InputError(Problem(message, ("times",)))
    return spans


def write_spans(spans: Sequence[Minutes]) -> str:
    return ", ".join(f"{clock(start)}–{clock(end)}" for start, end in spans)


def clock(minutes: int) -> str:
    return f"{minutes // 60:02}:{minutes % 60:02}"


def set_times(draft: Draft, days: Collection[int], spans: Sequence[Minutes]) -> None:
    """Replace the blackouts of some days of the week."""
    week = [[] if day in days else own for day, own in enumerate(_week_of(draft))]
    for day in days:
        for span in spans:
            _add(week, day, span)
    _store(draft, week)


def set_hour(draft: Draft, days: Collection[int], hour: int, *, is_dark: bool) -> None:
    """Mark one whole hour of some days as without power, or as with it."""
    week, start, end = _week_of(draft), 60 * hour, 60 * (hour + 1)
    for day in days:
        parts = (part for a, b in week[day] for part in ((a, min(b, start)), (max(a, end), b)))
        week[day] = [(a, b) for a, b in parts if a < b] + [(start, end)] * is_dark
    _store(draft, week)


def _week_of(draft: Draft) -> list[list[Minutes]]:
    return by_day([*map(Blackout.model_validate, draft.get(SETTINGS).get("blackouts", ()))])


def _store(draft: Draft, week: Sequence[Sequence[Minutes]]) -> None:
    days_of: dict[Minutes, list[str]] = {}
    for name, spans in zip(DAYS, week, strict=True):
        for span in joined(spans):
            days_of.setdefault(span, []).append(name)
    blackouts: list[Data] = [
        {"start_h": round(start / 60, 6), "duration_h": round((end - start) / 60, 6)}
        | ({"days": days} if len(days) < len(DAYS) else {})
        for (start, end), days in sorted(days_of.items())
    ]
    set_field(draft, SETTINGS, ("blackouts",), blackouts or None)


def _add(week: Sequence[list[Minutes]], day: int, span: Minutes) -> None:
    start, end = span
    while end > 0:
        if start < MINUTES_A_DAY:
            week[day % len(week)].append((max(start, 0), min(end, MINUTES_A_DAY)))
        day, start, end = day + 1, start - MINUTES_A_DAY, end - MINUTES_A_DAY
