"""Measure lines on the plan. Coordinates are in metres, with the y axis pointing north."""

import itertools
import math
from collections.abc import Mapping, Sequence

from app.model.nodes_and_pipes import Edge
from app.model.project import Project

Point = tuple[float, float]
Line = Sequence[Point]


def given_points(project: Project) -> dict[str, Point]:
    """Return the point of each node that has coordinates, by the node's id."""
    return {n.id: (n.x, n.y) for n in project.nodes if n.x is not None and n.y is not None}


def line_of(edge: Edge, points: Mapping[str, Point]) -> list[Point] | None:
    """Return an edge's points from its `from` end through its bends; None if not on the plan."""
    if edge.start not in points or edge.end not in points:
        return None
    return [points[edge.start], *edge.vertices, points[edge.end]]


def length_of(line: Line) -> float:
    return math.fsum(itertools.starmap(math.dist, itertools.pairwise(line)))


def is_to_scale(project: Project) -> bool:
    """Whether distances on the plan can be taken as real.

    With an underlay, they can once it is scaled. Without one, they cannot if there are nodes but no
    coordinates, or if over a third of the drawn pipes differ from their lengths by more than 25 %.
    """
    points = given_points(project)
    if project.underlay:
        return project.underlay.is_scaled
    agree = [
        math.isclose(length_of(line), pipe.length_m, rel_tol=0.25)
        for pipe in project.pipes
        if (line := line_of(pipe, points))
    ]
    return bool(points or not project.nodes) and 3 * agree.count(False) <= len(agree)


def point_on(line: Line, share: float) -> tuple[Point, int]:
    """Return the point at a share of a line's length, and the index of its leg, from 0.

    >>> point_on([(0, 0), (10, 0), (10, 30)], 0.5)
    ((10.0, 10.0), 1)
    """
    left = share * length_of(line)
    for leg, (start, end) in enumerate(itertools.pairwise(line)):
        length = math.dist(start, end)
        if left <= length or leg == len(line) - 2:
            return _between(start, end, left / length if length else 0.0), leg
        left -= length
    raise ValueError("a line has at least two points")


def nearest_on(line: Line, point: Point) -> tuple[float, float]:
    """Return a point's distance from a line, and the share of its length where it is nearest.

    >>> nearest_on([(0, 0), (10, 0), (10, 30)], (13, 10))
    (3.0, 0.5)
    """
    passed, found = 0.0, []
    for start, end in itertools.pairwise(line):
        length = math.dist(start, end)
        along = sum((p - a) * (b - a) for p, a, b in zip(point, start, end, strict=True))
        share = min(max(along / length**2, 0.0), 1.0) if length**2 else 0.0
        found.append((math.dist(point, _between(start, end, share)), passed + share * length))
        passed += length
    distance, at = min(found)
    return distance, at / passed if passed else 0.0


def rounded(point: Point) -> Point:
    """Round a point to a centimetre, which is finer than anyone can click."""
    return round(point[0], 2), round(point[1], 2)


def _between(start: Point, end: Point, share: float) -> Point:
    return start[0] + (end[0] - start[0]) * share, start[1] + (end[1] - start[1]) * share
