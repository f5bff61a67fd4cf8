"""What all tables share."""

import secrets
import unicodedata
from datetime import UTC, datetime
from typing import Annotated, ClassVar

from sqlalchemy import DateTime, Dialect, MetaData, String, Text, TypeDecorator
from sqlalchemy.orm import DeclarativeBase, mapped_column


def now() -> datetime:
    return datetime.now(UTC)


def new_id() -> str:
    """Random, so that ids reveal nothing and need no sequence that a restore would have to set."""
    return secrets.token_hex(10)


_APOSTROPHES = str.maketrans("’ʼ`", "'''")


def search_key(text: str) -> str:
    """Fold letter case here, since SQLite and a PostgreSQL in the C locale fold only ASCII."""
    return unicodedata.normalize("NFC", text).casefold().translate(_APOSTROPHES)


class Moment(TypeDecorator[datetime]):
    """A time in UTC, stored without a zone so that both databases treat it alike."""

    impl = DateTime
    cache_ok = True

    def process_bind_param(self, value: datetime | None, dialect: Dialect) -> datetime | None:
        return value and value.astimezone(UTC).replace(tzinfo=None)

    def process_result_value(self, value: datetime | None, dialect: Dialect) -> datetime | None:
        return value and value.replace(tzinfo=UTC)


PrimaryId = Annotated[str, mapped_column(String(20), primary_key=True, default=new_id)]
CreatedAt = Annotated[datetime, mapped_column(Moment, default=now)]


class Base(DeclarativeBase):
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
