"""Start the background search for advice, for both the pages and the API."""

from fastapi import BackgroundTasks, Request
from sqlalchemy.orm import Session

from app.calculation.advice.advice import Goal
from app.services.accounts.tables import User
from app.services.jobs import queue, runner
from app.services.jobs.tables import Job
from app.services.projects.tables import StoredProject
from app.web.context import services_of

TASK = "advice"


def start_advice(
    request: Request,
    background: BackgroundTasks,
    db: Session,
    stored: StoredProject,
    user: User,
    goal: Goal,
) -> Job:
    """Queue a search for advice, to run after the response is sent, and return its job."""
    job = queue.start(db, stored, user, TASK, goal.model_dump())
    background.add_task(runner.run_in_background, services_of(request).database, job.id)
    return job
