"""Decide who may do what with a project. Every request asks anew, so a change acts at once."""

from collections.abc import Sequence
from dataclasses import dataclass

from sqlalchemy import ColumnElement, bindparam, delete, or_, select
from sqlalchemy.orm import Session, lazyload

from app.common.errors import NOT_FOUND, ForbiddenError, NotFoundError
from app.common.i18n import Text
from app.services.accounts import groups, organisations
from app.services.accounts.secret import digest_of, new_secret
from app.services.accounts.tables import Membership, Organisation, Role, User
from app.services.projects.tables import ShareLink, StoredProject

HELD = Text("This assignment is done by hand: its results open when you submit it.")

# The queries are built once, because every request runs one.
_BY_ID = (
    select(StoredProject)
    .where(StoredProject.id == bindparam("id"))
    .options(lazyload(StoredProject.organisation))
)
_LOCKED_BY_ID = _BY_ID.with_for_update().execution_options(populate_existing=True)


@dataclass(frozen=True)
class Access:
    """A stored project, with the role that one user has in it."""

    stored: StoredProject
    role: Role

    @property
    def are_results_withheld(self) -> bool:
        """Whether an assignment hides the results from this user. The teacher, a viewer,
        sees them.
        """
        return self.stored.holds_results and self.role != Role.VIEWER

    def require_results(self) -> None:
        """Raise `ForbiddenError` if the results are hidden from this user."""
        if self.are_results_withheld:
            raise ForbiddenError(HELD)


def open_project(
    db: Session,
    project_id: str,
    user: User | None,
    needed: Role,
    *,
    share_secret: str | None = None,
    binned: bool = False,
    lock: bool = False,
) -> Access:
    """Open a project for a user or the holder of a share link, or refuse if they lack the role.

    `binned` finds a project in the bin instead. With `lock`, other writers wait for the commit. An
    outsider gets `NotFoundError`, as does anyone if the project is in the bin and `binned` is not
    set.
    """
    stored = db.scalar(_LOCKED_BY_ID if lock else _BY_ID, {"id": project_id})
    if stored is None or (stored.binned_at is not None) != binned:
        raise NotFoundError(NOT_FOUND)
    role = role_of(db, stored, user) if user else None
    if role is None and share_secret and shared_project_id(db, share_secret) == stored.id:
        role = Role.GUEST
    return Access(stored, organisations.require_role(role, needed))


def role_of(db: Session, stored: StoredProject, user: User) -> Role | None:
    """Return the user's role in a project, or None. A teacher is a viewer of students' work."""
    if stored.organisation_id is not None:
        return organisations.role_in(db, stored.organisation_id, user)
    if stored.user_id == user.id:
        return Role.OWNER
    return Role.VIEWER if stored.group_id and groups.teaches(db, stored.group_id, user) else None


def visible_to(user: User, needed: Role = Role.VIEWER) -> ColumnElement[bool]:
    """Return an SQL condition for the projects in which the user has the role needed.

    It mirrors `role_of`, but leaves out the work of a teacher's students.
    """
    memberships = select(Membership.organisation_id).where(
        Membership.user_id == user.id, Membership.role >= needed
    )
    return or_(StoredProject.user_id == user.id, StoredProject.organisation_id.in_(memberships))


def require_not_coursework(stored: StoredProject) -> None:
    """Raise `ForbiddenError` if the project is a student's coursework."""
    if stored.group_id:
        raise ForbiddenError(Text("Coursework is seen only by its author and the teacher."))


def share(db: Session, stored: StoredProject, issuer: User) -> str:
    """Create a read-only link and return its secret. Coursework raises `ForbiddenError`."""
    require_not_coursework(stored)
    secret = new_secret()
    db.add(ShareLink(digest=digest_of(secret), project_id=stored.id, issuer_id=issuer.id))
    return secret


def shared_project_id(db: Session, secret: str) -> str | None:
    """Return the id of the project that a share link opens.

    Return None if the link is unknown or its issuer is blocked.
    """
    query = select(ShareLink.project_id).join(ShareLink.issuer).where(~User.is_blocked)
    return db.scalar(query.where(ShareLink.digest == digest_of(secret)))


def share_links(db: Session, stored: StoredProject) -> Sequence[ShareLink]:
    """Return a project's share links, oldest first."""
    query = select(ShareLink).where(ShareLink.project_id == stored.id)
    return db.scalars(query.order_by(ShareLink.created_at)).all()


def revoke_share_link(db: Session, stored: StoredProject, link_id: str) -> None:
    link = db.get(ShareLink, link_id)
    if link is None or link.project_id != stored.id:
        raise NotFoundError(NOT_FOUND)
    db.delete(link)


def set_role(db: Session, organisation: Organisation, user_id: str, role: Role | None) -> None:
    """Change a member's role in an organisation, or with None remove them.

    Whoever may no longer give out share links loses those that they issued there. They could
    otherwise keep its projects open to outsiders, and to themselves.
    """
    organisations.set_role(db, organisation, user_id, role)
    if role is None or role < Role.EDITOR:
        projects = select(StoredProject.id).where(StoredProject.organisation_id == organisation.id)
        theirs = (ShareLink.issuer_id == user_id) & ShareLink.project_id.in_(projects)
        db.execute(delete(ShareLink).where(theirs))
