"""Read a Shapefile, with the table, the coordinate system and the code page that lie beside it."""

import io
import logging
import re
import warnings
from collections.abc import Iterator
from pathlib import PurePath
from typing import Any

from app.common.errors import InputError
from app.common.i18n import Text
from app.documents.imports.coordinates import UNSTATED, system_beside
from app.documents.imports.maps.features import Layer
from app.documents.imports.maps.geometries import Record, features_of
from app.documents.imports.maps.layers import layer_parts
from app.documents.imports.reading import File, Part, Reading
from app.documents.imports.text import ask_code_page

MARK = b"\x00\x00\x27\x0a"
_MAX_NAME_BYTES = 10
_LINES_AND_POINTS = {"POINT": "Point", "MULTIPOINT": "MultiPoint", "POLYLINE": "MultiLineString"}
# What the names of columns were, before the table's format cut them short.
_WHOLE_NAMES = (
    *("діаметр", "довжина", "матеріал", "позначка", "відмітка", "витрата", "початок", "кінець"),
    *("диаметр", "материал", "отметка", "расход", "начало", "статус", "засувки", "гідрант"),
    *("start_node_name", "end_node_name", "initial_status", "initial_quality", "base_demand"),
    *("check_valve", "elevation_m", "diameter_mm"),
)


def shapefile_parts(reading: Reading, file: File) -> Iterator[Part]:
    """Yield the part that a Shapefile adds to an import."""
    if ".dbf" not in file.beside:
        reading.note(file.name, Text("Its .dbf file is missing, so only its shapes are read."))
    encoding = _encoding(reading, file)
    try:
        with warnings.catch_warnings(action="ignore"):
            records = list(_records(file, encoding))
    except Exception:  # pyshp raises almost anything on a damaged file
        raise InputError(
            Text("The Shapefile is damaged, or its files belong to different layers.")
        ) from None
    features = features_of(reading, file.name, records)
    system = system_beside(reading, file)
    layer = Layer(file.name, PurePath(file.name).stem, features, system, UNSTATED)
    yield from layer_parts(reading, file.name, [layer])


def _records(file: File, encoding: str) -> Iterator[Record]:
    import shapefile

    logging.getLogger("shapefile").setLevel(logging.CRITICAL)
    # Given a name, pyshp would open that file or address, so it only ever gets contents.
    contents = {
        key: io.BytesIO(file.beside[f".{key}"])
        for key in ("shx", "dbf")
        if f".{key}" in file.beside
    }
    reader = shapefile.Reader(
        shp=io.BytesIO(file.content), **contents, encoding=encoding, encodingErrors="ignore"
    )
    shapes = map(_geometry, reader.iterShapes())
    if "dbf" not in contents:
        yield from ((shape, {}) for shape in shapes)
        return
    names = [_whole_name(field[0], encoding) for field in reader.fields[1:]]
    for shape, row in zip(shapes, reader.iterRecords(deleted_as_None=True), strict=True):
        if row is not None:
            yield shape, dict(zip(names, row, strict=True))


def _geometry(shape: Any) -> dict[str, Any]:
    kind = _LINES_AND_POINTS.get(shape.shapeTypeName.removesuffix("Z").removesuffix("M"))
    heights = getattr(shape, "z", None) or [0] * len(shape.points)
    points = [(*point[:2], z) for point, z in zip(shape.points, heights, strict=True)]
    if kind == "MultiLineString":
        ends = [*shape.parts[1:], len(points)]
        lines = [points[start:end] for start, end in zip(shape.parts, ends, strict=False)]
        return {"type": kind, "coordinates": lines}
    return {"type": kind, "coordinates": points[0] if kind == "Point" else points}


def _whole_name(name: str, encoding: str) -> str:
    if len(name.encode(encoding, "replace")) < _MAX_NAME_BYTES - 1:
        return name
    if name.casefold() == "diameter_m":
        return "diameter"  # which may have been in mm, so the figures have to tell
    return next((whole for whole in _WHOLE_NAMES if whole.startswith(name.casefold())), name)


def _encoding(reading: Reading, file: File) -> str:
    """Return the encoding of the table. The text itself decides, since .cpg files often lie."""
    table = file.beside.get(".dbf", b"")
    start = int.from_bytes(table[8:10], "little")
    names = (table[at : at + 11].partition(b"\0")[0] for at in range(32, start - 32, 32))
    text = b" ".join([*names, *table[start : start + 2_000_000].split()])
    # A narrow column cuts a letter of UTF-8 in half, so a few stray bytes prove nothing.
    decoded = text.decode(errors="replace")
    if 3 * decoded.count("\ufffd") <= len(re.findall("[\x80-\u052f\u2010-\u2122]", decoded)):
        return "utf-8"
    return ask_code_page(
        reading, file.name, text, file.beside.get(".cpg", b"")[:40].decode("latin-1")
    )
