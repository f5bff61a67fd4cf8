"""Import a GeoJSON file. Its lines become pipes, and its points become nodes."""

import re
from collections.abc import Iterator, Sequence
from functools import partial
from typing import Any

from app.common.errors import InputError
from app.common.i18n import Text
from app.documents.formats.earth import from_system
from app.documents.imports.features import Drawing, Feature, take_drawing
from app.documents.imports.reading import Part, Reading, Stage
from app.model.checks import parse_without_cross_checks
from app.model.geometry import length_of
from app.model.glossary import child

_SINGLE = {"MultiLineString": "LineString", "MultiPoint": "Point"}
_KINDS = ("FeatureCollection", "Feature", "GeometryCollection", "LineString", "Point", *_SINGLE)
_MAX_NESTING = 4


def is_geojson(data: Any) -> bool:
    """Return whether parsed JSON is a GeoJSON object of a type that can hold lines or points."""
    return child(data, "type") in _KINDS


def geojson_parts(reading: Reading, file: str, data: Any) -> Iterator[Part]:
    """Yield the parts of a GeoJSON file: Vodohin's project data, if any, and the drawing.

    The GeoJSON files of an import may be layers of one map, so a file with only points is taken
    before those with lines.
    """
    items = child(data, "features") if data["type"] == "FeatureCollection" else [data]
    if not isinstance(items, list):
        raise InputError(Text("“features” must be a list."))
    features: list[Feature] = []
    for number, item in enumerate(items, 1):
        location = Text("{place}, feature {number}", place=file, number=number)
        with reading.at(location):
            parts = list(_features(reading, file, location, item))
            whole = sum(length_of(part.line) for part in parts) if len(parts) > 1 else 0
            features += [p._replace(share=length_of(p.line) / whole) if whole else p for p in parts]
    reading.halt_if_blocked()
    if not features and "vodohin" not in data:
        raise InputError(Text("There are no lines or points in the file."))
    unit = "degrees"
    if (rest := data.get("vodohin")) is not None:
        project = parse_without_cross_checks(rest)
        unit = "degrees" if project.origin else "m"
        yield Part(Stage.PROJECT, partial(reading.start_from, project, file))
    drawing = Drawing(file, _in_degrees(features, data.get("crs")), unit, is_ours=rest is not None)
    has_lines = any(len(feature.line) > 1 for feature in features)
    yield Part(Stage.DRAWING if has_lines else Stage.NODES, partial(take_drawing, reading, drawing))


def _features(reading: Reading, file: str, location: Text, item: Any) -> Iterator[Feature]:
    given = child(item, "properties")
    properties = {
        key: value
        for key, value in (given.items() if isinstance(given, dict) else ())
        if not isinstance(value, dict | list)
    }
    if isinstance(label := child(item, "id"), str | int):
        properties.setdefault("id", label)
    geometry = child(item, "geometry") if child(item, "type") == "Feature" else item
    for kind, positions in _shapes(geometry, _MAX_NESTING):
        if kind not in ("Point", "LineString"):
            reading.leave_out(file, Text("What is neither a line nor a point: {items}."), location)
            continue
        positions = [positions] if kind == "Point" else positions
        if (
            not isinstance(positions, list)
            or len(positions) < 1 + (kind == "LineString")
            or not all(map(_is_position, positions))
        ):
            raise InputError(
                Text("The coordinates must be pairs of numbers, and a line needs two.")
            )
        first_m, last_m = (float([*positions[tip], 0][2] or 0) for tip in (0, -1))
        yield Feature(
            location, [(float(p[0]), float(p[1])) for p in positions], properties, (first_m, last_m)
        )


def _shapes(geometry: Any, depth: int) -> Iterator[tuple[object, Any]]:
    """Yield the type and coordinates of each simple geometry, unpacking collections."""
    kind = child(geometry, "type")
    members = child(geometry, "geometries" if kind == "GeometryCollection" else "coordinates")
    if kind == "GeometryCollection" and isinstance(members, list):
        if not depth:
            raise InputError(Text("Collections lie too deep inside each other."))
        for member in members:
            yield from _shapes(member, depth - 1)
    elif kind in tuple(_SINGLE) and isinstance(members, list):
        yield from ((_SINGLE[kind], member) for member in members)
    else:
        yield kind, members


def _is_position(position: Any) -> bool:
    if not isinstance(position, list) or len(position) < 2:
        return False
    axes = position[:2] + [height for height in position[2:3] if height is not None]
    return all(type(axis) in (int, float) and abs(axis) < 1e12 for axis in axes)


def _in_degrees(features: Sequence[Feature], crs: Any) -> Sequence[Feature]:
    """Convert the features to WGS 84 if the file names an EPSG coordinate system.

    The standard allows only WGS 84, but a GIS writes the layer's own system, and names it.
    """
    name = str(child(child(crs, "properties"), "name"))
    if not (found := re.search(r"EPSG\D.*?(\d{4,6})$", name[:200], re.IGNORECASE)):
        return features
    if (mapper := from_system(int(found[1]))) is None:
        raise InputError(
            Text(
                "The system of coordinates {name} is not known. Save the layer in WGS 84.",
                name=name,
            )
        )
    return [feature._replace(line=mapper(feature.line)) for feature in features]
