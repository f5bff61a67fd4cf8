"""Define the tables of projects. Each element is a row, so an edit rewrites only what
it changes.
"""

from datetime import datetime
from enum import StrEnum
from typing import Any

from sqlalchemy import JSON, CheckConstraint, ForeignKey, Index
from sqlalchemy.orm import Mapped, mapped_column, relationship

from app.services.accounts.tables import Organisation, User
from app.services.storage.base import Base, CreatedAt, PrimaryId


class StoredProject(Base):
    """A project's owner, name and current revision. Its content is in `StoredElement` rows.

    `name` repeats the project's own, so that lists need not read its elements. Coursework names a
    group, whose teachers may read it, and may hide its results from its owner (`holds_results`).
    """

    __tablename__ = "projects"
    __table_args__ = (
        CheckConstraint("(user_id IS NULL) <> (organisation_id IS NULL)", name="one_owner"),
    )

    id: Mapped[PrimaryId]
    user_id: Mapped[str | None] = mapped_column(ForeignKey(User.id), index=True)
    organisation_id: Mapped[str | None] = mapped_column(ForeignKey(Organisation.id), index=True)
    name: Mapped[str]
    search_key: Mapped[str]
    revision: Mapped[int]
    next_slot: Mapped[int]
    updated_at: Mapped[CreatedAt]
    binned_at: Mapped[datetime | None]
    group_id: Mapped[str | None] = mapped_column(ForeignKey(Organisation.id), index=True)
    holds_results: Mapped[bool] = mapped_column(default=False)

    organisation: Mapped[Organisation | None] = relationship(
        lazy="selectin", foreign_keys=organisation_id
    )


def _of_project(**options: Any) -> Mapped[str]:
    return mapped_column(ForeignKey(StoredProject.id, ondelete="CASCADE"), **options)


class StoredElement(Base):
    """One element of a project, such as a node, a pipe or the settings, as JSON."""

    __tablename__ = "elements"

    project_id: Mapped[str] = _of_project(primary_key=True)
    slot: Mapped[int] = mapped_column(primary_key=True)
    section: Mapped[str]
    data: Mapped[dict[str, Any]] = mapped_column(JSON)


class StoredImage(Base):
    """The picture of an underlay, under the SHA-256 by which the project names it."""

    __tablename__ = "images"

    project_id: Mapped[str] = _of_project(primary_key=True)
    digest: Mapped[str] = mapped_column(primary_key=True)
    media_type: Mapped[str]
    content: Mapped[bytes]


class EditKind(StrEnum):
    """The action that made a revision."""

    CREATE = "create"
    EDIT = "edit"
    RESTORE = "restore"
    UNDO = "undo"
    REDO = "redo"


class Standing(StrEnum):
    """Where an edit stands in its author's undo stack. Null once it has left the stack."""

    DONE = "done"
    UNDONE = "undone"


class Edit(Base):
    """The edit that made one revision of a project.

    `changes` holds [section, slot, before, after] for each element changed.
    """

    __tablename__ = "edits"
    __table_args__ = (Index(None, "project_id", "author_id", "standing", "revision"),)

    project_id: Mapped[str] = _of_project(primary_key=True)
    revision: Mapped[int] = mapped_column(primary_key=True)
    author_id: Mapped[str] = mapped_column(ForeignKey(User.id))
    kind: Mapped[str]
    refers_to: Mapped[int | None]  # the revision undone, redone or restored
    standing: Mapped[str | None]
    changes: Mapped[list[Any]] = mapped_column(JSON)
    created_at: Mapped[CreatedAt]

    author: Mapped[User] = relationship(lazy="joined", innerjoin=True)


class Version(Base):
    """A name for a revision."""

    __tablename__ = "versions"

    id: Mapped[PrimaryId]
    project_id: Mapped[str] = _of_project(index=True)
    revision: Mapped[int]
    name: Mapped[str]
    author_id: Mapped[str] = mapped_column(ForeignKey(User.id))
    created_at: Mapped[CreatedAt]

    author: Mapped[User] = relationship(lazy="joined", innerjoin=True)


class ShareLink(Base):
    """A link that lets whoever holds it read one project."""

    __tablename__ = "share_links"

    id: Mapped[PrimaryId]
    digest: Mapped[str] = mapped_column(unique=True)
    project_id: Mapped[str] = _of_project(index=True)
    issuer_id: Mapped[str] = mapped_column(ForeignKey(User.id, ondelete="CASCADE"))
    created_at: Mapped[CreatedAt]

    issuer: Mapped[User] = relationship(lazy="joined", innerjoin=True)
