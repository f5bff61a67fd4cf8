"""API routes for pipe bursts, the search for advice, and applying its measures."""

from functools import partial
from typing import Annotated

from fastapi import APIRouter, BackgroundTasks, Body, Request
from pydantic import BaseModel

from app.calculation.advice.advice import Advice, Goal
from app.calculation.advice.measures import Measure, with_measures
from app.common.errors import NOT_FOUND, NotFoundError
from app.common.i18n import Language
from app.documents.replies.detailed import BurstFigures, burst_data
from app.model.editing import operations
from app.services.jobs import queue
from app.services.jobs.tables import Job, State
from app.services.projects import store
from app.web.advising import TASK, start_advice
from app.web.api.common import REFUSALS, Revision
from app.web.context import Db, Lang
from app.web.results import ApiAnalysed
from app.web.rules import API_RESULTS, ApiEditor, ApiViewer, TokenHolder

router = APIRouter(
    prefix="/api/v1/projects/{project_id}",
    tags=["advice"],
    responses=REFUSALS,
    dependencies=API_RESULTS,
)


class Search(BaseModel):
    """The state of a search for advice, with the `advice` once done or the `cause` if it failed.

    `revision` is the project's revision that the advice is for.
    """

    state: State
    percent: int
    revision: int
    advice: Advice | None
    cause: str | None


@router.get("/burst")
def get_burst(analysis: ApiAnalysed, pipe: str) -> BurstFigures:
    """Which valves to close if a pipe bursts, and who loses water."""
    return burst_data(analysis, pipe)


@router.post("/advice", status_code=202)
def find_advice(
    request: Request,
    background: BackgroundTasks,
    db: Db,
    access: ApiViewer,
    user: TokenHolder,
    language: Lang,
    goal: Goal,
) -> Search:
    """Start a search, in place of your last one."""
    return _search(start_advice(request, background, db, access.stored, user, goal), language)


@router.get("/advice")
def get_advice(db: Db, access: ApiViewer, user: TokenHolder, language: Lang) -> Search | None:
    """Your latest search in this project; null if there is none."""
    job = queue.latest(db, access.stored, user, TASK)
    return _search(job, language) if job else None


@router.delete("/advice", status_code=204)
def cancel_advice(db: Db, access: ApiViewer, user: TokenHolder) -> None:
    """Stop your search."""
    if not (job := queue.latest(db, access.stored, user, TASK)):
        raise NotFoundError(NOT_FOUND)
    queue.cancel(job)


@router.post("/measures")
def apply_measures(
    db: Db,
    access: ApiEditor,
    user: TokenHolder,
    measures: Annotated[list[Measure], Body(embed=True, max_length=100)],
) -> Revision:
    """Apply measures of the advice as one edit."""
    change = partial(with_measures, measures=measures)
    store.edit(db, access.stored, user, partial(operations.reshape, change=change))
    return Revision(revision=access.stored.revision)


def _search(job: Job, language: Language) -> Search:
    advice = Advice.model_validate(job.outcome) if job.state == State.DONE else None
    return Search(
        state=job.standing,
        percent=job.percent,
        revision=job.revision,
        advice=advice,
        cause=queue.cause_of(job, language),
    )
