"""Find how long and how often each vertex of a block with loops is without water.

A block is a biconnected component of the network, and its entry is taken to have water. A *cut set*
of a vertex is a set of failures that together leave it dry. It is *minimal* if none can be spared.

Take one loop of four pipes, fed at A, with a tower at C. Each pipe is shut off alone, works for
90 h on average and takes 10 h to repair, so it is down 0.1 of the time.

    A --- B
    |     |
    D --- C

C has four minimal cut sets: AB or BC, together with CD or DA. B has three: AB with any other pipe.
Cut sets overlap, so their chances cannot just be added. The solver goes through states instead.

1. Reduce the block to its kernel (`kernel.py`). The *junctions* are the entry, the vertices where
   loops branch, and those that lead to a tower: here A and C. The rest lies in *chains* between
   them: A-B-C and A-D-C. Each chain fails as one *unit*, which is down 1 − 0.9² = 0.19 of the time.

2. List the *states*, the sets of units that are down, with their chances (`states.py`). Find the
   junctions that water reaches in each (`reach.py`).

       down     chance                  C
       none     0.81 · 0.81 = 0.6561    has water
       A-B-C    0.19 · 0.81 = 0.1539    has water
       A-D-C    0.81 · 0.19 = 0.1539    has water
       both     0.19 · 0.19 = 0.0361    dry

3. For each junction, add up the states in which it is dry. C's unavailability is U = 0.0361.

4. Go along each chain. While A-D-C is down, B is dry if AB is down. At other times BC must be down
   as well. So B has U = 0.19 · 0.1 + 0.81 · 0.1 · 0.1 = 0.0271.

5. The same sums give the frequency f of outages, since each chance is a complex number that carries
   it in the imaginary part (`weights.py`). By hand: a chain fails 0.81 · 2/90 = 0.018 times an
   hour, and C goes dry if either fails while the other is down. So f = 2 · 0.018 · 0.19 = 0.00684
   an hour, and an outage lasts U/f = 5.28 h.

The water in the tower is not counted here: `reserve.py` does that, from the cut sets returned.

Up to 16 units, `THOROUGH` visits every state and the result is exact. A larger kernel gets only the
states with a few units down, in the largest only those that could be cut sets
(`cut_set_candidates.py`), and the error is estimated.

>>> from app.calculation.reliability.detailed.blocks import blocks_of
>>> from app.calculation.reliability.detailed.system import ROOT, system_of
>>> from app.calculation.reliability.detailed.weights import indicators_of
>>> from app.model.checks import parse_project
>>> pipe = {"length_m": 1000, "material": "old"}
>>> well = {"id": "W", "node": "A", "kind": "given", "failure_rate_per_h": 1e-4, "repair_h": 12}
>>> system = system_of(parse_project({
...     "isolation": "every_pipe",
...     "materials": {"old": {"failure_rate_per_km_h": 1 / 90, "repair_h": 10}},
...     "sources": [well],
...     "nodes": [{"id": node} for node in "ABCD"],
...     "pipes": [pipe | {"id": a + b, "from": a, "to": b} for a, b in ("AB", "BC", "CD", "DA")],
... }))
>>> _, b, c, _ = system.vertex_of[:4]
>>> loop = blocks_of(system.neighbours, ROOT)[-1]
>>> mesh = solve_mesh(system, loop, to_towers={c}, upstream=0.0, state_limits=THOROUGH)
>>> at_b, at_c = indicators_of(mesh.weights[b]), indicators_of(mesh.weights[c])
>>> round(at_c.unavailability, 6), round(at_b.unavailability, 6), round(at_c.mttr_h, 2)
(0.0361, 0.0271, 5.28)
>>> [[cause.members[0].id for cause in unit] for unit in mesh.cut_sets[0]]
[['AB', 'BC'], ['DA', 'CD']]
"""

import itertools
import math
from collections.abc import Container, Iterator, Sequence
from dataclasses import dataclass, field

import numpy as np
from numpy.typing import NDArray

from app.calculation.reliability.detailed.blocks import Block
from app.calculation.reliability.detailed.cut_set_candidates import Candidates
from app.calculation.reliability.detailed.kernel import ENTRY, Chain, Kernel
from app.calculation.reliability.detailed.reach import Indices, as_indices, dry_states
from app.calculation.reliability.detailed.sampling import dry_junctions, unseen_cut_sets_chance
from app.calculation.reliability.detailed.states import (
    States,
    Weights,
    all_up_to,
    order_within,
    with_subsets,
)
from app.calculation.reliability.detailed.system import Cause, System
from app.calculation.reliability.detailed.weights import chance_down, weight_if_down
from app.common import progress

# How many states are visited: at first, and again if the error is over the tolerance.
THOROUGH = (70_000, 300_000)
QUICK = (2500,)
FEW_UNITS = 60  # with no more units than this, visiting all pairs is quicker than sifting them
_TOLERANCE = 1e-4
# These keep the memory of a large kernel linear in its size. An entry is one dry vertex in one
# state.
_PAIRS, _PAIRS_A_UNIT = 50_000, 30
_ENTRIES, _ENTRIES_A_VERTEX = 2_000_000, 1000
_MAX_CUT_SETS = 100

