"""The API route that downloads a project's report."""

from typing import Annotated, get_args

from fastapi import APIRouter, Query, Request, Response

from app.documents.reports.choices import (
    MEDIA_TYPES,
    NoteKind,
    ReportFormat,
    SectionName,
)
from app.documents.reports.sheets import SheetFormat
from app.services.projects.variants import variants_of
from app.web.api.common import REFUSALS
from app.web.comparing import OtherProjects, Revisions
from app.web.context import Db, Lang
from app.web.reporting import ChosenSheets, drawings, report
from app.web.rules import API_RESULTS, ApiViewer, TokenHolder

router = APIRouter(
    prefix="/api/v1/projects/{project_id}",
    tags=["report"],
    responses=REFUSALS,
    dependencies=API_RESULTS,
)


@router.get(
    "/report",
    response_class=Response,
    responses={200: {"content": {media_type: {} for media_type in MEDIA_TYPES.values()}}},
)
def get_report(
    request: Request,
    db: Db,
    access: ApiViewer,
    user: TokenHolder,
    language: Lang,
    form: Annotated[ReportFormat, Query(alias="format")] = "pdf",
    section: Annotated[
        list[SectionName] | None, Query(description="By default the usual ones")
    ] = None,
    revisions: Revisions = (),
    others: OtherProjects = (),
    kind: NoteKind | None = None,
) -> Response:
    """The explanatory note, the workbook or the diagrams. `?lang=uk` gives it in Ukrainian."""
    variants = variants_of(db, access, user, revisions, others)
    return report(request, db, access.stored, user, form, section or None, language, variants, kind)


@router.get(
    "/drawings",
    response_class=Response,
    responses={200: {"content": {MEDIA_TYPES[form]: {} for form in get_args(SheetFormat)}}},
)
def get_drawings(
    request: Request,
    db: Db,
    access: ApiViewer,
    language: Lang,
    choices: ChosenSheets,
    form: Annotated[SheetFormat, Query(alias="format")] = "pdf",
) -> Response:
    """The plan, the profiles and the specification as sheets. An `xlsx` has the last alone."""
    return drawings(request, db, access.stored, form, choices, language)
