"""Build the teacher's views of a group: each student's progress, and every variant's answers."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

from sqlalchemy.orm import Session

from app.calculation.analysis import Analysis
from app.calculation.exercises.checking import Answer, answers_of
from app.calculation.exercises.variants import Variants
from app.common.errors import InputError
from app.common.i18n import Text
from app.model.project import Project, PumpStation
from app.services.accounts import groups
from app.services.accounts.tables import User
from app.services.coursework import assignments
from app.services.coursework.submissions import Summary, WorstFigures, worst_figures
from app.services.coursework.tables import Assignment, Status, Submission, Work
from app.services.projects.analyses import lane_for
from app.services.workers.task import Task


@dataclass(frozen=True)
class Line:
    """One student's row in the teacher's table.

    `alike` lists the other students whose input figures this student's latest attempt has.
    """

    student: User
    work: Work | None
    alike: Sequence[User]

    @property
    def status(self) -> Status:
        return self.work.status if self.work else Status.NOT_BEGUN

    @property
    def latest(self) -> Submission | None:
        """The student's latest attempt, if there is one."""
        return self.work.latest if self.work else None

    @property
    def summary(self) -> Summary | None:
        """The summary of the latest attempt, if there is one."""
        return Summary(**self.latest.summary) if self.latest else None


def lines_of(db: Session, assignment: Assignment) -> list[Line]:
    """Return a row for each student, sorted by name.

    A student who has submitted stays in the table, even if taken out of the group.
    """
    begun = {work.student: work for work in assignments.works_on(db, assignment)}
    students = {*groups.people(db, assignment.group, groups.STUDENT)}
    students |= {student for student, work in begun.items() if work.attempts}
    return [
        Line(student, work := begun.get(student), _alike(work, [*begun.values()]) if work else ())
        for student in sorted(students, key=groups.by_name)
    ]


def _alike(work: Work, everyone: Sequence[Work]) -> list[User]:
    """Return the other students who were given, or submitted, the figures that this work has.

    Students who were given the same figures are not named for keeping them.
    """
    if (own := _submitted_fingerprint(work)) is None:
        return []
    return [
        other.student
        for other in everyone
        if other is not work
        and own in (_submitted_fingerprint(other), other.given)
        and not own == work.given == other.given
    ]


def _submitted_fingerprint(work: Work) -> str | None:
    """Return the fingerprint of the inputs of the latest attempt, if there is one."""
    return work.latest.summary["fingerprint"] if work.latest else None


@dataclass(frozen=True)
class SolvedVariant:
    """A variant with its correct answers. `student` is None until someone takes it."""

    number: int
    student: User | None
    project: Project
    standing: WorstFigures
    answers: Sequence[Answer]

    @property
    def schemes(self) -> list[int]:
        """The catalogue numbers of the schemes of the variant's source pump stations."""
        stations = (source for source in self.project.sources if isinstance(source, PumpStation))
        return [station.scheme for station in stations if isinstance(station.scheme, int)]

    def first(self, step: str) -> float | None:
        """Return the value of the first answer for this step, or None if there is none."""
        return next((answer.value for answer in self.answers if answer.step.name == step), None)


def start_solving(db: Session, assignment: Assignment, at_least: int) -> Task[list[SolvedVariant]]:
    """Have a worker solve a variant for each student, begun or not, and `at_least` that many.

    Raise `InputError` if the assignment has no starting project.
    """
    if (variants := assignments.variants_of(assignment)) is None:
        raise InputError(Text("The assignment has no starting project, and so no variants."))
    begun = (work.student for work in assignments.works_on(db, assignment))
    count = max(len({*begun, *groups.people(db, assignment.group, groups.STUDENT)}), at_least)
    return lane_for(count * (10 + len(variants.starting.pipes))).start(_solve, variants, count)


def with_students(
    db: Session, assignment: Assignment, sheet: Sequence[SolvedVariant]
) -> list[SolvedVariant]:
    """Return the solved variants, each with the student who has taken it."""
    taken = {work.variant: work.student for work in assignments.works_on(db, assignment)}
    return [replace(solved, student=taken.get(solved.number)) for solved in sheet]


def _solve(variants: Variants, count: int) -> list[SolvedVariant]:
    sheet = []
    for number in range(1, count + 1):
        project = variants.make(number).model_copy(update={"images": {}})
        analysis = Analysis(project)
        sheet.append(
            SolvedVariant(number, None, project, worst_figures(analysis), answers_of(analysis))
        )
    return sheet
