"""Write a report in any format. A format's libraries are slow to load, so they load on demand."""

from collections.abc import Collection, Sequence
from dataclasses import replace
from datetime import date

from pydantic import BaseModel, Field

from app.calculation.advice.advice import Advice
from app.calculation.analysis import Analysis
from app.common.errors import InputError, Problem
from app.common.i18n import LANGUAGES, Language, Text
from app.documents.reports import note, summary
from app.documents.reports.choices import NoteKind, ReportFormat, SectionName
from app.documents.reports.document import Document
from app.documents.reports.subject import Subject, today
from app.model.project import Project


def _require_content(
    subject: Subject, form: ReportFormat, sections: Collection[SectionName]
) -> None:
    if not subject.analysis.has_results:
        raise InputError(Text("There is nothing to report yet."), *subject.analysis.obstacles)
    if form == "dxf" and not (subject.drawable or subject.analysis.circuits):
        raise InputError(Text("There are no diagrams to draw yet."), *subject.analysis.obstacles)
    is_note = form in ("docx", "pdf")
    if is_note and not any(note.SECTIONS[name].has_data(subject) for name in sections):
        message = Text("Choose at least one section for which the project has data.")
        raise InputError(Problem(message, ("section",)))


def write_report(
    subject: Subject,
    form: ReportFormat,
    language: Language,
    sections: Collection[SectionName] | None = None,
) -> bytes:
    """Return the content of a report's file. Raise `InputError` if there is nothing to report.

    `sections` are those of the note, by default the usual ones. The other documents are always
    whole.
    """
    subject = replace(subject, kind=subject.kind or note.usual_kind(subject.project))
    if sections is None or subject.kind == "summary":
        sections = note.usual_sections(subject)
    _require_content(subject, form, sections)
    match form:
        case "docx":
            from app.documents.reports.word import write_docx

            return write_docx(_compose(subject, sections, language))
        case "pdf":
            from app.documents.reports.pdf import write_pdf

            return write_pdf(_compose(subject, sections, language))
        case "xlsx":
            from app.documents.reports.workbook import write_workbook

            return write_workbook(subject, language)
        case "dxf":
            from app.documents.reports.cad import write_diagrams

            return write_diagrams(subject, language)


def _compose(subject: Subject, sections: Collection[SectionName], language: Language) -> Document:
    if subject.kind == "summary":
        return summary.compose(subject, language)
    return note.compose(subject, sections, language)


def write_solution(calculator: str, typed: dict[str, str], language: Language) -> bytes:
    """Return the worked solution of the calculator with this key, as a Word document."""
    from app.documents.calculators import CALCULATORS
    from app.documents.reports.solution import compose_solution
    from app.documents.reports.word import write_docx

    return write_docx(compose_solution(CALCULATORS[calculator], typed, language))


class ReportRequest(BaseModel):
    """A request for a report: all that it needs but its project. It can pass to another process."""

    form: ReportFormat
    language: str
    sections: list[SectionName] | None
    revision: int
    version: str | None
    advice: Advice | None
    kind: NoteKind | None = None
    assignment: str | None = None
    made_on: date = Field(default_factory=today)

    def write(self, project: Project, variants: Sequence[tuple[str, Project]] = ()) -> bytes:
        """Analyse the project and return the content of its report."""
        subject = Subject(
            Analysis(project),
            self.made_on,
            self.revision,
            self.version,
            self.advice,
            variants,
            self.kind,
            self.assignment,
        )
        return write_report(subject, self.form, LANGUAGES[self.language], self.sections)
