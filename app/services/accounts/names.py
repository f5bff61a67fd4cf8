"""Validate the short names that people give to accounts, organisations, tokens and versions."""

from pydantic import TypeAdapter, ValidationError

from app.common.errors import InputError, Problem
from app.common.i18n import Text
from app.model.base import Name
from app.model.field_errors import fault_of

_NAME: TypeAdapter[str] = TypeAdapter(Name)


def valid_name(name: str) -> str:
    """Return the validated name, or raise `InputError` for the form's `name` field."""
    try:
        return _NAME.validate_python(name)
    except ValidationError as error:
        message = Text("The name {fault}.", fault=fault_of(error.errors()[0]))
        raise InputError(Problem(message, ("name",))) from None
