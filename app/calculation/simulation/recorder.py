"""Keep a simulation's state at each whole hour, and add up its totals over every step."""

import math

import numpy as np

from app.calculation.epanet.network import Junction, PumpLink, Reservoir
from app.calculation.epanet.toolkit import Floats
from app.calculation.hydraulics.engine.compiler import Compiled
from app.calculation.hydraulics.engine.solver import Solution, Solver
from app.calculation.hydraulics.engine.switching import pumping_units
from app.calculation.hydraulics.friction import GRAVITY_M_S2
from app.calculation.hydraulics.pumps import is_beyond_curve
from app.calculation.simulation.age import MeanFlows
from app.calculation.simulation.result import (
    Balance,
    Hourly,
    NodeTotals,
    PumpTotals,
    Simulation,
)
from app.calculation.simulation.towers import TowerState
from app.common.errors import Location, Problem
from app.common.i18n.units import M3_H_PER_L_S, SECONDS_AN_HOUR

_RUNNING_L_S = 1e-3
_HEAD_TOLERANCE_M = 0.005


class Recorder:
    """The record of one simulation. Each step is first observed, and then accumulated."""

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
        self._is_junction = np.array([isinstance(node, Junction) for node in network.nodes])
        self._is_source = np.array([isinstance(node, Reservoir) for node in network.nodes])
        self._has_leaks = any(p.leak_area_mm2 or p.leak_expansion_mm2 for p in project.pipes)
        self._towers = towers
        units = (
            at
            for at, _, _ in pumping_units(project)
            if at in compiled.pumps or at in compiled.stores
        )
        self._pumps = [_Pump(compiled, solver, location) for location in units]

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
            pump_flows_l_s=table(len(self._pumps)),
        )
        self._nodes = NodeTotals(
            np.full(size, math.inf), np.full(size, -math.inf), *np.zeros((4, size))
        )
        self._forward_m3, self._backward_m3 = np.zeros((2, len(network.links)))
        self._entered_m3 = np.zeros(size)
        self._leaked_m3 = self._from_sources_m3 = 0.0
        self._unconverged_h: list[float] = []

    def observe(self, time_s: int, wanted_l_s: Floats, solution: Solution) -> None:
        """Take in the state at the start of a step."""
        self._wanted_l_s, self._solution = wanted_l_s, solution
        self._leaked_l_s = self._solver.engine.leaked_l_s() if self._has_leaks else 0 * wanted_l_s
        is_fed = self._is_junction & ~solution.is_cut_off
        self._leaked_l_s *= is_fed
        self._delivered_l_s = np.where(is_fed, solution.outflows_l_s - self._leaked_l_s, 0.0)
        lacks_head = solution.is_cut_off | (solution.heads_m < self._short_below_m)
        self._is_short = lacks_head & (wanted_l_s > 0)
        np.minimum(self._nodes.min_heads_m, solution.heads_m, out=self._nodes.min_heads_m)
        np.maximum(self._nodes.max_heads_m, solution.heads_m, out=self._nodes.max_heads_m)
        for tower in self._towers:
            tower.observe(time_s)
        for pump in self._pumps:
            pump.observe(solution)
        if not solution.has_converged:
            self._unconverged_h.append(time_s / SECONDS_AN_HOUR)
        if time_s % SECONDS_AN_HOUR == 0:
            self._keep(time_s // SECONDS_AN_HOUR)

    def accumulate(self, step_s: int) -> None:
        """Add the state that was observed last, over the length of its step."""
        solution, nodes, hours = self._solution, self._nodes, step_s / SECONDS_AN_HOUR
        m3_per_l_s = hours * M3_H_PER_L_S
        nodes.hours_short += hours * self._is_short
        nodes.hours_cut_off += hours * solution.is_cut_off
        nodes.wanted_m3 += m3_per_l_s * np.maximum(self._wanted_l_s, 0)
        nodes.delivered_m3 += m3_per_l_s * np.maximum(self._delivered_l_s, 0)
        self._entered_m3 -= m3_per_l_s * np.minimum(self._delivered_l_s, 0)
        self._forward_m3 += m3_per_l_s * np.maximum(solution.flows_l_s, 0)
        self._backward_m3 -= m3_per_l_s * np.minimum(solution.flows_l_s, 0)
        self._leaked_m3 += m3_per_l_s * self._leaked_l_s.sum()
        self._from_sources_m3 -= m3_per_l_s * solution.outflows_l_s[self._is_source].sum()
        for tower in self._towers:
            tower.accumulate(hours)
        for pump in self._pumps:
            pump.accumulate(hours)

    def finish(self, assumed: list[Problem]) -> Simulation:
        """Return the whole record."""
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
            [pump.totals for pump in self._pumps],
            [tower.totals for tower in self._towers],
            balance,
            self._required_m[: self._count],
            self._unconverged_h,
            assumed,
            self._mean_flows(),
        )

    def _keep(self, hour: int) -> None:
        hourly, solution, count = self._hourly, self._solution, self._count
        hourly.heads_m[hour] = solution.heads_m[:count]
        hourly.wanted_l_s[hour] = self._wanted_l_s[:count]
        hourly.delivered_l_s[hour] = self._delivered_l_s[:count]
        hourly.leaked_l_s[hour] = self._leaked_l_s[:count]
        hourly.is_cut_off[hour] = solution.is_cut_off[:count]
        hourly.is_short[hour] = self._is_short[:count]
        hourly.flows_l_s[hour] = solution.flows_l_s[: hourly.flows_l_s.shape[1]]
        hourly.tower_levels_m[hour] = [tower.level_m for tower in self._towers]
        hourly.tower_volumes_m3[hour] = [tower.volume_m3 for tower in self._towers]
        hourly.pump_flows_l_s[hour] = [pump.flow_l_s for pump in self._pumps]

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