CutSet = list[list[Cause]]  # cuts a vertex off when one cause of each list is down at once


@dataclass
class Mesh:
    """The solution of one block with loops.

    For each vertex, `weights` has the weight (see `weights.py`) of all its outages, and `alone` the
    causes that are each enough to cut it off. `error` is an estimate from above of the error in any
    unavailability U.
    """

    weights: dict[int, complex] = field(default_factory=dict)
    alone: dict[int, list[Cause]] = field(default_factory=dict)
    cut_sets: list[CutSet] = field(default_factory=list)  # of the vertices that lead to towers
    error: float = 0.0


def solve_mesh(
    system: System,
    block: Block,
    to_towers: Container[int],
    upstream: float,
    state_limits: Sequence[int],
    upstream_error: float = 0.0,
) -> Mesh:
    """Return the outages of each vertex of a block with loops, given water at its entry.

    `to_towers` are the vertices that have a tower or lead to one. `upstream` is the unavailability
    at the entry, beside which a small error may not matter. The `state_limits` are tried in turn
    until the error is within the tolerance, or below the one that the entry already has.
    """
    kernel, mesh = Kernel(system, block, to_towers), None
    count = len(kernel.units)
    for order in dict.fromkeys(
        max(order_within(count, max_states), 2) for max_states in state_limits
    ):
        min_weight = min(weight.real for weight in mesh.weights.values()) if mesh else 0.0
        if mesh and mesh.error <= max(_TOLERANCE * (upstream + min_weight), upstream_error):
            break
        mesh = _Solver(kernel, min(order, count), is_checked=state_limits is not QUICK).solve(
            to_towers
        )
    assert mesh
    return mesh


