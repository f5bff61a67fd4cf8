"""Describe rows of result columns as types, from which the API's schema is made."""

from collections.abc import Iterable
from typing import Any

from typing_extensions import TypedDict

from app.documents.tables.result_columns import Column


def row_type(name: str, columns: Iterable[Column[Any]], about: str = "", **others: Any) -> Any:
    """Make a `TypedDict` with the other keys and then a key for each column."""
    keys = others | {column.key: column.json_type for column in columns}
    made = TypedDict(name, keys)  # type: ignore[misc]
    made.__doc__ = about or None
    return made
