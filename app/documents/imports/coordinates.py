"""What a file's coordinates are in. A schematic's can look like degrees, so lengths decide."""

import itertools
import math
import statistics
from collections.abc import Sequence

from app.common.errors import InputError
from app.common.i18n import Text
from app.documents.formats.earth import Mapper, onto_plane
from app.documents.formats.epanet import FOOT_M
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
_WIDEST_DEGREES = 3.0


def to_metres(
    reading: Reading, file: str, places: Sequence[Point], measured: Measured, declared: str | None
) -> dict[Point, Point]:
    """Each of a file's places on the project's plane. `declared` is the unit that it claims."""
    places = list(dict.fromkeys(places))
    if not all(abs(axis) < 1e12 for place in places for axis in place):
        raise InputError(_FAR_OFF)
    if not places:
        return {}
    scale_m = _median(
        [length_m / drawn for line, length_m in measured if (drawn := length_of(line))]
    )
    options = _NAMES | ({"schematic": Text("a diagram, not to scale")} if scale_m else {})
    guess = _likeliest(places, measured, scale_m, declared)
    unit = reading.insist("coordinates", file, Text("Coordinates"), options, guess)
    if unit == "degrees":
        return dict(zip(places, from_degrees(reading, places), strict=True))
    scale_m = _SCALES_M.get(unit) or float(f"{scale_m:.3g}")
    if scale_m == 1:
        return {place: place for place in places}
    return {(x, y): (round(x * scale_m, 3), round(y * scale_m, 3)) for x, y in places}


def from_degrees(reading: Reading, places: Sequence[Point]) -> list[Point]:
    """The first places on the earth give the project its origin."""
    if not places:
        return []
    if not _may_be_degrees(places):
        raise InputError(Text("The coordinates are not longitudes and latitudes."))
    if "origin" not in reading.settings:
        longitude, latitude = (round(_median(axis), 3) for axis in zip(*places, strict=True))
        reading.change_settings(origin={"longitude_deg": longitude, "latitude_deg": latitude})
    project: Mapper = onto_plane(Origin.model_validate(reading.settings["origin"]))
    mapped = project(places)
    if not all(abs(axis) < 1e8 for place in mapped for axis in place):
        raise InputError(_FAR_OFF)
    return [(round(x, 3) + 0.0, round(y, 3) + 0.0) for x, y in mapped]


def _likeliest(
    places: Sequence[Point], measured: Measured, scale_m: float, declared: str | None
) -> str | None:
    if _may_be_degrees(places):
        ratio = _median([m / drawn for line, m in measured if (drawn := _length_on_earth_m(line))])
        spans = (max(axis) - min(axis) for axis in zip(*places, strict=True))
        if 0.5 < ratio < 2 or (
            not ratio and declared == "degrees" and max(spans) < _WIDEST_DEGREES
        ):
            return "degrees"
        if not ratio and declared == "degrees":
            return None
    if not scale_m:
        return declared if declared in _SCALES_M else "m"
    if declared == "m" and scale_m < 1000:
        return "m"
    fitting = (u for u in ("m", "ft", "mm") if math.isclose(scale_m, _SCALES_M[u], rel_tol=0.2))
    return next(fitting, "schematic")


def _may_be_degrees(places: Sequence[Point]) -> bool:
    return all(abs(x) <= 180 and abs(y) <= 90 for x, y in places)


def _length_on_earth_m(line: Line) -> float:
    legs = itertools.pairwise(line)
    return _DEGREE_M * sum(
        math.hypot((b[0] - a[0]) * math.cos(math.radians(a[1])), b[1] - a[1]) for a, b in legs
    )


def _median(values: Sequence[float]) -> float:
    return statistics.median(values) if values else 0.0


_FAR_OFF = Text("A coordinate is not a number, or lies impossibly far from the others.")
