"""An assignment as its teacher sees it: the terms, the group's table and the answer sheet."""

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
from app.web.editing import Typed, at_field, read_numbers, validated
from app.web.replies import done, go_to, render
from app.web.rules import SetAssignment, SignedIn, TaughtGroup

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

Ticked = Annotated[bool, Form()]
Count = Annotated[int, Query(ge=1, le=MAX_MEMBERS)]


def _terms(
    language: Lang,
    title: Typed = "",
    text: Typed = "",
    deadline: Typed = "",
    tolerance_percent: Typed = "",
    holds_results: Ticked = False,
) -> Terms:
    return validated(
        Terms,
        LABELS,
        title=title,
        text=text,
        deadline=_moment(deadline),
        holds_results=holds_results,
        **read_numbers(language, tolerance_percent=tolerance_percent),
    )


def _moment(typed: str) -> datetime:
    """The page's script adds the zone."""
    try:
        moment = datetime.fromisoformat(typed)
    except ValueError:
        raise InputError(
            Problem(Text("Give the deadline's date and time."), ("deadline",))
        ) from None
    return moment if moment.tzinfo else moment.replace(tzinfo=UTC)


def _ranges(
    language: Lang, length_percent: Typed = "", population_percent: Typed = "", schemes: Typed = ""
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


TypedTerms = Annotated[Terms, Depends(_terms)]
TypedRanges = Annotated[Ranges, Depends(_ranges)]
Starting = Annotated[OptionalId, Form()]


@router.get("/groups/{group_id}/assignments/new")
def new_assignment(request: Request, db: Db, group: TaughtGroup, user: SignedIn) -> Response:
    return _form(request, db, user, group, None)


@router.post("/groups/{group_id}/assignments")
def create_assignment(
    request: Request,
    db: Db,
    group: TaughtGroup,
    user: SignedIn,
    terms: TypedTerms,
    ranges: TypedRanges,
    project_id: Starting = "",
) -> Response:
    assignment = assignments.create(db, group, terms)
    assignments.set_start(db, assignment, user, project_id, ranges)
    return go_to(request, assignment.url)


@router.get(ONE + "/terms")
def terms_page(request: Request, db: Db, assignment: SetAssignment, user: SignedIn) -> Response:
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
    request: Request, db: Db, assignment: SetAssignment, terms: TypedTerms
) -> Response:
    assignments.change(db, assignment, terms.model_copy(update={"is_closed": assignment.is_closed}))
    return go_to(request, assignment.url)


@router.post(ONE + "/start")
def change_start(
    request: Request,
    db: Db,
    assignment: SetAssignment,
    user: SignedIn,
    ranges: TypedRanges,
    project_id: Annotated[OptionalId | Literal["kept"], Form()] = "",
) -> Response:
    if project_id == "kept":
        assignments.vary(db, assignment, ranges)
    else:
        assignments.set_start(db, assignment, user, project_id, ranges)
    return go_to(request, f"{assignment.url}/answers" if project_id else assignment.url)


@router.post(ONE + "/closed")
def set_closed(request: Request, assignment: SetAssignment, is_closed: Ticked = False) -> Response:
    assignment.is_closed = is_closed
    return done(request, assignment.url)


@router.post(ONE + "/delete")
def delete_assignment(request: Request, db: Db, assignment: SetAssignment) -> Response:
    assignments.remove(db, assignment)
    return go_to(request, f"/groups/{assignment.group_id}")


@router.get(ONE)
def table_page(request: Request, db: Db, assignment: SetAssignment) -> Response:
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
    request: Request, db: Db, assignment: SetAssignment, count: Count = 1, variant: Count = 1
) -> Response:
    has_variants = assignment.starting_name is not None
    sheet = overview.answer_sheet(db, assignment, max(count, variant)) if has_variants else []
    return render(
        request,
        "coursework/answers.html",
        assignment=assignment,
        sheet=sheet,
        opened=sheet[variant - 1] if sheet else None,
        most=MAX_MEMBERS,
    )


@router.get(ONE + "/answers.xlsx")
def answers_file(db: Db, assignment: SetAssignment, language: Lang, count: Count = 1) -> Response:
    return coursework.answers(db, assignment, count, language)


@router.get(ONE + "/marks.xlsx")
def marks_file(db: Db, assignment: SetAssignment, language: Lang) -> Response:
    return coursework.marks(db, assignment, language)


@router.get(ONE + "/reports.zip")
def reports_file(request: Request, db: Db, assignment: SetAssignment, language: Lang) -> Response:
    return coursework.all_reports(request, db, assignment, language)
