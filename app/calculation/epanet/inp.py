"""Write a network as the sections of an EPANET input file, for the engine and for export alike."""

import math
from collections.abc import Callable, Sequence
from typing import NamedTuple

from app.calculation.epanet.inp_rules import RuleWriter, clock
from app.calculation.epanet.network import (
    Junction,
    Network,
    PipeLink,
    Points,
    PumpLink,
    Reservoir,
    Tank,
    ValveLink,
)
from app.calculation.epanet.units import UNITS, WATER_VISCOSITY_M2_S

# EPANET reads a file in one pass, so a section must follow those whose ids it mentions.
_SECTIONS = (
    *("JUNCTIONS", "RESERVOIRS", "TANKS", "PIPES", "PUMPS", "VALVES", "DEMANDS", "EMITTERS"),
    *("LEAKAGE", "STATUS", "PATTERNS", "CURVES", "CONTROLS", "RULES", "ENERGY", "TIMES", "OPTIONS"),
    *("REPORT", "COORDINATES", "VERTICES", "BACKDROP"),
)
_FACTORS_PER_ROW = 12
_MIN_ROUGHNESS = 1e-6  # EPANET refuses 0
MIN_HEAD_RANGE_M = 0.1  # between no draw and the full one


class Ids(NamedTuple):
    """The ids to write: for nodes and links by index, and for patterns and rules by name."""

    nodes: Sequence[str]
    links: Sequence[str]
    patterns: Callable[[str], str]
    rules: Callable[[str], str]
    stand_in_prefix: str = ""


def flow_unit_for(network: Network) -> str:
    """Return the flow unit to write a network in.

    It is l/s, unless a pump has a constant power: in SI units EPANET makes such a pump a third too
    strong, and in US units it is right.
    """
    pumps = (link for link in network.links if isinstance(link, PumpLink))
    return "GPM" if any(not pump.curve for pump in pumps) else "LPS"


