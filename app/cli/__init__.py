"""Assemble the `vodohin` command.

Each subcommand imports what it needs when it runs, so that `calc` starts quickly.
"""

import io
import sys
from typing import Annotated

import typer

from app import __version__
from app.cli import (
    advise,
    calculate,
    check,
    convert,
    data,
    design,
    drawings,
    report,
    serve,
    simulate,
    stations,
    users,
)
from app.common import garbage_collector

cli = typer.Typer(
    help="Vodohin: design of rural water supply systems.",
    no_args_is_help=True,
    add_completion=False,
    pretty_exceptions_enable=False,
)
cli.command()(serve.serve)
cli.command()(calculate.calc)
cli.command()(design.design)
cli.command()(check.check)
cli.command()(simulate.simulate)
cli.command()(advise.advise)
cli.command()(report.report)
cli.command()(drawings.drawings)
cli.command()(stations.stations)
cli.command()(convert.convert)
cli.command()(convert.template)
cli.add_typer(users.commands, name="user")
cli.command()(data.backup)
cli.command()(data.restore)


def _show_version(asked: bool) -> None:
    if asked:
        print(__version__)
        raise typer.Exit


@cli.callback()
def _options(
    version: Annotated[
        bool, typer.Option("--version", callback=_show_version, help="Show the version.")
    ] = False,
) -> None:
    pass


def main() -> None:
    """Run the command line, with its output in UTF-8."""
    # Redirected on Windows, output would be in a code page that has no ω.
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(encoding="utf-8", errors="replace")
    garbage_collector.collect_rarely()
    cli(prog_name="vodohin")
