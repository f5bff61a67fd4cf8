"""Write and restore backups that suit both SQLite and PostgreSQL.

A backup is a ZIP with a manifest, and JSON lines for each table. Tables are read from the database
itself and not from today's models. An old backup is restored into the schema that it was made from,
and then migrated like any old database.
"""

import base64
import errno
import itertools
import json
import os
import tempfile
import zipfile
import zlib
from collections.abc import Iterable, Iterator
from contextlib import closing, suppress
from datetime import datetime
from pathlib import Path
from typing import Any

from sqlalchemy import URL, Connection, DateTime, LargeBinary, MetaData, Table, select
from sqlalchemy.exc import OperationalError, StatementError

from app import __version__
from app.common.errors import InputError
from app.common.i18n import Text
from app.services.storage.base import now
from app.services.storage.database import Database
from app.services.storage.migrate import (
    copy_aside,
    require_known,
    revision_of,
    schema_lock,
    upgrade,
)

FORMAT = 1
_MANIFEST = "manifest.json"
_VERSION_TABLE = "alembic_version"
_BATCH_SIZE = 1000
_DAMAGE_ERRORS = (
    zipfile.BadZipFile,
    zlib.error,
    EOFError,
    KeyError,
    TypeError,
    ValueError,
    OverflowError,
    OSError,
    RuntimeError,  # zipfile raises it for a password or an unknown compression
    StatementError,
)


def write_backup(database: Database, path: Path) -> dict[str, int]:
    """Save a consistent snapshot, even while a server runs. Return each table's row count.

    Raise `InputError` if there is no Vodohin database to save.
    """
    if database.sqlite_file and not database.sqlite_file.exists():
        raise InputError(_NOTHING_TO_SAVE)
    # The file is private, since it holds password hashes, and gets its name only when complete.
    handle, unfinished = tempfile.mkstemp(dir=path.parent, prefix=f"{path.name}.")
    try:
        with os.fdopen(handle, "wb") as file, database.reader.begin() as connection:
            with zipfile.ZipFile(file, "w", zipfile.ZIP_DEFLATED) as archive:
                rows = _write_archive(connection, archive)
            file.flush()
            os.fsync(file.fileno())
        Path(unfinished).replace(path)
    finally:
        Path(unfinished).unlink(missing_ok=True)
    return rows


def write_backup_of(url: URL, path: Path) -> None:
    """Connect to a database and save it. This is for a worker, which has no connection."""
    with closing(Database(url)) as database:
        write_backup(database, path)


def restore_over_damage(file: Path, path: Path) -> tuple[dict[str, int], Path]:
    """Replace a damaged SQLite file with a backup. Return the counts, and the file's new name.

    The backup is loaded into a new file first, so that a bad one changes nothing.
    """
    aside = file.with_name(f"{file.stem}-damaged-{now():%Y%m%d-%H%M%S}{file.suffix}")
    with tempfile.TemporaryDirectory(dir=file.parent) as folder:
        fresh = Path(folder, file.name)
        with closing(Database(URL.create("sqlite", database=str(fresh)))) as database:
            rows = restore_backup(database, path)
        for ending in ("-shm", "-wal", "-journal", ""):
            with suppress(FileNotFoundError):
                Path(f"{file}{ending}").rename(f"{aside}{ending}")
        fresh.rename(file)
    return rows, aside


def restore_backup(database: Database, path: Path, *, replace: bool = False) -> dict[str, int]:
    """Load a backup, all or nothing, and return each table's row count.

    A database with data in it is refused unless `replace` is set. `InputError` is also raised for a
    damaged backup, a schema from a newer Vodohin, or a database with another program's tables.
    """
    try:
        with zipfile.ZipFile(path) as archive, schema_lock(database) as connection:
            manifest = json.loads(archive.read(_MANIFEST))
            require_known(manifest["schema"] if manifest["format"] == FORMAT else "?")
            _clear_database(database, connection, replace)
            upgrade(connection, manifest["schema"])
            rows = {
                table.name: _load_table(connection, archive, table) for table in _tables(connection)
            }
            if rows != manifest["rows"]:
                raise ValueError("rows are missing")
            upgrade(connection)
    except _DAMAGE_ERRORS as error:
        if _is_system_error(error):
            raise
        message = Text(
            "{path} is not a Vodohin backup, or is damaged. Nothing was changed.", path=path
        )
        raise InputError(message) from error
    return rows


