"""Write the note's sections on the wells and the tower, on the design cases and on fire."""

from app.calculation.hydraulics.profile import Profiles
from app.calculation.hydraulics.pumps import is_pump_curve
from app.calculation.waterworks import fire, regime, solving
from app.calculation.waterworks.pump_choice import FITS
from app.calculation.waterworks.rings import rings_of
from app.common.i18n import Fixed, Text
from app.common.i18n.units import M3_H_PER_L_S
from app.documents.figures.overlays import by_fire
from app.documents.figures.printed.chart import draw_chart
from app.documents.figures.printed.profile import draw_profile
from app.documents.figures.pump_chart import pump_chart
from app.documents.reports.composer import Composer
from app.documents.reports.note.common import plan, results_table
from app.documents.reports.subject import Subject
from app.documents.tables import waterworks_tables as tables

_MAX_RINGS = 12


def has_wells(subject: Subject) -> bool:
    """Whether the design has found the sources' duties, or some source has a pump to show."""
    design = subject.analysis.design
    has_pump = any(source.pump_name for source in subject.project.sources)
    return bool(design.found or (has_pump and subject.analysis.system_curves))


def write_wells(out: Composer, subject: Subject) -> None:
    """Write the sources' flows, each pump's head and duty point, and the tower's tank."""
    project, analysis = subject.project, subject.analysis
    design, by_tower = analysis.design, regime.is_by_tower(project)
    duties = solving.duties_of(design, analysis.cases)
    out.paragraph(
        Text(
            "The sources together give the greatest day's water over the hours that they pump,"
            " and the"
            " tower covers the peak. A pump's head is that of lifting into the full tank with every"
            " working pump running."
        )
        if by_tower
        else Text("The sources give the whole peak flow.")
    )
    results_table(out, tables.sources_table(project, duties))
    out.work([step for duty in duties for step in duty.steps])
    for system in analysis.system_curves:
        if is_pump_curve((source := project.sources[system.duty.position]).curve):
            point, chart = system.duty_point(source.curve), pump_chart(system, source)
            out.paragraph(
                Text(
                    "The pump of “{source}” gives {flow} m³/h at {head} m, and so {fit} (figure"
                    " {figure}).",
                    source=source.id,
                    flow=Fixed(point.flow_l_s * M3_H_PER_L_S, 1),
                    head=Fixed(point.head_m, 1),
                    fit=FITS[point.fit],
                    figure=out.next_figure,
                ),
                len(source.curve) == 1 and tables.ONE_POINT,
            )
            out.figure(chart.title, draw_chart(chart, out.language))
    if by_tower and design.found and design.found.project:
        out.work(solving.storage_for(design).steps)
        out.paragraph(*tables.about_tanks(design))


def write_cases(out: Composer, subject: Subject) -> None:
    """Write the cases side by side, and the closures of the rings at the peak hour."""
    cases = subject.analysis.cases
    assert cases
    out.paragraph(
        Text(
            "The towers are at their lowest usable level at the peak hour and in a fire, and full"
            " at the"
            " least draw. Working pumps run in every case."
        )
    )
    results_table(out, tables.cases_table(cases))
    rings = rings_of(cases.design)
    if 0 < len(rings) <= _MAX_RINGS:
        out.paragraph(tables.ABOUT_RINGS)
        for ring in rings:
            results_table(out, tables.ring_table(cases.design, ring))
    elif rings:
        worst_m = max(abs(ring.closure_m) for ring in rings)
        text = Text(
            "The greatest closure of the {count} rings checked is {metres} m.",
            count=len(rings),
            metres=Fixed(worst_m, 3),
        )
        out.paragraph(text)


def write_fire(out: Composer, subject: Subject) -> None:
    """Write the fire flow, the check's outcome, the hydrants and the way to the worst of them."""
    project, analysis = subject.project, subject.analysis
    demand, cases = analysis.design.demand, analysis.cases
    if need := fire.need_of(project, demand.population if demand else None):
        out.paragraph(
            Text(
                "A fire takes {flow} l/s for {hours} h ({source}).",
                flow=need.flow_l_s,
                hours=need.fire.duration_h,
                source=Text("given") if need.fire.flow_l_s else fire.SOURCE,
            )
        )
    out.paragraph(*(each.message for each in analysis.hydraulic_checks if each.id == "fire"))
    if fire.water_points(project):
        out.paragraph(
            Text("Figure {figure} shows where hoses are laid from.", figure=out.next_figure)
        )
        plan(out, Text("Water for fires"), project, by_fire(project), {})
    if not (cases and cases.hydrants):
        return
    results_table(out, tables.hydrants_table(cases, analysis.hydrant_flows_l_s))
    worst = cases.as_design("fire")
    if worst.required and len(points := Profiles(worst).to(worst.required.dictating)) > 1:
        out.paragraph(
            Text("Figure {figure} shows the heads in the worst fire.", figure=out.next_figure)
        )
        drawing, scales = draw_profile(points, out.language)
        out.figure(Text("Piezometric profile in a fire: {scales}", scales=scales), drawing)
