"""In a large kernel, the few sets of units that could cut anything off together.

Give each edge that closes a ring a random code, and any other the XOR of the rings through it.
Edges then form a cut just if their codes cancel (Pritchard and Thurimella). So two units cut more
together than apart only if some edges of the one add up to the same code as some of the other.
"""

import itertools
import random
from collections import defaultdict
from collections.abc import Iterator, Sequence

from app.calculation.reliability.detailed.kernel import Kernel

_MAX_RINGS_AT_A_UNIT = 11
_MAX_AROUND_A_JUNCTION = 6
_MAX_ODD_UNITS = 700

Edge = frozenset[int]


def cut_set_candidates_in(kernel: Kernel) -> tuple[list[Sequence[int]], float]:
    """The sets, and a bound on the chance of the pairs that there was no room for."""
    two_way = [
        [other for other in onward if place in kernel.arcs[other]]
        for place, onward in enumerate(kernel.arcs)
    ]
    at_one_way = {
        p
        for place, onward in enumerate(kernel.arcs)
        for other in onward
        if other not in two_way[place]
        for p in (place, other)
    }
    codes = _codes(two_way)
    by_code: defaultdict[int, list[int]] = defaultdict(list)
    sets: list[Sequence[int]] = [*_surrounding(kernel)]
    odd = []  # these cut with help from the direction of flow, which the codes know nothing of
    for number, unit in enumerate(kernel.units):
        edges = [codes[Edge((p, o))] for p in unit.shuts for o in two_way[p] if o not in unit.shuts]
        basis = _basis(edges)
        if len(basis) < len(edges) - 1 or not at_one_way.isdisjoint(unit.shuts):
            odd.append(number)
        if len(basis) > _MAX_RINGS_AT_A_UNIT:
            sets += [(number, other) for other in range(len(kernel.units)) if other != number]
        else:
            for code in _sums(basis):
                by_code[code].append(number)
    for alike in {tuple(units) for units in by_code.values() if len(units) > 1}:
        sets += itertools.combinations(alike, 2)
    chances = {number: kernel.units[number].weight.real for number in odd}
    odd.sort(key=chances.__getitem__, reverse=True)
    sets += itertools.combinations(odd[:_MAX_ODD_UNITS], 2)
    return sets, sum(chances.values()) * sum(chances[number] for number in odd[_MAX_ODD_UNITS:])


def _surrounding(kernel: Kernel) -> Iterator[list[int]]:
    """All the ways into a junction, without which it might seem never to fail."""
    for junction, onward in enumerate(kernel.arcs[: len(kernel.junctions)]):
        units = {kernel.own_unit[other] for other in onward if other in kernel.own_unit}
        if junction not in kernel.own_unit and len(units) <= _MAX_AROUND_A_JUNCTION:
            yield sorted(units)


def _codes(ties: Sequence[Sequence[int]]) -> dict[Edge, int]:
    chance, order = random.Random(0), []
    above: dict[int, int] = {}
    for root in range(len(ties)):
        queue = [] if root in above else [above.setdefault(root, root)]
        for place in queue:
            for other in ties[place]:
                if other not in above:
                    above[other] = place
                    queue.append(other)
        order += queue[1:]
    codes, through = {}, [0] * len(ties)
    for place, others in enumerate(ties):
        for other in {*others}:
            if place < other and place != above[other] and other != above[place]:
                codes[Edge((place, other))] = code = chance.getrandbits(64)
                through[place] ^= code
                through[other] ^= code
    for place in reversed(order):
        codes[Edge((place, above[place]))] = through[place]
        through[above[place]] ^= through[place]
    return codes


def _basis(codes: Sequence[int]) -> list[int]:
    basis: list[int] = []
    for code in codes:
        for known in basis:
            code = min(code, code ^ known)
        if code:
            basis.append(code)
    return basis


def _sums(basis: Sequence[int]) -> list[int]:
    sums = [0]
    for code in basis:
        sums += [code ^ other for other in sums]
    return sums[1:]
