"""Read and change the failures in a log."""

from collections.abc import Sequence
from datetime import date, datetime, time, timedelta
from typing import Any

from sqlalchemy import ColumnElement, Select, delete, func, insert, select
from sqlalchemy.orm import Session

from app.common.errors import NOT_FOUND, InputError, NotFoundError
from app.common.i18n import Text
from app.model.failures import Failure, require_possible
from app.services.failures.access import Log, locked
from app.services.failures.tables import StoredFailure, StoredLog
from app.services.storage.base import now

PAGE = 50
MAX_FAILURES = 300_000

_FIELDS = [getattr(StoredFailure, name) for name in Failure._fields]


def latest_possible() -> datetime:
    """Return the latest time that a failure may have: a day ahead of UTC, for any zone."""
    return now().replace(tzinfo=None) + timedelta(days=1)


def add(db: Session, log: Log, failures: Sequence[Failure]) -> int:
    """Append failures to the log with consecutive numbers, and return the first number.

    Raise `InputError` if the log would exceed `MAX_FAILURES`, counting those struck out.
    """
    stored = locked(db, log)
    discard_staged(db, stored)
    if refusal := lack_of_room(db, log, len(failures)):
        raise refusal
    first, stored.next_number = stored.next_number, stored.next_number + len(failures)
    db.flush()
    insert_rows(db, log, first, failures)
    return first


def lack_of_room(db: Session, log: Log, count: int) -> InputError | None:
    """Return the refusal of this many more failures, or None if the log has room for them."""
    if (db.scalar(_of(log, select(func.count()))) or 0) + count > MAX_FAILURES:
        return InputError(Text("A log holds at most {most} failures.", most=float(MAX_FAILURES)))
    return None


def insert_rows(db: Session, log: Log, first: int, failures: Sequence[Failure]) -> None:
    """Write failures with consecutive numbers. Those from the log's `next_number` on are unseen."""
    rows = [
        {"log_id": log.id, "number": number, "is_struck": False, **failure._asdict()}
        for number, failure in enumerate(failures, first)
    ]
    if rows:
        db.connection().execute(insert(StoredFailure), rows)


def discard_staged(db: Session, stored: StoredLog) -> None:
    """Delete the rows of an unfinished import from a locked log. See `staging`."""
    if stored.staged_at:
        unseen = StoredFailure.number >= stored.next_number
        db.execute(delete(StoredFailure).where(StoredFailure.log_id == stored.id, unseen))
        stored.staged_at = None


def enter(db: Session, log: Log, failure: Failure) -> int:
    """Check that one failure is possible, add it to the log, and return its number.

    Raise `InputError` if it is not possible, or if the log is full.
    """
    require_possible(failure, latest_possible())
    return add(db, log, [failure])


def correct(db: Session, log: Log, number: int, failure: Failure) -> int:
    """Replace a failure with a corrected version, and return the new version's number.

    As in a paper log, the wrong line is struck out and stays, so it can be brought back. The
    correction takes a line of its own, so a full log refuses it, as `enter` does.
    """
    first = one(db, log, number).corrects or number
    one(db, log, new := enter(db, log, failure)).corrects = first
    strike(db, log, new, is_struck=False)
    return new


def strike(db: Session, log: Log, number: int, *, is_struck: bool) -> None:
    """Strike a failure out, or bring it back.

    Bringing one back strikes out its other versions, so that at most one of them counts.
    """
    locked(db, log)
    first = one(db, log, number).corrects or number
    versions = (StoredFailure.number == first) | (StoredFailure.corrects == first)
    for version in db.scalars(
        select(StoredFailure).where(StoredFailure.log_id == log.id, versions)
    ):
        if version.number == number or not is_struck:
            version.is_struck = is_struck or version.number != number


def one(db: Session, log: Log, number: int) -> StoredFailure:
    """Return the failure with this number, or raise `NotFoundError`."""
    query = _of(log, select(StoredFailure), StoredFailure.number == number)
    found: StoredFailure | None = db.scalar(query) if 0 < number < 2**31 else None
    if found is None:
        raise NotFoundError(NOT_FOUND)
    return found


def page(db: Session, log: Log, number: int) -> tuple[Sequence[StoredFailure], bool]:
    """Return a page of failures, latest first, and whether more follow. Pages count from 1."""
    query = _of(log, select(StoredFailure))
    query = query.order_by(StoredFailure.failed_at.desc(), StoredFailure.number.desc())
    found = db.scalars(query.offset((number - 1) * PAGE).limit(PAGE + 1)).all()
    return found[:PAGE], len(found) > PAGE


def extent(db: Session, log: Log) -> tuple[int, date | None, date | None]:
    """Return the number of failures not struck out, and the dates of the first and the last."""
    when = StoredFailure.failed_at
    query = _of(log, select(func.count(), func.min(when), func.max(when)), ~StoredFailure.is_struck)
    count, first, last = db.execute(query).one()
    return count, first and first.date(), last and last.date()


def days(db: Session, log: Log) -> list[date]:
    """Return the day of each failure that is not struck out, oldest first."""
    query = _of(log, select(StoredFailure.failed_at), ~StoredFailure.is_struck)
    return [at.date() for at in db.connection().scalars(query.order_by(StoredFailure.failed_at))]


def counts_by_place(db: Session, log: Log) -> dict[str, int]:
    """Return the number of the pipes' failures at each place that is named."""
    place = StoredFailure.place
    is_counted = ~StoredFailure.is_struck, StoredFailure.kind == "pipe", place.is_not(None)
    rows = db.execute(_of(log, select(place, func.count()), *is_counted).group_by(place))
    return {name: count for name, count in rows}  # noqa: C416


def counted(db: Session, log: Log, since: date = date.min, until: date = date.max) -> list[Failure]:
    """Return the failures between two dates, inclusive, that are not struck out, oldest first."""
    ends = datetime.combine(since, time.min), datetime.combine(until, time.max)
    query = _of(
        log, select(*_FIELDS), ~StoredFailure.is_struck, StoredFailure.failed_at.between(*ends)
    )
    return [
        Failure(*row) for row in db.connection().execute(query.order_by(StoredFailure.failed_at))
    ]


def by_number(db: Session, log: Log) -> dict[int, Failure]:
    """Return all the log's failures by number.

    Those struck out are included, so that an import does not bring them back.
    """
    query = _of(log, select(StoredFailure.number, *_FIELDS)).order_by(StoredFailure.number)
    return {row[0]: Failure(*row[1:]) for row in db.connection().execute(query)}


def materials(db: Session, log: Log) -> list[str]:
    """Return up to 50 of the pipe materials named in the log, sorted."""
    query = _of(log, select(StoredFailure.material).distinct()).limit(50)
    return sorted(filter(None, db.scalars(query)))


def _of(
    log: Log, query: Select[*tuple[Any, ...]], *conditions: ColumnElement[bool]
) -> Select[*tuple[Any, ...]]:
    beyond = select(StoredLog.next_number).where(StoredLog.id == log.id).scalar_subquery()
    return query.where(StoredFailure.log_id == log.id, StoredFailure.number < beyond, *conditions)
