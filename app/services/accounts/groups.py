"""Manage study groups: organisations whose owners are teachers and other members are students."""

from sqlalchemy.orm import Session

from app.common.errors import NOT_FOUND, ForbiddenError, InputError, NotFoundError, Problem
from app.common.i18n import Text
from app.services.accounts import links, organisations
from app.services.accounts.tables import Membership, OneTimeLink, Organisation, Role, User
from app.services.storage.base import search_key

TEACHER, STUDENT = Role.OWNER, Role.VIEWER
MAX_LINK_DAYS = 180
MAX_MEMBERS = 300


def create(db: Session, teacher: User, name: str) -> Organisation:
    """Create a group with this user as its teacher. The user must have the teacher's role."""
    if not teacher.is_teacher:
        raise ForbiddenError(Text("Ask the server's administrator for the teacher's role."))
    return organisations.create(db, teacher, name, is_group=True)


def teaches(db: Session, group_id: str, user: User) -> bool:
    """Return whether the user is a teacher of the group.

    A user who loses the teacher's role loses their groups, until the role is given back.
    """
    return user.is_teacher and _role_in(db, group_id, user) == TEACHER


def studies_in(db: Session, group_id: str, user: User) -> bool:
    """Return whether the user is a student of the group."""
    return _role_in(db, group_id, user) == STUDENT


def taught(db: Session, group_id: str, user: User) -> Organisation:
    """Return a group that the user teaches, or raise `NotFoundError`."""
    if not teaches(db, group_id, user):
        raise NotFoundError(NOT_FOUND)
    return db.get_one(Organisation, group_id)


def of(db: Session, user: User, role: Role) -> list[Organisation]:
    """Return the groups in which the user has this role, `TEACHER` or `STUDENT`."""
    if role == TEACHER and not user.is_teacher:
        return []
    memberships = organisations.memberships_of(db, user, groups=True)
    return [membership.organisation for membership in memberships if membership.role == role]


def people(db: Session, group: Organisation, role: Role) -> list[User]:
    """Return the group's members who have this role, sorted by name."""
    found = (member.user for member in organisations.members(db, group) if member.role == role)
    return sorted(found, key=by_name)


def by_name(user: User) -> list[float]:
    """Return a key that sorts users by name in the order of the Ukrainian alphabet.

    Unicode puts four of its letters out of that order.
    """
    return [
        _LETTER_ORDER.get(letter, ord(letter)) for letter in search_key(user.label) if letter != "'"
    ]


_LETTER_ORDER = {"ґ": ord("г") + 0.5, "є": ord("е") + 0.5, "і": ord("и") + 0.3, "ї": ord("и") + 0.6}


def new_link(db: Session, teacher: User, group: Organisation, days: float) -> str:
    """Create a link by which students join the group, valid for `days`. Return its secret.

    Raise `InputError` unless `days` is a whole number from 1 to `MAX_LINK_DAYS`.
    """
    if days not in range(1, MAX_LINK_DAYS + 1):
        message = Text("A link lasts from 1 to {most} whole days.", most=MAX_LINK_DAYS)
        raise InputError(Problem(message, ("days",)))
    return links.invite_to_group(db, teacher, group, STUDENT, int(days))


def revoke_link(db: Session, group: Organisation, link_id: str) -> None:
    """Delete one of the group's joining links, or raise `NotFoundError`."""
    links.revoke(db, link_id, OneTimeLink.organisation_id == group.id)


def join(db: Session, group: Organisation, user: User) -> None:
    """Add the user to the group as a student, unless they are a member. A full group refuses."""
    db.refresh(group, with_for_update={"key_share": True})
    if _role_in(db, group.id, user) is None:
        if len(organisations.members(db, group)) >= MAX_MEMBERS:
            raise InputError(Text("A group holds at most {most} people.", most=MAX_MEMBERS))
        organisations.join(db, group, user, STUDENT)


def add_teacher(db: Session, group: Organisation, user_id: str) -> None:
    """Make a colleague a teacher of the group. They must first have joined by its link.

    Raise `NotFoundError` if they have not, or if their account lacks the teacher's role.
    """
    user = db.get(User, user_id)
    if user is None or not (user.is_teacher and studies_in(db, group.id, user)):
        raise NotFoundError(NOT_FOUND)
    organisations.set_role(db, group, user_id, TEACHER)


def _role_in(db: Session, group_id: str, user: User) -> Role | None:
    membership = db.get(Membership, (group_id, user.id))
    return Role(membership.role) if membership and membership.organisation.is_group else None
