"""Work out the unit and the system of a file's coordinates, and put them on the project's plane.

A schematic's coordinates can look like degrees, so the pipes' stated lengths decide.
"""

import itertools
import math
import statistics
from collections.abc import Sequence

from app.calculation.epanet.units import FOOT_M
from app.common.errors import InputError, Problem
from app.common.i18n import Listing, Text
from app.documents.formats import earth
from app.documents.formats.reprojection import MAX_DISTORTION, middle_of
from app.documents.imports.reading import File, Reading
from app.model.coordinate_systems import USED_IN_UKRAINE, epsg_code, name_of
from app.model.editing.lengths import points_in
from app.model.geometry import Line, Point, length_of
from app.model.project import Origin

Measured = Sequence[tuple[Line, float]]  # lines with the lengths that their file gives

SCALES_M = {"m": 1.0, "ft": FOOT_M, "mm": 0.001, "cm": 0.01, "km": 1000.0, "in": FOOT_M / 12}
UNIT_NAMES = {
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
UNSTATED = "unstated"  # the unit of a map that may be in degrees, though its format does not say so
_NO_SYSTEM = "none"
_FAR_M = 100_000  # from the rest of the plan, which suggests another system
UNREAD_SYSTEM = Text("The definition of its coordinate system cannot be read.")
_FAR_OFF = Text("A coordinate is not a number, or lies impossibly far from the others.")


def to_metres(
    reading: Reading,
    file: str,
    points: Sequence[Point],
    measured: Measured,
    declared: str | None,
    system: str | None = None,
    *,
    is_ours: bool = False,
    is_in_metres: bool = False,
) -> dict[Point, Point]:
    """Map each of a file's points to its point on the project's plane, in metres.

    `declared` and `system` are the unit and the coordinate system that the file claims. The user
    may correct both. The points are in the system's own unit, unless the file `is_in_metres`.
    """
    points = list(dict.fromkeys(points))
    if not all(abs(axis) < 1e12 for point in points for axis in point):
        raise InputError(_FAR_OFF)
    if not points:
        return {}
    if system and not is_ours:
        system = _ask_system(reading, file, system, ())
    if system and not is_in_metres:
        metres = _scaled(points, earth.unit_m(system))
    else:
        scale_m = _median([m / drawn for line, m in measured if (drawn := length_of(line))])
        options = UNIT_NAMES | ({"schematic": Text("a diagram, not to scale")} if scale_m else {})
        guess = _likeliest(points, measured, scale_m, declared)
        unit = reading.ask_or_halt("coordinates", file, Text("Coordinates"), options, guess)
        metres = _scaled(
            points, 1 if unit == "degrees" else SCALES_M.get(unit) or float(f"{scale_m:.3g}")
        )
        if unit == "degrees":
            system = earth.WGS_84
        elif not (system or is_ours or unit == "schematic"):
            system = _recognised_system(reading, file, middle_of(metres))
    return dict(
        zip(points, from_system(reading, metres, system) if system else metres, strict=True)
    )


def from_system(reading: Reading, points: Sequence[Point], system: str) -> list[Point]:
    """Convert points from a coordinate system to the project's plane.

    A project that is not on the earth yet keeps that system. If it is one of degrees, or distorts
    lengths, the project gets the median of the points as its origin instead.
    """
    if not points:
        return []
    is_grid = earth.crs_of(system).is_projected
    if not (is_grid or _may_be_degrees(points)):
        raise InputError(Text("The coordinates are not longitudes and latitudes."))
    if plane_in(reading) is None:
        if points_in(reading.draft.elements) or reading.shapes:
            reading.note(
                reading.location,
                Text(
                    "It is tied to the earth and the rest of the plan is not, so check that they"
                    " fit together."
                ),
            )
        centre = middle_of([*points])
        if is_grid and abs(earth.scale_at(system, centre) - 1) < MAX_DISTORTION:
            reading.change_settings(coordinate_system=system)
        elif _may_be_degrees(on_earth := earth.between(system, earth.WGS_84)([centre])):
            longitude, latitude = (round(axis, 3) for axis in on_earth[0])
            reading.change_settings(origin={"longitude_deg": longitude, "latitude_deg": latitude})
    if (plane := plane_in(reading)) == system:
        return [*points]
    mapped = earth.between(system, plane)(points) if plane else []
    if not (mapped and all(abs(axis) < 1e8 for point in mapped for axis in point)):
        raise InputError(_FAR_OFF)
    return [(round(x, 3) + 0.0, round(y, 3) + 0.0) for x, y in mapped]


def plane_in(reading: Reading) -> str | None:
    """Return the system of the draft's x and y, or None if they are not on the earth."""
    origin = reading.settings.get("origin")
    plane: str | None = reading.settings.get("coordinate_system")
    return plane or (earth.plane_about(Origin.model_validate(origin)) if origin else None)


def ground_m_of_a_metre(reading: Reading, points: list[Point]) -> float:
    """Return how long a metre of the project's grid is on the ground, near some points."""
    system = reading.settings.get("coordinate_system")
    scale = earth.scale_at(system, middle_of(points)) if system and points else 1.0
    return 1 / scale if 0.5 < scale < 2 else 1.0


def system_beside(reading: Reading, file: File) -> str | None:
    """Return the system in the .prj file beside a file, if there is one that can be read."""
    if ".prj" not in file.beside:
        return None
    if (
        system := earth.system_in(file.beside[".prj"][:20_000].decode("utf-8-sig", "replace"))
    ) is None:
        reading.note(file.name, UNREAD_SYSTEM)
    return system


def with_east_first(reading: Reading, table: str, points: Sequence[Point]) -> list[Point]:
    """Return the points under a table's headings X and Y, with east first.

    Surveyors put north first, and a GIS east. Where only one order lies in Ukraine, that is
    guessed.
    """
    x, y = middle_of([*points])
    in_degrees = _may_be_degrees([(x, y)]) or _may_be_degrees([(y, x)])
    fits = earth.is_in_ukraine if in_degrees else earth.grids_that_fit
    is_east, is_north = bool(fits((x, y))), bool(fits((y, x)))
    if in_degrees and max(max(axis) - min(axis) for axis in zip(*points, strict=True)) >= 1:
        is_east = is_north = False  # these are metres of a small plan
    guess = None if is_east and is_north else "north" if is_north else "east"
    options = {
        "north": Text("north, as surveyors have it"),
        "east": Text("east, as in a GIS or CAD"),
    }
    is_swapped = reading.ask_or_halt("axes", table, Text("X points"), options, guess) == "north"
    return [(y, x) for x, y in points] if is_swapped else [*points]


def _recognised_system(reading: Reading, file: str, point: Point) -> str | None:
    """Guess a Ukrainian grid by the size of the numbers, which tell it only if one zone fits."""
    present = [*points_in(reading.draft.elements).values(), *(s.line[0] for s in reading.shapes)]
    is_far = bool(present and plane_in(reading)) and math.dist(middle_of(present), point) > _FAR_M
    is_settled = reading.settings.get("coordinate_system") and not is_far
    fitting = [] if is_settled else earth.grids_that_fit(point)
    if not (fitting or is_far or reading.is_told("crs")):
        return None
    # CS-42 has the zones of UCS-2000, and lies within a few metres of it.
    distinct = [system for system in fitting if not system.startswith("EPSG:284")]
    guess = distinct[0] if len(distinct) == 1 else _NO_SYSTEM
    system = _ask_system(reading, file, guess, fitting, must_answer=is_far and guess == _NO_SYSTEM)
    if fitting and not system:
        message = Text(
            "The coordinates fit several grids. To tie the project to the earth, choose one:"
            " {systems}.",
            systems=Listing([*map(name_of, fitting)], "; "),
        )
        reading.note(file, message)
    return system


def _ask_system(
    reading: Reading, file: str, guess: str, likely: Sequence[str], *, must_answer: bool = False
) -> str | None:
    """Ask for a file's coordinate system. One that has no code is offered as the file's own."""
    given = [a for key, a in reading.answers.items() if key.startswith("crs") and epsg_code(a)]
    key = guess if guess == _NO_SYSTEM or epsg_code(guess) else "file"
    options: dict[str, object] = {
        key: name_of(guess),
        _NO_SYSTEM: Text("the plan's own coordinates"),
    }
    options |= {system: name_of(system) for system in (*likely, *USED_IN_UKRAINE, *given)}
    answer = reading.ask_or_halt(
        "crs", file, Text("Coordinate system"), options, None if must_answer else key
    )
    if answer == _NO_SYSTEM:
        return None
    system = guess if answer == "file" else answer
    try:
        earth.crs_of(system)
    except InputError as error:
        raise InputError(Problem(error.problems[0].message, ("answers", f"crs:{file}"))) from None
    return system


def _scaled(points: Sequence[Point], scale_m: float) -> list[Point]:
    if scale_m == 1:
        return [*points]
    return [(round(x * scale_m, 3), round(y * scale_m, 3)) for x, y in points]


def _likeliest(
    points: Sequence[Point], measured: Measured, scale_m: float, declared: str | None
) -> str | None:
    """Guess the unit of the coordinates, or return None if the user must say."""
    if _may_be_degrees(points):
        ratio = _median([m / drawn for line, m in measured if (drawn := _length_on_earth_m(line))])
        spans = (max(axis) - min(axis) for axis in zip(*points, strict=True))
        # Stated lengths may be stale or in feet, but no diagram is drawn at kilometres to a unit.
        is_plausible = not ratio or scale_m > 5000
        if 0.5 < ratio < 2 or (
            is_plausible and declared in ("degrees", UNSTATED) and max(spans) < _MAX_SPAN_DEG
        ):
            return "degrees"
        if not ratio and declared == "degrees":
            return None
    if not scale_m:
        return declared if declared in SCALES_M else "m"
    if declared == "m" and scale_m < 1000:
        return "m"
    fitting = (u for u in ("m", "ft", "mm") if math.isclose(scale_m, SCALES_M[u], rel_tol=0.2))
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
