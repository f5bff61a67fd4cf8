"""Alembic's entry point. The application passes its connection; the `alembic` command has none."""

from alembic import context
from sqlalchemy import Connection

import app.services.failures.tables
import app.services.jobs.tables  # noqa: F401  (registers every table)
from app.common.settings import Settings
from app.services.storage.base import Base
from app.services.storage.database import Database
from app.services.storage.migrate import schema_lock


def run(connection: Connection) -> None:
    context.configure(connection, target_metadata=Base.metadata, render_as_batch=True)
    context.run_migrations()


if given := context.config.attributes.get("connection"):
    run(given)
else:
    with schema_lock(Database.of(Settings())) as own:
        run(own)
