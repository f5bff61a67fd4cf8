"""Define the measures that advice can propose.

Each has `applied_to`, which returns a changed copy of a project; `cost`, which is None where the
price is not entered; a `title`; and `places`, the section and id of what the plan shows for it. The
same `applied_to` serves for the trial and for the real change, so what is shown is what is applied.
Any of them may raise `InputError` if the project lacks an element that the measure names.
"""

from collections.abc import Iterable, Sequence
from typing import Annotated, Literal, TypeVar

from pydantic import Field

from app.calculation.waterworks.regime import tank_volumes_m3
from app.common.errors import InputError, Problem
from app.common.i18n import Fixed, Listing, Text
from app.model import published
from app.model.base import Diameter, Id, Model, Named, Positive
from app.model.links import PipeEnd, Pump
from app.model.nodes_and_pipes import Pipe
from app.model.project import Project, Tower
from app.model.reshaping import AtNodeSite, free_id, name_after_ends, no_such, with_source_at

POLYETHYLENE = "PE"  # the id that it gets in a project that has no better material
_GENERATOR = {"has_generator": True, "generator_h": None, "generator_fuel_l": None}

Item = TypeVar("Item", bound=Named)
Places = list[tuple[str, str]]


class AddValve(Model):
    """A measure that adds a valve at one end of a pipe."""

    kind: Literal["valve"] = "valve"
    pipe: Id
    end: PipeEnd

    def applied_to(self, project: Project) -> Project:
        valves = tuple(sorted({*_named(project.pipes, "pipes", self.pipe).valves, self.end}))
        return _with(project, "pipes", self.pipe, valves=valves)

    def cost(self, project: Project) -> float | None:
        return project.costs.per_valve

    def title(self, project: Project) -> Text:
        pipe = _named(project.pipes, "pipes", self.pipe)
        node = pipe.start if self.end == "from" else pipe.end
        return Text("Add a valve on {pipe} at node {node}", pipe=self.pipe, node=node)

    def places(self, _: Project) -> Places:
        return [("pipes", self.pipe)]


class _Relaying(Model):
    """The base of measures that lay a pipe anew, with the further pieces `along` its line."""

    pipe: Id
    along: tuple[Id, ...] = ()

    @property
    def pieces(self) -> tuple[str, ...]:
        return self.pipe, *self.along

    def cost(self, project: Project) -> float | None:
        return _times(project.costs.pipe_per_m, self._length_m(project))

    def places(self, _: Project) -> Places:
        return [("pipes", piece) for piece in self.pieces]

    def _laid(self, project: Project, **fields: object) -> Project:
        changed = {pipe.id: pipe.model_copy(update=fields) for pipe in self._pipes(project)}
        return project.model_copy(
            update={"pipes": tuple(changed.get(p.id, p) for p in project.pipes)}
        )

    def _name(self, project: Project) -> Text | str:
        if not self.along:
            return self.pipe
        return Text(
            "{first} … {last} (pieces: {count}, {length} m)",
            first=self.pipe,
            last=self.along[-1],
            count=len(self.pieces),
            length=Fixed(self._length_m(project), 0),
        )

    def _length_m(self, project: Project) -> float:
        return sum(pipe.length_m for pipe in self._pipes(project))

    def _pipes(self, project: Project) -> list[Pipe]:
        wanted = {*self.pieces}
        found = [pipe for pipe in project.pipes if pipe.id in wanted]
        return [_named(found, "pipes", piece) for piece in self.pieces]


class ReplacePipe(_Relaying):
    """A measure that lays a pipe or a line anew in another material."""

    kind: Literal["pipe"] = "pipe"
    material: Id

    def applied_to(self, project: Project) -> Project:
        of_the_old_pipe = ("wall_mm", "hazen_williams_c", "roughness_mm", "laid_year")
        own = {**dict.fromkeys(of_the_old_pipe), "existing": False}
        return self._laid(_with_material(project, self.material), material=self.material, **own)

    def title(self, project: Project) -> Text:
        name = self._name(project)
        if self.material not in project.materials:
            return Text("Replace pipe {pipe} with the textbook's polyethylene", pipe=name)
        return Text("Replace pipe {pipe} with {material}", pipe=name, material=self.material)


