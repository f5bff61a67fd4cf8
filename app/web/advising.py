"""Starting the search for advice, for the pages and the API alike."""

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
    later: BackgroundTasks,
    db: Session,
    stored: StoredProject,
    user: User,
    goal: Goal,
) -> Job:
    job = queue.start(db, stored, user, TASK, goal.model_dump())
    later.add_task(runner.run_in_background, services_of(request).database, job.id)
    return job
