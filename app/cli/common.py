"""What the commands share: their language, their refusals and their database."""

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
Ending = TypeVar("Ending", bound=str)


def language_for(code: str | None = None) -> Language:
    if code:
        return LANGUAGES[code]
    system = os.environ.get("LC_ALL") or os.environ.get("LANG") or locale.getlocale()[0] or ""
    return UKRAINIAN if system.lower().startswith("uk") else ENGLISH


def say(message: Text) -> None:
    print(language_for().plain(message), flush=True)


@contextmanager
def refusing(language: Language | None = None, subject: Path | None = None) -> Iterator[None]:
    """Turn bad input into its cause on standard error and exit status 2, with no traceback."""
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


def format_of(output: Path, offered: Collection[Ending]) -> Ending:
    for ending in offered:
        if output.suffix.lower() == f".{ending}":
            return ending
    raise InputError(
        Text(
            "The name of the file to write must end in one of these: {endings}.",
            endings=Listing([f".{ending}" for ending in offered]),
        )
    )


def write_whole(path: Path, content: bytes) -> None:
    """A write that fails leaves the old file as it was."""
    unfinished = path.with_name(f"{path.name}.part")
    try:
        unfinished.write_bytes(content)
        unfinished.replace(path)
    except OSError as error:
        raise OSError(error.errno, error.strerror, str(path)) from None
    finally:
        unfinished.unlink(missing_ok=True)


def settings_with(**options: object) -> Settings:
    """The environment's settings, overridden by the options that were given."""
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
    from sqlalchemy.exc import DatabaseError

    from app.services.storage.database import Database
    from app.services.storage.migrate import migrate

    database = Database.of(settings)
    try:
        if migrated:
            migrate(database)
        yield database
    except DatabaseError as error:
        where = database.sqlite_file or database.engine.url.render_as_string(hide_password=True)
        raise InputError(
            Text("The database {where} cannot be used: {cause}", where=where, cause=error.orig)
        ) from None
    finally:
        database.close()
