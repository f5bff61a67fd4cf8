"""Write reports of stored projects, for both the pages and the API."""

from collections.abc import Sequence
from typing import Annotated, Literal

from fastapi import Depends, Query, Request, Response
from sqlalchemy import select
from sqlalchemy.orm import Session

from app.calculation.advice.advice import Advice
from app.calculation.analysis import Analysis
from app.common.i18n import Language, Listing, Text
from app.documents.figures.printed.sheets.sheet import Paper
from app.documents.reports.choices import MEDIA_TYPES, NoteKind, ReportFormat, SectionName
from app.documents.reports.sheets import SheetChoices, SheetFormat, write_drawings
from app.documents.reports.subject import Subject, today
from app.documents.reports.writing import ReportRequest
from app.model.editing.wording import compare
from app.model.project import Project, TitlePage
from app.services.accounts.tables import User
from app.services.coursework.tables import Work
from app.services.jobs import queue
from app.services.jobs.tables import State
from app.services.projects import history, images, store
from app.services.projects.analyses import report_lane
from app.services.projects.tables import StoredProject
from app.services.projects.variants import Variant
from app.web import advising
from app.web.downloads import attachment
from app.web.waiting import in_worker

_Scale = Annotated[
    int, Query(ge=0, le=100_000, description="The N of 1:N, or 0 for one that suits")
]


def current_advice(db: Session, stored: StoredProject, user: User | None) -> Advice | None:
    """Return the user's latest finished advice, or None if there is none or it is stale.

    A change to only the project's name, note or title page does not make advice stale.
    """
    job = queue.latest(db, stored, user, advising.TASK) if user else None
    if job is None or job.state != State.DONE:
        return None
    then, now = history.document_at(db, stored, job.revision), store.load(db, stored)
    changes = compare(_without_descriptions(then.project), _without_descriptions(now.project))
    return None if changes else Advice.model_validate(job.outcome)


def assignment_text(db: Session, stored: StoredProject) -> str | None:
    """Return the teacher's text, if the project is a student's work."""
    work = db.scalar(select(Work).where(Work.project_id == stored.id))
    return work.assignment.text if work else None


def _without_descriptions(project: Project) -> Project:
    return project.model_copy(update={"name": None, "note": None, "title_page": TitlePage()})


def report(
    request: Request,
    db: Session,
    stored: StoredProject,
    user: User | None,
    form: ReportFormat,
    sections: Sequence[SectionName] | None,
    language: Language,
    variants: Sequence[Variant] = (),
    kind: NoteKind | None = None,
) -> Response:
    """Return a download of the project's report, with the chosen format, sections and variants."""
    project, name = store.load(db, stored).project, stored.name
    named = (v.name for v in history.versions(db, stored) if v.revision == stored.revision)
    order = ReportRequest(
        form=form,
        language=language.code,
        sections=None if sections is None else [*sections],
        kind=kind,
        assignment=assignment_text(db, stored),
        revision=stored.revision,
        version=next(named, None),
        advice=current_advice(db, stored, user),
    )
    word = {"xlsx": Text("calculation"), "dxf": Text("diagrams")}.get(form, Text("report"))
    title = f"{name} — {language.plain(word)}" if name else language.plain(word)
    others = [(language.plain(each.name), each.analysis.project) for each in variants]
    content = in_worker(request, report_lane(project), ReportRequest.write, order, project, others)
    return attachment(content, MEDIA_TYPES[form], title, form)


def drawings(
    request: Request,
    db: Session,
    stored: StoredProject,
    form: SheetFormat,
    choices: SheetChoices,
    language: Language,
) -> Response:
    """Return a download of the project's drawing sheets, or of their specification."""
    project = images.put_into(db, stored, store.load(db, stored).project)
    content = in_worker(
        request,
        report_lane(project),
        _write_drawings,
        project,
        stored.revision,
        form,
        choices,
        language,
    )
    kind = Text("specification") if form == "xlsx" else Text("drawings")
    title = Listing([stored.name or Text("Untitled"), kind], " — ")
    return attachment(content, MEDIA_TYPES[form], language.plain(title), form)


def _write_drawings(
    project: Project, revision: int, form: SheetFormat, choices: SheetChoices, language: Language
) -> bytes:
    return write_drawings(Subject(Analysis(project), today(), revision), form, choices, language)


def _choices(
    paper: Paper | Literal["auto"] = "auto",
    scale: _Scale = 0,
    profile_scale: _Scale = 0,
    vertical_scale: _Scale = 0,
) -> SheetChoices:
    scales = {"scale": scale, "profile_scale": profile_scale, "vertical_scale": vertical_scale}
    chosen = {key: max(value, 50) for key, value in scales.items() if value}
    return SheetChoices(paper=None if paper == "auto" else paper, **chosen)


ChosenSheets = Annotated[SheetChoices, Depends(_choices)]
