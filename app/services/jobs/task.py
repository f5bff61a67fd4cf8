"""A task that someone waits for, done in a process of its own so that pages stay quick."""

import json
import subprocess
from typing import Any

from app.common.errors import InputError
from app.common.i18n import Language, Text
from app.model.project import Project
from app.services.jobs.worker import COMMAND, order_for

TIME_LIMIT_S = 120


def run(
    task: str, request: dict[str, Any], project: Project | None, language: Language
) -> dict[str, Any]:
    order = order_for(task, request, project)
    try:
        done = subprocess.run(
            COMMAND, input=order, stdout=subprocess.PIPE, timeout=TIME_LIMIT_S, check=True
        )
    except subprocess.TimeoutExpired:
        message = Text("The calculation was stopped after {seconds} s.", seconds=TIME_LIMIT_S)
        raise InputError(message) from None
    news = json.loads(done.stdout.splitlines()[-1])
    outcome: dict[str, Any] = news["outcome"]
    if news["state"] != "done":
        raise InputError(Text("{cause}", cause=outcome[language.code]))
    return outcome
