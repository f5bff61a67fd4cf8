"""`vodohin calc`."""

import json
from pathlib import Path
from typing import Annotated

import typer

from app.calculation.reliability import verdict
from app.calculation.reliability.detailed import wording
from app.calculation.reliability.detailed.result import DetailedResult
from app.calculation.reliability.directions import Directions, ModelName
from app.calculation.reliability.margins import about_margin, margin_of
from app.calculation.reliability.models import assess_by, assess_network, may_flatter
from app.calculation.reliability.structures import assess_structure
from app.calculation.reliability.verdict import norm_mark
from app.cli.common import AsJson, Lang, language_for, refusing
from app.cli.tables import FIGURE_HEADINGS, SUPPLY_HEADINGS, figure_cells, print_table, supply_cells
from app.common.i18n import Fixed, Language, Listing, Text
from app.documents.replies.reliability import reliability_data
from app.model.project_file import read_project


def calc(
    file: Path,
    model: Annotated[ModelName | None, typer.Option(help="Model of reliability.")] = None,
    as_json: AsJson = False,
    lang: Lang = None,
) -> None:
    """Calculate the reliability of a project file."""
    language = language_for(lang)
    with refusing(language, file):
        assessment = assess_by(read_project(file.read_bytes()), model)
    if as_json:
        print(json.dumps(reliability_data(assessment), ensure_ascii=False))
        return
    project = assessment.project
    print(language.plain(project.name or Text("Untitled")))
    print(language.plain(Text("P(t) is for {hours} h.", hours=project.period_h)), end="\n\n")
    if assessment.network:
        _print_network(assessment.network, language)
    if circuits := assessment.circuits:
        rows = [[c.name, *supply_cells(c.indicators, project.period_h, language)] for c in circuits]
        print_table([Text("Circuit"), *SUPPLY_HEADINGS], rows, language)
        print(language.plain(verdict.cooling_explanation(circuits)))


def _print_network(result: Directions, language: Language) -> None:
    project, norm = result.project, result.norm
    structures = (*project.sources, *project.facilities)
    rows: list[list[object]] = [
        [s.id, *figure_cells(assess_structure(s).indicators, language)] for s in structures
    ]
    print_table([Text("Structure"), *FIGURE_HEADINGS], rows, language)
    rows = [
        [
            result.direction_name(direction),
            *supply_cells(direction.indicators, project.period_h, language),
            norm_mark(norm.is_met(direction.indicators)),
        ]
        for direction in result.directions
    ]
    print_table([Text("Direction"), *SUPPLY_HEADINGS, Text("Norm")], rows, language)
    if isinstance(result, DetailedResult):
        totals = Text(
            "In a year, for {whose}: {outages} outages, and {hours} h without water.",
            whose=wording.mean_of(result),
            outages=Fixed(result.totals.outages, 2),
            hours=Fixed(result.totals.hours, 1),
        )
        notes = totals, *wording.uncounted_towers(result), wording.accuracy(result), wording.LIMITS
        print(*map(language.plain, notes), sep="\n")
    requirement = Text(
        "Category {category}: T ≥ {mtbf} h, T<sub>B</sub> ≤ {mttr} h",
        category=project.category,
        mtbf=norm.least_mtbf_h,
        mttr=norm.most_mttr_h,
    )
    sentences = [verdict.headline(result.meets_norm), verdict.explanation(result)]
    if may_flatter(result) and not assess_network(project, "detailed").meets_norm:
        sentences.append(verdict.DISPUTED)
    if margin := margin_of(result):
        sentences.append(about_margin(margin, result))
    sentences += [verdict.caveat(project)] if project.assumed else []
    print(language.plain(requirement), language.plain(Listing(sentences, " ")), sep="\n")
