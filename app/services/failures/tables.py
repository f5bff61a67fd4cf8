"""Define the database tables of failure data."""

from datetime import datetime
from typing import Any

from sqlalchemy import JSON, CheckConstraint, DateTime, ForeignKey, Index, String
from sqlalchemy.orm import Mapped, mapped_column, relationship

from app.services.accounts.tables import Organisation, User
from app.services.storage.base import Base, CreatedAt, PrimaryId


class StoredLog(Base):
    """The failure log of a user or an organisation, whose id it shares.

    `units` counts the equipment in service, by kind. `staged_at` is set while an import is
    being written: see `staging`.
    """

    __tablename__ = "failure_logs"
    __table_args__ = (
        CheckConstraint("(user_id IS NULL) <> (organisation_id IS NULL)", name="one_owner"),
    )

    id: Mapped[str] = mapped_column(String(20), primary_key=True)
    user_id: Mapped[str | None] = mapped_column(ForeignKey(User.id))
    organisation_id: Mapped[str | None] = mapped_column(
        ForeignKey(Organisation.id, ondelete="CASCADE")
    )
    next_number: Mapped[int]
    staged_at: Mapped[datetime | None]
    units: Mapped[dict[str, int]] = mapped_column(JSON)


def _of_log(**options: Any) -> Mapped[str]:
    return mapped_column(ForeignKey(StoredLog.id, ondelete="CASCADE"), **options)


class StoredImport(Base):
    """A record of one import into a log, with all that is needed to undo it.

    The import added `count` failures, numbered from `first_number`. `completed` has, by number, the
    empty fields of earlier failures that it filled. `mains` is the register that it brought, if
    any; the latest register applies.
    """

    __tablename__ = "log_imports"

    id: Mapped[PrimaryId]
    log_id: Mapped[str] = _of_log(index=True)
    author_id: Mapped[str] = mapped_column(ForeignKey(User.id))
    files: Mapped[str]
    first_number: Mapped[int]
    count: Mapped[int]
    completed: Mapped[dict[str, list[str]]] = mapped_column(JSON, deferred=True)
    length_m: Mapped[float]
    mains: Mapped[list[Any]] = mapped_column(JSON, deferred=True)
    created_at: Mapped[CreatedAt]

    author: Mapped[User] = relationship(lazy="joined", innerjoin=True)


class StoredFailure(Base):
    """One line of a failure log. Its times are local clock times, not UTC.

    A failure that is struck out (`is_struck`) is kept, but is not counted.
    """

    __tablename__ = "failures"
    __table_args__ = (Index(None, "log_id", "failed_at"),)

    log_id: Mapped[str] = _of_log(primary_key=True)
    number: Mapped[int] = mapped_column(primary_key=True)
    failed_at: Mapped[datetime] = mapped_column(DateTime)
    kind: Mapped[str]
    material: Mapped[str | None]
    diameter_mm: Mapped[float | None]
    place: Mapped[str | None]
    restored_at: Mapped[datetime | None] = mapped_column(DateTime)
    repair_h: Mapped[float | None]
    cause: Mapped[str | None]
    is_struck: Mapped[bool]
    corrects: Mapped[int | None]  # the number of its first version


class StoredEntry(Base):
    """An owner's library entry, as it is (`data`) and before its last change (`before`).

    An empty dict means no entry of the owner's, so a published entry with that key applies.
    """

    __tablename__ = "library_entries"

    log_id: Mapped[str] = _of_log(primary_key=True)
    key: Mapped[str] = mapped_column(primary_key=True)
    data: Mapped[dict[str, Any]] = mapped_column(JSON)
    before: Mapped[dict[str, Any]] = mapped_column(JSON)
    created_at: Mapped[CreatedAt]
