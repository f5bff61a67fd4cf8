"""`vodohin design`."""

from __future__ import annotations

import json
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Literal

import typer

from app.cli.common import AsJson, Lang, language_for, refusing
from app.cli.tables import print_table
from app.common.i18n import Fixed, Language, Listing, Text
from app.model.project_file import read_project

if TYPE_CHECKING:
    from app.calculation.reliability.whole_design import WholeDesign
    from app.documents.replies.design import DesignFigures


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
    from app.calculation.reliability.whole_design import design_whole
    from app.documents.replies.design import design_data

    language = language_for(lang)
    with refusing(language, file):
        whole = design_whole(read_project(file.read_bytes()), least_cost)
    data = design_data(whole, language)
    if as_json:
        print(json.dumps(data, ensure_ascii=False))
        return
    print(language.plain(whole.hydraulics.project.name or Text("Untitled")), end="\n\n")
    if whole.hydraulics.demand:
        steps = whole.hydraulics.demand.steps[-7:]
        rows: list[list[object]] = [
            [step.title, _fixed(step.result.value, 3), step.unit or ""] for step in steps
        ]
        print_table([Text("Demand"), "", ""], rows, language)
    if whole.hydraulics.draws:
        _print_network(data, language)
    if cheapest := data["least_cost"]:
        rows = [
            [pipe["id"], segment["diameter_mm"], _fixed(segment["length_m"], 1)]
            for pipe in cheapest["pipes"]
            for segment in pipe["segments"]
        ]
        print_table([Text("Least cost"), Text("D, mm"), Text("L, m")], rows, language)
    for sentence in (*_conclusions(whole), *data["notes"]):
        print(language.plain(sentence))


def _print_network(data: DesignFigures, language: Language) -> None:
    headings = [Text("Path flow, l/s"), Text("Flow, l/s"), Text("D, mm"), Text("Suggested, mm")]
    rows = [
        [
            pipe["id"],
            _fixed(pipe["path_flow_l_s"]),
            _fixed(pipe["flow_l_s"]),
            pipe["diameter_mm"] or "—",
            pipe["suggested_diameter_mm"] or "—",
            _fixed(pipe["velocity_m_s"]),
            _fixed(pipe["head_loss_m"]),
        ]
        for pipe in data["pipes"]
    ]
    print_table([Text("Pipe"), *headings, Text("v, m/s"), Text("Loss, m")], rows, language)
    rows = [
        [
            node["id"],
            _fixed(node["demand_l_s"]),
            _fixed(node["head_m"]),
            _fixed(node["free_head_m"]),
        ]
        for node in data["nodes"]
    ]
    headings = [Text("Node"), Text("Node flow, l/s"), Text("Head, m"), Text("Free head, m")]
    print_table(headings, rows, language)


def _conclusions(whole: WholeDesign) -> list[Text | Listing]:
    from app.calculation.hydraulics import verdict
    from app.calculation.reliability.siting import about_sites

    tower = whole.hydraulics.tower
    sentences = (
        verdict.about_heads(whole.hydraulics),
        tower and verdict.about_tower(tower),
        whole.least_cost and verdict.about_cost(whole.least_cost),
        whole.siting and about_sites(whole.siting),
    )
    return [sentence for sentence in sentences if sentence]


def _fixed(value: float | None, decimals: int = 2) -> Fixed | str:
    return "—" if value is None else Fixed(value, decimals)
