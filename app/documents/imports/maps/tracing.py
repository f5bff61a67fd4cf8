"""Join loose lines into a network: ends that lie close share a node, and a tee cuts its line."""

import bisect
import itertools
import math
from collections import Counter, defaultdict
from collections.abc import Callable, Iterator, Mapping, Sequence
from typing import NamedTuple

from app.model.geometry import Line, Point

Ends = tuple[str, str]

_BATCH = 200  # nodes that are looked up at once, so that a tangle is refused before it fills memory


class Piece(NamedTuple):
    """A stretch of a line between two nodes."""

    start: str
    end: str
    bends: Line
    length_m: float


def points_of_named_ends(lines: Sequence[tuple[Line, Ends]]) -> dict[str, Point]:
    """Return where the nodes lie that lines name as their ends, even lines drawn backwards."""
    votes: defaultdict[str, Counter[Point]] = defaultdict(Counter)
    for line, ends in lines:
        for node, own, far in zip(ends, (line[0], line[-1]), (line[-1], line[0]), strict=True):
            votes[node].update([own] * 3 + [far] * 2)
    points = {node: tips.most_common(1)[0][0] for node, tips in votes.items()}
    for line, ends in lines:
        for node, other in (ends, ends[::-1]):
            if votes[node].total() < votes[other].total() and points[node] == points[other]:
                points[node] = line[0] if points[other] == line[-1] else line[-1]
    return points


class Tracer:
    """A builder that snaps the ends of lines to nodes, and cuts the lines at tees.

    `points` holds the nodes known beforehand, and gains those that the lines need. Ends within
    `snap_m` of a node are joined to it.
    """

    def __init__(
        self, points: Mapping[str, Point], snap_m: float, new_id: Callable[[], str]
    ) -> None:
        self.points: dict[str, Point] = {}
        self._snap_m, self._new_id = snap_m, new_id
        self._cells: defaultdict[tuple[int, int], list[str]] = defaultdict(list)
        self._snapped: dict[Point, str] = {}
        for node, point in points.items():
            self.add(node, point)

    def named_ends(self, line: Line, ends: Ends) -> Line:
        """Return the line directed from its first named node, and add any new node at its end."""

        def miss(way: Line) -> float:
            tips = zip(ends, (way[0], way[-1]), strict=True)
            return sum(math.dist(self.points.get(node, tip), tip) for node, tip in tips)

        line = min(line, line[::-1], key=miss)
        for node, tip in zip(ends, (line[0], line[-1]), strict=True):
            if node not in self.points:
                self.add(node, tip)
        return line

    def pieces(
        self, lines: Sequence[Line], check_pipe_limit: Callable[[int], None], former: Sequence[Line]
    ) -> list[list[Piece]]:
        """Return each line's pieces in order. A line whose ends snap together may have none.

        `check_pipe_limit` is called with the growing number of pieces, and may raise to stop. A
        node is also added where a line crosses one of the `former` lines on a shared vertex.
        """
        ends = [(self._node_at(line[0]), self._node_at(line[-1])) for line in lines]
        bends = {point for line in lines for point in line[1:-1]}
        for point in filter(bends.__contains__, _shared_vertices([*lines, *former])):
            self._node_at(point)
        cuts: list[list[tuple[float, str]]] = [[] for _ in lines]
        for count, (index, offset_m, node) in enumerate(self._tees(lines, ends), len(lines) + 1):
            check_pipe_limit(count)
            cuts[index].append((offset_m, node))
        return [list(self._cut(*parts)) for parts in zip(lines, ends, cuts, strict=True)]

    def add(self, node: str, point: Point) -> str:
        """Record a node at a point, and return its id."""
        self.points[node] = point
        if self._snapped.setdefault(point, node) == node:
            self._cells[self._cell(point)].append(node)
        return node

    def _cell(self, point: Point) -> tuple[int, int]:
        side_m = max(self._snap_m, 1e-6)
        return int(point[0] // side_m), int(point[1] // side_m)

    def node_near(self, point: Point) -> str | None:
        """Return the nearest node within the snapping distance, if there is one."""
        if point in self._snapped:
            return self._snapped[point]
        column, row = self._cell(point)
        around = itertools.product(range(column - 1, column + 2), range(row - 1, row + 2))
        near = (
            (math.dist(self.points[n], point), n) for c in around for n in self._cells.get(c, ())
        )
        distance_m, node = min(near, default=(math.inf, ""))
        return node if distance_m <= self._snap_m else None

    def _node_at(self, point: Point) -> str:
        """Return the nearest node within the snapping distance, or else a new node at the point."""
        self._snapped[point] = self.node_near(point) or self.add(self._new_id(), point)
        return self._snapped[point]

    def _tees(
        self, lines: Sequence[Line], ends: Sequence[Ends]
    ) -> Iterator[tuple[int, float, str]]:
        """Yield the line's index, the distance along it, and the node, for each node on a line."""
        import shapely  # slow to load

        shapes = [shapely.LineString(line) for line in lines]
        tree, joined = shapely.STRtree(shapes), {frozenset(pair) for pair in ends}
        nodes, places = [*self.points], shapely.points([*self.points.values()])
        for first in range(0, len(nodes), _BATCH):
            found = tree.query(places[first : first + _BATCH], "dwithin", self._snap_m + 1e-9)
            for number, index in sorted(zip(*found.tolist(), strict=True)):
                if (node := nodes[first + number]) in ends[index]:
                    continue
                offset_m, length_m = (
                    shapes[index].project(places[first + number]),
                    shapes[index].length,
                )
                left_m, nearer = min(
                    (offset_m, ends[index][0]), (length_m - offset_m, ends[index][1])
                )
                # The next node of the same chain may lie this near, and must not close a loop.
                is_neighbour = left_m <= 2 * self._snap_m and frozenset((node, nearer)) in joined
                if left_m > 1e-3 and not is_neighbour:
                    yield index, offset_m, node

    def _cut(self, line: Line, ends: Ends, cuts: list[tuple[float, str]]) -> Iterator[Piece]:
        """Yield the pieces of a line between its ends and its cuts."""
        offsets_m = [
            0.0,
            *itertools.accumulate(itertools.starmap(math.dist, itertools.pairwise(line))),
        ]
        if ends[0] == ends[1] and not cuts:
            far = max(range(len(line)), key=lambda index: math.dist(line[index], line[0]))
            if far in (0, len(line) - 1) or math.dist(line[far], line[0]) <= 2 * self._snap_m:
                return
            # A loop needs two nodes, so add one at its farthest point.
            cuts = [(offsets_m[far], self.add(self._new_id(), line[far]))]
        stops = [(0.0, ends[0]), *sorted(cuts), (offsets_m[-1], ends[1])]
        for (from_m, start), (to_m, end) in itertools.pairwise(stops):
            first, last = (
                bisect.bisect_right(offsets_m, from_m + 1e-6),
                bisect.bisect_left(offsets_m, to_m - 1e-6),
            )
            yield Piece(start, end, line[first:last], to_m - from_m)


def _shared_vertices(lines: Sequence[Line]) -> list[Point]:
    """Return the bends at which lines cross on one vertex, which is how a map shows a junction.

    Lines that run together through a vertex are pipes in one trench, and are not joined.
    """
    passing: defaultdict[Point, list[Point]] = defaultdict(list)
    for line in lines:
        points = [point for point, _ in itertools.groupby(line)]
        for before, bend, after in zip(points, points[1:], points[2:], strict=False):
            passing[bend] += (before, after)
    return [bend for bend, around in passing.items() if len({*around}) == len(around) > 2]
