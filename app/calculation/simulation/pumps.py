"""Follow the sources, pump stations and pumps through a simulation, all at once as arrays."""

import numpy as np

from app.calculation.epanet.toolkit import Engine, Floats, PumpStates
from app.calculation.hydraulics.engine.compiler import Compiled
from app.calculation.hydraulics.engine.solver import Solution
from app.calculation.hydraulics.friction import GRAVITY_M_S2
from app.calculation.hydraulics.power import pumping_units
from app.calculation.hydraulics.pumps import end_of_curve_l_s
from app.calculation.simulation.result import PumpTotals
from app.common.i18n.units import M3_H_PER_L_S

_RUNNING_L_S = 1e-3


class PumpsState:
    """The totals so far of all that gives or lifts water.

    A source without a curve has no pump in the engine. Its lift is its head over its water level.
    """

    def __init__(self, compiled: Compiled, engine: Engine) -> None:
        project, self._engine = compiled.project, engine
        in_network = compiled.pumps | compiled.stores
        self.units = [unit for unit in pumping_units(project) if unit[0] in in_network]
        self._has_pump = np.array([at in compiled.pumps for at, _, _ in self.units], bool)
        self._links = [compiled.pumps[at] for at, _, _ in self.units if at in compiled.pumps]
        self._idle_spans = [
            compiled.idle_spans.get(at, []) for at, _, _ in self.units if at in compiled.pumps
        ]
        curves = (getattr(compiled.network.links[link], "curve", ()) for link in self._links)
        self._curve_ends_l_s = np.array([end_of_curve_l_s(curve) for curve in curves])
        sources = [
            (at, project.element_at(at)) for at, _, _ in self.units if at not in compiled.pumps
        ]
        self._stores = [compiled.stores[at] for at, _ in sources]
        self._water_levels_m = np.array([source.pumping_level_m() for _, source in sources], float)
        usual = project.simulation.efficiency_percent
        self._efficiencies = np.array([s.efficiency_percent or usual for _, s in sources]) / 100
        self._volumes_m3, self._energies_kwh, self._hours_unable, self._hours_beyond = np.zeros(
            (4, len(self.units))
        )
        self._observed: list[PumpStates] = []
        self._runs_h: list[list[list[float]]] = [[] for _ in self.units]
        self._was_running, self._clock_h = np.zeros(len(self.units), bool), 0.0
        self._is_lift_known = np.ones(len(self.units), bool)
        self._is_lift_known[~self._has_pump] = ~np.isnan(self._water_levels_m)

    def observe(self) -> None:
        """Take in what the engine's pumps are doing at the start of a step."""
        self._observed.append(self._engine.pump_states(self._links))

    def add_up(self, times_h: Floats, solved: Solution) -> Floats:
        """Add the steps observed so far to the totals, and return the units' flows in each.

        `solved` has a row for each step, and `times_h` their starts and the end of the last.
        """
        states = PumpStates(*map(np.array, zip(*self._observed, strict=True)))
        self._observed, hours = [], np.diff(times_h)
        pumps, sources = self._has_pump, ~self._has_pump
        pumped_l_s, given_l_s = (
            solved.flows_l_s[:, self._links],
            -solved.outflows_l_s[:, self._stores],
        )
        flows_l_s = np.empty((len(hours), len(self.units)))
        flows_l_s[:, pumps] = pumped_l_s * (pumped_l_s > _RUNNING_L_S)
        flows_l_s[:, sources] = given_l_s
        self._volumes_m3 += M3_H_PER_L_S * (hours @ flows_l_s)

        lifts_m = np.maximum(solved.heads_m[:, self._stores] - self._water_levels_m, 0.0)
        lifting_kw = GRAVITY_M_S2 * np.maximum(given_l_s, 0) / 1000 * lifts_m
        self._energies_kwh[sources] += hours @ lifting_kw / self._efficiencies
        self._energies_kwh[pumps] += hours @ states.powers_kw
        for column, spans in enumerate(self._idle_spans):
            for start_h, end_h in spans:
                states.cannot_lift[
                    (times_h[:-1] >= start_h - 1e-3) & (times_h[:-1] < end_h), column
                ] = 0
        self._hours_unable[pumps] += hours @ states.cannot_lift
        curve_ends_l_s = np.maximum(states.speeds, 1e-3) * self._curve_ends_l_s
        self._hours_beyond[pumps] += hours @ (pumped_l_s > curve_ends_l_s)

        is_running = np.vstack([self._was_running, flows_l_s[hours > 0] > _RUNNING_L_S])
        for step, unit in np.argwhere(is_running[1:] != is_running[:-1]).tolist():
            if is_running[step + 1, unit]:
                self._runs_h[unit].append([times_h.item(step)])
            else:
                self._runs_h[unit][-1].append(times_h.item(step))
        self._was_running, self._clock_h = is_running[-1], times_h.item(-1)
        return flows_l_s

    def totals(self) -> list[PumpTotals]:
        """Return what each has done. Running from the very start is not counted as a start."""
        totals = []
        for index, (location, name, _) in enumerate(self.units):
            runs_h = [[*run, self._clock_h][:2] for run in self._runs_h[index]]
            is_lift_known = self._is_lift_known[index]
            totals.append(
                PumpTotals(
                    location,
                    name,
                    energy_kwh=float(self._energies_kwh[index]) if is_lift_known else None,
                    hours=sum((stop_h - start_h for start_h, stop_h in runs_h), 0.0),
                    starts=sum(start_h > 0 for start_h, _ in runs_h),
                    volume_m3=float(self._volumes_m3[index]),
                    hours_unable_to_lift=float(self._hours_unable[index]),
                    hours_beyond_curve=float(self._hours_beyond[index]),
                    runs_h=runs_h,
                )
            )
        return totals
