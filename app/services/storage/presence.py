"""Let servers mark a database as in use, so that no restore replaces it under them.

The mark is a lock, which the system lifts however its holder ends. For SQLite it is on a small
database beside the real one, since SQLite's locks work alike on every system.
"""

import sqlite3
from collections.abc import Iterator
from contextlib import closing, contextmanager, suppress

from sqlalchemy import Connection, text
from sqlalchemy.exc import DBAPIError

from app.common.errors import InputError
from app.common.i18n import Text
from app.services.storage.database import Database

_ADVISORY_KEY = {"key": int.from_bytes(b"serving")}
_IN_USE = Text("A Vodohin server is using this database. Stop it first. Nothing was changed.")
_BEING_RESTORED = Text("The database is being restored. Start the server when that has ended.")


class ServerMark:
    """The mark of one running server. Any number of servers may hold one at once."""

    def __init__(self, database: Database) -> None:
        """Set the mark, or raise `InputError` if a restore is under way."""
        self._database = database
        self._connection = _locked(database, alone=False)

    def renew(self) -> None:
        """Set the mark again if PostgreSQL has restarted, and so has forgotten it."""
        if isinstance(self._connection, Connection):
            try:
                self._connection.execute(text("SELECT 1"))
            except DBAPIError:
                with suppress(DBAPIError, InputError):
                    self._connection = _locked(self._database, alone=False)
                    return
                self._connection.rollback()

    def close(self) -> None:
        _release(self._connection)


@contextmanager
def without_servers(database: Database) -> Iterator[None]:
    """Keep servers from starting during the block. Raise `InputError` if one is running."""
    connection = _locked(database, alone=True)
    try:
        yield
    finally:
        _release(connection)


def _locked(database: Database, *, alone: bool) -> sqlite3.Connection | Connection:
    refusal = InputError(_IN_USE if alone else _BEING_RESTORED)
    if file := database.sqlite_file:
        lock = sqlite3.connect(f"{file}.lock", 1, isolation_level=None, check_same_thread=False)
        try:
            lock.execute("BEGIN EXCLUSIVE" if alone else "BEGIN")
            lock.execute("SELECT * FROM sqlite_master").fetchall()
        except sqlite3.OperationalError:
            with closing(lock):
                raise refusal from None
        return lock
    connection = database.engine.connect().execution_options(isolation_level="AUTOCOMMIT")
    function = "pg_try_advisory_lock" if alone else "pg_try_advisory_lock_shared"
    if not connection.scalar(text(f"SELECT {function}(:key)"), _ADVISORY_KEY):
        _release(connection)
        raise refusal
    return connection


def _release(connection: sqlite3.Connection | Connection) -> None:
    if isinstance(connection, Connection):
        connection.invalidate()  # back in the pool, it would keep its lock
    connection.close()
