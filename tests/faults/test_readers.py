"""A damaged input is read or refused with its cause. Networks are in `documents/files`."""

import json
import random
import zipfile
from functools import partial
from pathlib import Path

import pytest

from app.common.errors import InputError
from app.common.i18n import UKRAINIAN
from app.common.numbers import parse_number, parse_points, parse_range, parse_series
from app.documents.calculators.form import split_numbers
from app.documents.exports import FORMATS
from app.documents.formats.pictures import read_scan, stored_picture
from app.documents.logs.dates import read_clock, read_year
from app.documents.tables.paste import apply_block
from app.documents.tables.pasted_block import read_block
from app.model.editing.document import Document
from app.model.editing.draft import revise
from app.model.editing.schemes import read_stops
from app.services.storage.backup import restore_backup
from tests.documents.files.test_ground import slope, village
from tests.documents.files.test_maps import COLUMNS, streets
from tests.support.damage import TRIES, damaged
from tests.support.files import imported, said
from tests.support.maps import POLTAVA, files_in, geotiff, sampled, write_layer, zipped
from tests.support.networks import example
from tests.support.scans import scan
from tests.support.stored import contents

BACKUP = Path(__file__).parents[1] / "compatibility" / "format-1" / "backup.zip"
VILLAGE = Document.of(example("groundwater"))


def is_read(read, content):
    try:
        read(content)
    except InputError as refusal:
        causes = [UKRAINIAN.plain(problem.message) for problem in refusal.problems]
    else:
        return True
    assert causes
    assert all(causes)
    return False


def paste(table, text):
    block = read_block(table, text.replace("|", "\t"))
    revise(VILLAGE, lambda draft: apply_block(draft, block, [], UKRAINIAN))


@pytest.mark.parametrize(
    ("read", "typed"),
    [
        (partial(parse_number, language=UKRAINIAN), "1 200,5·10⁻⁴"),
        (partial(parse_points, language=UKRAINIAN), "10,5 20; 30 -41"),
        (partial(parse_range, language=UKRAINIAN), "80 – 120,5 %"),
        (partial(parse_series, max_number=69), "1-3, 7; 12"),
        (read_stops, "2 + 3·4"),
        (read_clock, "12:35:10"),
        (read_year, "1987"),
        (split_numbers, "1,5; 2,5 31\n4"),
        (partial(paste, "pipes"), "Ділянка|Довжина, км|Діаметр, мм\n1-77|1,5|110\n77-78|0,25|63"),
        (partial(paste, "pipes"), "1-77|1|77|150|110|pe\n77-78|77|78|25|63|pe"),
        (partial(paste, "nodes"), "Вузол|x|y|Позначка, м\n1|15|25|101,5\n77|35|45|99"),
        (partial(paste, "districts"), "Назва|Площа, га|Щільність|Норма\nЦентр|12,5|35|150"),
    ],
)
def test_what_is_typed_or_pasted(read, typed):
    assert is_read(read, typed)
    chance = random.Random(typed)
    for _ in range(TRIES):
        is_read(read, damaged(typed.encode(), chance).decode(errors="replace"))


@pytest.mark.parametrize("kind", ["PNG", "JPEG"])
@pytest.mark.parametrize("read", [read_scan, stored_picture])
def test_a_picture(read, kind):
    chance, picture = random.Random(kind), scan(kind, (120, 80))
    assert {is_read(read, damaged(picture, chance)) for _ in range(TRIES)} == {True, False}


def test_a_backup(backend, new_settings, connect, tmp_path):
    chance, path = random.Random(backend), tmp_path / "damaged.zip"
    with zipfile.ZipFile(BACKUP) as archive:
        members = {name: archive.read(name) for name in archive.namelist()}
    database = connect(new_settings(backend))
    restore = partial(restore_backup, database, replace=True)
    assert sum(restore(BACKUP).values()) > 50
    refusals = 0
    for number in range(TRIES // 10):
        before = contents(database)
        if number % 3:
            name = chance.choice(sorted(members))
            with zipfile.ZipFile(path, "w") as archive:
                for member, content in (members | {name: _mistyped(members[name], chance)}).items():
                    archive.writestr(member, content)
        else:
            path.write_bytes(damaged(BACKUP.read_bytes(), chance))
        if not is_read(restore, path):
            refusals += 1
            assert contents(database) == before
    assert refusals
    assert is_read(restore, BACKUP)


def _mistyped(content, chance):
    """Still JSON, so that the damage gets as far as the database."""
    first, _, rest = content.partition(b"\n") if content.startswith(b'{"') else (content, b"", b"")
    row, odd = json.loads(first), chance.choice([None, True, 10**30, 1e308, "", "\0", [], {"a": 1}])
    changed = row | {chance.choice([*row, "unknown"]): odd} if chance.random() < 0.9 else odd
    return json.dumps(changed).encode() + b"\n" + rest


@pytest.mark.parametrize(
    "name",
    [
        "a.shp",
        "a.shx",
        "a.dbf",
        "a.prj",
        "a.zip",
        "a.kmz",
        "a.csv",
        "a.tif",
        "b.tif",
        "N49E034.hgt",
    ],
)
def test_a_map_or_a_raster(name, tmp_path):
    write_layer(tmp_path / "a.shp", streets(), columns=COLUMNS)
    layer = dict(files_in(tmp_path))
    corner = POLTAVA[0] - 100, POLTAVA[1] + 900
    others = {
        "a.zip": zipped(*layer.items()),
        "a.kmz": zipped(("doc.kml", FORMATS["kml"].write(village(), UKRAINIAN))),
        "a.csv": b'WKT,id\n"LINESTRING (6612000 5496000,6612000 5496090)",a\n'
        b'"POINT Z (6612000 5496090 7)",b',
        "a.tif": geotiff(sampled(slope, corner, 200.0, 5), corner, 200.0, 5564),
        "b.tif": geotiff(sampled(slope, corner, 200.0, 5).astype("uint8"), corner, 200.0, 5564),
        "N49E034.hgt": b"\0001\0 " * 8,
    }
    files, chance = layer if name in layer else {name: others[name]}, random.Random(name)
    assert imported(*files.items(), into=village()).project
    for _ in range(TRIES // 2):
        outcome = imported(*(files | {name: damaged(files[name], chance)}).items(), into=village())
        assert outcome.project or said(outcome)
