"""The outages of every place in a block with rings, given water at its entry."""

import itertools
import math
from collections import defaultdict
from collections.abc import Container, Iterator, Sequence
from dataclasses import dataclass, field

import numpy as np

from app.calculation.reliability.detailed.blocks import Block
from app.calculation.reliability.detailed.cut_set_candidates import cut_set_candidates_in
from app.calculation.reliability.detailed.kernel import ENTRY, Chain, Kernel
from app.calculation.reliability.detailed.reach import as_bits, as_flags, as_indices, reach
from app.calculation.reliability.detailed.states import (
    States,
    Weights,
    all_up_to,
    order_within,
    with_subsets,
)
from app.calculation.reliability.detailed.system import Cause, System
from app.calculation.reliability.detailed.weights import chance_down, weight_if_down

# How many states are visited: at first, and again if the error is over the tolerance.
THOROUGH = (70_000, 300_000)
QUICK = (2500,)
FEW_UNITS = 60  # up to so many, all their pairs are quicker to visit than to sift
_TOLERANCE = 1e-4
_SAMPLES = 2**15
_MAX_JOINT_CUTS = 100

Cut = list[list[Cause]]  # one cause of each list, all at once


@dataclass
class Mesh:
    """For each place its weight, and the causes that are enough alone. `error` is of any U."""

    weights: dict[int, complex] = field(default_factory=dict)
    alone: dict[int, list[Cause]] = field(default_factory=dict)
    joint_cuts: list[Cut] = field(default_factory=list)  # of the places that lead to towers
    error: float = 0.0


def solve_mesh(
    system: System, block: Block, to_towers: Container[int], upstream: float, efforts: Sequence[int]
) -> Mesh:
    """`upstream` is the unavailability at the entry, beside which a small error may not matter."""
    kernel, mesh = Kernel(system, block, to_towers), None
    count = len(kernel.units)
    for order in dict.fromkeys(max(order_within(count, most), 2) for most in efforts):
        least = min(weight.real for weight in mesh.weights.values()) if mesh else 0.0
        if mesh and mesh.error <= _TOLERANCE * (upstream + least):
            break
        mesh = _Solver(kernel, min(order, count), is_checked=efforts is not QUICK).solve(to_towers)
    assert mesh
    return mesh


