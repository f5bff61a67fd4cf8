"""`vodohin calc`."""

import json
from pathlib import Path
from typing import Annotated

import typer

from app.cli.common import AsJson, Lang, language_for, refusing
from app.cli.tables import FIGURE_HEADINGS, figure_cells, print_table
from app.formats.project_file import read_project
from app.formats.results import ModelName, assess_by, reliability_data
from app.i18n import Language, Listing, Text
from app.reliability import verdict
from app.reliability.textbook import TextbookResult


def calc(
    file: Path,
    model: Annotated[ModelName | None, typer.Option(help="Model of reliability.")] = None,
    as_json: AsJson = False,
    lang: Lang = None,
) -> None:
    """Calculate the reliability of a project file."""
    language = language_for(lang)
    with refusing(language, file):
        result = assess_by(read_project(file.read_bytes()), model)
    if as_json:
        print(json.dumps(reliability_data(result), ensure_ascii=False))
    else:
        _print_result(result, language)


def _print_result(result: TextbookResult, language: Language) -> None:
    project, norm = result.project, result.norm
    requirement = Text(
        "Category {category}: T ≥ {mtbf} h, T<sub>B</sub> ≤ {mttr} h",
        category=project.category,
        mtbf=norm.least_mtbf_h,
        mttr=norm.most_mttr_h,
    )
    print(language.plain(project.name or Text("Untitled")), language.plain(requirement), sep="\n")
    print()
    source = [result.source.id, *figure_cells(result.source_result.indicators, language)]
    print_table([Text("Source"), *FIGURE_HEADINGS], [source], language)
    rows = [
        [
            result.direction_name(direction),
            *figure_cells(direction.indicators, language),
            Text("met") if norm.is_met(direction.indicators) else Text("not met"),
        ]
        for direction in result.directions
    ]
    print_table([Text("Direction"), *FIGURE_HEADINGS, Text("Norm")], rows, language)
    sentences = [verdict.headline(result.meets_norm), verdict.explanation(result)]
    print(language.plain(Listing(sentences, " ")))
