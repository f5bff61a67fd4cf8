"""Read and write the content of projects. Every change is recorded as an edit."""

from collections.abc import Sequence

from sqlalchemy import delete, insert, select, update
from sqlalchemy.orm import Session

from app.common.errors import ConflictError, InputError, Problem
from app.common.i18n import Text
from app.model.editing.document import SETTINGS, Change, Document, Key
from app.model.editing.draft import Operation, revise
from app.model.project import Project
from app.services.accounts import organisations
from app.services.accounts.tables import Role, User
from app.services.projects import images
from app.services.projects.cache import RevisionCache
from app.services.projects.tables import Edit, EditKind, Standing, StoredElement, StoredProject
from app.services.storage.base import now, search_key

MAX_PIPES = 20_000
MAX_ELEMENTS = 60_000
_SLOTS_PER_STATEMENT = 5000

_documents: RevisionCache[Document] = RevisionCache(
    3 * MAX_ELEMENTS, lambda document: len(document.elements)
)


def create(
    db: Session, project: Project, author: User, organisation_id: str | None = None
) -> StoredProject:
    """Store a new project as revision 1, owned by an organisation or else by its author.

    Raise `InputError` beyond `MAX_PIPES` or `MAX_ELEMENTS`. `assign` and `images.take_from` can
    refuse too.
    """
    document = Document.of(project)
    _require_within_limits(document)
    stored = StoredProject(revision=1)
    assign(db, stored, author, organisation_id)
    _update_summary(stored, document)
    db.add(stored)
    db.flush()
    images.take_from(db, stored, project)
    _write(db, stored, [Change(key, None, data) for key, data in document.elements.items()])
    db.add(
        Edit(
            project_id=stored.id, revision=1, author_id=author.id, kind=EditKind.CREATE, changes=[]
        )
    )
    return stored


def assign(db: Session, stored: StoredProject, user: User, organisation_id: str | None) -> None:
    """Give a project to an organisation, or to the user if none is given.

    Refuse an organisation in which the user may not edit.
    """
    if organisation_id:
        organisations.membership_of(db, organisation_id, user, Role.EDITOR)
    stored.organisation_id = organisation_id or None
    stored.user_id = None if organisation_id else user.id


def load(db: Session, stored: StoredProject) -> Document:
    """Return the project's current document, from the cache if it is there.

    Raise `ConflictError` if it must be read and someone has edited it since `stored` was fetched.
    """
    return _documents.get(stored, lambda _: _read(db, stored))


def _read(db: Session, stored: StoredProject) -> Document:
    columns = select(StoredElement.section, StoredElement.slot, StoredElement.data)
    rows = db.execute(columns.where(StoredElement.project_id == stored.id).order_by("slot"))
    elements = {Key(section, slot): data for section, slot, data in rows}
    # A transaction that writes has no snapshot, so someone may have edited the project since.
    if (
        db.scalar(select(StoredProject.revision).where(StoredProject.id == stored.id))
        != stored.revision
    ):
        raise ConflictError(Text("The project has just been changed. Try again."))
    return Document(elements, stored.next_slot)


def edit(
    db: Session,
    stored: StoredProject,
    author: User,
    operation: Operation,
    kind: EditKind = EditKind.EDIT,
    refers_to: int | None = None,
) -> Document:
    """Apply an operation to a project that the caller has locked, and record what it changed.

    Raise `InputError` if the result is not a valid project, or exceeds `MAX_PIPES` or
    `MAX_ELEMENTS`.
    """
    document, changes = revise(load(db, stored), operation)
    if not changes:
        return document
    _require_within_limits(document)
    _write(db, stored, changes)
    stored.revision += 1
    _update_summary(stored, document)
    _documents.put(stored, document)
    is_undoable = kind not in (EditKind.UNDO, EditKind.REDO)
    if is_undoable:
        # As in any editor, a new edit ends the chance to redo.
        undone = (Edit.author_id == author.id) & (Edit.standing == Standing.UNDONE)
        db.execute(update(Edit).where(Edit.project_id == stored.id, undone).values(standing=None))
    db.add(
        Edit(
            project_id=stored.id,
            revision=stored.revision,
            author_id=author.id,
            kind=kind,
            refers_to=refers_to,
            standing=Standing.DONE if is_undoable else None,
            changes=[[*change.key, change.before, change.after] for change in changes],
        )
    )
    return document


def changes_of(recorded: Edit) -> list[Change]:
    """Return the changes that a stored edit made, one for each element."""
    return [Change(Key(section, slot), *states) for section, slot, *states in recorded.changes]


def _write(db: Session, stored: StoredProject, changes: Sequence[Change]) -> None:
    old_slots = [change.key.slot for change in changes if change.before is not None]
    for start in range(0, len(old_slots), _SLOTS_PER_STATEMENT):
        chosen = StoredElement.slot.in_(old_slots[start : start + _SLOTS_PER_STATEMENT])
        db.execute(delete(StoredElement).where(StoredElement.project_id == stored.id, chosen))
    rows = [
        {"project_id": stored.id, "data": change.after, **change.key._asdict()}
        for change in changes
        if change.after is not None
    ]
    if rows:
        db.execute(insert(StoredElement), rows)


def _update_summary(stored: StoredProject, document: Document) -> None:
    stored.name = document.elements[SETTINGS].get("name", "")
    stored.search_key = search_key(stored.name)
    stored.next_slot = document.next_slot
    stored.updated_at = now()


def _require_within_limits(document: Document) -> None:
    pipes = sum(key.section == "pipes" for key in document.elements)
    if pipes > MAX_PIPES or len(document.elements) > MAX_ELEMENTS:
        message = Text(
            "A stored project holds at most {pipes} pipes, and {elements} elements in all."
            " Calculate a larger one with “vodohin calc”.",
            pipes=float(MAX_PIPES),
            elements=float(MAX_ELEMENTS),
        )
        raise InputError(Problem(message, ("pipes",)))
