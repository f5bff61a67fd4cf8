"""The table of jobs. A user has one job at a time, so it holds only the latest outcomes."""

from datetime import timedelta
from enum import StrEnum
from typing import Any

from sqlalchemy import JSON, ForeignKey
from sqlalchemy.orm import Mapped, mapped_column

from app.services.accounts.tables import User
from app.services.projects.tables import StoredProject
from app.services.storage.base import Base, CreatedAt, PrimaryId, now

_SILENCE = timedelta(seconds=60)


class State(StrEnum):
    WAITING = "waiting"
    RUNNING = "running"
    DONE = "done"
    FAILED = "failed"
    CANCELLED = "cancelled"


OPEN = (State.WAITING, State.RUNNING)


class Job(Base):
    """`outcome` is the task's result; or, where it failed, the cause in each language."""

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
        """A job whose server has stopped never ends by itself."""
        is_orphaned = self.state in OPEN and now() - self.seen_at > _SILENCE
        return State.FAILED if is_orphaned else State(self.state)

    @property
    def is_under_way(self) -> bool:
        return self.standing in OPEN
