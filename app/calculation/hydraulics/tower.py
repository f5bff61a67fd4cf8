"""Calculate a water tower's regulating volume from the hourly balance of inflow and draw."""

import itertools
import math
from collections.abc import Sequence
from dataclasses import dataclass

from app.calculation.hydraulics import symbols
from app.calculation.hydraulics.balance import WaterBalance
from app.calculation.hydraulics.demand import DemandResult
from app.common.i18n import Text, units
from app.common.working import Expression, Step, Working
from app.model.hydraulics import Hydraulics
from app.model.project import Tower

ASSUMED_DEPTH_M = 3.0
_SMALL_TANKS_M3, _TANK_STEP_M3 = (15, 25, 50), 25


@dataclass(frozen=True)
class TowerVolume:
    """A tower's regulating volume, and the hourly balance that gives it.

    The lists go by hour, in percent of the day's volume. `stored_percent` is at each hour's end.
    """

    draw_percent: list[float]
    inflow_percent: list[float]
    stored_percent: list[float]
    day_m3: float
    regulating_m3: float
    steps: list[Step]

    @property
    def k_hour(self) -> float:
        """The hourly peak factor of the draw pattern: the peak hour over the mean hour."""
        return max(self.draw_percent) * units.HOURS_A_DAY / 100


def regulate(
    settings: Hydraulics,
    uses: WaterBalance,
    demand: DemandResult | None,
    hourly_inflow: Sequence[float] | None = None,
) -> TowerVolume:
    """Find the regulating volume as the range of the cumulative balance of inflow and draw.

    A concentrated draw is known for the peak hour only, so it is taken to follow the same hourly
    pattern as the residents' draw. The inflow follows the project's pattern, unless another is
    given.
    """
    usual = _percents(settings.hourly_draw_percent)
    others_m3 = math.fsum(use.day_m3 for use in uses.others)
    draw = _percents(uses.hourly_m3) if others_m3 else usual
    inflow = _percents(hourly_inflow or settings.hourly_inflow)
    balance = list(itertools.accumulate(i - d for i, d in zip(inflow, draw, strict=True)))
    working = Working()
    whole: Expression = symbols.MAX_DAY(demand.max_day_m3 if demand else 0.0)
    if concentrated_l_s := uses.concentrated_l_s:
        peak_hour = units.M3_H_PER_L_S * symbols.CONCENTRATED(concentrated_l_s)
        whole += 100 * peak_hour / symbols.PEAK_SHARE(max(usual))
    if others_m3:
        whole += symbols.OTHER_USES(others_m3)
    day = working.let(Text("The day's volume"), symbols.DAY, whole, units.CUBIC_METRE)
    # The day ends where it began, at 0, which rounding must not turn into 10⁻¹⁵.
    max_balance, min_balance = round(max(balance), 10), round(min(balance), 10)
    volume = working.let(
        Text("Regulating volume"),
        symbols.REGULATING_VOLUME,
        (symbols.MAX_BALANCE(max_balance) - symbols.MIN_BALANCE(min_balance)) * day / 100,
        units.CUBIC_METRE,
    )
    stored = [level - min_balance for level in balance]
    return TowerVolume(draw, inflow, stored, day.value, volume.value, working.steps)


def standard_volume_m3(needed_m3: float) -> float:
    """Round a volume up to that of a standard tank.

    >>> [standard_volume_m3(m3) for m3 in (3, 25, 25.1, 51, 110)]
    [15.0, 25.0, 50.0, 75.0, 125.0]
    """
    large_m3 = _TANK_STEP_M3 * math.ceil(needed_m3 / _TANK_STEP_M3 - 1e-9)
    return float(next((m3 for m3 in _SMALL_TANKS_M3 if needed_m3 <= m3 + 1e-9), large_m3))


def full_level_m(tower: Tower) -> float:
    """Return the head of a full tower whose lowest level is given."""
    return (tower.head_m or 0.0) + (ASSUMED_DEPTH_M if tower.depth_m is None else tower.depth_m)


def _percents(pattern: Sequence[float]) -> list[float]:
    """Scale a pattern so that it adds up to 100."""
    whole = math.fsum(pattern)
    return [100 * share / whole for share in pattern]
