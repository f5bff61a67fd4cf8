"""Read the layers of a GeoPackage, which is an SQLite database."""

import itertools
import sqlite3
from collections.abc import Iterator
from contextlib import closing, suppress
from typing import Any

from app.common.errors import InputError
from app.common.i18n import Text
from app.documents.formats.earth import system_in
from app.documents.formats.wkb import geometry_in
from app.documents.imports.coordinates import UNREAD_SYSTEM, UNSTATED
from app.documents.imports.maps.features import Layer
from app.documents.imports.maps.geometries import Record, features_of
from app.documents.imports.maps.layers import MAX_LAYERS, layer_parts
from app.documents.imports.reading import File, Part, Reading
from app.model.project_file import read_json

MARK = b"SQLite format 3\0"
_ENVELOPE_BYTES = (0, 32, 48, 48, 64)
_MAX_VALUE_BYTES = 20 * 2**20
_MAX_MILLION_STEPS = 100  # a hundred times what the largest file that is allowed needs for a layer


def geopackage_parts(reading: Reading, file: File) -> Iterator[Part]:
    """Yield the parts of a GeoPackage: Vodohin's project data, if any, and its layers."""
    try:
        with closing(_opened(file.content)) as db:
            tables = _plain_tables(db)
            if not tables >= {"gpkg_geometry_columns", "gpkg_spatial_ref_sys"}:
                raise InputError(
                    Text("This database is no GeoPackage, or has no layers of lines or points.")
                )
            layers = list(_layers(reading, file.name, db, tables))
            rest = "vodohin" in tables and db.execute("SELECT project FROM vodohin").fetchone()
    except (sqlite3.Error, MemoryError, UnicodeError, OverflowError):
        raise InputError(Text("The GeoPackage is damaged.")) from None
    yield from layer_parts(
        reading, file.name, layers, read_json(str(rest[0]).encode()) if rest else None
    )


def _opened(content: bytes) -> sqlite3.Connection:
    """Open a database in memory, where its schema can neither run for long nor reach a file."""
    db, steps = sqlite3.connect(":memory:"), itertools.count()
    db.deserialize(content[:18] + b"\1\1" + content[20:])  # memory has no write-ahead log
    db.text_factory = lambda text: text.decode(errors="replace")
    db.setlimit(sqlite3.SQLITE_LIMIT_LENGTH, _MAX_VALUE_BYTES)
    db.setlimit(sqlite3.SQLITE_LIMIT_ATTACHED, 0)
    db.set_progress_handler(lambda: next(steps) > _MAX_MILLION_STEPS, 1_000_000)
    db.executescript(
        "PRAGMA trusted_schema = OFF; PRAGMA query_only = ON; PRAGMA cell_size_check = ON"
    )
    return db


def _plain_tables(db: sqlite3.Connection) -> set[str]:
    """Return the tables that only hold data. Views and virtual tables are programs."""
    query = "SELECT name FROM sqlite_master WHERE type = 'table' AND rootpage > 0"
    return {name for [name] in db.execute(query)}


def _layers(
    reading: Reading, file: str, db: sqlite3.Connection, tables: set[str]
) -> Iterator[Layer]:
    listed = db.execute(
        "SELECT table_name, column_name, organization, organization_coordsys_id, definition"
        " FROM gpkg_geometry_columns LEFT JOIN gpkg_spatial_ref_sys USING (srs_id) LIMIT ?",
        [MAX_LAYERS + 1],
    )
    for table, column, authority, code, definition in listed.fetchall():
        if table not in tables:
            reading.leave_out(file, Text("Layers: {items}."), str(table))
            continue
        location = f"{file} [{table.replace('/', ' ')}]"
        system = None
        if str(authority).upper() == "EPSG" and isinstance(code, int):
            system = f"EPSG:{code}"
        elif "CS[" in str(definition) and not (system := system_in(str(definition))):
            reading.note(location, UNREAD_SYSTEM)
        features = features_of(reading, location, _records(db, table, str(column)))
        yield Layer(location, table, features, system, UNSTATED)


def _records(db: sqlite3.Connection, table: str, geometry: str) -> Iterator[Record]:
    # This list leaves out calculated columns, which are programs too.
    columns = db.execute("SELECT name, pk FROM pragma_table_info(?)", [table]).fetchall()
    names = [
        name for name, is_key in columns if name != geometry and not (is_key and name == "fid")
    ]
    selected = ", ".join(map(_quoted, (geometry, *names)))
    if geometry not in (name for name, _ in columns):
        raise sqlite3.DatabaseError
    for blob, *values in db.execute(f"SELECT {selected} FROM {_quoted(table)}"):
        given = zip(names, values, strict=True)
        yield _geometry(blob), {k: v for k, v in given if not (v is None or isinstance(v, bytes))}


def _geometry(blob: Any) -> dict[str, Any] | None:
    if not isinstance(blob, bytes):
        return None
    with suppress(ValueError, IndexError):
        return geometry_in(blob[8 + _ENVELOPE_BYTES[blob[3] >> 1 & 7] :])
    return {"type": "LineString"}  # with no points, so that it is listed as damaged


def _quoted(name: str) -> str:
    return '"{}"'.format(name.replace('"', '""'))
