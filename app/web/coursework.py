"""Submit students' work and serve its files, for both the pages and the API."""

import tempfile
from collections.abc import Callable, Iterator, Mapping
from contextlib import suppress
from typing import IO

import anyio
from fastapi import BackgroundTasks, Request, Response, UploadFile
from fastapi.responses import StreamingResponse
from sqlalchemy.orm import Session
from starlette.types import Receive, Scope, Send

from app.common.errors import InputError, RefusalError
from app.common.i18n import Language, Listing, Text
from app.documents.imports import File
from app.documents.reports.choices import MEDIA_TYPES
from app.documents.tables.spreadsheets import XLSX
from app.services.coursework import files, overview, submissions, workbooks, works
from app.services.coursework.tables import Assignment, FileKind, Submission, Work
from app.web.context import Services, services_of
from app.web.downloads import attachment, attachment_headers
from app.web.reporting import current_advice
from app.web.uploads import name_of
from app.web.waiting import once

_MEDIA_TYPES = {"json": "application/json", "pdf": MEDIA_TYPES["pdf"], "docx": MEDIA_TYPES["docx"]}


class DeferredResponse(Response):
    """A response that a thread builds after the request's transaction has ended."""

    def __init__(self, make: Callable[[], Response]) -> None:
        super().__init__()
        self._make = make

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        limiter = services_of(Request(scope)).report_limiter
        reply = await anyio.to_thread.run_sync(self._make, limiter=limiter)
        await reply(scope, receive, send)


def submit(
    request: Request,
    background: BackgroundTasks,
    db: Session,
    work: Work,
    sent: UploadFile | None,
    language: Language,
    values: Mapping[str, float | None] | None = None,
) -> Submission:
    """Submit an attempt, with any hand values and uploaded file, and schedule its report."""
    stored = works.project_of(db, work)
    if values is not None:
        works.save_hand_values(work, values, is_check=False)
    own = File(name_of(sent), sent.file.read()) if sent and sent.filename else None
    advice = current_advice(db, stored, work.student)
    submission = submissions.submit(db, work, stored, own, language, advice)
    background.add_task(_write_report, services_of(request), submission.id)
    return submission


async def _write_report(services: Services, submission_id: str) -> None:
    """Write and store a submission's report.

    These run one at a time, so that a whole group submitting delays nobody's own report.
    """
    async with services.report_queue:
        with suppress(RefusalError):  # a download tries again, and reports any failure
            await anyio.to_thread.run_sync(
                files.fetch,
                services.database,
                submission_id,
                FileKind.REPORT,
                limiter=services.report_limiter,
            )


def submitted_file(
    request: Request, db: Session, submission: Submission, kind: FileKind, language: Language
) -> Response:
    """Return one file of a submission as a download, writing the report if it is missing."""
    submission_id, _, title, extension = files.handle_of(submission, kind, language)
    database = services_of(request).database

    def reply(content: bytes) -> Response:
        return attachment(content, _MEDIA_TYPES[extension], title, extension)

    if (content := files.content_of(db, submission_id, kind)) is not None:
        return reply(content)
    return DeferredResponse(lambda: reply(files.fetch(database, submission_id, kind)))


def all_reports(
    request: Request, db: Session, assignment: Assignment, language: Language
) -> Response:
    """Return a ZIP of the report and any uploaded file of each student's latest attempt."""
    attempts = [line.latest for line in overview.lines_of(db, assignment) if line.latest]
    if not attempts:
        raise InputError(Text("Nobody has submitted yet."))
    handles = [files.handle_of(each, FileKind.REPORT, language) for each in attempts]
    handles += [
        files.handle_of(each, FileKind.OWN, language) for each in attempts if each.own_file_name
    ]
    headers = attachment_headers(_title(assignment, Text("reports"), language), "zip")

    def write() -> Response:
        spool = tempfile.TemporaryFile()  # noqa: SIM115 - the reply closes it
        files.write_zip(services_of(request).database, handles, spool)
        return StreamingResponse(_chunks(spool), media_type="application/zip", headers=headers)

    return DeferredResponse(write)


def _chunks(spool: IO[bytes]) -> Iterator[bytes]:
    with spool:
        spool.seek(0)
        while chunk := spool.read(2**20):
            yield chunk


def marks(db: Session, assignment: Assignment, language: Language) -> Response:
    """Return the workbook of the group's marks as a download."""
    content = workbooks.write_marks(overview.lines_of(db, assignment), language)
    return attachment(content, XLSX, _title(assignment, Text("Marks"), language), "xlsx")


def answer_sheet(
    request: Request, db: Session, assignment: Assignment, count: int
) -> list[overview.SolvedVariant]:
    """Return the answers of at least `count` variants, which a worker solves."""
    task = once(request, "answers", lambda: overview.start_solving(db, assignment, count))
    return overview.with_students(db, assignment, task.outcome())


def answers(
    request: Request, db: Session, assignment: Assignment, count: int, language: Language
) -> Response:
    """Return the workbook of answers, for at least `count` variants, as a download."""
    content = workbooks.write_answers(answer_sheet(request, db, assignment, count), language)
    return attachment(content, XLSX, _title(assignment, Text("Answers"), language), "xlsx")


def _title(assignment: Assignment, kind: Text, language: Language) -> str:
    return language.plain(Listing([assignment.group.name[:40], assignment.title[:60], kind], " — "))
