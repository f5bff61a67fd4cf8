"""Define the measures that advice can propose.

Each has `applied_to`, which returns a changed copy of a project; `cost`, which is None where the
price is not entered; and a `title`. The same `applied_to` serves for the trial and for the real
change, so what is shown is what is applied. Any of the three may raise `InputError` if the project
lacks an element that the measure names.
"""

from collections.abc import Iterable, Sequence
from typing import Annotated, Literal, TypeVar

from pydantic import Field

from app.common.errors import InputError, Problem
from app.common.i18n import Fixed, Listing, Text
from app.model import published
from app.model.base import Diameter, Id, Model, Named, Positive
from app.model.links import PipeEnd
from app.model.nodes_and_pipes import Pipe
from app.model.project import Project, Tower
from app.model.reshaping import AtNodeSite, free_id, name_after_ends, no_such, with_source_at

POLYETHYLENE = "PE"  # the id that it gets in a project that has no better material

Item = TypeVar("Item", bound=Named)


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


class ReplacePipe(Model):
    """A measure that lays a pipe anew in another material."""

    kind: Literal["pipe"] = "pipe"
    pipe: Id
    material: Id

    def applied_to(self, project: Project) -> Project:
        of_the_old_pipe = ("wall_mm", "hazen_williams_c", "roughness_mm", "laid_year")
        own = {**dict.fromkeys(of_the_old_pipe), "existing": False}
        return _with(
            _with_material(project, self.material),
            "pipes",
            self.pipe,
            material=self.material,
            **own,
        )

    def cost(self, project: Project) -> float | None:
        return _times(project.costs.pipe_per_m, _named(project.pipes, "pipes", self.pipe).length_m)

    def title(self, project: Project) -> Text:
        if self.material not in project.materials:
            return Text("Replace pipe {pipe} with the textbook's polyethylene", pipe=self.pipe)
        return Text("Replace pipe {pipe} with {material}", pipe=self.pipe, material=self.material)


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


class AddGenerator(Model):
    """A measure that gives a source a generator against power cuts."""

    kind: Literal["generator"] = "generator"
    source: Id

    def applied_to(self, project: Project) -> Project:
        return _with(project, "sources", self.source, has_generator=True)

    def cost(self, project: Project) -> float | None:
        return project.costs.generator

    def title(self, project: Project) -> Text:
        return Text("Add a generator to source “{source}”", source=self.source)


class DoubleTower(Model):
    """A measure that doubles a tower's volume and hours of reserve."""

    kind: Literal["tower"] = "tower"
    tower: Id

    def applied_to(self, project: Project) -> Project:
        tower = self._tower(project)
        doubled = {"volume_m3": _times(tower.volume_m3, 2), "reserve_h": _times(tower.reserve_h, 2)}
        return _with(project, "facilities", self.tower, **doubled)

    def cost(self, project: Project) -> float | None:
        volume_m3 = self._tower(project).volume_m3
        return volume_m3 and _times(project.costs.tower_per_m3, volume_m3)

    def title(self, project: Project) -> Text:
        return Text("Double the reserve of tower “{tower}”", tower=self.tower)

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


Measure = Annotated[
    AddValve | ReplacePipe | AddStandby | AddGenerator | DoubleTower | MoveSource | CloseRing,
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
