"""Define the power supply of pumps: unplanned cuts, scheduled blackouts and generators."""

import math
from collections.abc import Iterable
from typing import Annotated, Literal, Self, TypeVar, get_args

from pydantic import Field, model_validator

from app.common.i18n import Text, units
from app.common.i18n.units import HOURS_A_DAY
from app.model.base import Flag, Hours, Model, Name, Positive, broken_rule
from app.model.fields import FORMAT_2, Term
from app.model.simulation import ClockHour

Day = Literal["mon", "tue", "wed", "thu", "fri", "sat", "sun"]
DAYS: tuple[Day, ...] = get_args(Day)
DAY_NAMES = (
    *(Text("Monday"), Text("Tuesday"), Text("Wednesday"), Text("Thursday")),
    *(Text("Friday"), Text("Saturday"), Text("Sunday")),
)
MAX_BLACKOUTS = 200

_Time = TypeVar("_Time", int, float)
_HoursOfADay = Annotated[float, Field(strict=True, gt=0, le=HOURS_A_DAY)]


class PowerCuts(Model):
    """The unplanned cuts in a calendar year. Equal figures mean one grid, unless it is named."""

    times_a_year: Annotated[float, Field(strict=True, ge=0, le=10_000), Term(Text("times a year"))]
    duration_h: Annotated[Hours, Term(Text("duration"), units.HOUR)]
    grid: Annotated[Name | None, Term(Text("power grid")), FORMAT_2] = None


class Blackout(Model):
    """Some hours without power that are known beforehand: every day, or on the `days` named.

    A blackout may run on past midnight.
    """

    start_h: ClockHour
    duration_h: Annotated[float, Field(strict=True, gt=0, le=len(DAYS) * HOURS_A_DAY)]
    days: Annotated[tuple[Day, ...], Term(Text("days of the week"))] = ()


def joined(spans: Iterable[tuple[_Time, _Time]]) -> list[tuple[_Time, _Time]]:
    """Return spans of time in order, with those that touch or overlap made one.

    >>> joined([(8, 9), (0, 4), (1, 2), (4, 5)])
    [(0, 5), (8, 9)]
    """
    whole: list[tuple[_Time, _Time]] = []
    for start, end in sorted(spans):
        if whole and start <= whole[-1][1] + 1e-9:
            whole[-1] = whole[-1][0], max(whole[-1][1], end)
        else:
            whole.append((start, end))
    return whole


class Powered(Model):
    """What a pump or a source has against a loss of power.

    A generator runs for as long as it is needed, unless its hours or its fuel for a day are given.
    """

    power_cuts: Annotated[PowerCuts | None, Term(Text("power cuts")), FORMAT_2] = None
    has_generator: Annotated[Flag, Term(Text("has a generator")), FORMAT_2] = False
    generator_h: Annotated[
        _HoursOfADay | None, Term(Text("generator's hours a day"), units.HOUR), FORMAT_2
    ] = None
    generator_fuel_l: Annotated[
        Positive | None, Term(Text("generator's fuel for a day"), units.LITRE), FORMAT_2
    ] = None
    generator_use_l_h: Annotated[
        Positive | None, Term(Text("generator's use of fuel"), units.LITRE_AN_HOUR), FORMAT_2
    ] = None

    @model_validator(mode="after")
    def _fuel_has_its_use(self) -> Self:
        if self.generator_fuel_l and not self.generator_use_l_h:
            raise broken_rule(Text("give the generator's use of fuel before its fuel for a day"))
        return self

    @property
    def covered_h(self) -> float:
        """The hours a day for which the generator can run: none without one, and else no limit."""
        if not self.has_generator:
            return 0.0
        by_fuel_h = (self.generator_fuel_l or math.inf) / (self.generator_use_l_h or 1.0)
        hours = min(self.generator_h or math.inf, by_fuel_h)
        return hours if hours < HOURS_A_DAY else math.inf
