"""Recognise a file's format, and choose its reader.

The content decides, since people rename files freely.
"""

import re
from collections.abc import Iterator, Sequence
from functools import partial

from app.common.errors import InputError
from app.common.i18n import Text
from app.documents.formats import rasters
from app.documents.imports import backgrounds, ground
from app.documents.imports.bundles import WORLD_FILES
from app.documents.imports.coordinates import system_beside
from app.documents.imports.grids import Grid, delimited_grid, workbook_grids
from app.documents.imports.inp import take_inp
from app.documents.imports.inp_text import is_inp
from app.documents.imports.jaltantra import is_jaltantra, take_jaltantra
from app.documents.imports.maps import geopackage, shapefiles
from app.documents.imports.maps.dxf import dxf_parts
from app.documents.imports.maps.dxf_entities import is_dxf
from app.documents.imports.maps.geojson import geojson_parts, is_geojson
from app.documents.imports.maps.kml import is_kml, kml_parts
from app.documents.imports.maps.layers import layer_parts
from app.documents.imports.maps.wkt import wkt_layer
from app.documents.imports.reading import File, Part, Reading, Stage
from app.documents.imports.siting_files import siting_parts
from app.documents.imports.tables import table_parts
from app.documents.imports.text import NOT_READABLE, decode
from app.model.checks import parse_project
from app.model.project_file import read_json

WORKBOOKS = (b"PK\x03\x04", b"\xd0\xcf\x11\xe0")
_PICTURES = (b"\x89PNG", b"\xff\xd8\xff")
_JSON = rb"[\s\0\xef\xbb\xbf\xff\xfe]*\{"  # after any byte-order mark
_A_SCAN = Text("This is a picture. To trace it, open a project and drop it on the plan.")
_NEAR_MISSES = {
    rb"AC10\d\d": Text("This is a DWG drawing. Save it as DXF."),
    rb"%PDF": _A_SCAN,
    rb"Rar!|7z\xbc\xaf": Text("Of archives, only ZIP is read. Unpack this one first."),
    rb"..?<EPANET2>": Text("This is EPANET's own project. Export its network as .inp."),
}


def parts_of(reading: Reading, file: File) -> Iterator[Part]:
    """Yield the parts that a file adds to an import. Refuse a format that cannot be read."""
    content = file.content
    for mark, advice in _NEAR_MISSES.items():
        if re.match(mark, content, re.DOTALL):
            raise InputError(advice)
    if file.name.lower().endswith(".hgt"):  # which has no header at all
        terrain = rasters.terrain_of_tile(file.name, content)
        yield Part(Stage.DETAILS, partial(ground.add_terrain, reading, file.name, terrain))
    elif rasters.is_tiff(content) or content.startswith(_PICTURES):
        yield Part(Stage.DETAILS, partial(_take_raster, reading, file))
    elif content.startswith(shapefiles.MARK):
        yield from shapefiles.shapefile_parts(reading, file)
    elif content.startswith(geopackage.MARK):
        yield from geopackage.geopackage_parts(reading, file)
    elif content.startswith(WORKBOOKS):
        yield from _grid_parts(reading, file, workbook_grids(reading, file))
    elif is_dxf(content):
        yield from dxf_parts(reading, file)
    elif re.match(_JSON, content) or file.name.lower().endswith("json"):
        yield from _json_parts(reading, file)
    else:
        yield from _text_parts(reading, file, decode(reading, file))


def _take_raster(reading: Reading, file: File) -> None:
    """Take a terrain model as the ground, or a georeferenced picture as the underlay."""
    world = next((file.beside[ending] for ending in WORLD_FILES if ending in file.beside), None)
    if not (world or rasters.is_tiff(file.content)):
        raise InputError(_A_SCAN)
    image = rasters.open_raster(file.content)
    if not (
        placement := rasters.placement_in(image)
        or (world and rasters.placement_by_world_file(world))
    ):
        raise InputError(
            Text(
                "The TIFF does not say where it lies. Add its world file, or save it as PNG and"
                " drop it on the plan."
            )
        )
    placement = rasters.Placement(
        placement.matrix, placement.system or system_beside(reading, file)
    )
    if rasters.holds_levels(image):
        ground.add_terrain(reading, file.name, rasters.terrain_in(image, placement))
    else:
        backgrounds.take_picture(reading, file.name, image, placement)


def _text_parts(reading: Reading, file: File, text: str) -> Iterator[Part]:
    name, opening = file.name, text.lstrip()[:1]
    if not opening:
        raise InputError(Text("The file is empty."))
    if is_kml(text):
        yield from kml_parts(reading, name, text)
    elif is_inp(text):
        yield Part(Stage.NETWORK, partial(take_inp, reading, name, text))
    elif opening == "<" or name.lower().endswith((".inp", ".dxf")):
        raise InputError(NOT_READABLE)
    else:
        yield from list(siting_parts(reading, name, text)) or _grid_parts(
            reading, file, [delimited_grid(name, text)]
        )


def _grid_parts(reading: Reading, file: File, grids: Sequence[Grid]) -> Iterator[Part]:
    tables = []
    for grid in grids:
        if is_jaltantra(grid):
            yield Part(Stage.NETWORK, partial(take_jaltantra, reading, grid))
        elif layer := wkt_layer(reading, grid):
            system = layer.system or system_beside(reading, file)
            yield from layer_parts(reading, grid.name, [layer._replace(system=system)])
        else:
            tables.append(grid)
    if len(tables) == len(grids) or any(grid.rows for grid in tables):
        yield from table_parts(reading, file.name, tables)


def _json_parts(reading: Reading, file: File) -> Iterator[Part]:
    data = read_json(file.content)
    if is_geojson(data):
        yield from geojson_parts(reading, file.name, data)
    else:
        yield Part(Stage.PROJECT, partial(reading.start_from, parse_project(data), file.name))
