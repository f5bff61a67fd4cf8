"""Watching over a job's process: its turn, its progress, its time limit and its cancellation."""

import json
import os
import subprocess
import threading
import time
from contextlib import suppress
from typing import IO, Any

from sqlalchemy import update
from sqlalchemy.exc import OperationalError

from app.common.i18n import Text
from app.services.jobs.tables import OPEN, Job, State
from app.services.jobs.worker import COMMAND, in_every_language, order_for
from app.services.projects import history
from app.services.projects.tables import StoredProject
from app.services.storage.base import now
from app.services.storage.database import Database

TIME_LIMIT_S = 300
_BEAT_S = 0.4
_TRIES = 25  # to outlast a restart of the database

# One core is left to the pages.
AT_ONCE = max((os.cpu_count() or 1) - 1, 1)
_turns = threading.Semaphore(AT_ONCE)


def run_in_background(database: Database, job_id: str) -> None:
    """For a job that has been committed."""
    threading.Thread(
        target=_run, args=(database, job_id), name=f"job-{job_id}", daemon=True
    ).start()


def _run(database: Database, job_id: str) -> None:
    while not _turns.acquire(timeout=5 * _BEAT_S):
        if not _record(database, job_id):
            return
    try:
        if _record(database, job_id, state=State.RUNNING) and (order := _order(database, job_id)):
            _supervise(database, job_id, order)
    finally:
        _turns.release()
        _record(database, job_id, state=State.FAILED)  # unless it has ended otherwise


def _order(database: Database, job_id: str) -> bytes | None:
    with database.transaction(writes=False) as db:
        if not (job := db.get(Job, job_id)):
            return None
        project = history.document_at(
            db, db.get_one(StoredProject, job.project_id), job.revision
        ).project
        return order_for(job.task, job.request, project)


def _supervise(database: Database, job_id: str, order: bytes) -> None:
    news: dict[str, Any] = {}
    with subprocess.Popen(COMMAND, stdin=subprocess.PIPE, stdout=subprocess.PIPE) as worker:
        talk = threading.Thread(
            target=_talk, args=(order, worker.stdin, worker.stdout, news), daemon=True
        )
        talk.start()
        deadline = time.monotonic() + TIME_LIMIT_S
        try:
            while talk.is_alive():
                talk.join(_BEAT_S)
                if not _record(database, job_id, **dict(news)):
                    return
                if time.monotonic() > deadline:
                    message = Text(
                        "The calculation was stopped after {seconds} s.", seconds=TIME_LIMIT_S
                    )
                    _record(
                        database, job_id, state=State.FAILED, outcome=in_every_language(message)
                    )
                    return
            _record(database, job_id, **news)
        finally:
            worker.kill()
            talk.join()


def _talk(order: bytes, to_worker: IO[bytes], from_worker: IO[bytes], news: dict[str, Any]) -> None:
    with suppress(OSError, ValueError):  # it was killed, perhaps in the middle of a line
        with to_worker:
            to_worker.write(order)
        for line in from_worker:
            news.update(json.loads(line))


def _record(database: Database, job_id: str, **fields: object) -> bool:
    """False if the job is no longer wanted, or has ended."""
    is_open = Job.state.in_(OPEN)
    statement = update(Job).where(Job.id == job_id, is_open).values(seen_at=now(), **fields)
    for _ in range(_TRIES):
        with suppress(OperationalError), database.transaction() as db:
            return db.scalar(statement.returning(Job.id)) is not None
        time.sleep(_BEAT_S)
    return False
