"""Define what pumps, booster stations and sources share: a curve, and when they run."""

import re
from typing import Annotated, Any, Self

from pydantic import Field, model_validator

from app.common.i18n import Text, units
from app.model.base import Id, Name, NotNegative, broken_rule
from app.model.fields import FORMAT_2, Term
from app.model.power import Powered
from app.model.simulation import ClockHour, Efficiency

_FIGURE = r"\s*[-–—]\s*(\d{1,4}(?:[.,]\d{1,3})?)"
_BOREHOLE_PUMP = re.compile(
    rf"(?:[еэєe]цв|ecv|etsv)\s*-?\s*\d{{1,2}}{_FIGURE}{_FIGURE}", re.IGNORECASE
)
START_AT_SHARE = 0.5  # of a tower's depth, for a pump that gives no level to start at
MAX_CURVE_POINTS = 200
Curve = Annotated[tuple[tuple[NotNegative, NotNegative], ...], Field(max_length=MAX_CURVE_POINTS)]


def nominal_point(name: object) -> tuple[float, float] | None:
    """Return the l/s and metres that a borehole pump's name states, or None if it states none.

    >>> nominal_point("ЕЦВ 6-18-110"), nominal_point("1эцв5–3,6–80 нрк"), nominal_point("SP 9-13")
    ((5.0, 110.0), (1.0, 80.0), None)
    """
    found = _BOREHOLE_PUMP.search(name) if isinstance(name, str) else None
    figures = [float(figure.replace(",", ".")) for figure in found.groups()] if found else [0.0]
    return (round(figures[0] / units.M3_H_PER_L_S, 6), figures[1]) if all(figures) else None


def with_nominal_curve(data: Any, name_key: str) -> Any:
    """Return a pump's data, with the point that its name states if it has no curve."""
    lacks_curve = isinstance(data, dict) and not data.get("curve")
    point = nominal_point(data.get(name_key)) if lacks_curve else None
    return data | {"curve": [point]} if point else data


class Pumping(Powered):
    """A pump's curve, as pairs of l/s and m, its efficiency, and its start and stop.

    A name such as «ЕЦВ 6-10-110» gives a pump with no curve its nominal point. With
    `follows_tower`, it starts and stops at levels above that tower's lowest usable one. With
    `start_h` and `stop_h`, it runs only between those times of day.
    """

    pump_name: Annotated[Name | None, Term(Text("pump's name")), FORMAT_2] = None
    curve: Annotated[Curve, Term(Text("pump curve"), cell="points"), FORMAT_2] = ()
    efficiency_percent: Annotated[
        Efficiency | None, Term(Text("efficiency"), units.PERCENT), FORMAT_2
    ] = None
    follows_tower: Annotated[Id | None, Term(Text("follows the tower")), FORMAT_2] = None
    start_below_m: Annotated[
        NotNegative | None, Term(Text("starts below the level"), units.METRE), FORMAT_2
    ] = None
    stop_above_m: Annotated[
        NotNegative | None, Term(Text("stops above the level"), units.METRE), FORMAT_2
    ] = None
    start_h: Annotated[ClockHour | None, Term(Text("starts at"), units.HOUR), FORMAT_2] = None
    stop_h: Annotated[ClockHour | None, Term(Text("stops at"), units.HOUR), FORMAT_2] = None

    @model_validator(mode="before")
    @classmethod
    def _curve_from_the_name(cls, data: Any) -> Any:
        return with_nominal_curve(data, "pump_name")

    @model_validator(mode="after")
    def _starts_below_its_stop(self) -> Self:
        start_m, stop_m = self.start_below_m, self.stop_above_m
        if start_m is not None and stop_m is not None and start_m >= stop_m:
            raise broken_rule(Text("the level of the start must be below that of the stop"))
        return self

    @property
    def is_switched(self) -> bool:
        """Whether a tower's level or the clock starts and stops the pump."""
        return (self.follows_tower, self.start_h, self.stop_h) != (None, None, None)

    @property
    def clock_hours(self) -> tuple[float, float] | None:
        """The times of day at which it starts and stops, or None if the clock never stops it."""
        start_h, stop_h = self.start_h, self.stop_h
        if start_h is None or stop_h is None or stop_h - start_h in (0, units.HOURS_A_DAY):
            return None
        return start_h, stop_h
