"""The pages of the course's calculators. A page's URL holds every input, and so reproduces it."""

from functools import partial

from fastapi import APIRouter, Request, Response

from app.common.errors import NOT_FOUND, InputError, NotFoundError
from app.common.i18n import Language, Text
from app.documents.calculators import CALCULATORS, GROUPS
from app.documents.calculators.form import Calculator, Grid
from app.documents.figures.chart import Chart, plot_chart
from app.documents.reports.choices import MEDIA_TYPES
from app.documents.reports.writing import write_solution
from app.services.workers import pool
from app.web.context import Lang
from app.web.downloads import attachment
from app.web.replies import render
from app.web.rules import SignedIn
from app.web.waiting import in_worker

router = APIRouter(prefix="/calculators")


def calculator_named(key: str) -> Calculator:
    """Return the calculator with this key, or raise `NotFoundError`."""
    if key not in CALCULATORS:
        raise NotFoundError(NOT_FOUND)
    return CALCULATORS[key]


def _typed(request: Request, calculator: Calculator, language: Language) -> dict[str, str]:
    asked = {field.name: request.query_params.get(field.name) for field in calculator.fields}
    if all(value is None for value in asked.values()):
        return calculator.example(language)
    return {name: value or "" for name, value in asked.items()}


@router.get("")
def calculators(request: Request, _: SignedIn) -> Response:
    """List the calculators by group."""
    return render(request, "calculators/all.html", groups=GROUPS)


@router.get("/{calculator}")
def calculator_page(request: Request, _: SignedIn, calculator: str, language: Lang) -> Response:
    chosen = calculator_named(calculator)
    typed = _typed(request, chosen, language)
    solution, problems = None, {}
    try:
        solution = chosen.solution(typed, language)
    except InputError as refusal:
        problems = {"".join(map(str, p.location)): p.message for p in refusal.problems}
    return render(
        request,
        "calculators/one.html",
        key=calculator,
        calculator=chosen,
        typed=typed,
        solution=solution,
        problems=problems,
        kind_of=lambda part: {Text: "said", Grid: "grid", Chart: "chart"}.get(type(part), "steps"),
        plot=partial(plot_chart, language=language),
    )


@router.get("/{calculator}/solution.docx")
def solution_file(request: Request, _: SignedIn, calculator: str, language: Lang) -> Response:
    """Download the worked solution as a Word document."""
    chosen = calculator_named(calculator)
    typed = _typed(request, chosen, language)
    content = in_worker(request, pool.REPORTS, write_solution, calculator, typed, language)
    return attachment(content, MEDIA_TYPES["docx"], language.plain(chosen.title), "docx")