class _Pump:
    """The present state of one source, pump station or pump, and its totals so far."""

    def __init__(self, compiled: Compiled, solver: Solver, location: Location) -> None:
        unit, self._engine = compiled.project.element_at(location), solver.engine
        self._link, self._store = compiled.pumps.get(location), compiled.stores.get(location)
        link = None if self._link is None else compiled.network.links[self._link]
        self._curve = link.curve if isinstance(link, PumpLink) else ()
        self._water_level_m: float | None = getattr(unit, "water_level_m", None)
        self._efficiency = (
            unit.efficiency_percent or compiled.project.simulation.efficiency_percent
        ) / 100
        has_lift = self._link is not None or self._water_level_m is not None
        self.totals = PumpTotals(location, unit.id, 0.0 if has_lift else None)
        self._is_running: bool | None = None
        self._clock_h = 0.0

    def observe(self, solution: Solution) -> None:
        self._power_kw, self._cannot_lift, self._is_beyond_curve = 0.0, False, False
        if self._link is None:
            self.flow_l_s = -float(solution.outflows_l_s[self._store])
            if self._water_level_m is not None:
                lift_m = max(float(solution.heads_m[self._store]) - self._water_level_m, 0.0)
                self._power_kw = (
                    GRAVITY_M_S2 * max(self.flow_l_s, 0) / 1000 * lift_m / self._efficiency
                )
        elif (flow_l_s := float(solution.flows_l_s[self._link])) > _RUNNING_L_S:
            self.flow_l_s, self._power_kw = flow_l_s, self._engine.power_kw(self._link)
            self._is_beyond_curve = is_beyond_curve(
                self._curve, self._engine.pump_speed(self._link), flow_l_s
            )
        else:
            self.flow_l_s, self._cannot_lift = (
                0.0,
                self._engine.pump_state(self._link) == "cannot_lift",
            )
        self._was_running, self._is_running = self._is_running, self.flow_l_s > _RUNNING_L_S

    def accumulate(self, hours: float) -> None:
        totals = self.totals
        totals.starts += bool(self._is_running) and self._was_running is False
        if self._is_running:
            totals.runs_h += [] if self._was_running else [[self._clock_h, self._clock_h]]
            totals.runs_h[-1][1] += hours
            totals.hours += hours
        self._clock_h += hours
        totals.volume_m3 += hours * self.flow_l_s * M3_H_PER_L_S
        totals.hours_unable_to_lift += hours * self._cannot_lift
        totals.hours_beyond_curve += hours * self._is_beyond_curve
        if totals.energy_kwh is not None:
            totals.energy_kwh += hours * self._power_kw
