"""Issue and revoke API tokens. A token acts as its user until it is revoked."""

from collections.abc import Sequence

from sqlalchemy import delete, select
from sqlalchemy.orm import Session

from app.common.errors import NOT_FOUND, NotFoundError
from app.services.accounts.names import valid_name
from app.services.accounts.secret import digest_of, new_secret
from app.services.accounts.tables import ApiToken, User


def issue(db: Session, user: User, name: str) -> str:
    """Create a named token for the user, and return its secret."""
    # The prefix lets people and secret scanners recognise a token that has leaked.
    secret = f"vodohin_{new_secret()}"
    db.add(ApiToken(digest=digest_of(secret), user_id=user.id, name=valid_name(name)))
    return secret


def user_of(db: Session, secret: str) -> User | None:
    """Return the user whose token this is, or None if it is unknown or the user is blocked."""
    query = select(User).join(ApiToken).where(ApiToken.digest == digest_of(secret))
    return db.scalar(query.where(~User.is_blocked))


def of_user(db: Session, user: User) -> Sequence[ApiToken]:
    """Return the user's tokens, oldest first."""
    query = select(ApiToken).where(ApiToken.user_id == user.id).order_by(ApiToken.created_at)
    return db.scalars(query).all()


def revoke(db: Session, user: User, token_id: str) -> None:
    """Delete one of the user's tokens, or raise `NotFoundError`."""
    token = db.get(ApiToken, token_id)
    if token is None or token.user_id != user.id:
        raise NotFoundError(NOT_FOUND)
    db.delete(token)


def revoke_all(db: Session, user: User) -> None:
    db.execute(delete(ApiToken).where(ApiToken.user_id == user.id))
