"""Define what pumps, booster stations and sources share: a curve, and when they run."""

from typing import Annotated, Self

from pydantic import Field, model_validator

from app.common.i18n import Text, units
from app.model.base import Id, Model, NotNegative, broken_rule
from app.model.fields import FORMAT_2, Term
from app.model.simulation import ClockHour, Efficiency

MAX_CURVE_POINTS = 200
Curve = Annotated[tuple[tuple[NotNegative, NotNegative], ...], Field(max_length=MAX_CURVE_POINTS)]


class Pumping(Model):
    """A pump's curve, as pairs of l/s and m, its efficiency, and its start and stop.

    With `follows_tower`, it starts and stops at levels above that tower's lowest usable one. With
    `start_h` and `stop_h`, it runs only between those times of day.
    """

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
