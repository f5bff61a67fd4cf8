"""The Hydraulics tab's views of a whole design: its cases, wells and pumps, fire, and checks."""

from functools import partial
from typing import Annotated

from fastapi import APIRouter, Depends, Form, Query, Response

from app.calculation.hydraulics.profile import Profiles
from app.calculation.hydraulics.pumps import is_pump_curve
from app.calculation.verdict import verdict_of
from app.calculation.waterworks import fire, solving
from app.calculation.waterworks.cases import Kind
from app.calculation.waterworks.pump_choice import FITS
from app.calculation.waterworks.rings import rings_of
from app.common.i18n import Text
from app.documents.figures.chart import plot_chart
from app.documents.figures.hydraulic_plots import plot_profile
from app.documents.figures.overlays import by_fire, by_free_head
from app.documents.figures.pump_chart import pump_chart
from app.documents.figures.schematic import schematic_of
from app.documents.tables import waterworks_tables as tables
from app.model.editing import operations, starters
from app.model.editing.draft import Draft
from app.services.accounts.tables import Role
from app.services.failures import library
from app.services.failures.access import OWN, open_log
from app.web.cells import parse_target, read_cell
from app.web.context import Db, Lang, Visitor
from app.web.editing import Apply, FormText, read_numbers, require_previewed_revision
from app.web.pages.hydraulics import render_view
from app.web.paging import Paged, page_of
from app.web.rules import RESULTS
from app.web.workspace import OpenWorkspace, needs_results

router = APIRouter(prefix="/projects/{project_id}")

RINGS, RANKED_PUMPS = 6, 8
Number = Annotated[int, Query(ge=1)]


@router.get("/checks", dependencies=RESULTS)
@needs_results("checks")
def checks_page(workspace: OpenWorkspace) -> Response:
    """Show every check with its reason, and the doubts about the input."""
    return workspace.render("checks", whole=verdict_of(workspace.analysis))


@router.get("/hydraulics/cases", dependencies=RESULTS)
@needs_results("hydraulics")
def cases_view(workspace: OpenWorkspace, case: Kind = "peak", rings: Number = 1) -> Response:
    """Show the cases side by side, and one of them on the plan, in profile and by its rings."""
    design, cases = workspace.analysis.design, workspace.analysis.cases
    if cases is None:
        return render_view(workspace, "cases", design=design, cases=None)
    case = case if case in cases.shown else "peak"
    shown, figure = cases.as_design(case), None
    if shown.required:
        points = Profiles(shown).to(shown.required.dictating)
        ends = f"{points[-1].node.id}–{points[0].node.id}"
        title = Text("Direction {name}", name=ends)
        figure = title, plot_profile(points, title, workspace.language)
    closed, rings, has_more = page_of(rings_of(shown), rings, RINGS)
    return render_view(
        workspace,
        "cases",
        design=design,
        cases=cases,
        case=case,
        compared=tables.cases_table(cases),
        figure=figure,
        closures=[tables.ring_table(shown, ring) for ring in closed],
        rings=rings,
        has_more_rings=has_more,
        schematic=schematic_of(workspace.project, by_free_head(shown, in_a_fire=case == "fire")),
    )


@router.get("/hydraulics/wells", dependencies=RESULTS)
@needs_results("hydraulics")
def wells_view(workspace: OpenWorkspace, db: Db, user: Visitor) -> Response:
    """Show each source's inputs, its duty and its pump, with the library's pumps ranked for it."""
    analysis, project, pumps = workspace.analysis, workspace.project, {}
    if user and workspace.editable:
        log = open_log(db, workspace.access.stored.organisation_id or OWN, user, Role.VIEWER)
        pumps = library.pumps_of(db, log)
    curves = {curve.duty.position: curve for curve in analysis.system_curves}
    offered = {key: pump.curve for key, pump in pumps.items()}
    return render_view(
        workspace,
        "wells",
        design=analysis.design,
        duties={duty.position: duty for duty in solving.duties_of(analysis.design, analysis.cases)},
        curves=curves,
        chart_of=lambda at: plot_chart(
            pump_chart(curves[at], project.sources[at]), workspace.language
        ),
        pumps=pumps,
        ranked={at: curve.ranked(offered)[:RANKED_PUMPS] for at, curve in curves.items()},
        FITS=FITS,
        is_pump_curve=is_pump_curve,
    )


@router.get("/hydraulics/fire", dependencies=RESULTS)
@needs_results("hydraulics")
def fire_view(workspace: OpenWorkspace, pager: Paged, propose: bool = False) -> Response:
    """Show the water for fires. With `propose`, the plan has the hydrants that would be added."""
    analysis, project = workspace.analysis, workspace.project
    design, cases = analysis.design, analysis.cases
    drawn = analysis.proposed_hydrants if propose else project
    present = {node.id for node in project.nodes if node.hydrant}
    return render_view(
        workspace,
        "fire",
        design=design,
        need=fire.need_of(project, design.demand.population if design.demand else None),
        fire_check=next(each for each in analysis.hydraulic_checks if each.id == "fire"),
        fire_source=fire.SOURCE,
        hydrants={each.node: each for each in cases.hydrants} if cases else {},
        available_l_s=analysis.hydrant_flows_l_s,
        proposed=[n.id for n in drawn.nodes if n.hydrant and n.id not in present]
        if propose
        else None,
        cut_count=len(drawn.nodes) - len(project.nodes),
        listed=pager.of(workspace, "nodes"),
        schematic=drawn.fire and schematic_of(drawn, by_fire(drawn)),
    )


@router.get("/hydraulics/sizes", dependencies=RESULTS)
@needs_results("hydraulics")
def sizes_view(workspace: OpenWorkspace, pager: Paged, choice: Number = 1) -> Response:
    """Preview the diameters that pass every case. `choice` is the proposal that is shown."""
    choices = workspace.analysis.size_choices
    return render_view(
        workspace,
        "sizes",
        design=workspace.analysis.design,
        choices=choices,
        choice=min(choice, len(choices)),
        listed=pager.of(workspace, "pipes"),
    )


@router.post("/edits/hydrants", dependencies=[Depends(require_previewed_revision)])
def add_proposed_hydrants(apply: Apply) -> Response:
    return apply(partial(operations.reshape, change=fire.with_proposed_hydrants))


@router.post("/edits/pump")
def choose_pump(
    apply: Apply, language: Lang, target: FormText, name: FormText, curve: FormText
) -> Response:
    """Give a source a pump's name and curve, as one edit."""
    key, _ = parse_target(target)
    points = read_cell(curve, "choice", language)

    def choose(draft: Draft) -> None:
        operations.set_field(draft, key, ("pump_name",), name)
        operations.set_field(draft, key, ("curve",), points)

    return apply(choose)


@router.post("/edits/consumers")
def add_consumer(
    apply: Apply,
    language: Lang,
    usual: FormText = "",
    name: Annotated[str, Form(alias="id")] = "",
    node: FormText = "",
    count: FormText = "",
    unit: FormText = "",
    use_l_per_day: FormText = "",
) -> Response:
    words = {"id": name.strip(), "node": node.strip(), "unit": unit.strip()}
    given = {key: word for key, word in words.items() if word}
    given |= read_numbers(language, count=count, use_l_per_day=use_l_per_day)
    return apply(lambda draft: starters.add_consumer(draft, usual, given, language))
