"""Find the few sets of units in a large kernel that could be cut sets.

A unit is a `kernel.Unit`, given by its index. Give each edge that closes a loop a random code, and
any other edge the XOR of the codes of the loops through it. Edges then form a cut set exactly when
their codes cancel (Pritchard and Thurimella). So two units cut off more together than apart only if
some edges of the one add up to the same code as some edges of the other.

Three kinds of pair need another test: units that each cut off the same vertex alone, a unit with
too many edges to try all their sums, and units at one-way edges, which the codes know nothing of.
"""

import itertools
import random
from collections import defaultdict
from collections.abc import Collection, Iterator, Mapping, Sequence

from app.calculation.reliability.detailed.kernel import ENTRY, Kernel
from app.calculation.reliability.detailed.reach import dry_states

_MAX_LOOPS_AT_A_UNIT = 7
_MAX_AROUND_A_JUNCTION = 6

Edge = frozenset[int]
Pairing = tuple[tuple[int, ...], tuple[int, ...]]  # each unit of one side with each of the other


class Candidates:
    """The sets of units of a kernel that are worth visiting."""

    def __init__(self, kernel: Kernel) -> None:
        self._kernel = kernel
        self._chances = [unit.weight.real for unit in kernel.units]
        self._two_way = [
            [other for other in onward if vertex in kernel.arcs[other]]
            for vertex, onward in enumerate(kernel.arcs)
        ]
        self._units_at = kernel.states_shutting([[unit] for unit in range(len(kernel.units))])
        self._cut_off_by = dry_states(kernel.arcs, ENTRY, self._units_at) or {}
        self._pairings = {*self._pairings_found()}

    def likeliest(self, max_pairs: int) -> tuple[list[Sequence[int]], float]:
        """Return about `max_pairs` sets at most, and a bound on the chance of those left out."""
        sizes = [(len(left), len(right)) for left, right in self._pairings]
        kept = max(map(max, sizes), default=0)
        while sum(min(left, kept) * min(right, kept) for left, right in sizes) > 2 * max_pairs:
            kept = kept * 3 // 4
        sets: list[Sequence[int]] = [*self._surrounding()]
        left_out = 0.0
        for sides in self._pairings:
            left, right = sides
            if max(len(left), len(right)) > kept:
                left, right = (
                    tuple(sorted(side, key=self._chances.__getitem__, reverse=True)[:kept])
                    for side in sides
                )
                left_out += self._chance_of_pairs(*sides) - self._chance_of_pairs(left, right)
            if left == right:
                sets += itertools.combinations(left, 2)
            else:
                sets += (pair for pair in itertools.product(left, right) if pair[0] != pair[1])
        return sets, left_out

    def _chance_of_pairs(self, left: Sequence[int], right: Sequence[int]) -> float:
        one, other = (sum(self._chances[unit] for unit in side) for side in (left, right))
        return one * other / (2 if left == right else 1)

    def _pairings_found(self) -> Iterator[Pairing]:
        kernel, two_way = self._kernel, self._two_way
        at_one_way = {
            end
            for vertex, onward in enumerate(kernel.arcs)
            for other in onward
            if other not in two_way[vertex]
            for end in (vertex, other)
        }
        codes = _codes(two_way)
        by_code: defaultdict[int, list[int]] = defaultdict(list)
        directed = {unit for vertex in at_one_way for unit in self._cut_off_by.get(vertex, ())}
        for number, unit in enumerate(kernel.units):
            # What a unit cuts off alone goes with it, so only its edges to the rest count.
            ways_out = [
                (vertex, other)
                for vertex in unit.shuts
                for other in two_way[vertex]
                if number not in self._cut_off_by.get(other, ())
            ]
            basis = _basis([codes[Edge(way)] for way in ways_out])
            if len(basis) < len(ways_out) - 1:  # it splits off a part that a one-way edge feeds
                directed.add(number)
            if len(basis) > _MAX_LOOPS_AT_A_UNIT:
                yield (number,), self._units_on_ways_round(number, [o for _, o in ways_out])
            else:
                for code in _sums(basis):
                    by_code[code].append(number)
        for units in (*by_code.values(), *self._cut_off_by.values(), directed):
            if len(units) > 1:
                yield (alike := tuple(sorted(units))), alike

    def _units_on_ways_round(self, unit: int, neighbours: Sequence[int]) -> tuple[int, ...]:
        """Return the units on some paths that join a unit's neighbours while it is down.

        Any other unit leaves those paths whole, and so cuts off no more with this one than alone.
        """
        starts, shut = [*dict.fromkeys(neighbours)], self._kernel.units[unit].shuts
        on_paths = _joining_paths(self._two_way, starts, shut)
        return tuple({other for v in on_paths for other in self._units_at.get(v, ())})

    def _surrounding(self) -> Iterator[list[int]]:
        """Yield, for each junction with no unit of its own, the units on all the ways into it.

        Without this cut set, the junction might seem never to fail.
        """
        kernel = self._kernel
        for junction, onward in enumerate(kernel.arcs[: len(kernel.junctions)]):
            units = {kernel.own_unit[other] for other in onward if other in kernel.own_unit}
            if junction not in kernel.own_unit and len(units) <= _MAX_AROUND_A_JUNCTION:
                yield sorted(units)


