"""Convert the row of one node or link of an EPANET file into the fields of an element."""

import math
from collections import defaultdict
from typing import get_args

from app.common.errors import InputError
from app.common.i18n import Text
from app.documents.imports.inp_figures import Figures
from app.documents.imports.inp_settings import Patterns
from app.documents.imports.inp_text import InpText, Words, keyword
from app.documents.tables.cells import not_one_of
from app.model.base import MAX_DIAMETER_MM, MIN_DIAMETER_MM
from app.model.editing.document import Data
from app.model.geometry import Point
from app.model.links import Control
from app.model.materials import MAX_C, MAX_ROUGHNESS_MM, MIN_C
from app.model.pumping import MAX_CURVE_POINTS

_STATUSES = ("OPEN", "CLOSED", "CV")
_MAX_FIGURE = 1e9
_ODD_DIAMETER = Text(
    "The diameters of these, which no pipe has, so the nearest real one is taken: {items}."
)


class Elements:
    """The readers of rows, one method for each kind of element.

    Each fills in the given element. What is not a field of it is collected by id: `sources`,
    `towers` with their `min_levels_m`, and `draws` with their patterns. `placeholders` are the
    pipes whose diameter is next to nothing. With `keeps_absurd_figures`, an impossible roughness or
    valve size is kept, with a note.
    """

    def __init__(self, figures: Figures, text: InpText, *, keeps_absurd_figures: bool) -> None:
        self.figures, self.units, self.omit = figures, figures.units, figures.omit
        self.patterns, self._keeps_absurd_figures = Patterns(figures, text), keeps_absurd_figures
        self.sources: dict[str, Data] = {}
        self.towers: dict[str, Data] = {}
        self.min_levels_m: dict[str, float] = {}
        self.draws: dict[str, list[tuple[float, str | None]]] = {}
        self.placeholders: list[str] = []
        self._curves: defaultdict[str, list[Words]] = defaultdict(list)
        for entry in text.sections["CURVES"]:
            self._curves[entry.words[0]].append(entry.words[1:])

    def junction(self, node: Data, words: Words) -> None:
        """Read a junction's elevation and base demand."""
        node["elevation_m"] = self.figures.optional(words, 0, "elevation_m", self.units.length_m)
        self.draws[node["id"]] = [self.draw(node["id"], words[1:])]

    def draw(self, node: str, words: Words) -> tuple[float, str | None]:
        """Read a base demand and its pattern."""
        flow_l_s = self.figures.optional(words, 0, "demand_l_s", self.figures.demand_l_s) or 0.0
        own = self.patterns.named(words[1], node) if flow_l_s and len(words) > 1 else None
        return flow_l_s, own or self.patterns.default

    def reservoir(self, node: Data, words: Words) -> None:
        """Record a reservoir as a source with its head."""
        self.sources[node["id"]] = {
            "head_m": self.figures.optional(words, 0, "head_m", self.units.length_m),
            "head_pattern": self.patterns.named(words[1], node["id"]) if len(words) > 1 else None,
        }

    def tank(self, node: Data, words: Words) -> None:
        """Record a tank as a tower, or as a source if it has no levels or no diameter."""
        if len(words) < 3:
            self.reservoir(node, words)
            return
        bottom_m, start_m, min_m, max_m, diameter_m = (
            self.figures.optional(words, index, "head_m", self.units.length_m) for index in range(5)
        )
        name = node["id"]
        if diameter_m == 0 and bottom_m is not None:
            self.sources[name] = {"head_m": round(bottom_m + (start_m or 0.0), 9)}
            return
        node["elevation_m"], tower = bottom_m, self.towers.setdefault(name, {})
        min_m = self.min_levels_m[name] = (start_m or 0.0) if min_m is None else min_m
        tower["head_m"] = None if bottom_m is None else round(bottom_m + min_m, 9)
        if max_m is None or max_m < min_m:
            return
        depth_m = round(max_m - min_m, 9)
        tower |= {"depth_m": depth_m, "overflows": len(words) > 7 and words[7].upper() == "YES"}
        if start_m is not None:
            tower["start_level_m"] = min(max(round(start_m - min_m, 9), 0.0), depth_m)
        area_m2 = math.pi * (diameter_m or 0.0) ** 2 / 4
        dead_m3 = self.figures.lenient(words, 5, self.units.length_m**3) or area_m2 * min_m
        volume_m3 = area_m2 * depth_m
        if len(words) > 6 and (
            curve := self.curve(words[6], self.units.length_m, self.units.length_m**3)
        ):
            levels_m = [min_m, *(m for m, _ in curve if min_m + 1e-6 < m < max_m - 1e-6), max_m]
            dead_m3 = _interpolate(curve, min_m)
            shape = [
                (_tidy(m - min_m), _tidy(max(_interpolate(curve, m) - dead_m3, 0)))
                for m in levels_m
            ]
            tower["volume_curve"], volume_m3 = shape if depth_m else None, shape[-1][1]
        tower["volume_m3"] = min(_tidy(volume_m3), _MAX_FIGURE) or None
        tower["dead_volume_m3"] = min(max(_tidy(dead_m3), 0.0), _MAX_FIGURE)

    def curve(self, name: str, x_factor: float, y_factor: float) -> list[Point] | None:
        """Return a curve's points in Vodohin's units, or None if it is missing or faulty."""
        points: list[Point] = []
        for words in self._curves.get(name, ()):
            x, y = (
                self.figures.lenient(words, 0, x_factor),
                self.figures.lenient(words, 1, y_factor),
            )
            if x is None or y is None or min(x, y) < 0 or (points and x <= points[-1][0]):
                return None
            points.append((x, y))
        return points if 0 < len(points) <= MAX_CURVE_POINTS - 2 else None

    def pipe(self, pipe: Data, words: Words) -> None:
        """Read a pipe's status, length, diameter, minor loss coefficient and roughness."""
        at = next((n for n, word in enumerate(words[:5]) if keyword(word, _STATUSES)), None)
        if at is not None:
            status, words = keyword(words[at], _STATUSES), words[:at]
            pipe |= {"closed": status == "CLOSED", "one_way": status == "CV"}
        if len(words) > 4:
            raise InputError(not_one_of(words[4], _STATUSES))
        pipe["length_m"] = self.figures.required(words, 0, "length_m", self.units.length_m)
        pipe["loss_coefficient"] = self.figures.optional(words, 3, "loss_coefficient")
        diameter_mm = self.figures.optional(words, 1, "diameter_mm", self.units.diameter_mm)
        if not diameter_mm:
            self.omit(
                Text("The diameters of these pipes, which are 0 or not given: {items}."), pipe["id"]
            )
        elif 0 < diameter_mm < MIN_DIAMETER_MM:
            self.placeholders.append(pipe["id"])
        else:
            pipe |= {"diameter_mm": diameter_mm, "wall_mm": 0}
            self._fit_diameter(pipe, "loss_coefficient")
        if (pipe["loss_coefficient"] or 0) > _MAX_FIGURE:
            pipe["loss_coefficient"] = _MAX_FIGURE  # it stands for a shut pipe either way
        self._roughness(pipe, words)

    def _roughness(self, pipe: Data, words: Words) -> None:
        field, factor, low, high = {
            "hazen_williams": ("hazen_williams_c", 1.0, MIN_C, MAX_C),
            "darcy_weisbach": ("roughness_mm", self.units.roughness_mm, 0, MAX_ROUGHNESS_MM),
            "chezy_manning": ("manning_n", 1.0, 1e-3, 0.1),
        }[self.figures.formula]
        if (roughness := self.figures.optional(words, 2, field, factor)) is None:
            return
        if low <= roughness <= high:
            pipe[field] = roughness
        elif self._keeps_absurd_figures and 1e-9 <= roughness <= _MAX_FIGURE:
            pipe[field] = roughness
            what = Text(
                "The roughness of these pipes is kept, but does not suit the formula: {items}."
            )
            self.omit(what, pipe["id"])
        else:
            what = Text("The roughness of these pipes, which does not suit the formula: {items}.")
            self.omit(what, pipe["id"])

    def _fit_diameter(self, edge: Data, *coefficients: str) -> None:
        """Bring a diameter within the project's range, and keep the losses of its coefficients."""
        given_mm = edge["diameter_mm"]
        if (
            given_mm > 0
            and (fitted_mm := min(max(given_mm, MIN_DIAMETER_MM), MAX_DIAMETER_MM)) != given_mm
        ):
            edge["diameter_mm"] = fitted_mm
            for field in filter(edge.get, coefficients):
                edge[field] = min(edge[field] * (fitted_mm / max(given_mm, 1e-9)) ** 4, _MAX_FIGURE)
            self.omit(_ODD_DIAMETER, edge["id"])

    def pump(self, pump: Data, words: Words) -> None:
        """Read a pump's head curve, power, speed and pattern."""
        keys = (keyword(word, ("HEAD", "POWER", "SPEE", "PATT")) for word in words[::2])
        given = dict(zip(keys, words[1::2], strict=False))
        curve = self.curve(given.get("HEAD", ""), self.units.flow_l_s, self.units.length_m)
        power_kw = max(
            self.figures.lenient([given.get("POWER", "")], 0, self.units.power_kw) or 0, 0
        )
        speed = self.figures.lenient([given.get("SPEE", "1")], 0)
        pump |= {"kind": "pump", "curve": curve, "power_kw": power_kw or None}
        pump |= {"speed": speed or None, "closed": speed == 0}
        pump["speed_pattern"] = self.patterns.named(given.get("PATT"), pump["id"])
        if not (curve or power_kw):
            self.omit(
                Text("The curves of these pumps, which are missing or faulty: {items}."), pump["id"]
            )

    def valve(self, valve: Data, words: Words) -> None:
        """Read a valve's type, diameter, setting, minor loss and curve."""
        if not (control := keyword(words[1] if len(words) > 1 else "", get_args(Control))):
            raise InputError(not_one_of(" ".join(words[1:2]).upper(), get_args(Control)))
        diameter_mm = self.figures.lenient(words, 0, self.units.diameter_mm) or 0
        loss = min(max(self.figures.lenient(words, 3) or 0, 0), _MAX_FIGURE)
        valve |= {"kind": "control_valve", "control": control, "loss_coefficient": loss}
        if control == "GPV":
            name = words[2] if len(words) > 2 else ""
            valve["valve_curve"] = self.curve(name, self.units.flow_l_s, self.units.length_m)
        else:
            setting = self.figures.lenient(words, 2, self.setting_unit(control)) if words[2:] else 0
            valve["setting"] = setting and min(setting, _MAX_FIGURE)
        if control == "PCV" and len(words) > 4:
            valve["valve_curve"] = self.curve(words[4], 1.0, 1.0)
        if diameter_mm > 0:
            valve["diameter_mm"] = min(max(diameter_mm, 1e-9), _MAX_FIGURE)
        if self._keeps_absurd_figures:
            if diameter_mm > MAX_DIAMETER_MM or 0 < diameter_mm < MIN_DIAMETER_MM:
                what = Text(
                    "The diameters of these valves are kept, but no valve has them: {items}."
                )
                self.omit(what, valve["id"])
        elif diameter_mm > 0:
            self._fit_diameter(valve, "loss_coefficient", *["setting"] * (control == "TCV"))

    def setting_unit(self, control: str | None) -> float:
        """Return the metres or l/s in one of the file's units of a valve's setting."""
        if control in ("PRV", "PSV", "PBV"):
            return self.figures.pressure_m
        return self.units.flow_l_s if control == "FCV" else 1.0


def _tidy(number: float) -> float:
    return float(f"{number:.12g}")


def _interpolate(curve: list[Point], x: float) -> float:
    import numpy as np

    xs, ys = zip(*curve, strict=True)
    return float(np.interp(x, xs, ys))
