"""Define what all tables share: the base class, ids, times and search keys."""

import secrets
import unicodedata
from datetime import UTC, datetime
from typing import Annotated, ClassVar

from sqlalchemy import DateTime, Dialect, MetaData, String, Text, TypeDecorator
from sqlalchemy.orm import DeclarativeBase, mapped_column


def now() -> datetime:
    """Return the current time in UTC."""
    return datetime.now(UTC)


def new_id() -> str:
    """Return a random id of 20 hexadecimal digits.

    Random ids reveal nothing, and need no sequence that a restore would have to set.
    """
    return secrets.token_hex(10)


_APOSTROPHES = str.maketrans("’ʼ`", "'''")


def search_key(text: str) -> str:
    """Normalise text for searching and sorting: one letter case and one kind of apostrophe.

    Case is folded in Python, since SQLite and a PostgreSQL in the C locale fold only ASCII.
    """
    return unicodedata.normalize("NFC", text).casefold().translate(_APOSTROPHES)


class Moment(TypeDecorator[datetime]):
    """A column type for a UTC time, stored without a zone so that both databases treat it alike."""

    impl = DateTime
    cache_ok = True

    def process_bind_param(self, value: datetime | None, dialect: Dialect) -> datetime | None:
        return value and value.astimezone(UTC).replace(tzinfo=None)

    def process_result_value(self, value: datetime | None, dialect: Dialect) -> datetime | None:
        return value and value.replace(tzinfo=UTC)


PrimaryId = Annotated[str, mapped_column(String(20), primary_key=True, default=new_id)]
CreatedAt = Annotated[datetime, mapped_column(Moment, default=now)]


class Base(DeclarativeBase):
    """The base class of all tables. It fixes the names of constraints and the column types."""

    metadata = MetaData(
        naming_convention={
            "pk": "pk_%(table_name)s",
            "fk": "fk_%(table_name)s_%(column_0_name)s",
            "ix": "ix_%(table_name)s_%(column_0_N_name)s",
            "uq": "uq_%(table_name)s_%(column_0_N_name)s",
            "ck": "ck_%(table_name)s_%(constraint_name)s",
        }
    )
    type_annotation_map: ClassVar = {datetime: Moment, str: Text}
