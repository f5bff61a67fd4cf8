"""Do the task on standard input. Print lines of JSON: percentages, and at last the outcome."""

import base64
import json
import os
import sys
from collections.abc import Callable
from typing import Any

from app.advice.advice import Goal, advise
from app.errors import RefusalError
from app.i18n import LANGUAGES, Listing
from app.model.checks import parse_project
from app.model.project import Project

Progress = Callable[[float], None]


def _advice(project: Project, request: dict[str, Any], progress: Progress) -> dict[str, Any]:
    return advise(project, Goal.model_validate(request), progress).model_dump(mode="json")


def _report(project: Project, request: dict[str, Any], _: Progress) -> dict[str, Any]:
    from app.reports.writing import Order

    return {"content": base64.b64encode(Order.model_validate(request).write(project)).decode()}


_TASKS = {"advice": _advice, "report": _report}
COMMAND = (sys.executable, "-P", "-m", "app.jobs.worker")


def order_for(task: str, request: dict[str, Any], project: Project) -> bytes:
    return json.dumps({"task": task, "request": request, "project": project.to_data()}).encode()


def in_every_language(message: object) -> dict[str, str]:
    return {code: language.plain(message) for code, language in LANGUAGES.items()}


def main() -> None:
    if hasattr(os, "nice"):
        os.nice(10)  # pages come first
    order = json.load(sys.stdin)

    def tell(**news: object) -> None:
        print(json.dumps(news), flush=True)  # which also ends a worker whose server is gone

    try:
        task, project = _TASKS[order["task"]], parse_project(order["project"])
        outcome = task(project, order["request"], lambda share: tell(percent=int(100 * share)))
        tell(state="done", percent=100, outcome=outcome)
    except RefusalError as refusal:
        causes = Listing([problem.message for problem in refusal.problems], " ")
        tell(state="failed", outcome=in_every_language(causes))


if __name__ == "__main__":
    main()
