"""Submitting work and handing its files out, for the pages and the API alike."""

import tempfile
from collections.abc import Iterator, Mapping
from contextlib import suppress
from typing import IO

import anyio
from fastapi import BackgroundTasks, Request, Response, UploadFile
from fastapi.responses import StreamingResponse
from sqlalchemy.orm import Session

from app.common.errors import InputError, RefusalError
from app.common.i18n import Language, Listing, Text
from app.documents.imports import File
from app.documents.reports.choices import MEDIA_TYPES
from app.documents.tables.spreadsheets import XLSX
from app.services.coursework import files, overview, submissions, workbooks, works
from app.services.coursework.tables import Assignment, FileKind, Submission, Work
from app.web.context import Services, services_of
from app.web.downloads import attachment, saved_as
from app.web.reporting import InTurn, current_advice
from app.web.uploads import name_of

_MEDIA_TYPES = {"json": "application/json", "pdf": MEDIA_TYPES["pdf"], "docx": MEDIA_TYPES["docx"]}


def submit(
    request: Request,
    later: BackgroundTasks,
    db: Session,
    work: Work,
    sent: UploadFile | None,
    language: Language,
    values: Mapping[str, float | None] | None = None,
) -> Submission:
    stored = works.project_of(db, work)
    if values is not None:
        works.enter(work, values, is_check=False)
    own = File(name_of(sent), sent.file.read()) if sent and sent.filename else None
    advice = current_advice(db, stored, work.student)
    submission = submissions.submit(db, work, stored, own, language, advice)
    later.add_task(_write_report, services_of(request), submission.id)
    return submission


async def _write_report(services: Services, submission_id: str) -> None:
    """One at a time, so that a whole group keeps nobody's own report waiting."""
    async with services.report_queue:
        with suppress(RefusalError):  # whoever downloads it has it tried again, and is told why not
            await anyio.to_thread.run_sync(
                files.fetch,
                services.database,
                submission_id,
                FileKind.REPORT,
                limiter=services.reporters,
            )


def submitted_file(
    request: Request, db: Session, submission: Submission, kind: FileKind, language: Language
) -> Response:
    submission_id, _, title, ending = files.handle_of(submission, kind, language)
    database = services_of(request).database

    def reply(content: bytes) -> Response:
        return attachment(content, _MEDIA_TYPES[ending], title, ending)

    if (content := files.content_of(db, submission_id, kind)) is not None:
        return reply(content)
    return InTurn(lambda: reply(files.fetch(database, submission_id, kind)))


def all_reports(
    request: Request, db: Session, assignment: Assignment, language: Language
) -> Response:
    """Of each student's latest attempt, with their own files."""
    attempts = [line.latest for line in overview.lines_of(db, assignment) if line.latest]
    if not attempts:
        raise InputError(Text("Nobody has submitted yet."))
    handles = [files.handle_of(each, FileKind.REPORT, language) for each in attempts]
    handles += [
        files.handle_of(each, FileKind.OWN, language) for each in attempts if each.own_file_name
    ]
    headers = saved_as(_title(assignment, Text("reports"), language), "zip")

    def write() -> Response:
        spool = tempfile.TemporaryFile()  # noqa: SIM115 - the reply closes it
        files.write_zip(services_of(request).database, handles, spool)
        return StreamingResponse(_read_out(spool), media_type="application/zip", headers=headers)

    return InTurn(write)


def _read_out(spool: IO[bytes]) -> Iterator[bytes]:
    with spool:
        spool.seek(0)
        while piece := spool.read(2**20):
            yield piece


def marks(db: Session, assignment: Assignment, language: Language) -> Response:
    content = workbooks.write_marks(overview.lines_of(db, assignment), language)
    return attachment(content, XLSX, _title(assignment, Text("Marks"), language), "xlsx")


def answers(db: Session, assignment: Assignment, count: int, language: Language) -> Response:
    content = workbooks.write_answers(overview.answer_sheet(db, assignment, count), language)
    return attachment(content, XLSX, _title(assignment, Text("Answers"), language), "xlsx")


def _title(assignment: Assignment, kind: Text, language: Language) -> str:
    return language.plain(Listing([assignment.group.name[:40], assignment.title[:60], kind], " — "))
