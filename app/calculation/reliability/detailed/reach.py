"""Find where water gets in many states at once. Each state is one bit of an integer.

A state is one combination of failures, such as one of `states.States`.
"""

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
