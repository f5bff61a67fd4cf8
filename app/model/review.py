"""Find drawing mistakes that make a network differ from how it looks on the plan."""

import itertools
from collections.abc import Iterator, Mapping
from typing import NamedTuple

from app.common.i18n import Fixed, Text
from app.model.geometry import Point, given_points, line_of, point_on
from app.model.network import edges_at_nodes
from app.model.nodes_and_pipes import Edge, Pipe
from app.model.project import Project

NEAR_MISS_M = 3.0
MAX_FINDINGS_PER_KIND = 50


class Finding(NamedTuple):
    """A likely drawing mistake, and the point on the plan at which to show it."""

    message: Text
    point: Point


def review(project: Project, points: Mapping[str, Point]) -> list[Finding]:
    """Find nodes without pipes, duplicate pipes, near misses and crossings without a node.

    `points` has every node. Near misses and crossings count only where coordinates are given.
    """
    edges_at = edges_at_nodes(project)
    loose = (
        Finding(Text("Node {id} has no pipe.", id=node), points[node])
        for node, pipes in edges_at.items()
        if not pipes
    )
    kinds = [loose, _duplicates(project, points)]
    if given := given_points(project):
        spatial_index = _SpatialIndex(project, given)
        kinds += [spatial_index.near_misses(edges_at), spatial_index.crossings()]
    return [finding for kind in kinds for finding in itertools.islice(kind, MAX_FINDINGS_PER_KIND)]


def _duplicates(project: Project, points: Mapping[str, Point]) -> Iterator[Finding]:
    first_between: dict[frozenset[str], Pipe] = {}
    for pipe in project.pipes:
        first = first_between.setdefault(frozenset((pipe.start, pipe.end)), pipe)
        if first is not pipe and (line := line_of(pipe, points)):
            message = Text(
                "Pipes {one} and {other} join the same nodes.", one=first.id, other=pipe.id
            )
            yield Finding(message, point_on(line, 0.5)[0])


class _SpatialIndex:
    """A spatial index of the nodes and pipes that have coordinates.

    Each element is looked up on its own, so a heap of them costs no more than the findings shown.
    """

    def __init__(self, project: Project, points: Mapping[str, Point]) -> None:
        import shapely  # slow to load, and only this page needs it

        drawn = [(pipe, line) for pipe in project.pipes if (line := line_of(pipe, points))]
        self._points, self._nodes = points, list(points)
        self._pipes = [pipe for pipe, _ in drawn]
        self._point_tree = shapely.STRtree([shapely.Point(point) for point in points.values()])
        self._line_tree = shapely.STRtree([shapely.LineString(line) for _, line in drawn])

    def near_misses(self, edges_at: Mapping[str, list[Edge]]) -> Iterator[Finding]:
        """Yield a finding for each node that is near another node or a pipe, but not joined."""
        for index, point in enumerate(self._point_tree.geometries):
            node = self._nodes[index]
            joined = {node, *(pipe.other_end(node) for pipe in edges_at[node])}
            near = self._point_tree.query(point, "dwithin", NEAR_MISS_M)
            unjoined = [other for other in sorted(near) if self._nodes[other] not in joined]
            if later := [other for other in unjoined if other > index]:
                message = Text(
                    "Nodes {one} and {other} are {distance} m apart, but not joined.",
                    one=node,
                    other=self._nodes[later[0]],
                    distance=Fixed(point.distance(self._point_tree.geometries[later[0]]), 1),
                )
                yield Finding(message, self._points[node])
            if unjoined:
                continue
            # A neighbour that stands this near is joined, and so are its pipes.
            reached = {self._nodes[other] for other in near}
            for line in sorted(self._line_tree.query(point, "dwithin", NEAR_MISS_M)):
                if reached.isdisjoint(((pipe := self._pipes[line]).start, pipe.end)):
                    message = Text(
                        "Node {id} is {distance} m from pipe {pipe}, but not on it.",
                        id=node,
                        pipe=pipe.id,
                        distance=Fixed(point.distance(self._line_tree.geometries[line]), 1),
                    )
                    yield Finding(message, self._points[node])

    def crossings(self) -> Iterator[Finding]:
        """Yield a finding for each pair of pipes that cross without a node."""
        import shapely

        for index, line in enumerate(self._line_tree.geometries):
            for other in sorted(self._line_tree.query(line, "crosses")):
                if other < index:
                    continue
                ends = {*line.boundary.geoms}
                meeting = shapely.get_parts(line.intersection(self._line_tree.geometries[other]))
                x, y = next((p for p in meeting if p not in ends), meeting[0]).coords[0]
                message = Text(
                    "Pipes {one} and {other} cross without a node.",
                    one=self._pipes[index].id,
                    other=self._pipes[other].id,
                )
                yield Finding(message, (x, y))
