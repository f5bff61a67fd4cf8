"""Queue, find and cancel background jobs."""

from typing import Any

from sqlalchemy import delete, select, update
from sqlalchemy.orm import Session

from app.common.i18n import Language
from app.services.accounts.tables import User
from app.services.jobs.tables import OPEN, Job, State
from app.services.projects.tables import StoredProject
from app.services.workers.task import STOPPED


def start(
    db: Session, stored: StoredProject, user: User, task: str, request: dict[str, Any]
) -> Job:
    """Create a waiting job for the project's current revision.

    It replaces the user's last job for this task and project, and cancels their other open jobs.
    """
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
    """Return the user's latest job for this task and project, or None."""
    return db.scalar(
        select(Job).where(Job.user_id == user.id, Job.project_id == stored.id, Job.task == task)
    )


def cancel(job: Job | None) -> None:
    """Mark a job as cancelled if it is waiting or running. Its runner then stops it."""
    if job and job.is_under_way:
        job.state = State.CANCELLED


def cause_of(job: Job, language: Language) -> str | None:
    """Return why a job failed, in the given language, or None if it has not failed."""
    if job.standing != State.FAILED:
        return None
    return str(job.outcome.get(language.code) or language.plain(STOPPED))
