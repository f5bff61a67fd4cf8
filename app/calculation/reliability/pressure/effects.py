"""Find who loses water when some items are shut, and after how long.

The network is solved at the peak hour with its towers at their lowest level. Then the towers drain
at the mean draw, and whenever one is empty the peak hour is solved again without it.
"""

import math
from collections.abc import Collection, Iterator, Sequence
from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np
from cachetools import LRUCache

from app.calculation.epanet.toolkit import Flags, Floats
from app.calculation.hydraulics.design import Design
from app.calculation.hydraulics.engine.solver import NO_CONVERGENCE, Solution
from app.calculation.hydraulics.engine.steady import Case, SteadyNetwork, compile_steady
from app.calculation.hydraulics.heads import MIN_SHARE, min_free_heads_m
from app.calculation.hydraulics.tower import full_level_m
from app.calculation.reliability.detailed.system import reached_from
from app.calculation.reliability.pressure.layout import Layout, Shut
from app.calculation.waterworks.regime import running_shares
from app.calculation.waterworks.solving import with_every_head
from app.common.errors import InputError, Location
from app.common.i18n.units import HOURS_A_DAY, M3_H_PER_L_S
from app.common.lazy import cached_property
from app.model.project import Project
from app.model.simulation import Convergence, SimulationSettings

_TOLERANCE_M = 0.05  # of Shevelev's losses, summed over all pipes
_ACCURACY = Convergence(accuracy=1e-4)
_ROUNDING_M = 0.005
_FULL_SHARE = 0.99
_STILL_L_S = 2e-3
_MAX_KEPT_VALUES = 30_000_000
# Towers that empty within this share of one another's time go together, at the earlier time.
_TOGETHER = 1.02
_MAX_STAGES = 8  # after which they are taken in ever wider groups

# The usable m³ of each tower by its index among the facilities, and the hours entered for it.
Reserves = tuple[tuple[int, float, float], ...]


@dataclass(frozen=True)
class Effect:
    """What one failure does. Each array goes by node, and a time that never comes is infinite.

    `lacks_head` marks the nodes that go dry while water can still reach them. `lasting_h` has the
    towers that run empty, and `drain_m3_h` what they give at first. If the flows could not be
    found, the effect is not `is_solved`, and follows connection with no help from the towers.
    """

    dry_after_h: Floats
    reduced_after_h: Floats
    lacks_head: Flags
    lasting_h: dict[Location, float]
    drain_m3_h: float = 0.0
    is_solved: bool = True


class _Supply(NamedTuple):
    is_dry: Flags
    is_reduced: Flags
    is_cut_off: Flags


