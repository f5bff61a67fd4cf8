"""Record a teacher's comment, decision and mark on an attempt."""

from typing import Annotated, Literal

from pydantic import ConfigDict, StringConstraints
from sqlalchemy.orm import Session

from app.common.errors import ConflictError, InputError, Problem
from app.common.i18n import Text
from app.model.base import Model
from app.services.accounts.tables import User
from app.services.coursework.assignments import Prose
from app.services.coursework.tables import Remark, Submission

MAX_REMARKS = 100

Mark = Annotated[
    str, StringConstraints(strip_whitespace=True, max_length=20, pattern=r"^[^\x00-\x1f\x7f]*$")
]


class Review(Model):
    """A teacher's comment on an attempt, with or without a decision and a mark.

    With no `decision` it is only a comment. A `mark` is any short text, such as 92 or A.
    """

    model_config = ConfigDict(defer_build=False)

    text: Prose = ""
    decision: Literal["returned", "accepted"] | None = None
    mark: Mark = ""


def review(db: Session, submission: Submission, teacher: User, said: Review) -> None:
    """Add a remark to an attempt, and apply its decision.

    Raise `ConflictError` for a decision on any attempt but the latest. Raise `InputError` if an
    acceptance lacks a mark, if anything else changes the mark or lacks a text, or beyond
    `MAX_REMARKS`.
    """
    is_accepted = said.decision == "accepted"
    if said.decision and submission is not submission.work.latest:
        raise ConflictError(Text("A newer attempt has come. Look at it before you decide."))
    if is_accepted and not said.mark:
        raise InputError(Problem(Text("Give a mark to accept the work."), ("mark",)))
    if not is_accepted and said.mark not in ("", submission.mark):
        raise InputError(Problem(Text("A mark is given only by accepting the work."), ("mark",)))
    if not (said.text or is_accepted):
        raise InputError(Problem(Text("Write your comment first."), ("text",)))
    if len(submission.remarks) >= MAX_REMARKS:
        raise InputError(Text("An attempt has at most {most} comments.", most=MAX_REMARKS))
    remark = Remark(
        author=teacher,
        text=said.text,
        decision=said.decision,
        mark=said.mark if is_accepted else None,
    )
    if submission.remarks and _content(submission.remarks[-1]) == _content(remark):
        return  # a double click
    submission.remarks.append(remark)
    if said.decision:
        submission.status, submission.mark = said.decision, remark.mark
    db.flush()


def _content(remark: Remark) -> tuple[object, ...]:
    """Return the fields by which a repeated remark is recognised."""
    return remark.author.id, remark.text, remark.decision, remark.mark
