"""The Advice tab: what to fix first."""

from functools import partial
from typing import Annotated, Literal

from fastapi import APIRouter, BackgroundTasks, Depends, Form, Request, Response
from pydantic import Json

from app.calculation.advice.advice import Advice, Goal
from app.calculation.advice.measures import Measure, with_measures
from app.calculation.advice.wording import about_plan, what_was_not_tried
from app.common.errors import InputError, Problem
from app.common.i18n import Text
from app.documents.figures.incident_plans import measures_plan
from app.model.editing import operations
from app.services.jobs import queue
from app.services.jobs.tables import State
from app.services.projects import history, listing, store
from app.web.advising import TASK, start_advice
from app.web.context import Db, Lang, Visitor
from app.web.editing import Apply, FormText, read_numbers, require_previewed_revision
from app.web.replies import done, redirect
from app.web.rules import RESULTS, AsViewer, SignedIn
from app.web.workspace import OpenWorkspace, needs_results, project_url

router = APIRouter(prefix="/projects/{project_id}/advice", dependencies=RESULTS)

Measures = Annotated[Json[list[Measure]], Form()]


@router.get("")
@needs_results("advice")
def advice_tab(workspace: OpenWorkspace, db: Db, user: Visitor) -> Response:
    if workspace.analysis.reliability is None:
        return workspace.render("advice", "not_calculated")
    stored = workspace.access.stored
    job = queue.latest(db, stored, user, TASK) if user else None
    advice = Advice.model_validate(job.outcome) if job and job.state == State.DONE else None
    is_stale = job is not None and job.revision != stored.revision
    advised = (
        history.document_at(db, stored, job.revision)
        if job and advice and is_stale
        else workspace.document
    )
    return workspace.render(
        "advice",
        job=job,
        cause=job and queue.cause_of(job, workspace.language),
        advice=advice,
        advised=advised.project,
        conclusion=advice and about_plan(advice),
        untried=what_was_not_tried(workspace.project),
        is_stale=is_stale,
        plan_of=lambda steps: measures_plan(advised.project, [step.measure for step in steps]),
    )


@router.post("")
def find_advice(
    request: Request,
    background: BackgroundTasks,
    db: Db,
    access: AsViewer,
    user: SignedIn,
    language: Lang,
    aim: Annotated[Literal["hours", "norm"], Form()] = "hours",
    budget: FormText = "",
) -> Response:
    """Start a search for advice in the background."""
    max_cost = read_numbers(language, budget=budget).get("budget")
    if max_cost is not None and not 0 < max_cost <= 1e9:
        raise InputError(
            Problem(Text("A budget must be above 0, and at most a billion."), ("budget",))
        )
    start_advice(request, background, db, access.stored, user, Goal(aim=aim, budget=max_cost))
    return done(request, project_url(access.stored, "advice"))


@router.post("/cancel")
def cancel_advice(request: Request, db: Db, access: AsViewer, user: SignedIn) -> Response:
    queue.cancel(queue.latest(db, access.stored, user, TASK))
    return done(request, project_url(access.stored, "advice"))


@router.post("/apply", dependencies=[Depends(require_previewed_revision)])
def apply_measures(apply: Apply, measures: Measures) -> Response:
    return apply(partial(operations.reshape, change=partial(with_measures, measures=measures)))


@router.post("/copy")
def apply_to_copy(
    request: Request, db: Db, access: AsViewer, user: SignedIn, language: Lang, measures: Measures
) -> Response:
    """Apply the measures to a copy of the project, and open the copy."""
    copy = listing.copy(db, access, user, language)
    store.edit(
        db,
        copy,
        user,
        partial(operations.reshape, change=partial(with_measures, measures=measures)),
    )
    return redirect(request, project_url(copy, "reliability?model=detailed"))
