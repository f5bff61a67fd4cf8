"""Define the table of jobs. A user has one job at a time, and only latest outcomes are kept."""

from datetime import timedelta
from enum import StrEnum
from typing import Any

from sqlalchemy import JSON, ForeignKey
from sqlalchemy.orm import Mapped, mapped_column

from app.services.accounts.tables import User
from app.services.projects.tables import StoredProject
from app.services.storage.base import Base, CreatedAt, PrimaryId, now

_HEARTBEAT_TIMEOUT = timedelta(seconds=60)


class State(StrEnum):
    WAITING = "waiting"
    RUNNING = "running"
    DONE = "done"
    FAILED = "failed"
    CANCELLED = "cancelled"


OPEN = (State.WAITING, State.RUNNING)


class Job(Base):
    """One background run of a task on a revision of a project.

    `outcome` is the task's result or, if it failed, the cause in each language.
    """

    __tablename__ = "jobs"

    id: Mapped[PrimaryId]
    project_id: Mapped[str] = mapped_column(
        ForeignKey(StoredProject.id, ondelete="CASCADE"), index=True
    )
    user_id: Mapped[str] = mapped_column(ForeignKey(User.id, ondelete="CASCADE"), index=True)
    revision: Mapped[int]
    task: Mapped[str]
    request: Mapped[dict[str, Any]] = mapped_column(JSON)
    state: Mapped[str]
    percent: Mapped[int]
    outcome: Mapped[dict[str, Any]] = mapped_column(JSON)
    seen_at: Mapped[CreatedAt]

    @property
    def standing(self) -> State:
        """The job's effective state: `state`, or FAILED if its runner has gone silent.

        A job whose server has stopped would otherwise stay open for ever.
        """
        is_orphaned = self.state in OPEN and now() - self.seen_at > _HEARTBEAT_TIMEOUT
        return State.FAILED if is_orphaned else State(self.state)

    @property
    def is_under_way(self) -> bool:
        """Whether the job is waiting or running."""
        return self.standing in OPEN
