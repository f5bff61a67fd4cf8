"""Follow one failure through time.

The network is solved at the peak hour with its towers at their lowest level. Then the towers drain
at the mean draw, and whenever one is empty the peak hour is solved again without it.
"""

from collections.abc import Collection, Iterator, Sequence
from typing import NamedTuple

import numpy as np

from app.calculation.epanet.toolkit import Flags, Floats
from app.calculation.hydraulics.engine.solver import Solution
from app.calculation.hydraulics.engine.steady import Case, SteadyNetwork
from app.calculation.reliability.pressure.layout import Layout, Shut
from app.calculation.reliability.pressure.network import ROUNDING_M, STILL_L_S, SolvedNetwork, solve
from app.common.errors import Location
from app.common.i18n.units import M3_H_PER_L_S

# Towers that empty within this share of one another's time go together, at the earlier time.
_TOGETHER = 1.02
_MAX_STAGES = 8  # after which they are taken in ever wider groups

# The usable m³ of each tower by its index among the facilities, and the hours entered for it.
Reserves = tuple[tuple[int, float, float], ...]


class Supply(NamedTuple):
    """Who has no water, or less than its draw, at the peak hour. Each array goes by node.

    `is_beyond_reach` marks those that no source is joined to, nor any tower that stands higher.
    """

    is_dry: Flags
    is_reduced: Flags
    is_cut_off: Flags
    is_beyond_reach: Flags


