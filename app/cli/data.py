"""Define `vodohin backup` and `vodohin restore`, which save and load the whole database."""

from pathlib import Path
from typing import Annotated

import typer

from app.cli.common import DataDir, exit_on_refusal, opened_database, say, settings_with
from app.common.errors import InputError
from app.common.i18n import Text


def backup(file: Path, data_dir: DataDir = None) -> None:
    """Save everything to a new ZIP file. The server may go on running."""
    from app.services.storage.backup import write_backup

    with (
        exit_on_refusal(),
        opened_database(settings_with(data_dir=data_dir), migrated=False) as database,
    ):
        if file.exists():
            raise InputError(Text("{path} exists already. Choose another name.", path=file))
        rows = write_backup(database, file)
    say(Text("Saved to {path}. {counts}", path=file, counts=_counts(rows)))


def restore(
    file: Path,
    data_dir: DataDir = None,
    replace: Annotated[
        bool, typer.Option("--replace", help="Discard what the database holds.")
    ] = False,
) -> None:
    """Load a backup into an empty database, SQLite or PostgreSQL. Stop the server first."""
    from app.services.storage import health, presence
    from app.services.storage.backup import restore_backup, restore_over_damage

    with (
        exit_on_refusal(),
        opened_database(settings_with(data_dir=data_dir), migrated=False) as database,
        presence.without_servers(database),
    ):
        if not (database.sqlite_file and health.is_damaged(database)):
            rows = restore_backup(database, file, replace=replace)
        elif replace:
            rows, aside = restore_over_damage(database.sqlite_file, file)
            say(Text("The damaged database is kept as {path}.", path=aside))
        else:
            raise InputError(Text("The database is damaged. Add --replace to set it aside."))
    say(Text("Restored from {path}. {counts}", path=file, counts=_counts(rows)))


def _counts(rows: dict[str, int]) -> Text:
    return Text(
        "Accounts: {users}. Projects: {projects}.", users=rows["users"], projects=rows["projects"]
    )
