"""Write reports of stored projects, for both the pages and the API."""

import base64
from collections.abc import Callable, Sequence
from typing import Any

import anyio
from fastapi import Request, Response
from sqlalchemy.orm import Session
from starlette.types import Receive, Scope, Send

from app.calculation.advice.advice import Advice
from app.common.errors import ThrottledError
from app.common.i18n import Language, Text
from app.documents.reports.choices import MEDIA_TYPES, ReportFormat, SectionName
from app.documents.reports.writing import ReportRequest
from app.model.editing.wording import compare
from app.model.project import Project, TitlePage
from app.services.accounts.tables import User
from app.services.jobs import queue, task
from app.services.jobs.tables import State
from app.services.projects import history, store
from app.services.projects.tables import StoredProject
from app.web import advising
from app.web.context import services_of
from app.web.downloads import attachment

MAX_WAITING = 30


def current_advice(db: Session, stored: StoredProject, user: User | None) -> Advice | None:
    """Return the user's latest finished advice, or None if there is none or it is stale.

    A change to only the project's name, note or title page does not make advice stale.
    """
    job = queue.latest(db, stored, user, advising.TASK) if user else None
    if job is None or job.state != State.DONE:
        return None
    then, now = history.document_at(db, stored, job.revision), store.load(db, stored)
    changes = compare(_without_descriptions(then.project), _without_descriptions(now.project))
    return None if changes else Advice.model_validate(job.outcome)


def _without_descriptions(project: Project) -> Project:
    return project.model_copy(update={"name": None, "note": None, "title_page": TitlePage()})


def report(
    db: Session,
    stored: StoredProject,
    user: User | None,
    form: ReportFormat,
    sections: Sequence[SectionName],
    language: Language,
) -> Response:
    """Return a download of the project's report, with the chosen format and sections."""
    project, name = store.load(db, stored).project, stored.name
    named = (v.name for v in history.versions(db, stored) if v.revision == stored.revision)
    order = ReportRequest(
        form=form,
        language=language.code,
        sections=[*sections],
        revision=stored.revision,
        version=next(named, None),
        advice=current_advice(db, stored, user),
    )
    kind = {"xlsx": Text("calculation"), "dxf": Text("diagrams")}.get(form, Text("report"))
    title = f"{name} — {language.plain(kind)}" if name else language.plain(kind)
    return download_from_worker(
        "report", order.model_dump(mode="json"), project, title, form, language
    )


def download_from_worker(
    task_name: str,
    order: dict[str, Any],
    project: Project | None,
    title: str,
    form: ReportFormat,
    language: Language,
) -> Response:
    """Return a download whose content a task writes in a worker process."""

    def write() -> Response:
        outcome = task.run(task_name, order, project, language)
        return attachment(base64.b64decode(outcome["content"]), MEDIA_TYPES[form], title, form)

    return DeferredResponse(write)


class DeferredResponse(Response):
    """A response that is built after the request's transaction has ended.

    It waits for a free report slot without holding a transaction, and is refused if `MAX_WAITING`
    others are already waiting.
    """

    def __init__(self, make: Callable[[], Response]) -> None:
        super().__init__()
        self._make = make

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        limiter = services_of(Request(scope)).report_limiter
        if limiter.statistics().tasks_waiting >= MAX_WAITING:
            raise ThrottledError(Text("Many reports are being written. Try again in a minute."))
        reply = await anyio.to_thread.run_sync(self._make, limiter=limiter)
        await reply(scope, receive, send)
