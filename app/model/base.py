"""Define what all parts of a project share: strict validation, and the ranges of values.

The upper bounds lie far beyond any real network. They keep every calculation finite.
"""

from typing import Annotated, Any

from pydantic import BaseModel, ConfigDict, Field, StringConstraints
from pydantic_core import PydanticCustomError

from app.common.i18n import ENGLISH, Text
from app.model.fields import Term


class Model(BaseModel):
    """The base of all models: immutable, and refusing unknown keys, infinity and NaN."""

    model_config = ConfigDict(
        extra="forbid", frozen=True, allow_inf_nan=False, serialize_by_alias=True, defer_build=True
    )


def broken_rule(message: Text) -> PydanticCustomError:
    """Return the error for a validator to raise, which carries a translatable message."""
    context: dict[str, Any] = {"english": ENGLISH.plain(message), "text": message}
    return PydanticCustomError("rule", "{english}", context)


_ONE_LINE = r"^[^\x00-\x1f\x7f]*$"

Id = Annotated[
    str, StringConstraints(strip_whitespace=True, min_length=1, max_length=80, pattern=_ONE_LINE)
]
Name = Annotated[
    str, StringConstraints(strip_whitespace=True, min_length=1, max_length=200, pattern=_ONE_LINE)
]
Note = Annotated[str, StringConstraints(max_length=2000, pattern=_ONE_LINE)]

# Strict, so that `true` or "1,5" is refused instead of being read as some number.
Signed = Annotated[float, Field(strict=True, ge=-1e9, le=1e9)]
Positive = Annotated[float, Field(strict=True, gt=0, le=1e9)]
# For a figure whose real range `checks` applies, since EPANET's files are exempt from it.
Unchecked = Annotated[float, Field(strict=True, ge=1e-9, le=1e9)]
NotNegative = Annotated[float, Field(strict=True, ge=0, le=1e9)]
Rate = Annotated[float, Field(strict=True, ge=0, le=1e3)]
Hours = Annotated[float, Field(strict=True, gt=0, le=1e6)]
MIN_DIAMETER_MM, MAX_DIAMETER_MM = 1, 20_000
Diameter = Annotated[float, Field(strict=True, ge=MIN_DIAMETER_MM, le=MAX_DIAMETER_MM)]
Flag = Annotated[bool, Field(strict=True)]
Count = Annotated[int, Field(strict=True, ge=0, le=100)]


class Named(Model):
    """A model with an id, which users see as its label."""

    id: Annotated[Id, Term(Text("label"))]
