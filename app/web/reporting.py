"""Reports of stored projects, for the pages and the API alike."""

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
from app.documents.reports.writing import Order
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
    """The user's latest, unless the project has changed since in more than its words."""
    job = queue.latest(db, stored, user, advising.TASK) if user else None
    if job is None or job.state != State.DONE:
        return None
    then, now = history.document_at(db, stored, job.revision), store.load(db, stored)
    changes = compare(_without_words(then.project), _without_words(now.project))
    return None if changes else Advice.model_validate(job.outcome)


def _without_words(project: Project) -> Project:
    return project.model_copy(update={"name": None, "note": None, "title_page": TitlePage()})


def report(
    db: Session,
    stored: StoredProject,
    user: User | None,
    form: ReportFormat,
    sections: Sequence[SectionName],
    language: Language,
) -> Response:
    project, name = store.load(db, stored).project, stored.name
    named = (v.name for v in history.versions(db, stored) if v.revision == stored.revision)
    order = Order(
        form=form,
        language=language.code,
        sections=[*sections],
        revision=stored.revision,
        version=next(named, None),
        advice=current_advice(db, stored, user),
    )
    kind = {"xlsx": Text("calculation"), "dxf": Text("diagrams")}.get(form, Text("report"))
    title = f"{name} — {language.plain(kind)}" if name else language.plain(kind)
    return written_apart("report", order.model_dump(mode="json"), project, title, form, language)


def written_apart(
    task_name: str,
    order: dict[str, Any],
    project: Project | None,
    title: str,
    form: ReportFormat,
    language: Language,
) -> Response:
    def write() -> Response:
        outcome = task.run(task_name, order, project, language)
        return attachment(base64.b64decode(outcome["content"]), MEDIA_TYPES[form], title, form)

    return InTurn(write)


class InTurn(Response):
    """A reply that is made after the request's transaction, and waits for its turn without one."""

    def __init__(self, make: Callable[[], Response]) -> None:
        super().__init__()
        self._make = make

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        turns = services_of(Request(scope)).reporters
        if turns.statistics().tasks_waiting >= MAX_WAITING:
            raise ThrottledError(Text("Many reports are being written. Try again in a minute."))
        reply = await anyio.to_thread.run_sync(self._make, limiter=turns)
        await reply(scope, receive, send)
