"""Start, find and end browser sessions, which are kept in the database."""

from datetime import timedelta

from sqlalchemy import bindparam, delete, or_, select, update
from sqlalchemy.orm import Session

from app.services.accounts.secret import digest_of, new_secret
from app.services.accounts.tables import BrowserSession, User
from app.services.storage.base import now

MAX_LIFETIME = timedelta(days=30)
MAX_IDLE_TIME = timedelta(days=7)
# Use is recorded no more often than this, so that reading a page seldom writes.
_USE_PRECISION = timedelta(hours=1)
# The query is built once, because every request runs it.
_BY_DIGEST = select(BrowserSession).where(BrowserSession.digest == bindparam("digest"))


def start(db: Session, user: User) -> str:
    """Start a session for the user and return its secret. Also delete all expired sessions."""
    db.execute(
        delete(BrowserSession).where(
            or_(
                BrowserSession.created_at < now() - MAX_LIFETIME,
                BrowserSession.used_at < now() - MAX_IDLE_TIME,
            )
        )
    )
    secret = new_secret()
    db.add(BrowserSession(digest=digest_of(secret), user_id=user.id))
    return secret


def find(db: Session, secret: str) -> BrowserSession | None:
    """Return the session with this secret, or None if it is unknown, expired or its
    user blocked.
    """
    session = db.scalar(_BY_DIGEST, {"digest": digest_of(secret)})
    if session is None or session.user.is_blocked:
        return None
    alive = now() < min(session.created_at + MAX_LIFETIME, session.used_at + MAX_IDLE_TIME)
    return session if alive else None


def use_is_unrecorded(session: BrowserSession) -> bool:
    """Return whether the session's time of last use is old enough to need updating."""
    return session.used_at < now() - _USE_PRECISION


def record_use(db: Session, digest: str) -> None:
    """Set the session's time of last use to the present."""
    db.execute(update(BrowserSession).where(BrowserSession.digest == digest).values(used_at=now()))


def end(db: Session, secret: str) -> None:
    """End the session with this secret, which signs one browser out."""
    db.execute(delete(BrowserSession).where(BrowserSession.digest == digest_of(secret)))


def end_all(db: Session, user: User) -> None:
    """End all the user's sessions, which signs them out of every browser."""
    db.execute(delete(BrowserSession).where(BrowserSession.user_id == user.id))
