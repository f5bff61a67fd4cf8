"""Tell a browser how the tiles of a street map lie on a project's plane."""

from typing import Any

from app.documents.formats import earth
from app.documents.formats.reprojection import middle_of
from app.model.geometry import given_points
from app.model.project import Project

_WEB_MERCATOR = "EPSG:3857"
_REACH_M = 20_000.0


def tile_placement(project: Project) -> dict[str, Any] | None:
    """Return how Web Mercator maps onto the plane near the network, if it is on the earth.

    With u and v counted from `centre` in Web Mercator, `x` and `y` are the coefficients of
    1, u, v, u², uv and v². Within 10 km they are right to a few centimetres.
    """
    import numpy as np

    points = [*given_points(project).values()]
    if project.underlay:
        points = points or [(project.underlay.x, project.underlay.y)]
    if (plane := earth.plane_of(project)) is None or not (points or not project.coordinate_system):
        return None
    [centre] = earth.between(plane, _WEB_MERCATOR)([middle_of(points or [(0.0, 0.0)])])
    u, v = (axis.ravel() for axis in np.meshgrid(*2 * [np.linspace(-1, 1, 5)]))
    around = [
        (centre[0] + _REACH_M * a, centre[1] + _REACH_M * b) for a, b in zip(u, v, strict=True)
    ]
    on_plane = np.array(earth.between(_WEB_MERCATOR, plane)(around))
    if not np.isfinite(on_plane).all():
        return None
    fitted = np.linalg.lstsq(np.column_stack([u**0, u, v, u * u, u * v, v * v]), on_plane)[0]
    x, y = (fitted.T / _REACH_M ** np.array([0, 1, 1, 2, 2, 2])).tolist()
    return {"centre": centre, "x": x, "y": y}
