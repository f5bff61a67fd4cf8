"""Read a GeoJSON file as a layer."""

import re
from collections.abc import Iterator
from pathlib import PurePath
from typing import Any

from app.common.errors import InputError
from app.common.i18n import Text
from app.documents.imports.maps.features import Layer
from app.documents.imports.maps.geometries import SINGLE_KINDS, Record, features_of
from app.documents.imports.maps.layers import layer_parts
from app.documents.imports.reading import Part, Reading
from app.model.glossary import child

_KINDS = (
    "FeatureCollection",
    "Feature",
    "GeometryCollection",
    *SINGLE_KINDS,
    *SINGLE_KINDS.values(),
)


def is_geojson(data: Any) -> bool:
    """Return whether parsed JSON is a GeoJSON object of a type that can hold lines or points."""
    return child(data, "type") in _KINDS


def geojson_parts(reading: Reading, file: str, data: Any) -> Iterator[Part]:
    """Yield the parts of a GeoJSON file: Vodohin's project data, if any, and its features."""
    items = child(data, "features") if data["type"] == "FeatureCollection" else [data]
    if not isinstance(items, list):
        raise InputError(Text("“features” must be a list."))
    features = features_of(reading, file, map(_record, items))
    layer = Layer(file, PurePath(file).stem, features, _system(data.get("crs")), "degrees")
    yield from layer_parts(reading, file, [layer], data.get("vodohin"))


def _record(item: Any) -> Record:
    given = child(item, "properties")
    properties = {
        key: value
        for key, value in (given.items() if isinstance(given, dict) else ())
        if not isinstance(value, dict | list)
    }
    if isinstance(label := child(item, "id"), str | int):
        properties.setdefault("id", label)
    return child(item, "geometry") if child(item, "type") == "Feature" else item, properties


def _system(crs: Any) -> str | None:
    """Return the system that a file names. Of a compound one, that is the first part.

    The standard allows only WGS 84, but a GIS writes the layer's own system, and names it.
    """
    name = str(child(child(crs, "properties"), "name"))[:200]
    found = re.search(
        r"EPSG(?:[:/]+[\d.]{1,7}(?=[:/]))?[:/]+(\d{4,6})(?![\d.])", name, re.IGNORECASE
    )
    return found and f"EPSG:{found[1]}"
