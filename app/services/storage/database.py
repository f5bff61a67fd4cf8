"""Provide connections and transactions that behave alike on SQLite and PostgreSQL."""

import json
import sqlite3
from collections.abc import Iterator
from contextlib import closing, contextmanager, suppress
from functools import partial
from pathlib import Path
from typing import Any

from sqlalchemy import URL, Connection, create_engine, event, make_url
from sqlalchemy.exc import ArgumentError, OperationalError
from sqlalchemy.orm import Session

from app.common.errors import InputError
from app.common.i18n import Text
from app.common.settings import Settings

_MAX_CONNECTIONS = 16
# PostgreSQL allows 100 by default. The rest are left for workers, commands and its administrator.
_CONNECTIONS_A_SERVER = 72
MAX_THRIFTY_PROCESSES = _CONNECTIONS_A_SERVER // 2
_LOCK_WAIT_S = 30
_POSTGRESQL = {"connect_timeout": 10, "client_encoding": "utf8"}


class Database:
    """A pool of connections to the database, with one engine to read and one to write."""

    def __init__(self, url: URL, processes: int = 1) -> None:
        """Prepare to connect, with this process's share of the connections of a whole server."""
        self.max_connections = max(min(_CONNECTIONS_A_SERVER // processes, _MAX_CONNECTIONS), 2)
        self.sqlite_file = Path(url.database or "") if url.get_backend_name() == "sqlite" else None
        self.engine = create_engine(
            url,
            pool_size=self.max_connections,
            max_overflow=0,
            pool_pre_ping=self.sqlite_file is None,
            hide_parameters=True,  # keeps query parameters out of the log
            json_serializer=partial(json.dumps, ensure_ascii=False, separators=(",", ":")),
            connect_args={"timeout": _LOCK_WAIT_S} if self.sqlite_file else _POSTGRESQL,
        )
        if self.sqlite_file:
            self.sqlite_file.parent.mkdir(parents=True, exist_ok=True, mode=0o700)
            event.listen(self.engine, "connect", _prepare_sqlite)
            event.listen(self.engine, "begin", _begin_sqlite)
            self.reader = self.engine
        else:
            self.reader = self.engine.execution_options(isolation_level="REPEATABLE READ")
        self.writer = self.engine.execution_options(writes=True)

    @classmethod
    def of(cls, settings: Settings) -> "Database":
        """Open the database that the settings name, by default SQLite in the data directory.

        Raise `InputError` for a URL that names neither PostgreSQL nor a SQLite file.
        """
        if settings.database_url is None:
            return cls(URL.create("sqlite", database=str(settings.data_dir / "vodohin.sqlite3")))
        try:
            url = make_url(settings.database_url)
        except (ArgumentError, ValueError):
            raise InputError(_BAD_URL) from None
        if url.get_backend_name() in ("postgres", "postgresql"):
            return cls(url.set(drivername="postgresql+psycopg"), settings.workers)
        if url.drivername == "sqlite" and url.database not in (None, "", ":memory:"):
            return cls(url)
        raise InputError(_BAD_URL)

    def session(self, *, writes: bool) -> Session:
        """Return a new session, which connects at its first query.

        A session that only reads sees a snapshot.
        """
        return Session(self.writer if writes else self.reader, expire_on_commit=False)

    @contextmanager
    def transaction(self, *, writes: bool = True) -> Iterator[Session]:
        """Yield a session, and commit it at the end unless there was an exception."""
        with self.session(writes=writes) as session:
            yield session
            session.commit()

    def fold_journal(self) -> None:
        """Copy SQLite's journal into its file, so that a copy of the file alone is whole."""
        if self.sqlite_file and self.sqlite_file.exists():
            with suppress(sqlite3.Error), closing(sqlite3.connect(self.sqlite_file)) as connection:
                connection.execute("PRAGMA wal_checkpoint(PASSIVE)")

    def close(self) -> None:
        self.engine.dispose()


def is_full(error: OperationalError) -> bool:
    """Return whether the database failed because its disk is full."""
    return (
        getattr(error.orig, "sqlite_errorcode", None) == sqlite3.SQLITE_FULL
        or getattr(error.orig, "sqlstate", None) == "53100"
    )


_BAD_URL = Text("VODOHIN_DATABASE_URL must look like postgresql://user:password@host/database.")


def _prepare_sqlite(connection: sqlite3.Connection, _: Any) -> None:
    connection.isolation_level = None  # transactions are begun below, and so cover DDL too
    try:
        connection.execute("PRAGMA journal_mode = WAL")
    except sqlite3.OperationalError as error:
        # This one statement does not wait for a lock. Whoever holds it is making the same switch.
        if error.sqlite_errorcode != sqlite3.SQLITE_BUSY:
            raise
    connection.execute("PRAGMA synchronous = FULL")
    connection.execute("PRAGMA foreign_keys = ON")


def _begin_sqlite(connection: Connection) -> None:
    # A writer takes the lock at once: asking for it after reading fails instead of waiting.
    writes = connection.get_execution_options().get("writes")
    connection.exec_driver_sql("BEGIN IMMEDIATE" if writes else "BEGIN")
