"""One pass down the blocks: a place has its entry's outages, and those of its own block."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import TYPE_CHECKING, NamedTuple

from app.calculation.reliability.detailed.blocks import Block, blocks_of
from app.calculation.reliability.detailed.system import ROOT, Cause, System
from app.calculation.reliability.detailed.tally import Tally, tally_of

if TYPE_CHECKING:
    from app.calculation.reliability.detailed.mesh import Cut

_NOISE = 1e-12  # what is left when a weight is taken from itself, summed in another order


class Tank(NamedTuple):
    """It has the hours that were entered for it, or else its volume."""

    place: int
    reserve_h: float
    volume_m3: float


class Outages(NamedTuple):
    """`joint` is the weight of those that take several failures at once."""

    alone: Tally = Tally()
    joint: complex = 0j
    error: float = 0.0


@dataclass
class Solution:
    """`harm` is, for each cause, the share of the consumers that feel it when it comes alone."""

    outages: dict[int, Outages] = field(default_factory=lambda: {ROOT: Outages()})
    harm: defaultdict[Cause, float] = field(default_factory=lambda: defaultdict(float))


class Solver:
    """`draws_m3_h` and `shares` go by place. A `quick` solution is cruder on a large mesh."""

    def __init__(
        self,
        system: System,
        tanks: Sequence[Tank],
        draws_m3_h: Mapping[int, float],
        shares: Mapping[int, float],
        limit_h: float,
        *,
        quick: bool,
    ) -> None:
        self.system, self.limit_h, self.quick = system, limit_h, quick
        self.draws_m3_h, self.shares = draws_m3_h, shares
        self.tanks = [tank for tank in tanks if tank.place in system.supplied]
        self.blocks = blocks_of(system.ties, ROOT)
        self.below = defaultdict(float, shares)
        self.to_towers = {tank.place for tank in self.tanks}
        for entry, places in reversed(self.blocks):
            self.below[entry] += sum([self.below[place] for place in places])
            if not self.to_towers.isdisjoint(places):
                self.to_towers.add(entry)
        self.solution = Solution()
        # What cuts off a tower is held back here, until its reserve has been counted.
        self.held: dict[Cause, None] = {}
        self.held_cuts: list[Cut] = []

    def solve(self) -> Solution:
        for block in self.blocks:
            if len(block.places) > 1:
                self._solve_mesh(block)
                continue
            [place] = block.places
            alone = [c for c in self.system.causes_at[place] if block.entry not in c.places]
            if place in self.to_towers:
                self.held |= dict.fromkeys(alone)
            self._record(block.entry, place, alone)
        if self.tanks:
            self._count_towers()
        return self.solution

    def _solve_mesh(self, block: Block) -> None:
        from app.calculation.reliability.detailed.mesh import (  # loads NumPy
            QUICK,
            THOROUGH,
            solve_mesh,
        )

        above = self.solution.outages[block.entry]
        upstream = (above.alone.weight + above.joint).real + sum(c.weight.real for c in self.held)
        mesh = solve_mesh(
            self.system, block, self.to_towers, upstream, QUICK if self.quick else THOROUGH
        )
        self.held_cuts += mesh.joint_cuts
        for place in block.places:
            if place in self.to_towers:
                self.held |= dict.fromkeys(mesh.alone[place])
        for place in block.places:
            whole = mesh.weights[place]
            joint = whole - sum([cause.weight for cause in mesh.alone[place]])
            is_real = joint.real > _NOISE * whole.real and joint.imag > 0
            self._record(
                block.entry, place, mesh.alone[place], joint if is_real else 0j, mesh.error
            )

    def _record(
        self,
        entry: int,
        place: int,
        alone: Sequence[Cause],
        joint: complex = 0j,
        error: float = 0.0,
    ) -> None:
        outages = self.solution.outages[entry]
        if alone or joint or error:
            felt = [cause for cause in alone if cause not in self.held]
            for cause in felt:
                self.solution.harm[cause] += self.below[place]
            tally = outages.alone.plus(tally_of(felt, self.limit_h)) if felt else outages.alone
            outages = Outages(tally, outages.joint + joint, outages.error + error)
        self.solution.outages[place] = outages

    def _count_towers(self) -> None:
        """Off the ways to the towers, a place fares as the one that it hangs on."""
        from app.calculation.reliability.detailed.reserve import Reserves

        anchor = {ROOT: ROOT}
        for entry, places in self.blocks:
            is_on_the_way = not self.to_towers.isdisjoint(places)
            anchor |= {place: place if is_on_the_way else anchor[entry] for place in places}
        draws_m3_h, shares = (dict.fromkeys(anchor.values(), 0.0) for _ in range(2))
        for place, on in anchor.items():
            draws_m3_h[on] += self.draws_m3_h.get(place, 0.0)
            shares[on] += self.shares.get(place, 0.0)
        reserves = Reserves(self.system, self.tanks, draws_m3_h, shares, self.limit_h)
        reserves.follow([*self.held], self.held_cuts)
        self.solution.harm |= reserves.harm
        joint = dict(zip(reserves.places, reserves.joint.tolist(), strict=True))
        for place, on in anchor.items():
            alone, whole, error = self.solution.outages[place]
            spared, left = joint[on]
            rest = complex(
                max((whole - spared).real, left.real), max((whole - spared).imag, left.imag)
            )
            self.solution.outages[place] = Outages(
                alone.plus(reserves.tallies[on]), rest if spared else whole, error
            )
