"""Check and fetch the files of a submission: its project, its report, and the student's own."""

import io
import zipfile
from collections.abc import Sequence
from contextlib import suppress
from typing import IO, NamedTuple

from sqlalchemy import select
from sqlalchemy.exc import IntegrityError
from sqlalchemy.orm import Session

from app.common.errors import NOT_FOUND, InputError, NotFoundError, Problem, RefusalError
from app.common.i18n import Language, Text
from app.documents.exports import file_title
from app.documents.imports import File
from app.documents.reports.writing import ReportRequest
from app.model.project import Project
from app.model.project_file import read_project
from app.services.coursework.tables import FileKind, Submission, SubmittedFile
from app.services.projects.analyses import report_lane
from app.services.storage.database import Database

MAX_OWN_MB = 10

_TITLES = {
    FileKind.PROJECT: Text("project"),
    FileKind.REPORT: Text("report"),
    FileKind.OWN: Text("own file"),
}


class Handle(NamedTuple):
    """A file's key and download name, enough to fetch it after its request's transaction ends."""

    submission_id: str
    kind: FileKind
    title: str
    ending: str


def require_document(file: File) -> None:
    """Raise `InputError` unless the file is a PDF or a DOCX, so named, within the size limit."""
    if len(file.content) > MAX_OWN_MB * 2**20:
        message = Text("Your file is larger than {most} MB.", most=MAX_OWN_MB)
    elif _detect_extension(file.content) != file.name.lower().rpartition(".")[2]:
        message = Text("“{name}” is not a PDF or a DOCX file.", name=file.name)
    else:
        return
    raise InputError(Problem(message, ("file",)))


def _detect_extension(content: bytes) -> str | None:
    """Return "pdf" or "docx" according to a file's content, or None if it is neither."""
    if b"%PDF-" in content[:1024]:
        return "pdf"
    with (
        suppress(zipfile.BadZipFile, ValueError, NotImplementedError),
        zipfile.ZipFile(io.BytesIO(content)) as archive,
    ):
        if any(name.startswith("word/") for name in archive.namelist()):
            return "docx"
    return None


def content_of(db: Session, submission_id: str, kind: FileKind) -> bytes | None:
    """Return a submission's stored file of this kind, or None if there is none."""
    own = (SubmittedFile.submission_id == submission_id) & (SubmittedFile.kind == kind)
    return db.scalar(select(SubmittedFile.content).where(own))


def project_of(db: Session, submission_id: str) -> Project:
    """Return the project as it was submitted."""
    if (content := content_of(db, submission_id, FileKind.PROJECT)) is None:
        raise NotFoundError(NOT_FOUND)
    return read_project(content)


def handle_of(submission: Submission, kind: FileKind, language: Language) -> Handle:
    """Return the handle of a submission's file, named after its student, variant and attempt.

    Raise `NotFoundError` for the student's own file if they attached none.
    """
    own_ending = (submission.own_file_name or "").lower().rpartition(".")[2]
    if not (ending := {FileKind.PROJECT: "json", FileKind.REPORT: "pdf"}.get(kind, own_ending)):
        raise NotFoundError(NOT_FOUND)
    title = Text(
        "{student}, variant {variant}, attempt {number} — {kind}",
        student=submission.work.student.label[:60],
        variant=submission.work.variant,
        number=submission.number,
        kind=_TITLES[kind],
    )
    return Handle(submission.id, kind, file_title(language.plain(title)), ending)


def fetch(database: Database, submission_id: str, kind: FileKind) -> bytes:
    """Return a submission's file, writing the report if it has not been written yet.

    A report takes seconds, so it is written after its submission is committed, and then stored.
    Raise `RefusalError` if writing it is refused or takes too long.
    """
    with database.transaction(writes=False) as db:
        if (content := content_of(db, submission_id, kind)) is not None:
            return content
        project, order = (
            project_of(db, submission_id),
            db.get_one(Submission, submission_id).report_order,
        )
    request = ReportRequest.model_validate(order)
    content = report_lane(project).start(ReportRequest.write, request, project).wait()
    with suppress(IntegrityError), database.transaction() as db:  # another request was quicker
        db.add(SubmittedFile(submission_id=submission_id, kind=kind, content=content))
    with database.transaction(writes=False) as db:
        return content_of(db, submission_id, kind) or content


def write_zip(database: Database, handles: Sequence[Handle], into: IO[bytes]) -> None:
    """Write the files into a ZIP archive.

    A report that cannot be written is replaced by a text file with the reason, so that the other
    files still arrive.
    """
    with zipfile.ZipFile(into, "w") as archive:
        for submission_id, kind, title, ending in handles:
            try:
                archive.writestr(f"{title}.{ending}", fetch(database, submission_id, kind))
            except RefusalError as refusal:
                archive.writestr(f"{title}.txt", str(refusal))
