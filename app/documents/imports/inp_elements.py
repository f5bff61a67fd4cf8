"""Convert the row of one node or link of an EPANET file into the fields of an element."""

import math
from collections import defaultdict
from collections.abc import Callable
from typing import get_args

from app.common.errors import InputError
from app.common.i18n import Text
from app.documents.imports.inp_figures import Figures
from app.documents.imports.inp_text import InpText, Words
from app.documents.tables.cells import not_one_of
from app.model.editing.document import Data
from app.model.geometry import Point
from app.model.links import Control

_STATUSES = ("OPEN", "CLOSED", "CV")


class Elements:
    """The readers of rows, one method for each kind of element.

    Each fills in the given element. Sources and towers are collected in `sources` and `towers`, by
    node id.
    """

    def __init__(
        self, figures: Figures, text: InpText, omit: Callable[[Text, object], None]
    ) -> None:
        self.figures, self.units, self.omit = figures, figures.units, omit
        self.sources: dict[str, Data] = {}
        self.towers: dict[str, Data] = {}
        self.curves: defaultdict[str, list[Words]] = defaultdict(list)
        for entry in text.sections["CURVES"]:
            self.curves[entry.words[0]].append(entry.words[1:])

    def junction(self, node: Data, words: Words) -> None:
        """Read a junction's elevation and base demand."""
        node["elevation_m"] = self.figures.optional(words, 0, "elevation_m", self.units.length_m)
        node["demand_l_s"] = self.figures.optional(words, 1, "demand_l_s", self.figures.demand_l_s)

    def reservoir(self, node: Data, words: Words) -> None:
        """Record a reservoir as a source with its head."""
        self.sources[node["id"]] = {
            "head_m": self.figures.optional(words, 0, "head_m", self.units.length_m)
        }

    def tank(self, node: Data, words: Words) -> None:
        """Record a tank as a tower, with its initial head and its volume from min to max level."""
        if len(words) < 3:  # EPANET takes such a row for a reservoir
            self.reservoir(node, words)
            return
        bottom_m, level_m, min_level_m, max_level_m, diameter_m = (
            self.figures.optional(words, index, "head_m", self.units.length_m) for index in range(5)
        )
        node["elevation_m"], tower = bottom_m, self.towers.setdefault(node["id"], {})
        if bottom_m is not None and level_m is not None:
            tower["head_m"] = round(bottom_m + level_m, 6)
        if min_level_m is not None and max_level_m is not None:
            volume_m3 = math.pi * (diameter_m or 0) ** 2 / 4 * (max_level_m - min_level_m)
            if len(words) > 6 and (
                curve := self._curve(words[6], self.units.length_m, self.units.length_m**3)
            ):
                volume_m3 = _interpolate(curve, max_level_m) - _interpolate(curve, min_level_m)
            tower["volume_m3"] = float(f"{volume_m3:.6g}") if volume_m3 > 0 else None

    def _curve(self, name: str, x_factor: float, y_factor: float) -> list[Point] | None:
        """Return a curve's points in Vodohin's units, or None if it is missing or faulty."""
        points: list[Point] = []
        for words in self.curves.get(name, ()):
            x, y = (
                self.figures.lenient(words, 0, x_factor),
                self.figures.lenient(words, 1, y_factor),
            )
            if x is None or y is None or min(x, y) < 0 or (points and x <= points[-1][0]):
                return None
            points.append((x, y))
        return points or None

    def pipe(self, pipe: Data, words: Words) -> None:
        """Read a pipe's status, length, diameter, minor loss coefficient and roughness."""
        if words and (status := words[-1].upper()) in _STATUSES:
            pipe |= {"closed": status == "CLOSED", "one_way": status == "CV"}
            words = words[:-1]
        if len(words) > 4:
            raise InputError(not_one_of(words[4], _STATUSES))
        pipe["length_m"] = self.figures.required(words, 0, "length_m", self.units.length_m)
        if diameter_mm := self.figures.optional(words, 1, "diameter_mm", self.units.diameter_mm):
            pipe |= {"diameter_mm": diameter_mm, "wall_mm": 0}
        else:
            self.omit(
                Text("The diameters of these pipes, which are 0 or not given: {items}."), pipe["id"]
            )
        pipe["loss_coefficient"] = self.figures.optional(words, 3, "loss_coefficient")
        field, factor, min_roughness, max_roughness = {
            "hazen_williams": ("hazen_williams_c", 1.0, 1, 1000),
            "darcy_weisbach": ("roughness_mm", self.units.roughness_mm, 0, 15),
        }.get(self.figures.formula, ("roughness_mm", 1.0, 1, 0))
        roughness = self.figures.optional(words, 2, field, factor)
        if roughness is not None and min_roughness <= roughness <= max_roughness:
            pipe[field] = roughness
        elif roughness is not None:
            self.omit(
                Text("The roughness of these pipes, which does not suit the formula: {items}."),
                pipe["id"],
            )

    def pump(self, pump: Data, words: Words) -> None:
        """Read a pump's head curve and power. A speed other than 1 is reported as left out."""
        given = dict(zip((word.upper() for word in words[::2]), words[1::2], strict=False))
        curve = self._curve(given.get("HEAD", ""), self.units.flow_l_s, self.units.length_m)
        power_kw = self.figures.lenient([given.get("POWER", "")], 0, self.units.power_kw)
        pump |= {
            "kind": "pump",
            "curve": curve,
            "power_kw": power_kw if power_kw and power_kw > 0 else None,
        }
        if self.figures.lenient([given.get("SPEED", "1")], 0) != 1:
            self.omit(Text("The starting settings and speeds of these links: {items}."), pump["id"])
        if not (curve or power_kw):
            self.omit(
                Text("The curves of these pumps, which are missing or faulty: {items}."), pump["id"]
            )

    def valve(self, valve: Data, words: Words) -> None:
        """Read a valve's type, diameter and setting.

        A throttle valve (TCV) with no loss becomes an isolating valve, any other a control valve.
        """
        control = words[1].upper() if len(words) > 1 else ""
        if control not in get_args(Control):
            raise InputError(not_one_of(control, get_args(Control)))
        diameter_mm = self.figures.lenient(words, 0, self.units.diameter_mm) or 0
        valve["diameter_mm"] = diameter_mm if diameter_mm >= 1 else None
        factor = {"FCV": self.units.flow_l_s, "TCV": 1.0, "PCV": 1.0}.get(
            control, self.figures.pressure_m
        )
        setting = None if control == "GPV" else self.figures.lenient(words, 2, factor)
        if control == "TCV" and not setting:
            valve["kind"] = "valve"
        else:
            valve |= {"kind": "control_valve", "control": control, "setting": setting}


def _interpolate(curve: list[Point], x: float) -> float:
    import numpy as np

    xs, ys = zip(*curve, strict=True)
    return float(np.interp(x, xs, ys))
