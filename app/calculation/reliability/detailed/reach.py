"""Find where water gets in many states at once.

A state is one combination of failures, such as one of `states.States`. `reach` gives each state one
bit of an integer, which is quickest in a small graph. `dry_states` lists only the states in which a
vertex is dry, which in a large graph are few.
"""

import heapq
import math
from collections import deque
from collections.abc import Mapping, Sequence

import numpy as np
from numpy.typing import NDArray

from app.calculation.reliability.detailed.system import Arcs

Indices = NDArray[np.intp]


def reach(arcs: Arcs, start: int, states: int, shut: Mapping[int, int]) -> dict[int, int]:
    """Return for each vertex, as bits, those of the `states` in which water from `start` gets
    there.

    `shut` gives, for a vertex, the states in which it passes no water.
    """
    reached = {start: states & ~shut.get(start, 0)}
    passable = {vertex: states & ~closed for vertex, closed in shut.items()}
    queue, waiting = deque([start]), {start}
    while queue:
        waiting.remove(vertex := queue.popleft())
        here = reached[vertex]
        for other in arcs[vertex]:
            before = reached.get(other, 0)
            if (after := before | (here & passable.get(other, states))) != before:
                reached[other] = after
                if other not in waiting:
                    waiting.add(other)
                    queue.append(other)
    return reached


def dry_states(
    arcs: Arcs, start: int, shut: Mapping[int, set[int]], max_entries: float = math.inf
) -> dict[int, set[int]] | None:
    """Return for each vertex the states in which water from `start` does not get there.

    `shut` gives, for a vertex, the states in which it passes no water. A vertex that water never
    reaches is left out. Return None as soon as the sets hold over `max_entries` in all.
    """
    # These are the states in which a vertex is dry though open. They only ever get fewer.
    unfed: dict[int, set[int]] = {start: set()}
    # The smallest set goes first, since it is the likeliest to be final.
    queue, entries = [(0, start)], 0
    while queue:
        size, vertex = heapq.heappop(queue)
        if size > len(unfed[vertex]):
            continue
        here = unfed[vertex].union(shut.get(vertex, ()))
        for other in arcs[vertex]:
            before = unfed.get(other)
            after = here.difference(shut.get(other, ())) if before is None else before & here
            if before is None or len(after) < len(before):
                unfed[other], entries = after, entries + len(after) - len(before or ())
                heapq.heappush(queue, (len(after), other))
        if entries > max_entries:
            return None
    return {vertex: states.union(shut.get(vertex, ())) for vertex, states in unfed.items()}


def as_bits(indices: Indices | Sequence[int], count: int) -> int:
    """Return an integer of `count` bits in which those at the `indices` are set."""
    flags = np.zeros(count, bool)
    flags[indices] = True
    return int.from_bytes(np.packbits(flags, bitorder="little").tobytes(), "little")


def as_flags(bits: Sequence[int], count: int) -> NDArray[np.bool_]:
    """Return a table of booleans with a row for each integer, and a column for each bit."""
    size = (count + 7) // 8
    packed = np.frombuffer(b"".join(row.to_bytes(size, "little") for row in bits), np.uint8)
    return np.unpackbits(packed.reshape(len(bits), size), 1, count, bitorder="little").view(bool)


def as_indices(bits: int) -> Indices:
    """Return the indices of the bits that are set."""
    return np.flatnonzero(as_flags([bits], bits.bit_length()))
