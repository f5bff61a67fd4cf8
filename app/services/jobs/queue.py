"""Starting, finding and cancelling jobs."""

from typing import Any

from sqlalchemy import delete, select, update
from sqlalchemy.orm import Session

from app.common.i18n import Language, Text
from app.services.accounts.tables import User
from app.services.jobs.tables import OPEN, Job, State
from app.services.projects.tables import StoredProject


def start(
    db: Session, stored: StoredProject, user: User, task: str, request: dict[str, Any]
) -> Job:
    """It takes the place of the user's last one here, and stops any that they have elsewhere."""
    db.execute(
        delete(Job).where(Job.user_id == user.id, Job.project_id == stored.id, Job.task == task)
    )
    is_open = Job.state.in_(OPEN)
    db.execute(update(Job).where(Job.user_id == user.id, is_open).values(state=State.CANCELLED))
    job = Job(
        project_id=stored.id,
        user_id=user.id,
        revision=stored.revision,
        task=task,
        request=request,
        state=State.WAITING,
        percent=0,
        outcome={},
    )
    db.add(job)
    db.flush()
    return job


def latest(db: Session, stored: StoredProject, user: User, task: str) -> Job | None:
    return db.scalar(
        select(Job).where(Job.user_id == user.id, Job.project_id == stored.id, Job.task == task)
    )


def cancel(job: Job | None) -> None:
    if job and job.is_under_way:
        job.state = State.CANCELLED


def cause_of(job: Job, language: Language) -> str | None:
    if job.standing != State.FAILED:
        return None
    stopped = Text("The calculation stopped before its end. Start it again.")
    return str(job.outcome.get(language.code) or language.plain(stopped))
