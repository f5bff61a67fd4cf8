"""Keep the library of elements: the published figures, with the owner's changes and additions."""

from collections.abc import Iterable
from typing import NamedTuple

from sqlalchemy import ColumnElement, func, select
from sqlalchemy.orm import Session

from app.common.errors import NOT_FOUND, InputError, NotFoundError
from app.common.i18n import Language, Text
from app.model.library import Entry, LibraryPump, published_entries
from app.services.failures.access import Log, locked
from app.services.failures.tables import StoredEntry
from app.services.storage.base import new_id

MAX_ENTRIES = 500
PUMP_PREFIX = "curve-"  # of the keys of pumps, which share the table with failure data


class ListedEntry(NamedTuple):
    """An entry of the library with its status.

    A deleted entry stays in the list until its deletion can no longer be undone.
    """

    entry: Entry
    is_published: bool
    is_deleted: bool = False
    can_undo: bool = False


def entries_of(db: Session, log: Log, language: Language) -> dict[str, ListedEntry]:
    """Return the library by key: the published entries, overlaid with the owner's own."""
    found = {key: ListedEntry(entry, True) for key, entry in published_entries(language).items()}
    for row in _rows(db, log, ~StoredEntry.key.startswith(PUMP_PREFIX)):
        if row.data or row.key not in found:
            entry = Entry.model_validate(row.data or row.before)
            found[row.key] = ListedEntry(entry, False, not row.data, can_undo=True)
        else:
            found[row.key] = found[row.key]._replace(can_undo=True)
    return found


def pumps_of(db: Session, log: Log, *, deleted: bool = False) -> dict[str, LibraryPump]:
    """Return the library's pumps by key, or else those whose deletion can still be undone."""
    rows = _rows(db, log, StoredEntry.key.startswith(PUMP_PREFIX))
    return {
        row.key: LibraryPump.model_validate(row.data or row.before)
        for row in rows
        if bool(row.data) != deleted
    }


def delete_pump(db: Session, log: Log, key: str) -> None:
    """Delete a pump, which `undo` brings back, or raise `NotFoundError`."""
    if key not in pumps_of(db, log):
        raise NotFoundError(NOT_FOUND)
    change(db, log, key, None)


def _rows(db: Session, log: Log, condition: ColumnElement[bool]) -> Iterable[StoredEntry]:
    query = select(StoredEntry).where(StoredEntry.log_id == log.id, condition)
    return db.scalars(query.order_by(StoredEntry.created_at, StoredEntry.key))


def entry(db: Session, log: Log, key: str, language: Language) -> Entry:
    """Return the entry with this key, or raise `NotFoundError` if it is missing or deleted."""
    found = entries_of(db, log, language).get(key)
    if found is None or found.is_deleted:
        raise NotFoundError(NOT_FOUND)
    return found.entry


def add(db: Session, log: Log, new: Entry | LibraryPump) -> str:
    """Add an entry to the owner's library, and return its key. Refuse beyond `MAX_ENTRIES`."""
    locked(db, log)
    if (db.scalar(select(func.count()).where(StoredEntry.log_id == log.id)) or 0) >= MAX_ENTRIES:
        raise InputError(Text("A library holds at most {most} entries.", most=MAX_ENTRIES))
    change(db, log, key := PUMP_PREFIX * isinstance(new, LibraryPump) + new_id(), new)
    return key


def change(db: Session, log: Log, key: str, new: Entry | LibraryPump | None) -> None:
    """Replace an entry, and keep its previous state for `undo`.

    None deletes the entry, or gives a published one its published figures back.
    """
    locked(db, log)
    data = new.model_dump(mode="json", exclude_none=True) if new else {}
    if row := db.get(StoredEntry, (log.id, key)):
        row.data, row.before = data, row.data if data != row.data else row.before
    elif data:
        db.add(StoredEntry(log_id=log.id, key=key, data=data, before={}))


def undo(db: Session, log: Log, key: str) -> None:
    """Undo the last change of an entry. A second call redoes the change.

    Raise `NotFoundError` if the owner has never added or changed it.
    """
    locked(db, log)
    if (row := db.get(StoredEntry, (log.id, key))) is None:
        raise NotFoundError(NOT_FOUND)
    row.data, row.before = row.before, row.data
