"""Undo and redo edits, restore revisions and name versions. History is only ever added to."""

from collections.abc import Sequence

from sqlalchemy import Select, bindparam, func, select
from sqlalchemy.orm import Session, lazyload

from app.common.errors import NOT_FOUND, ConflictError, InputError, NotFoundError
from app.common.i18n import Text
from app.model.editing.document import Document
from app.model.editing.draft import Draft, Operation, revise
from app.model.editing.wording import describe
from app.model.project import Project
from app.services.accounts.names import valid_name
from app.services.accounts.tables import User
from app.services.projects import images, store
from app.services.projects.tables import Edit, EditKind, Standing, StoredProject, Version

PAGE = 50

# The query is built once, because every page of a project runs it.
_OF_PROJECT = Edit.project_id == bindparam("project")
_TOPS = (
    select(Edit)
    .options(lazyload(Edit.author))
    .where(
        _OF_PROJECT,
        Edit.revision.in_(
            select(top(Edit.revision))
            .where(_OF_PROJECT, Edit.author_id == bindparam("user"), Edit.standing == standing)
            .correlate(None)
            .scalar_subquery()
            for top, standing in ((func.max, Standing.DONE), (func.min, Standing.UNDONE))
        ),
    )
)


def page(db: Session, stored: StoredProject, before: int | None = None) -> Sequence[Edit]:
    """Return a page of the latest edits, or of those before a revision, newest first."""
    query = _edits(stored).where(Edit.revision < min(before or 2**31, stored.revision + 1))
    return db.scalars(query.order_by(Edit.revision.desc()).limit(PAGE)).all()


def heading(edit: Edit) -> Text | None:
    """Return the heading of a creation, restore, undo or redo, or None for an ordinary edit."""
    return {
        EditKind.CREATE: Text("Project created"),
        EditKind.RESTORE: Text("Revision {number} restored", number=edit.refers_to),
        EditKind.UNDO: Text("Edit {number} undone", number=edit.refers_to),
        EditKind.REDO: Text("Edit {number} redone", number=edit.refers_to),
    }.get(EditKind(edit.kind))


def in_words(edit: Edit) -> list[Text]:
    """Describe the changes of an edit in messages for the user."""
    return describe(store.changes_of(edit))


def next_undo_and_redo(db: Session, stored: StoredProject, user: User) -> dict[Standing, Edit]:
    """Return the user's next edit to undo (under DONE) and to redo (under UNDONE).

    Each user undoes their own edits, never a colleague's.
    """
    edits = db.scalars(_TOPS, {"project": stored.id, "user": user.id})
    return {Standing(str(edit.standing)): edit for edit in edits}


def undo(db: Session, stored: StoredProject, user: User) -> None:
    """Undo the user's latest edit that is still in effect.

    Raise `ConflictError` if there is none, or if later work clashes with it. After a clash the edit
    leaves the undo stack for good, and that is committed.
    """
    if (edit := next_undo_and_redo(db, stored, user).get(Standing.DONE)) is None:
        raise ConflictError(Text("There is nothing to undo."))
    _replay(db, stored, user, edit, EditKind.UNDO)


def redo(db: Session, stored: StoredProject, user: User) -> None:
    """Redo the edit that the user undid last. Raise `ConflictError` as `undo` does."""
    if (edit := next_undo_and_redo(db, stored, user).get(Standing.UNDONE)) is None:
        raise ConflictError(Text("There is nothing to redo."))
    _replay(db, stored, user, edit, EditKind.REDO)


def document_at(db: Session, stored: StoredProject, revision: int) -> Document:
    """Return the project's document at a revision, by reversing all later edits."""
    if not 1 <= revision <= stored.revision:
        raise NotFoundError(Text("The project has no revision {number}.", number=revision))
    draft = Draft(store.load(db, stored))
    later = _edits(stored).where(Edit.revision > revision).order_by(Edit.revision.desc())
    for edit in db.scalars(later):
        for change in store.changes_of(edit):
            draft.put(change.key, change.before)
    return draft.document()


def restore(db: Session, stored: StoredProject, user: User, revision: int) -> None:
    """Make an earlier state the present one, by an edit that can itself be undone."""
    earlier = document_at(db, stored, revision)

    def go_back(draft: Draft) -> None:
        draft.merge(draft.original.changes_to(earlier))

    store.edit(db, stored, user, go_back, EditKind.RESTORE, revision)


def replace(db: Session, stored: StoredProject, user: User, project: Project, base: int) -> None:
    """Store a project that was edited from a base revision, keeping others' edits since.

    Raise `ConflictError` if one of those changed the same field, or one side deleted what the other
    changed. An unknown `base` raises `NotFoundError`. See also `images.take_from` and `store.edit`,
    which can refuse.
    """
    seen = document_at(db, stored, base)
    changes = seen.changes_to(seen.replaced_by(project))
    images.take_from(db, stored, project)
    store.edit(db, stored, user, lambda draft: draft.merge(changes))


def edit_from(
    db: Session, stored: StoredProject, user: User, operation: Operation, base: int
) -> None:
    """Run an operation on the revision that its user saw, keeping others' edits since.

    Raise `ConflictError` if one of those clashes with it, as in `replace`. An unknown `base` raises
    `NotFoundError`.
    """
    if base == stored.revision:
        store.edit(db, stored, user, operation)
        return
    _, changes = revise(document_at(db, stored, base), operation)
    store.edit(db, stored, user, lambda draft: draft.merge(changes))


def versions(db: Session, stored: StoredProject) -> Sequence[Version]:
    """Return the project's named versions, latest revision first."""
    query = select(Version).where(Version.project_id == stored.id)
    return db.scalars(query.order_by(Version.revision.desc(), Version.created_at.desc())).all()


def name_version(db: Session, stored: StoredProject, user: User, name: str) -> Version:
    """Give a name to the project's current revision."""
    version = Version(
        project_id=stored.id, revision=stored.revision, name=valid_name(name), author=user
    )
    db.add(version)
    db.flush()
    return version


def forget_version(db: Session, stored: StoredProject, version_id: str) -> None:
    """Delete a version's name. The revision itself stays in the history."""
    version = db.get(Version, version_id)
    if version is None or version.project_id != stored.id:
        raise NotFoundError(NOT_FOUND)
    db.delete(version)


def _replay(db: Session, stored: StoredProject, user: User, edit: Edit, kind: EditKind) -> None:
    """Undo or redo an edit. If later work conflicts with it, drop it from the stack and raise."""
    changes = store.changes_of(edit)
    if kind is EditKind.UNDO:
        changes = [change.inverse() for change in changes]
    try:
        store.edit(db, stored, user, lambda draft: draft.merge(changes), kind, edit.revision)
    except (ConflictError, InputError) as refusal:
        # Drop the edit from the stack for good, so that it does not block the edits beyond it.
        edit.standing = None
        db.commit()
        message = Text(
            "Edit {number} was passed over, because later work depends on it.", number=edit.revision
        )
        raise ConflictError(message, *refusal.problems) from None
    edit.standing = Standing.UNDONE if kind is EditKind.UNDO else Standing.DONE


def _edits(stored: StoredProject) -> Select[Edit]:
    return select(Edit).where(Edit.project_id == stored.id)
