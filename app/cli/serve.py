"""Define `vodohin serve`, which runs the web application."""

from __future__ import annotations

import socket
import threading
import webbrowser
from typing import TYPE_CHECKING, Annotated

import typer

from app.cli.common import DataDir, damage_of, exit_on_refusal, opened_database, say, settings_with
from app.common.errors import InputError
from app.common.i18n import Text

if TYPE_CHECKING:
    from app.common.settings import Settings
    from app.services.storage.database import Database


def serve(
    host: Annotated[str | None, typer.Option(help="Address.", show_default="127.0.0.1")] = None,
    port: Annotated[
        int | None, typer.Option(min=0, max=65535, help="0 takes a free one.", show_default="8000")
    ] = None,
    data_dir: DataDir = None,
    no_browser: Annotated[bool, typer.Option("--no-browser", help="Open no browser.")] = False,
) -> None:
    """Run the web application. VODOHIN_DATABASE_URL selects PostgreSQL."""
    from app.services.jobs.upkeep import upkeep
    from app.services.storage import health
    from app.services.storage.migrate import migrate
    from app.services.storage.presence import ServerMark
    from app.web import server

    with exit_on_refusal():
        settings = settings_with(host=host, port=port, data_dir=data_dir)
        with _listen(settings) as listener, opened_database(settings, migrated=False) as database:
            settings = settings.model_copy(update={"port": listener.getsockname()[1]})
            mark = ServerMark(database)
            if health.is_damaged(database):
                raise damage_of(settings, database)
            migrate(database)
            _welcome(settings, database, open_browser=not no_browser)
            database.close()  # the server's processes have connections of their own
            with upkeep(settings, database, mark):
                server.run(settings, listener, database.fold_journal)


def _listen(settings: Settings) -> socket.socket:
    """Open the listening socket.

    This comes first, so that a second start fails before it changes anything.
    """
    family = socket.AF_INET6 if ":" in settings.host else socket.AF_INET
    try:
        listener = socket.create_server((settings.host, settings.port), family=family, backlog=2048)
    except OSError as error:
        message = Text(
            "Cannot listen on {host}:{port}: {cause}. Is Vodohin running already? Try another"
            " --port.",
            host=settings.host,
            port=settings.port,
            cause=error.strerror,
        )
        raise InputError(message) from None
    listener.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
    return listener


def _welcome(settings: Settings, database: Database, *, open_browser: bool) -> None:
    """Print the server's address, and a sign-in link or how to make the first administrator."""
    from app.services.accounts import links, users
    from app.services.accounts.tables import Purpose
    from app.services.storage.database import MAX_THRIFTY_PROCESSES

    with database.transaction() as db:
        secret = None
        if settings.is_personal:
            secret = links.issue_for_user(db, Purpose.SIGN_IN, users.local_owner(db))
        has_administrator = users.has_administrator(db)
    if settings.workers > MAX_THRIFTY_PROCESSES and not database.sqlite_file:
        message = Text(
            "So many workers may need {count} connections. Raise PostgreSQL's max_connections.",
            count=2 * settings.workers + 28,
        )
        say(message)
    say(Text("Vodohin is running at {url} (Ctrl+C stops it)", url=settings.base_url))
    if secret:
        link = settings.base_url + links.path_of(secret)
        say(Text("Sign in with this one-time link: {url}", url=link))
        if open_browser:
            threading.Thread(target=webbrowser.open, args=[link], daemon=True).start()
    elif not has_administrator:
        say(Text("Make the first administrator with: vodohin user add EMAIL --admin"))
