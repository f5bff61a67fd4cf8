"""Change a network's shape and sizes. Each change takes a project and returns another.

The same function gives the preview and makes the edit. New elements go to the end of their lists,
so that the others keep their positions.
"""

import itertools
from collections.abc import Container, Iterable, Mapping, Sequence
from typing import Annotated, NamedTuple

from pydantic import Field

from app.common.errors import InputError, Problem
from app.common.i18n import Text
from app.model.base import Diameter, Id, Model, Positive
from app.model.geometry import given_points, line_of, point_on, rounded
from app.model.glossary import element_name
from app.model.network import edges_at_nodes
from app.model.nodes_and_pipes import Node, Pipe
from app.model.project import Project

LEVELS_OF_A_SITE = ("head_m", "water_level_m", "static_level_m")


class Segment(Model):
    diameter_mm: Diameter
    length_m: Positive


class Sizing(Model):
    """The catalogue size of a pipe; or two, counted from its `from` end."""

    id: Id
    segments: Annotated[tuple[Segment, ...], Field(min_length=1, max_length=2)]


class AtNodeSite(Model):
    node: Id


class OnPipeSite(Model):
    """A point on a pipe, `offset_m` from its `from` end."""

    pipe: Id
    offset_m: Annotated[float, Field(strict=True, ge=0)]


Site = AtNodeSite | OnPipeSite


class Cut(NamedTuple):
    """A pipe that has been cut: its two parts, and the node between them."""

    first: Pipe
    node: Node
    second: Pipe


class PipeCutter:
    """A tool that cuts pipes of one project in two. Each added node takes the next free number."""

    def __init__(self, project: Project) -> None:
        self._nodes = {node.id: node for node in project.nodes}
        self._points = given_points(project)
        self._pipe_ids = {edge.id for edge in project.edges}
        self._ruled = {link for rule in project.rules for link in rule.links}
        self._numbers = itertools.count(next_number(self._nodes))

    def cut(self, pipe: Pipe, offset_m: float) -> Cut:
        """Cut a pipe at a distance from its `from` end. Each part is named after its ends."""
        if not 0 < offset_m < pipe.length_m:
            message = Text(
                "{element} is {length} m long, and cannot be cut at {offset} m.",
                element=element_name("pipes", pipe.id),
                length=pipe.length_m,
                offset=offset_m,
            )
            raise InputError(Problem(message, ("offset_m",)))
        share = offset_m / pipe.length_m
        node, bends_before = self._node_on(pipe, share)
        self._nodes[node.id] = node  # so that a part can be cut again
        if node.x is not None and node.y is not None:
            self._points[node.id] = node.x, node.y
        first = {"end": node.id, "length_m": offset_m, "vertices": pipe.vertices[:bends_before]}
        rest_m = round(pipe.length_m - offset_m, 9)
        second = {"start": node.id, "length_m": rest_m, "vertices": pipe.vertices[bends_before:]}
        first["ground"] = tuple((round(at / share, 6), m) for at, m in pipe.ground if at < share)
        second["ground"] = tuple(
            (round((at - share) / (1 - share), 6), m) for at, m in pipe.ground if at > share
        )
        # The fittings stay with the first part.
        second |= {
            "loss_coefficient": 0.0,
            "closed": False,
            "starts_closed": False,
            "one_way": False,
        }
        return Cut(self._part(pipe, "from", first), node, self._part(pipe, "to", second))

    def _node_on(self, pipe: Pipe, share: float) -> tuple[Node, int]:
        """Return a node at a share of a pipe's length, and how many bends come before it."""
        figures, leg = {}, 0
        if line := line_of(pipe, self._points):
            point, leg = point_on(line, share)
            figures["x"], figures["y"] = rounded(point)
        near, far = self._nodes[pipe.start], self._nodes[pipe.end]
        if near.elevation_m is not None and far.elevation_m is not None:
            levels = [(0.0, near.elevation_m), *pipe.ground, (1.0, far.elevation_m)]
            figures["elevation_m"] = round(_level_at(levels, share), 3)
            if pipe.ground or near.has_derived_elevation or far.has_derived_elevation:
                figures["derived_elevation_m"] = figures["elevation_m"]
        return Node.model_validate({"id": str(next(self._numbers)), **figures}), leg

    def _part(self, pipe: Pipe, kept_end: str, changed: Mapping[str, object]) -> Pipe:
        part = pipe.model_copy(update=changed)
        name = free_id(name_after_ends(part.start, part.end), self._pipe_ids)
        if kept_end == "from" and pipe.id in self._ruled:
            name = pipe.id  # so that its rules still find it
        self._pipe_ids.add(name)
        valves = tuple(valve for valve in pipe.valves if valve == kept_end)
        return part.model_copy(update={"id": name, "valves": valves})


def _level_at(levels: Sequence[tuple[float, float]], share: float) -> float:
    """Interpolate between pairs of a share of a pipe's length and the level there."""
    (low, low_m), (high, high_m) = next(
        pair for pair in itertools.pairwise(levels) if pair[1][0] >= share
    )
    return low_m + (high_m - low_m) * (share - low) / (high - low)


def with_cut(project: Project, pipe_id: str, offset_m: float) -> tuple[Project, str]:
    """Return the project with a pipe cut in two, and the id of the node between the parts."""
    pipe = _pipe_named(project, pipe_id)
    first, node, second = PipeCutter(project).cut(pipe, offset_m)
    pipes = (*(other for other in project.pipes if other is not pipe), first, second)
    return project.model_copy(update={"pipes": pipes, "nodes": (*project.nodes, node)}), node.id


