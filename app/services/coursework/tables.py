"""Define the database tables of coursework.

Nothing in a submission changes, except the teacher's remarks, decision and mark.
"""

from datetime import datetime
from enum import StrEnum
from typing import Any

from sqlalchemy import JSON, ForeignKey, UniqueConstraint
from sqlalchemy.orm import Mapped, mapped_column, relationship

from app.services.accounts.tables import Organisation, User
from app.services.projects.tables import StoredProject
from app.services.storage.base import Base, CreatedAt, PrimaryId


class Assignment(Base):
    """A task that a teacher sets for a group.

    `starting` is a project file, frozen so that the variants stay as they were handed out.
    """

    __tablename__ = "assignments"

    id: Mapped[PrimaryId]
    group_id: Mapped[str] = mapped_column(ForeignKey(Organisation.id), index=True)
    title: Mapped[str]
    text: Mapped[str]
    deadline: Mapped[datetime]
    tolerance_percent: Mapped[float]
    holds_results: Mapped[bool]
    is_closed: Mapped[bool]
    starting_name: Mapped[str | None]
    starting: Mapped[bytes | None] = mapped_column(deferred=True)
    ranges: Mapped[dict[str, Any]] = mapped_column(JSON)
    seed: Mapped[str]
    created_at: Mapped[CreatedAt]

    group: Mapped[Organisation] = relationship(lazy="selectin")

    @property
    def url(self) -> str:
        return f"/assignments/{self.id}"


class Status(StrEnum):
    NOT_BEGUN = "not_begun"
    BEGUN = "begun"
    SUBMITTED = "submitted"
    RETURNED = "returned"
    ACCEPTED = "accepted"


class Work(Base):
    """One student's work on one assignment. `given` is the fingerprint of their variant."""

    __tablename__ = "works"
    __table_args__ = (
        UniqueConstraint("assignment_id", "student_id"),
        UniqueConstraint("assignment_id", "variant"),
    )

    id: Mapped[PrimaryId]
    assignment_id: Mapped[str] = mapped_column(ForeignKey(Assignment.id, ondelete="CASCADE"))
    student_id: Mapped[str] = mapped_column(ForeignKey(User.id), index=True)
    project_id: Mapped[str | None] = mapped_column(
        ForeignKey(StoredProject.id, ondelete="SET NULL"), index=True
    )
    variant: Mapped[int]
    given: Mapped[str | None]
    hand_values: Mapped[dict[str, float]] = mapped_column(JSON)
    checks: Mapped[int]

    assignment: Mapped[Assignment] = relationship(lazy="selectin")
    student: Mapped[User] = relationship(lazy="selectin")
    attempts: Mapped[list["Submission"]] = relationship(
        back_populates="work", order_by="Submission.number", lazy="selectin"
    )

    @property
    def url(self) -> str:
        return f"/works/{self.id}"

    @property
    def latest(self) -> "Submission | None":
        """The latest attempt, if there is one."""
        return self.attempts[-1] if self.attempts else None

    @property
    def status(self) -> Status:
        return Status(self.latest.status) if self.latest else Status.BEGUN


class Submission(Base):
    """One submitted attempt at a work.

    `summary` is what the teacher's table shows of its `results` and `hand_values`.
    """

    __tablename__ = "submissions"
    __table_args__ = (UniqueConstraint("work_id", "number"),)

    id: Mapped[PrimaryId]
    work_id: Mapped[str] = mapped_column(ForeignKey(Work.id, ondelete="CASCADE"))
    number: Mapped[int]
    created_at: Mapped[CreatedAt]
    was_late: Mapped[bool]
    receipt: Mapped[str]
    digest: Mapped[str]  # of the project and the hand values
    own_file_name: Mapped[str | None]
    summary: Mapped[dict[str, Any]] = mapped_column(JSON)
    results: Mapped[dict[str, Any]] = mapped_column(JSON, deferred=True)
    hand_values: Mapped[list[dict[str, Any]]] = mapped_column(JSON, deferred=True)
    report_order: Mapped[dict[str, Any]] = mapped_column(JSON, deferred=True)
    status: Mapped[str]
    mark: Mapped[str | None]

    work: Mapped[Work] = relationship(back_populates="attempts")
    remarks: Mapped[list["Remark"]] = relationship(order_by="Remark.created_at", lazy="selectin")

    @property
    def is_late(self) -> bool:
        """Whether the attempt missed both the deadline of its time and the current one.

        Extending a deadline forgives lateness, and bringing it forward makes nobody late.
        """
        return self.was_late and self.created_at > self.work.assignment.deadline


class FileKind(StrEnum):
    PROJECT = "project"
    REPORT = "report"
    OWN = "own"


class SubmittedFile(Base):
    """The content of one file of a submission: its project, its report or the student's own."""

    __tablename__ = "submitted_files"

    submission_id: Mapped[str] = mapped_column(
        ForeignKey(Submission.id, ondelete="CASCADE"), primary_key=True
    )
    kind: Mapped[str] = mapped_column(primary_key=True)
    content: Mapped[bytes]


class Remark(Base):
    """A teacher's comment, decision or both. A later decision takes an earlier one's place."""

    __tablename__ = "remarks"

    id: Mapped[PrimaryId]
    submission_id: Mapped[str] = mapped_column(
        ForeignKey(Submission.id, ondelete="CASCADE"), index=True
    )
    author_id: Mapped[str] = mapped_column(ForeignKey(User.id))
    text: Mapped[str]
    decision: Mapped[str | None]
    mark: Mapped[str | None]
    created_at: Mapped[CreatedAt]

    author: Mapped[User] = relationship(lazy="joined", innerjoin=True)
