"""Find, and keep, who loses water when some items are shut, and after how long."""

import math
from collections.abc import Collection, Sequence
from dataclasses import dataclass, replace

import numpy as np
from cachetools import LRUCache

from app.calculation.epanet.toolkit import Flags, Floats
from app.calculation.hydraulics.design import Design
from app.calculation.reliability.pressure.layout import Layout, Shut
from app.calculation.reliability.pressure.network import STILL_L_S, SolvedNetwork
from app.calculation.reliability.pressure.outage import Outage, Reserves
from app.common.errors import InputError, Location

_MAX_KEPT_VALUES = 15_000_000


@dataclass(frozen=True)
class Effect:
    """What one failure does. Each array goes by node, and a time that never comes is infinite.

    `lacks_head` marks the nodes that go dry while water can still reach them. `lasting_h` has the
    towers that run empty, and `drain_m3_h` what they give at first. If some flows could not be
    found, the effect is not `is_solved`, and from then on follows connection with no help from the
    towers.
    """

    dry_after_h: Floats
    reduced_after_h: Floats
    lacks_head: Flags
    lasting_h: dict[Location, float]
    drain_m3_h: float
    is_solved: bool


class Failures:
    """A design in which items are shut, one failure at a time.

    A tower that drains with nothing broken is `spent`, and gives no reserve. A node that then gets
    under 70 % of its draw `is_short`: it is judged by connection, and is helped only by the towers
    whose water stands above it.
    """

    def __init__(self, design: Design, layout: Layout, mean_draws_m3_h: Sequence[float]) -> None:
        self.layout, self._network = layout, SolvedNetwork(design, mean_draws_m3_h)
        self._effects: LRUCache[Shut, Sequence[tuple[Reserves, Effect]]] = LRUCache(
            _MAX_KEPT_VALUES // layout.node_count
        )
        intact = Outage(self._network, layout, frozenset(), ())
        while self._network.levels_m and (draining := intact.outflows_m3_h()):
            intact.empty |= draining.keys()
        self.spent = intact.empty
        self.is_short, self.is_always_reduced, *_ = intact.supply()[0]

    @property
    def work(self) -> int:
        """The failures solved so far, times the edges: a measure of time that never varies."""
        return len(self._effects) * len(self.layout.ends)

    def effect(self, shut: Shut, reserves: Reserves, horizon_h: float = math.inf) -> Effect:
        """Return the effect of shutting some items. Times after `horizon_h` are not told apart."""
        if not (within := self.layout.within_a_run(shut)):
            return self._kept(shut, reserves, horizon_h)
        run, place = within
        first, last = (self._kept(frozenset([run.pipes[i]]), reserves, horizon_h) for i in (0, -1))
        is_before = np.zeros(len(self.is_short), bool)
        is_before[[node for joint in run.joints[:place] for node in joint]] = True
        return replace(
            first,
            dry_after_h=np.where(is_before, last.dry_after_h, first.dry_after_h),
            reduced_after_h=np.where(is_before, last.reduced_after_h, first.reduced_after_h),
            lacks_head=np.where(is_before, last.lacks_head, first.lacks_head),
        )

    def losses_m(self, shut: Shut) -> Floats:
        """Return the head that each edge loses at the peak hour, while some items are shut."""
        solution = Outage(self._network, self.layout, shut, self.spent).at_the_peak()
        starts, ends = np.array(self.layout.ends).T
        is_flowing = np.abs(solution.flows_l_s[: len(starts)]) > STILL_L_S
        return np.where(is_flowing, np.abs(solution.heads_m[starts] - solution.heads_m[ends]), 0.0)

    def refill_m3_h(self, towers: Collection[Location]) -> float:
        """Return what the pumps put back into some towers, with nothing broken."""
        return self._network.refill_m3_h(towers, self.spent)

    def _kept(self, shut: Shut, reserves: Reserves, horizon_h: float) -> Effect:
        """Return a known effect if the towers that empty in it are the same, or else a new one."""
        for known, effect in self._effects.get(shut, ()):
            differing = {("facilities", index) for index, _, _ in set(known) ^ set(reserves)}
            if differing.isdisjoint(effect.lasting_h):
                return effect
        effect = self._follow(shut, reserves, horizon_h)
        self._effects[shut] = [*self._effects.get(shut, ())[:1], (reserves, effect)]
        return effect

    def _follow(self, shut: Shut, reserves: Reserves, horizon_h: float) -> Effect:
        outage, is_solved = Outage(self._network, self.layout, shut, self.spent), True
        dry_after_h, reduced_after_h = np.full((2, len(self.is_short)), np.inf)
        lacks_head = np.zeros(len(self.is_short), bool)
        try:
            for supply in outage.stages(reserves, horizon_h):
                is_dry = np.where(self.is_short, supply.is_beyond_reach, supply.is_dry)
                is_new = is_dry & (dry_after_h > outage.time_h)
                dry_after_h[is_new] = outage.time_h
                lacks_head |= is_new & ~supply.is_cut_off
                reduced_after_h[supply.is_reduced & (reduced_after_h > outage.time_h)] = (
                    outage.time_h
                )
        except InputError:
            dry_after_h[~outage.from_sources & (dry_after_h > outage.time_h)] = outage.time_h
            is_solved = False
        return Effect(
            dry_after_h, reduced_after_h, lacks_head, outage.lasting_h, outage.drain_m3_h, is_solved
        )
