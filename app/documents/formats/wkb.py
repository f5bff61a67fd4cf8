"""Read well-known binary (WKB) geometry into GeoJSON's form.

Shapely is not used for it: collections that are nested deeply enough crash its reader.
"""

import struct
from typing import Any

_KINDS = {
    1: "Point",
    2: "LineString",
    4: "MultiPoint",
    5: "MultiLineString",
    7: "GeometryCollection",
}
_CHAINS_OF_CURVES = {9: "CompoundCurve", 11: "MultiCurve"}  # a GIS often keeps plain lines as these
_MAX_NESTING = 4


class _UnreadKindError(Exception):
    pass


def geometry_in(content: bytes) -> dict[str, Any]:
    """Return points and lines as a GeoJSON geometry. Any other kind comes back as a bare polygon.

    Raise `ValueError` if the content is damaged.
    """
    try:
        return _geometry(memoryview(content), 0, _MAX_NESTING)[0]
    except _UnreadKindError:
        return {"type": "Polygon"}
    except (struct.error, IndexError):
        raise ValueError("the geometry is cut short") from None


def _geometry(content: memoryview, at: int, depth: int) -> tuple[dict[str, Any], int]:
    """Return the geometry that begins at an offset, and the offset after it."""
    order = "<" if content[at] else ">"
    [code] = struct.unpack_from(f"{order}I", content, at + 1)
    extra, kind = divmod(code, 1000)  # 1 adds z, 2 adds m, and 3 both
    if kind not in _KINDS | _CHAINS_OF_CURVES or extra > 3:
        raise _UnreadKindError
    position = struct.Struct(order + "d" * (2, 3, 3, 4)[extra])
    kept = 3 if extra in (1, 3) else 2
    if kind == 1:
        point = position.unpack_from(content, at + 5)[:kept]
        return {"type": "Point", "coordinates": [*point]}, at + 5 + position.size
    [count], at = struct.unpack_from(f"{order}I", content, at + 5), at + 9
    if kind == 2:
        if (end := at + count * position.size) > len(content):
            raise IndexError
        line = [[*point[:kept]] for point in position.iter_unpack(content[at:end])]
        return {"type": "LineString", "coordinates": line}, end
    if not depth:
        raise ValueError("the geometry is nested too deeply")
    members = []
    for _ in range(count):
        member, at = _geometry(content, at, depth - 1)
        members.append(member)
    return {"type": "GeometryCollection", "geometries": members}, at
