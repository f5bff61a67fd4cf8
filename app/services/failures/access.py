"""Decide who may read or change failure data: the same people as for the owner's projects."""

from dataclasses import dataclass

from sqlalchemy.orm import Session

from app.services.accounts import organisations
from app.services.accounts.tables import Organisation, Role, User
from app.services.failures.tables import StoredLog

OWN = "me"


@dataclass(frozen=True)
class Log:
    """A failure log as opened by one user. `id` and `name` are its owner's, `role` is
    the user's.
    """

    id: str
    name: str
    role: Role
    is_personal: bool

    @property
    def url(self) -> str:
        return f"/failures/{OWN if self.is_personal else self.id}"


def open_log(db: Session, owner_id: str, user: User, needed: Role) -> Log:
    """Open the user's own log, or that of an organisation in which they have the role needed."""
    if owner_id in (OWN, user.id):
        return Log(user.id, user.label, Role.OWNER, is_personal=True)
    member = organisations.membership_of(db, owner_id, user, needed)
    return Log(owner_id, member.organisation.name, Role(member.role), is_personal=False)


def logs_of(db: Session, user: User) -> list[Log]:
    """Return the logs that the user may read: their own, then their organisations'."""
    memberships = organisations.memberships_of(db, user)
    owners = (OWN, *(member.organisation_id for member in memberships))
    return [open_log(db, owner_id, user, Role.VIEWER) for owner_id in owners]


def locked(db: Session, log: Log) -> StoredLog:
    """Lock a log for a change and return its row, which is created if it is missing.

    The lock is on the owner's row, because the log may have no row yet.
    """
    db.get(User if log.is_personal else Organisation, log.id, with_for_update={"key_share": True})
    if (stored := db.get(StoredLog, log.id)) is None:
        owner = {"user_id" if log.is_personal else "organisation_id": log.id}
        db.add(stored := StoredLog(id=log.id, next_number=1, units={}, **owner))
        db.flush()
    return stored
