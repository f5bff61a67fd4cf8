"""Find the outages of every vertex, in one pass down the blocks (biconnected components).

A vertex has the outages of its block's entry, and those that arise within the block.
"""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass, field
from typing import TYPE_CHECKING, NamedTuple

from app.calculation.reliability.detailed.blocks import Block, blocks_of
from app.calculation.reliability.detailed.system import ROOT, Cause, System, Tank
from app.calculation.reliability.detailed.tally import Tally, tally_of

if TYPE_CHECKING:  # importing `mesh` would load NumPy
    from app.calculation.reliability.detailed.mesh import CutSet

_NOISE = 1e-12  # what is left when a weight is taken from itself, summed in another order


class Outages(NamedTuple):
    """The outages of one vertex.

    `alone` is the `Tally` of those with a single cause. `multiple` covers those that take several
    failures at once, as a weight: the complex number of `weights.py`, which carries their
    unavailability and rate. `error` is the estimated error of the unavailability. `unjudged` is the
    part of `alone` that stands where the other causes are judged again by pressure.
    """

    alone: Tally = Tally()
    multiple: complex = 0j
    error: float = 0.0
    unjudged: Tally = Tally()


@dataclass
class Solution:
    """The outages of every supplied vertex, and how widely each cause is felt.

    `affected_share` is, for each cause, the sum of `Loads.shares` (0 to 1) over the nodes that lose
    water when it comes alone. A node on a tower's reserve counts by the chance that the outage
    outlasts the reserve.
    """

    outages: dict[int, Outages] = field(default_factory=lambda: {ROOT: Outages()})
    affected_share: defaultdict[Cause, float] = field(default_factory=lambda: defaultdict(float))


class Solver:
    """The calculation of a whole system's outages, block by block.

    `draws_m3_h` and `shares` are those of `Loads`, summed by vertex. An outage is long if it lasts
    over `limit_h`. A `quick` solution is cruder on a large block with loops. `judged` are the
    causes that are left out of `Outages.unjudged`.
    """

    def __init__(
        self,
        system: System,
        tanks: Sequence[Tank],
        draws_m3_h: Mapping[int, float],
        shares: Mapping[int, float],
        limit_h: float,
        *,
        quick: bool,
        surplus_m3_h: float,
        judged: Collection[Cause] = (),
    ) -> None:
        self.surplus_m3_h, self.judged = surplus_m3_h, judged
        self.system, self.limit_h, self.quick = system, limit_h, quick
        self.draws_m3_h, self.shares = draws_m3_h, shares
        self.tanks = [tank for tank in tanks if tank.vertex in system.supplied]
        self.blocks = blocks_of(system.neighbours, ROOT)
        self.share_below = defaultdict(float, shares)
        self.to_towers = {tank.vertex for tank in self.tanks}
        for entry, vertices in reversed(self.blocks):
            self.share_below[entry] += sum([self.share_below[vertex] for vertex in vertices])
            if not self.to_towers.isdisjoint(vertices):
                self.to_towers.add(entry)
        self.solution = Solution()
        # Failures that cut off a tower are held back here, until its reserve has been counted.
        self.held: dict[Cause, None] = {}
        self.held_cut_sets: list[CutSet] = []

    def solve(self) -> Solution:
        """Solve the blocks from the root down, and then allow for the towers."""
        for block in self.blocks:
            if len(block.vertices) > 1:
                self._solve_mesh(block)
                continue
            [vertex] = block.vertices
            alone = [c for c in self.system.causes_at[vertex] if block.entry not in c.vertices]
            if vertex in self.to_towers:
                self.held |= dict.fromkeys(alone)
            self._record(block.entry, vertex, alone)
        if self.tanks:
            self._count_towers()
        return self.solution

    def _solve_mesh(self, block: Block) -> None:
        """Record the outages of the vertices of a block with loops."""
        # Imported here so that NumPy is not loaded for a network without loops.
        from app.calculation.reliability.detailed.mesh import QUICK, THOROUGH, solve_mesh

        above = self.solution.outages[block.entry]
        upstream = (above.alone.weight + above.multiple).real + sum(
            c.weight.real for c in self.held
        )
        mesh = solve_mesh(
            self.system,
            block,
            self.to_towers,
            upstream,
            QUICK if self.quick else THOROUGH,
            above.error,
        )
        self.held_cut_sets += mesh.cut_sets
        for vertex in block.vertices:
            if vertex in self.to_towers:
                self.held |= dict.fromkeys(mesh.alone[vertex])
        for vertex in block.vertices:
            whole = mesh.weights[vertex]
            multiple = whole - sum([cause.weight for cause in mesh.alone[vertex]])
            is_real = multiple.real > _NOISE * whole.real and multiple.imag > 0
            self._record(
                block.entry, vertex, mesh.alone[vertex], multiple if is_real else 0j, mesh.error
            )

    def _record(
        self,
        entry: int,
        vertex: int,
        alone: Sequence[Cause],
        multiple: complex = 0j,
        error: float = 0.0,
    ) -> None:
        """Store a vertex's outages: its entry's, and its own that are not held back."""
        outages = self.solution.outages[entry]
        if alone or multiple or error:
            felt = [cause for cause in alone if cause not in self.held]
            for cause in felt:
                self.solution.affected_share[cause] += self.share_below[vertex]
            tally = outages.alone.plus(tally_of(felt, self.limit_h)) if felt else outages.alone
            unjudged = outages.unjudged
            if self.judged and (rest := [cause for cause in felt if cause not in self.judged]):
                unjudged = unjudged.plus(tally_of(rest, self.limit_h))
            outages = Outages(tally, outages.multiple + multiple, outages.error + error, unjudged)
        self.solution.outages[vertex] = outages

    def _count_towers(self) -> None:
        """Add the outages that were held back, less what the towers' reserves cover.

        A vertex that is not on the way to a tower fares as the one that it hangs on, its anchor.
        """
        # Imported here so that NumPy is not loaded for a network without towers.
        from app.calculation.reliability.detailed.reserve import Reserves

        anchor = {ROOT: ROOT}
        for entry, vertices in self.blocks:
            leads_to_tower = not self.to_towers.isdisjoint(vertices)
            anchor |= {vertex: vertex if leads_to_tower else anchor[entry] for vertex in vertices}
        draws_m3_h, shares = (dict.fromkeys(anchor.values(), 0.0) for _ in range(2))
        for vertex, on in anchor.items():
            draws_m3_h[on] += self.draws_m3_h.get(vertex, 0.0)
            shares[on] += self.shares.get(vertex, 0.0)
        reserves = Reserves(
            self.system, self.tanks, draws_m3_h, shares, self.limit_h, self.surplus_m3_h
        )
        reserves.follow([*self.held], self.held_cut_sets)
        self.solution.affected_share |= reserves.affected_share
        multiple = dict(zip(reserves.vertices, reserves.multiple.tolist(), strict=True))
        for vertex, on in anchor.items():
            alone, whole, error, unjudged = self.solution.outages[vertex]
            spared, left = multiple[on]
            rest = complex(
                max((whole - spared).real, left.real), max((whole - spared).imag, left.imag)
            )
            self.solution.outages[vertex] = Outages(
                alone.plus(reserves.tallies[on]), rest if spared else whole, error, unjudged
            )
