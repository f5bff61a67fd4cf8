"""Migrate a database to the schema of this version of Vodohin."""

import sqlite3
from collections.abc import Iterator
from contextlib import closing, contextmanager
from pathlib import Path

from alembic import command
from alembic.config import Config
from alembic.runtime.migration import MigrationContext
from alembic.script import ScriptDirectory
from sqlalchemy import Connection, text

from app.common import resources
from app.common.errors import InputError
from app.common.i18n import Text
from app.services.storage.base import now
from app.services.storage.database import Database

_ADVISORY_LOCK = int.from_bytes(b"vodohin")


def migrate(database: Database) -> None:
    """Apply the missing migrations, all or nothing. Of processes that start together, one does.

    Raise `InputError` if a newer Vodohin wrote the database.
    """
    with schema_lock(database) as connection:
        current = revision_of(connection)
        if current == _scripts().get_current_head():
            return
        if current is not None:
            require_known(current)
            copy_aside(database, current)
        upgrade(connection)


@contextmanager
def schema_lock(database: Database) -> Iterator[Connection]:
    """Yield a connection in a transaction during which nobody else can change the schema."""
    with database.writer.connect() as connection:
        if database.sqlite_file:
            # SQLite alters a table by rebuilding it, and dropping the old one would cascade.
            driver = connection.connection.driver_connection
            assert driver is not None
            driver.execute("PRAGMA foreign_keys = OFF")
            connection.detach()
        with connection.begin():
            if not database.sqlite_file:
                connection.execute(text("SELECT pg_advisory_xact_lock(:k)"), {"k": _ADVISORY_LOCK})
            yield connection


def revision_of(connection: Connection) -> str | None:
    """Return the database's schema revision, or None if it has never been migrated."""
    return MigrationContext.configure(connection).get_current_revision()


def require_known(revision: str) -> None:
    """Raise `InputError` if this version of Vodohin does not know the schema revision."""
    if revision not in {script.revision for script in _scripts().walk_revisions()}:
        raise InputError(
            Text(
                "The data was written by a newer Vodohin (schema {revision}). Nothing was changed."
                " Upgrade Vodohin to open it.",
                revision=revision,
            )
        )


def upgrade(connection: Connection, revision: str = "head") -> None:
    """Run the Alembic migrations up to a revision, by default the latest."""
    config = _config()
    config.attributes["connection"] = connection
    command.upgrade(config, revision)


def copy_aside(database: Database, revision: str) -> Path | None:
    """Copy a SQLite database to a dated file beside it, and return that file's path.

    For PostgreSQL, do nothing and return None.
    """
    if (file := database.sqlite_file) is None:
        return None
    copy = file.with_name(f"{file.stem}-{revision}-{now():%Y%m%d-%H%M%S}{file.suffix}")
    with closing(sqlite3.connect(file)) as source, closing(sqlite3.connect(copy)) as target:
        source.backup(target)
    return copy


def _config() -> Config:
    config = Config()
    config.set_main_option("script_location", str(resources.MIGRATIONS).replace("%", "%%"))
    return config


def _scripts() -> ScriptDirectory:
    return ScriptDirectory.from_config(_config())
