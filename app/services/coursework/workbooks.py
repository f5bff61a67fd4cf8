"""Write a group's marks and the answers of its variants as Excel workbooks."""

from collections.abc import Sequence
from contextlib import suppress

from app.calculation.reliability.verdict import norm_mark
from app.common.errors import InputError
from app.common.i18n import UKRAINIAN, Language, Listing, Text
from app.common.numbers import parse_number
from app.documents.tables.spreadsheets import Cell, Sheet, write_sheets
from app.model.glossary import element_name
from app.services.coursework.overview import Line, SolvedVariant
from app.services.coursework.works import STATUS_NAMES

_STUDENT_HEADINGS = (Text("Student"), Text("E-mail"), Text("Variant"), Text("Status"), Text("Mark"))
_ATTEMPT_HEADINGS = (
    *(Text("Attempt"), Text("Submitted, UTC"), Text("Late"), Text("Receipt")),
    *(Text("Worst T, h"), Text("Worst T<sub>B</sub>, h"), Text("Norm")),
    *(
        Text("Hand values right"),
        Text("Hand values asked"),
        Text("Right in the first attempt"),
        Text("Checks made"),
        Text("Given inputs changed"),
        Text("Same inputs as"),
    ),
)


def write_marks(lines: Sequence[Line], language: Language) -> bytes:
    """Write a workbook with a row for each student: their status, mark and latest attempt."""
    rows = [
        [
            line.student.label,
            line.student.email,
            line.work and line.work.variant,
            STATUS_NAMES[line.status],
            *_attempt_cells(line),
        ]
        for line in lines
    ]
    return write_sheets(
        [_sheet(Text("Marks"), _STUDENT_HEADINGS + _ATTEMPT_HEADINGS, rows, language)],
        to_read_back=False,
    )


def _attempt_cells(line: Line) -> list[object]:
    """Return the cells for the mark and the latest attempt, which are empty if there is none."""
    if (attempt := line.latest) is None or (summary := line.summary) is None:
        return [None] * (len(_ATTEMPT_HEADINGS) + 1)
    return [
        _as_number_if_possible(attempt.mark),
        attempt.number,
        f"{attempt.created_at:%Y-%m-%d %H:%M}",
        Text("yes") if attempt.is_late else None,
        attempt.receipt,
        summary.least_mtbf_h and round(summary.least_mtbf_h, 1),
        summary.most_mttr_h and round(summary.most_mttr_h, 2),
        _norm(summary.meets_norm),
        summary.right,
        summary.asked,
        attempt.work.attempts[0].summary["right"],
        summary.checks,
        summary.changed,
        Listing([student.label for student in line.alike]),
    ]


def write_answers(sheet: Sequence[SolvedVariant], language: Language) -> bytes:
    """Write a workbook with a row for each variant: answers on one sheet, inputs on another."""
    asked = {answer.key: answer for solved in sheet for answer in solved.answers}
    answers, given = [], []
    for solved in sheet:
        who = [solved.number, solved.student and solved.student.label]
        values = {answer.key: float(f"{answer.value:.6g}") for answer in solved.answers}
        answers.append([*who, _norm(solved.standing.meets_norm), *map(values.get, asked)])
        given.append([*who, *(value for _, value in _varied_inputs(solved))])
    who_headings = (Text("Variant"), Text("Student"))
    headings = [
        Listing([Listing([a.part, a.step.title], ": "), *filter(None, [a.step.unit])])
        for a in asked.values()
    ]
    sheets = [
        _sheet(Text("Answers"), [*who_headings, Text("Norm"), *headings], answers, language),
        _sheet(
            Text("Input data"),
            [*who_headings, *(name for name, _ in _varied_inputs(sheet[0]))],
            given,
            language,
        ),
    ]
    return write_sheets(sheets, to_read_back=False)


def _varied_inputs(solved: SolvedVariant) -> list[tuple[object, float | None]]:
    """Return the heading and value of each input that variants can differ by."""
    project = solved.project
    given: list[tuple[object, float | None]] = [(Text("Scheme"), n) for n in solved.schemes]
    for number, district in enumerate(project.demand.districts if project.demand else (), 1):
        name = district.name or Text("District {number}", number=number)
        if district.population is None:
            given.append((Listing([name, Text("people/ha")]), district.density_per_ha))
        else:
            given.append((Listing([name, Text("people")]), district.population))
    for section in ("pipes", "cooling_elements"):
        for pipe in (each for each in getattr(project, section) if hasattr(each, "length_m")):
            given.append((Listing([element_name(section, pipe.id), Text("m")]), pipe.length_m))
    return given


def _sheet(
    title: Text, headings: Sequence[object], rows: Sequence[Sequence[object]], language: Language
) -> Sheet:
    def cell(value: object) -> Cell:
        if value is None:
            return None
        return float(value) if isinstance(value, int | float) else language.plain(value)

    return Sheet(
        language.plain(title), [*map(language.plain, headings)], [[*map(cell, row)] for row in rows]
    )


def _norm(is_met: bool | None) -> Text | None:
    return None if is_met is None else norm_mark(is_met)


def _as_number_if_possible(mark: str | None) -> float | str | None:
    with suppress(InputError):
        return mark and parse_number(mark, UKRAINIAN)
    return mark
