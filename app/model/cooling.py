"""Define a circulating cooling system (оборотне водопостачання): its elements and circuits."""

from typing import Annotated, Literal

from pydantic import Field

from app.common.i18n import Text
from app.model.base import Diameter, Id, Model, Named, Positive
from app.model.equipment import Assembly, Element
from app.model.fields import Term
from app.model.station import Station


class CoolingPipe(Named):
    kind: Literal["pipe"]
    length_m: Positive
    diameter_mm: Diameter
    material: Id


class CoolingValve(Element, Named):
    kind: Literal["valve"]


class Chamber(Assembly, Named):
    kind: Literal["chamber"]


class PumpGroup(Station, Named):
    kind: Literal["pump_group"]


class CoolingTowers(Assembly, Named):
    """`count` equal towers. The parts are those of one."""

    kind: Literal["cooling_towers"]
    count: Annotated[int, Field(strict=True, ge=1, le=100), Term(Text("count"))]


CoolingElement = Annotated[
    CoolingPipe | CoolingValve | Chamber | PumpGroup | CoolingTowers, Field(discriminator="kind")
]


class Circuit(Model):
    """The way of the water from a workshop back to it. Circuits may share elements."""

    id: Id
    elements: Annotated[tuple[Id, ...], Field(min_length=1, max_length=200), Term(Text("element"))]
