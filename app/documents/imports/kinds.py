"""Recognise a file's format, and choose its reader.

The content decides, since people rename files freely.
"""

import re
from collections.abc import Iterator
from functools import partial

from app.common.errors import InputError
from app.common.i18n import Text
from app.documents.imports.dxf import is_dxf, take_dxf
from app.documents.imports.geojson import geojson_parts, is_geojson
from app.documents.imports.grids import delimited_grid, workbook_grids
from app.documents.imports.inp import take_inp
from app.documents.imports.inp_text import is_inp
from app.documents.imports.reading import File, Part, Reading, Stage
from app.documents.imports.siting_files import siting_parts
from app.documents.imports.tables import table_parts
from app.documents.imports.text import NOT_READABLE, decode
from app.model.checks import parse_project
from app.model.project_file import read_json

MAX_FILE_MB = 20
TOO_LARGE = Text("The file is too large: the limit is {size} MB.", size=MAX_FILE_MB)

WORKBOOKS = (b"PK\x03\x04", b"\xd0\xcf\x11\xe0")
_JSON = rb"[\s\0\xef\xbb\xbf\xff\xfe]*\{"  # after any byte-order mark
_NEAR_MISSES = {
    rb"AC10\d\d": Text("This is a DWG drawing. Save it as DXF."),
    rb"\x89PNG|\xff\xd8\xff|%PDF": Text(
        "This is a picture. To trace it, open a project and drop it on the plan."
    ),
    rb"\x00\x00\x27\x0a|SQLite format": Text("This is a GIS layer. Save it as GeoJSON."),
    rb"..?<EPANET2>": Text("This is EPANET's own project. Export its network as .inp."),
}


def parts_of(reading: Reading, file: File) -> Iterator[Part]:
    """Yield the parts that a file adds to an import. Refuse a format that cannot be read."""
    if len(file.content) > MAX_FILE_MB * 2**20:
        raise InputError(TOO_LARGE)
    for mark, advice in _NEAR_MISSES.items():
        if re.match(mark, file.content, re.DOTALL):
            raise InputError(advice)
    if file.content.startswith(WORKBOOKS):
        yield from table_parts(reading, file.name, workbook_grids(reading, file))
    elif is_dxf(file.content):
        yield Part(Stage.DRAWING, partial(take_dxf, reading, file))
    elif re.match(_JSON, file.content) or file.name.lower().endswith("json"):
        yield from _json_parts(reading, file)
    else:
        yield from _text_parts(reading, file, decode(reading, file))


def _text_parts(reading: Reading, file: File, text: str) -> Iterator[Part]:
    name, opening = file.name, text.lstrip()[:1]
    if not opening:
        raise InputError(Text("The file is empty."))
    if is_inp(text):
        yield Part(Stage.NETWORK, partial(take_inp, reading, name, text))
    elif opening == "<" or name.lower().endswith((".inp", ".dxf")):
        raise InputError(NOT_READABLE)
    else:
        yield from list(siting_parts(reading, name, text)) or table_parts(
            reading, name, [delimited_grid(name, text)]
        )


def _json_parts(reading: Reading, file: File) -> Iterator[Part]:
    data = read_json(file.content)
    if is_geojson(data):
        yield from geojson_parts(reading, file.name, data)
    else:
        yield Part(Stage.PROJECT, partial(reading.start_from, parse_project(data), file.name))
