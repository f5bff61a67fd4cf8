"""Read a table that has a column of well-known text (WKT), as a GIS exports one."""

import re
from pathlib import PurePath
from typing import Any

from app.documents.imports.coordinates import UNSTATED
from app.documents.imports.grids import Grid
from app.documents.imports.maps.features import Layer
from app.documents.imports.maps.geometries import features_of
from app.documents.imports.reading import Inquiry
from app.documents.tables.headings import columns_of

_WKT = re.compile(
    r"(?:SRID=(\d{4,6});)?((?:(?:MULTI)?(?:POINT|LINESTRING|POLYGON)|GEOMETRYCOLLECTION)"
    r" ?Z?M? ?(?:\(|EMPTY).*)",
    re.IGNORECASE,
)
_MAX_COLLECTIONS = 4  # more could be nested deeply enough to crash Shapely's reader


def wkt_layer(reading: Inquiry, grid: Grid) -> Layer | None:
    """Return a sheet as a layer, or None if it has no column of geometries."""
    cells = (
        (at, column, _WKT.fullmatch(cell))
        for at, row in enumerate(grid.rows[:20])
        for column, cell in enumerate(row.cells)
    )
    first, column, found = next((each for each in cells if each[2]), (0, 0, None))
    if found is None:
        return None
    headings = grid.rows[first - 1].cells if first else ()
    if first > 1 and not any(columns_of("pipes", headings)):  # the first rows may lack a geometry
        first, headings = 1, grid.rows[0].cells
    records = []
    for row in grid.rows[first:]:
        named = enumerate(zip(headings, row.cells, strict=False))
        properties = {heading: cell for index, (heading, cell) in named if index != column}
        records.append((_geometry([*row.cells[column:], ""][0]), properties))
    system = found[1] and f"EPSG:{found[1]}"
    title = PurePath(grid.name).stem if grid.separator else grid.name.rpartition("[")[2].rstrip("]")
    return Layer(grid.name, title, features_of(reading, grid.name, records), system, UNSTATED)


def _geometry(cell: str) -> dict[str, Any] | None:
    import shapely

    found = _WKT.fullmatch(cell)
    if (
        not found
        or cell.upper().count("COLLECTION") > _MAX_COLLECTIONS
        or cell.upper().count("CURVE")
    ):
        return {"type": "LineString"} if cell else None
    shape = shapely.from_wkt(found[2], on_invalid="ignore")
    if shape is None or shape.is_empty:
        return {"type": "LineString"}  # with no points, so that it is listed as damaged
    return shapely.geometry.mapping(shape if shape.has_z else shapely.force_2d(shape))
