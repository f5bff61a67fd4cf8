"""Do the task on standard input. Print lines of JSON: percentages, and at last the outcome."""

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

Order = dict[str, Any]
Progress = Callable[[float], None]


def _advice(order: Order, progress: Progress) -> dict[str, Any]:
    goal = Goal.model_validate(order["request"])
    return advise(parse_project(order["project"]), goal, progress).model_dump(mode="json")


def _report(order: Order, _: Progress) -> dict[str, Any]:
    from app.documents.reports import writing

    project = parse_project(order["project"])
    return _file(writing.Order.model_validate(order["request"]).write(project))


def _solution(order: Order, _: Progress) -> dict[str, Any]:
    from app.documents.calculators import CALCULATORS
    from app.documents.reports.solution import compose_solution
    from app.documents.reports.word import write_docx

    asked = order["request"]
    calculator, language = CALCULATORS[asked["calculator"]], LANGUAGES[asked["language"]]
    return _file(write_docx(compose_solution(calculator, asked["typed"], language)))


def _file(content: bytes) -> dict[str, Any]:
    return {"content": base64.b64encode(content).decode()}


_TASKS = {"advice": _advice, "report": _report, "solution": _solution}
COMMAND = (sys.executable, "-P", "-m", "app.services.jobs.worker")


def order_for(task: str, request: dict[str, Any], project: Project | None) -> bytes:
    data = project.to_data() if project else None
    return json.dumps({"task": task, "request": request, "project": data}).encode()


def in_every_language(message: object) -> dict[str, str]:
    return {code: language.plain(message) for code, language in LANGUAGES.items()}


def main() -> None:
    garbage_collector.collect_rarely()
    if hasattr(os, "nice"):
        os.nice(10)  # pages come first
    order = json.load(sys.stdin)

    def tell(**news: object) -> None:
        print(json.dumps(news), flush=True)  # which also ends a worker whose server is gone

    try:
        outcome = _TASKS[order["task"]](order, lambda share: tell(percent=int(100 * share)))
        tell(state="done", percent=100, outcome=outcome)
    except RefusalError as refusal:
        causes = Listing([problem.message for problem in refusal.problems], " ")
        tell(state="failed", outcome=in_every_language(causes))


if __name__ == "__main__":
    main()
