"""Write a GeoPackage for a GIS: layers of pipes, nodes and links with their results."""

import sqlite3
import struct
from collections.abc import Sequence
from contextlib import closing

from app.common.i18n import Language, Text
from app.documents.exports.features import Shape, in_system, shapes_with_results
from app.documents.exports.rest import earth_losses, layout_losses, rest_of, underlay_losses
from app.documents.formats import earth
from app.model.coordinate_systems import epsg_code
from app.model.nodes_and_pipes import Node, Pipe
from app.model.project import Project
from app.model.project_file import compact_json

_NO_SYSTEM, _OWN_SYSTEM = -1, 100_000
_KEY = "fid INTEGER PRIMARY KEY AUTOINCREMENT NOT NULL"
# The tables that OGC 12-128 (GeoPackage 1.3) requires, and ours.
_SCHEMA = """
PRAGMA application_id = 1196444487;
PRAGMA user_version = 10300;
CREATE TABLE gpkg_spatial_ref_sys (
    srs_name TEXT NOT NULL, srs_id INTEGER PRIMARY KEY, organization TEXT NOT NULL,
    organization_coordsys_id INTEGER NOT NULL, definition TEXT NOT NULL, description TEXT);
CREATE TABLE gpkg_contents (
    table_name TEXT NOT NULL PRIMARY KEY, data_type TEXT NOT NULL, identifier TEXT UNIQUE,
    description TEXT DEFAULT '',
    last_change DATETIME NOT NULL DEFAULT (strftime('%Y-%m-%dT%H:%M:%fZ','now')),
    min_x DOUBLE, min_y DOUBLE, max_x DOUBLE, max_y DOUBLE,
    srs_id INTEGER REFERENCES gpkg_spatial_ref_sys (srs_id));
CREATE TABLE gpkg_geometry_columns (
    table_name TEXT NOT NULL UNIQUE REFERENCES gpkg_contents (table_name),
    column_name TEXT NOT NULL, geometry_type_name TEXT NOT NULL,
    srs_id INTEGER NOT NULL REFERENCES gpkg_spatial_ref_sys (srs_id),
    z TINYINT NOT NULL, m TINYINT NOT NULL, PRIMARY KEY (table_name, column_name));
INSERT INTO gpkg_spatial_ref_sys VALUES
    ('Undefined Cartesian SRS', -1, 'NONE', -1, 'undefined', NULL),
    ('Undefined geographic SRS', 0, 'NONE', 0, 'undefined', NULL);
CREATE TABLE vodohin (fid INTEGER PRIMARY KEY AUTOINCREMENT NOT NULL, project TEXT);
"""


def write_geopackage(project: Project, _: Language) -> bytes:
    """Write the project in its own grid, or else in degrees.

    The table `vodohin` holds what is neither a pipe nor a node. It is not listed as a layer.
    """
    system = project.coordinate_system or (earth.WGS_84 if project.origin else None)
    mapped = in_system(project, system)
    layers: dict[str, list[Shape]] = {"pipes": [], "nodes": [], "links": []}
    for shape in shapes_with_results(project):
        name = {Pipe: "pipes", Node: "nodes"}.get(type(shape.element), "links")
        layers[name].append(shape._replace(line=mapped(shape.line)))
    with closing(sqlite3.connect(":memory:")) as db:
        db.executescript(_SCHEMA)
        _add_system(db, earth.WGS_84)
        system_id = _add_system(db, system) if system else _NO_SYSTEM
        for name, shapes in layers.items():
            if shapes or name != "links":
                _add_layer(db, name, shapes, system_id)
        db.execute("INSERT INTO vodohin (project) VALUES (?)", [compact_json(rest_of(project))])
        db.commit()
        return db.serialize()


def losses(project: Project) -> list[Text]:
    """Return warnings about what a GeoPackage does not keep of this project."""
    return [*earth_losses(project), *layout_losses(project), *underlay_losses(project)]


def _add_system(db: sqlite3.Connection, system: str) -> int:
    crs, code = earth.crs_of(system), epsg_code(system)
    definition = crs.to_wkt("WKT1_GDAL") if code else system
    row = crs.name, code or _OWN_SYSTEM, "EPSG" if code else "NONE", code or _OWN_SYSTEM, definition
    db.execute("INSERT OR IGNORE INTO gpkg_spatial_ref_sys VALUES (?, ?, ?, ?, ?, NULL)", row)
    return code or _OWN_SYSTEM


def _add_layer(db: sqlite3.Connection, name: str, shapes: Sequence[Shape], system_id: int) -> None:
    """Add a table of features. Its columns are the project's own keys, so they need no escaping."""
    kind = "POINT" if name == "nodes" else "LINESTRING"
    types = {key: _type_of(value) for shape in shapes for key, value in shape.properties.items()}
    columns = "".join(f', "{key}" {column_type}' for key, column_type in types.items())
    db.execute(f"CREATE TABLE {name} ({_KEY}, geom {kind}{columns})")
    db.executemany(
        f"INSERT INTO {name} VALUES (NULL, ?{', ?' * len(types)})",
        ([_geometry(shape, system_id), *map(shape.properties.get, types)] for shape in shapes),
    )
    axes = [*zip(*(point for shape in shapes for point in shape.line), strict=True)] or [(0.0,)] * 2
    db.execute(
        "INSERT INTO gpkg_contents (table_name, identifier, data_type, min_x, min_y, max_x,"
        " max_y, srs_id)"
        " VALUES (?, ?, 'features', ?, ?, ?, ?, ?)",
        [name, name, *map(min, axes), *map(max, axes), system_id],
    )
    db.execute(
        "INSERT INTO gpkg_geometry_columns VALUES (?, 'geom', ?, ?, 0, 0)", [name, kind, system_id]
    )


def _type_of(value: object) -> str:
    return "BOOLEAN" if isinstance(value, bool) else "TEXT" if isinstance(value, str) else "DOUBLE"


def _geometry(shape: Shape, system_id: int) -> bytes:
    import shapely

    drawn = shapely.Point(shape.line[0]) if len(shape.line) == 1 else shapely.LineString(shape.line)
    return struct.pack("<2sBBi", b"GP", 0, 1, system_id) + shapely.to_wkb(drawn, byte_order=1)
