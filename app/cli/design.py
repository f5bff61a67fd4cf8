"""Define `vodohin design`, which prints the hydraulic design of a project."""

import json
from pathlib import Path
from typing import Annotated, Literal

import typer

from app.calculation.analysis import Analysis
from app.calculation.hydraulics import verdict
from app.calculation.reliability.siting import about_sites
from app.cli.common import AsJson, Lang, exit_on_refusal, language_for
from app.cli.tables import print_table
from app.common.i18n import Fixed, Text
from app.documents.replies.design import design_data
from app.documents.tables import waterworks_tables as tables
from app.documents.tables.result_columns import NODES, PIPES_IN_TERMINAL, Designed, cells, headings
from app.model.project_file import read_project


def design(
    file: Path,
    least_cost: Annotated[
        Literal["single", "split"] | None,
        typer.Option(help="Also find the cheapest diameters: one size a pipe, or split pipes."),
    ] = None,
    as_json: AsJson = False,
    lang: Lang = None,
) -> None:
    """Find the demand, flows, diameters, heads and the well's site of a project file."""

    language = language_for(lang)
    with exit_on_refusal(language, file):
        analysis = Analysis(read_project(file.read_bytes()))
        data = design_data(analysis, language, least_cost)
    if as_json:
        print(json.dumps(data, ensure_ascii=False))
        return
    project, found = analysis.project, analysis.design
    print(language.plain(project.name or Text("Untitled")), end="\n\n")
    if found.demand:
        steps = found.demand.steps[-7:]
        rows: list[list[object]] = [
            [step.title, Fixed(step.result.value, 3), step.unit or ""] for step in steps
        ]
        print_table([Text("Demand"), "", ""], rows, language)
    if found.draws:
        for label, elements, shown in (
            (Text("Pipe"), project.pipes, PIPES_IN_TERMINAL),
            (Text("Node"), project.nodes, NODES),
        ):
            rows = [[e.id, *cells(shown, Designed(found, at))] for at, e in enumerate(elements)]
            print_table([label, *headings(shown)], rows, language)
    shown_tables = [tables.sources_table(project, found.found.duties)] if found.found else []
    if cases := analysis.cases:
        shown_tables.append(tables.cases_table(cases))
        if cases.hydrants:
            shown_tables.append(tables.hydrants_table(cases, analysis.hydrant_flows_l_s))
    for table in shown_tables:
        print_table([*table.head], table.rows, language)
    if cheapest := data["least_cost"]:
        rows = [
            [pipe["id"], segment["diameter_mm"], Fixed(segment["length_m"], 1)]
            for pipe in cheapest["pipes"]
            for segment in pipe["segments"]
        ]
        print_table([Text("Least cost"), Text("D, mm"), Text("L, m")], rows, language)
    conclusions = (
        verdict.about_heads(found),
        *tables.about_tanks(found),
        found.tower and verdict.about_tower(found.tower),
        least_cost and verdict.about_cost(analysis.least_cost(least_cost)),
        analysis.siting and about_sites(analysis.siting),
    )
    for sentence in filter(None, (*conclusions, *data["notes"])):
        print(language.plain(sentence))
