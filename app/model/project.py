"""The project: one model for the file, the API and every calculation."""

from typing import Annotated, Any, Literal, Self

from pydantic import Field, field_validator, model_validator

from app.i18n import Text
from app.model.base import (
    Count,
    Diameter,
    Hours,
    Id,
    Model,
    Name,
    Named,
    Note,
    NotNegative,
    Positive,
    Signed,
    broken_rule,
)
from app.model.cooling import Circuit, CoolingElement
from app.model.equipment import Assembly, Element, Material
from app.model.station import Station

FORMAT = 1
DEFAULT_PERIOD_H = 720.0  # for P(t): a month

PipeEnd = Literal["from", "to"]


class Node(Model):
    id: Id
    x: Signed | None = None
    y: Signed | None = None
    elevation_m: Signed | None = None
    demand_l_s: NotNegative | None = None


class Pipe(Model):
    id: Id
    start: Id = Field(alias="from")
    end: Id = Field(alias="to")
    length_m: Positive
    diameter_mm: Diameter | None = None
    wall_mm: NotNegative | None = None
    material: Id
    valves: tuple[PipeEnd, ...] = ()
    role: Literal["network", "main"] = "network"
    frontage: Annotated[int, Field(strict=True, ge=0, le=2)] = 2

    @field_validator("valves")
    @classmethod
    def _one_valve_an_end(cls, valves: tuple[PipeEnd, ...]) -> tuple[PipeEnd, ...]:
        if len(set(valves)) < len(valves):
            raise broken_rule(Text("the same end is listed twice"))
        return tuple(sorted(valves))

    def other_end(self, node: str) -> str:
        return self.start if node == self.end else self.end

    def has_valve_at(self, node: str) -> bool:
        return ("from" if node == self.start else "to") in self.valves


class AtNode(Named):
    node: Id


class Well(Assembly, AtNode):
    kind: Literal["well"]
    standby: Count = 0


class PumpStation(Station, AtNode):
    kind: Literal["pump_station"]
    standby: Count = 0


class GivenSource(Element, AtNode):
    kind: Literal["given"]
    standby: Count = 0


Source = Annotated[Well | PumpStation | GivenSource, Field(discriminator="kind")]


class BoosterStation(Station, AtNode):
    kind: Literal["pump_station"]


class Installation(Assembly, AtNode):
    """Any other facility. Its kind only names it: all are parts in series."""

    kind: Literal["treatment", "tower", "chamber", "other"]


Facility = Annotated[BoosterStation | Installation, Field(discriminator="kind")]


class District(Model):
    """Residents are given by head count, or by area and density."""

    name: Name | None = None
    population: NotNegative | None = None
    area_ha: NotNegative | None = None
    density_per_ha: NotNegative | None = None
    norm_l_per_day: Positive

    @model_validator(mode="after")
    def _has_residents(self) -> Self:
        if self.population is None and None in (self.area_ha, self.density_per_ha):
            raise broken_rule(
                Text("give a head count (population), or an area (area_ha) and a density")
            )
        return self


class Demand(Model):
    districts: tuple[District, ...]
    k_day: Positive
    alpha: Positive
    beta: Positive | None = None


class Project(Model):
    """A water supply system. `app.model.checks.parse_project` makes one from users' data."""

    format: Annotated[int, Field(strict=True, ge=FORMAT, le=FORMAT)] = FORMAT
    name: Name | None = None
    note: Note | None = None
    category: Annotated[int, Field(strict=True, ge=1, le=3)] = 3
    period_h: Hours = DEFAULT_PERIOD_H
    materials: dict[Id, Material] = Field(default={})
    valve: Element | None = None
    isolation: Literal["every_pipe", "valves"] = "every_pipe"
    demand: Demand | None = None
    sources: tuple[Source, ...] = ()
    facilities: tuple[Facility, ...] = ()
    nodes: tuple[Node, ...] = ()
    pipes: tuple[Pipe, ...] = ()
    cooling_elements: tuple[CoolingElement, ...] = ()
    circuits: tuple[Circuit, ...] = ()

    @property
    def is_cooling_only(self) -> bool:
        return bool(self.circuits) and not (self.pipes or self.sources)

    def to_data(self) -> dict[str, Any]:
        """The project as its file holds it: optional keys at their defaults are left out."""
        data = self.model_dump(mode="json", exclude_defaults=True)
        head = {"format": self.format, "name": self.name, "category": self.category}
        core: dict[str, Any] = {"materials": {}, "sources": [], "nodes": [], "pipes": []}
        written = {key: value for key, value in head.items() if value is not None} | data
        return written | {key: data.get(key, empty) for key, empty in core.items()}
