"""The Estimates tab of a failure log, and putting estimates into a project or the library."""

from typing import Annotated

from fastapi import APIRouter, Depends, Form, Query, Request, Response
from pydantic import Json
from sqlalchemy.orm import Session

from app.calculation.estimation import wording
from app.calculation.estimation.applying import Choice, entry_from
from app.calculation.estimation.exposure import Period
from app.calculation.estimation.rates import THIN_BELOW
from app.common.errors import InputError, Problem
from app.documents.figures import estimate_charts
from app.documents.figures.chart import plot_chart
from app.model.failure_data import is_applicable
from app.model.failures import material_key
from app.services.accounts.tables import Role, User
from app.services.failures import imports, library
from app.services.failures import log as failures
from app.services.failures.access import Log, logs_of
from app.services.failures.estimating import REGISTER, Basis, estimates_of
from app.services.projects import listing, store
from app.services.projects.access import Access, open_project
from app.web.context import Db, Lang, OptionalId
from app.web.editing import FormText
from app.web.failure_data import apply_estimates_operation, render_log
from app.web.replies import redirect
from app.web.rules import AsEditor, LogEditor, LogViewer, SignedIn
from app.web.workspace import project_url

router = APIRouter()


class View(Basis):
    """The query parameters of the Estimates tab.

    `project` is the one to apply estimates to, and `opened` the key of the estimate shown in full.
    """

    exposure: str = ""
    project: OptionalId = ""
    opened: str = ""


def projects_and_target(
    db: Session, user: User, project_id: str
) -> tuple[dict[str, str], Access | None]:
    """Return the names of the user's latest projects by id, and access to the chosen one."""
    target = open_project(db, project_id, user, Role.VIEWER) if project_id else None
    listed = [*([target.stored] if target else []), *listing.listed(db, user)[0]]
    return {stored.id: stored.name for stored in listed}, target


@router.get("/failures")
def usual_log(request: Request, db: Db, user: SignedIn) -> Response:
    """Open the log of the user's organisation, or their own if they are in none."""
    own, *shared = logs_of(db, user)
    return redirect(request, (shared[0] if shared else own).url)


@router.get("/failures/{owner_id}/estimates")
def estimates_tab(
    request: Request,
    db: Db,
    user: SignedIn,
    log: LogViewer,
    language: Lang,
    view: Annotated[View, Query()],
) -> Response:
    register = imports.register(db, log)
    exposure = view.exposure or (REGISTER if register else view.project or REGISTER)
    basis = Basis(since=view.since, until=view.until, exposure=exposure, by_age=view.by_age)
    projects, target = projects_and_target(db, user, view.project)
    found = None
    problems: list[Problem] = []
    try:
        found = estimates_of(db, log, user, basis)
        basis = basis.model_copy(update=vars(found.period))
    except InputError as refusal:
        problems += refusal.problems
    opened = found.by_key(view.opened) if found else None
    charts = (
        (estimate_charts.by_year(opened), estimate_charts.by_diameter(opened)) if opened else ()
    )
    return render_log(
        request,
        db,
        user,
        log,
        "estimates",
        basis=basis,
        found=found,
        skipped=found
        and not (view.since or view.until)
        and _records_outside(db, log, found.period),
        problems=problems,
        has_ages=exposure != REGISTER or any(mains.laid_year for mains in register),
        opened=opened,
        charts=[(chart.title, plot_chart(chart, language)) for chart in charts if chart],
        wording=wording,
        thin_below=THIN_BELOW,
        projects=projects,
        target=target,
        project=store.load(db, target.stored).project if target else None,
        may_apply=target and target.role >= Role.EDITOR,
        material_key=material_key,
        is_applicable=is_applicable,
    )


def _records_outside(db: Session, log: Log, period: Period) -> bool:
    _, first, last = failures.extent(db, log)
    return bool(first and last and (first < period.since or last > period.until))


def _basis(basis: Annotated[Json[Basis], Form()]) -> Basis:
    return basis


FormBasis = Annotated[Basis, Depends(_basis)]


@router.post("/projects/{project_id}/edits/estimates")
def apply_estimates(
    request: Request,
    db: Db,
    access: AsEditor,
    user: SignedIn,
    basis: FormBasis,
    owner_id: FormText,
    choice: Annotated[list[Json[Choice | None]], Form()],
    repairs: Annotated[bool, Form()] = False,
) -> Response:
    choices = [*filter(None, choice)]
    store.edit(
        db,
        access.stored,
        user,
        apply_estimates_operation(db, user, owner_id, basis, choices, repairs=repairs),
    )
    return redirect(request, project_url(access.stored, "reliability"))


@router.post("/failures/{owner_id}/estimates/library")
def keep_estimate(
    request: Request,
    db: Db,
    user: SignedIn,
    log: LogEditor,
    language: Lang,
    basis: FormBasis,
    choice: Annotated[Json[Choice], Form()],
) -> Response:
    """Save an estimate as an entry of the library."""
    library.add(db, log, entry_from(estimates_of(db, log, user, basis), choice, log.name, language))
    return redirect(request, f"{log.url}/library")