def _joining_paths(
    neighbours: Sequence[Sequence[int]], starts: Sequence[int], shut: Collection[int]
) -> set[int]:
    """Return the vertices of short paths that join the `starts`, as far as any do.

    A search spreads from each start, and where two meet, their groups become one.
    """
    before = {vertex: vertex for vertex in starts}
    start_of, group_of = dict(before), {vertex: {vertex} for vertex in starts}
    on_paths, queue = {*starts}, [*starts]
    for vertex in queue:
        if len(group := group_of[start_of[vertex]]) == len(starts):
            break
        for other in neighbours[vertex]:
            if other not in before and other not in shut:
                before[other], start_of[other] = vertex, start_of[vertex]
                queue.append(other)
            elif other in before and start_of[other] not in group:
                group |= group_of[start_of[other]]
                group_of |= dict.fromkeys(group, group)
                on_paths.update(_path_back(before, vertex), _path_back(before, other))
    return on_paths


def _path_back(before: Mapping[int, int], vertex: int) -> Iterator[int]:
    while before[vertex] != vertex:
        yield vertex
        vertex = before[vertex]


def _codes(neighbours: Sequence[Sequence[int]]) -> dict[Edge, int]:
    """Return each edge's code: random if it closes a loop, else the XOR of the loops through it."""
    rng, order = random.Random(0), []
    above: dict[int, int] = {}
    for root in range(len(neighbours)):
        queue = [] if root in above else [above.setdefault(root, root)]
        for vertex in queue:
            for other in neighbours[vertex]:
                if other not in above:
                    above[other] = vertex
                    queue.append(other)
        order += queue[1:]
    codes, through = {}, [0] * len(neighbours)
    for vertex, others in enumerate(neighbours):
        for other in {*others}:
            if vertex < other and vertex != above[other] and other != above[vertex]:
                codes[Edge((vertex, other))] = code = rng.getrandbits(64)
                through[vertex] ^= code
                through[other] ^= code
    for vertex in reversed(order):
        codes[Edge((vertex, above[vertex]))] = through[vertex]
        through[above[vertex]] ^= through[vertex]
    return codes


def _basis(codes: Sequence[int]) -> list[int]:
    """Return a basis of the codes under XOR, by Gaussian elimination."""
    basis: list[int] = []
    for code in codes:
        for known in basis:
            code = min(code, code ^ known)
        if code:
            basis.append(code)
    return basis


def _sums(basis: Sequence[int]) -> list[int]:
    """Return the XOR of every non-empty subset of the basis."""
    sums = [0]
    for code in basis:
        sums += [code ^ other for other in sums]
    return sums[1:]
