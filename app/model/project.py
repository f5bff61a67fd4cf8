"""The project: one model for the file, the API and every calculation."""

from typing import Annotated, Any, ClassVar, Literal

from pydantic import Field

from app.model.base import (
    Count,
    Diameter,
    Flag,
    Hours,
    Id,
    Model,
    Name,
    Named,
    Note,
    NotNegative,
    Positive,
    Signed,
)
from app.model.cooling import Circuit, CoolingElement
from app.model.demand import Demand
from app.model.equipment import Assembly, Element
from app.model.hydraulics import Hydraulics
from app.model.links import BetweenNodes, Link, ValveEnds
from app.model.materials import HazenWilliamsC, Material, Roughness
from app.model.station import Station
from app.model.underlay import Digest, Underlay

FORMAT = 1
MAX_BENDS = 2000
DEFAULT_PERIOD_H = 720.0  # for P(t): a month
STRUCTURE_SECTIONS = ("sources", "facilities", "cooling_elements")

Assumption = Literal["pipes", "sources", "pumps", "valves", "towers"]


class Node(Named):
    x: Signed | None = None
    y: Signed | None = None
    elevation_m: Signed | None = None
    demand_l_s: NotNegative | None = None
    least_free_head_m: NotNegative | None = None
    site_ruled_out: Flag = False


class Pipe(BetweenNodes):
    """One that is `one_way` has a check valve, and passes water only from its `from` end."""

    section: ClassVar[str] = "pipes"

    length_m: Positive
    diameter_mm: Diameter | None = None
    wall_mm: NotNegative | None = None
    material: Id
    valves: ValveEnds = ()
    role: Literal["network", "main"] = "network"
    frontage: Annotated[int, Field(strict=True, ge=0, le=2)] = 2
    existing: Flag = False
    closed: Flag = False
    one_way: Flag = False
    hazen_williams_c: HazenWilliamsC | None = None
    roughness_mm: Roughness | None = None
    loss_coefficient: NotNegative = 0.0
    site_ruled_out: Flag = False
    vertices: Annotated[tuple[tuple[Signed, Signed], ...], Field(max_length=MAX_BENDS)] = ()
    length_is_drawn: Flag = False


Edge = Pipe | Link


class AtNode(Named):
    node: Id


class PowerCuts(Model):
    times_a_year: Annotated[float, Field(strict=True, ge=0, le=10_000)]
    duration_h: Hours


class Supplier(AtNode):
    """`head_m` is the head that it holds, and `water_level_m` the level that it lifts from."""

    standby: Count = 0
    power_cuts: PowerCuts | None = None
    has_generator: Flag = False
    head_m: Signed | None = None
    water_level_m: Signed | None = None


class Well(Assembly, Supplier):
    kind: Literal["well"]


class PumpStation(Station, Supplier):
    kind: Literal["pump_station"]


class GivenSource(Element, Supplier):
    kind: Literal["given"]


Source = Annotated[Well | PumpStation | GivenSource, Field(discriminator="kind")]


class BoosterStation(Station, AtNode):
    kind: Literal["pump_station"]


class Tower(Assembly, AtNode):
    """`head_m` is the level of its water, and `volume_m3` what can be drawn from it."""

    kind: Literal["tower"]
    head_m: Signed | None = None
    volume_m3: Positive | None = None
    reserve_h: NotNegative | None = None  # in place of the one that the volume gives


class Installation(Assembly, AtNode):
    """Any other facility. Its kind only names it: all are parts in series."""

    kind: Literal["treatment", "chamber", "other"]


Facility = Annotated[BoosterStation | Tower | Installation, Field(discriminator="kind")]


class Origin(Model):
    """Where x = 0, y = 0 lies on the earth, in degrees of WGS 84."""

    longitude_deg: Annotated[float, Field(strict=True, ge=-180, le=180)]
    latitude_deg: Annotated[float, Field(strict=True, ge=-90, le=90)]


class Costs(Model):
    """What each measure costs the user, and how far apart dead ends may be to be joined."""

    per_valve: Positive | None = None
    pipe_per_m: Positive | None = None
    standby_unit: Positive | None = None
    generator: Positive | None = None
    tower_per_m3: Positive | None = None
    source_move: Positive | None = None
    longest_ring_m: Positive = 500.0


class TitlePage(Model):
    """Who hands the report in."""

    institution: Name | None = None
    author: Name | None = None
    group: Name | None = None
    variant: Name | None = None
    supervisor: Name | None = None
    place: Name | None = None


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
    assumed: tuple[Assumption, ...] = ()  # whose failure data the user has yet to confirm
    origin: Origin | None = None
    demand: Demand | None = None
    hydraulics: Hydraulics = Field(default_factory=Hydraulics)
    costs: Costs = Field(default_factory=Costs)
    title_page: TitlePage = Field(default_factory=TitlePage)
    sources: tuple[Source, ...] = ()
    facilities: tuple[Facility, ...] = ()
    nodes: tuple[Node, ...] = ()
    pipes: tuple[Pipe, ...] = ()
    links: tuple[Link, ...] = ()
    cooling_elements: tuple[CoolingElement, ...] = ()
    circuits: tuple[Circuit, ...] = ()
    underlay: Underlay | None = None
    images: dict[Digest, str] = Field(default={})  # in base64, and only in a file

    @property
    def edges(self) -> tuple[Edge, ...]:
        """All that joins nodes. The pipes come first, so each keeps its position."""
        return self.pipes + self.links

    def location_of_edge(self, position: int) -> tuple[str, int]:
        beyond = position - len(self.pipes)
        return ("pipes", position) if beyond < 0 else ("links", beyond)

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
