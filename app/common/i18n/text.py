"""Messages that are made where the reader's language is not known, and translated when shown."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any


@dataclass(frozen=True, init=False)
class Text:
    """An English template with `{placeholders}`, and what goes into them.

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
    """Items in a row, cut short so that a message about thousands stays readable."""

    items: Sequence[Any]
    separator: str = ", "
    limit: int = 12
