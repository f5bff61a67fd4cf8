"""Run the task given on standard input. Print JSON lines: percentages, and last the outcome."""

import base64
import json
import os
import sys
from collections.abc import Callable
from typing import Any

from app.calculation.advice.advice import Goal, advise
from app.common import garbage_collector
from app.common.errors import RefusalError
from app.common.i18n import LANGUAGES, Listing
from app.model.checks import parse_project
from app.model.project import Project

WorkerInput = dict[str, Any]
Progress = Callable[[float], None]


def _advice(worker_input: WorkerInput, progress: Progress) -> dict[str, Any]:
    goal = Goal.model_validate(worker_input["request"])
    return advise(parse_project(worker_input["project"]), goal, progress).model_dump(mode="json")


def _report(worker_input: WorkerInput, _: Progress) -> dict[str, Any]:
    from app.documents.reports import writing

    project = parse_project(worker_input["project"])
    return _file(writing.ReportRequest.model_validate(worker_input["request"]).write(project))


def _solution(worker_input: WorkerInput, _: Progress) -> dict[str, Any]:
    from app.documents.calculators import CALCULATORS
    from app.documents.reports.solution import compose_solution
    from app.documents.reports.word import write_docx

    asked = worker_input["request"]
    calculator, language = CALCULATORS[asked["calculator"]], LANGUAGES[asked["language"]]
    return _file(write_docx(compose_solution(calculator, asked["typed"], language)))


def _file(content: bytes) -> dict[str, Any]:
    return {"content": base64.b64encode(content).decode()}


_TASKS = {"advice": _advice, "report": _report, "solution": _solution}
COMMAND = (sys.executable, "-P", "-m", "app.services.jobs.worker")


def encode_input(task: str, request: dict[str, Any], project: Project | None) -> bytes:
    """Encode a task, its request and its project as the JSON that a worker reads."""
    data = project.to_data() if project else None
    return json.dumps({"task": task, "request": request, "project": data}).encode()


def in_every_language(message: object) -> dict[str, str]:
    """Write a message as plain text in each language, keyed by language code."""
    return {code: language.plain(message) for code, language in LANGUAGES.items()}


def main() -> None:
    """Read one task from standard input, run it at low priority, and print its outcome."""
    garbage_collector.collect_rarely()
    if hasattr(os, "nice"):
        os.nice(10)  # serving pages has priority
    worker_input = json.load(sys.stdin)

    def send(**updates: object) -> None:
        # If the server is gone, the flush raises an error and so ends the worker.
        print(json.dumps(updates), flush=True)

    try:
        outcome = _TASKS[worker_input["task"]](
            worker_input, lambda share: send(percent=int(100 * share))
        )
        send(state="done", percent=100, outcome=outcome)
    except RefusalError as refusal:
        causes = Listing([problem.message for problem in refusal.problems], " ")
        send(state="failed", outcome=in_every_language(causes))


if __name__ == "__main__":
    main()
