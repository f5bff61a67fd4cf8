"""Begin a student's work, decide who may open it, and check its hand values."""

from collections.abc import Container, Iterable, Mapping
from dataclasses import dataclass

from sqlalchemy import func, select
from sqlalchemy.orm import Session

from app.calculation.analysis import Analysis
from app.calculation.exercises.checking import Checked, answers_of, check
from app.calculation.exercises.inputs import fingerprint
from app.common.errors import NOT_FOUND, ConflictError, InputError, NotFoundError
from app.common.i18n import Language, Text
from app.model.editing.starters import new_project
from app.model.project import Project, TitlePage
from app.services.accounts import groups
from app.services.accounts.tables import Role, User
from app.services.coursework import assignments
from app.services.coursework.tables import Assignment, Remark, Status, Work
from app.services.projects import listing, store
from app.services.projects.tables import StoredProject

_MAX_VALUES = 900

CLOSED = Text("The teacher has closed this assignment.")
STATUS_NAMES = {
    Status.NOT_BEGUN: Text("not begun"),
    Status.BEGUN: Text("in progress"),
    Status.SUBMITTED: Text("submitted"),
    Status.RETURNED: Text("returned"),
    Status.ACCEPTED: Text("accepted"),
}


@dataclass(frozen=True)
class Task:
    """An assignment as it stands for one student."""

    assignment: Assignment
    work: Work | None

    @property
    def status(self) -> Status:
        return self.work.status if self.work else Status.NOT_BEGUN

    @property
    def comment(self) -> Remark | None:
        """The teacher's last remark with any text on the latest attempt."""
        remarks = self.work.latest.remarks if self.work and self.work.latest else []
        return next((remark for remark in reversed(remarks) if remark.text), None)


def tasks_of(db: Session, student: User) -> list[Task]:
    """Return the assignments of all the student's groups, each with their work if it is begun."""
    if not (joined := groups.of(db, student, groups.STUDENT)):
        return []
    own = {
        w.assignment_id: w for w in db.scalars(select(Work).where(Work.student_id == student.id))
    }
    return [Task(each, own.get(each.id)) for each in assignments.of_groups(db, joined)]


def find(db: Session, work_id: str, user: User, roles: Container[Role], *, lock: bool) -> Work:
    """Return a work to its student or teacher, as `roles` allow, or raise `NotFoundError`.

    A student keeps access to their own attempts, even once out of the group. `lock` locks the
    work's assignment.
    """
    if lock:
        owning = select(Work.assignment_id).where(Work.id == work_id).scalar_subquery()
        db.execute(select(Assignment.id).where(Assignment.id == owning).with_for_update())
    work = db.get(Work, work_id)
    if work is None or not (
        (groups.STUDENT in roles and work.student_id == user.id)
        or (groups.TEACHER in roles and groups.teaches(db, work.assignment.group_id, user))
    ):
        raise NotFoundError(NOT_FOUND)
    return work


def of_project(db: Session, stored: StoredProject) -> Work:
    """Return the work that a project belongs to, or raise `NotFoundError`."""
    if (work := db.scalar(select(Work).where(Work.project_id == stored.id))) is None:
        raise NotFoundError(NOT_FOUND)
    return work


def begin(db: Session, assignment: Assignment, student: User, language: Language) -> Work:
    """Create the student's work on an assignment, or return it if they have already begun.

    A project in the bin is restored, and an erased one is made again from the same variant. Raise
    `ConflictError` if a project must be made and the assignment is closed.
    """
    own = select(Work).where(Work.assignment_id == assignment.id, Work.student_id == student.id)
    work = db.scalar(own)
    if work and work.project_id:
        listing.take_from_bin(db.get_one(StoredProject, work.project_id))
        return work
    if assignment.is_closed:
        raise ConflictError(CLOSED)
    if work is None:
        last = db.scalar(select(func.max(Work.variant)).where(Work.assignment_id == assignment.id))
        work = Work(
            assignment=assignment,
            student=student,
            variant=(last or 0) + 1,
            hand_values={},
            checks=0,
        )
        db.add(work)
    variants = assignments.variants_of(assignment)
    given = variants.make(work.variant) if variants else new_project(assignment.title, language)
    stored = store.create(db, _with_title_page(db, given, work), student)
    stored.group_id = assignment.group_id
    stored.holds_results = assignment.holds_results and not work.attempts
    work.project_id, work.given = stored.id, fingerprint(given) if variants else None
    return work


def _with_title_page(db: Session, project: Project, work: Work) -> Project:
    """Return the project named after the assignment, with its title page filled in.

    The starting project's note is left out, since it may tell the answer.
    """
    assignment = work.assignment
    teacher, *_ = groups.people(db, assignment.group, groups.TEACHER)
    page = project.title_page.model_dump() | {
        "author": work.student.name or None,
        "group": assignment.group.name,
        "variant": str(work.variant),
        "supervisor": project.title_page.supervisor or teacher.name or None,
    }
    return project.model_copy(
        update={"name": assignment.title, "note": None, "title_page": TitlePage(**page)}
    )


def live_projects(db: Session, found: Iterable[Work]) -> set[str]:
    """Return the ids of these works' projects that are neither in the bin nor erased."""
    own = StoredProject.id.in_([work.project_id for work in found])
    return {*db.scalars(select(StoredProject.id).where(own, StoredProject.binned_at.is_(None)))}


def project_of(db: Session, work: Work) -> StoredProject:
    """Return a work's project, or raise `ConflictError` if it has been deleted.

    The project is locked, so that no edit comes between reading its revision and its content.
    """
    stored = (
        db.get(StoredProject, work.project_id, with_for_update=True) if work.project_id else None
    )
    if stored is None or stored.binned_at:
        raise ConflictError(
            Text("The project has been deleted. Open the assignment again from the first page.")
        )
    return stored


def save_hand_values(
    work: Work, values: Mapping[str, float | None], *, is_check: bool, replaces: bool = False
) -> None:
    """Save the values that a student calculated by hand.

    None removes a value. Unless `replaces` is set, a value that is not named stays, because an undo
    may bring its direction back. Over `_MAX_VALUES` values at once raise `InputError`.

    A change with `is_check` is counted. The teacher sees the count, which discourages guessing.
    """
    if len(values) > _MAX_VALUES:
        raise InputError(Text("There are more than {most} values.", most=_MAX_VALUES))
    kept = {} if replaces else work.hand_values
    earlier = [(key, value) for key, value in kept.items() if key not in values]
    given = [(key, value) for key, value in values.items() if value is not None]
    if (merged := dict([*earlier, *given][-_MAX_VALUES:])) != work.hand_values:
        work.hand_values = merged
        work.checks += is_check


def checked(work: Work, analysis: Analysis) -> list[Checked]:
    """Compare the work's hand values with the correct answers, within the allowed tolerance."""
    return check(answers_of(analysis), work.hand_values, work.assignment.tolerance_percent)