class _Solver:
    def __init__(self, kernel: Kernel, order: int, *, is_checked: bool) -> None:
        self.kernel, self.order, self.mesh = kernel, order, Mesh()
        self.unit_weights = [unit.weight for unit in kernel.units]
        self.chances = [*map(chance_down, self.unit_weights)]
        self.is_checked = is_checked and order < len(self.chances)
        self.states = self._states()
        self.products = self.states.products(self.chances)
        self.weights = self.states.weights(self.products, order)
        self.lost = self._lost(self.states.down, self.states.everything)
        self.last_term = 0.0

    def solve(self, to_towers: Container[int]) -> Mesh:
        for number, place in enumerate(self.kernel.junctions[1:], 1):
            self._record(place, 0j, self.weights[as_indices(self.lost[number])].sum(0).tolist())
            self.mesh.alone[place] = self._alone(self.lost[number])
        for chain in self.kernel.chains:
            self._solve_chain(chain)
        junctions = enumerate(self.kernel.junctions[1:], 1)
        self.mesh.joint_cuts = self._joint_cuts([n for n, place in junctions if place in to_towers])
        if self.is_checked:
            total = sum(chance.real for chance in self.chances)
            self.mesh.error += (
                self.last_term * min(2 * total, 1) + self._unseen_cuts(total) + 1e-300
            )
        return self.mesh

    def _states(self) -> States:
        count = len(self.chances)
        if self.order > 2 or count <= FEW_UNITS:
            return all_up_to(count, self.order)
        sets, self.mesh.error = cut_set_candidates_in(self.kernel)
        # Two that each cut a junction off alone overlap, which is a term of its own.
        singles = self._lost([1 << unit for unit in range(count)], (1 << count) - 1)
        for number, unit in enumerate(self.kernel.units):
            others = {
                other
                for place in unit.shuts
                if place < len(singles)
                for other in as_indices(singles[place]).tolist()
            }
            sets += [(number, other) for other in others - {number}]
        return with_subsets(count, sets)

    def _lost(self, down: Sequence[int], everything: int) -> list[int]:
        """For each junction, the states in which it has no water."""
        shut: defaultdict[int, int] = defaultdict(int)
        for unit, states in zip(self.kernel.units, down, strict=True):
            for place in unit.shuts:
                shut[place] |= states
        reached = reach(self.kernel.arcs, ENTRY, everything, shut)
        return [everything ^ reached.get(n, 0) for n in range(len(self.kernel.junctions))]

    def _record(self, place: int, own: complex, chances: Sequence[complex]) -> None:
        self.mesh.weights[place] = own + weight_if_down(chances[0])
        self.last_term = max(self.last_term, abs(chances[0].real - chances[1].real))

    def _alone(self, lost: int) -> list[Cause]:
        singles = lost >> 1 & (1 << len(self.chances)) - 1
        units = as_indices(singles).tolist() if singles else []
        return [cause for unit in units for cause in self.kernel.units[unit].causes]

    def _solve_chain(self, chain: Chain) -> None:
        """A place is dry if on each side the chain is broken, or its end is dry without it."""
        first, last = (self.lost[end] for end in chain.ends)
        unit = self.kernel.own_unit.get(chain.number)
        private = [] if unit is None else self.kernel.units[unit].causes  # in order along it
        broken = 0 if unit is None else self.states.down[unit]
        cases = [first & last, first & ~last & broken, last & ~first & broken]
        usual, common, is_private = (
            self._ends_dry(chain, cases, []),
            self._alone(cases[0]),
            {*private},
        )
        sums = [0j, *itertools.accumulate(cause.weight for cause in private)]
        # Where water cannot come round, the causes on the one side that feeds are enough alone.
        feeds_last, feeds_first = (
            unit is not None and lost >> unit + 1 & 1 for lost in (last, first)
        )
        for place, (before, after) in zip(chain.places, self._sides(chain, private), strict=True):
            own = self.kernel.causes_at[place]
            shared = [cause for cause in own if cause not in is_private]
            left, right = chance_down(sums[before]), chance_down(sums[-1] - sums[after])
            chances = [
                both
                + only_first * right
                + only_last * left
                + (1 - both - only_first - only_last) * left * right
                for both, only_first, only_last in (
                    self._ends_dry(chain, cases, shared) if shared else usual
                )
            ]
            self._record(place, sum((cause.weight for cause in own), 0j), chances)
            sides = [
                *(private[:before] if feeds_last else ()),
                *(private[after:] if feeds_first else ()),
            ]
            self.mesh.alone[place] = [*dict.fromkeys([*own, *common, *sides])]

    def _sides(self, chain: Chain, private: Sequence[Cause]) -> Iterator[tuple[int, int]]:
        """For each place, how many causes lie wholly before it, and where those after it begin."""
        index, passed = {cause: number for number, cause in enumerate(private)}, 0
        for place in chain.places:
            own = [index[cause] for cause in self.kernel.causes_at[place] if cause in index]
            start, passed = min(own, default=passed), max(own, default=passed - 1) + 1
            yield start, passed

    def _ends_dry(
        self, chain: Chain, cases: Sequence[int], working: Sequence[Cause]
    ) -> list[list[complex]]:
        """The chances that, but for the chain, both ends, only the first or only the last are dry.

        They are given that some valves, which count with its junctions, are `working`.
        """
        unit = self.kernel.own_unit.get(chain.number)
        columns = []
        for case, bits in enumerate(cases):
            if not bits:
                columns.append([0j, 0j])
                continue
            states = as_indices(bits)
            weights = self.weights[states]
            for end in chain.ends:
                if known := sum(
                    c.weight for c in working if self.kernel.junctions[end] in c.places
                ):
                    weights = weights * self._given(self.kernel.own_unit[end], known)[states, None]
            columns.append(
                (weights.sum(0) / (self.chances[unit] if case and unit is not None else 1)).tolist()
            )
        return [list(row) for row in zip(*columns, strict=True)]

    def _given(self, unit: int, working: complex) -> Weights:
        """By how much each state's weight changes if part of a unit is known to work."""
        chance, now = self.chances[unit], chance_down(self.unit_weights[unit] - working)
        factors = np.ones(self.states.count, complex)
        factors[self.states.without[unit]] = (1 - now) / (1 - chance)
        factors[self.states.having[unit]] = now / chance
        return factors

    def _joint_cuts(self, junctions: Sequence[int]) -> list[Cut]:
        """The likeliest least sets of several units that cut one of the junctions off."""
        states, found = self.states, set()
        for lost in as_flags([self.lost[number] for number in junctions], states.count):
            is_least = lost & (states.sizes > 1)
            for having, without in (
                zip(states.having, states.without, strict=True) if is_least.any() else ()
            ):
                is_least[having] &= ~lost[without]
            cuts = np.flatnonzero(is_least)
            found.update(cuts[np.argsort(-self.products[cuts].real)[:_MAX_JOINT_CUTS]].tolist())
        return [
            [self.kernel.units[u].causes for u in states.units_in(state)] for state in sorted(found)
        ]

    def _unseen_cuts(self, total: float) -> float:
        """The chance of the cuts with one more unit, from a seeded sample; 3 is the 95 % margin."""
        size, count = self.order + 1, len(self.chances)
        shares = np.array([chance.real for chance in self.chances]) / total
        drawn = np.random.default_rng(0).choice(count, (size, _SAMPLES), p=shares)
        # Each sample whole, and then without each of its units in turn.
        rounds = [np.delete(drawn, skipped, 0) for skipped in range(size)]
        units = np.concatenate([table.ravel() for table in (drawn, *rounds)])
        states = np.concatenate(
            [
                np.tile(np.arange(_SAMPLES) + n * _SAMPLES, len(t))
                for n, t in enumerate((drawn, *rounds))
            ]
        )
        by_unit = np.split(
            states[np.argsort(units, kind="stable")], np.cumsum(np.bincount(units, minlength=count))
        )[:-1]
        width, hits = (size + 1) * _SAMPLES, 0
        for lost in self._lost([as_bits(having, width) for having in by_unit], (1 << width) - 1):
            least = lost & (1 << _SAMPLES) - 1
            for number in range(1, size + 1):
                least &= ~(lost >> number * _SAMPLES)
            hits |= least
        return total**size / math.factorial(size) * (2 * hits.bit_count() + 3) / _SAMPLES
