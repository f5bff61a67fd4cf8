"""Convert between coordinate systems, longitude and latitude, and a project's plane.

The plane is the project's coordinate system, in metres. A project that has only an origin has the
plane that touches the earth there.
"""

from __future__ import annotations

import math
import re
from collections.abc import Callable, Sequence
from difflib import SequenceMatcher
from functools import lru_cache
from typing import TYPE_CHECKING

from app.common.errors import InputError
from app.common.i18n import Text
from app.model.coordinate_systems import USED_IN_UKRAINE, is_plain_wkt, name_of
from app.model.geometry import Point
from app.model.project import Origin, Project

if TYPE_CHECKING:
    from pyproj import CRS, Proj

Mapper = Callable[[Sequence[Point]], list[Point]]

WGS_84 = "EPSG:4326"
_UKRAINE_DEG = (22.1, 44.3), (40.3, 52.4)  # its south-west and north-east corners
_NORTHINGS_M = 4.85e6, 5.85e6  # of Ukraine, in all its grids
_ZONE_MARGIN_DEG = 0.3


def plane_of(project: Project) -> str | None:
    """Return the system that a project's x and y are in, or None if they are not on the earth."""
    return project.coordinate_system or (plane_about(project.origin) if project.origin else None)


def plane_about(origin: Origin) -> str:
    """Return the PROJ definition of a transverse Mercator projection centred on an origin.

    It keeps lengths within 0.01 % for 90 km around.
    """
    return f"+proj=tmerc +lon_0={origin.longitude_deg} +lat_0={origin.latitude_deg} +datum=WGS84"


def between(source: str, target: str) -> Mapper:
    """Return a function that converts points from one system to another.

    Points have east first. They are in degrees or in metres, whatever unit a system itself has.
    """
    from pyproj import Transformer  # slow to load
    from pyproj.exceptions import ProjError

    if source == target:
        return list
    try:
        transformer = Transformer.from_crs(crs_of(source), crs_of(target), always_xy=True)
    except ProjError:
        raise _unknown(source) from None
    source_m, target_m = unit_m(source), unit_m(target)

    def mapped(points: Sequence[Point]) -> list[Point]:
        xs, ys = transformer.transform(
            [x / source_m for x, _ in points], [y / source_m for _, y in points]
        )
        return [(x * target_m, y * target_m) for x, y in zip(xs, ys, strict=True)]

    return mapped


@lru_cache(128)
def crs_of(system: str) -> CRS:
    """Return pyproj's object for a system, without its heights. It may be refused as unknown."""
    from pyproj import CRS, network
    from pyproj.exceptions import CRSError

    network.set_network_enabled(False)  # type: ignore[attr-defined]  # or PROJ may fetch grids
    try:
        crs = CRS(system).to_2d()
    except CRSError:
        raise _unknown(system) from None
    if not (crs.is_projected or crs.is_geographic):
        raise _unknown(system)
    return crs


def unit_m(system: str) -> float:
    """Return how many metres a grid's own unit is, or 1 for a system of degrees."""
    crs = crs_of(system)
    return crs.axis_info[0].unit_conversion_factor if crs.is_projected else 1.0


def scale_at(system: str, point: Point) -> float:
    """Return how many metres of a grid a metre of the ground is at worst, or NaN off the grid."""
    x, y = point
    crs = crs_of(system)
    step = 100 / unit_m(system)
    x, y = x / unit_m(system), y / unit_m(system)
    longitudes, latitudes = _projection(system)([x, x + step, x], [y, y, y + step], inverse=True)
    earth = crs.get_geod()
    assert earth
    metres = [earth.line_length(longitudes[::n][:2], latitudes[::n][:2]) for n in (1, 2)]
    return max((100 / m if m else math.nan for m in metres), key=lambda scale: abs(scale - 1))


def system_in(definition: str) -> str | None:
    """Return the system that the text of a .prj file defines, by its EPSG code if it has one."""
    text = " ".join(definition.split())
    if horizontal := re.match(r"(PROJCS\[.*?\]),? ?VERTCS\[", text[:10_000]):
        text = horizontal[1]
    if found := re.search(r'(?:AUTHORITY|ID)\["EPSG", ?"?(\d{4,6})"?\]\]$', text[-60:]):
        return f"EPSG:{found[1]}"
    if not is_plain_wkt(text):
        return None
    try:
        code = crs_of(text).to_epsg()
    except InputError:
        return None
    return f"EPSG:{code}" if code else _ukrainian_twin(text) or text


def _ukrainian_twin(wkt: str) -> str | None:
    """Return the Ukrainian grid with a definition's datum and figures. PROJ misses ESRI's names."""
    crs = crs_of(wkt)
    datum = re.search("2000|1942", crs.datum.name if crs.datum and crs.is_projected else "")
    if not datum or "TOWGS84" in wkt:
        return None
    place = _projection(wkt)(32.0, 49.0)
    twins = [
        system
        for system in USED_IN_UKRAINE
        if datum[0] in crs_of(system).name
        and math.dist(_projection(system)(32.0, 49.0), place) < 1e-3
    ]
    # Some oblasts share their figures, and then only the name tells them apart.
    return max(
        twins,
        key=lambda system: SequenceMatcher(a=crs.name, b=crs_of(system).name).ratio(),
        default=None,
    )


def is_in_ukraine(point_deg: Point) -> bool:
    """Whether a longitude and a latitude lie within Ukraine's extent."""
    return all(
        low <= axis <= high for low, high, axis in zip(*_UKRAINE_DEG, point_deg, strict=True)
    )


def grids_that_fit(point: Point) -> list[str]:
    """Return the Ukrainian grids in which a point, with east first, lies within the zone."""
    if not _NORTHINGS_M[0] < point[1] < _NORTHINGS_M[1]:
        return []
    fitting = []
    for system in USED_IN_UKRAINE:
        zone, on_earth = crs_of(system).area_of_use, _projection(system)(*point, inverse=True)
        if zone and is_in_ukraine(on_earth):
            longitude, latitude = on_earth
            beyond = (
                zone.west - longitude,
                longitude - zone.east,
                zone.south - latitude,
                latitude - zone.north,
            )
            if max(beyond) < _ZONE_MARGIN_DEG:
                fitting.append(system)
    return fitting


@lru_cache(128)
def _projection(system: str) -> Proj:
    from pyproj import Proj
    from pyproj.exceptions import ProjError

    try:
        return Proj(crs_of(system))
    except ProjError:
        raise _unknown(system) from None


def _unknown(system: str) -> InputError:
    return InputError(Text("The system of coordinates {name} is not known.", name=name_of(system)))
