"""Apply edits and read form fields, for the routes that edit a project."""

from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager
from typing import Annotated, Any, TypeVar

from fastapi import Body, Depends, Form, Request, Response
from pydantic import BaseModel, ValidationError

from app.common.errors import ConflictError, InputError, Problem
from app.common.i18n import Language, Text
from app.model.editing.draft import Operation
from app.model.field_errors import fault_of
from app.services.projects import history, store
from app.web.cells import read_cell
from app.web.context import Db
from app.web.replies import done
from app.web.rules import AsEditor, SignedIn
from app.web.workspace import project_url

M = TypeVar("M", bound=BaseModel)
FormText = Annotated[str, Form()]
Applier = Callable[[Operation], Response]


async def _applier(request: Request, db: Db, access: AsEditor, user: SignedIn) -> Applier:
    def apply(operation: Operation) -> Response:
        store.edit(db, access.stored, user, operation)
        return done(request, project_url(access.stored))

    return apply


async def _applier_from_revision(
    request: Request, db: Db, access: AsEditor, user: SignedIn, revision: Annotated[int, Body()]
) -> Applier:
    """Return a function that applies an edit to the revision that the user saw.

    It is for edits that set values, which are refused where a colleague has just set others.
    """

    def apply(operation: Operation) -> Response:
        history.edit_from(db, access.stored, user, operation, revision)
        return done(request, project_url(access.stored))

    return apply


Apply = Annotated[Applier, Depends(_applier)]
ApplyFromRevision = Annotated[Applier, Depends(_applier_from_revision)]


def require_previewed_revision(access: AsEditor, revision: Annotated[int, Form()]) -> None:
    """Raise `ConflictError` if the project has changed since the user saw the proposal."""
    if revision != access.stored.revision:
        raise ConflictError(
            Text("The project has changed since this was proposed. Look at the new proposal.")
        )


def read_numbers(language: Language, /, **typed: str) -> dict[str, Any]:
    """Parse a form's numbers and return them by field, leaving out empty fields."""
    numbers = {}
    for field, text in typed.items():
        with at_field(field):
            if (number := read_cell(text, "number", language, field)) is not None:
                numbers[field] = number
    return numbers


@contextmanager
def at_field(field: str) -> Iterator[None]:
    """Attribute any `InputError` raised in the block to this form field."""
    try:
        yield
    except InputError as error:
        raise InputError(*(Problem(p.message, (field,)) for p in error.problems)) from None


def validated(model: type[M], labels: Mapping[str, Text], **fields: object) -> M:
    """Build a model from a form's fields. An error names the field by its label."""
    try:
        return model.model_validate(fields)
    except ValidationError as error:
        found = error.errors()[0]
        field = str(found["loc"][0]) if found["loc"] else next(iter(labels))
        message = Text("{subject}: {fault}.", subject=labels[field], fault=fault_of(found))
        raise InputError(Problem(message, (field,))) from None
