"""Work out the unit of a file's coordinates, and convert them to metres.

A schematic's coordinates can look like degrees, so the pipes' stated lengths decide.
"""

import itertools
import math
import statistics
from collections.abc import Sequence

from app.calculation.epanet.units import FOOT_M
from app.common.errors import InputError
from app.common.i18n import Text
from app.documents.formats.earth import Mapper, onto_plane
from app.documents.imports.reading import Reading
from app.model.geometry import Line, Point, length_of
from app.model.project import Origin

Measured = Sequence[tuple[Line, float]]  # lines with the lengths that their file gives

_SCALES_M = {"m": 1.0, "ft": FOOT_M, "mm": 0.001, "cm": 0.01, "km": 1000.0, "in": FOOT_M / 12}
_NAMES = {
    "degrees": Text("longitude and latitude"),
    "m": Text("metres"),
    "mm": Text("millimetres"),
    "cm": Text("centimetres"),
    "km": Text("kilometres"),
    "ft": Text("feet"),
    "in": Text("inches"),
}
_DEGREE_M = 111_195.0  # on a sphere, which is near enough for a guess
_MAX_SPAN_DEG = 3.0


def to_metres(
    reading: Reading, file: str, points: Sequence[Point], measured: Measured, declared: str | None
) -> dict[Point, Point]:
    """Map each of a file's points to its point on the project's plane, in metres.

    `declared` is the unit that the file claims. The user may correct the guessed unit.
    """
    points = list(dict.fromkeys(points))
    if not all(abs(axis) < 1e12 for point in points for axis in point):
        raise InputError(_FAR_OFF)
    if not points:
        return {}
    scale_m = _median(
        [length_m / drawn for line, length_m in measured if (drawn := length_of(line))]
    )
    options = _NAMES | ({"schematic": Text("a diagram, not to scale")} if scale_m else {})
    guess = _likeliest(points, measured, scale_m, declared)
    unit = reading.ask_or_halt("coordinates", file, Text("Coordinates"), options, guess)
    if unit == "degrees":
        return dict(zip(points, from_degrees(reading, points), strict=True))
    scale_m = _SCALES_M.get(unit) or float(f"{scale_m:.3g}")
    if scale_m == 1:
        return {point: point for point in points}
    return {(x, y): (round(x * scale_m, 3), round(y * scale_m, 3)) for x, y in points}


def from_degrees(reading: Reading, points: Sequence[Point]) -> list[Point]:
    """Convert longitudes and latitudes to the project's plane.

    A project that has no origin gets the median of these points as its origin.
    """
    if not points:
        return []
    if not _may_be_degrees(points):
        raise InputError(Text("The coordinates are not longitudes and latitudes."))
    if "origin" not in reading.settings:
        longitude, latitude = (round(_median(axis), 3) for axis in zip(*points, strict=True))
        reading.change_settings(origin={"longitude_deg": longitude, "latitude_deg": latitude})
    project: Mapper = onto_plane(Origin.model_validate(reading.settings["origin"]))
    mapped = project(points)
    if not all(abs(axis) < 1e8 for point in mapped for axis in point):
        raise InputError(_FAR_OFF)
    return [(round(x, 3) + 0.0, round(y, 3) + 0.0) for x, y in mapped]


def _likeliest(
    points: Sequence[Point], measured: Measured, scale_m: float, declared: str | None
) -> str | None:
    """Guess the unit of the coordinates, or return None if the user must say."""
    if _may_be_degrees(points):
        ratio = _median([m / drawn for line, m in measured if (drawn := _length_on_earth_m(line))])
        spans = (max(axis) - min(axis) for axis in zip(*points, strict=True))
        if 0.5 < ratio < 2 or (not ratio and declared == "degrees" and max(spans) < _MAX_SPAN_DEG):
            return "degrees"
        if not ratio and declared == "degrees":
            return None
    if not scale_m:
        return declared if declared in _SCALES_M else "m"
    if declared == "m" and scale_m < 1000:
        return "m"
    fitting = (u for u in ("m", "ft", "mm") if math.isclose(scale_m, _SCALES_M[u], rel_tol=0.2))
    return next(fitting, "schematic")


def _may_be_degrees(points: Sequence[Point]) -> bool:
    return all(abs(x) <= 180 and abs(y) <= 90 for x, y in points)


def _length_on_earth_m(line: Line) -> float:
    legs = itertools.pairwise(line)
    return _DEGREE_M * sum(
        math.hypot((b[0] - a[0]) * math.cos(math.radians(a[1])), b[1] - a[1]) for a, b in legs
    )


def _median(values: Sequence[float]) -> float:
    return statistics.median(values) if values else 0.0


_FAR_OFF = Text("A coordinate is not a number, or lies impossibly far from the others.")
