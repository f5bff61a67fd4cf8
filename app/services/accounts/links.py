"""Issue and redeem expiring links: to sign in, to reset a password, or to join.

Every link works once, except a group's, which works until it expires.
"""

from collections.abc import Sequence
from datetime import timedelta

from sqlalchemy import ColumnElement, delete, select
from sqlalchemy.orm import Session

from app.common.errors import NOT_FOUND, NotFoundError
from app.common.i18n import Text
from app.services.accounts.secret import digest_of, new_secret
from app.services.accounts.tables import OneTimeLink, Organisation, Purpose, Role, User
from app.services.storage.base import now

LIFETIMES = {
    Purpose.SIGN_IN: timedelta(days=1),
    Purpose.RESET: timedelta(days=1),
    Purpose.INVITATION: timedelta(days=7),
}
_INVALID_LINK = Text("This link has been used, has expired or was revoked. Ask for a new one.")


def path_of(secret: str) -> str:
    """Return the URL path of the link with this secret."""
    return f"/link/{secret}"


def issue_for_user(db: Session, purpose: Purpose, user: User, issuer: User | None = None) -> str:
    """Create a sign-in or reset link that replaces the user's earlier ones. Return its secret."""
    revoke_where(db, OneTimeLink.user_id == user.id)
    return _issue(db, OneTimeLink(purpose=purpose, user_id=user.id), issuer)


def invite(
    db: Session, issuer: User, organisation: Organisation | None = None, role: Role | None = None
) -> str:
    """Create an invitation to the server, or to an organisation in a role. Return its secret."""
    link = OneTimeLink(purpose=Purpose.INVITATION, organisation=organisation, role=role)
    return _issue(db, link, issuer)


def invite_to_group(db: Session, issuer: User, group: Organisation, role: Role, days: int) -> str:
    """Create a reusable link for joining a group, and return its secret."""
    link = OneTimeLink(purpose=Purpose.GROUP, organisation=group, role=role)
    return _issue(db, link, issuer, timedelta(days))


def find(db: Session, secret: str) -> OneTimeLink:
    """Return the valid link with this secret without using it up, or raise `NotFoundError`.

    Looking must not use a link up, because messengers open links to preview them.
    """
    found = open_where(db, OneTimeLink.digest == digest_of(secret))
    if not found or (found[0].user and found[0].user.is_blocked):
        raise NotFoundError(_INVALID_LINK)
    return found[0]


def redeem(db: Session, secret: str) -> OneTimeLink:
    """Use up a link and return it. A group's link stays valid.

    Of two requests at once, only the one that deletes the link's row succeeds.
    """
    link = find(db, secret)
    if link.purpose != Purpose.GROUP and not revoke_where(db, OneTimeLink.id == link.id):
        raise NotFoundError(_INVALID_LINK)
    return link


def open_where(db: Session, *conditions: ColumnElement[bool]) -> Sequence[OneTimeLink]:
    """Return the unexpired links that meet the conditions, oldest first."""
    query = select(OneTimeLink).where(OneTimeLink.expires_at > now(), *conditions)
    return db.scalars(query.order_by(OneTimeLink.created_at)).all()


def revoke(db: Session, link_id: str, *conditions: ColumnElement[bool]) -> None:
    """Delete a link if it meets the conditions, or raise `NotFoundError`."""
    if not revoke_where(db, OneTimeLink.id == link_id, *conditions):
        raise NotFoundError(NOT_FOUND)


def revoke_where(db: Session, *conditions: ColumnElement[bool]) -> int:
    """Delete the links that meet the conditions, and return how many there were."""
    return len(db.execute(delete(OneTimeLink).where(*conditions).returning(OneTimeLink.id)).all())


def _issue(
    db: Session, link: OneTimeLink, issuer: User | None, lifetime: timedelta | None = None
) -> str:
    revoke_where(db, OneTimeLink.expires_at < now())
    secret = new_secret()
    link.digest = digest_of(secret)
    link.issuer_id = issuer.id if issuer else None
    link.expires_at = now() + (lifetime or LIFETIMES[Purpose(link.purpose)])
    db.add(link)
    return secret
