"""Limit password guessing. Attempts are counted in the database, so all replicas share them."""

from datetime import timedelta

from sqlalchemy import delete, func, select
from sqlalchemy.orm import Session

from app.common.errors import ThrottledError
from app.common.i18n import Text
from app.services.accounts.secret import digest_of
from app.services.accounts.tables import Attempt
from app.services.storage.base import now

WINDOW_MINUTES = 15
MAX_FOR_AN_ADDRESS = 10
MAX_FROM_A_CLIENT = 100  # a whole office or classroom may come from one IP address


def count_attempt(db: Session, client: str, email: str | None = None) -> list[Attempt]:
    """Record an attempt before it is made, or raise `ThrottledError`.

    Commits, so that the attempt counts even though the request fails, and so that attempts made
    at the same moment see each other.
    """
    limits = {digest_of(f"client {client}"): MAX_FROM_A_CLIENT}
    if email is not None:
        limits[_subject(email)] = MAX_FOR_AN_ADDRESS
    attempts = [Attempt(subject=subject) for subject in limits]
    db.execute(
        delete(Attempt).where(Attempt.created_at < now() - timedelta(minutes=WINDOW_MINUTES))
    )
    db.add_all(attempts)
    db.commit()
    for subject, limit in limits.items():
        if db.execute(select(func.count()).where(Attempt.subject == subject)).scalar_one() > limit:
            withdraw(db, attempts)  # otherwise each retry would prolong the wait
            db.commit()
            raise ThrottledError(
                Text("Too many attempts. Try again in {minutes} minutes.", minutes=WINDOW_MINUTES)
            )
    return attempts


def withdraw(db: Session, attempts: list[Attempt]) -> None:
    """Delete these attempts, so that they do not count towards any limit."""
    db.execute(delete(Attempt).where(Attempt.id.in_([attempt.id for attempt in attempts])))


def forgive(db: Session, email: str) -> None:
    """Delete all the attempts counted against an e-mail address."""
    db.execute(delete(Attempt).where(Attempt.subject == _subject(email)))


def _subject(email: str) -> str:
    # Hashed, because people type their password into the wrong field.
    return digest_of(f"email {email}")
