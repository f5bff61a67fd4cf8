"""Define the database tables of accounts. Secrets are stored only as digests."""

from datetime import datetime
from enum import IntEnum, StrEnum

from sqlalchemy import ForeignKey, Index
from sqlalchemy.orm import Mapped, mapped_column, relationship

from app.services.storage.base import Base, CreatedAt, PrimaryId


class Role(IntEnum):
    """A level of access. Each role may do all that the lower ones may. The numbers are stored."""

    GUEST = 10  # holds a read-only link
    VIEWER = 20
    EDITOR = 30
    OWNER = 40


class Purpose(StrEnum):
    """What a `OneTimeLink` is for."""

    SIGN_IN = "sign_in"
    RESET = "reset"
    INVITATION = "invitation"
    GROUP = "group"


class User(Base):
    """A person's account."""

    __tablename__ = "users"

    id: Mapped[PrimaryId]
    email: Mapped[str] = mapped_column(unique=True)
    name: Mapped[str] = mapped_column(default="")
    password_hash: Mapped[str | None]
    is_admin: Mapped[bool] = mapped_column(default=False)
    is_teacher: Mapped[bool] = mapped_column(default=False)
    is_local_owner: Mapped[bool] = mapped_column(default=False)
    is_blocked: Mapped[bool] = mapped_column(default=False)
    created_at: Mapped[CreatedAt]

    @property
    def label(self) -> str:
        """The name to show for the user, or their e-mail address if they gave no name."""
        return self.name or self.email


class PasswordReset(Base):
    """A record that an account was entered by a reset link, for its owner to see.

    `issuer` is the address of the administrator who made the link, or None for the command line.
    """

    __tablename__ = "password_resets"

    id: Mapped[PrimaryId]
    user_id: Mapped[str] = mapped_column(ForeignKey(User.id, ondelete="CASCADE"), index=True)
    issuer: Mapped[str | None]
    created_at: Mapped[CreatedAt]


class BrowserSession(Base):
    """A signed-in browser, identified by the digest of its secret."""

    __tablename__ = "browser_sessions"

    digest: Mapped[str] = mapped_column(primary_key=True)
    user_id: Mapped[str] = mapped_column(ForeignKey(User.id, ondelete="CASCADE"), index=True)
    created_at: Mapped[CreatedAt]
    used_at: Mapped[CreatedAt]

    user: Mapped[User] = relationship(lazy="joined")


class ApiToken(Base):
    """A named secret with which a program calls the API as its user."""

    __tablename__ = "api_tokens"

    id: Mapped[PrimaryId]
    digest: Mapped[str] = mapped_column(unique=True)
    user_id: Mapped[str] = mapped_column(ForeignKey(User.id, ondelete="CASCADE"), index=True)
    name: Mapped[str]
    created_at: Mapped[CreatedAt]


class Organisation(Base):
    """A team of users that shares projects and failure data.

    A teacher's study group is stored here too, but it owns no projects and no failure data.
    """

    __tablename__ = "organisations"

    id: Mapped[PrimaryId]
    name: Mapped[str]
    is_group: Mapped[bool] = mapped_column(default=False)
    created_at: Mapped[CreatedAt]


class Membership(Base):
    """A user's role in an organisation or a study group."""

    __tablename__ = "memberships"

    organisation_id: Mapped[str] = mapped_column(
        ForeignKey(Organisation.id, ondelete="CASCADE"), primary_key=True
    )
    user_id: Mapped[str] = mapped_column(
        ForeignKey(User.id, ondelete="CASCADE"), primary_key=True, index=True
    )
    role: Mapped[int]

    organisation: Mapped[Organisation] = relationship(lazy="joined", innerjoin=True)
    user: Mapped[User] = relationship(lazy="joined", innerjoin=True)


class OneTimeLink(Base):
    """An expiring link to sign in, to reset a password or to join.

    A sign-in or reset link names a user. An invitation may name an organisation and a role. Use
    deletes every link except a group's.
    """

    __tablename__ = "one_time_links"

    id: Mapped[PrimaryId]
    digest: Mapped[str] = mapped_column(unique=True)
    purpose: Mapped[str]
    user_id: Mapped[str | None] = mapped_column(ForeignKey(User.id, ondelete="CASCADE"))
    organisation_id: Mapped[str | None] = mapped_column(
        ForeignKey(Organisation.id, ondelete="CASCADE")
    )
    role: Mapped[int | None]
    issuer_id: Mapped[str | None] = mapped_column(ForeignKey(User.id, ondelete="CASCADE"))
    created_at: Mapped[CreatedAt]
    expires_at: Mapped[datetime]

    user: Mapped[User | None] = relationship(foreign_keys=user_id, lazy="joined")
    organisation: Mapped[Organisation | None] = relationship(lazy="joined")


class Attempt(Base):
    """An attempt at a password, counted against an e-mail address or a client's IP address."""

    __tablename__ = "attempts"
    __table_args__ = (Index(None, "subject", "created_at"),)

    id: Mapped[PrimaryId]
    subject: Mapped[str]
    created_at: Mapped[CreatedAt] = mapped_column(index=True)
