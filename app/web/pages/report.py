"""The Report tab: the title page, the choice of sections, and the downloads."""

from typing import Annotated, Literal

from fastapi import APIRouter, Query, Request, Response

from app.common.i18n import LANGUAGES
from app.documents.reports import note
from app.documents.reports.choices import NoteKind, ReportFormat, SectionName
from app.documents.reports.sheets import SheetFormat
from app.documents.reports.subject import Subject, today
from app.model.project import TitlePage
from app.services.projects import listing
from app.services.projects.variants import variants_of
from app.web.comparing import OtherProjects, Revisions
from app.web.context import Db, Lang, Visitor
from app.web.reporting import ChosenSheets, assignment_text, current_advice, drawings, report
from app.web.rules import RESULTS, AsGuest
from app.web.workspace import OpenWorkspace, needs_results

router = APIRouter(prefix="/projects/{project_id}/report", dependencies=RESULTS)


@router.get("")
@needs_results("report")
def report_tab(
    workspace: OpenWorkspace, db: Db, user: Visitor, kind: NoteKind | None = None
) -> Response:
    project, stored = workspace.project, workspace.access.stored
    advice = current_advice(db, stored, user)
    kind, assignment = kind or note.usual_kind(project) or "student", assignment_text(db, stored)
    subject = Subject(
        workspace.analysis,
        today(),
        stored.revision,
        advice=advice,
        kind=kind,
        assignment=assignment,
    )
    is_blank = workspace.editable and project.title_page == TitlePage()
    return workspace.render(
        "report",
        subject=subject,
        sections=note.SECTIONS,
        with_data=note.sections_with_data(subject),
        usual=note.usual_sections(subject),
        offered=[(code, language.name) for code, language in LANGUAGES.items()],
        earlier=listing.last_title_page(db, user) if user and is_blank else None,
    )


@router.get("/file")
def report_file(
    request: Request,
    db: Db,
    access: AsGuest,
    user: Visitor,
    shown_in: Lang,
    form: Annotated[ReportFormat, Query(alias="format")] = "docx",
    section: Annotated[list[SectionName | Literal[""]] | None, Query()] = None,
    language: Literal["uk", "en"] | None = None,
    revisions: Revisions = (),
    others: OtherProjects = (),
    kind: NoteKind | None = None,
) -> Response:
    """Download the report.

    The form always sends an empty `section`, so that ticking none is not taken as asking for all.
    """
    sections = [name for name in section if name] if section else None
    written_in = LANGUAGES[language] if language else shown_in
    variants = variants_of(db, access, user, revisions, others)
    return report(request, db, access.stored, user, form, sections, written_in, variants, kind)


@router.get("/drawings")
def drawings_file(
    request: Request,
    db: Db,
    access: AsGuest,
    shown_in: Lang,
    choices: ChosenSheets,
    form: Annotated[SheetFormat, Query(alias="format")] = "pdf",
) -> Response:
    """Download the drawing sheets, or their specification."""
    return drawings(request, db, access.stored, form, choices, shown_in)