_NOTHING_TO_SAVE = Text("There is no Vodohin database here. Check --data-dir and the settings.")


def _is_system_error(error: Exception) -> bool:
    """Return whether an error comes from the disk or the database, not a damaged backup.

    EINVAL counts as damage: a damaged ZIP can make its reader seek to before the start of the file.
    """
    if isinstance(error, OSError):
        return error.errno not in (errno.EINVAL, None)
    return isinstance(error, OperationalError)


def _write_archive(connection: Connection, archive: zipfile.ZipFile) -> dict[str, int]:
    if (revision := revision_of(connection)) is None:
        raise InputError(_NOTHING_TO_SAVE)
    rows = {}
    for table in _tables(connection):
        query = (
            select(table)
            .order_by(*table.primary_key)
            .execution_options(yield_per=_batch_size(table))
        )
        rows[table.name] = 0
        with archive.open(f"{table.name}.jsonl", "w", force_zip64=True) as file:
            for row in connection.execute(query).mappings():
                line = json.dumps(dict(row), ensure_ascii=False, default=_as_text)
                file.write(f"{line}\n".encode())
                rows[table.name] += 1
    made = {"format": FORMAT, "program": __version__, "made_at": now().isoformat()}
    archive.writestr(_MANIFEST, json.dumps(made | {"schema": revision, "rows": rows}, indent=1))
    return rows


def _clear_database(database: Database, connection: Connection, replace: bool) -> None:
    """Drop Vodohin's tables before a restore. Refuse to drop data unless `replace` is set."""
    revision = revision_of(connection)
    if revision is None:
        if _tables(connection):
            raise InputError(Text("The database holds another program's tables. Use an empty one."))
        return
    require_known(revision)
    if any(connection.execute(select(table).limit(1)).first() for table in _tables(connection)):
        if not replace:
            raise InputError(
                Text("The database is not empty. Add --replace to discard all that it holds.")
            )
        copy_aside(database, revision)
    _reflected(connection).drop_all(connection)


def _load_table(connection: Connection, archive: zipfile.ZipFile, table: Table) -> int:
    count = 0
    with archive.open(f"{table.name}.jsonl") as file:
        rows = _rows(file, table)
        while batch := list(itertools.islice(rows, _batch_size(table))):
            connection.execute(table.insert(), batch)
            count += len(batch)
    return count


def _rows(lines: Iterable[bytes], table: Table) -> Iterator[dict[str, Any]]:
    moments = [column.name for column in table.columns if isinstance(column.type, DateTime)]
    columns, binaries = {*table.columns.keys()}, _binary_columns(table)
    for line in lines:
        row = json.loads(line)
        if {*row} != columns:
            raise ValueError("a row has other columns than its table")
        row |= {
            name: base64.b64decode(row[name], validate=True)
            for name in binaries
            if row[name] is not None
        }
        yield row | {name: datetime.fromisoformat(row[name]) for name in moments if row[name]}


def _as_text(value: datetime | bytes) -> str:
    return value.isoformat() if isinstance(value, datetime) else base64.b64encode(value).decode()


def _binary_columns(table: Table) -> list[str]:
    return [column.name for column in table.columns if isinstance(column.type, LargeBinary)]


def _batch_size(table: Table) -> int:
    """Return how many rows to handle at once: one if they hold pictures, which take megabytes."""
    return 1 if _binary_columns(table) else _BATCH_SIZE


def _tables(connection: Connection) -> list[Table]:
    """Return the data tables, each after those that it refers to."""
    return [table for table in _reflected(connection).sorted_tables if table.name != _VERSION_TABLE]


def _reflected(connection: Connection) -> MetaData:
    metadata = MetaData()
    metadata.reflect(connection)
    return metadata
