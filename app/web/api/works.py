"""API routes for a student's work and its attempts."""

from datetime import datetime

from fastapi import APIRouter, BackgroundTasks, Request, Response, UploadFile
from pydantic import BaseModel, ConfigDict

from app.calculation.exercises.checking import Finding
from app.documents.replies.reliability import Reliability
from app.model.base import Name, Signed
from app.services.coursework import reviews, submissions, works
from app.services.coursework.reviews import Review
from app.services.coursework.submissions import HandValue, Summary
from app.services.coursework.tables import FileKind, Status
from app.services.projects.analyses import analysis_of
from app.web import coursework
from app.web.api.common import CONFLICT, REFUSALS
from app.web.context import Db, Lang
from app.web.rules import (
    ApiGivenAssignment,
    ApiOwnOrTaughtWork,
    ApiOwnWork,
    ApiTaughtWork,
    TokenHolder,
)

router = APIRouter(prefix="/api/v1", tags=["coursework"], responses=REFUSALS | CONFLICT)

WORK = "/works/{work_id}"


class Said(BaseModel):
    """A teacher's remark on an attempt: a comment, a decision with any mark, or both."""

    model_config = ConfigDict(from_attributes=True)

    text: str
    decision: Status | None
    mark: str | None
    created_at: datetime


class Attempt(BaseModel):
    """One numbered submission of a student's work, with the teacher's remarks."""

    model_config = ConfigDict(from_attributes=True)

    number: int
    created_at: datetime
    is_late: bool
    receipt: str
    status: Status
    mark: str | None
    own_file_name: str | None
    summary: Summary
    remarks: list[Said]


class WholeAttempt(Attempt):
    """An attempt with its reliability results and its checked hand-calculated values."""

    results: Reliability
    hand_values: list[HandValue]


class WorkState(BaseModel):
    """One student's work on an assignment: their variant, project, hand values and attempts."""

    model_config = ConfigDict(from_attributes=True)

    id: str
    assignment_id: str
    project_id: str | None
    variant: int
    status: Status
    hand_values: dict[str, float]
    attempts: list[Attempt]


@router.post("/assignments/{assignment_id}/work")
def begin(db: Db, assignment: ApiGivenAssignment, user: TokenHolder, language: Lang) -> WorkState:
    """Get your variant as a project, or find the work that you have begun."""
    work = works.begin(db, assignment, user, language)
    db.flush()
    return WorkState.model_validate(work)


@router.get(WORK)
def get_work(work: ApiOwnOrTaughtWork) -> WorkState:
    return WorkState.model_validate(work)


@router.put(WORK + "/values")
def check_values(db: Db, work: ApiOwnWork, values: dict[Name, Signed]) -> dict[str, Finding]:
    """Keep your hand values. The reply has every key that can be given, with its finding."""
    analysis = analysis_of(db, works.project_of(db, work))
    works.save_hand_values(work, values, is_check=True, replaces=True)
    return {each.answer.key: each.finding for each in works.checked(work, analysis)}


@router.post(WORK + "/attempts", status_code=201)
def submit(
    request: Request,
    background: BackgroundTasks,
    db: Db,
    work: ApiOwnWork,
    language: Lang,
    file: UploadFile | None = None,
) -> Attempt:
    """Submit your work as an attempt. Sending the same work again returns the same attempt."""
    return Attempt.model_validate(coursework.submit(request, background, db, work, file, language))


@router.get(WORK + "/attempts/{number}")
def get_attempt(work: ApiOwnOrTaughtWork, number: int) -> WholeAttempt:
    return WholeAttempt.model_validate(submissions.attempt(work, number))


@router.get(WORK + "/attempts/{number}/{kind}", response_class=Response)
def get_file(
    request: Request, db: Db, work: ApiOwnOrTaughtWork, language: Lang, number: int, kind: FileKind
) -> Response:
    return coursework.submitted_file(request, db, submissions.attempt(work, number), kind, language)


@router.post(WORK + "/attempts/{number}/remarks", status_code=204)
def review(db: Db, work: ApiTaughtWork, user: TokenHolder, number: int, said: Review) -> None:
    reviews.review(db, submissions.attempt(work, number), user, said)
