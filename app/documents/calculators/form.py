"""Define a calculator: the fields that it asks for, and the solution that it gives."""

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
    """One input of a calculator's form.

    `example` is its initial text, written with a decimal point. `min_value` and `max_value` apply
    to each number in it, and `max_count` limits how many numbers or rows it takes.
    """

    name: str
    label: Text
    example: str = ""
    kind: Literal["number", "count", "numbers", "rows", "text", "choice"] = "number"
    min_value: float = 0.0
    max_value: float = 1e12
    excludes_min: bool = False
    is_optional: bool = False
    max_count: int = MAX_VALUES
    options: Mapping[str, Text] = field(default_factory=dict)

    def read(self, typed: str, language: Language) -> Any:
        """Parse and check the typed text, or raise `InputError`.

        An optional field that is left blank gives None.
        """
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
                return [
                    self._number(item, language) for item in self._check_count(split_numbers(typed))
                ]
            case "rows":
                lines = self._check_count([line for line in typed.splitlines() if line.strip()])
                return [
                    [self._number(item, language) for item in split_numbers(line)] for line in lines
                ]
        value = self._number(typed, language)
        return whole(value) if self.kind == "count" else value

    def _number(self, typed: str, language: Language) -> float:
        value = parse_number(typed, language)
        if self.excludes_min and value <= self.min_value:
            raise InputError(
                Text("“{typed}” must be above {least}.", typed=typed, least=self.min_value)
            )
        if not self.min_value <= value <= self.max_value:
            message = Text(
                "“{typed}” must be from {least} to {most}.",
                typed=typed,
                least=self.min_value,
                most=self.max_value,
            )
            raise InputError(message)
        return value

    def _check_count(self, items: list[str]) -> list[str]:
        if not 0 < len(items) <= self.max_count:
            raise InputError(Text("Give from 1 to {most} of these.", most=self.max_count))
        return items


def whole(value: float) -> int:
    """Convert a value to an int, or raise `InputError` if it is not a whole number."""
    if not value.is_integer():
        raise InputError(Text("{value} is not a whole number.", value=value))
    return int(value)


def split_numbers(typed: str) -> list[str]:
    """Split typed text into its numbers, or raise `InputError` if that is ambiguous.

    A space separates numbers, unless it plainly groups thousands as the course guide's tables do.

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
    """A table shown in a solution."""

    caption: Text
    head: Sequence[object]
    rows: Sequence[Sequence[object]]


Part = Text | Sequence[Step] | Grid | Chart


@dataclass
class Solution(Working):
    """The steps of a calculation, with the text, tables and charts shown between them.

    `answers` are the steps that go at the top of the page.
    """

    answers: list[Step] = field(default_factory=list)
    _shown: list[tuple[int, Text | Grid | Chart]] = field(default_factory=list)

    def show(self, part: Text | Grid | Chart) -> None:
        """Add a text, table or chart after the steps made so far."""
        self._shown.append((len(self.steps), part))

    def answer(self) -> None:
        """Mark the last step as one of the answers."""
        self.answers.append(self.steps[-1])

    @property
    def parts(self) -> list[Part]:
        """The runs of steps and whatever is shown between them, in reading order."""
        parts: list[Part] = []
        done = 0
        for count, part in self._shown:
            parts += [self.steps[done:count], part]
            done = count
        return [part for part in (*parts, self.steps[done:]) if part]


@dataclass(frozen=True)
class Calculator:
    """A form and the function that solves it.

    `solve` takes a `Solution` to fill, and each field's value as a keyword argument.
    """

    title: Text
    about: Text
    fields: Sequence[Field]
    solve: Callable[..., None]

    def example(self, language: Language) -> dict[str, str]:
        """Return each field's example text by its name, with the language's decimal mark."""
        return {f.name: f.example.replace(".", language.decimal_mark) for f in self.fields}

    def solution(self, typed: Mapping[str, str], language: Language) -> Solution:
        """Read the typed fields and solve the problem.

        Bad input raises `InputError`, whose problems name their fields.
        """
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
    """Return an `InputError` about the field `name`, for the caller to raise."""
    return InputError(Problem(message, (name,)))


def guide(equation: str) -> Text:
    """Return the citation of an equation in the course guide."""
    return Text("Course guide, eq. {number}", number=equation)
