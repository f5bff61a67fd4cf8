"""Turn a project into a graph of *vertices* that water passes, and the *causes* that shut them.

A vertex stands for a source, a node, an edge, or several nodes and edges that are always shut
together. A node has water when a path of open vertices leads to its own from the root, an extra
vertex behind all the sources.
"""

from collections import defaultdict
from collections.abc import Collection, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Literal, NamedTuple

from app.calculation.hydraulics.power import grids_of
from app.calculation.reliability.detailed.segments import Joint, grouped, joints_of
from app.calculation.reliability.detailed.weights import weight_of
from app.calculation.reliability.indicators import Indicators
from app.calculation.reliability.pipes import own_indicators
from app.calculation.reliability.standby import by_the_calendar, with_standby
from app.calculation.reliability.structures import assess_structure
from app.common.errors import Location
from app.model.lines import Line, lines_of
from app.model.links import IsolatingValve, Pump
from app.model.network import node_positions
from app.model.nodes_and_pipes import Edge, Pipe
from app.model.project import Project
from app.model.published import valve_of

ROOT = 0

Arcs = Sequence[Sequence[int]] | Mapping[int, Sequence[int]]
Kind = Literal["source", "power", "pipes", "valves", "pumps", "facilities"]


class Member(NamedTuple):
    """An element that fails, as part of a cause. A valve at an edge's end has that end's `node`."""

    section: str
    id: str
    failure_rate_per_h: float
    node: str | None = None


@dataclass(eq=False, slots=True)
class Cause:
    """A group of elements of one kind that shut the same vertices for the same repair time.

    `weight` is the sum of its members' weights, as `weights.py` defines them. The pieces of a
    line are listed under one `whole` cause, which names that `line` and shuts nothing.
    """

    kind: Kind
    vertices: frozenset[int]
    repair_h: float
    members: list[Member] = field(default_factory=list)
    weight: complex = 0j
    line: Line | None = None
    whole: "Cause | None" = None

    @property
    def shown(self) -> "Cause":
        """The cause under which this one is listed: itself, or that of its whole line."""
        return self.whole or self


@dataclass
class System:
    """The graph of a project, with the causes that shut its vertices.

    `arcs`, `neighbours` and `causes_at` are indexed by vertex. Water passes along `arcs`.
    `neighbours` go both ways, even where water passes one way or not at all. `supplied` are the
    vertices that water reaches when nothing has failed.
    """

    vertex_of: list[int]  # the vertex of each node, and then of each edge
    arcs: list[list[int]]
    neighbours: list[list[int]]
    causes: list[Cause]
    causes_at: list[list[Cause]]
    supplied: Collection[int]
    first_source: int  # the vertex of the first source, which the others follow

    def with_sources(self, count: int) -> list[int]:
        """Return the vertex of each node, then of each edge, and then of each of the sources."""
        return [*self.vertex_of, *range(self.first_source, self.first_source + count)]


class Tank(NamedTuple):
    """A tower's reserve at a vertex: the hours entered for it, or else its volume.

    The figure that does not apply is 0.
    """

    vertex: int
    reserve_h: float
    volume_m3: float


