"""A project as a graph of *places* that water passes, and the *causes* that shut them.

A node has water when a way of open places leads to its own from the root, behind all the sources.
"""

from collections import defaultdict
from collections.abc import Collection, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Literal, NamedTuple

from app.calculation.reliability.detailed.segments import Joint, grouped, joints_of
from app.calculation.reliability.detailed.weights import weight_of
from app.calculation.reliability.indicators import Indicators
from app.calculation.reliability.pipes import own_indicators
from app.calculation.reliability.standby import power_cuts_of, with_standby
from app.calculation.reliability.structures import assess_structure
from app.model.links import IsolatingValve, Pump
from app.model.network import node_positions
from app.model.project import Edge, Pipe, Project
from app.model.published import valve_of

ROOT = 0

Arcs = Sequence[Sequence[int]] | Mapping[int, Sequence[int]]
Kind = Literal["source", "power", "pipes", "valves", "pumps", "facilities"]


class Member(NamedTuple):
    """An element that fails. A valve at the end of an edge also has that end's `node`."""

    section: str
    id: str
    failure_rate_per_h: float
    node: str | None = None


@dataclass(eq=False, slots=True)
class Cause:
    """Elements of one kind that shut the same places for the same time."""

    kind: Kind
    places: frozenset[int]
    repair_h: float
    members: list[Member] = field(default_factory=list)
    weight: complex = 0j


@dataclass
class System:
    """Water passes along `arcs`. `ties` go both ways, even where water passes one way or none."""

    place_of: list[int]  # for each node, and then each edge
    arcs: list[list[int]]
    ties: list[list[int]]
    causes: list[Cause]
    causes_at: list[list[Cause]]
    supplied: Collection[int]


def system_of(project: Project) -> System:
    joints, position = [*joints_of(project)], node_positions(project)
    facilities = [(f, assess_structure(f).indicators) for f in project.facilities]
    apart = {position[f.node] for f, figures in facilities if figures.failure_rate_per_h}
    segment_of, place_of = _segments_and_places(project, joints, apart)
    first_source = max(place_of) + 1
    arcs: list[dict[int, None]] = [{} for _ in range(first_source + len(project.sources))]
    for one, other in _passages(joints, place_of):
        arcs[one][other] = None

    causes = _Causes(segment_of, place_of)
    for place, source in enumerate(project.sources, first_source):
        node = place_of[position[source.node]]
        for one, other in ((ROOT, place), (place, node)):
            arcs[one][other] = arcs[other][one] = None
        units = with_standby(assess_structure(source).indicators, source.standby)
        causes.add("source", frozenset([place]), "sources", source.id, units)
        causes.add("power", frozenset([place]), "sources", source.id, power_cuts_of(source))
    for facility, figures in facilities:
        shut = frozenset([place_of[position[facility.node]]])
        causes.add("facilities", shut, "facilities", facility.id, figures)
    causes.add_edges(project, joints)
    return _assembled(place_of, [[*onward] for onward in arcs], [*causes.by_key.values()])


def _segments_and_places(
    project: Project, joints: list[Joint], apart: set[int]
) -> tuple[list[int], list[int]]:
    """A segment is one place, but for what fails on its own or does not pass water both ways."""
    if project.isolation == "every_pipe":
        items = range(1, len(project.nodes) + len(project.edges) + 1)
        return [*items], [*items]

    def is_plain(joint: Joint) -> bool:
        edge = joint.edge
        return not (joint.can_be_shut or edge.closed or edge.one_way or joint.node_item in apart)

    segments = grouped(project, joints, lambda joint: not joint.can_be_shut)
    return segments, [place + 1 for place in grouped(project, joints, is_plain)]


def _passages(joints: Sequence[Joint], place_of: Sequence[int]) -> Iterator[tuple[int, int]]:
    for edge, end, edge_item, node_item in joints:
        inside, node = place_of[edge_item], place_of[node_item]
        if inside != node and not edge.closed:
            yield inside, node
            if not (edge.one_way and end == "to"):
                yield node, inside


