"""Compose the title page: a student's, or an engineer's with its frame and title block."""

from app.common.i18n import Language, Text
from app.common.i18n.spans import printable
from app.documents.figures.printed.drawing import THICK_MM, Drawing
from app.documents.figures.printed.sheets.sheet import PAPERS_MM, Sheet, frame_marks, frame_of
from app.documents.reports.document import Cover
from app.documents.reports.subject import Subject

_NOTE = Text("Explanatory note with calculations")


def cover_of(subject: Subject, language: Language) -> Cover:
    """Return the title page. The topic is as typed, or else the project's name."""
    page, is_engineers = subject.project.title_page, subject.kind == "engineer"

    def lines(*values: object) -> list[str]:
        return [printable(language.plain(value)) for value in values if value]

    if is_engineers:
        top, roles = lines(page.institution), (Text("Designed"), Text("Checked"))
        details = lines(
            page.client and Text("Client: {name}", name=page.client),
            page.code and Text("Code: {name}", name=page.code),
            page.stage and Text("Stage: {name}", name=page.stage),
        )
    else:
        top, roles = (
            lines(page.ministry, page.institution, page.department),
            (Text("Prepared by"), Text("Supervisor")),
        )
        details = lines(
            page.work,
            page.discipline and Text("Discipline: “{name}”", name=page.discipline),
            page.group and Text("Group {name}", name=page.group),
            page.variant and Text("Variant {name}", name=page.variant),
        )
    names = (printable(name or "") for name in (page.author, page.supervisor))
    return Cover(
        institution=top,
        kind=language.plain(_NOTE),
        subject=lines(page.topic or subject.name)[0],
        details=details,
        signatures=[*zip(lines(*roles), names, strict=True)],
        foot=" ".join(lines(page.place, str(subject.made_on.year))),
        contents=language.plain(Text("Contents")),
        frames=_frames(subject, language) if is_engineers else None,
    )


def _frames(subject: Subject, language: Language) -> tuple[Drawing, Drawing]:
    width_mm, height_mm = PAPERS_MM["A4"]
    first = [*frame_marks(Sheet("A4", _NOTE), subject.project, (1, None), None, language)]
    later = [frame_of("A4").outline(THICK_MM)]
    return Drawing(first, 0, height_mm, width_mm), Drawing(later, 0, height_mm, width_mm)
