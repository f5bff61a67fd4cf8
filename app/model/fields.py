"""Declare what a field of the project means to people, beside its type in the model.

A field is declared once, as `Annotated[its type, Term(…)]`. The glossary, the columns that are
imported and exported, the defaults that forms show and the history's wording all derive from that.
A key that several models share, such as `repair_h`, carries its term in one of them.
"""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from functools import cache
from types import NoneType, UnionType
from typing import Annotated, Any, Literal, NamedTuple, Union, get_args, get_origin

from pydantic import BaseModel

from app.common.i18n import Text

# How a value is written in one cell of a table. JSON can hold whatever the others cannot.
CellKind = Literal["text", "number", "year", "flag", "choice", "points", "json"]

NO = "0|ні|нет|no|false|-|—|–"


class Choice(NamedTuple):
    """One value that a field may take. `spellings` is a regular expression of its other names."""

    value: Any
    label: Text
    spellings: str = ""


@dataclass(frozen=True, eq=False)
class Term:
    """A field's name and unit, and how people write it in their own tables.

    `headings` is a regular expression of the other column headings that mean the field, in lower
    case and without a unit. The field's key and its name in either language are always understood.
    """

    name: Text
    unit: Text | None = None
    headings: str = ""
    choices: Sequence[Choice] = ()
    cell: CellKind | None = None  # where the type does not tell


class SinceFormat(NamedTuple):
    """The mark of a field that files of earlier formats do not have.

    With `only`, earlier formats have the field, but not these values of it.
    """

    version: int
    only: tuple[object, ...] = ()


FORMAT_2 = SinceFormat(2)


class ModelField(NamedTuple):
    """One field of a model, with what its declaration says. `key` is its name in a file."""

    key: str
    attribute: str
    annotation: Any
    default: Any
    term: Term | None
    since: SinceFormat

    @property
    def cell_kind(self) -> CellKind:
        """How the field's value is written in one cell of a table."""
        if self.term and (self.term.cell or self.term.choices):
            return self.term.cell or "choice"
        types = set(_alternatives(self.annotation)) - {NoneType}
        if types <= {int, float}:
            return "number"
        return "flag" if types == {bool} else "text" if types == {str} else "json"


@cache
def fields_of(model: type[BaseModel]) -> Mapping[str, ModelField]:
    """Return a model's fields by their keys, in the order of their declaration."""
    fields = {}
    for attribute, info in model.model_fields.items():
        key = info.alias or attribute
        term = next((mark for mark in info.metadata if isinstance(mark, Term)), None)
        since = next((m for m in info.metadata if isinstance(m, SinceFormat)), SinceFormat(1))
        default = None if info.is_required() else info.get_default(call_default_factory=True)
        fields[key] = ModelField(key, attribute, info.annotation, default, term, since)
    return fields


def models_in(annotation: Any) -> Iterator[type[BaseModel]]:
    """Yield every model that a value of this type can hold, at any depth. Some may repeat."""
    if get_origin(annotation) is None and isinstance(annotation, type):
        if issubclass(annotation, BaseModel):
            yield annotation
            for field in fields_of(annotation).values():
                yield from models_in(field.annotation)
        return
    for argument in get_args(annotation):
        yield from models_in(argument)


def format_needed_by(value: object) -> int:
    """Return the earliest format of the project file that has every key which a value uses."""
    if isinstance(value, tuple | dict):
        items = value.values() if isinstance(value, dict) else value
        return max(map(format_needed_by, items), default=1)
    if not isinstance(value, BaseModel):
        return 1
    needed = 1
    for field in _fields_that_may_be_new(type(value)):
        if (held := getattr(value, field.attribute)) != field.default:
            is_new = not field.since.only or held in field.since.only
            needed = max(needed, field.since.version if is_new else 1, format_needed_by(held))
    return needed


@cache
def _fields_that_may_be_new(model: type[BaseModel]) -> list[ModelField]:
    def with_inner_fields(field: ModelField) -> Iterator[ModelField]:
        yield field
        for inner in models_in(field.annotation):
            yield from fields_of(inner).values()

    fields = fields_of(model).values()
    return [f for f in fields if any(each.since.version > 1 for each in with_inner_fields(f))]


def _alternatives(annotation: Any) -> Iterator[Any]:
    """Yield the plain types that a union, a literal or an annotated type allows."""
    origin, arguments = get_origin(annotation), get_args(annotation)
    if origin is Literal:
        yield from map(type, arguments)
    elif origin in (Annotated, Union, UnionType):
        for argument in arguments[:1] if origin is Annotated else arguments:
            yield from _alternatives(argument)
    else:
        yield origin or annotation
