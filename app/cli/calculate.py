"""Define `vodohin calc`, which prints the reliability of a project."""

import json
from pathlib import Path
from typing import Annotated

import typer

from app.calculation.analysis import Analysis
from app.calculation.blackouts.outcome import check_blackouts
from app.calculation.reliability import verdict
from app.calculation.reliability.detailed import wording
from app.calculation.reliability.detailed.result import DetailedResult
from app.calculation.reliability.directions import Directions, Method, ModelName
from app.calculation.reliability.indicators import Indicators
from app.calculation.reliability.margins import about_margin
from app.calculation.reliability.structures import assess_structure
from app.calculation.reliability.verdict import norm_mark
from app.cli.common import AsJson, Lang, exit_on_refusal, language_for
from app.cli.tables import print_table
from app.common.i18n import Fixed, Language, Listing, Text
from app.documents.replies.reliability import reliability_data
from app.documents.tables.result_columns import (
    INDICATORS,
    Column,
    cells,
    continuity_columns,
    headings,
)
from app.model.project import Project
from app.model.project_file import read_project


def calc(
    file: Path,
    model: Annotated[ModelName | None, typer.Option(help="Model of reliability.")] = None,
    connection_only: Annotated[
        bool, typer.Option("--connection-only", help="Leave pressure out of the detailed model.")
    ] = False,
    as_json: AsJson = False,
    lang: Lang = None,
) -> None:
    """Calculate the reliability of a project file."""
    language = language_for(lang)
    with exit_on_refusal(language, file):
        analysis = Analysis(read_project(file.read_bytes()))
        method = analysis.method_for(model, connection_only=connection_only)
        analysis.require_reliability(method)
    if as_json:
        print(json.dumps(reliability_data(analysis, method, language), ensure_ascii=False))
        return
    project = analysis.project
    print(language.plain(project.name or Text("Untitled")))
    print(language.plain(Text("P(t) is for {hours} h.", hours=project.period_h)), end="\n\n")
    if network := analysis.reliability_by(method):
        _print_network(analysis, network, method, language)
    if circuits := analysis.circuits:
        rows = [[c.name, *cells(_supply_columns(project), c.indicators)] for c in circuits]
        print_table([Text("Circuit"), *headings(_supply_columns(project))], rows, language)
        print(language.plain(verdict.cooling_explanation(circuits)))


def _supply_columns(project: Project) -> list[Column[Indicators]]:
    return [*INDICATORS, *continuity_columns(project.period_h)]


def _print_network(
    analysis: Analysis, result: Directions, method: Method | None, language: Language
) -> None:
    """Print the tables of structures and directions, then the norm and the verdict."""
    project, norm = result.project, result.norm
    structures = (*project.sources, *project.facilities)
    rows: list[list[object]] = [
        [s.id, *cells(INDICATORS, assess_structure(s).indicators)] for s in structures
    ]
    print_table([Text("Structure"), *headings(INDICATORS)], rows, language)
    rows = [
        [
            result.direction_name(direction),
            *cells(_supply_columns(project), direction.indicators),
            norm_mark(norm.is_met(direction.indicators)),
        ]
        for direction in result.directions
    ]
    print_table(
        [Text("Direction"), *headings(_supply_columns(project)), Text("Norm")], rows, language
    )
    if isinstance(result, DetailedResult):
        totals = Text(
            "In a year, for {whose}: {outages} outages, and {hours} h without water.",
            whose=wording.mean_of(result),
            outages=Fixed(result.totals.outages, 2),
            hours=Fixed(result.totals.hours, 1),
        )
        notes = [totals, *wording.about_pressure(result), *wording.uncounted_towers(result)]
        notes += wording.accuracy(result), wording.LIMITS
        print(*map(language.plain, notes), sep="\n")
    requirement = Text(
        "Category {category}: T ≥ {mtbf} h, T<sub>B</sub> ≤ {mttr} h",
        category=project.category,
        mtbf=norm.least_mtbf_h,
        mttr=norm.most_mttr_h,
    )
    sentences = [verdict.headline(result.meets_norm), verdict.explanation(result)]
    if result.model == "textbook" and analysis.is_disputed:
        sentences.append(verdict.DISPUTED)
    if margin := analysis.margin(method):
        sentences.append(about_margin(margin, result))
    sentences += [verdict.caveat(project)] if project.assumed else []
    print(language.plain(requirement), language.plain(Listing(sentences, " ")), sep="\n")
    if project.blackouts:
        print(language.plain(check_blackouts(project, analysis.blackouts).message))