class InpFile:
    """The rows of a network's input file. More may be added before `text` is asked for."""

    def __init__(self, network: Network, ids: Ids) -> None:
        self._network, self._ids = network, ids
        self.flow_unit = flow_unit_for(network)
        self.units = UNITS[self.flow_unit]
        self._pressure_m = self.units.pressure_m(network.settings.specific_gravity)
        self._rules = RuleWriter(network, ids.nodes, ids.links, self.units)
        self._rows: dict[str, list[str]] = {section: [] for section in _SECTIONS}
        self._curve_count = 0
        self._write_elements()
        self._write_patterns()
        for rule in network.rules:
            section, rows = self._rules.write(rule, ids.rules(rule.id))
            self._rows[section] += rows
        self._write_times()
        self._write_options()

    def row(self, section: str, *words: object) -> None:
        """Add a row to a section. Ten digits undo the rounding of a conversion to feet."""
        written = [f"{word:.10g}" if isinstance(word, float) else str(word) for word in words]
        self._rows[section].append("\t".join(written).rstrip())

    def text(self, title: Sequence[str] = (), line_end: str = "\n") -> str:
        """Return the whole file."""
        lines = ["[TITLE]", *title]
        for section, rows in self._rows.items():
            lines += ["", f"[{section}]", *rows] if rows else []
        return line_end.join([*lines, "", "[END]", ""])

    def _write_elements(self) -> None:
        for name, node in zip(self._ids.nodes, self._network.nodes, strict=True):
            if isinstance(node, Junction):
                self._write_junction(name, node)
            elif isinstance(node, Reservoir):
                head = node.head_m / self.units.length_m
                self.row("RESERVOIRS", name, head, self._pattern(node.pattern))
            else:
                self._write_tank(name, node)
        for name, link in zip(self._ids.links, self._network.links, strict=True):
            ends = f"{name}\t{self._ids.nodes[link.start]}\t{self._ids.nodes[link.end]}"
            if isinstance(link, PipeLink):
                self._write_pipe(name, ends, link)
            elif isinstance(link, PumpLink):
                self._write_pump(name, ends, link)
            else:
                self._write_valve(name, ends, link)

    def _write_junction(self, name: str, junction: Junction) -> None:
        flow_l_s, elevation = self.units.flow_l_s, junction.elevation_m / self.units.length_m
        demands = [
            f"{base / flow_l_s:.10g}\t{self._pattern(by)}".rstrip() for base, by in junction.demands
        ]
        self._rows["JUNCTIONS"].append(
            f"{name}\t{elevation:.10g}\t{demands[0] if len(demands) == 1 else 0}"
        )
        if len(demands) > 1:
            self._rows["DEMANDS"] += [f"{name}\t{demand}" for demand in demands]
        if junction.emitter_l_s:
            at_unit_pressure = self._pressure_m**self._network.settings.emitter_exponent
            self.row("EMITTERS", name, junction.emitter_l_s * at_unit_pressure / flow_l_s)

    def _write_tank(self, name: str, tank: Tank) -> None:
        length_m, floor_m = self.units.length_m, tank.lowest_m - tank.bottom_m
        area_m2 = tank.volume_m3 / tank.depth_m if tank.depth_m else 1.0
        levels_m = (floor_m + above_m for above_m in (tank.start_level_m, 0.0, tank.depth_m))
        sizes_m = (tank.bottom_m, *levels_m, math.sqrt(4 * area_m2 / math.pi))
        shape = [(floor_m + m, tank.dead_volume_m3 + m3) for m, m3 in tank.volume_curve]
        curve = self._curve(shape, length_m, length_m**3) if shape else "*" * tank.overflows
        sizes = (size_m / length_m for size_m in sizes_m)
        is_usual = math.isclose(tank.dead_volume_m3, area_m2 * floor_m)  # what EPANET takes for 0
        dead = 0 if is_usual else tank.dead_volume_m3 / length_m**3
        self.row("TANKS", name, *sizes, dead, curve, "YES" * tank.overflows)

    def _write_pipe(self, name: str, ends: str, pipe: PipeLink) -> None:
        units = self.units
        roughness = pipe.roughness / (units.roughness_mm if self._network.formula == "D-W" else 1)
        status = "Closed" if pipe.is_closed else "CV" if pipe.has_check_valve else "Open"
        length, bore = pipe.length_m / units.length_m, pipe.bore_mm / units.diameter_mm
        self._rows["PIPES"].append(
            f"{ends}\t{length:.10g}\t{bore:.10g}"
            f"\t{max(roughness, _MIN_ROUGHNESS):.10g}\t{pipe.loss_coefficient:.10g}\t{status}"
        )
        if pipe.leak_area_mm2 or pipe.leak_expansion_mm2:
            leaks = (pipe.leak_area_mm2, pipe.leak_expansion_mm2)
            self.row("LEAKAGE", name, *(in_100_m * units.length_m for in_100_m in leaks))

    def _write_pump(self, name: str, ends: str, pump: PumpLink) -> None:
        units = self.units
        prefix = self._ids.stand_in_prefix * pump.is_curve_assumed
        words: list[object] = (
            ["HEAD", self._curve(pump.curve, units.flow_l_s, units.length_m, prefix)]
            if pump.curve
            else ["POWER", (pump.power_kw or 0.0) / units.power_kw]
        )
        words += ["SPEED", pump.speed] if pump.speed != 1 else []
        words += ["PATTERN", self._pattern(pump.pattern)] if pump.pattern else []
        self.row("PUMPS", ends, *words)
        if pump.is_closed:
            self.row("STATUS", name, "Closed")
        if pump.efficiency_curve:
            curve = self._curve(pump.efficiency_curve, units.flow_l_s, 1.0)
            self.row("ENERGY", "PUMP", name, "EFFICIENCY", curve)

    def _write_valve(self, name: str, ends: str, valve: ValveLink) -> None:
        setting: object = valve.setting / self._rules.setting_unit(valve)
        curve = ""
        if valve.control == "GPV":
            setting = self._curve(valve.curve, self.units.flow_l_s, self.units.length_m)
        elif valve.control == "PCV" and valve.curve:
            curve = self._curve(valve.curve, 1.0, 1.0)
        bore = valve.bore_mm / self.units.diameter_mm
        self.row("VALVES", ends, bore, valve.control, setting, valve.loss_coefficient, curve)
        if valve.is_closed or valve.is_held_open:
            self.row("STATUS", name, "Closed" if valve.is_closed else "Open")

    def _curve(self, points: Points, x_unit: float, y_unit: float, prefix: str = "") -> str:
        """Write a curve, and return its id."""
        self._curve_count += 1
        name = f"{prefix}curve-{self._curve_count}"
        for x, y in points:
            self.row("CURVES", name, x / x_unit, y / y_unit)
        return name

    def _pattern(self, name: str | None) -> str:
        return self._ids.patterns(name) if name else ""

    def _write_patterns(self) -> None:
        for name, factors in self._network.patterns.items():
            for first in range(0, len(factors), _FACTORS_PER_ROW):
                self.row("PATTERNS", self._pattern(name), *factors[first:][:_FACTORS_PER_ROW])
        if "1" in map(self._pattern, self._network.patterns):
            # EPANET would apply that pattern to every draw which has none.
            self.row("PATTERNS", constant := f"{self._ids.stand_in_prefix}constant", 1)
            self.row("OPTIONS", "PATTERN", constant)

    def _write_times(self) -> None:
        settings = self._network.settings
        for name, hours in {
            "DURATION": settings.duration_h,
            "HYDRAULIC TIMESTEP": settings.step_min / 60,
            "RULE TIMESTEP": settings.rule_step_min / 60,
            "REPORT TIMESTEP": settings.report_step_min / 60,
            "PATTERN TIMESTEP": settings.pattern_step_min / 60,
            "PATTERN START": settings.pattern_start_h,
            "START CLOCKTIME": settings.start_clock_h,
        }.items():
            self.row("TIMES", name, clock(hours))

    def _write_options(self) -> None:
        """Write the options. Those that older versions of EPANET lack are written only if used."""
        network, settings = self._network, self._network.settings
        limits = settings.convergence
        options: dict[str, object] = {
            "UNITS": self.flow_unit,
            "HEADLOSS": network.formula,
            "SPECIFIC GRAVITY": settings.specific_gravity,
            "VISCOSITY": network.viscosity_m2_s / WATER_VISCOSITY_M2_S,
            "TRIALS": max(limits.trials, 1),
            "ACCURACY": limits.accuracy,
            "CHECKFREQ": max(limits.check_frequency, 1),
            "MAXCHECK": max(limits.max_check, 1),
            "DAMPLIMIT": limits.damp_limit,
            "UNBALANCED CONTINUE": limits.extra_trials,
            "EMITTER EXPONENT": settings.emitter_exponent,
        }
        if limits.head_error_m or limits.flow_change_l_s:
            options["HEADERROR"] = limits.head_error_m / self.units.length_m
            options["FLOWCHANGE"] = limits.flow_change_l_s / self.units.flow_l_s
        if self._rows["EMITTERS"] and not settings.emitter_backflow:
            options["BACKFLOW ALLOWED"] = "NO"
        if settings.draws == "by_pressure" and settings.full_draw_head_m:
            least = settings.no_draw_head_m / self._pressure_m
            full = max(
                settings.full_draw_head_m / self._pressure_m, least + MIN_HEAD_RANGE_M + 1e-9
            )
            options |= {"DEMAND MODEL": "PDA", "MINIMUM PRESSURE": least, "REQUIRED PRESSURE": full}
            options["PRESSURE EXPONENT"] = settings.draw_exponent
        for name, value in options.items():
            self.row("OPTIONS", name, value)
        self.row("ENERGY", "GLOBAL EFFICIENCY", settings.efficiency_percent)
