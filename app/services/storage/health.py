"""Refuse a database that is damaged or unsuitable, and say what to do about it."""

import sqlite3
from contextlib import closing
from pathlib import Path

from app.common.errors import InputError
from app.common.i18n import Text
from app.services.storage.database import Database

_MIN_SQLITE = (3, 35)  # the first with RETURNING
_DAMAGE_CODES = (sqlite3.SQLITE_CORRUPT, sqlite3.SQLITE_NOTADB)


def require_suitable(database: Database) -> None:
    """Raise `InputError` for a SQLite that is too old, or a PostgreSQL database not in UTF-8."""
    if database.sqlite_file:
        if sqlite3.sqlite_version_info < _MIN_SQLITE:
            message = Text(
                "This Python has SQLite {found}, and Vodohin needs {needed} or later. Install a"
                " newer Python, or set VODOHIN_DATABASE_URL to a PostgreSQL database.",
                found=".".join(map(str, sqlite3.sqlite_version_info)),
                needed=".".join(map(str, _MIN_SQLITE)),
            )
            raise InputError(message)
        return
    with database.engine.connect() as connection:
        encoding = connection.exec_driver_sql("SHOW server_encoding").scalar()
    if encoding != "UTF8":
        message = Text(
            "The database has the encoding {encoding}, and Vodohin needs UTF-8. Create one with:"
            " createdb --encoding=UTF8 --locale=C --template=template0 NAME",
            encoding=encoding,
        )
        raise InputError(message)


def is_damage(error: BaseException | None) -> bool:
    """Whether an error of SQLite's means that its file is damaged."""
    return getattr(error, "sqlite_errorcode", 0) & 0xFF in _DAMAGE_CODES


def is_damaged(database: Database) -> bool:
    """Read a whole SQLite file, and return whether it is damaged. PostgreSQL sees to its own."""
    if not (database.sqlite_file and database.sqlite_file.exists()):
        return False
    try:
        with closing(sqlite3.connect(database.sqlite_file, timeout=30)) as connection:
            return bool(connection.execute("PRAGMA integrity_check(1)").fetchone() != ("ok",))
    except UnicodeDecodeError:  # its message quotes the damaged text
        return True
    except sqlite3.DatabaseError as error:
        return is_damage(error)  # any other failure is reported by whatever opens it next


def about_damage(file: Path, latest_backup: Path | None) -> Text:
    """Say that a database is damaged, and how to restore it."""
    if latest_backup:
        remedy = Text(
            'Restore the latest automatic backup with: vodohin restore "{backup}" --replace'
            ' --data-dir "{folder}"',
            backup=latest_backup,
            folder=file.parent,
        )
    else:
        remedy = Text("Restore a backup with: vodohin restore FILE --replace")
    return Text(
        "The database {file} is damaged. A restore will keep it under another name. {remedy}",
        file=file,
        remedy=remedy,
    )
