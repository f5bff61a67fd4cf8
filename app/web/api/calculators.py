"""API routes for the course's calculators."""

from fastapi import APIRouter
from pydantic import BaseModel

from app.documents.calculators import CALCULATORS
from app.documents.calculators.form import Grid
from app.documents.figures.formula import variable_of
from app.web.api.common import REFUSALS
from app.web.context import Lang
from app.web.pages.calculators import calculator_named
from app.web.rules import TokenHolder

router = APIRouter(prefix="/api/v1/calculators", tags=["calculators"], responses=REFUSALS)


class Described(BaseModel):
    """A calculator's key and title, with each field's label and example by the field's name."""

    key: str
    title: str
    fields: dict[str, str]
    example: dict[str, str]


class Result(BaseModel):
    """The value that one step of a calculator's solution gives, with its symbol and unit."""

    title: str
    symbol: str
    value: float
    unit: str | None


class Tabulated(BaseModel):
    """A table in a calculator's solution: its column headings and its rows."""

    head: list[str]
    rows: list[list[float | str | None]]


class Solved(BaseModel):
    """A calculator's solution: the result of each step, and the tables."""

    results: list[Result]
    tables: list[Tabulated]


@router.get("")
def list_calculators(_: TokenHolder, language: Lang) -> list[Described]:
    return [
        Described(
            key=key,
            title=language.plain(calculator.title),
            fields={field.name: language.plain(field.label) for field in calculator.fields},
            example=calculator.example(language),
        )
        for key, calculator in CALCULATORS.items()
    ]


@router.post("/{calculator}")
def solve(_: TokenHolder, calculator: str, typed: dict[str, str], language: Lang) -> Solved:
    """Run a calculator. The body has each field's value as text, as it would be typed."""
    solution = calculator_named(calculator).solution(typed, language)
    results = [
        Result(
            title=language.plain(step.title),
            symbol="_".join(filter(None, vars(variable_of(step.result.symbol, language)).values())),
            value=step.result.value,
            unit=language.plain(step.unit) if step.unit else None,
        )
        for step in solution.steps
    ]
    tables = [
        Tabulated(
            head=[*map(language.plain, part.head)],
            rows=[
                [
                    cell if isinstance(cell, float | int | None) else language.plain(cell)
                    for cell in row
                ]
                for row in part.rows
            ],
        )
        for part in solution.parts
        if isinstance(part, Grid)
    ]
    return Solved(results=results, tables=tables)