class Failures:
    """A project in the engine, in which items are shut one failure at a time.

    A tower that drains with nothing broken is `spent`, and gives no reserve. A node that then gets
    under 70 % of its draw `is_short`: it is judged by connection, and is helped only by the towers
    whose water stands above it.
    """

    def __init__(self, design: Design, layout: Layout, mean_draws_m3_h: Sequence[float]) -> None:
        assert design.draws
        assert design.flows
        self.layout, self._conduits = layout, design.flows.conduits
        self._project = project = _by_pressure(with_every_head(design))
        self._peak = self._network(project, one_way_towers=False)
        self._peak_l_s = np.array(design.draws.node_flows_l_s)
        self._mean_l_s = np.array(mean_draws_m3_h) / M3_H_PER_L_S + np.minimum(self._peak_l_s, 0)
        self._required_m = np.array(min_free_heads_m(project, design.draws.node_flows_l_s))
        ground_m = np.array([node.elevation_m for node in project.nodes], float)
        needed_m = self._required_m * (self._peak_l_s > 0)
        self._dry_below_m = ground_m + MIN_SHARE**2 * needed_m - _ROUNDING_M * (needed_m == 0)
        self._reduced_below_m = ground_m + _FULL_SHARE**2 * needed_m - _ROUNDING_M
        self._ground_m, position = ground_m, self._peak.compiled.position
        self._nodes_of = {
            at: position[project.element_at(at).node] for at in self._peak.compiled.gates
        }
        self._towers = [at for at in self._nodes_of if at[0] == "facilities"]
        self._standby = [("sources", i) for i, s in enumerate(project.sources) if s.is_standby]
        self._effects: LRUCache[Shut, Sequence[tuple[Reserves, Effect]]] = LRUCache(
            _MAX_KEPT_VALUES // len(project.nodes) // 2
        )

        self.spent: set[Location] = set()
        self.is_short = np.zeros(len(project.nodes), bool)
        intact = _Outage(self, frozenset())
        while self._towers and (draining := intact.outflows_m3_h(self.spent)):
            self.spent |= draining.keys()
        self.is_short, self.is_always_reduced, _ = intact.supply(self.spent)[0]

    def effect(self, shut: Shut, reserves: Reserves, horizon_h: float = math.inf) -> Effect:
        """Return the effect of shutting some items. Times after `horizon_h` are not told apart."""
        run, place = self.layout.runs.get(min(shut), (None, 0)) if len(shut) == 1 else (None, 0)
        if not (run and 0 < place < len(run.pipes) - 1):
            return self._kept(shut, reserves, horizon_h)
        first, last = (self.effect(frozenset([run.pipes[i]]), reserves, horizon_h) for i in (0, -1))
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
        solution = _Outage(self, shut).at_the_peak(self.spent)
        starts, ends = np.array(self.layout.ends).T
        is_flowing = np.abs(solution.flows_l_s[: len(starts)]) > _STILL_L_S
        return np.where(is_flowing, np.abs(solution.heads_m[starts] - solution.heads_m[ends]), 0.0)

    @property
    def work(self) -> int:
        """The failures solved so far, times the edges: a measure of time that never varies."""
        return len(self._effects) * len(self.layout.ends)

    def _kept(self, shut: Shut, reserves: Reserves, horizon_h: float) -> Effect:
        """Return a known effect if the towers that empty in it are the same, or else a new one."""
        for known, effect in self._effects.get(shut, ()):
            differing = {("facilities", index) for index, _, _ in set(known) ^ set(reserves)}
            if differing.isdisjoint(effect.lasting_h):
                return effect
        effect = self._follow(shut, reserves, horizon_h)
        self._effects[shut] = [*self._effects.get(shut, ())[:1], (reserves, effect)]
        return effect

    def refill_m3_h(self, towers: Collection[Location]) -> float:
        """Return the flow into some half-full towers at the mean draw, with nothing broken."""
        gates = self._filling[0].compiled.gates
        return -M3_H_PER_L_S * sum(self._filling[1].flows_l_s.item(gates[at]) for at in towers)

    def _network(self, project: Project, *, one_way_towers: bool) -> SteadyNetwork:
        compiled = compile_steady(
            project,
            self._conduits,
            one_way_sources=not project.simulation.as_in_epanet,
            one_way_towers=one_way_towers,
            convergence=_ACCURACY,
        )
        return SteadyNetwork(compiled, _TOLERANCE_M)

    @cached_property
    def _mean(self) -> SteadyNetwork:
        # A tower is full when the failure comes, so it takes nothing from one above it.
        return self._network(_pumping_evenly(self._project), one_way_towers=True)

    @cached_property
    def _filling(self) -> tuple[SteadyNetwork, Solution]:
        network = self._network(_pumping_evenly(self._project), one_way_towers=False)
        towers = {at: self._project.element_at(at) for at in self._towers}
        half_m = {at: (tower.head_m + full_level_m(tower)) / 2 for at, tower in towers.items()}
        case = Case(self._mean_l_s, (), self.spent, half_m, self._required_m)
        return network, network.solve(case)

    def _follow(self, shut: Shut, reserves: Reserves, horizon_h: float) -> Effect:
        outage, never = _Outage(self, shut), np.full(len(self.is_short), np.inf)
        dry_after_h, reduced_after_h, lacks_head = never, never.copy(), np.zeros(len(never), bool)
        try:
            for time_h, supply in outage.stages(reserves, horizon_h):
                is_new = supply.is_dry & np.isinf(dry_after_h)
                dry_after_h[is_new] = time_h
                lacks_head |= is_new & ~supply.is_cut_off
                reduced_after_h[supply.is_reduced & np.isinf(reduced_after_h)] = time_h
        except InputError:
            at_once_h = np.where(outage.from_sources, np.inf, 0.0)
            return Effect(at_once_h, at_once_h, lacks_head & False, {}, is_solved=False)
        return Effect(dry_after_h, reduced_after_h, lacks_head, outage.lasting_h, outage.drain_m3_h)


