"""Supervise a job's process: wait for a slot, record progress, and stop it if late or cancelled."""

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
from app.services.jobs.worker import COMMAND, encode_input, in_every_language
from app.services.projects import history
from app.services.projects.tables import StoredProject
from app.services.storage.base import now
from app.services.storage.database import Database

TIME_LIMIT_S = 300
_POLL_INTERVAL_S = 0.4
_MAX_TRIES = 25  # enough to outlast a restart of the database

# How many jobs may run at once. One core is left free to serve pages.
MAX_CONCURRENT_JOBS = max((os.cpu_count() or 1) - 1, 1)
_slots = threading.Semaphore(MAX_CONCURRENT_JOBS)


def run_in_background(database: Database, job_id: str) -> None:
    """Start a thread that runs a job. The job's row must already be committed."""
    threading.Thread(
        target=_run, args=(database, job_id), name=f"job-{job_id}", daemon=True
    ).start()


def _run(database: Database, job_id: str) -> None:
    while not _slots.acquire(timeout=5 * _POLL_INTERVAL_S):
        if not _update_job(database, job_id):
            return
    try:
        if _update_job(database, job_id, state=State.RUNNING) and (
            worker_input := _worker_input(database, job_id)
        ):
            _supervise(database, job_id, worker_input)
    finally:
        _slots.release()
        _update_job(database, job_id, state=State.FAILED)  # unless it has ended otherwise


def _worker_input(database: Database, job_id: str) -> bytes | None:
    """Return the worker's input for a job, or None if the job has been deleted."""
    with database.transaction(writes=False) as db:
        if not (job := db.get(Job, job_id)):
            return None
        project = history.document_at(
            db, db.get_one(StoredProject, job.project_id), job.revision
        ).project
        return encode_input(job.task, job.request, project)


def _supervise(database: Database, job_id: str, worker_input: bytes) -> None:
    """Run a worker and store its updates until it ends, times out or is cancelled."""
    updates: dict[str, Any] = {}
    with subprocess.Popen(COMMAND, stdin=subprocess.PIPE, stdout=subprocess.PIPE) as worker:
        io_thread = threading.Thread(
            target=_communicate,
            args=(worker_input, worker.stdin, worker.stdout, updates),
            daemon=True,
        )
        io_thread.start()
        deadline = time.monotonic() + TIME_LIMIT_S
        try:
            while io_thread.is_alive():
                io_thread.join(_POLL_INTERVAL_S)
                if not _update_job(database, job_id, **dict(updates)):
                    return
                if time.monotonic() > deadline:
                    message = Text(
                        "The calculation was stopped after {seconds} s.", seconds=TIME_LIMIT_S
                    )
                    _update_job(
                        database, job_id, state=State.FAILED, outcome=in_every_language(message)
                    )
                    return
            _update_job(database, job_id, **updates)
        finally:
            worker.kill()
            io_thread.join()


def _communicate(
    worker_input: bytes, to_worker: IO[bytes], from_worker: IO[bytes], updates: dict[str, Any]
) -> None:
    """Send the worker its input, then merge each JSON line that it prints into `updates`."""
    with suppress(OSError, ValueError):  # it was killed, perhaps in the middle of a line
        with to_worker:
            to_worker.write(worker_input)
        for line in from_worker:
            updates.update(json.loads(line))


def _update_job(database: Database, job_id: str, **fields: object) -> bool:
    """Store fields of an open job, and the time at which its runner was last seen.

    Return False if the job has ended, is no longer wanted, or the database stays unreachable.
    """
    is_open = Job.state.in_(OPEN)
    statement = update(Job).where(Job.id == job_id, is_open).values(seen_at=now(), **fields)
    for _ in range(_MAX_TRIES):
        with suppress(OperationalError), database.transaction() as db:
            return db.scalar(statement.returning(Job.id)) is not None
        time.sleep(_POLL_INTERVAL_S)
    return False
