"""Routes for importing and exporting: the preview, the import, and the Files tab."""

from typing import Annotated

from fastapi import APIRouter, Form, Query, Request, Response

from app.calculation.reliability.isolation import both_ways, is_worth_comparing
from app.calculation.reliability.verdict import within_a_century
from app.common.i18n import Text
from app.documents.exports import FormatName
from app.documents.exports.workbook import write_template
from app.documents.figures.overlays import Overlay
from app.documents.figures.schematic import schematic_of
from app.documents.imports import Imported
from app.documents.tables.spreadsheets import XLSX
from app.services.projects import history, store
from app.services.workers import pool
from app.web.context import Db, Lang, OptionalId
from app.web.downloads import attachment, export_response, formats_for
from app.web.replies import redirect, render
from app.web.rules import AsEditor, AsGuest, SignedIn
from app.web.uploads import Uploaded
from app.web.waiting import in_worker, once
from app.web.workspace import OpenWorkspace, project_url

router = APIRouter()


@router.post("/imports/preview")
def preview_project(request: Request, _: SignedIn, upload: Uploaded) -> Response:
    """Preview the project that the uploaded files would create."""
    return _preview(request, upload.read())


@router.post("/imports")
def import_project(
    request: Request,
    db: Db,
    user: SignedIn,
    upload: Uploaded,
    organisation_id: Annotated[OptionalId, Form()] = "",
) -> Response:
    return redirect(request, project_url(store.create(db, upload.project(), user, organisation_id)))


@router.post("/projects/{project_id}/imports/preview")
def preview_addition(request: Request, db: Db, access: AsEditor, upload: Uploaded) -> Response:
    """Preview the project with the uploaded files added to it."""
    present = store.load(db, access.stored).project
    revision = once(request, "base", lambda: access.stored.revision)
    return _preview(request, upload.read(present), revision)


@router.post("/projects/{project_id}/imports")
def import_addition(
    request: Request,
    db: Db,
    access: AsEditor,
    user: SignedIn,
    upload: Uploaded,
    revision: Annotated[int, Form()],
) -> Response:
    """Add the uploaded files to the previewed revision, keeping others' edits since."""
    previewed = upload.project(history.document_at(db, access.stored, revision).project)
    history.replace(db, access.stored, user, previewed, revision)
    return redirect(request, project_url(access.stored, "plan"))


def _preview(request: Request, imported: Imported, revision: int | None = None) -> Response:
    project, asked = imported.project, (q for q in imported.questions if q.key == "isolation")
    isolation = next(asked, None) if project and is_worth_comparing(project) else None
    return render(
        request,
        "parts/preview.html",
        imported=imported,
        project=project,
        schematic=project and schematic_of(project, Overlay()),
        revision=revision,
        compared=in_worker(request, pool.QUICK, both_ways, project)
        if project and isolation
        else [],
        isolation=isolation,
        within_a_century=within_a_century,
    )


@router.get("/projects/{project_id}/files")
def files_tab(workspace: OpenWorkspace) -> Response:
    return workspace.render("files", formats=formats_for(workspace.access))


@router.get("/projects/{project_id}/download")
def download(
    request: Request,
    db: Db,
    access: AsGuest,
    language: Lang,
    name: Annotated[FormatName, Query(alias="format")] = "json",
) -> Response:
    """Download the project in the chosen format."""
    return export_response(request, db, access, name, language)


@router.get("/template.xlsx")
def template(_: SignedIn, language: Lang) -> Response:
    """Download the workbook template for entering a network."""
    return attachment(write_template(language), XLSX, language.plain(Text("Network")), "xlsx")