class WidenPipe(_Relaying):
    """A measure that lays a pipe or a line anew in a wider size."""

    kind: Literal["wider"] = "wider"
    diameter_mm: Diameter

    def applied_to(self, project: Project) -> Project:
        return self._laid(project, diameter_mm=self.diameter_mm, laid_year=None)

    def title(self, project: Project) -> Text:
        return Text(
            "Widen pipe {pipe} to {size} mm", pipe=self._name(project), size=self.diameter_mm
        )


class AddStandbyPump(Model):
    """A measure that puts an equal spare beside a pump in line."""

    kind: Literal["pump"] = "pump"
    pump: Id

    def applied_to(self, project: Project) -> Project:
        pumps = [link for link in project.links if isinstance(link, Pump)]
        return _with(
            project, "links", self.pump, standby=_named(pumps, "links", self.pump).standby + 1
        )

    def cost(self, project: Project) -> float | None:
        return project.costs.standby_unit

    def title(self, project: Project) -> Text:
        return Text("Add a standby pump beside “{pump}”", pump=self.pump)

    def places(self, _: Project) -> Places:
        return [("links", self.pump)]


class AddPumpGenerator(Model):
    """A measure that gives a pump in line, or a booster station, a generator."""

    kind: Literal["pump_generator"] = "pump_generator"
    section: Literal["links", "facilities"]
    pump: Id

    def applied_to(self, project: Project) -> Project:
        units = [unit for unit in getattr(project, self.section) if hasattr(unit, "has_generator")]
        return _with(project, self.section, _named(units, self.section, self.pump).id, **_GENERATOR)

    def cost(self, project: Project) -> float | None:
        return project.costs.generator

    def title(self, project: Project) -> Text:
        return Text("Add a generator to “{pump}”", pump=self.pump)

    def places(self, project: Project) -> Places:
        if self.section == "links":
            return [("links", self.pump)]
        return [("nodes", _named(project.facilities, "facilities", self.pump).node)]


class AddStandby(Model):
    """A measure that adds one standby unit, a spare equal to the working one, to a source."""

    kind: Literal["standby"] = "standby"
    source: Id

    def applied_to(self, project: Project) -> Project:
        standby = _named(project.sources, "sources", self.source).standby + 1
        return _with(project, "sources", self.source, standby=standby)

    def cost(self, project: Project) -> float | None:
        return project.costs.standby_unit

    def title(self, project: Project) -> Text:
        return Text("Add a standby unit to source “{source}”", source=self.source)

    def places(self, project: Project) -> Places:
        return [("nodes", _named(project.sources, "sources", self.source).node)]


class AddGenerator(Model):
    """A measure that gives a source a generator against power cuts."""

    kind: Literal["generator"] = "generator"
    source: Id

    def applied_to(self, project: Project) -> Project:
        return _with(project, "sources", self.source, **_GENERATOR)

    def cost(self, project: Project) -> float | None:
        return project.costs.generator

    def title(self, project: Project) -> Text:
        return Text("Add a generator to source “{source}”", source=self.source)

    def places(self, project: Project) -> Places:
        return [("nodes", _named(project.sources, "sources", self.source).node)]


class DoubleTower(Model):
    """A measure that doubles a tower's volume and hours of reserve."""

    kind: Literal["tower"] = "tower"
    tower: Id

    def applied_to(self, project: Project) -> Project:
        tower = self._tower(project)
        doubled = {
            "volume_m3": _times(tank_volumes_m3(project)[tower.id], 2),
            "reserve_h": _times(tower.reserve_h, 2),
        }
        return _with(project, "facilities", self.tower, **doubled)

    def cost(self, project: Project) -> float | None:
        volume_m3 = tank_volumes_m3(project)[self._tower(project).id]
        return volume_m3 and _times(project.costs.tower_per_m3, volume_m3)

    def title(self, project: Project) -> Text:
        return Text("Double the reserve of tower “{tower}”", tower=self.tower)

    def places(self, project: Project) -> Places:
        return [("nodes", self._tower(project).node)]

    def _tower(self, project: Project) -> Tower:
        return _named(
            [f for f in project.facilities if isinstance(f, Tower)], "facilities", self.tower
        )


