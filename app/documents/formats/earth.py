"""Convert between longitude and latitude and a project's plane.

The plane touches the earth at the project's origin.
"""

from collections.abc import Callable, Sequence

from app.model.geometry import Point
from app.model.project import Origin

Mapper = Callable[[Sequence[Point]], list[Point]]

_WGS_84 = "EPSG:4326"


def onto_plane(origin: Origin) -> Mapper:
    """Return a function that converts longitudes and latitudes to the project's x and y."""
    return _between(_WGS_84, _plane(origin))


def onto_earth(origin: Origin) -> Mapper:
    """Return a function that converts the project's x and y to longitudes and latitudes."""
    return _between(_plane(origin), _WGS_84)


def from_system(epsg: int) -> Mapper | None:
    """Return a converter from an EPSG coordinate system to degrees, or None if it is unknown."""
    from pyproj.exceptions import ProjError

    try:
        return _between(f"EPSG:{epsg}", _WGS_84)
    except ProjError:
        return None


def _plane(origin: Origin) -> str:
    """Return the PROJ definition of a transverse Mercator projection centred on the origin.

    It keeps lengths within 0.01 % for 90 km around.
    """
    return f"+proj=tmerc +lon_0={origin.longitude_deg} +lat_0={origin.latitude_deg} +datum=WGS84"


def _between(source: str, target: str) -> Mapper:
    from pyproj import Transformer  # slow to load

    transformer = Transformer.from_crs(source, target, always_xy=True)

    def mapped(points: Sequence[Point]) -> list[Point]:
        xs, ys = transformer.transform([x for x, _ in points], [y for _, y in points])
        return list(zip(xs, ys, strict=True))

    return mapped
