"""Provide what the commands share: options, language, error reporting, settings and database."""

from __future__ import annotations

import locale
import os
import sys
from collections.abc import Collection, Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Literal, TypeVar

import typer

from app.common.errors import InputError, RefusalError
from app.common.i18n import ENGLISH, LANGUAGES, UKRAINIAN, Language, Listing, Text

if TYPE_CHECKING:
    from app.common.settings import Settings
    from app.services.storage.database import Database

DataDir = Annotated[
    Path | None,
    typer.Option(help="Folder of the SQLite database.", show_default="your data folder"),
]
Lang = Annotated[
    Literal["uk", "en"] | None, typer.Option(help="Language.", show_default="the system's")
]
AsJson = Annotated[bool, typer.Option("--json", help="Print one JSON object, unrounded.")]
Output = Annotated[Path, typer.Option("--output", "-o", help="The file to write.")]
Extension = TypeVar("Extension", bound=str)


def language_for(code: str | None = None) -> Language:
    """Return the language with this code, or else the system's: Ukrainian or English."""
    if code:
        return LANGUAGES[code]
    system = os.environ.get("LC_ALL") or os.environ.get("LANG") or locale.getlocale()[0] or ""
    return UKRAINIAN if system.lower().startswith("uk") else ENGLISH


def say(message: Text) -> None:
    """Print a message at once, in the system's language."""
    print(language_for().plain(message), flush=True)


@contextmanager
def exit_on_refusal(
    language: Language | None = None, subject: Path | None = None
) -> Iterator[None]:
    """Turn bad input into its cause on standard error and exit status 2, with no traceback.

    `subject` is the file that each message is prefixed with.
    """
    try:
        yield
    except RefusalError as refusal:
        for problem in refusal.problems:
            cause = (language or language_for()).plain(problem.message)
            if problem.location:
                cause += f" [{'.'.join(map(str, problem.location))}]"
            print(f"{subject}: {cause}" if subject else cause, file=sys.stderr)
        raise typer.Exit(2) from None
    except OSError as error:
        print(f"{error.filename or subject or 'vodohin'}: {error.strerror}", file=sys.stderr)
        raise typer.Exit(2) from None


def format_of(output: Path, offered: Collection[Extension]) -> Extension:
    """Return the output file's extension, or raise `InputError` if it is not one of `offered`."""
    for extension in offered:
        if output.suffix.lower() == f".{extension}":
            return extension
    raise InputError(
        Text(
            "The name of the file to write must end in one of these: {endings}.",
            endings=Listing([f".{extension}" for extension in offered]),
        )
    )


def write_atomically(path: Path, content: bytes) -> None:
    """Write a file through a temporary one, so that a failure leaves the old file as it was."""
    unfinished = path.with_name(f"{path.name}.part")
    try:
        unfinished.write_bytes(content)
        unfinished.replace(path)
    except OSError as error:
        raise OSError(error.errno, error.strerror, str(path)) from None
    finally:
        unfinished.unlink(missing_ok=True)


def settings_with(**options: object) -> Settings:
    """Return the environment's settings, overridden by the options that were given."""
    from pydantic import ValidationError

    from app.common.settings import Settings

    try:
        return Settings(**{key: value for key, value in options.items() if value is not None})  # type: ignore[arg-type]
    except ValidationError as error:
        problems = (
            Text(
                "{subject}: {fault}.", subject="VODOHIN_" + str(e["loc"][0]).upper(), fault=e["msg"]
            )
            for e in error.errors()
        )
        raise InputError(*problems) from None


@contextmanager
def opened_database(settings: Settings, *, migrated: bool = True) -> Iterator[Database]:
    """Open the database, migrate it if `migrated`, and report its errors as `InputError`."""
    from sqlalchemy.exc import DatabaseError

    from app.services.storage import health
    from app.services.storage.database import Database
    from app.services.storage.migrate import migrate

    database = Database.of(settings)
    try:
        health.require_suitable(database)
        if migrated:
            migrate(database)
        yield database
    except DatabaseError as error:
        if health.is_damage(error.orig):
            raise damage_of(settings, database) from None
        where = database.sqlite_file or database.engine.url.render_as_string(hide_password=True)
        raise InputError(
            Text("The database {where} cannot be used: {cause}", where=where, cause=error.orig)
        ) from None
    finally:
        database.close()


def damage_of(settings: Settings, database: Database) -> InputError:
    """Return the refusal of a damaged SQLite database, with the command that restores it."""
    from app.services.storage import daily_backups, health

    assert database.sqlite_file
    latest = next(iter(daily_backups.existing(settings.data_dir)), None)
    return InputError(health.about_damage(database.sqlite_file, latest))
