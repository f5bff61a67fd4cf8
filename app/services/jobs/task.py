"""Run a task that a request waits for, in a separate process so that pages stay quick."""

import json
import subprocess
from typing import Any

from app.common.errors import InputError
from app.common.i18n import Language, Text
from app.model.project import Project
from app.services.jobs.worker import COMMAND, encode_input

TIME_LIMIT_S = 120


def run(
    task: str, request: dict[str, Any], project: Project | None, language: Language
) -> dict[str, Any]:
    """Run a task in a worker process, wait for it, and return its outcome.

    Raise `InputError` if the task refuses its input or exceeds the time limit.
    """
    worker_input = encode_input(task, request, project)
    try:
        done = subprocess.run(
            COMMAND, input=worker_input, stdout=subprocess.PIPE, timeout=TIME_LIMIT_S, check=True
        )
    except subprocess.TimeoutExpired:
        message = Text("The calculation was stopped after {seconds} s.", seconds=TIME_LIMIT_S)
        raise InputError(message) from None
    updates = json.loads(done.stdout.splitlines()[-1])
    outcome: dict[str, Any] = updates["outcome"]
    if updates["state"] != "done":
        raise InputError(Text("{cause}", cause=outcome[language.code]))
    return outcome