def system_of(project: Project) -> System:
    """Build the graph of a project, and the causes that shut its vertices."""
    joints, position = [*joints_of(project)], node_positions(project)
    facilities = [(f, assess_structure(f).indicators) for f in project.facilities]
    apart = {position[f.node] for f, figures in facilities if figures.failure_rate_per_h}
    grids = grids_of(project)
    stations = (at for grid in grids for at in grid.stopped if at[0] == "facilities")
    apart |= {position[project.element_at(at).node] for at in stations}
    segment_of, vertex_of = _segments_and_vertices(project, joints, apart)
    first_source = max(vertex_of) + 1
    arcs: list[dict[int, None]] = [{} for _ in range(first_source + len(project.sources))]
    for one, other in passages(joints, vertex_of):
        arcs[one][other] = None

    def vertex_at(location: Location) -> int:
        section, index = location[0], int(location[1])
        if section == "sources":
            return first_source + index
        if section == "links":
            return vertex_of[len(project.nodes) + len(project.pipes) + index]
        return vertex_of[position[project.facilities[index].node]]

    causes = _Causes(segment_of, vertex_of)
    for vertex, source in enumerate(project.sources, first_source):
        node = vertex_of[position[source.node]]
        for one, other in ((ROOT, vertex), (vertex, node)):
            arcs[one][other] = arcs[other][one] = None
        units = with_standby(assess_structure(source).indicators, source.standby)
        causes.add("source", frozenset([vertex]), "sources", source.id, units)
    for grid in grids:
        stopped = [(str(at[0]), project.element_at(at).id) for at in grid.stopped]
        causes.add_grid(frozenset(map(vertex_at, grid.stopped)), stopped, by_the_calendar(grid))
    for facility, figures in facilities:
        shut = frozenset([vertex_of[position[facility.node]]])
        causes.add("facilities", shut, "facilities", facility.id, figures)
    causes.add_edges(project, joints)
    found = [*causes.by_key.values()]
    if project.isolation == "every_pipe":
        _gather_lines(found, lines_of(project))
    return _assembled(vertex_of, [[*onward] for onward in arcs], found, first_source)


def _gather_lines(causes: Sequence[Cause], lines: Sequence[Line]) -> None:
    """Give the pieces of each line one cause to be listed under."""
    wholes: dict[str, Cause] = {}
    for line in lines:
        if len(line.pipes) > 1:
            whole = Cause("pipes", frozenset(), 0.0, line=line)
            wholes |= dict.fromkeys((pipe.id for pipe in line.pipes), whole)
    for cause in causes if wholes else ():
        if cause.kind == "pipes" and (listed := wholes.get(cause.members[0].id)):
            cause.whole = listed
            listed.members += cause.members


def _segments_and_vertices(
    project: Project, joints: list[Joint], apart: set[int]
) -> tuple[list[int], list[int]]:
    """Return the segment and the vertex of each node, and then of each edge.

    A segment is one vertex, except for its parts that fail on their own (such as the nodes in
    `apart`) or do not pass water both ways.
    """
    if project.isolation == "every_pipe":
        items = range(1, len(project.nodes) + len(project.edges) + 1)
        return [*items], [*items]

    def is_plain(joint: Joint) -> bool:
        edge = joint.edge
        return not (joint.can_be_shut or edge.closed or edge.one_way or joint.node_item in apart)

    segments = grouped(project, joints, lambda joint: not joint.can_be_shut)
    return segments, [vertex + 1 for vertex in grouped(project, joints, is_plain)]


def passages(joints: Sequence[Joint], vertex_of: Sequence[int]) -> Iterator[tuple[int, int]]:
    """Yield the arcs between edges and their nodes, in the directions that water can take."""
    for edge, end, edge_item, node_item in joints:
        inside, node = vertex_of[edge_item], vertex_of[node_item]
        if inside != node and not edge.closed:
            yield inside, node
            if not (edge.one_way and end == "to"):
                yield node, inside


