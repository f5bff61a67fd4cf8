"""The teacher's pages of an assignment: its terms, the group's table and the answer sheet."""

from datetime import UTC, datetime
from typing import Annotated, Literal

from fastapi import APIRouter, Depends, Form, Query, Request, Response

from app.calculation.exercises.variants import Ranges
from app.common.errors import InputError, Problem
from app.common.i18n import Text
from app.common.numbers import parse_range, parse_series
from app.model.scheme_catalogue import LAST_NUMBER
from app.services.accounts.groups import MAX_MEMBERS
from app.services.accounts.tables import Organisation, User
from app.services.coursework import assignments, overview, works
from app.services.coursework.assignments import Terms
from app.services.coursework.tables import Assignment
from app.services.projects import listing
from app.web import coursework
from app.web.context import Db, Lang, OptionalId
from app.web.editing import FormText, at_field, read_numbers, validated
from app.web.replies import done, redirect, render
from app.web.rules import SignedIn, TaughtAssignment, TaughtGroup

router = APIRouter()

ONE = "/assignments/{assignment_id}"
LABELS = {
    "title": Text("Name"),
    "text": Text("What to do"),
    "deadline": Text("Deadline, by your clock"),
    "tolerance_percent": Text("Tolerance of hand values, %"),
    "length_percent": Text("Lengths, % of the starting ones"),
    "population_percent": Text("Residents, % of the starting number"),
    "schemes": Text("Station schemes"),
}

FormCheckbox = Annotated[bool, Form()]
Count = Annotated[int, Query(ge=1, le=MAX_MEMBERS)]


def _terms(
    language: Lang,
    title: FormText = "",
    text: FormText = "",
    deadline: FormText = "",
    tolerance_percent: FormText = "",
    holds_results: FormCheckbox = False,
) -> Terms:
    return validated(
        Terms,
        LABELS,
        title=title,
        text=text,
        deadline=_parse_deadline(deadline),
        holds_results=holds_results,
        **read_numbers(language, tolerance_percent=tolerance_percent),
    )


def _parse_deadline(typed: str) -> datetime:
    """Parse an ISO date and time. The page's script adds the zone; without one it is UTC."""
    try:
        moment = datetime.fromisoformat(typed)
    except ValueError:
        raise InputError(
            Problem(Text("Give the deadline's date and time."), ("deadline",))
        ) from None
    return moment if moment.tzinfo else moment.replace(tzinfo=UTC)


def _ranges(
    language: Lang,
    length_percent: FormText = "",
    population_percent: FormText = "",
    schemes: FormText = "",
) -> Ranges:
    fields: dict[str, object] = {}
    for field, typed in (
        ("length_percent", length_percent),
        ("population_percent", population_percent),
    ):
        if typed.strip():
            with at_field(field):
                fields[field] = parse_range(typed, language)
    with at_field("schemes"):
        fields["schemes"] = parse_series(schemes, LAST_NUMBER)
    return validated(Ranges, LABELS, **fields)


FormTerms = Annotated[Terms, Depends(_terms)]
FormRanges = Annotated[Ranges, Depends(_ranges)]
StartingProjectId = Annotated[OptionalId, Form()]


@router.get("/groups/{group_id}/assignments/new")
def new_assignment(request: Request, db: Db, group: TaughtGroup, user: SignedIn) -> Response:
    return _form(request, db, user, group, None)


@router.post("/groups/{group_id}/assignments")
def create_assignment(
    request: Request,
    db: Db,
    group: TaughtGroup,
    user: SignedIn,
    terms: FormTerms,
    ranges: FormRanges,
    project_id: StartingProjectId = "",
) -> Response:
    assignment = assignments.create(db, group, terms)
    assignments.set_start(db, assignment, user, project_id, ranges)
    return redirect(request, assignment.url)


@router.get(ONE + "/terms")
def terms_page(request: Request, db: Db, assignment: TaughtAssignment, user: SignedIn) -> Response:
    return _form(request, db, user, assignment.group, assignment)


def _form(
    request: Request, db: Db, user: User, group: Organisation, assignment: Assignment | None
) -> Response:
    return render(
        request,
        "coursework/terms.html",
        group=group,
        assignment=assignment,
        labels=LABELS,
        ranges=Ranges(**assignment.ranges) if assignment else Ranges(),
        is_begun=bool(assignment and assignments.works_on(db, assignment)),
        projects=listing.listed(db, user)[0],
    )


@router.post(ONE + "/terms")
def change_terms(
    request: Request, db: Db, assignment: TaughtAssignment, terms: FormTerms
) -> Response:
    assignments.change(db, assignment, terms.model_copy(update={"is_closed": assignment.is_closed}))
    return redirect(request, assignment.url)


@router.post(ONE + "/start")
def change_start(
    request: Request,
    db: Db,
    assignment: TaughtAssignment,
    user: SignedIn,
    ranges: FormRanges,
    project_id: Annotated[OptionalId | Literal["kept"], Form()] = "",
) -> Response:
    """Set the starting project and the variants' ranges. "kept" changes only the ranges."""
    if project_id == "kept":
        assignments.set_ranges(db, assignment, ranges)
    else:
        assignments.set_start(db, assignment, user, project_id, ranges)
    return redirect(request, f"{assignment.url}/answers" if project_id else assignment.url)


@router.post(ONE + "/closed")
def set_closed(
    request: Request, assignment: TaughtAssignment, is_closed: FormCheckbox = False
) -> Response:
    assignment.is_closed = is_closed
    return done(request, assignment.url)


@router.post(ONE + "/delete")
def delete_assignment(request: Request, db: Db, assignment: TaughtAssignment) -> Response:
    assignments.remove(db, assignment)
    return redirect(request, f"/groups/{assignment.group_id}")


@router.get(ONE)
def table_page(request: Request, db: Db, assignment: TaughtAssignment) -> Response:
    """Show the table of every student's progress on the assignment."""
    lines = overview.lines_of(db, assignment)
    return render(
        request,
        "coursework/table.html",
        assignment=assignment,
        lines=lines,
        live=works.live_projects(db, (line.work for line in lines if line.work)),
        status_names=works.STATUS_NAMES,
    )


@router.get(ONE + "/answers")
def answers_page(
    request: Request, db: Db, assignment: TaughtAssignment, count: Count = 1, variant: Count = 1
) -> Response:
    """Show the answer sheet for at least `count` variants, with `variant` in full."""
    has_variants = assignment.starting_name is not None
    sheet = (
        coursework.answer_sheet(request, db, assignment, max(count, variant))
        if has_variants
        else []
    )
    return render(
        request,
        "coursework/answers.html",
        assignment=assignment,
        sheet=sheet,
        opened=sheet[variant - 1] if sheet else None,
        most=MAX_MEMBERS,
    )


@router.get(ONE + "/answers.xlsx")
def answers_file(
    request: Request, db: Db, assignment: TaughtAssignment, language: Lang, count: Count = 1
) -> Response:
    return coursework.answers(request, db, assignment, count, language)


@router.get(ONE + "/marks.xlsx")
def marks_file(db: Db, assignment: TaughtAssignment, language: Lang) -> Response:
    return coursework.marks(db, assignment, language)


@router.get(ONE + "/reports.zip")
def reports_file(
    request: Request, db: Db, assignment: TaughtAssignment, language: Lang
) -> Response:
    return coursework.all_reports(request, db, assignment, language)
