"""List, copy and move whole projects, and put them in the bin or take them out."""

from collections.abc import Sequence

from sqlalchemy import delete, select
from sqlalchemy.orm import Session

from app.common.errors import InputError
from app.common.i18n import Language, Text
from app.model.editing.document import SETTINGS
from app.services.accounts.tables import Organisation, Role, User
from app.services.projects import images, store
from app.services.projects.access import Access, require_not_coursework, visible_to
from app.services.projects.tables import Edit, ShareLink, StoredElement, StoredProject
from app.services.storage.base import now, search_key

PAGE = 50


def listed(
    db: Session, user: User, *, search: str = "", page: int = 1, binned: bool = False
) -> tuple[Sequence[StoredProject], bool]:
    """Return a page of the user's projects, latest first, and whether more follow.

    A project's name must contain every word of `search`. `binned` lists the bin instead.
    """
    query = select(StoredProject).where(
        visible_to(user, Role.EDITOR if binned else Role.VIEWER),
        StoredProject.binned_at.is_not(None) if binned else StoredProject.binned_at.is_(None),
        *(
            StoredProject.search_key.contains(word, autoescape=True)
            for word in search_key(search).split()[:10]
        ),
    )
    query = query.order_by(StoredProject.updated_at.desc(), StoredProject.id)
    found = db.scalars(query.offset((page - 1) * PAGE).limit(PAGE + 1)).all()
    return found[:PAGE], len(found) > PAGE


def last_title_page(db: Session, user: User) -> tuple[StoredProject, dict[str, str]] | None:
    """Return the latest project that the user created and that has a title page, and that page."""
    made_by_them = (Edit.revision == 1) & (Edit.author_id == user.id)
    query = (
        select(StoredProject, StoredElement.data)
        .join(Edit)
        .join(StoredElement)
        .where(visible_to(user, Role.VIEWER), made_by_them, StoredElement.slot == SETTINGS.slot)
        .order_by(StoredProject.updated_at.desc())
    )
    found = ((stored, data.get("title_page")) for stored, data in db.execute(query.limit(PAGE)))
    return next(((stored, page) for stored, page in found if page), None)


def copy(db: Session, access: Access, user: User, language: Language) -> StoredProject:
    """Copy a project's current state, without its history.

    The copy goes to the same organisation if the user may edit there, and otherwise to the user.
    Raise `ForbiddenError` while an assignment withholds the project's results from them.
    """
    access.require_results()
    project = images.put_into(db, access.stored, store.load(db, access.stored).project)
    name = language.plain(Text("{name} (copy)", name=(project.name or "")[:180])).strip()
    organisation_id = access.stored.organisation_id if access.role >= Role.EDITOR else None
    return store.create(db, project.model_copy(update={"name": name}), user, organisation_id)


def move(db: Session, stored: StoredProject, user: User, organisation_id: str | None) -> None:
    """Move a project to an organisation, or to the user if none is given.

    Share links that its former owners gave out stop working. Refuse coursework, and an organisation
    in which the user may not edit.
    """
    require_not_coursework(stored)
    if (organisation_id or None) != stored.organisation_id:
        store.assign(db, stored, user, organisation_id)
        db.execute(delete(ShareLink).where(ShareLink.project_id == stored.id))


def put_in_bin(stored: StoredProject) -> None:
    stored.binned_at = now()


def take_from_bin(stored: StoredProject) -> None:
    stored.binned_at = None


def dissolve(db: Session, organisation: Organisation) -> None:
    """Delete an organisation. Refuse while it has projects, even in the bin."""
    if db.scalar(select(StoredProject).where(StoredProject.organisation_id == organisation.id)):
        raise InputError(
            Text("The organisation still has projects, perhaps in the bin. Move or erase them.")
        )
    db.delete(organisation)
