"""Try many states of a kernel at once, and estimate from a sample what the solver has not seen."""

import math
from collections import defaultdict
from collections.abc import Sequence

import numpy as np

from app.calculation.reliability.detailed.kernel import ENTRY, Kernel
from app.calculation.reliability.detailed.reach import as_bits, reach
from app.calculation.reliability.detailed.states import split_by
from app.calculation.reliability.detailed.weights import chance_down

_SAMPLES = 2**13


def dry_junctions(kernel: Kernel, down: Sequence[int], state_count: int) -> list[int]:
    """Return for each junction, as bits, the states in which it has no water.

    `down` has for each unit, as bits, the states in which it is down.
    """
    shut: defaultdict[int, int] = defaultdict(int)
    for unit, states in zip(kernel.units, down, strict=True):
        for vertex in unit.shuts:
            shut[vertex] |= states
    everything = (1 << state_count) - 1
    reached = reach(kernel.arcs, ENTRY, everything, shut)
    return [everything ^ reached.get(junction, 0) for junction in range(len(kernel.junctions))]


def unseen_cut_sets_chance(kernel: Kernel, size: int) -> float:
    """Estimate the chance of the minimal cut sets that have this many units.

    The estimate comes from a seeded sample. The 3 added to its hits is the 95 % margin.
    """
    chances = np.array([chance_down(unit.weight).real for unit in kernel.units])
    total = float(chances.sum())
    drawn = np.random.default_rng(0).choice(len(chances), (size, _SAMPLES), p=chances / total)
    # To see if a sample is a minimal cut set, try it whole and then without each unit in turn.
    rounds = [drawn, *(np.delete(drawn, skipped, 0) for skipped in range(size))]
    units = np.concatenate([table.ravel() for table in rounds])
    states = np.concatenate(
        [np.tile(np.arange(_SAMPLES) + n * _SAMPLES, len(table)) for n, table in enumerate(rounds)]
    )
    width, hits = len(rounds) * _SAMPLES, 0
    down = [as_bits(having, width) for having in split_by(units, states, len(chances))]
    for lost in dry_junctions(kernel, down, width):
        minimal = lost & (1 << _SAMPLES) - 1
        for number in range(1, size + 1):
            minimal &= ~(lost >> number * _SAMPLES)
        hits |= minimal
    return total**size / math.factorial(size) * (2 * hits.bit_count() + 3) / _SAMPLES