class Outage:
    """One failure in progress. `empty` are the towers that have no water left by `time_h`.

    `lasting_h` has the time at which each ran empty, and `drain_m3_h` what they gave at first.
    """

    def __init__(
        self, network: SolvedNetwork, layout: Layout, shut: Shut, empty: Collection[Location]
    ) -> None:
        self._network, self._layout, self._started = (
            network,
            layout,
            network.standby if shut else (),
        )
        edges = {item for item in shut if layout.node_count <= item < layout.first_source}
        edges.update(*(layout.edges_at[item] for item in shut if item < layout.node_count))
        self._edges = [item - layout.node_count for item in edges]
        self._stopped: set[Location] = {at for at, n in network.nodes_of.items() if n in shut}
        self._stopped |= {("sources", i) for i, item in enumerate(layout.sources) if item in shut}
        lost = layout.cut_off_by(shut)
        self.from_sources, open_to_towers = ~self._flags(lost), lost - shut
        self._fed_by = {
            at: self._flags(_reached_within(layout.arcs, node, open_to_towers))
            for at in network.levels_m
            if not (at in self._stopped or self.from_sources[node := network.nodes_of[at]])
        }
        self._giving = set(self._fed_by)
        self.empty, self.time_h, self.drain_m3_h = set(empty), 0.0, 0.0
        self.lasting_h: dict[Location, float] = {}

    def stages(self, reserves: Reserves, horizon_h: float) -> Iterator[Supply]:
        """Yield the supply at first, and whenever towers have emptied, or raise `InputError`."""
        left_m3: dict[Location, float] = {("facilities", i): m3 for i, m3, _ in reserves}
        entered_h: dict[Location, float] = {("facilities", i): h for i, _, h in reserves if h}
        together = _TOGETHER
        for stage in range(len(self._network.levels_m) + 1):
            supply, is_on_towers = self.supply()
            yield supply
            outflows_m3_h = self.outflows_m3_h() if is_on_towers else {}
            self.drain_m3_h = self.drain_m3_h or sum(outflows_m3_h.values())
            now_h = self.time_h
            ends_h = {at: now_h + left_m3.get(at, 0) / q for at, q in outflows_m3_h.items()}
            for at in entered_h.keys() & (ends_h.keys() | self._fed_by.keys()) - self.empty:
                ends_h[at] = max(entered_h[at], now_h)
            ends_h |= dict.fromkeys(self._fed_by.keys() - left_m3.keys() - self.empty, now_h)
            if not ends_h:
                return
            self.time_h = min(ends_h.values())
            together *= 1.3 if stage >= _MAX_STAGES else 1
            for at, outflow_m3_h in outflows_m3_h.items():
                left_m3[at] = max(left_m3.get(at, 0) - outflow_m3_h * (self.time_h - now_h), 0.0)
            for at, end_h in ends_h.items():
                if end_h <= self.time_h * together or self.time_h > horizon_h:
                    self.lasting_h[at] = end_h
                    self.empty.add(at)

    def supply(self) -> tuple[Supply, bool]:
        """Return the supply at the peak hour, and whether any tower then gives water."""
        network, is_fed = self._network, self._is_fed()
        is_cut_off = ~is_fed
        if not is_fed.any():
            return Supply(is_cut_off, is_cut_off, is_cut_off, is_cut_off), False
        solution, is_beyond_reach = self.at_the_peak(), ~self.from_sources
        for at in self._fed_by.keys() - self.empty:
            is_above = network.ground_m > network.levels_m[at] + ROUNDING_M
            is_beyond_reach &= ~self._fed_by[at] | is_above
        heads_m = solution.heads_m[: len(is_fed)]
        is_beyond_reach &= is_cut_off | (heads_m < network.ground_m)  # a booster may lift it there
        is_dry, is_reduced = (
            is_cut_off | (heads_m < limits_m)
            for limits_m in (network.dry_below_m, network.reduced_below_m)
        )
        outflows_l_s = network.outflows_l_s(network.peak, solution).values()
        is_on_towers = max(outflows_l_s, default=0.0) > STILL_L_S
        return Supply(is_dry, is_reduced, is_cut_off, is_beyond_reach), is_on_towers

    def at_the_peak(self) -> Solution:
        return self._solve(self._network.peak, self._network.peak_l_s, self.empty)

    def outflows_m3_h(self) -> dict[Location, float]:
        """Return what each tower that drains gives at the mean draw.

        A tower is full when the failure comes, so it takes nothing from one above it. Towers are
        opened and shut here in rounds, since the engine seldom settles with many check valves.
        """
        network, levels_m = self._network, self._network.levels_m
        usable = levels_m.keys() - self.empty - self._stopped
        self._giving &= usable
        for _ in range(2 * len(usable) + 1):
            solution = self._solve(network.mean, network.mean_l_s, levels_m.keys() - self._giving)
            outflows_l_s = network.outflows_l_s(network.mean, solution)
            taking = {at for at in self._giving if outflows_l_s[at] < -STILL_L_S}
            needed = {
                at
                for at in usable - self._giving
                if solution.heads_m.item(network.nodes_of[at]) < levels_m[at] - ROUNDING_M
            }
            if not (taking or needed):
                break
            self._giving = self._giving - taking if taking else self._giving | needed
        return {at: q * M3_H_PER_L_S for at, q in outflows_l_s.items() if q > STILL_L_S}

    def _solve(
        self, steady: SteadyNetwork, draws_l_s: Floats, idle: Collection[Location]
    ) -> Solution:
        stopped, required_m = {*self._stopped, *idle}, self._network.required_m
        return solve(
            steady,
            Case(draws_l_s * self._is_fed(), self._edges, stopped, {}, required_m, self._started),
        )

    def _is_fed(self) -> Flags:
        is_fed = self.from_sources
        for at in self._fed_by.keys() - self.empty:
            is_fed = is_fed | self._fed_by[at]
        return is_fed

    def _flags(self, items: Collection[int]) -> Flags:
        flags = np.zeros(len(self._layout.arcs), bool)
        flags[np.fromiter(items, np.intp, len(items))] = True
        return flags[: self._layout.node_count]


def _reached_within(arcs: Sequence[Sequence[int]], start: int, items: set[int]) -> list[int]:
    left, reached = items - {start}, [start]
    for item in reached:
        onward = left.intersection(arcs[item])
        left -= onward
        reached += onward
    return reached
