"""What a teacher sees of a whole group: how its work stands, and the answers of all variants."""

from collections.abc import Sequence
from dataclasses import dataclass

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
from app.services.coursework.submissions import Standing, Summary, standing_of
from app.services.coursework.tables import Assignment, Status, Submission, Work


@dataclass(frozen=True)
class Line:
    """`alike` are the students whose figures the latest attempt has."""

    student: User
    work: Work | None
    alike: Sequence[User]

    @property
    def status(self) -> Status:
        return self.work.status if self.work else Status.NOT_BEGUN

    @property
    def latest(self) -> Submission | None:
        return self.work.latest if self.work else None

    @property
    def summary(self) -> Summary | None:
        return Summary(**self.latest.summary) if self.latest else None


def lines_of(db: Session, assignment: Assignment) -> list[Line]:
    """Whoever has submitted stays in the table, even if taken out of the group."""
    begun = {work.student: work for work in assignments.works_on(db, assignment)}
    students = {*groups.people(db, assignment.group, groups.STUDENT)}
    students |= {student for student, work in begun.items() if work.attempts}
    return [
        Line(student, work := begun.get(student), _alike(work, [*begun.values()]) if work else ())
        for student in sorted(students, key=groups.by_name)
    ]


def _alike(work: Work, everyone: Sequence[Work]) -> list[User]:
    """Those who were given the same figures are not named for keeping them."""
    if (own := _submitted(work)) is None:
        return []
    return [
        other.student
        for other in everyone
        if other is not work
        and own in (_submitted(other), other.given)
        and not own == work.given == other.given
    ]


def _submitted(work: Work) -> str | None:
    return work.latest.summary["fingerprint"] if work.latest else None


@dataclass(frozen=True)
class Solved:
    number: int
    student: User | None
    project: Project
    standing: Standing
    answers: Sequence[Answer]

    @property
    def schemes(self) -> list[int]:
        stations = (source for source in self.project.sources if isinstance(source, PumpStation))
        return [station.scheme for station in stations if isinstance(station.scheme, int)]

    def first(self, step: str) -> float | None:
        return next((answer.value for answer in self.answers if answer.step.name == step), None)


def answer_sheet(db: Session, assignment: Assignment, at_least: int = 1) -> list[Solved]:
    """A variant for each student, whether or not they have begun."""
    if (variants := assignments.variants_of(assignment)) is None:
        raise InputError(Text("The assignment has no starting project, and so no variants."))
    taken = {work.variant: work.student for work in assignments.works_on(db, assignment)}
    count = len({*taken.values(), *groups.people(db, assignment.group, groups.STUDENT)})
    return [_solved(variants, n, taken.get(n)) for n in range(1, max(count, at_least) + 1)]


def _solved(variants: Variants, number: int, student: User | None) -> Solved:
    project = variants.make(number).model_copy(update={"images": {}})
    analysis = Analysis(project)
    return Solved(number, student, project, standing_of(analysis), answers_of(analysis))
