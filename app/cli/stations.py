"""Define `vodohin stations`, which ranks the textbook's pump-station schemes."""

import json
from pathlib import Path
from typing import Annotated

import typer

from app.calculation.analysis import Analysis
from app.calculation.reliability.ranking import Criterion, Ranking, forecast_for, rank_schemes
from app.calculation.reliability.verdict import norm_mark
from app.cli.common import AsJson, Lang, exit_on_refusal, language_for
from app.cli.tables import print_table
from app.common.i18n import Language, Text
from app.documents.replies.schemes import named_station, ranking_data
from app.model import published, scheme_catalogue
from app.model.project_file import read_project


def stations(
    file: Annotated[
        Path | None, typer.Argument(help="A project whose station's equipment is used.")
    ] = None,
    station: Annotated[str | None, typer.Option(help="Its id, if there are several.")] = None,
    working: Annotated[int | None, typer.Option(min=1, max=3, help="Working pumps.")] = None,
    standby: Annotated[int | None, typer.Option(min=0, max=2, help="Standby pumps.")] = None,
    by: Annotated[Criterion, typer.Option(help="What to rank by.")] = "mtbf",
    as_json: AsJson = False,
    lang: Lang = None,
) -> None:
    """Rank the textbook's pump-station schemes, with its table 3.4 or for a project."""
    language = language_for(lang)
    equipment, forecast = published.STATION_EQUIPMENT, None
    if file:
        with exit_on_refusal(language, file):
            project = read_project(file.read_bytes())
            chosen = named_station(project, station)
        equipment = published.equipment_of(chosen)
        forecast = forecast_for(chosen, Analysis(project).textbook)
    elif station:
        raise typer.BadParameter("needs a project file", param_hint="--station")
    ranking = rank_schemes(equipment, by, working, standby, forecast)
    if as_json:
        print(json.dumps(ranking_data(ranking)))
    else:
        _print_ranking(ranking, language, has_outcomes=forecast is not None)


def _print_ranking(ranking: Ranking, language: Language, *, has_outcomes: bool) -> None:
    headings = [Text("Scheme"), Text("Pumps"), Text("Valves"), Text("T, h")]
    headings += [Text("T<sub>B</sub>, h"), Text("K<sub>A</sub>")]
    if has_outcomes:
        headings += [Text("Worst direction: T, h"), Text("Norm")]
    rows = []
    for candidate in ranking.candidates:
        entry, figures = candidate.entry, candidate.indicators
        row: list[object] = [entry.number, f"{entry.working_pumps}+{entry.standby_pumps}"]
        row += [candidate.valve_count, language.fixed(figures.mtbf_h)]
        row += [language.fixed(figures.mttr_h, 1), language.fixed(figures.availability, 8)]
        if outcome := candidate.outcome:
            row += [language.fixed(outcome.least_mtbf_h), norm_mark(outcome.meets_norm)]
        rows.append(row)
    print_table(headings, rows, language)
    if ranking.unavailable:
        numbers = ", ".join(str(entry.number) for entry in ranking.unavailable)
        print(language.plain(scheme_catalogue.unavailable(numbers)))
