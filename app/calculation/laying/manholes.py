"""Find a network's manholes, the reaches between them, and the routes that profiles follow."""

import math
from collections.abc import Iterator, Sequence
from typing import NamedTuple

from app.calculation.hydraulics.design import Design
from app.model.geometry import Point, given_points, line_of
from app.model.materials import Size
from app.model.network import edges_at_nodes
from app.model.nodes_and_pipes import Pipe


class Reach(NamedTuple):
    """Like pipes in a row between two manholes. `nodes` are all theirs, in order."""

    pipes: tuple[Pipe, ...]
    nodes: tuple[str, ...]
    size: Size | None

    @property
    def length_m(self) -> float:
        return math.fsum(pipe.length_m for pipe in self.pipes)

    def turned(self) -> "Reach":
        """Return the same reach from its other end."""
        return Reach(self.pipes[::-1], self.nodes[::-1], self.size)


class Laying:
    """A design as it is laid. A pipe with no size of its own has the suggested one, if any."""

    def __init__(self, design: Design) -> None:
        self.design, self.project = design, design.project
        self.points, self.edges_at = given_points(self.project), edges_at_nodes(self.project)
        self.sizes = {
            pipe.id: design.sizer.own(pipe)
            or (flow.suggested if (flow := design.flow_in(index)) else None)
            for index, pipe in enumerate(self.project.pipes)
        }
        self.structures = {each.node for each in (*self.project.sources, *self.project.facilities)}
        self._stops = {
            node.id for node in self.project.nodes if node.hydrant or self._ends_a_reach(node.id)
        }
        self.reaches = list(self._reaches())
        self.routes = list(self._routes())
        in_order = dict.fromkeys(
            node for route in self.routes for reach in route for node in reach.nodes
        )
        hydrants = {node.id for node in self.project.nodes if node.hydrant}
        # Each manhole's number, by its node. A bare dead end is only capped.
        self.manholes = {
            node: number
            for number, node in enumerate(
                (
                    n
                    for n in in_order
                    if n in self._stops
                    and n not in self.structures
                    and (n in hydrants or len(self.edges_at[n]) > 1 or self._has_valve(n))
                ),
                1,
            )
        }

    def line_of(self, reach: Reach) -> list[Point]:
        """Return a reach's points on the plan, or none if some node of it has no coordinates."""
        points: list[Point] = []
        for pipe, node in zip(reach.pipes, reach.nodes, strict=False):
            if not (line := line_of(pipe, self.points)):
                return []
            points += (line if pipe.start == node else line[::-1])[bool(points) :]
        return points

    def _has_valve(self, node: str) -> bool:
        return any(edge.end_at(node) in edge.valves for edge in self.edges_at[node])

    def _ends_a_reach(self, node: str) -> bool:
        edges = self.edges_at[node]
        kinds = {
            (e.material, self.sizes[e.id], e.existing) if isinstance(e, Pipe) else None
            for e in edges
        }
        return (
            len(edges) != 2
            or len(kinds) > 1
            or None in kinds
            or node in self.structures
            or self._has_valve(node)
        )

    def _reaches(self) -> Iterator[Reach]:
        seen: set[str] = set()
        starts = sorted(
            self.project.nodes, key=lambda node: node.id not in self._stops
        )  # bare rings last
        for start, first in ((node.id, edge) for node in starts for edge in self.edges_at[node.id]):
            if isinstance(first, Pipe) and first.id not in seen:
                pipes, nodes = [first], [start, first.other_end(start)]
                while nodes[-1] not in self._stops and nodes[-1] != start:
                    [onward] = (edge for edge in self.edges_at[nodes[-1]] if edge is not pipes[-1])
                    assert isinstance(onward, Pipe)
                    pipes.append(onward)
                    nodes.append(onward.other_end(nodes[-1]))
                seen.update(pipe.id for pipe in pipes)
                yield Reach(tuple(pipes), tuple(nodes), self.sizes[first.id])

    def _routes(self) -> Iterator[list[Reach]]:
        """Chain the reaches into routes from the sources outward, each as straight as it can be."""
        left: dict[str, list[Reach]] = {node.id: [] for node in self.project.nodes}
        for reach in self.reaches:
            left[reach.nodes[0]].append(reach)
            left[reach.nodes[-1]].append(reach.turned())
        reached = [source.node for source in self.project.sources]
        for start in (node for nodes in (reached, [*left]) for node in nodes):
            while left[start]:
                route: list[Reach] = []
                node = start
                while left[node]:
                    onward = min(left[node], key=lambda reach: self._detour(route, reach))
                    left[node].remove(onward)
                    left[node := onward.nodes[-1]].remove(onward.turned())
                    route.append(onward)
                    reached.append(node)
                yield route

    def _detour(self, route: Sequence[Reach], reach: Reach) -> tuple[float, float]:
        behind, ahead = self.line_of(route[-1]) if route else [], self.line_of(reach)
        return turn_deg(
            behind[-2], ahead[0], ahead[1]
        ) if behind and ahead else 0.0, -reach.length_m


def turn_deg(before: Point, at: Point, after: Point) -> float:
    """Return by how many degrees a line turns at a point, to either side.

    >>> turn_deg((0, 0), (10, 0), (20, -10))
    45.0
    """
    first, second = (math.atan2(b[1] - a[1], b[0] - a[0]) for a, b in ((before, at), (at, after)))
    return abs(math.degrees(math.remainder(second - first, math.tau)))
