"""API routes for a project's hydraulic design, and for the edits that apply it."""

from functools import partial
from typing import Annotated

from fastapi import APIRouter, Body, Response
from fastapi.responses import JSONResponse

from app.calculation.hydraulics.least_cost import Way
from app.calculation.verdict import verdict_of
from app.calculation.waterworks.fire import with_proposed_hydrants
from app.documents.replies.blackouts import BlackoutFigures, blackouts_data
from app.documents.replies.checks import Checks, checks_data
from app.documents.replies.design import DesignFigures, design_data
from app.documents.replies.waterworks import SizeChoiceFigures, size_choices_data
from app.model.editing.operations import reshape
from app.model.reshaping import Site, Sizing, with_sizes, with_source_at
from app.services.projects import store
from app.web.api.common import REFUSALS, Revision
from app.web.context import Db, Lang
from app.web.results import ApiAnalysed
from app.web.rules import API_RESULTS, ApiEditor, TokenHolder

router = APIRouter(
    prefix="/api/v1/projects/{project_id}",
    tags=["design"],
    responses=REFUSALS,
    dependencies=API_RESULTS,
)


@router.get("/design", response_model=DesignFigures)
def get_design(analysis: ApiAnalysed, language: Lang, least_cost: Way | None = None) -> Response:
    """The same as `vodohin design --json`."""
    return JSONResponse(design_data(analysis, language, least_cost))


@router.get("/checks", response_model=Checks)
def get_checks(analysis: ApiAnalysed, language: Lang) -> Response:
    """The same as `vodohin check --json`."""
    return JSONResponse(checks_data(verdict_of(analysis), language))


@router.get("/blackouts", response_model=BlackoutFigures)
def get_blackouts(analysis: ApiAnalysed, language: Lang) -> Response:
    """Who the schedule of blackouts leaves without water, and what would keep the water on."""
    return JSONResponse(blackouts_data(analysis, language))


@router.get("/diameters", response_model=list[SizeChoiceFigures])
def propose_diameters(analysis: ApiAnalysed, language: Lang) -> Response:
    """Diameters that pass every design case, and then wider ones that allow a lower tower.

    To apply one, post its `pipes` to this address. The list is empty if the heads are unknown.
    """
    return JSONResponse(size_choices_data(analysis, language))


@router.post("/hydrants")
def add_hydrants(db: Db, access: ApiEditor, user: TokenHolder) -> Revision:
    """Add hydrants, as one edit, until a hose reaches every built-up street."""
    store.edit(db, access.stored, user, partial(reshape, change=with_proposed_hydrants))
    return Revision(revision=access.stored.revision)


@router.post("/diameters")
def set_diameters(
    db: Db, access: ApiEditor, user: TokenHolder, pipes: Annotated[list[Sizing], Body(embed=True)]
) -> Revision:
    """Give pipes their catalogue sizes as one edit. A pipe with two segments is cut in two."""
    store.edit(db, access.stored, user, partial(reshape, change=partial(with_sizes, sizings=pipes)))
    return Revision(revision=access.stored.revision)


@router.post("/source-site")
def move_source(db: Db, access: ApiEditor, user: TokenHolder, site: Site) -> Revision:
    """Move the source to a node, or to a point on a pipe, which is then cut in two."""
    store.edit(db, access.stored, user, partial(reshape, change=partial(with_source_at, site=site)))
    return Revision(revision=access.stored.revision)
