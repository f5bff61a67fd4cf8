"""From loose lines to a network: ends that lie near are one node, and a tee cuts its line."""

import bisect
import itertools
import math
from collections import defaultdict
from collections.abc import Callable, Iterator, Mapping, Sequence
from typing import NamedTuple

from app.model.geometry import Line, Point

Ends = tuple[str, str]


class Piece(NamedTuple):
    """A stretch of a line between two nodes."""

    start: str
    end: str
    bends: Line
    length_m: float


class Tracer:
    """`places` has the nodes known beforehand, and gains those that the lines need."""

    def __init__(
        self, places: Mapping[str, Point], reach_m: float, new_id: Callable[[], str]
    ) -> None:
        self.places: dict[str, Point] = {}
        self._reach_m, self._new_id = reach_m, new_id
        self._cells: defaultdict[tuple[int, int], list[str]] = defaultdict(list)
        self._snapped: dict[Point, str] = {}
        for node, place in places.items():
            self._add(node, place)

    def named_ends(self, line: Line, ends: Ends) -> Line:
        """Place the nodes that a line names, and turn the line to run from the first."""

        def miss(way: Line) -> float:
            tips = zip(ends, (way[0], way[-1]), strict=True)
            return sum(math.dist(self.places.get(node, tip), tip) for node, tip in tips)

        line = min(line, line[::-1], key=miss)
        for node, tip in zip(ends, (line[0], line[-1]), strict=True):
            if node not in self.places:
                self._add(node, tip)
        return line

    def pieces(
        self, lines: Sequence[Line], require_room: Callable[[int], None]
    ) -> list[list[Piece]]:
        """Each line's pieces in order. A line shorter than the reach has none."""
        ends = [(self._node_at(line[0]), self._node_at(line[-1])) for line in lines]
        cuts: list[list[tuple[float, str]]] = [[] for _ in lines]
        for count, (index, offset_m, node) in enumerate(self._tees(lines, ends), len(lines) + 1):
            require_room(count)
            cuts[index].append((offset_m, node))
        return [list(self._cut(*parts)) for parts in zip(lines, ends, cuts, strict=True)]

    def _add(self, node: str, place: Point) -> str:
        self.places[node] = place
        if self._snapped.setdefault(place, node) == node:
            self._cells[self._cell(place)].append(node)
        return node

    def _cell(self, place: Point) -> tuple[int, int]:
        side_m = max(self._reach_m, 1e-6)
        return int(place[0] // side_m), int(place[1] // side_m)

    def _node_at(self, place: Point) -> str:
        if place not in self._snapped:
            column, row = self._cell(place)
            around = itertools.product(range(column - 1, column + 2), range(row - 1, row + 2))
            near = (
                (math.dist(self.places[n], place), n)
                for c in around
                for n in self._cells.get(c, ())
            )
            distance_m, node = min(near, default=(math.inf, ""))
            self._snapped[place] = (
                node if distance_m <= self._reach_m else self._add(self._new_id(), place)
            )
        return self._snapped[place]

    def _tees(
        self, lines: Sequence[Line], ends: Sequence[Ends]
    ) -> Iterator[tuple[int, float, str]]:
        import shapely  # slow to load

        shapes = [shapely.LineString(line) for line in lines]
        tree, joined = shapely.STRtree(shapes), {frozenset(pair) for pair in ends}
        for node, place in self.places.items():
            point = shapely.Point(place)
            for index in sorted(tree.query(point, "dwithin", self._reach_m + 1e-9).tolist()):
                offset_m, length_m = shapes[index].project(point), shapes[index].length
                left_m, nearer = min(
                    (offset_m, ends[index][0]), (length_m - offset_m, ends[index][1])
                )
                # The next node of the same chain may lie this near, and must not close a ring.
                is_neighbour = left_m <= 2 * self._reach_m and frozenset((node, nearer)) in joined
                if node not in ends[index] and left_m > 1e-3 and not is_neighbour:
                    yield index, offset_m, node

    def _cut(self, line: Line, ends: Ends, cuts: list[tuple[float, str]]) -> Iterator[Piece]:
        offsets_m = [
            0.0,
            *itertools.accumulate(itertools.starmap(math.dist, itertools.pairwise(line))),
        ]
        if ends[0] == ends[1] and not cuts:
            far = max(range(len(line)), key=lambda index: math.dist(line[index], line[0]))
            if far in (0, len(line) - 1) or math.dist(line[far], line[0]) <= 2 * self._reach_m:
                return
            cuts = [
                (offsets_m[far], self._add(self._new_id(), line[far]))
            ]  # a ring needs two nodes
        stops = [(0.0, ends[0]), *sorted(cuts), (offsets_m[-1], ends[1])]
        for (from_m, start), (to_m, end) in itertools.pairwise(stops):
            first, last = (
                bisect.bisect_right(offsets_m, from_m + 1e-6),
                bisect.bisect_left(offsets_m, to_m - 1e-6),
            )
            yield Piece(start, end, line[first:last], to_m - from_m)
