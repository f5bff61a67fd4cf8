"""A calculator: the fields that it asks for, and the solution that it gives."""

import re
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any, Literal

from app.common.errors import InputError, Problem
from app.common.i18n import Language, Text
from app.common.numbers import parse_number
from app.common.working import Step, Working
from app.documents.figures.chart import Chart
from app.documents.tables.cells import not_one_of

MAX_VALUES = 1000

_GROUPED = r"-?[1-9]\d? \d{3}(?:[.,]\d+)?"


@dataclass(frozen=True)
class Field:
    """`example` is what it holds at first, with a decimal point. Limits are for each number."""

    name: str
    label: Text
    example: str = ""
    kind: Literal["number", "count", "numbers", "rows", "text", "choice"] = "number"
    least: float = 0.0
    most: float = 1e12
    above_least: bool = False
    is_optional: bool = False
    most_values: int = MAX_VALUES
    options: Mapping[str, Text] = field(default_factory=dict)

    def read(self, typed: str, language: Language) -> Any:
        if not typed.strip():
            if self.is_optional:
                return None
            raise InputError(Text("Fill this in."))
        match self.kind:
            case "text":
                return typed.strip()
            case "choice" if typed in self.options:
                return typed
            case "choice":
                raise InputError(not_one_of(typed[:40], self.options))
            case "numbers":
                return [self._number(item, language) for item in self._few(split_numbers(typed))]
            case "rows":
                lines = self._few([line for line in typed.splitlines() if line.strip()])
                return [
                    [self._number(item, language) for item in split_numbers(line)] for line in lines
                ]
        value = self._number(typed, language)
        return whole(value) if self.kind == "count" else value

    def _number(self, typed: str, language: Language) -> float:
        value = parse_number(typed, language)
        if self.above_least and value <= self.least:
            raise InputError(
                Text("“{typed}” must be above {least}.", typed=typed, least=self.least)
            )
        if not self.least <= value <= self.most:
            message = Text(
                "“{typed}” must be from {least} to {most}.",
                typed=typed,
                least=self.least,
                most=self.most,
            )
            raise InputError(message)
        return value

    def _few(self, items: list[str]) -> list[str]:
        if not 0 < len(items) <= self.most_values:
            raise InputError(Text("Give from 1 to {most} of these.", most=self.most_values))
        return items


def whole(value: float) -> int:
    if not value.is_integer():
        raise InputError(Text("{value} is not a whole number.", value=value))
    return int(value)


def split_numbers(typed: str) -> list[str]:
    """A space parts numbers, unless it plainly groups thousands as the course guide's tables do.

    >>> split_numbers("520 560,5"), split_numbers("3 520 3 710"), split_numbers("980 1 010")
    (['520', '560,5'], ['3 520', '3 710'], ['980', '1 010'])
    """
    typed = re.sub(r" ?([·⋅∙•*×]) ?(?=10)", r"\1", typed)
    if re.search(r"[\t;]|, ", typed):
        return [item.strip() for item in re.split(r"[\t;\r\n]|, ", typed) if item.strip()]
    items = re.findall(rf"{_GROUPED}(?!\S)|[^ \r\n]+", typed)
    grouped = [item for item in items if " " in item]
    short = [item for item in grouped if item.lstrip("-")[1] == " "]
    is_alone_on_lines = len(items) == len(typed.strip().splitlines()) > 1
    if is_alone_on_lines or any(" 0" in item for item in grouped) or (grouped == items and short):
        return items
    if doubtful := short or (grouped if grouped == items else []):
        message = Text(
            "“{typed}” may be one number or two. Put semicolons between the numbers.",
            typed=doubtful[0],
        )
        raise InputError(message)
    return [number for item in items for number in item.split(" ")]


@dataclass(frozen=True)
class Grid:
    caption: Text
    head: Sequence[object]
    rows: Sequence[Sequence[object]]


Part = Text | Sequence[Step] | Grid | Chart


@dataclass
class Solution(Working):
    """The steps, with what is said and shown between them. `answers` go at the top of the page."""

    answers: list[Step] = field(default_factory=list)
    _shown: list[tuple[int, Text | Grid | Chart]] = field(default_factory=list)

    def show(self, part: Text | Grid | Chart) -> None:
        self._shown.append((len(self.steps), part))

    def answer(self) -> None:
        """Count the last step among the answers."""
        self.answers.append(self.steps[-1])

    @property
    def parts(self) -> list[Part]:
        parts: list[Part] = []
        done = 0
        for count, part in self._shown:
            parts += [self.steps[done:count], part]
            done = count
        return [part for part in (*parts, self.steps[done:]) if part]


@dataclass(frozen=True)
class Calculator:
    """`solve` takes a solution to fill, and each field by its name."""

    title: Text
    about: Text
    fields: Sequence[Field]
    solve: Callable[..., None]

    def example(self, language: Language) -> dict[str, str]:
        return {f.name: f.example.replace(".", language.decimal_mark) for f in self.fields}

    def solution(self, typed: Mapping[str, str], language: Language) -> Solution:
        """Raises `InputError`, whose problems name their fields."""
        values, problems = {}, []
        for asked in self.fields:
            try:
                values[asked.name] = asked.read(typed.get(asked.name, ""), language)
            except InputError as error:
                problems.append(Problem(error.problems[0].message, (asked.name,)))
        if problems:
            raise InputError(*problems)
        solution = Solution()
        try:
            self.solve(solution, **values)
        except ArithmeticError:
            raise InputError(
                Text("These figures are too large or too small to work with.")
            ) from None
        return solution


def refuse(name: str, message: Text) -> InputError:
    return InputError(Problem(message, (name,)))


def guide(equation: str) -> Text:
    return Text("Course guide, eq. {number}", number=equation)
