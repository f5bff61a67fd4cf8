"""Define `vodohin user …`, with which whoever runs the server manages accounts and tokens."""

from __future__ import annotations

from typing import TYPE_CHECKING, Annotated

import typer

from app.cli.common import DataDir, exit_on_refusal, opened_database, settings_with
from app.common.errors import InputError
from app.common.i18n import Text

if TYPE_CHECKING:
    from sqlalchemy.orm import Session

    from app.services.accounts.tables import User

commands = typer.Typer(help="Accounts and API tokens.", no_args_is_help=True)


@commands.command()
def add(
    email: str,
    admin: Annotated[bool, typer.Option("--admin", help="A server administrator.")] = False,
    data_dir: DataDir = None,
) -> None:
    """Make an account and print its one-time sign-in link."""
    from app.services.accounts import links, users
    from app.services.accounts.tables import Purpose

    with exit_on_refusal():
        settings = settings_with(data_dir=data_dir)
        with opened_database(settings) as database, database.transaction() as db:
            user = users.create(db, email, is_admin=admin)
            secret = links.issue_for_user(db, Purpose.SIGN_IN, user)
    print(settings.base_url + links.path_of(secret))


@commands.command()
def reset(email: str, data_dir: DataDir = None) -> None:
    """Print a one-time link that sets a new password."""
    from app.services.accounts import links
    from app.services.accounts.tables import Purpose

    with exit_on_refusal():
        settings = settings_with(data_dir=data_dir)
        with opened_database(settings) as database, database.transaction() as db:
            secret = links.issue_for_user(db, Purpose.RESET, _active_user(db, email))
    print(settings.base_url + links.path_of(secret))


@commands.command()
def token(email: str, data_dir: DataDir = None) -> None:
    """Print a new API token."""
    from app.services.accounts import tokens

    with exit_on_refusal():
        settings = settings_with(data_dir=data_dir)
        with opened_database(settings) as database, database.transaction() as db:
            secret = tokens.issue(db, _active_user(db, email), "vodohin user token")
    print(secret)


def _active_user(db: Session, email: str) -> User:
    """Return the account with this address, or raise `InputError` if it is missing or blocked."""
    from app.services.accounts import users

    if (user := users.by_email(db, email)) is None:
        raise InputError(
            Text("There is no account for {email}. Make one with “vodohin user add”.", email=email)
        )
    if user.is_blocked:
        raise InputError(Text("The account {email} is blocked.", email=email))
    return user