class _Outage:
    """One failure in progress, with the towers that it has emptied so far."""

    def __init__(self, failures: Failures, shut: Shut) -> None:
        self._of, self._shut, layout = failures, shut, failures.layout
        edges = {item for item in shut if layout.node_count <= item < layout.first_source}
        edges.update(*(layout.edges_at[item] for item in shut if item < layout.node_count))
        self._edges = [item - layout.node_count for item in edges]
        self._stopped: set[Location] = {at for at, n in failures._nodes_of.items() if n in shut}
        self._stopped |= {("sources", i) for i, item in enumerate(layout.sources) if item in shut}
        self._reached = reached_from(layout.arcs, layout.sources, shut)
        self.from_sources = self._flags(self._reached)
        self._fed_by = {
            at: self._flags(reached_from(layout.arcs, [node], self._reached.keys() | shut))
            for at in failures._towers
            if not (at in self._stopped or self.from_sources[node := failures._nodes_of[at]])
        }
        self.lasting_h: dict[Location, float] = {}
        self.drain_m3_h = 0.0

    def stages(self, reserves: Reserves, horizon_h: float) -> Iterator[tuple[float, _Supply]]:
        """Yield the supply at the peak hour: at first, and whenever more towers have emptied."""
        left_m3: dict[Location, float] = {("facilities", i): m3 for i, m3, _ in reserves}
        entered_h: dict[Location, float] = {("facilities", i): h for i, _, h in reserves if h}
        empty, time_h, together = set(self._of.spent), 0.0, _TOGETHER
        for stage in range(len(self._of._towers) + 1):
            supply, is_on_towers = self.supply(empty)
            yield time_h, supply
            outflows_m3_h = self.outflows_m3_h(empty) if is_on_towers else {}
            self.drain_m3_h = self.drain_m3_h or sum(outflows_m3_h.values())
            ends_h = {at: time_h + left_m3.get(at, 0) / q for at, q in outflows_m3_h.items()}
            for at in entered_h.keys() & (ends_h.keys() | self._fed_by.keys()) - empty:
                ends_h[at] = max(entered_h[at], time_h)
            for at in self._fed_by.keys() - left_m3.keys() - empty:
                ends_h[at] = time_h
            if not ends_h:
                return
            hours, time_h = min(ends_h.values()) - time_h, min(ends_h.values())
            together *= 1.3 if stage >= _MAX_STAGES else 1
            for at, outflow_m3_h in outflows_m3_h.items():
                left_m3[at] = max(left_m3.get(at, 0) - outflow_m3_h * hours, 0.0)
            for at, end_h in ends_h.items():
                if end_h <= time_h * together or time_h > horizon_h:
                    self.lasting_h[at] = end_h
                    empty.add(at)

    def supply(self, empty: Collection[Location]) -> tuple[_Supply, bool]:
        """Return who is dry or reduced at the peak hour, and whether any tower gives water."""
        of, is_fed = self._of, self._is_fed(empty)
        is_dry = is_reduced = ~is_fed
        if not is_fed.any():
            return _Supply(is_dry, is_reduced, is_dry), False
        solution = self.at_the_peak(empty)
        heads_m, is_helped = solution.heads_m[: len(is_fed)], self.from_sources.copy()
        for at in self._fed_by.keys() - empty:
            is_helped |= self._fed_by[at] & ~(
                of._ground_m > of._project.element_at(at).head_m + _ROUNDING_M
            )
        is_dry = np.where(of.is_short, ~is_helped, is_dry | (heads_m < of._dry_below_m))
        is_reduced = is_dry | (heads_m < of._reduced_below_m)
        return _Supply(is_dry, is_reduced, ~is_fed), bool(self._outflows(of._peak, solution))

    def at_the_peak(self, empty: Collection[Location]) -> Solution:
        return self._solve(self._of._peak, self._of._peak_l_s * self._is_fed(empty), empty)

    def outflows_m3_h(self, empty: Collection[Location]) -> dict[Location, float]:
        """Return what each tower that drains gives at the mean draw."""
        of = self._of
        return self._outflows(
            of._mean, self._solve(of._mean, of._mean_l_s * self._is_fed(empty), empty)
        )

    def _outflows(self, network: SteadyNetwork, solution: Solution) -> dict[Location, float]:
        flows_l_s = {
            at: solution.flows_l_s.item(network.compiled.gates[at]) for at in self._of._towers
        }
        return {at: q * M3_H_PER_L_S for at, q in flows_l_s.items() if q > _STILL_L_S}

    def _solve(
        self, network: SteadyNetwork, draws_l_s: Floats, empty: Collection[Location]
    ) -> Solution:
        of = self._of
        started = of._standby if self._shut else ()
        case = Case(draws_l_s, self._edges, {*self._stopped, *empty}, {}, of._required_m, started)
        solution = network.solve(case, finds_cut_off=False)
        if not _is_settled(solution) and not _is_settled(solution := network.solve_afresh(case)):
            raise InputError(NO_CONVERGENCE)
        return solution

    def _is_fed(self, empty: Collection[Location]) -> Flags:
        is_fed = self.from_sources.copy()
        for at in self._fed_by.keys() - empty:
            is_fed |= self._fed_by[at]
        return is_fed

    def _flags(self, items: Collection[int]) -> Flags:
        flags = np.zeros(len(self._of.layout.arcs), bool)
        flags[np.fromiter(items, np.intp, len(items))] = True
        return flags[: self._of.layout.node_count]


def _is_settled(solution: Solution) -> bool:
    """Whether the flows converged, or are so near to none that only their rounding still moves."""
    return solution.has_converged or np.abs(solution.flows_l_s).max() < _STILL_L_S


def _by_pressure(project: Project) -> Project:
    """Return a project whose draws fall with the square root of the free head, down to zero."""
    usual = SimulationSettings()
    kept = {key: getattr(usual, key) for key in ("no_draw_head_m", "draw_exponent")}
    return project.model_copy(update={"simulation": project.simulation.model_copy(update=kept)})


def _pumping_evenly(project: Project) -> Project:
    """Return a project in which a source of a set flow gives its mean over the whole day."""
    return project.with_changed(
        {
            ("sources", index): {"flow_l_s": source.flow_l_s * math.fsum(shares) / HOURS_A_DAY}
            for index, source in enumerate(project.sources)
            if source.flow_l_s and project.towers
            for shares in [running_shares(project, source)]
        }
    )
