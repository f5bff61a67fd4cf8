"""Store the failures and mains that were read from files, and undo such imports."""

import math
from collections.abc import Mapping, Sequence
from contextlib import closing

from sqlalchemy import URL, delete, func, select, update
from sqlalchemy.orm import Session

from app.common.errors import NOT_FOUND, NotFoundError
from app.common.i18n import Language
from app.documents.logs.writer import write_log
from app.model.failures import PipeGroup
from app.services.accounts.tables import User
from app.services.failures import log as failures
from app.services.failures.access import Log, locked
from app.services.failures.staging import Compared, still_staged
from app.services.failures.tables import StoredFailure, StoredImport
from app.services.storage.database import Database


def publish(db: Session, log: Log, author: User, files: str, staged: Compared) -> None:
    """Bring an import that a worker has staged into view, and record it.

    An import that changes nothing is not recorded. Raise `OvertakenError` if the log has changed.
    """
    stored = still_staged(db, log, staged.staged_at)
    first, stored.staged_at = stored.next_number, None
    stored.next_number += staged.new
    mains = [] if staged.reading.mains == register(db, log) else staged.reading.mains
    if staged.new or staged.completed or mains:
        _update_failures(db, log, staged.completed)
        db.add(
            StoredImport(
                log_id=log.id,
                author=author,
                files=files,
                first_number=first,
                count=staged.new,
                completed={str(number): [*fields] for number, fields in staged.completed.items()},
                length_m=math.fsum(each.length_m for each in mains),
                mains=mains,
            )
        )


def take_back(db: Session, log: Log, import_id: str) -> None:
    """Undo an import.

    Its failures are deleted, the fields that it filled in are emptied, and the previous register of
    mains applies again.
    """
    failures.discard_staged(db, locked(db, log))
    made = db.get(StoredImport, import_id)
    if made is None or made.log_id != log.id:
        raise NotFoundError(NOT_FOUND)
    own = func.coalesce(StoredFailure.corrects, StoredFailure.number).between(
        made.first_number, made.first_number + made.count - 1
    )
    db.execute(delete(StoredFailure).where(StoredFailure.log_id == log.id, own))
    left = set(db.scalars(select(StoredFailure.number).where(StoredFailure.log_id == log.id)))
    emptied = {int(number): dict.fromkeys(fields) for number, fields in made.completed.items()}
    _update_failures(
        db, log, {number: fields for number, fields in emptied.items() if number in left}
    )
    db.delete(made)


def as_csv(url: URL, log: Log, language: Language) -> bytes:
    """Return a log as a table that can be imported again. It connects itself, for a worker."""
    with closing(Database(url)) as database, database.transaction(writes=False) as db:
        return write_log(failures.counted(db, log), language)


def listed(db: Session, log: Log) -> Sequence[StoredImport]:
    """Return one page of the log's latest imports, newest first."""
    query = select(StoredImport).where(StoredImport.log_id == log.id)
    return db.scalars(query.order_by(StoredImport.created_at.desc()).limit(failures.PAGE)).all()


def register(db: Session, log: Log) -> list[PipeGroup]:
    """Return the log's register of mains, from the latest import that brought one."""
    query = select(StoredImport.mains).where(
        StoredImport.log_id == log.id, StoredImport.length_m > 0
    )
    latest = db.scalar(query.order_by(StoredImport.created_at.desc()).limit(1))
    return [PipeGroup(*each) for each in latest or ()]


def _update_failures(
    db: Session, log: Log, fields_by_number: Mapping[int, Mapping[str, object]]
) -> None:
    rows = [{"log_id": log.id, "number": n, **fields} for n, fields in fields_by_number.items()]
    if rows:
        db.execute(update(StoredFailure), rows)
