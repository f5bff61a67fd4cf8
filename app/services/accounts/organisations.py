"""Organisations and their members."""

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
    """To an outsider a thing does not exist. An insider is told what it takes."""
    if held is None:
        raise NotFoundError(NOT_FOUND)
    if held < needed:
        raise ForbiddenError(Text("This takes the role “{role}”.", role=ROLE_NAMES[needed]))
    return held


def role_in(db: Session, organisation_id: str, user: User) -> Role | None:
    membership = db.get(Membership, (organisation_id, user.id))
    return Role(membership.role) if membership and not membership.organisation.is_group else None


def membership_of(db: Session, organisation_id: str, user: User, needed: Role) -> Membership:
    require_role(role_in(db, organisation_id, user), needed)
    return db.get_one(Membership, (organisation_id, user.id))


def memberships_of(db: Session, user: User, *, groups: bool = False) -> Sequence[Membership]:
    every = db.scalars(select(Membership).where(Membership.user_id == user.id))
    found = (membership for membership in every if membership.organisation.is_group == groups)
    return sorted(found, key=lambda membership: search_key(membership.organisation.name))


def members(db: Session, organisation: Organisation) -> Sequence[Membership]:
    found = db.scalars(select(Membership).where(Membership.organisation_id == organisation.id))
    return sorted(found, key=lambda member: (-member.role, member.user.email))


def create(db: Session, founder: User, name: str, *, is_group: bool = False) -> Organisation:
    organisation = Organisation(name=valid_name(name), is_group=is_group)
    db.add(Membership(organisation=organisation, user=founder, role=Role.OWNER))
    db.flush()
    return organisation


def join(db: Session, organisation: Organisation, user: User, role: Role) -> None:
    """Add a member. One who already is a member never loses rank by an invitation."""
    if membership := db.get(Membership, (organisation.id, user.id)):
        membership.role = max(membership.role, role)
    else:
        db.add(Membership(organisation_id=organisation.id, user_id=user.id, role=role))


def set_role(db: Session, organisation: Organisation, user_id: str, role: Role | None) -> None:
    """Change a member's role; None removes the member. An organisation always keeps an owner."""
    # Locked, or two owners could step down at once, each counting on the other.
    db.refresh(organisation, with_for_update=True)
    db.expire_all()
    everyone = {member.user_id: member for member in members(db, organisation)}
    if user_id not in everyone:
        raise NotFoundError(NOT_FOUND)
    if role != Role.OWNER:
        if not any(m.role == Role.OWNER for m in everyone.values() if m.user_id != user_id):
            raise InputError(Text("An organisation needs an owner. Appoint another one first."))
        # Their own invitation would let them back in.
        links.revoke_where(
            db, OneTimeLink.organisation_id == organisation.id, OneTimeLink.issuer_id == user_id
        )
    if role is None:
        db.delete(everyone[user_id])
    else:
        everyone[user_id].role = role
