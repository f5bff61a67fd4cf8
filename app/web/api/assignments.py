"""API routes for assignments, and for a teacher's overview of a whole group."""

from typing import Annotated

from fastapi import APIRouter, Query, Request, Response
from pydantic import BaseModel

from app.calculation.exercises.variants import Ranges
from app.services.accounts import groups
from app.services.coursework import assignments, overview
from app.services.coursework.assignments import Terms
from app.services.coursework.tables import Status
from app.web import coursework
from app.web.api.common import REFUSALS
from app.web.api.groups import Student
from app.web.api.works import WorkState
from app.web.context import Db, Lang, OptionalId
from app.web.rules import ApiTaughtAssignment, ApiTaughtGroup, TokenHolder

router = APIRouter(prefix="/api/v1", tags=["coursework"], responses=REFUSALS)

ONE = "/assignments/{assignment_id}"
Count = Annotated[int, Query(ge=1, le=groups.MAX_MEMBERS)]


class NewAssignment(Terms):
    """An assignment to create. `project_id` names the starting project, which is copied as is."""

    project_id: OptionalId = ""
    ranges: Ranges = Ranges()


class StoredAssignment(Terms):
    """An assignment's settings, with its id and its group's."""

    id: str
    group_id: str


class Line(BaseModel):
    """One student's progress on an assignment.

    `alike` has the ids of the other students whose figures match this student's latest attempt.
    """

    student: Student
    status: Status
    work: WorkState | None
    alike: list[str]


class Variant(BaseModel):
    """One numbered variant of an assignment, with its correct answers and its student, if any.

    `answers` has each value by the key under which a student enters it.
    """

    number: int
    student: Student | None
    meets_norm: bool | None
    answers: dict[str, float]


@router.get("/assignments")
def list_assignments(db: Db, user: TokenHolder) -> list[StoredAssignment]:
    """List the assignments of the groups that you teach or study in."""
    own = [*groups.of(db, user, groups.TEACHER), *groups.of(db, user, groups.STUDENT)]
    return [*map(StoredAssignment.model_validate, assignments.of_groups(db, own))]


@router.post("/groups/{group_id}/assignments", status_code=201)
def create_assignment(
    db: Db, group: ApiTaughtGroup, user: TokenHolder, new: NewAssignment
) -> StoredAssignment:
    assignment = assignments.create(
        db, group, Terms(**new.model_dump(include={*Terms.model_fields}))
    )
    assignments.set_start(db, assignment, user, new.project_id, new.ranges)
    return StoredAssignment.model_validate(assignment)


@router.put(ONE, status_code=204)
def change_assignment(db: Db, assignment: ApiTaughtAssignment, terms: Terms) -> None:
    assignments.change(db, assignment, terms)


@router.delete(ONE, status_code=204)
def delete_assignment(db: Db, assignment: ApiTaughtAssignment) -> None:
    """Permanently delete an assignment and its submissions. The students keep their projects."""
    assignments.remove(db, assignment)


@router.get(ONE + "/works")
def list_works(db: Db, assignment: ApiTaughtAssignment) -> list[Line]:
    return [
        Line(
            student=Student.model_validate(line.student),
            status=line.status,
            work=WorkState.model_validate(line.work) if line.work else None,
            alike=[student.id for student in line.alike],
        )
        for line in overview.lines_of(db, assignment)
    ]


@router.get(ONE + "/answers")
def get_answers(
    request: Request, db: Db, assignment: ApiTaughtAssignment, count: Count = 1
) -> list[Variant]:
    """Get the answers: a variant for each student, and at least `count` variants."""
    return [
        Variant(
            number=solved.number,
            student=Student.model_validate(solved.student) if solved.student else None,
            meets_norm=solved.standing.meets_norm,
            answers={answer.key: answer.value for answer in solved.answers},
        )
        for solved in coursework.answer_sheet(request, db, assignment, count)
    ]


@router.get(ONE + "/marks.xlsx", response_class=Response)
def get_marks(db: Db, assignment: ApiTaughtAssignment, language: Lang) -> Response:
    return coursework.marks(db, assignment, language)


@router.get(ONE + "/reports.zip", response_class=Response)
def get_reports(
    request: Request, db: Db, assignment: ApiTaughtAssignment, language: Lang
) -> Response:
    return coursework.all_reports(request, db, assignment, language)
