"""Find the segments: the parts into which valves divide a network."""

from collections.abc import Callable, Iterator
from typing import NamedTuple

from app.model.links import IsolatingValve, PipeEnd
from app.model.network import node_positions
from app.model.nodes_and_pipes import Edge
from app.model.project import Project


class Joint(NamedTuple):
    """One end of an edge, where it meets a node.

    An *item* is an index in the list of all the nodes followed by all the edges.
    """

    edge: Edge
    end: PipeEnd
    edge_item: int
    node_item: int

    @property
    def has_valve(self) -> bool:
        return self.end in self.edge.valves

    @property
    def can_be_shut(self) -> bool:
        """Whether this end bounds a segment: it has a valve, or the edge is an `IsolatingValve`."""
        return self.has_valve or isinstance(self.edge, IsolatingValve)

    @property
    def node(self) -> str:
        """The id of the node at this end."""
        return self.edge.start if self.end == "from" else self.edge.end


def joints_of(project: Project) -> Iterator[Joint]:
    """Yield both ends of every edge, the "from" end first."""
    position = node_positions(project)
    for item, edge in enumerate(project.edges, len(position)):
        yield Joint(edge, "from", item, position[edge.start])
        yield Joint(edge, "to", item, position[edge.end])


def segments_of(project: Project) -> list[int]:
    """Return the number of the segment of each node, and then of each edge."""
    return grouped(project, [*joints_of(project)], lambda joint: not joint.can_be_shut)


def grouped(project: Project, joints: list[Joint], holds: Callable[[Joint], bool]) -> list[int]:
    """Return a group number, from 0, for each node and then each edge (union-find).

    A joint for which `holds` is true puts its edge and its node in the same group.
    """
    leader = list(range(len(project.nodes) + len(project.edges)))

    def find(item: int) -> int:
        while leader[item] != item:
            leader[item] = leader[leader[item]]
            item = leader[item]
        return item

    for joint in filter(holds, joints):
        leader[find(joint.edge_item)] = find(joint.node_item)
    numbers: dict[int, int] = {}
    return [numbers.setdefault(find(item), len(numbers)) for item in range(len(leader))]
