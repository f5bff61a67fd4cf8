"""Create, change and delete assignments, and set up their variants."""

import secrets
from collections.abc import Sequence
from datetime import UTC, datetime
from typing import Annotated

from pydantic import AwareDatetime, BeforeValidator, ConfigDict, Field, StringConstraints
from sqlalchemy import delete, select, update
from sqlalchemy.orm import Session

from app.calculation.exercises.variants import Ranges, Variants
from app.common.errors import NOT_FOUND, ConflictError, InputError, NotFoundError, Problem
from app.common.i18n import Text
from app.model.base import Flag, Model, Name
from app.model.project_file import read_project, write_project
from app.services.accounts import groups
from app.services.accounts.tables import Organisation, Role, User
from app.services.coursework.tables import Assignment, Submission, Work
from app.services.projects import images, store
from app.services.projects.access import open_project
from app.services.projects.tables import StoredProject

MAX_STARTING_PIPES = 1000
MAX_TEXT = 20_000


def _clean_text(text: object) -> object:
    """Strip a text of surrounding space and of control characters other than newline and tab."""
    if not isinstance(text, str):
        return text
    return "".join(c for c in text if c.isprintable() or c in "\n\t\u00a0").strip()


Prose = Annotated[str, StringConstraints(max_length=MAX_TEXT), BeforeValidator(_clean_text)]
_EARLIEST, _LATEST = (datetime(year, 1, 1, tzinfo=UTC) for year in (2000, 2200))


class Terms(Model):
    """An assignment's settings that may change at any time: all but its project and variants."""

    model_config = ConfigDict(defer_build=False, from_attributes=True)

    title: Name
    text: Prose = ""
    deadline: Annotated[AwareDatetime, Field(ge=_EARLIEST, le=_LATEST)]
    tolerance_percent: Annotated[float, Field(strict=True, gt=0, le=50)] = 1.0
    holds_results: Flag = False
    is_closed: Flag = False


def create(db: Session, group: Organisation, terms: Terms) -> Assignment:
    """Create an assignment with no starting project, and a random seed for its variants."""
    assignment = Assignment(group=group, ranges={}, seed=secrets.token_hex(8), **dict(terms))
    db.add(assignment)
    db.flush()
    return assignment


def of_groups(db: Session, found: Sequence[Organisation]) -> Sequence[Assignment]:
    """Return the assignments of these groups, latest deadline first."""
    query = select(Assignment).where(Assignment.group_id.in_([group.id for group in found]))
    return db.scalars(query.order_by(Assignment.deadline.desc(), Assignment.created_at)).all()


def find(db: Session, assignment_id: str, user: User, role: Role, *, lock: bool) -> Assignment:
    """Return an assignment if the user has this role in its group, or raise `NotFoundError`.

    Every change under an assignment takes its `lock`, and so sees the change before it.
    """
    assignment = db.get(Assignment, assignment_id, with_for_update=lock or None)
    is_in = groups.teaches if role == groups.TEACHER else groups.studies_in
    if assignment is None or not is_in(db, assignment.group_id, user):
        raise NotFoundError(NOT_FOUND)
    return assignment


def works_on(db: Session, assignment: Assignment) -> Sequence[Work]:
    """Return the work of every student who has begun the assignment."""
    return db.scalars(select(Work).where(Work.assignment_id == assignment.id)).all()


def change(db: Session, assignment: Assignment, terms: Terms) -> None:
    """Apply changed terms, and hide or show results for the students who have not submitted."""
    for field, value in terms:
        setattr(assignment, field, value)
    has_submitted = select(Submission.id).where(Submission.work_id == Work.id).exists()
    projects = select(Work.project_id).where(Work.assignment_id == assignment.id, ~has_submitted)
    held = update(StoredProject).where(StoredProject.id.in_(projects))
    db.execute(held.values(holds_results=terms.holds_results))


def set_start(
    db: Session, assignment: Assignment, teacher: User, project_id: str | None, ranges: Ranges
) -> None:
    """Copy a project as the assignment's starting project, and set the ranges of its variants.

    With no project, each student starts from an empty one. Refuse a project with over
    `MAX_STARTING_PIPES` pipes or with its results withheld, and whatever `set_ranges` refuses.
    """
    assignment.starting = assignment.starting_name = None
    if project_id:
        access = open_project(db, project_id, teacher, Role.VIEWER)
        access.require_results()
        project = images.put_into(db, access.stored, store.load(db, access.stored).project)
        if len(project.pipes) > MAX_STARTING_PIPES:
            message = Text("A starting project has at most {most} pipes.", most=MAX_STARTING_PIPES)
            raise InputError(Problem(message, ("project_id",)))
        assignment.starting, assignment.starting_name = (
            write_project(project).encode(),
            access.stored.name,
        )
    set_ranges(db, assignment, ranges)


def set_ranges(db: Session, assignment: Assignment, ranges: Ranges) -> None:
    """Set the ranges of the variants.

    Raise `ConflictError` once a student has begun, and `InputError` if the ranges do not suit the
    starting project, or vary something when there is none.
    """
    if works_on(db, assignment):
        raise ConflictError(Text("Students have begun, so their variants can no longer change."))
    assignment.ranges = ranges.model_dump(mode="json")
    if variants := variants_of(assignment):
        variants.require_possible()
    elif ranges != Ranges():
        raise InputError(Problem(Text("Choose a starting project to vary."), ("project_id",)))


def variants_of(assignment: Assignment) -> Variants | None:
    """Return an assignment's variants, or None if it has no starting project."""
    if assignment.starting is None:
        return None
    return Variants(read_project(assignment.starting), Ranges(**assignment.ranges), assignment.seed)


def remove(db: Session, assignment: Assignment) -> None:
    """Delete an assignment. The students keep their projects, as ordinary ones.

    Raise `InputError` if work has been submitted and the assignment is not closed.
    """
    if not assignment.is_closed and any(work.attempts for work in works_on(db, assignment)):
        raise InputError(
            Text("Work has been submitted. Close the assignment before you delete it.")
        )
    projects = select(Work.project_id).where(Work.assignment_id == assignment.id)
    db.execute(
        update(StoredProject)
        .where(StoredProject.id.in_(projects))
        .values(group_id=None, holds_results=False)
    )
    db.execute(delete(Assignment).where(Assignment.id == assignment.id))


def remove_group(db: Session, group: Organisation) -> None:
    """Delete a group, or raise `InputError` if it still has assignments."""
    if of_groups(db, [group]):
        raise InputError(Text("The group still has assignments. Delete them first."))
    db.delete(group)
