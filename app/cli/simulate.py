"""Define `vodohin simulate`, which follows a project through time."""

from pathlib import Path
from typing import Annotated

import typer
from pydantic_core import to_json

from app.calculation.analysis import Analysis
from app.calculation.hydraulics.schedule import MAX_HOURS
from app.cli.common import AsJson, Lang, exit_on_refusal, format_of, language_for, write_atomically
from app.cli.tables import print_table
from app.common.i18n import Text
from app.common.i18n.units import HOURS_A_DAY
from app.documents.replies.simulation import simulation_data
from app.documents.tables import simulation_tables as tables
from app.documents.tables.result_columns import cells, headings
from app.model.project_file import read_project


def simulate(
    file: Path,
    hours: Annotated[
        int, typer.Option(min=0, max=MAX_HOURS, help="How long to follow it.")
    ] = HOURS_A_DAY,
    output: Annotated[
        Path | None,
        typer.Option("--output", "-o", help="Also write every hour to this .xlsx file."),
    ] = None,
    as_json: AsJson = False,
    lang: Lang = None,
) -> None:
    """Follow a project file through a day or up to a month: heads, flows, towers and pumps."""
    from app.calculation.simulation import wording

    language = language_for(lang)
    with exit_on_refusal(language, file):
        if output:
            format_of(output, ["xlsx"])
        simulation = Analysis(read_project(file.read_bytes())).simulation(hours)
        if output:
            write_atomically(output, tables.write_simulation(simulation, language))
    if as_json:
        print(to_json(simulation_data(simulation, language)).decode())
        return
    print(language.plain(simulation.project.name or Text("Untitled")), end="\n\n")
    for label, columns, rows in tables.summaries_of(simulation).values():
        print_table(
            [label, *headings(columns)], [[row.id, *cells(columns, row)] for row in rows], language
        )
    notes = (problem.message for problem in (*wording.warnings(simulation), *simulation.assumed))
    for sentence in (wording.conclusion(simulation), *notes):
        print(language.plain(sentence))
