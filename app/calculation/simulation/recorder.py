"""Keep a simulation's state at each whole hour, and add up its totals over every step."""

import math
from typing import NamedTuple

import numpy as np

from app.calculation.epanet.network import Junction, Reservoir
from app.calculation.epanet.toolkit import Flags, Floats
from app.calculation.hydraulics.engine.compiler import Compiled
from app.calculation.hydraulics.engine.solver import Solution, Solver
from app.calculation.hydraulics.heads import MIN_SHARE
from app.calculation.simulation.age import MeanFlows
from app.calculation.simulation.pumps import PumpsState
from app.calculation.simulation.result import (
    Balance,
    Hourly,
    NodeTotals,
    Simulation,
)
from app.calculation.simulation.towers import TowerState
from app.common.errors import Problem
from app.common.i18n.units import M3_H_PER_L_S, SECONDS_AN_HOUR

_HEAD_TOLERANCE_M = 0.005
_BATCH_VALUES = 20_000  # steps × nodes; so many still fit the processor's cache


class _Step(NamedTuple):
    time_s: int
    wanted_l_s: Floats
    solution: Solution
    leaked_l_s: Floats | None


class Recorder:
    """The record of one simulation.

    Steps are added up in batches, since on a village NumPy's calls cost more than their arithmetic.
    """

    def __init__(
        self,
        compiled: Compiled,
        solver: Solver,
        towers: list[TowerState],
        hours: int,
        required_m: Floats,
    ) -> None:
        self._compiled, self._solver, self._hours = compiled, solver, hours
        project, network = compiled.project, compiled.network
        self._count, size = len(project.nodes), len(network.nodes)
        self._required_m = required_m
        self._short_below_m = solver.elevations_m + required_m - _HEAD_TOLERANCE_M
        self._dry_below_m = solver.elevations_m + MIN_SHARE**2 * required_m - _HEAD_TOLERANCE_M
        self._dry: list[tuple[float, Flags]] = []
        self._is_junction = np.array([isinstance(node, Junction) for node in network.nodes])
        self._is_source = np.array([isinstance(node, Reservoir) for node in network.nodes])
        self._has_leaks = any(p.leak_area_mm2 or p.leak_expansion_mm2 for p in project.pipes)
        self._towers = towers
        self._pumps = PumpsState(compiled, solver.engine)

        def table(columns: int) -> Floats:
            return np.zeros((hours + 1, columns))

        self._hourly = Hourly(
            heads_m=table(self._count),
            wanted_l_s=table(self._count),
            delivered_l_s=table(self._count),
            leaked_l_s=table(self._count),
            is_cut_off=table(self._count) > 0,
            is_short=table(self._count) > 0,
            flows_l_s=table(len(project.edges)),
            tower_levels_m=table(len(self._towers)),
            tower_volumes_m3=table(len(self._towers)),
            pump_flows_l_s=table(len(self._pumps.units)),
        )
        self._nodes = NodeTotals(
            np.full(size, math.inf), np.full(size, -math.inf), *np.zeros((4, size))
        )
        self._forward_m3, self._backward_m3 = np.zeros((2, len(network.links)))
        self._entered_m3 = np.zeros(size)
        self._leaked_m3 = self._from_sources_m3 = 0.0
        self._steps: list[_Step] = []
        self._unconverged_h: list[float] = []

    def observe(self, time_s: int, wanted_l_s: Floats, solution: Solution) -> None:
        """Take in the state at the start of a step."""
        if len(self._steps) * len(wanted_l_s) >= _BATCH_VALUES:
            self._add_up(time_s)
        leaked_l_s = self._solver.engine.leaked_l_s() if self._has_leaks else None
        self._steps.append(_Step(time_s, wanted_l_s, solution, leaked_l_s))
        self._pumps.observe()
        for tower in self._towers:
            tower.observe(time_s)
        if not solution.has_converged:
            self._unconverged_h.append(time_s / SECONDS_AN_HOUR)
        hour, past_s = divmod(time_s, SECONDS_AN_HOUR)
        if not past_s:
            self._hourly.tower_levels_m[hour] = [tower.level_m for tower in self._towers]
            self._hourly.tower_volumes_m3[hour] = [tower.volume_m3 for tower in self._towers]

    def finish(self, assumed: list[Problem]) -> Simulation:
        """Return the whole record."""
        self._add_up(self._steps[-1].time_s)
        volumes_m3 = self._hourly.tower_volumes_m3
        balance = Balance(
            supplied_m3=float(self._from_sources_m3 + self._entered_m3.sum()),
            delivered_m3=float(self._nodes.delivered_m3.sum()),
            leaked_m3=float(self._leaked_m3),
            spilled_m3=sum(tower.spilled_m3 for tower in self._towers),
            stored_m3=float((volumes_m3[-1] - volumes_m3[0]).sum()),
        )
        return Simulation(
            self._compiled.project,
            self._hours,
            self._hourly,
            NodeTotals(*(values[: self._count] for values in vars(self._nodes).values())),
            self._pumps.totals(),
            [tower.totals for tower in self._towers],
            balance,
            self._required_m[: self._count],
            self._unconverged_h,
            assumed,
            self._mean_flows(),
            self._dry,
        )

    def _add_up(self, end_s: int) -> None:
        """Add the steps observed so far to the totals. Each array here has a row for each step."""
        steps, self._steps = self._steps, []
        times_s = np.array([*(step.time_s for step in steps), end_s])
        wanted_l_s = np.array([step.wanted_l_s for step in steps])
        solved = Solution._make(map(np.array, zip(*(s.solution for s in steps), strict=True)))
        is_fed = self._is_junction & ~solved.is_cut_off
        delivered_l_s = np.where(is_fed, solved.outflows_l_s, 0.0)
        is_short = (solved.is_cut_off | (solved.heads_m < self._short_below_m)) & (wanted_l_s > 0)

        if self._compiled.project.blackouts:
            is_dry = (solved.is_cut_off | (solved.heads_m < self._dry_below_m))[:, : self._count]
            changes = np.flatnonzero(np.diff(is_dry, axis=0).any(axis=1)) + 1
            self._dry += ((times_s.item(at) / SECONDS_AN_HOUR, is_dry[at]) for at in (0, *changes))

        hours, nodes = np.diff(times_s) / SECONDS_AN_HOUR, self._nodes
        m3_per_l_s = hours * M3_H_PER_L_S
        at_hours = np.flatnonzero(times_s[:-1] % SECONDS_AN_HOUR == 0)
        rows, hourly = times_s[at_hours] // SECONDS_AN_HOUR, self._hourly
        if self._has_leaks:
            leaked_l_s = np.array([step.leaked_l_s for step in steps]) * is_fed
            delivered_l_s -= leaked_l_s
            self._leaked_m3 += (m3_per_l_s @ leaked_l_s).sum()
            hourly.leaked_l_s[rows] = leaked_l_s[at_hours, : self._count]
        pumped_l_s = self._pumps.add_up(times_s / SECONDS_AN_HOUR, solved)
        for kept, values in (
            (hourly.heads_m, solved.heads_m),
            (hourly.wanted_l_s, wanted_l_s),
            (hourly.delivered_l_s, delivered_l_s),
            (hourly.is_cut_off, solved.is_cut_off),
            (hourly.is_short, is_short),
            (hourly.flows_l_s, solved.flows_l_s),
            (hourly.pump_flows_l_s, pumped_l_s),
        ):
            kept[rows] = values[at_hours, : kept.shape[1]]

        np.minimum(nodes.min_heads_m, solved.heads_m.min(axis=0), out=nodes.min_heads_m)
        np.maximum(nodes.max_heads_m, solved.heads_m.max(axis=0), out=nodes.max_heads_m)
        nodes.hours_short += hours @ is_short
        nodes.hours_cut_off += hours @ solved.is_cut_off
        nodes.wanted_m3 += m3_per_l_s @ np.maximum(wanted_l_s, 0)
        nodes.delivered_m3 += m3_per_l_s @ np.maximum(delivered_l_s, 0)
        self._entered_m3 -= m3_per_l_s @ np.minimum(delivered_l_s, 0)
        self._forward_m3 += m3_per_l_s @ np.maximum(solved.flows_l_s, 0)
        self._backward_m3 -= m3_per_l_s @ np.minimum(solved.flows_l_s, 0)
        self._from_sources_m3 -= (m3_per_l_s @ solved.outflows_l_s[:, self._is_source]).sum()

    def _mean_flows(self) -> MeanFlows:
        network, hours = self._compiled.network, max(self._hours, 1)
        in_links_m3, in_nodes_m3 = np.zeros(len(network.links)), np.zeros(len(network.nodes))
        for index, conduit in self._compiled.conduits.items():
            in_links_m3[index] = conduit.length_m * math.pi * conduit.bore_m**2 / 4
        for tower, mean_m3 in zip(
            self._towers, self._hourly.tower_volumes_m3.mean(axis=0), strict=True
        ):
            # A tank that hangs beside the line stands for one that the water passes through.
            in_nodes_m3[tower.node] += tower.tank.dead_volume_m3 + mean_m3
        forward, backward = self._forward_m3 / hours, self._backward_m3 / hours
        entering = self._entered_m3 / hours
        return MeanFlows(
            self._solver.ends,
            forward,
            backward,
            in_links_m3,
            in_nodes_m3,
            entering,
            self._is_source,
        )
