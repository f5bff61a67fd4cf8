"""The pages of a student's work: the project's Assignment tab, and its attempts."""

from typing import Annotated, Literal

from fastapi import APIRouter, BackgroundTasks, Depends, Form, Request, Response, UploadFile

from app.calculation.exercises.inputs import changes_of_given
from app.calculation.reliability.norms import CATEGORIES
from app.common.i18n import Text
from app.model.editing.wording import compare
from app.services.coursework import assignments, files, reviews, submissions, works
from app.services.coursework.reviews import Review
from app.services.coursework.submissions import Summary
from app.services.coursework.tables import FileKind
from app.services.projects import store
from app.services.projects.analyses import analysis_of
from app.services.storage.base import now
from app.web import coursework
from app.web.context import Db, Lang
from app.web.editing import FormText, read_numbers, validated
from app.web.replies import done, redirect, render
from app.web.rules import AsViewer, GivenAssignment, OwnOrTaughtWork, OwnWork, SignedIn, TaughtWork
from app.web.workspace import OpenWorkspace, needs_results, project_url

router = APIRouter()

WORK = "/works/{work_id}"


async def _hand_values(request: Request, language: Lang) -> dict[str, float | None]:
    """Read the hand-calculated values by key. Fields are named by key; an empty one gives None."""
    form = (await request.form()).items()
    typed = {
        key: text
        for key, text in form
        if "/" in key and key.isprintable() and isinstance(text, str)
    }
    numbers = read_numbers(language, **typed)
    return {key[:200]: float(numbers[key]) if key in numbers else None for key in typed}


HandValues = Annotated[dict[str, float | None], Depends(_hand_values)]


@router.post("/assignments/{assignment_id}/work")
def begin(
    request: Request, db: Db, assignment: GivenAssignment, user: SignedIn, language: Lang
) -> Response:
    """Create the student's work on an assignment if they have not begun, and open it."""
    work = works.begin(db, assignment, user, language)
    return redirect(request, f"/projects/{work.project_id}/assignment")


@router.get("/projects/{project_id}/assignment")
@needs_results("assignment")
def assignment_tab(access: AsViewer, workspace: OpenWorkspace, db: Db) -> Response:
    """Show the Assignment tab.

    Where results are withheld, only whether each value is right leaves this function.
    """
    work, project = works.of_project(db, access.stored), workspace.project
    analysis = analysis_of(db, access.stored)
    return workspace.render(
        "assignment",
        work=work,
        assignment=work.assignment,
        checked=works.checked(work, analysis),
        obstacles=() if project.is_cooling_only else analysis.obstacles,
        refusal=submissions.obstacle(db, work),
        status_names=works.STATUS_NAMES,
        is_overdue=now() > work.assignment.deadline,
        most_mb=files.MAX_OWN_MB,
        categories=CATEGORIES,
    )


@router.post(WORK + "/values")
def check_values(request: Request, db: Db, work: OwnWork, values: HandValues) -> Response:
    """Store the student's hand-calculated values for checking."""
    stored = works.project_of(db, work)
    works.save_hand_values(work, values, is_check=True)
    return done(request, project_url(stored, "assignment"))


@router.post(WORK + "/attempts")
def submit(
    request: Request,
    background: BackgroundTasks,
    db: Db,
    work: OwnWork,
    language: Lang,
    values: HandValues,
    file: UploadFile | None = None,
) -> Response:
    """Submit the work as an attempt, and show the attempt."""
    submission = coursework.submit(request, background, db, work, file, language, values)
    return redirect(request, f"{work.url}/attempts/{submission.number}")


@router.get(WORK + "/attempts/{number}")
def attempt_page(
    request: Request, db: Db, work: OwnOrTaughtWork, user: SignedIn, number: int
) -> Response:
    attempt = submissions.attempt(work, number)
    project, variants = files.project_of(db, attempt.id), assignments.variants_of(work.assignment)
    earlier = submissions.attempt(work, number - 1) if number > 1 else None
    return render(
        request,
        "coursework/attempt.html",
        work=work,
        assignment=work.assignment,
        attempt=attempt,
        earlier=earlier,
        summary=Summary(**attempt.summary),
        values=submissions.hand_values_of(attempt),
        earlier_values={value.key: value for value in submissions.hand_values_of(earlier)}
        if earlier
        else {},
        since_earlier=compare(files.project_of(db, earlier.id), project) if earlier else (),
        from_given=changes_of_given(variants.make(work.variant), project) if variants else None,
        is_teacher=user.id != work.student_id,
        has_project=bool(works.live_projects(db, [work])),
        status_names=works.STATUS_NAMES,
    )


@router.get(WORK + "/attempts/{number}/{kind}")
def attempt_file(
    request: Request, db: Db, work: OwnOrTaughtWork, language: Lang, number: int, kind: FileKind
) -> Response:
    return coursework.submitted_file(request, db, submissions.attempt(work, number), kind, language)


@router.post(WORK + "/attempts/{number}/copy")
def open_copy(
    request: Request, db: Db, work: OwnOrTaughtWork, user: SignedIn, language: Lang, number: int
) -> Response:
    """Copy an attempt's frozen project into a personal one, and open it."""
    attempt = submissions.attempt(work, number)
    name = files.handle_of(attempt, FileKind.PROJECT, language).title
    project = files.project_of(db, attempt.id).model_copy(update={"name": name})
    return redirect(request, project_url(store.create(db, project, user)))


@router.post(WORK + "/attempts/{number}/remarks")
def review(
    request: Request,
    db: Db,
    work: TaughtWork,
    user: SignedIn,
    number: int,
    text: FormText = "",
    mark: FormText = "",
    decision: Annotated[Literal["", "returned", "accepted"], Form()] = "",
) -> Response:
    """Record the teacher's comment, mark and decision on an attempt."""
    labels = {"text": Text("Comment"), "mark": Text("Mark")}
    said = validated(Review, labels, text=text, mark=mark, decision=decision or None)
    reviews.review(db, submissions.attempt(work, number), user, said)
    return (
        redirect(request, work.assignment.url)
        if decision
        else done(request, f"{work.url}/attempts/{number}")
    )
