"""Slips of drawing that leave a network other than it looks."""

import itertools
from collections.abc import Iterator, Mapping
from typing import NamedTuple

from app.common.i18n import Fixed, Text
from app.model.geometry import Point, given_points, line_of, point_on
from app.model.network import edges_at_nodes
from app.model.nodes_and_pipes import Edge, Pipe
from app.model.project import Project

NEAR_M = 3.0
MAX_OF_A_KIND = 50


class Finding(NamedTuple):
    message: Text
    place: Point


def review(project: Project, places: Mapping[str, Point]) -> list[Finding]:
    """`places` has every node. Nearness and crossings count only where coordinates are given."""
    edges_at = edges_at_nodes(project)
    loose = (
        Finding(Text("Node {id} has no pipe.", id=node), places[node])
        for node, pipes in edges_at.items()
        if not pipes
    )
    kinds = [loose, _duplicates(project, places)]
    if given := given_points(project):
        drawing = _Drawing(project, given)
        kinds += [drawing.near_misses(edges_at), drawing.crossings()]
    return [finding for kind in kinds for finding in itertools.islice(kind, MAX_OF_A_KIND)]


def _duplicates(project: Project, places: Mapping[str, Point]) -> Iterator[Finding]:
    first_between: dict[frozenset[str], Pipe] = {}
    for pipe in project.pipes:
        first = first_between.setdefault(frozenset((pipe.start, pipe.end)), pipe)
        if first is not pipe and (line := line_of(pipe, places)):
            message = Text(
                "Pipes {one} and {other} join the same nodes.", one=first.id, other=pipe.id
            )
            yield Finding(message, point_on(line, 0.5)[0])


class _Drawing:
    """Each element is looked up on its own, so a heap of them costs no more than what is shown."""

    def __init__(self, project: Project, places: Mapping[str, Point]) -> None:
        import shapely  # slow to load, and only this page needs it

        drawn = [(pipe, line) for pipe in project.pipes if (line := line_of(pipe, places))]
        self._places, self._nodes = places, list(places)
        self._pipes = [pipe for pipe, _ in drawn]
        self._points = shapely.STRtree([shapely.Point(place) for place in places.values()])
        self._lines = shapely.STRtree([shapely.LineString(line) for _, line in drawn])

    def near_misses(self, edges_at: Mapping[str, list[Edge]]) -> Iterator[Finding]:
        for index, point in enumerate(self._points.geometries):
            node = self._nodes[index]
            joined = {node, *(pipe.other_end(node) for pipe in edges_at[node])}
            near = self._points.query(point, "dwithin", NEAR_M)
            strangers = [other for other in sorted(near) if self._nodes[other] not in joined]
            if later := [other for other in strangers if other > index]:
                message = Text(
                    "Nodes {one} and {other} are {distance} m apart, but not joined.",
                    one=node,
                    other=self._nodes[later[0]],
                    distance=Fixed(point.distance(self._points.geometries[later[0]]), 1),
                )
                yield Finding(message, self._places[node])
            if strangers:
                continue
            # A neighbour that stands this near is joined, and so are its pipes.
            reached = {self._nodes[other] for other in near}
            for line in sorted(self._lines.query(point, "dwithin", NEAR_M)):
                if reached.isdisjoint(((pipe := self._pipes[line]).start, pipe.end)):
                    message = Text(
                        "Node {id} is {distance} m from pipe {pipe}, but not on it.",
                        id=node,
                        pipe=pipe.id,
                        distance=Fixed(point.distance(self._lines.geometries[line]), 1),
                    )
                    yield Finding(message, self._places[node])

    def crossings(self) -> Iterator[Finding]:
        import shapely

        for index, line in enumerate(self._lines.geometries):
            for other in sorted(self._lines.query(line, "crosses")):
                if other < index:
                    continue
                ends = {*line.boundary.geoms}
                meeting = shapely.get_parts(line.intersection(self._lines.geometries[other]))
                x, y = next((p for p in meeting if p not in ends), meeting[0]).coords[0]
                message = Text(
                    "Pipes {one} and {other} cross without a node.",
                    one=self._pipes[index].id,
                    other=self._pipes[other].id,
                )
                yield Finding(message, (x, y))
