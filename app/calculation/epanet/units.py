"""Define the units of EPANET's files. The conversion factors are those of its manual."""

from typing import NamedTuple

_GALLON_L, _DAY_S = 3.785411784, 86_400
FOOT_M = 0.3048


class Units(NamedTuple):
    """The factors that convert a file's units to Vodohin's, and its default pressure unit."""

    flow_l_s: float
    length_m: float = 1.0
    diameter_mm: float = 1.0
    roughness_mm: float = 1.0
    power_kw: float = 1.0
    pressure: str = "METERS"

    def pressure_m(self, specific_gravity: float, unit: str | None = None) -> float:
        """Return the metres of head in one unit of pressure, by default in the usual one."""
        unit = unit or self.pressure
        return PRESSURES_M[unit] / (1.0 if unit in ("METERS", "FEET") else specific_gravity)


def _us_units(flow_l_s: float) -> Units:
    """Return the US customary units: feet, inches, millifeet, horsepower and psi."""
    return Units(flow_l_s, FOOT_M, 25.4, FOOT_M, 0.7457, "PSI")


UNITS = {
    "LPS": Units(1.0),
    "LPM": Units(1 / 60),
    "MLD": Units(1e6 / _DAY_S),
    "CMS": Units(1000.0),
    "CMH": Units(1 / 3.6),
    "CMD": Units(1000 / _DAY_S),
    "GPM": _us_units(_GALLON_L / 60),
    "CFS": _us_units(1000 * FOOT_M**3),
    "MGD": _us_units(1e6 * _GALLON_L / _DAY_S),
    "IMGD": _us_units(1e6 * 4.54609 / _DAY_S),
    "AFD": _us_units(43_560 * 1000 * FOOT_M**3 / _DAY_S),
}
_PSI_M = FOOT_M / 0.4333
PRESSURES_M = {
    "METERS": 1.0,
    "FEET": FOOT_M,
    "PSI": _PSI_M,
    "KPA": _PSI_M / 6.895,
    "BAR": _PSI_M / 0.068948,
}
FORMULAS = {"H-W": "hazen_williams", "D-W": "darcy_weisbach", "C-M": "chezy_manning"}
WATER_VISCOSITY_M2_S = 1.022e-6