class MoveSource(Model):
    """A measure that moves the only source to a node, and abandons its mains."""

    kind: Literal["move"] = "move"
    node: Id

    def applied_to(self, project: Project) -> Project:
        return with_source_at(project, AtNodeSite(node=self.node))

    def cost(self, project: Project) -> float | None:
        return project.costs.source_move

    def title(self, project: Project) -> Text:
        pairs = zip(project.facilities, self.applied_to(project).facilities, strict=True)
        if along := [old.id for old, new in pairs if old != new]:
            return Text(
                "Move the source, with {facilities}, to node {node}",
                facilities=Listing(along),
                node=self.node,
            )
        return Text("Move the source to node {node}", node=self.node)

    def places(self, _: Project) -> Places:
        return [("nodes", self.node)]


class CloseRing(Model):
    """A measure that closes a loop with a new pipe between two nodes.

    Where a burst is shut off by valves, the new pipe has one at each end.
    """

    kind: Literal["ring"] = "ring"
    nodes: tuple[Id, Id]
    length_m: Positive
    material: Id
    diameter_mm: Diameter | None = None

    def applied_to(self, project: Project) -> Project:
        start, end = (_named(project.nodes, "nodes", node).id for node in self.nodes)
        name = free_id(name_after_ends(start, end), {edge.id for edge in project.edges})
        valves = ("from", "to") if project.isolation == "valves" else ()
        sizes = self.model_dump(include={"length_m", "material", "diameter_mm"})
        pipe = Pipe.model_validate(
            {"id": name, "from": start, "to": end, "valves": valves, "frontage": 0, **sizes}
        )
        return _with_material(project, self.material).model_copy(
            update={"pipes": (*project.pipes, pipe)}
        )

    def cost(self, project: Project) -> float | None:
        valves = _times(project.costs.per_valve, 2) if project.isolation == "valves" else 0.0
        pipe = _times(project.costs.pipe_per_m, self.length_m)
        return None if valves is None or pipe is None else pipe + valves

    def title(self, project: Project) -> Text:
        one, other = self.nodes
        return Text(
            "Close a ring from node {one} to {other}, {length} m",
            one=one,
            other=other,
            length=Fixed(self.length_m, 0),
        )

    def places(self, _: Project) -> Places:
        return [("nodes", node) for node in self.nodes]


Measure = Annotated[
    AddValve
    | ReplacePipe
    | WidenPipe
    | AddStandby
    | AddStandbyPump
    | AddGenerator
    | AddPumpGenerator
    | DoubleTower
    | MoveSource
    | CloseRing,
    Field(discriminator="kind"),
]


def with_measures(project: Project, measures: Iterable[Measure]) -> Project:
    """Return a copy of the project with the measures applied.

    The source moves last, since it abandons mains that other measures may name. Raise `InputError`
    if a measure names a missing element, or moves one of several sources.
    """
    for measure in sorted(measures, key=lambda measure: measure.kind == "move"):
        project = measure.applied_to(project)
    return project


def _named(items: Sequence[Item], section: str, name: str) -> Item:
    """Return the item with this id, or raise `InputError`."""
    for item in items:
        if item.id == name:
            return item
    raise InputError(Problem(no_such(section, name), ("measures",)))


def _with(project: Project, section: str, name: str, **fields: object) -> Project:
    """Return a copy of the project in which one element has these fields changed."""
    old = _named(getattr(project, section), section, name)
    new = old.model_copy(update=fields)
    return project.model_copy(
        update={section: tuple(new if item is old else item for item in getattr(project, section))}
    )


def _with_material(project: Project, name: str) -> Project:
    """Add the textbook's polyethylene to the project, if `name` is the id that it would get."""
    if name != free_id(POLYETHYLENE, project.materials):
        return project
    return project.model_copy(
        update={"materials": project.materials | {name: published.MATERIALS["pe"].material}}
    )


def _times(figure: float | None, factor: float) -> float | None:
    return None if figure is None else figure * factor
