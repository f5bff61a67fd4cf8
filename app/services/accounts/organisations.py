"""Manage organisations, their members and the members' roles."""

from collections.abc import Sequence

from sqlalchemy import select
from sqlalchemy.orm import Session

from app.common.errors import NOT_FOUND, ForbiddenError, InputError, NotFoundError
from app.common.i18n import Text
from app.services.accounts import links
from app.services.accounts.names import valid_name
from app.services.accounts.tables import Membership, OneTimeLink, Organisation, Role, User
from app.services.storage.base import search_key

ROLE_NAMES = {
    Role.VIEWER: Text("viewer"),
    Role.EDITOR: Text("editor"),
    Role.OWNER: Text("owner"),
}


def require_role(held: Role | None, needed: Role) -> Role:
    """Return the role held if it is at least the role needed, or raise an error.

    An outsider gets `NotFoundError`, so as not to learn that the thing exists. A member gets
    `ForbiddenError`, which names the role needed.
    """
    if held is None:
        raise NotFoundError(NOT_FOUND)
    if held < needed:
        raise ForbiddenError(Text("This takes the role “{role}”.", role=ROLE_NAMES[needed]))
    return held


def role_in(db: Session, organisation_id: str, user: User) -> Role | None:
    """Return the user's role in an organisation, or None for a non-member or a study group."""
    membership = db.get(Membership, (organisation_id, user.id))
    return Role(membership.role) if membership and not membership.organisation.is_group else None


def membership_of(db: Session, organisation_id: str, user: User, needed: Role) -> Membership:
    """Return the user's membership of an organisation, or refuse if they lack the role.

    The errors are those of `require_role`. A study group counts as not found.
    """
    require_role(role_in(db, organisation_id, user), needed)
    return db.get_one(Membership, (organisation_id, user.id))


def memberships_of(db: Session, user: User, *, groups: bool = False) -> Sequence[Membership]:
    """Return the user's memberships of organisations, or of study groups, sorted by name."""
    every = db.scalars(select(Membership).where(Membership.user_id == user.id))
    found = (membership for membership in every if membership.organisation.is_group == groups)
    return sorted(found, key=lambda membership: search_key(membership.organisation.name))


def members(db: Session, organisation: Organisation) -> Sequence[Membership]:
    """Return an organisation's memberships, highest role first and then by e-mail address."""
    found = db.scalars(select(Membership).where(Membership.organisation_id == organisation.id))
    return sorted(found, key=lambda member: (-member.role, member.user.email))


def create(db: Session, founder: User, name: str, *, is_group: bool = False) -> Organisation:
    """Create an organisation with its founder as the owner."""
    organisation = Organisation(name=valid_name(name), is_group=is_group)
    db.add(Membership(organisation=organisation, user=founder, role=Role.OWNER))
    db.flush()
    return organisation


def join(db: Session, organisation: Organisation, user: User, role: Role) -> None:
    """Add a member. An invitation never lowers the role of an existing member."""
    if membership := db.get(Membership, (organisation.id, user.id)):
        membership.role = max(membership.role, role)
    else:
        db.add(Membership(organisation_id=organisation.id, user_id=user.id, role=role))


def set_role(db: Session, organisation: Organisation, user_id: str, role: Role | None) -> None:
    """Change a member's role; None removes the member.

    Raise `InputError` if no owner would be left, and `NotFoundError` for a non-member.
    """
    # Without this lock two owners could step down at once, each counting on the other to stay.
    db.refresh(organisation, with_for_update=True)
    db.expire_all()
    everyone = {member.user_id: member for member in members(db, organisation)}
    if user_id not in everyone:
        raise NotFoundError(NOT_FOUND)
    if role != Role.OWNER:
        if not any(m.role == Role.OWNER for m in everyone.values() if m.user_id != user_id):
            raise InputError(Text("An organisation needs an owner. Appoint another one first."))
        # Revoke the invitations that they issued, with which they could regain the role.
        links.revoke_where(
            db, OneTimeLink.organisation_id == organisation.id, OneTimeLink.issuer_id == user_id
        )
    if role is None:
        db.delete(everyone[user_id])
    else:
        everyone[user_id].role = role
