"""Find the few sets of units in a large kernel that could be cut sets.

A unit is a `kernel.Unit`, given by its index. Give each edge that closes a loop a random code, and
any other edge the XOR of the codes of the loops through it. Edges then form a cut set exactly when
their codes cancel (Pritchard and Thurimella). So two units cut off more together than apart only if
some edges of the one add up to the same code as some edges of the other.
"""

import itertools
import random
from collections import defaultdict
from collections.abc import Iterator, Sequence

from app.calculation.reliability.detailed.kernel import Kernel

_MAX_LOOPS_AT_A_UNIT = 11
_MAX_AROUND_A_JUNCTION = 6
_MAX_IRREGULAR_UNITS = 700

Edge = frozenset[int]


def cut_set_candidates_in(kernel: Kernel) -> tuple[list[Sequence[int]], float]:
    """Return the sets of units worth visiting, and a bound on the chance of the pairs left out."""
    two_way = [
        [other for other in onward if vertex in kernel.arcs[other]]
        for vertex, onward in enumerate(kernel.arcs)
    ]
    at_one_way = {
        v
        for vertex, onward in enumerate(kernel.arcs)
        for other in onward
        if other not in two_way[vertex]
        for v in (vertex, other)
    }
    codes = _codes(two_way)
    by_code: defaultdict[int, list[int]] = defaultdict(list)
    sets: list[Sequence[int]] = [*_surrounding(kernel)]
    # The codes ignore the direction of flow, so units that cut with its help are paired directly.
    irregular = []
    for number, unit in enumerate(kernel.units):
        edges = [codes[Edge((v, o))] for v in unit.shuts for o in two_way[v] if o not in unit.shuts]
        basis = _basis(edges)
        if len(basis) < len(edges) - 1 or not at_one_way.isdisjoint(unit.shuts):
            irregular.append(number)
        if len(basis) > _MAX_LOOPS_AT_A_UNIT:
            sets += [(number, other) for other in range(len(kernel.units)) if other != number]
        else:
            for code in _sums(basis):
                by_code[code].append(number)
    for alike in {tuple(units) for units in by_code.values() if len(units) > 1}:
        sets += itertools.combinations(alike, 2)
    chances = {number: kernel.units[number].weight.real for number in irregular}
    irregular.sort(key=chances.__getitem__, reverse=True)
    sets += itertools.combinations(irregular[:_MAX_IRREGULAR_UNITS], 2)
    return sets, sum(chances.values()) * sum(
        chances[number] for number in irregular[_MAX_IRREGULAR_UNITS:]
    )


def _surrounding(kernel: Kernel) -> Iterator[list[int]]:
    """Yield, for each junction with no unit of its own, the units on all the ways into it.

    Without this cut set, the junction might seem never to fail.
    """
    for junction, onward in enumerate(kernel.arcs[: len(kernel.junctions)]):
        units = {kernel.own_unit[other] for other in onward if other in kernel.own_unit}
        if junction not in kernel.own_unit and len(units) <= _MAX_AROUND_A_JUNCTION:
            yield sorted(units)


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
