"""Give a project a coordinate system, by naming the one that it is in or by converting it."""

import math
import statistics

from app.common.errors import InputError, Location, Problem
from app.common.i18n import Text
from app.documents.formats import earth
from app.model.coordinate_systems import epsg_code, name_of
from app.model.geometry import Point, given_points
from app.model.project import Project

MAX_DISTORTION = 0.01  # beyond this a grid's metres are not the ground's, as in Web Mercator


def with_coordinate_system(project: Project, system: str | None, *, convert: bool) -> Project:
    """Return the project in a coordinate system, or in none.

    With `convert`, the network stays where it is on the earth, and its coordinates change.
    Otherwise they stay as they are, and are taken to be in that system.
    """
    if system and not (epsg_code(system) and earth.crs_of(system).is_projected):
        raise _refusal(Text("Choose a grid in metres, by a code like EPSG:5564."))
    if convert and system:
        project = _converted(project, system)
    points = [*given_points(project).values()]
    if system and points and not _is_in_zone(system, middle_of(points)):
        message = Text(
            "The network's coordinates lie far outside {system}.", system=name_of(system)
        )
        raise _refusal(message)
    return project.model_copy(update={"coordinate_system": system, "origin": None})


def middle_of(points: list[Point]) -> Point:
    """Return the median of some points, which a stray one does not move."""
    xs, ys = zip(*points, strict=True)
    return statistics.median(xs), statistics.median(ys)


def _is_in_zone(system: str, point: Point) -> bool:
    zone = earth.crs_of(system).area_of_use
    [(_, latitude_deg)] = earth.between(system, earth.WGS_84)([point])
    is_near = not zone or zone.south - 2 < latitude_deg < zone.north + 2
    return is_near and abs(earth.scale_at(system, point) - 1) < MAX_DISTORTION


def _converted(project: Project, system: str) -> Project:
    if (plane := earth.plane_of(project)) is None:
        raise _refusal(
            Text("The project is not tied to the earth, so there is nothing to convert from.")
        )
    if project.underlay:
        raise _refusal(Text("The picture under the plan cannot be converted. Remove it first."))
    mapper = earth.between(plane, system)

    def moved(*points: Point) -> tuple[Point, ...]:
        mapped = mapper(points)
        if not all(math.isfinite(axis) for point in mapped for axis in point):
            raise _refusal(
                Text("The network's coordinates lie far outside {system}.", system=name_of(system))
            )
        return tuple((round(x, 3), round(y, 3)) for x, y in mapped)

    changes: dict[Location, dict[str, object]] = {}
    for index, node in enumerate(project.nodes):
        if node.x is not None and node.y is not None:
            changes["nodes", index] = dict(zip("xy", *moved((node.x, node.y)), strict=True))
    for index, pipe in enumerate(project.pipes):
        if pipe.vertices:
            changes["pipes", index] = {"vertices": moved(*pipe.vertices)}
    return project.with_changed(changes)


def _refusal(message: Text) -> InputError:
    return InputError(Problem(message, ("system",)))
