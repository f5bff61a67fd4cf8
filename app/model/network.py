"""Find a network's topology: what joins what. Nothing here recurses, so depth is no limit."""

from array import array
from collections.abc import Iterable, Sequence
from dataclasses import dataclass

from app.common.errors import Problem
from app.common.i18n import Listing, Text
from app.model.nodes_and_pipes import Edge, Node
from app.model.project import Project

NONE = -1


def node_positions(project: Project) -> dict[str, int]:
    """Return each node's index in the project, by its id."""
    return {node.id: index for index, node in enumerate(project.nodes)}


def edges_at_nodes(project: Project) -> dict[str, list[Edge]]:
    edges: dict[str, list[Edge]] = {node.id: [] for node in project.nodes}
    for edge in project.edges:
        edges[edge.start].append(edge)
        edges[edge.end].append(edge)
    return edges


@dataclass(frozen=True)
class Forest:
    """A spanning tree from each root, over the edges that are not closed.

    A node's *position* is its index in the project, and its *rank* its index in the order of
    search, in which upstream nodes come first. Edges go by position.

    Arrays read in order keep a large network quick. With an object for each node, the garbage
    collector and the misses of the processor's cache would take longer than the calculation.
    """

    project: Project
    edges: Sequence[Edge]
    position: dict[str, int]
    rank: Sequence[int]  # by position; NONE where not reached
    degree: Sequence[int]  # by position: how many open edges meet there
    order: Sequence[int]  # by rank: the position
    upstream: Sequence[int]  # by rank: the rank of the node above; NONE at a root
    feeder: Sequence[int]  # by rank: the edge from there
    chords: list[int]  # the other edges that were reached: each closes a loop

    def rank_of(self, node_id: str) -> int:
        return self.rank[self.position[node_id]]

    def node(self, rank: int) -> Node:
        return self.project.nodes[self.order[rank]]

    def sum_down(self, at_root: float, by_edge: Sequence[float]) -> Sequence[float]:
        """Return for each node, by rank, `at_root` plus the edges' values on the path to it."""
        sums = array("d")
        for edge, upper in zip(self.feeder, self.upstream, strict=True):
            sums.append(at_root if upper == NONE else sums[upper] + by_edge[edge])
        return sums

    def beyond(self, node_id: str) -> Sequence[int]:
        """Return for each node, by rank, whether the path to it passes or ends at this node."""
        start, passes = self.rank_of(node_id), bytearray()
        for rank, upper in enumerate(self.upstream):
            passes.append(rank == start or (upper != NONE and passes[upper]))
        return passes

    def dead_ends(self) -> list[int]:
        """Return the ranks of nodes with one open edge, except the first root, in project order."""
        return [r for r, pipes in zip(self.rank, self.degree, strict=True) if pipes == 1 and r > 0]

    def path_to(self, node_id: str) -> list[tuple[Edge, str]]:
        """Return the edges from the root down to a node, each with the node that it leads to."""
        path, rank = [], self.rank_of(node_id)
        while self.feeder[rank] != NONE:
            path.append((self.edges[self.feeder[rank]], self.node(rank).id))
            rank = self.upstream[rank]
        return path[::-1]

    def loop_of(self, chord: Edge) -> list[Edge]:
        """Return the edges of the loop that a chord closes, in order around it."""
        one, other = ([edge for edge, _ in self.path_to(end)] for end in (chord.start, chord.end))
        shared = sum(a is b for a, b in zip(one, other, strict=False))
        return [*one[shared:], chord, *reversed(other[shared:])]

    def backward_edges(self) -> list[int]:
        """Return the positions of the tree's one-way edges that point towards a root."""
        return [
            edge
            for rank, edge in enumerate(self.feeder)
            if edge != NONE
            and self.edges[edge].one_way
            and self.edges[edge].end != self.node(rank).id
        ]

    def backward_flow_problem(self, edges: Sequence[int]) -> Problem:
        """Return the problem to report when water would have to pass these edges backwards."""
        message = Text(
            "Water would have to pass these pumps or check valves backwards: {edges}. Swap their"
            " ends, or close them.",
            edges=Listing([self.edges[edge].id for edge in edges]),
        )
        return Problem(message, self.project.location_of_edge(edges[0]))

    def unreached(self) -> list[int]:
        """Return the positions of the nodes that no root reaches."""
        return [position for position, rank in enumerate(self.rank) if rank == NONE]


def spanning_forest(project: Project, roots: Iterable[str], without: Iterable[int] = ()) -> Forest:
    """Build a forest by breadth-first search from each root that no earlier one has reached."""
    position = node_positions(project)
    edges = project.edges
    closed = {index for index, edge in enumerate(edges) if edge.closed}.union(without)
    # Edge e has the ends 2e and 2e + 1, and the ends at one node form a linked list.
    node_at = array("i", [position[n] for edge in edges for n in (edge.start, edge.end)])
    first_end, next_end = _filled(NONE, len(position)), _filled(NONE, len(node_at))
    rank, degree = _filled(NONE, len(position)), _filled(0, len(position))
    for end in reversed(range(len(node_at))):
        if end // 2 not in closed:
            node = node_at[end]
            next_end[end], first_end[node] = first_end[node], end
            degree[node] += 1

    order, upstream, feeder, chords = array("i"), array("i"), array("i"), set()

    def reach(node: int, upper: int, edge: int) -> None:
        rank[node] = len(order)
        order.append(node)
        upstream.append(upper)
        feeder.append(edge)

    visited = 0
    for root in roots:
        if rank[position[root]] == NONE:
            reach(position[root], NONE, NONE)
        while visited < len(order):
            end = first_end[order[visited]]
            while end != NONE:
                edge = end // 2
                if edge != feeder[visited]:
                    if rank[neighbour := node_at[end ^ 1]] == NONE:
                        reach(neighbour, visited, edge)
                    else:
                        chords.add(edge)
                end = next_end[end]
            visited += 1
    return Forest(project, edges, position, rank, degree, order, upstream, feeder, sorted(chords))


def _filled(value: int, count: int) -> "array[int]":
    return array("i", [value]) * count
