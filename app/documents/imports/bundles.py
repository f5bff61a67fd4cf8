"""Unpack archives, and put with each file those that belong beside it, such as a .dbf."""

import io
import zipfile
import zlib
from collections.abc import Iterator, Sequence
from pathlib import PurePosixPath

from app.common.errors import InputError
from app.common.i18n import Text
from app.documents.imports.reading import File, Inquiry
from app.model.reshaping import free_id

MAX_FILE_MB = 20
MAX_MEMBERS, MAX_UNPACKED_MB = 300, 100
TOO_LARGE = Text("The file is too large: the limit is {size} MB.", size=MAX_FILE_MB)

WORLD_FILES = (".tfw", ".tifw", ".pgw", ".pngw", ".jgw", ".jpgw", ".jpw", ".wld")
BESIDE = (".dbf", ".shx", ".prj", ".cpg", *WORLD_FILES)
_WITH_OTHERS = (".shp", ".tif", ".tiff", ".png", ".jpg", ".jpeg", ".csv")
_INDEXES_AND_STYLES = (
    ".sbn",
    ".sbx",
    ".qix",
    ".qpj",
    ".qmd",
    ".qml",
    ".xml",
    ".fix",
    ".ovr",
    ".csvt",
    ".idx",
)
_READ_IN_AN_ARCHIVE = (
    ".shp",
    ".gpkg",
    ".kml",
    ".geojson",
    ".json",
    ".dxf",
    ".inp",
    ".csv",
    ".tsv",
    ".xlsx",
    ".xls",
    ".ods",
    ".hgt",
    ".tif",
    ".tiff",
)
_OF_A_WORKBOOK = ("[Content_Types].xml", "mimetype", "xl/")
_DAMAGE = (
    zipfile.BadZipFile,
    zlib.error,
    NotImplementedError,
    RuntimeError,
    ValueError,
    EOFError,
    OSError,
)
_DAMAGED = Text("The archive is damaged, or is protected by a password.")


def bundled(reading: Inquiry, files: Sequence[File]) -> list[File]:
    """Return the files to read, each with those beside it. An archive gives its members."""
    bundles: list[File] = []
    loose = []
    for file in files:
        with reading.at(file.name):
            if len(file.content) > MAX_FILE_MB * 2**20:
                raise InputError(TOO_LARGE)
            if _is_archive(file.content):
                bundles += _grouped(reading, list(_members(reading, file)))
            else:
                loose.append(file)
    taken: set[str] = set()
    named = []
    for file in (*_grouped(reading, loose), *bundles):
        taken.add(name := free_id(PurePosixPath(file.name).name, taken))
        named.append(file._replace(name=name))
    return named


def _grouped(reading: Inquiry, files: Sequence[File]) -> list[File]:
    beside: dict[str, dict[str, bytes]] = {
        _stem(f.name): {} for f in files if _ending(f.name) in _WITH_OTHERS
    }
    main = []
    for file in files:
        ending = _ending(file.name)
        if ending in BESIDE and _stem(file.name) in beside:
            beside[_stem(file.name)][ending] = file.content
        elif ending in BESIDE:
            reading.refuse(
                Text(
                    "This file belongs with a Shapefile or a picture of the same name. Add that"
                    " too."
                ),
                file.name,
            )
        elif not (beside and ending in _INDEXES_AND_STYLES):
            main.append(file)
    return [file._replace(beside=beside.get(_stem(file.name), {})) for file in main]


def _is_archive(content: bytes) -> bool:
    """Whether the content is a ZIP archive of files, and not a workbook, which is a ZIP too."""
    try:
        names = {*zipfile.ZipFile(io.BytesIO(content)).namelist()} if content[:2] == b"PK" else None
    except _DAMAGE:
        return False
    return names is not None and not any(name.startswith(_OF_A_WORKBOOK) for name in names)


def _members(reading: Inquiry, file: File) -> Iterator[File]:
    """Yield the members of an archive that can be read, and list the rest. All stay in memory."""
    archive = zipfile.ZipFile(io.BytesIO(file.content))
    members = {
        _name_of(m): m
        for m in archive.infolist()
        if not (m.is_dir() or "__MACOSX" in m.filename or "/._" in f"/{m.filename}")
    }
    if (
        len(members) > MAX_MEMBERS
        or sum(m.file_size for m in members.values()) > MAX_UNPACKED_MB * 2**20
    ):
        raise InputError(
            Text(
                "An archive may hold at most {count} files, of {size} MB in all.",
                count=MAX_MEMBERS,
                size=MAX_UNPACKED_MB,
            )
        )
    if any(_ending(name) in (".zip", ".kmz") for name in members):
        raise InputError(
            Text("An archive inside an archive is not opened. Unpack the outer one first.")
        )
    placed = {_stem(name) for name in members if _ending(name) in WORLD_FILES}
    wanted = {
        name
        for name in members
        if _ending(name) in _READ_IN_AN_ARCHIVE
        or (_stem(name) in placed and _ending(name) in _WITH_OTHERS)
    }
    if not wanted:
        raise InputError(Text("The archive holds no file that can be read."))
    stems = {_stem(name) for name in wanted if _ending(name) in _WITH_OTHERS}
    for name, member in members.items():
        if name in wanted or (_ending(name) in BESIDE and _stem(name) in stems):
            yield File(name, _unpacked(archive, member))
        elif _ending(name) not in _INDEXES_AND_STYLES:
            reading.leave_out(file.name, Text("Files: {items}."), name)


def _unpacked(archive: zipfile.ZipFile, member: zipfile.ZipInfo) -> bytes:
    # Python inflates the other methods whole, whatever size the archive declares.
    if member.compress_type not in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED):
        raise InputError(_DAMAGED)
    try:
        with archive.open(member) as packed:
            return packed.read(member.file_size + 1)
    except _DAMAGE:
        raise InputError(_DAMAGED) from None


def _name_of(member: zipfile.ZipInfo) -> str:
    """Return a member's path. Windows writes Cyrillic names in its DOS code page, unmarked."""
    name = member.filename
    if not (member.flag_bits & 0x800 or name.isascii()):
        written = name.encode("cp437", "replace")
        name = written.decode(errors="replace")
        name = written.decode("cp866") if "\ufffd" in name else name
    return "".join(filter(str.isprintable, name.replace("\\", "/")))[-200:]


def _ending(name: str) -> str:
    return PurePosixPath(name).suffix.lower()


def _stem(name: str) -> str:
    return name.lower().removesuffix(_ending(name))
