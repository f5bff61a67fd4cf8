"""Write a long import into a log in short transactions, unseen until one last step shows it.

SQLite has one lock for all writers, and 200 000 rows would hold it for seconds. So a worker writes
them in batches beyond the log's `next_number`, where no query looks. The log's `staged_at` changes
with each batch, and any other change of the log clears it, upon which the import starts again.
"""

from collections.abc import Callable, Mapping
from contextlib import closing, suppress
from dataclasses import dataclass, field, replace
from datetime import datetime, timedelta
from time import sleep

from sqlalchemy import URL
from sqlalchemy.orm import Session

from app.documents.logs.reader import LogReading
from app.services.failures import log as failures
from app.services.failures.access import Log, locked
from app.services.failures.matching import Matched, match
from app.services.failures.tables import StoredLog
from app.services.storage.base import now
from app.services.storage.database import Database

_BATCH_ROWS = 4000
_PAUSE_S = 0.03  # long enough for a writer that waits for SQLite's lock to take it
_ABANDONED_AFTER = timedelta(seconds=15)
_SHOWN_ROWS = 3


@dataclass(frozen=True)
class Compared:
    """What some files bring to a log. Its `reading` keeps only the first few of their failures.

    `completed` has the fields that known failures lack and the files give, by failure number.
    """

    reading: LogReading
    with_repair_time: int = 0
    new: int = 0
    known: int = 0
    similar: int = 0
    completed: Mapping[int, Mapping[str, object]] = field(default_factory=dict)
    staged_at: datetime | None = None


class OvertakenError(Exception):
    """The log has been changed since the import compared its files with it."""


def preview(url: URL, log: Log, read: Callable[[], LogReading]) -> Compared:
    """Read files and find which of their failures are new to the log, without changing it."""
    reading = read()
    with closing(Database(url)) as database:
        return _compared(reading, _matched(database, log, reading))


def stage(url: URL, log: Log, read: Callable[[], LogReading]) -> Compared:
    """Read files, and write their new failures where `imports.publish` can bring them into view.

    Raise `InputError` if the log would exceed `failures.MAX_FAILURES`.
    """
    if not (reading := read()).is_ready:
        return _compared(reading, Matched())
    with closing(Database(url)) as database:
        while True:
            with suppress(OvertakenError):
                return _stage(database, log, reading)
            sleep(10 * _PAUSE_S)


def still_staged(db: Session, log: Log, staged_at: datetime | None) -> StoredLog:
    """Lock a log and return its row, or raise `OvertakenError` if the staged rows are void."""
    if (stored := locked(db, log)).staged_at != staged_at:
        raise OvertakenError
    return stored


def _stage(database: Database, log: Log, reading: LogReading) -> Compared:
    with database.transaction() as db:
        stored = locked(db, log)
        if stored.staged_at and now() - stored.staged_at < _ABANDONED_AFTER:
            raise OvertakenError  # another import is under way, and this one follows it
        failures.discard_staged(db, stored)
        stored.staged_at = staged_at = now()
        first = stored.next_number
    matched = _matched(database, log, reading)
    for start in range(0, len(matched.new), _BATCH_ROWS):
        sleep(_PAUSE_S if start else 0)
        with database.transaction() as db:
            stored = still_staged(db, log, staged_at)
            if start == 0 and (refusal := failures.lack_of_room(db, log, len(matched.new))):
                stored.staged_at = None
                db.commit()
                raise refusal
            failures.insert_rows(db, log, first + start, matched.new[start : start + _BATCH_ROWS])
            stored.staged_at = staged_at = now()
    return replace(_compared(reading, matched), staged_at=staged_at)


def _matched(database: Database, log: Log, reading: LogReading) -> Matched:
    if not (reading.is_ready and reading.failures):
        return Matched()
    with database.transaction(writes=False) as db:
        logged = failures.by_number(db, log)
    return match(logged, reading.failures)


def _compared(reading: LogReading, matched: Matched) -> Compared:
    return Compared(
        replace(reading, failures=reading.failures[:_SHOWN_ROWS]),
        sum(bool(failure.repair_h) for failure in reading.failures),
        len(matched.new),
        matched.known,
        matched.similar,
        matched.completed,
    )
