"""Run a job in a worker, and copy its progress and outcome into its row."""

import threading
import time
from concurrent.futures import wait
from contextlib import suppress
from typing import Any

from sqlalchemy import update
from sqlalchemy.exc import OperationalError

from app.calculation.advice.advice import Goal, advise
from app.common import progress
from app.common.errors import RefusalError
from app.common.i18n import LANGUAGES, Listing
from app.model.project import Project
from app.services.jobs.tables import OPEN, Job, State
from app.services.projects import history
from app.services.projects.tables import StoredProject
from app.services.storage.base import now
from app.services.storage.database import Database
from app.services.workers import pool
from app.services.workers.task import Task

_POLL_INTERVAL_S = 0.4
_MAX_TRIES = 25  # enough to outlast a restart of the database


def run_in_background(database: Database, job_id: str) -> None:
    """Start a thread that runs a job. The job's row must already be committed."""
    threading.Thread(
        target=_run, args=(database, job_id), name=f"job-{job_id}", daemon=True
    ).start()


def _run(database: Database, job_id: str) -> None:
    try:
        if task := _start(database, job_id):
            _follow(database, job_id, task)
    except RefusalError as refusal:
        causes = Listing([problem.message for problem in refusal.problems], " ")
        outcome = {code: language.plain(causes) for code, language in LANGUAGES.items()}
        _update_job(database, job_id, state=State.FAILED, outcome=outcome)
    finally:
        _update_job(database, job_id, state=State.FAILED)  # unless it has ended otherwise


def _start(database: Database, job_id: str) -> Task[dict[str, Any]] | None:
    """Queue a job's task, or return None if the job has been deleted."""
    with database.transaction(writes=False) as db:
        if not (job := db.get(Job, job_id)):
            return None
        stored = db.get_one(StoredProject, job.project_id)
        project = history.document_at(db, stored, job.revision).project
        return pool.SEARCHES.start(_advice, project, Goal.model_validate(job.request))


def _advice(project: Project, goal: Goal) -> dict[str, Any]:
    with progress.muted() as report:
        return advise(project, goal, report).model_dump(mode="json")


def _follow(database: Database, job_id: str, task: Task[dict[str, Any]]) -> None:
    """Store a task's progress and then its outcome. Cancel it if its job is no longer wanted."""
    while not wait([task.ended], _POLL_INTERVAL_S).done:
        state = State.RUNNING if task.has_started else State.WAITING
        if not _update_job(database, job_id, state=state, percent=int(100 * task.share)):
            task.cancel()
            return
    _update_job(database, job_id, state=State.DONE, percent=100, outcome=task.outcome())


def _update_job(database: Database, job_id: str, **fields: object) -> bool:
    """Store fields of an open job, and the time at which its runner was last seen.

    Return False if the job has ended, is no longer wanted, or the database stays unreachable.
    """
    is_open = Job.state.in_(OPEN)
    statement = update(Job).where(Job.id == job_id, is_open).values(seen_at=now(), **fields)
    for _ in range(_MAX_TRIES):
        with suppress(OperationalError), database.transaction() as db:
            return db.scalar(statement.returning(Job.id)) is not None
        time.sleep(_POLL_INTERVAL_S)
    return False