def with_sizes(project: Project, sizings: Sequence[Sizing]) -> Project:
    """Return the project with these sizes given to its pipes.

    A pipe with two sizes becomes two pipes. The walls become the catalogue's.
    """
    wanted = {sizing.id: sizing.segments for sizing in sizings}
    for pipe_id in wanted.keys() - {pipe.id for pipe in project.pipes}:
        raise InputError(Problem(no_such("pipes", pipe_id), ("pipes",)))
    cutter = PipeCutter(project)
    kept, added, nodes = [], [], [*project.nodes]
    for pipe in project.pipes:
        segments = wanted.get(pipe.id, ())
        if segments:
            _require_resizable(pipe, segments)
        if len(segments) == 2:
            first, node, second = cutter.cut(pipe, segments[0].length_m)
            added += [_resized(first, segments[0]), _resized(second, segments[1])]
            nodes.append(node)
        else:
            kept.append(_resized(pipe, segments[0]) if segments else pipe)
    return project.model_copy(update={"pipes": (*kept, *added), "nodes": tuple(nodes)})


def source_mains(project: Project) -> list[tuple[str, Pipe]]:
    """Return the mains that serve only the first source, each with its upstream node."""
    edges_at = edges_at_nodes(project)
    draws = {node.id for node in project.nodes if node.draws} | {c.node for c in project.consumers}
    mains: list[tuple[str, Pipe]] = []
    node = project.sources[0].node
    while node not in draws:
        onward = [pipe for pipe in edges_at[node] if not (mains and pipe is mains[-1][1])]
        if len(onward) != 1 or not isinstance(onward[0], Pipe) or onward[0].role != "main":
            break
        mains.append((node, onward[0]))
        node = onward[0].other_end(node)
    return mains


def with_source_at(project: Project, site: Site) -> Project:
    """Return the project with its only source moved to a site.

    The source's mains are abandoned, and the facilities on them move with the source.
    """
    if len(project.sources) != 1:
        raise InputError(
            Problem(Text("Only a project's single source can be moved."), ("sources",))
        )
    project, node = _with_node_at(project, site)
    source = project.sources[0]
    if node == source.node:
        return project
    mains = list(itertools.takewhile(lambda main: main[0] != node, source_mains(project)))
    left_nodes, left_pipes = {old for old, _ in mains}, {pipe.id for _, pipe in mains}
    passed_by_all = {source.node, *(pipe.other_end(old) for old, pipe in mains)}
    # The levels belonged to the old site.
    moved = source.model_copy(update={"node": node, **dict.fromkeys(LEVELS_OF_A_SITE)})
    facilities = tuple(
        f.model_copy(update={"node": node}) if f.node in passed_by_all else f
        for f in project.facilities
    )
    return project.model_copy(
        update={
            "sources": (moved,),
            "facilities": facilities,
            "nodes": tuple(n for n in project.nodes if n.id not in left_nodes),
            "pipes": tuple(pipe for pipe in project.pipes if pipe.id not in left_pipes),
        }
    )


def with_well_at(project: Project, source_id: str, node: str) -> Project:
    """Return the project with one of its sources at another node, and every pipe left as it is."""
    _with_node_at(project, AtNodeSite(node=node))
    for index, source in enumerate(project.sources):
        if source.id == source_id:
            moved = {"node": node, **dict.fromkeys(LEVELS_OF_A_SITE)}
            return project.with_changed({("sources", index): moved} if node != source.node else {})
    raise InputError(Problem(no_such("sources", source_id), ("source",)))


def next_number(taken: Iterable[str]) -> int:
    """Return the number after the highest numeric id, or 1 if there is none."""
    numbers = (int(name) for name in taken if name.isascii() and name.isdecimal())
    return max(numbers, default=0) + 1


def name_after_ends(start: object, end: object) -> str:
    """Return a pipe's id made of its end nodes' ids, such as "4-10"."""
    return f"{start}-{end}"[:72]


def free_id(wanted: str, taken: Container[str]) -> str:
    """Return the wanted id or, if it is taken, the first free of "id (2)", "id (3)" and so on."""
    candidates = itertools.chain([wanted], (f"{wanted} ({n})" for n in itertools.count(2)))
    return next(candidate for candidate in candidates if candidate not in taken)


def _require_resizable(pipe: Pipe, segments: Sequence[Segment]) -> None:
    name = element_name("pipes", pipe.id)
    if pipe.existing:
        raise InputError(
            Problem(Text("{element} is locked as existing.", element=name), ("pipes",))
        )
    if abs(sum(segment.length_m for segment in segments) - pipe.length_m) > 0.01:
        message = Text(
            "{element} is {length} m long, and its segments must add up to that.",
            element=name,
            length=pipe.length_m,
        )
        raise InputError(Problem(message, ("pipes",)))


def _resized(pipe: Pipe, segment: Segment) -> Pipe:
    return pipe.model_copy(update={"diameter_mm": segment.diameter_mm, "wall_mm": None})


def _with_node_at(project: Project, site: Site) -> tuple[Project, str]:
    if isinstance(site, AtNodeSite):
        if all(node.id != site.node for node in project.nodes):
            raise InputError(Problem(no_such("nodes", site.node), ("node",)))
        return project, site.node
    pipe = _pipe_named(project, site.pipe)
    if site.offset_m in (0, pipe.length_m):
        return project, pipe.end if site.offset_m else pipe.start
    return with_cut(project, pipe.id, site.offset_m)


def _pipe_named(project: Project, pipe_id: str) -> Pipe:
    for pipe in project.pipes:
        if pipe.id == pipe_id:
            return pipe
    raise InputError(Problem(no_such("pipes", pipe_id), ("pipe",)))


def no_such(section: str, element_id: str) -> Text:
    """Return the message that an element is not in the project."""
    return Text("{element} is not in the project.", element=element_name(section, element_id))
