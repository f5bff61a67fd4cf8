"""Write the note's section on diameters, losses, heads and the tower."""

from app.calculation.hydraulics import verdict
from app.calculation.hydraulics.bill import Bill, present_bill
from app.calculation.hydraulics.design import Design
from app.calculation.hydraulics.flows import Flows
from app.calculation.hydraulics.heads import RequiredHeads
from app.calculation.hydraulics.profile import Profiles
from app.calculation.hydraulics.tower import TowerVolume
from app.calculation.reliability.verdict import norm_mark
from app.common.i18n import Fixed, Listing, Text
from app.documents.figures.printed.profile import draw_profile
from app.documents.reports.composer import Bold, Cells, Composer, fixed, term
from app.documents.reports.references import Publication
from app.documents.reports.subject import Subject
from app.documents.tables.result_columns import NODE_HEADS, PIPE_LOSSES, Designed, cells, headings
from app.model.materials import Size
from app.model.project import Supplier, Tower


def write(out: Composer, subject: Subject) -> None:
    """Write the losses, the bill of pipes, the heads, the tower's volume and any remarks."""
    design = subject.analysis.design
    assert design.flows
    out.subsection(Text("Diameters and losses at the peak hour"))
    _losses(out, design, design.flows)
    if (bill := present_bill(design)) and bill.lines:
        _bill(out, bill)
    if design.required:
        out.subsection(Text("Heads at the peak hour"))
        _heads(out, design, design.required)
    else:
        out.paragraph(
            Text("Heads are not calculated."), *(problem.message for problem in design.missing)
        )
    if duties := design.flows.duties:
        out.paragraph(
            Text(
                "At the peak hour every pump runs, and every tower is at its lowest usable level."
            ),
            Text("The pumps' duties are in table {table}.", table=out.next_table),
        )
        head = [Text("Pump or source"), Text("Flow, l/s"), Text("Lift, m")]
        rows = ([duty.id, Fixed(duty.flow_l_s, 2), Fixed(duty.lift_m, 1)] for duty in duties)
        out.table(Text("Pumps at the peak hour"), head, rows)
    if design.tower and has_tower(design):
        out.subsection(Text("The tower's regulating volume"))
        _tower(out, design.tower)
    if design.cautions:
        out.subsection(Text("Remarks on the design"))
        out.items(problem.message for problem in design.cautions)


def has_tower(design: Design) -> bool:
    """Whether the project has a tower whose volume this section calculates."""
    facilities = design.project.facilities
    return bool(design.flows and design.flows.pipes) and any(
        isinstance(f, Tower) for f in facilities
    )


def _size(size: Size | None) -> Listing | None:
    return Listing([size.diameter_mm, *filter(None, [size.wall_mm])], "×") if size else None


def _losses(out: Composer, design: Design, flows: Flows) -> None:
    pipes, formula = design.project.pipes, design.project.hydraulics.formula
    out.paragraph(
        Text(
            "The size suggested for a pipe is the first in the catalogue whose limiting flow is not"
            " exceeded. Losses are found with the pipe's own size, or else with the suggested one"
            " {source}. They are listed in table {table}.",
            source=out.cite(Publication.SHEVELEV if formula == "shevelev" else Publication.EPANET),
            table=out.next_table,
        )
    )
    sized = {index: flow for index, flow in flows.pipes.items() if flow.conduit}
    worked = max(sized, key=lambda index: sized[index].head_loss_m or 0.0, default=None)
    if worked is not None and (conduit := sized[worked].conduit):
        out.lead(Text("Pipe {id} has the greatest loss, and is worked here.", id=pipes[worked].id))
        out.work(conduit.work_loss(sized[worked].flow_l_s))
    out.table(
        Text("Diameters and losses"),
        [
            *(Text("Pipe"), Text("L, m"), Text("Flow, l/s"), Text("Suggested, mm")),
            *(Text("Taken, mm"), "C" if formula == "hazen_williams" else Text("Δ, mm"), "ζ"),
            *headings(PIPE_LOSSES),
        ],
        (
            [
                *(pipes[index].id, pipes[index].length_m, Fixed(abs(flow.flow_l_s), 3)),
                *(_size(flow.suggested), _size(flow.conduit.size if flow.conduit else None)),
                flow.conduit.roughness if formula != "shevelev" and flow.conduit else None,
                pipes[index].loss_coefficient or None,
                *cells(PIPE_LOSSES, Designed(design, index), decimals=3),
            ]
            for index, flow in flows.pipes.items()
        ),
    )


