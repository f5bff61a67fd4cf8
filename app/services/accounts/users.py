"""Create, authenticate and administer user accounts.

An e-mail address is only a name to sign in with: it is never verified or trusted.
"""

import re
from collections.abc import Sequence
from datetime import timedelta

from sqlalchemy import or_, select
from sqlalchemy.exc import IntegrityError
from sqlalchemy.orm import Session

from app.common.errors import InputError, Problem
from app.common.i18n import Text
from app.services.accounts import links, passwords, sessions, throttle, tokens
from app.services.accounts.names import valid_name
from app.services.accounts.tables import OneTimeLink, PasswordReset, Purpose, User
from app.services.storage.base import now

LOCAL_OWNER_EMAIL = "owner@localhost"


def create(
    db: Session, email: str, *, name: str = "", password: str | None = None, is_admin: bool = False
) -> User:
    """Create an account. Raise `InputError` if a field is invalid or the address is taken."""
    email = _normalised(email)
    if not _is_address(email) or email == LOCAL_OWNER_EMAIL:
        raise InputError(Problem(Text("Enter an address like name@example.com."), ("email",)))
    user = User(email=email, is_admin=is_admin)
    rename(user, name)
    if password is not None:
        user.password_hash = passwords.hash_new_password(password)
    try:
        with db.begin_nested():
            db.add(user)
    except IntegrityError:
        message = Text("There already is an account for {email}.", email=email)
        raise InputError(Problem(message, ("email",))) from None
    return user


def local_owner(db: Session) -> User:
    """Return the account of a personal installation, and create it on first use."""
    owner = db.scalar(select(User).where(User.is_local_owner))
    if owner is None:
        owner = User(email=LOCAL_OWNER_EMAIL, is_local_owner=True, is_admin=True)
        db.add(owner)
        db.flush()
    return owner


def has_administrator(db: Session) -> bool:
    """Return whether there is an administrator other than the local owner."""
    return db.scalar(select(User).where(User.is_admin, ~User.is_local_owner).limit(1)) is not None


def by_email(db: Session, email: str) -> User | None:
    """Return the user with this e-mail address, in any letter case, or None."""
    email = _normalised(email)
    return db.scalar(select(User).where(User.email == email)) if _is_address(email) else None


def everyone(db: Session) -> Sequence[User]:
    """Return all users, sorted by e-mail address."""
    return sorted(db.scalars(select(User)), key=lambda user: user.email)


def rename(user: User, name: str) -> None:
    """Set the user's display name. A blank name clears it."""
    user.name = valid_name(name) if name.strip() else ""


def authenticate(db: Session, email: str, password: str, client: str) -> User | None:
    """Return the user if the password is right and they are not blocked, or else None.

    Raise `ThrottledError` after too many attempts; counting one commits the session. An unknown
    address is throttled, timed and answered like a known one.
    """
    attempts = throttle.count_attempt(db, client, _normalised(email))
    user = by_email(db, email)
    matches = passwords.matches(user.password_hash if user else None, password)
    if user is None or not matches or user.is_blocked:
        return None
    throttle.withdraw(db, attempts)
    throttle.forgive(db, user.email)
    return user


def change_password(db: Session, user: User, current: str, new: str, client: str) -> None:
    """Check the current password, set a new one, and sign the user out of every browser.

    The check counts as an attempt to sign in, and so can raise `ThrottledError`.
    """
    if user.password_hash and not authenticate(db, user.email, current, client):
        raise InputError(Problem(Text("The current password is wrong."), ("current",)))
    user.password_hash = passwords.hash_new_password(new)
    sessions.end_all(db, user)
    links.revoke_where(db, OneTimeLink.user_id == user.id)


def reset_password(db: Session, user: User, new: str, issuer_id: str | None = None) -> None:
    """Set a password without the old one, and revoke the user's sessions, tokens and links.

    Whoever issued the link could have used it, so the reset is recorded for good.
    """
    issuer = db.get(User, issuer_id) if issuer_id else None
    db.add(PasswordReset(user_id=user.id, issuer=issuer.email if issuer else None))
    user.password_hash = passwords.hash_new_password(new)
    throttle.forgive(db, user.email)
    _revoke_all_access(db, user)


def resets_of(db: Session, user: User) -> Sequence[PasswordReset]:
    """Return the resets of a user's password, the latest first."""
    query = select(PasswordReset).where(PasswordReset.user_id == user.id)
    return db.scalars(query.order_by(PasswordReset.created_at.desc())).all()


def recent_resets_of(db: Session, user: User) -> list[PasswordReset]:
    """Return the resets of the last month. An intruder must not be able to dismiss them."""
    return [reset for reset in resets_of(db, user) if now() - reset.created_at < timedelta(days=30)]


def set_admin(db: Session, user: User, is_admin: bool) -> None:
    """Grant or remove the administrator's role. Removal revokes the links issued in that role."""
    user.is_admin = is_admin
    if not is_admin:
        # A reset link that they kept would open somebody else's account.
        as_admin = OneTimeLink.organisation_id.is_(None)
        links.revoke_where(db, OneTimeLink.issuer_id == user.id, as_admin)


def set_teacher(db: Session, user: User, is_teacher: bool) -> None:
    """Grant or remove the teacher's role. Removal revokes the group links that they issued."""
    user.is_teacher = is_teacher
    if not is_teacher:
        links.revoke_where(
            db, OneTimeLink.issuer_id == user.id, OneTimeLink.purpose == Purpose.GROUP
        )


def set_blocked(db: Session, user: User, blocked: bool) -> None:
    """Block or unblock an account. Blocking revokes its sessions, tokens and links."""
    user.is_blocked = blocked
    if blocked:
        _revoke_all_access(db, user)


def _revoke_all_access(db: Session, user: User) -> None:
    """Revoke every session, token and link that whoever had the account may have kept."""
    sessions.end_all(db, user)
    tokens.revoke_all(db, user)
    links.revoke_where(db, or_(OneTimeLink.user_id == user.id, OneTimeLink.issuer_id == user.id))


def _normalised(email: str) -> str:
    return email.strip().lower()


def _is_address(email: str) -> bool:
    return len(email) <= 254 and email.isprintable() and bool(re.fullmatch(r"[^@ ]+@[^@ ]+", email))
