"""Write a project's drawing sheets as PDF or DXF, or their specification as a workbook."""

from typing import Annotated, Literal

from pydantic import BaseModel, Field

from app.calculation.laying.manholes import Laying
from app.calculation.laying.profiles import profile_of
from app.calculation.laying.specification import specify
from app.calculation.waterworks.solving import duties_of
from app.common.errors import InputError
from app.common.i18n import Language, Text
from app.documents.figures.labels import shortened
from app.documents.figures.printed.sheets import specification
from app.documents.figures.printed.sheets.sheet import Paper, frame_marks, notes_beside_block
from app.documents.reports.subject import Subject
from app.documents.tables.spreadsheets import Sheet as Worksheet
from app.documents.tables.spreadsheets import write_sheets
from app.model.geometry import is_to_scale

SheetFormat = Literal["pdf", "dxf", "xlsx"]
_MAX_NOTE_LENGTH = 300  # of the project's own, which says if its figures are made up
_Denominator = Annotated[int, Field(ge=50, le=100_000)]


class SheetChoices(BaseModel):
    """The paper of the plan, and the N of each scale 1:N. What is not given is chosen to suit."""

    paper: Paper | None = None
    scale: _Denominator | None = None
    profile_scale: _Denominator | None = None
    vertical_scale: _Denominator | None = None


def write_drawings(
    subject: Subject, form: SheetFormat, choices: SheetChoices, language: Language
) -> bytes:
    """Return the plan, the profiles and the specification. The last says what is missing."""
    from app.documents.figures.printed.sheets.plan import plan_sheets
    from app.documents.figures.printed.sheets.profile import profile_sheets

    project, analysis = subject.project, subject.analysis
    if not project.pipes:
        raise InputError(Text("There are no pipes to draw yet."))
    laying = Laying(analysis.design)
    profiles = [profile for route in laying.routes if (profile := profile_of(laying, route))]
    items = specify(laying, profiles, duties_of(analysis.design, analysis.cases))
    has_plan = len(laying.points) == len(project.nodes) and is_to_scale(project)
    gaps = [
        not has_plan
        and Text("There is no plan, because the nodes' coordinates are missing or not to scale."),
        (count := len(laying.routes) - len(profiles))
        and Text(
            "Lines that have no profile, and so no air valves or washouts, for lack of"
            " elevations: {count}.",
            count=count,
        ),
        subject.verdict_warning,
        project.note and shortened(project.note, _MAX_NOTE_LENGTH),
    ]
    notes = [*filter(None, (*specification.NOTES, *gaps))]
    if form == "xlsx":
        headings = [*map(language.plain, specification.COLUMNS_MM)]
        rows = specification.rows_of(items, language)
        note = " ".join(map(language.plain, (*notes, subject.imprint)))
        return write_sheets(
            [Worksheet(language.plain(Text("Specification")), headings, rows, note)],
            to_read_back=False,
        )
    sheets = plan_sheets(laying, choices.paper, choices.scale, language) if has_plan else []
    sheets += profile_sheets(
        laying, profiles, choices.profile_scale, choices.vertical_scale, language
    )
    for sheet in specification.specification_sheets(items, language):
        sheet.marks += notes_beside_block(sheet.paper, notes, language)
        sheets.append(sheet)
    for number, sheet in enumerate(sheets, 1):
        sheet.marks += frame_marks(sheet, project, (number, len(sheets)), subject.imprint, language)
    if form == "pdf":
        from app.documents.reports.sheets.pdf import write_pdf

        return write_pdf(sheets, project)
    from app.documents.reports.sheets.dxf import write_dxf

    return write_dxf(sheets, language)