def _bill(out: Composer, bill: Bill) -> None:
    out.paragraph(Text("What has to be bought is listed in table {table}.", table=out.next_table))
    has_valves = any(line.valve_count for line in bill.lines)
    out.table(
        Text("Bill of pipes and valves"),
        [
            *(Text("Material"), Text("Size, mm"), Text("L, m"), Text("Valves")),
            *(Text("Cost of pipes"), Text("Cost of valves")),
        ],
        (
            [
                *(line.material, _size(line.size), Fixed(line.length_m, 1)),
                line.valve_count if has_valves else None,
                *(fixed(line.pipe_cost, 0), fixed(line.valve_cost or None, 0)),
            ]
            for line in bill.lines
        ),
    )


def _heads(out: Composer, design: Design, required: RequiredHeads) -> None:
    assert design.heads
    nodes = design.project.nodes
    feeds = (*design.project.sources, *design.project.facilities)
    held = [
        Text("“{name}”, {head} m", name=feed.id, head=feed.head_m)
        for feed in feeds
        if isinstance(feed, Supplier | Tower) and feed.head_m is not None
    ]
    out.paragraph(
        held and Text("These heads are given: {heads}.", heads=Listing(held, "; ", limit=50))
    )
    out.paragraph(
        Text("The dictating node is the one with the least head to spare."),
        verdict.about_heads(design),
    )
    out.work(required.steps[: 2 if verdict.has_several_feeds(design) else None])
    points = Profiles(design).to(required.dictating)
    derived = sum(node.has_derived_elevation for node in nodes)
    out.paragraph(
        Text("The heads at all nodes are in table {table}.", table=out.next_table),
        len(points) > 1
        and Text("Figure {figure} shows the way to the dictating node.", figure=out.next_figure),
        derived
        and Text(
            "The elevations of some nodes ({count}) are derived from a terrain model or"
            " interpolated, and have to be confirmed by a survey.",
            count=derived,
        ),
    )
    rows: list[Cells] = []
    for index, head in design.heads.nodes.items():
        is_known = head.free_head_m is not None
        row = [
            nodes[index].id,
            fixed(nodes[index].elevation_m, 2),
            *cells(NODE_HEADS, Designed(design, index)),
            fixed(head.min_free_head_m, 2),
            norm_mark(not (head.is_low or head.is_high)) if is_known else None,
        ]
        rows.append(Bold(row) if index == required.dictating else row)
    titles = [Text("Node"), term("elevation_m"), *headings(NODE_HEADS)]
    out.table(Text("Heads at the nodes"), [*titles, term("least_free_head_m"), Text("Norm")], rows)
    if len(points) > 1:
        drawing, scales = draw_profile(points, out.language)
        out.figure(Text("Piezometric profile: {scales}", scales=scales), drawing)


def _tower(out: Composer, tower: TowerVolume) -> None:
    out.paragraph(
        Text(
            "The regulating volume is the range of the running balance of inflow and draw over a"
            " day (table {table}).",
            table=out.next_table,
        )
    )
    hours = zip(tower.draw_percent, tower.inflow_percent, tower.stored_percent, strict=True)
    empty = tower.stored_percent[-1]  # the day ends where it began
    out.table(
        Text("The tower's day, in % of the day's volume"),
        [Text("Hours"), Text("Draw"), Text("Inflow"), Text("Balance b"), Text("In the tank")],
        (
            [f"{hour}–{hour + 1}", *(Fixed(p, 3) for p in (draw, inflow, stored - empty, stored))]
            for hour, (draw, inflow, stored) in enumerate(hours)
        ),
    )
    out.work(tower.steps)