class _Causes:
    """A collector that groups failing elements into causes."""

    def __init__(self, segment_of: Sequence[int], vertex_of: Sequence[int]) -> None:
        self.by_key: dict[tuple[Kind, frozenset[int], float], Cause] = {}
        self._vertex_of = vertex_of
        vertices: defaultdict[int, set[int]] = defaultdict(set)
        for segment, vertex in zip(segment_of, vertex_of, strict=True):
            vertices[segment].add(vertex)
        frozen = {segment: frozenset(inside) for segment, inside in vertices.items()}
        self._segment_with = [frozen[segment] for segment in segment_of]

    def add(
        self,
        kind: Kind,
        vertices: frozenset[int],
        section: str,
        name: str,
        figures: Indicators,
        node: str | None = None,
    ) -> None:
        """Add an element to the cause of its kind, vertices and repair time, if it ever fails."""
        if not (rate_per_h := figures.failure_rate_per_h):
            return
        key = kind, vertices, figures.mttr_h
        cause = self.by_key.get(key) or self.by_key.setdefault(key, Cause(*key))
        cause.members.append(Member(section, name, rate_per_h, node))
        cause.weight += weight_of(rate_per_h, figures.mttr_h)

    def add_grid(
        self, vertices: frozenset[int], stopped: Sequence[tuple[str, str]], cuts: Indicators
    ) -> None:
        """Add a grid's cuts. Its members, each a section and an id, all stop at once."""
        members = [Member(section, name, cuts.failure_rate_per_h) for section, name in stopped]
        weight = weight_of(cuts.failure_rate_per_h, cuts.mttr_h)
        if weight:
            key: tuple[Kind, frozenset[int], float] = "power", vertices, cuts.mttr_h
            self.by_key[key] = Cause(*key, members, weight)

    def add_edges(self, project: Project, joints: Sequence[Joint]) -> None:
        """Add every edge and the valves at its ends, each with the vertices that it shuts."""
        valve = valve_of(project)
        of_valve = Indicators(valve.failure_rate_per_h, valve.repair_h)
        by_valves = project.isolation == "valves"
        for ends in zip(joints[::2], joints[1::2], strict=True):
            edge, own = ends[0].edge, self._segment_with[ends[0].edge_item]
            for joint in ends:
                if joint.has_valve:
                    shut = own | self._segment_with[joint.node_item] if by_valves else own
                    self.add("valves", shut, edge.section, edge.id, of_valve, joint.node)
            figures = own_indicators(project, edge)
            if isinstance(edge, Pump):  # a pump only stops, and nothing is shut for its repair
                own = frozenset([self._vertex_of[ends[0].edge_item]])
                figures = with_standby(figures, edge.standby)
            elif by_valves and isinstance(edge, IsolatingValve):
                own = own.union(*(self._segment_with[j.node_item] for j in ends if not j.has_valve))
            self.add(_kind_of(edge), own, edge.section, edge.id, figures)


def _kind_of(edge: Edge) -> Kind:
    if isinstance(edge, Pipe):
        return "pipes"
    return "pumps" if isinstance(edge, Pump) else "valves"


def _assembled(
    vertex_of: list[int], arcs: list[list[int]], causes: list[Cause], first_source: int
) -> System:
    """Build the `System`. Vertices that water never reaches get no neighbours and no causes."""
    supplied = reached_from(arcs, [ROOT])
    neighbours: list[dict[int, None]] = [{} for _ in arcs]
    for vertex in supplied:
        for other in arcs[vertex]:
            neighbours[vertex][other] = neighbours[other][vertex] = None
    causes_at: list[list[Cause]] = [[] for _ in arcs]
    for cause in causes:
        shut = [vertex for vertex in cause.vertices if vertex in supplied]
        for vertex in shut:
            causes_at[vertex].append(cause)
        if len(shut) > 1:
            _join_as_neighbours(shut, neighbours)
    adjacent = [[*each] for each in neighbours]
    return System(vertex_of, arcs, adjacent, causes, causes_at, supplied, first_source)


def _join_as_neighbours(vertices: list[int], neighbours: list[dict[int, None]]) -> None:
    """Add neighbours until the vertices that one cause shuts are connected.

    Blocks are independent only if the vertices that fail together also hang together.
    """
    left, queue = {*vertices[1:]}, vertices[:1]
    while left:
        if not queue:
            queue = [left.pop()]
            neighbours[vertices[0]][queue[0]] = neighbours[queue[0]][vertices[0]] = None
        near = neighbours[queue.pop()].keys() & left
        left -= near
        queue += near


def reached_from(arcs: Arcs, starts: Sequence[int], shut: Collection[int] = ()) -> dict[int, None]:
    """Return, as an ordered set, the vertices reached from `starts` by no `shut` vertex."""
    queue = [vertex for vertex in starts if vertex not in shut]
    reached = dict.fromkeys(queue)
    for vertex in queue:
        for other in arcs[vertex]:
            if other not in reached and other not in shut:
                reached[other] = None
                queue.append(other)
    return reached
