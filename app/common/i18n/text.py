"""Define messages that are made before the reader's language is known, and translated later."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any


@dataclass(frozen=True, init=False)
class Text:
    """A translatable message: an English template with `{placeholders}`, and their values.

    The template may hold `<sub>` and no other markup. Values are never read as markup.
    """

    template: str
    values: tuple[tuple[str, Any], ...]

    def __init__(self, template: str, /, **values: Any) -> None:
        object.__setattr__(self, "template", template)
        object.__setattr__(self, "values", tuple(values.items()))


@dataclass(frozen=True)
class Fixed:
    """A number to be shown with exactly this many decimals."""

    value: float
    decimals: int


@dataclass(frozen=True)
class Listing:
    """A list of items shown in a row, cut at `limit` so that a long one stays readable."""

    items: Sequence[Any]
    separator: str = ", "
    limit: int = 12
