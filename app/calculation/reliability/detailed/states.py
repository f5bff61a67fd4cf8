"""List the states of a kernel that are visited, and give each its weight.

A *state* is a set of units (`kernel.Unit`) that are down, and its *size* is their number.
Unavailability is a polynomial in the units' chances of being down, with a term for every set of
units. If all sets are visited, a state's *weight* is its probability. If only some are, with all
their subsets, the weights give exactly those terms of the polynomial (Möbius inversion). `mesh` has
a worked example.

A state's weight is thus a complex chance, as from `weights.chance_down`, and not the logarithmic
weight of `weights.weight_of`.
"""

import itertools
import math
from collections.abc import Iterable, Sequence
from functools import lru_cache

import numpy as np
from numpy.typing import NDArray

from app.calculation.reliability.detailed.reach import Indices, as_bits
from app.common.lazy import cached_property

Weights = NDArray[np.complex128]


class States:
    """The sets of units that are down, by size: none, then each unit alone in order, and so on.

    For each unit, `having` lists the states in which it is down, and `without` the same states with
    that unit working.
    """

    def __init__(self, unit_count: int, by_size: Sequence[Indices]) -> None:
        """Index the states. `by_size` has a table for each size from 1, with a row for each set."""
        self._by_size = by_size
        self.sizes = np.repeat(np.arange(len(by_size) + 1), [1, *map(len, by_size)])
        self.count = len(self.sizes)
        # A set is found by the XOR of its units' random codes (Zobrist hashing).
        codes = np.random.default_rng(0).integers(1, 2**63, unit_count)
        keys = np.concatenate([[0], *(np.bitwise_xor.reduce(codes[table], 1) for table in by_size)])
        # An entry is one unit of one state.
        self._units = np.concatenate([np.zeros(0, np.intp), *(table.ravel() for table in by_size)])
        self._first_entries = np.concatenate([[0], np.cumsum(self.sizes)])
        states, order = np.repeat(np.arange(self.count), self.sizes), np.argsort(keys)
        self._smaller = order[np.searchsorted(keys[order], keys[states] ^ codes[self._units])]
        self.having = split_by(self._units, states, unit_count)
        self.without = split_by(self._units, self._smaller, unit_count)

    @cached_property
    def down(self) -> list[int]:
        """For each unit, `having` as bits."""
        return [as_bits(having, self.count) for having in self.having]

    def products(self, chances: Sequence[complex]) -> Weights:
        """Return, for each state, the product of the chances of the units that are down in it."""
        of_units = np.array(chances)
        return np.concatenate([[1 + 0j], *(of_units[table].prod(1) for table in self._by_size)])

    def weights(self, products: Weights, order: int) -> Weights:
        """Return each state's weight, its probability as far as the visited states give it.

        `products` comes from the method of that name. There are two columns: the first counts all
        the terms of the polynomial, and the second only those of fewer than `order` units. Their
        difference serves to estimate the error.
        """
        weights = np.column_stack([products, products * (self.sizes < order)])
        for having, without in zip(self.having, self.without, strict=True):
            weights[without] -= weights[having]
        return weights

    def units_in(self, state: int) -> list[int]:
        """Return the units that are down in a state."""
        first, beyond = self._first_entries[state : state + 2]
        return sorted(self._units[first:beyond].tolist())

    def minimal_among(self, states: Indices) -> Indices:
        """Return those of some states that have several units, and no smaller state among them."""
        is_among = np.zeros(self.count, bool)
        is_among[states] = True
        states = states[self.sizes[states] > 1]
        for place in range(len(self._by_size)):
            entries = self._first_entries[states] + np.minimum(place, self.sizes[states] - 1)
            states = states[~is_among[self._smaller[entries]]]
        return states


def split_by(groups: Indices, values: Indices, group_count: int) -> list[Indices]:
    """Return, for each group from 0, the values that belong to it, in their order."""
    # NumPy sorts small integers by radix, which is much quicker.
    ordered = values[np.argsort(groups.astype(np.min_scalar_type(group_count)), kind="stable")]
    bounds = [0, *np.cumsum(np.bincount(groups, minlength=group_count)).tolist()]
    return [ordered[first:beyond] for first, beyond in itertools.pairwise(bounds)]


def order_within(unit_count: int, max_states: int) -> int:
    """Return the greatest k for which the states with at most k units down fit in `max_states`."""
    counts = itertools.accumulate(math.comb(unit_count, size) for size in range(unit_count + 1))
    return sum(1 for _ in itertools.takewhile(lambda count: count <= max_states, counts)) - 1


@lru_cache(8)
def all_up_to(unit_count: int, order: int) -> States:
    """Return all the states with at most `order` units down."""
    by_size = [np.arange(unit_count)[:, None]][:order]
    while len(by_size) < order:
        last = by_size[-1]
        rows, added = np.nonzero(last[:, -1:] < np.arange(unit_count))
        by_size.append(np.column_stack([last[rows], added]))
    return States(unit_count, by_size)


def with_subsets(unit_count: int, sets: Iterable[Sequence[int]]) -> States:
    """Return the states for the given sets, all their subsets, and each unit alone."""
    by_size: list[set[tuple[int, ...]]] = [{(unit,) for unit in range(unit_count)}]
    for units in {tuple(sorted(units)) for units in sets}:
        by_size += [set() for _ in range(len(units) - len(by_size))]
        for size in range(2, len(units) + 1):
            by_size[size - 1].update(itertools.combinations(units, size))
    return States(unit_count, [np.array(sorted(table), np.intp) for table in by_size])
