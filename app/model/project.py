"""Define the project: one model for the file, the API and every calculation."""

import math
from collections.abc import Mapping
from typing import Annotated, Any, Literal

from pydantic import AfterValidator, Field

from app.common.errors import Location
from app.common.i18n import Text, units
from app.model.base import (
    Count,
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
from app.model.consumers import Consumer
from app.model.cooling import Circuit, CoolingElement
from app.model.coordinate_systems import CoordinateSystem
from app.model.demand import Demand
from app.model.equipment import Assembly, Element
from app.model.fields import FORMAT_2, Choice, Term, format_needed_by
from app.model.fire import Fire
from app.model.hydraulics import Hydraulics
from app.model.links import Link
from app.model.materials import Material
from app.model.nodes_and_pipes import Edge, Node, Pipe
from app.model.power import MAX_BLACKOUTS, Blackout, PowerCuts
from app.model.pumping import Curve, Pumping
from app.model.rules import Rule
from app.model.simulation import Pattern, SimulationSettings
from app.model.station import Station
from app.model.underlay import Digest, Underlay

FORMAT = 2  # the latest that can be read

DEFAULT_PERIOD_H = 720.0  # for P(t): a month
STRUCTURE_SECTIONS = ("sources", "facilities", "cooling_elements")

Assumption = Literal["pipes", "sources", "pumps", "valves", "towers"]


class AtNode(Named):
    """A structure that stands at a node: a source or a facility."""

    node: Annotated[Id, Term(Text("node"))]


class Supplier(Pumping, AtNode):
    """The fields that all kinds of source share.

    `head_m` is the head that the source holds, and `water_level_m` the level that it lifts from.
    With `flow_l_s` it gives up to that flow at up to that head. A pump's curve replaces both.
    """

    standby: Annotated[Count, Term(Text("standby units"))] = 0
    power_cuts: PowerCuts | None = None  # unlike a pump's, these two are in format 1
    has_generator: Flag = False
    drive: Annotated[
        Literal["pump", "gravity"] | None,
        Term(
            Text("gives its water"),
            choices=(Choice("pump", Text("by a pump")), Choice("gravity", Text("by gravity"))),
        ),
        FORMAT_2,
    ] = None  # without it, `flows_by_gravity` judges by the other fields
    head_m: Annotated[Signed | None, Term(Text("fixed head"), units.METRE)] = None
    water_level_m: Annotated[
        Signed | None, Term(Text("water level at the intake"), units.METRE)
    ] = None
    head_pattern: Annotated[Id | None, Term(Text("pattern of the head")), FORMAT_2] = None
    flow_l_s: Annotated[Positive | None, FORMAT_2] = None
    static_level_m: Annotated[
        Signed | None, Term(Text("static water level"), units.METRE), FORMAT_2
    ] = None
    yield_m3_h: Annotated[
        Positive | None, Term(Text("yield"), units.CUBIC_METRE_AN_HOUR), FORMAT_2
    ] = None
    drawdown_m: Annotated[
        NotNegative | None, Term(Text("drawdown at that yield"), units.METRE), FORMAT_2
    ] = None
    is_standby: Annotated[Flag, Term(Text("runs only in another's place")), FORMAT_2] = False

    @property
    def yield_l_s(self) -> float:
        """The most that may be drawn from the source, which is infinite unless it is given."""
        return self.yield_m3_h / units.M3_H_PER_L_S if self.yield_m3_h else math.inf

    def pumping_level_m(self, flow_l_s: float | None = None) -> float | None:
        """Return the level that the pump lifts from: as given, or the static less the drawdown.

        The drawdown grows in proportion to the flow. With no flow given, it is that at the yield.
        """
        if self.water_level_m is not None or self.static_level_m is None:
            return self.water_level_m
        share = flow_l_s / self.yield_l_s if flow_l_s is not None and self.yield_m3_h else 1.0
        return self.static_level_m - (self.drawdown_m or 0.0) * share


class Well(Assembly, Supplier):
    kind: Literal["well"]


class PumpStation(Station, Supplier):
    kind: Literal["pump_station"]


class GivenSource(Element, Supplier):
    kind: Literal["given"]


Source = Annotated[Well | PumpStation | GivenSource, Field(discriminator="kind")]


class BoosterStation(Station, Pumping, AtNode):
    """A pump station that lifts all the water which comes to its node."""

    kind: Literal["pump_station"]


class Tower(Assembly, AtNode):
    """A water tower or a tank. `volume_m3` is what can be drawn from it.

    `head_m` is the lowest usable level of its water. The other levels are counted from there, as
    are the pairs of level and volume in `volume_curve`, which gives a shape other than a cylinder.
    """

    kind: Literal["tower"]
    head_m: Signed | None = None
    volume_m3: Annotated[Positive | None, Term(Text("usable volume"), units.CUBIC_METRE)] = None
    reserve_h: Annotated[NotNegative | None, Term(Text("reserve"), units.HOUR)] = (
        None  # in place of the one that the volume gives
    )
    depth_m: Annotated[
        NotNegative | None, Term(Text("depth of usable water"), units.METRE), FORMAT_2
    ] = None
    start_level_m: Annotated[
        NotNegative | None, Term(Text("level at the start"), units.METRE), FORMAT_2
    ] = None
    volume_curve: Annotated[Curve, Term(Text("volume curve"), cell="points"), FORMAT_2] = ()
    dead_volume_m3: Annotated[
        NotNegative, Term(Text("volume below the usable"), units.CUBIC_METRE), FORMAT_2
    ] = 0.0
    overflows: Annotated[Flag, Term(Text("overflows when full")), FORMAT_2] = False


class Installation(Assembly, AtNode):
    """Any other facility. Its kind only names it: all are parts in series."""

    kind: Literal["treatment", "chamber", "other"]


Facility = Annotated[BoosterStation | Tower | Installation, Field(discriminator="kind")]


class Origin(Model):
    """Where x = 0, y = 0 lies on the earth, in degrees of WGS 84."""

    longitude_deg: Annotated[
        float,
        Field(strict=True, ge=-180, le=180),
        Term(Text("longitude"), headings="lon|lng|довгота|долгота"),
    ]
    latitude_deg: Annotated[
        float, Field(strict=True, ge=-90, le=90), Term(Text("latitude"), headings="lat|широта")
    ]


class Costs(Model):
    """What each measure costs the user, and how far apart dead ends may be to be joined."""

    per_valve: Annotated[Positive | None, Term(Text("a valve, fitted"))] = None
    pipe_per_m: Annotated[Positive | None, Term(Text("a metre of pipe, laid"))] = None
    standby_unit: Annotated[Positive | None, Term(Text("a standby unit"))] = None
    generator: Annotated[Positive | None, Term(Text("a generator"))] = None
    tower_per_m3: Annotated[Positive | None, Term(Text("a cubic metre of tank"))] = None
    source_move: Annotated[Positive | None, Term(Text("moving the source"))] = None
    longest_ring_m: Annotated[Positive, Term(Text("longest new pipe for a ring"), units.METRE)] = (
        500.0
    )


class TitlePage(Model):
    """Who hands the report in."""

    institution: Annotated[Name | None, Term(Text("institution"))] = None
    author: Annotated[Name | None, Term(Text("author"))] = None
    group: Annotated[Name | None, Term(Text("group"))] = None
    variant: Annotated[Name | None, Term(Text("variant"))] = None
    supervisor: Annotated[Name | None, Term(Text("supervisor"))] = None
    place: Annotated[Name | None, Term(Text("town"))] = None
    topic: Annotated[Name | None, Term(Text("topic")), FORMAT_2] = None
    ministry: Annotated[Name | None, Term(Text("ministry")), FORMAT_2] = None
    department: Annotated[Name | None, Term(Text("department")), FORMAT_2] = None
    discipline: Annotated[Name | None, Term(Text("discipline")), FORMAT_2] = None
    work: Annotated[Name | None, Term(Text("kind of work")), FORMAT_2] = None
    client: Annotated[Name | None, Term(Text("client")), FORMAT_2] = None
    code: Annotated[Name | None, Term(Text("document's code")), FORMAT_2] = None
    stage: Annotated[Name | None, Term(Text("design stage")), FORMAT_2] = None


class Project(Model):
    """A water supply system. `app.model.checks.parse_project` makes one from users' data."""

    # Every format is a subset of the latest, so the one that a file names changes nothing.
    format: Annotated[int, Field(strict=True, ge=1, le=FORMAT), AfterValidator(lambda _: 1)] = 1
    name: Name | None = None
    note: Annotated[Note | None, Term(Text("note"))] = None
    category: Annotated[int, Field(strict=True, ge=1, le=3), Term(Text("reliability category"))] = 3
    period_h: Annotated[Hours, Term(Text("time for P(t)"), units.HOUR)] = DEFAULT_PERIOD_H
    materials: dict[Id, Material] = Field(default={})
    valve: Annotated[Element | None, Term(Text("network valve"))] = None
    isolation: Annotated[
        Literal["every_pipe", "valves"],
        Term(
            Text("isolation"),
            choices=(
                Choice("every_pipe", Text("every pipe alone")),
                Choice("valves", Text("by valves")),
            ),
        ),
    ] = "every_pipe"
    assumed: Annotated[
        tuple[Assumption, ...], Term(Text("assumed failure data"))
    ] = ()  # whose failure data the user has yet to confirm
    origin: Annotated[Origin | None, Term(Text("origin of coordinates"))] = None
    coordinate_system: Annotated[
        CoordinateSystem | None, Term(Text("coordinate system")), FORMAT_2
    ] = None  # of x and y, in place of the origin
    demand: Annotated[Demand | None, Term(Text("demand"))] = None
    hydraulics: Annotated[Hydraulics, Term(Text("hydraulics"))] = Field(default_factory=Hydraulics)
    fire: Annotated[Fire | None, Term(Text("fire")), FORMAT_2] = None
    blackouts: Annotated[
        tuple[Blackout, ...],
        Field(max_length=MAX_BLACKOUTS),
        Term(Text("schedule of blackouts")),
        FORMAT_2,
    ] = ()
    simulation: Annotated[SimulationSettings, Term(Text("simulation")), FORMAT_2] = Field(
        default_factory=SimulationSettings
    )
    frost_depth_m: Annotated[
        Annotated[float, Field(strict=True, ge=0, le=10)] | None,
        Term(Text("frost depth"), units.METRE),
        FORMAT_2,
    ] = None
    costs: Annotated[Costs, Term(Text("costs"))] = Field(default_factory=Costs)
    title_page: Annotated[TitlePage, Term(Text("title page"))] = Field(default_factory=TitlePage)
    sources: tuple[Source, ...] = ()
    facilities: tuple[Facility, ...] = ()
    nodes: tuple[Node, ...] = ()
    pipes: tuple[Pipe, ...] = ()
    links: tuple[Link, ...] = ()
    consumers: Annotated[tuple[Consumer, ...], FORMAT_2] = ()
    patterns: Annotated[tuple[Pattern, ...], FORMAT_2] = ()
    rules: Annotated[tuple[Rule, ...], FORMAT_2] = ()
    cooling_elements: tuple[CoolingElement, ...] = ()
    circuits: tuple[Circuit, ...] = ()
    underlay: Annotated[Underlay | None, Term(Text("scanned plan"))] = None
    images: dict[Digest, str] = Field(default={})  # in base64, and only in a file

    @property
    def edges(self) -> tuple[Edge, ...]:
        """All pipes and links. The pipes come first, so each keeps its position."""
        return self.pipes + self.links

    @property
    def towers(self) -> list[Tower]:
        return [facility for facility in self.facilities if isinstance(facility, Tower)]

    def element_at(self, location: Location) -> Any:
        """Return the element that a location, such as ("sources", 0), begins with."""
        return getattr(self, str(location[0]))[location[1]]

    def with_changed(self, changes: Mapping[Location, Mapping[str, Any]]) -> "Project":
        """Return the project with other values in some elements' fields, without checking them."""
        sections = {str(section): list(getattr(self, str(section))) for section, _ in changes}
        for (section, index), fields in changes.items():
            elements = sections[str(section)]
            elements[int(index)] = elements[int(index)].model_copy(update=fields)
        return self.model_copy(update={name: tuple(items) for name, items in sections.items()})

    def location_of_edge(self, position: int) -> tuple[str, int]:
        """Return the section and the index in it of the edge at a position in `edges`."""
        beyond = position - len(self.pipes)
        return ("pipes", position) if beyond < 0 else ("links", beyond)

    @property
    def is_on_earth(self) -> bool:
        """Whether the plan's coordinates can be turned into longitudes and latitudes."""
        return bool(self.coordinate_system or self.origin)

    @property
    def has_demand(self) -> bool:
        """Whether anyone is said to draw water."""
        return bool(self.demand or self.consumers or any(node.draws for node in self.nodes))

    @property
    def is_cooling_only(self) -> bool:
        """Whether the project has cooling circuits, but no pipes or sources."""
        return bool(self.circuits) and not (self.pipes or self.sources)

    def to_data(self) -> dict[str, Any]:
        """Return the project as its file holds it, in the earliest format that has all its keys.

        An earlier release can then open every project that uses nothing new.
        """
        return {"format": format_needed_by(self)} | self.contents()

    def contents(self) -> dict[str, Any]:
        """Return the file's data without its format. Keys at their defaults are left out."""
        data = self.model_dump(mode="json", exclude_defaults=True)
        head = {"name": self.name, "category": self.category}
        core: dict[str, Any] = {"materials": {}, "sources": [], "nodes": [], "pipes": []}
        written = {key: value for key, value in head.items() if value is not None} | data
        return written | {key: data.get(key, empty) for key, empty in core.items()}
