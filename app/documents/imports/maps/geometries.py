"""Turn geometries of GeoJSON's form, which the readers of all maps give, into features."""

from collections.abc import Iterable, Iterator, Mapping
from typing import Any

from app.common.errors import InputError
from app.common.i18n import Listing, Text
from app.documents.imports.maps.features import Feature
from app.documents.imports.reading import Inquiry
from app.model.geometry import length_of
from app.model.glossary import child

Record = tuple[Any, Mapping[str, object]]  # a geometry and its properties

SINGLE_KINDS = {"MultiLineString": "LineString", "MultiPoint": "Point"}
NEITHER_LINE_NOR_POINT = Text("What is neither a line nor a point: {items}.")
_MAX_NESTING = 4


def features_of(reading: Inquiry, layer: str, records: Iterable[Record]) -> list[Feature]:
    """Return the lines and points of a layer's records. A damaged one is left out, and listed."""
    features: list[Feature] = []
    for number, (geometry, properties) in enumerate(records, 1):
        location = Text("{place}, feature {number}", place=layer, number=number)
        try:
            shapes = list(_simple(geometry, _MAX_NESTING))
            parts = [
                _feature(location, kind, at, properties)
                for kind, at in shapes
                if kind in SINGLE_KINDS.values()
            ]
        except InputError as error:
            cause = Listing([location, error.problems[0].message], ": ")
            reading.leave_out(layer, Text("Features that cannot be read: {items}"), cause)
            continue
        if len(parts) < len(shapes) or not shapes:
            reading.leave_out(layer, NEITHER_LINE_NOR_POINT, location)
        whole = sum(length_of(part.line) for part in parts) if len(parts) > 1 else 0
        features += [p._replace(share=length_of(p.line) / whole) if whole else p for p in parts]
    return features


def _feature(
    location: Text, kind: object, positions: Any, properties: Mapping[str, object]
) -> Feature:
    positions = [positions] if kind == "Point" else positions
    if (
        not isinstance(positions, list | tuple)
        or len(positions) < 1 + (kind == "LineString")
        or not all(map(_is_position, positions))
    ):
        raise InputError(Text("The coordinates must be pairs of numbers, and a line needs two."))
    first_m, last_m = ([*positions[tip], 0][2] for tip in (0, -1))
    heights_m = (
        float(first_m) if _is_figure(first_m) else 0.0,
        float(last_m) if _is_figure(last_m) else 0.0,
    )
    return Feature(location, [(float(p[0]), float(p[1])) for p in positions], properties, heights_m)


def _simple(geometry: Any, depth: int) -> Iterator[tuple[object, Any]]:
    """Yield the type and coordinates of each simple geometry, unpacking collections."""
    kind = child(geometry, "type")
    members = child(geometry, "geometries" if kind == "GeometryCollection" else "coordinates")
    if kind == "GeometryCollection" and isinstance(members, list):
        if not depth:
            raise InputError(Text("Collections lie too deep inside each other."))
        for member in members:
            yield from _simple(member, depth - 1)
    elif kind in tuple(SINGLE_KINDS) and isinstance(members, list | tuple):
        yield from ((SINGLE_KINDS[kind], member) for member in members)
    else:
        yield kind, members


def _is_position(position: Any) -> bool:
    return (
        isinstance(position, list | tuple)
        and len(position) > 1
        and all(map(_is_figure, position[:2]))
    )


def _is_figure(value: Any) -> bool:
    return type(value) in (int, float) and abs(value) < 1e12
