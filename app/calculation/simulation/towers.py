"""Follow each tower's water, and keep EPANET from running a tank past empty or full.

EPANET ends a step when a tank reaches its limit, but counts in whole seconds. A tank that is less
than half a second from its limit gets a whole step, and an empty one then gives water for up to an
hour.
"""

import numpy as np

from app.calculation.epanet.network import Tank
from app.calculation.epanet.toolkit import Engine
from app.calculation.hydraulics.engine.compiler import Compiled
from app.calculation.hydraulics.engine.solver import Solution
from app.calculation.simulation.result import TowerTotals
from app.common.errors import Location
from app.common.i18n.units import SECONDS_AN_HOUR

_UNSEEN_S = 0.5
# A tank that has run empty stays shut until it can supply for this long. Otherwise two such tanks,
# each of which fills while the other empties, would bring the step down to a second.
_WORTH_OPENING_S = 60.0
_STILL_M3_S = 1e-7
_EMPTY_M, _FULL_M = 1e-4, 1e-3


class TowerState:
    """The present level and volume of one tower, and its totals so far."""

    def __init__(self, compiled: Compiled, engine: Engine, location: Location) -> None:
        tower, self._store = compiled.project.element_at(location), compiled.stores[location]
        tank = compiled.network.nodes[self._store]
        assert isinstance(tank, Tank)
        self.tank, self.node, self._engine = tank, compiled.position[tower.node], engine
        shape = tank.volume_curve or [(0.0, 0.0), (tank.depth_m, tank.volume_m3)]
        self._levels_m, self._volumes_m3 = np.array(shape).T
        self.totals = TowerTotals(location, tower.id, tank.depth_m, tank.volume_m3)
        self.spilled_m3 = 0.0
        self._withheld_m3 = 0.0  # what the tank holds beyond the volume that the engine has
        self._is_empty = False
        self._float_valve = compiled.float_valves.get(location)
        self._is_throttling = True

    @property
    def volume_m3(self) -> float:
        """The usable water that the tower holds."""
        return self._in_engine_m3 + self._withheld_m3

    def set_float_valve(self) -> None:
        """Let the float valve regulate only while the tank is full.

        The fewer valves the engine has to decide on, the more surely its flows converge.
        """
        if self._float_valve is not None:
            is_full = self._engine.level_m(self._store) > self.tank.depth_m - _FULL_M
            if is_full != self._is_throttling:
                (self._engine.regulate if is_full else self._engine.hold_open)(self._float_valve)
            self._is_throttling = is_full

    def hold_at_its_limit(self, solution: Solution) -> bool:
        """Make the tank exactly empty or full if it is about to be, and return whether it was."""
        self.level_m = min(
            max(solution.heads_m.item(self._store) - self.tank.lowest_m, 0.0), self.tank.depth_m
        )
        self._in_engine_m3 = self._volume_at(self.level_m)
        self._inflow_m3_s = inflow_m3_s = solution.outflows_l_s.item(self._store) / 1000
        if abs(inflow_m3_s) < _STILL_M3_S or (inflow_m3_s > 0 and self.tank.overflows):
            return False
        is_filling = inflow_m3_s > 0
        limit_m, limit_m3 = (self.tank.depth_m, self.tank.volume_m3) if is_filling else (0.0, 0.0)
        within_s = _WORTH_OPENING_S if self._is_empty and not is_filling else _UNSEEN_S
        if (limit_m3 - self._in_engine_m3) / inflow_m3_s >= within_s:
            return False
        self._withheld_m3 += self._in_engine_m3 - limit_m3
        self._engine.set_level(self._store, limit_m)
        return True

    def observe(self, time_s: int) -> None:
        """Take in the state at the start of a step, once nothing changes it any more."""
        self._is_empty = self.level_m < _EMPTY_M
        self.totals.levels.append((time_s / SECONDS_AN_HOUR, self.level_m))
        if self._is_empty and self.totals.first_empty_h is None:
            self.totals.first_empty_h = time_s / SECONDS_AN_HOUR

    def accumulate(self, hours: float) -> None:
        """Add a step that the engine has just made, and give the tank back what was withheld."""
        self.totals.hours_empty += hours * self._is_empty
        gained_m3 = self._inflow_m3_s * hours * SECONDS_AN_HOUR
        if self.tank.overflows:
            self.spilled_m3 += max(self._in_engine_m3 + gained_m3 - self.tank.volume_m3, 0.0)
        if self._withheld_m3 and abs(self._inflow_m3_s) >= _STILL_M3_S:
            kept_m3 = self.volume_m3 + gained_m3
            self._withheld_m3 = 0.0
            self._engine.set_level(
                self._store, float(np.interp(kept_m3, self._volumes_m3, self._levels_m))
            )

    def _volume_at(self, level_m: float) -> float:
        if self.tank.volume_curve:
            return float(np.interp(level_m, self._levels_m, self._volumes_m3))
        return self.tank.volume_m3 * level_m / (self.tank.depth_m or 1.0)