class _Causes:
    def __init__(self, segment_of: Sequence[int], place_of: Sequence[int]) -> None:
        self.by_key: dict[tuple[Kind, frozenset[int], float], Cause] = {}
        self._place_of = place_of
        places: defaultdict[int, set[int]] = defaultdict(set)
        for segment, place in zip(segment_of, place_of, strict=True):
            places[segment].add(place)
        frozen = {segment: frozenset(inside) for segment, inside in places.items()}
        self._segment_with = [frozen[segment] for segment in segment_of]

    def add(
        self,
        kind: Kind,
        places: frozenset[int],
        section: str,
        name: str,
        figures: Indicators,
        node: str | None = None,
    ) -> None:
        if not (rate_per_h := figures.failure_rate_per_h):
            return
        key = kind, places, figures.mttr_h
        cause = self.by_key.get(key) or self.by_key.setdefault(key, Cause(*key))
        cause.members.append(Member(section, name, rate_per_h, node))
        cause.weight += weight_of(rate_per_h, figures.mttr_h)

    def add_edges(self, project: Project, joints: Sequence[Joint]) -> None:
        valve = valve_of(project)
        of_valve = Indicators(valve.failure_rate_per_h, valve.repair_h)
        by_valves = project.isolation == "valves"
        for ends in zip(joints[::2], joints[1::2], strict=True):
            edge, own = ends[0].edge, self._segment_with[ends[0].edge_item]
            for joint in ends:
                if joint.has_valve:
                    shut = own | self._segment_with[joint.node_item] if by_valves else own
                    self.add("valves", shut, edge.section, edge.id, of_valve, joint.node)
            if isinstance(edge, Pump):  # it only stops, and nothing is shut for its repair
                own = frozenset([self._place_of[ends[0].edge_item]])
            elif by_valves and isinstance(edge, IsolatingValve):
                own = own.union(*(self._segment_with[j.node_item] for j in ends if not j.has_valve))
            self.add(_kind_of(edge), own, edge.section, edge.id, own_indicators(project, edge))


def _kind_of(edge: Edge) -> Kind:
    if isinstance(edge, Pipe):
        return "pipes"
    return "pumps" if isinstance(edge, Pump) else "valves"


def _assembled(place_of: list[int], arcs: list[list[int]], causes: list[Cause]) -> System:
    """Places that water never reaches are left without ties and causes."""
    supplied = reached_from(arcs, [ROOT])
    ties: list[dict[int, None]] = [{} for _ in arcs]
    for place in supplied:
        for other in arcs[place]:
            ties[place][other] = ties[other][place] = None
    causes_at: list[list[Cause]] = [[] for _ in arcs]
    for cause in causes:
        shut = [place for place in cause.places if place in supplied]
        for place in shut:
            causes_at[place].append(cause)
        if len(shut) > 1:
            _tie_together(shut, ties)
    return System(place_of, arcs, [[*tied] for tied in ties], causes, causes_at, supplied)


def _tie_together(places: list[int], ties: list[dict[int, None]]) -> None:
    """Blocks are independent only if the places that fail together also hang together."""
    left, queue = {*places[1:]}, places[:1]
    while left:
        if not queue:
            queue = [left.pop()]
            ties[places[0]][queue[0]] = ties[queue[0]][places[0]] = None
        near = ties[queue.pop()].keys() & left
        left -= near
        queue += near


def reached_from(arcs: Arcs, starts: Sequence[int], shut: Collection[int] = ()) -> dict[int, None]:
    queue = [place for place in starts if place not in shut]
    reached = dict.fromkeys(queue)
    for place in queue:
        for other in arcs[place]:
            if other not in reached and other not in shut:
                reached[other] = None
                queue.append(other)
    return reached
