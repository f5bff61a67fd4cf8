"""Freeze a student's work as a numbered attempt."""

import hashlib
import json
from collections.abc import Sequence
from typing import NamedTuple

from pydantic import BaseModel, ConfigDict
from sqlalchemy.orm import Session

from app.calculation.advice.advice import Advice
from app.calculation.analysis import Analysis
from app.calculation.exercises.checking import STEPS, Checked, Finding, Step
from app.calculation.exercises.inputs import changes_of_given, fingerprint
from app.common.errors import NOT_FOUND, ConflictError, InputError, NotFoundError
from app.common.i18n import LANGUAGES, Language, Text
from app.documents.imports import File
from app.documents.replies.reliability import reliability_data
from app.documents.reports.writing import ReportRequest
from app.documents.tables.result_columns import finite
from app.model.project_file import write_project
from app.services.accounts import groups
from app.services.coursework import assignments, files, works
from app.services.coursework.tables import FileKind, Status, Submission, SubmittedFile, Work
from app.services.projects import history, images, store
from app.services.projects.analyses import analysis_of
from app.services.projects.tables import StoredProject
from app.services.storage.base import now

MAX_ATTEMPTS = 30


class WorstFigures(NamedTuple):
    """A project's lowest MTBF and highest MTTR, and whether it meets the norm."""

    least_mtbf_h: float | None
    most_mttr_h: float | None
    meets_norm: bool | None


class Summary(BaseModel):
    """An attempt's figures for the teacher's table.

    Of the `asked` hand values, `right` were correct, and `checks` is how often the student had them
    checked. `changed` is the number of given inputs that the student changed. `fingerprint` is a
    hash of the inputs by which variants differ.
    """

    least_mtbf_h: float | None
    most_mttr_h: float | None
    meets_norm: bool | None
    asked: int
    right: int
    checks: int
    changed: int | None
    fingerprint: str


class HandValue(BaseModel):
    """A value calculated by hand, as it was checked when the attempt was submitted.

    `part` names the part of the project that it belongs to, by language.
    """

    model_config = ConfigDict(frozen=True)

    key: str
    part: dict[str, str]
    given: float | None
    expected: float
    finding: Finding

    @property
    def step(self) -> Step:
        """The step of the calculation that the value is for."""
        return STEPS[self.key.rpartition("/")[2]]


def worst_figures(analysis: Analysis) -> WorstFigures:
    """Return the worst figures among the directions or, with no network, among the circuits."""
    result = analysis.reliability
    every = [each.indicators for each in (result.directions if result else analysis.circuits)]
    supplied = [figures for figures in every if figures.is_supplied]
    return WorstFigures(
        finite(min(figures.mtbf_h for figures in supplied)) if supplied else None,
        max((figures.mttr_h for figures in supplied), default=None),
        result.meets_norm if result else None,
    )


def submit(
    db: Session,
    work: Work,
    stored: StoredProject,
    own: File | None,
    language: Language,
    advice: Advice | None,
) -> Submission:
    """Store the project, its results and the hand values as the work's next attempt.

    Submitting the same again, as by a double click, returns the existing attempt. Raise
    `ConflictError` if there is an `obstacle`, and `InputError` if the project has no results or
    `own` fails `files.require_document`.
    """
    project = images.put_into(db, stored, store.load(db, stored).project)
    frozen = write_project(project).encode()
    digest = _digest(frozen, json.dumps(work.hand_values, sort_keys=True).encode())
    if work.latest and _is_repeat(db, work.latest, digest, own):
        return work.latest
    _require_open(db, work)
    if own:
        files.require_document(own)
    analysis = analysis_of(db, stored)
    if not analysis.has_results:
        raise InputError(Text("There is nothing to submit yet."), *analysis.obstacles)

    number, moment = len(work.attempts) + 1, now()
    proof = _digest(f"{work.id} {number} {moment} {digest}".encode(), own.content if own else b"")
    receipt = "-".join(proof[start : start + 4] for start in (0, 4, 8)).upper()
    name = language.plain(
        Text("Attempt {number}, receipt {receipt}", number=number, receipt=receipt)
    )
    order = ReportRequest(
        form="pdf",
        language=language.code,
        sections=None,
        kind="student",
        assignment=work.assignment.text,
        revision=stored.revision,
        version=name,
        advice=advice,
    )
    checked = works.checked(work, analysis)
    submission = Submission(
        number=number,
        created_at=moment,
        was_late=moment > work.assignment.deadline,
        receipt=receipt,
        digest=digest,
        own_file_name=own.name if own else None,
        summary=_summary(work, analysis, checked).model_dump(),
        results=reliability_data(analysis),
        hand_values=[_hand_value(each).model_dump() for each in checked],
        report_order=order.model_dump(mode="json"),
        status=Status.SUBMITTED,
    )
    work.attempts.append(submission)
    history.name_version(db, stored, work.student, name)
    db.add(SubmittedFile(submission_id=submission.id, kind=FileKind.PROJECT, content=frozen))
    if own:
        db.add(SubmittedFile(submission_id=submission.id, kind=FileKind.OWN, content=own.content))
    stored.holds_results = False
    return submission


def attempt(work: Work, number: int) -> Submission:
    """Return the attempt with this number, counting from 1, or raise `NotFoundError`."""
    if not 1 <= number <= len(work.attempts):
        raise NotFoundError(NOT_FOUND)
    return work.attempts[number - 1]


def hand_values_of(submission: Submission) -> list[HandValue]:
    return [HandValue(**value) for value in submission.hand_values]


def obstacle(db: Session, work: Work) -> Text | None:
    """Return the reason why no attempt can be submitted, or None if one can."""
    if not groups.studies_in(db, work.assignment.group_id, work.student):
        return Text("You are no longer in this group.")
    if work.status == Status.ACCEPTED:
        return Text("The work has been accepted.")
    if work.assignment.is_closed:
        return works.CLOSED
    if len(work.attempts) >= MAX_ATTEMPTS:
        return Text("A work has at most {most} attempts.", most=MAX_ATTEMPTS)
    return None


def _require_open(db: Session, work: Work) -> None:
    if found := obstacle(db, work):
        raise ConflictError(found)


def _is_repeat(db: Session, last: Submission, digest: str, own: File | None) -> bool:
    """Whether a submission repeats the last attempt, which the teacher has not decided on.

    A missing file still counts as a repeat: by its second click a form may have lost its file.
    """
    if (last.status, last.digest) != (Status.SUBMITTED, digest):
        return False
    return own is None or own.content == files.content_of(db, last.id, FileKind.OWN)


def _summary(work: Work, analysis: Analysis, checked: Sequence[Checked]) -> Summary:
    asked = [each.finding for each in checked if each.answer.step.is_asked]
    variants, project = assignments.variants_of(work.assignment), analysis.project
    return Summary(
        **worst_figures(analysis)._asdict(),
        asked=len(asked),
        right=asked.count(Finding.RIGHT),
        checks=work.checks,
        changed=len(changes_of_given(variants.make(work.variant), project)) if variants else None,
        fingerprint=fingerprint(project),
    )


def _hand_value(checked: Checked) -> HandValue:
    answer, given, finding = checked
    part = {code: language.plain(answer.part) for code, language in LANGUAGES.items()}
    return HandValue(key=answer.key, part=part, given=given, expected=answer.value, finding=finding)


def _digest(*pieces: bytes) -> str:
    return hashlib.sha256(b"".join(hashlib.sha256(piece).digest() for piece in pieces)).hexdigest()