class _Solver:
    """One solution of a kernel, with the terms of up to `order` units down at once."""

    def __init__(self, kernel: Kernel, order: int, *, is_checked: bool) -> None:
        self.kernel, self.order, self.mesh = kernel, order, Mesh()
        self.unit_weights = [unit.weight for unit in kernel.units]
        self.chances = [*map(chance_down, self.unit_weights)]
        self.is_checked = is_checked and order < len(self.chances)
        is_large = order <= 2 and len(self.chances) > FEW_UNITS
        # `lost` has, for each junction, the states in which it has no water.
        self.states, self.lost = self._candidate_states() if is_large else self._all_states()
        self.products = self.states.products(self.chances)
        self.weights = self.states.weights(self.products, order)
        self.last_term = 0.0
        self._is_marked = np.zeros(self.states.count, bool)

    def solve(self, to_towers: Container[int]) -> Mesh:
        """Solve the junctions and then the chains; estimate the error if `is_checked`."""
        for number, vertex in enumerate(self.kernel.junctions[1:], 1):
            self._record(vertex, 0j, self.weights[self.lost[number]].sum(0).tolist())
            self.mesh.alone[vertex] = self._alone(self.lost[number])
        for done, chain in enumerate(self.kernel.chains):
            progress.report(done / len(self.kernel.chains))
            self._solve_chain(chain)
        junctions = enumerate(self.kernel.junctions[1:], 1)
        self.mesh.cut_sets = self._minimal_cut_sets(
            [n for n, vertex in junctions if vertex in to_towers]
        )
        if self.is_checked:
            total = sum(chance.real for chance in self.chances)
            unseen = unseen_cut_sets_chance(self.kernel, self.order + 1)
            self.mesh.error += self.last_term * min(2 * total, 1) + unseen + 1e-300
        return self.mesh

    def _all_states(self) -> tuple[States, list[Indices]]:
        """Return all the sets of up to `order` units, and those in which each junction is dry."""
        states = all_up_to(len(self.chances), self.order)
        return states, [*map(as_indices, dry_junctions(self.kernel, states.down, states.count))]

    def _candidate_states(self) -> tuple[States, list[Indices]]:
        """Return the candidates for cut sets, and those in which each junction is dry.

        Where they would take too much memory, the less likely are left out and added to the error.
        """
        kernel, candidates = self.kernel, Candidates(self.kernel)
        max_pairs, dry = _PAIRS + _PAIRS_A_UNIT * len(kernel.units), None
        while dry is None:
            sets, self.mesh.error = candidates.likeliest(max_pairs)
            states = with_subsets(len(kernel.units), sets)
            shut = kernel.states_shutting([having.tolist() for having in states.having])
            max_entries = _ENTRIES + _ENTRIES_A_VERTEX * len(kernel.arcs) if max_pairs else math.inf
            dry, max_pairs = dry_states(kernel.arcs, ENTRY, shut, max_entries), max_pairs // 4
        always = range(states.count)
        lost = (sorted(dry.get(junction, always)) for junction in range(len(kernel.junctions)))
        return states, [np.array(indices, np.intp) for indices in lost]

    def _are_among(self, states: Indices, others: Indices) -> NDArray[np.bool_]:
        """Return, for each of some states, whether it is one of the others."""
        self._is_marked[others] = True
        found = self._is_marked[states]
        self._is_marked[others] = False
        return found

    def _record(self, vertex: int, own: complex, chances: Sequence[complex]) -> None:
        """Store a vertex's weight, and keep the magnitude of the last term for the error."""
        self.mesh.weights[vertex] = own + weight_if_down(chances[0])
        self.last_term = max(self.last_term, abs(chances[0].real - chances[1].real))

    def _units_enough(self, lost: Indices) -> list[int]:
        """Return the units that are the only one down in a `lost` state."""
        singles: list[int] = lost[: np.searchsorted(lost, len(self.chances), "right")].tolist()
        return [state - 1 for state in singles if state]

    def _alone(self, lost: Indices) -> list[Cause]:
        """Return the causes that are each enough for a `lost` state."""
        units = self._units_enough(lost)
        return [cause for unit in units for cause in self.kernel.units[unit].causes]

    def _solve_chain(self, chain: Chain) -> None:
        """Find the outages of each vertex along a chain.

        A vertex is dry if, on each side of it, the chain is broken or the chain's end gets no water
        by another way.
        """
        first, last = (self.lost[end] for end in chain.ends)
        unit = self.kernel.own_unit.get(chain.number)
        private = [] if unit is None else self.kernel.units[unit].causes  # in order along it
        broken = first[:0] if unit is None else self.states.having[unit]
        with_first, with_last = self._are_among(broken, first), self._are_among(broken, last)
        both = first[self._are_among(first, last)]
        cases = [both, broken[with_first & ~with_last], broken[with_last & ~with_first]]
        usual, common, is_private = (
            self._ends_dry(chain, cases, []),
            self._alone(cases[0]),
            {*private},
        )
        sums = [0j, *itertools.accumulate(cause.weight for cause in private)]
        # Where water cannot come round, the causes on the one side that feeds are enough alone.
        feeds_last, feeds_first = (unit in self._units_enough(lost) for lost in (last, first))
        for vertex, (before, after) in zip(
            chain.vertices, self._sides(chain, private), strict=True
        ):
            own = self.kernel.causes_at[vertex]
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
            self._record(vertex, sum((cause.weight for cause in own), 0j), chances)
            sides = [
                *(private[:before] if feeds_last else ()),
                *(private[after:] if feeds_first else ()),
            ]
            self.mesh.alone[vertex] = [*dict.fromkeys([*own, *common, *sides])]

    def _sides(self, chain: Chain, private: Sequence[Cause]) -> Iterator[tuple[int, int]]:
        """Yield for each vertex how many causes lie wholly before it, and where those
        after begin.
        """
        index, passed = {cause: number for number, cause in enumerate(private)}, 0
        for vertex in chain.vertices:
            own = [index[cause] for cause in self.kernel.causes_at[vertex] if cause in index]
            start, passed = min(own, default=passed), max(own, default=passed - 1) + 1
            yield start, passed

    def _ends_dry(
        self, chain: Chain, cases: Sequence[Indices], working: Sequence[Cause]
    ) -> list[list[complex]]:
        """Return the chances that both ends, only the first or only the last are dry.

        Water that would come through the chain is not counted. The chances are conditional on the
        `working` valves, which belong to the units of the chain's junctions.
        """
        unit = self.kernel.own_unit.get(chain.number)
        columns = []
        known = [
            (self.kernel.own_unit[end], weight)
            for end in chain.ends
            if (
                weight := sum(c.weight for c in working if self.kernel.junctions[end] in c.vertices)
            )
        ]
        for case, states in enumerate(cases):
            if not len(states):
                columns.append([0j, 0j])
                continue
            factors = math.prod(self._given(*part, states) for part in known) if known else None
            sums = (
                self.weights[states].sum(0) if factors is None else factors @ self.weights[states]
            )
            columns.append(
                (sums / (self.chances[unit] if case and unit is not None else 1)).tolist()
            )
        return [list(row) for row in zip(*columns, strict=True)]

    def _given(self, unit: int, working: complex, states: Indices) -> Weights:
        """Return the factor on the weights of some states if part of a unit is known to work."""
        chance, now = self.chances[unit], chance_down(self.unit_weights[unit] - working)
        factors = np.ones(len(states), complex)
        factors[self._are_among(states, self.states.without[unit])] = (1 - now) / (1 - chance)
        factors[self._are_among(states, self.states.having[unit])] = now / chance
        return factors

    def _minimal_cut_sets(self, junctions: Sequence[int]) -> list[CutSet]:
        """Return the likeliest minimal cut sets of several units for these junctions."""
        states, found = self.states, set()
        for number in junctions:
            cuts = states.minimal_among(self.lost[number])
            found.update(cuts[np.argsort(-self.products[cuts].real)[:_MAX_CUT_SETS]].tolist())
        return [
            [self.kernel.units[u].causes for u in states.units_in(state)] for state in sorted(found)
        ]
