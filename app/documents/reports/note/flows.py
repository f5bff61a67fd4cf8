"""Write the note's section on path flows, node flows, and the flow in each pipe."""

import math

from app.calculation.hydraulics.design import Design
from app.calculation.hydraulics.draws import Draws, work_node_flow
from app.common.i18n import Fixed, Listing, Text
from app.documents.figures.overlays import by_flow
from app.documents.reports.composer import Bold, Cells, Composer, fixed, term
from app.documents.reports.note import common
from app.documents.reports.references import textbook
from app.documents.reports.subject import Subject
from app.model.editing.wording import shown
from app.model.network import edges_at_nodes
from app.model.nodes_and_pipes import Pipe
from app.model.project import Project

_DECIMALS = 3


def write(out: Composer, subject: Subject) -> None:
    """Write the tables of flows and their plan, or say which inputs are missing."""
    design, draws = subject.analysis.design, subject.analysis.design.draws
    assert draws
    if draws.specific_flow_l_s_m:
        _path_flows(out, design.project, draws)
    else:
        out.paragraph(Text("The project has no districts, so only the nodes' own draws count."))
    _node_flows(out, design.project, draws)
    if design.flows:
        _pipe_flows(out, design)
    else:
        out.paragraph(*(problem.message for problem in design.missing))


def _path_flows(out: Composer, project: Project, draws: Draws) -> None:
    out.paragraph(
        Text(
            "The residents are taken to draw evenly along the built-up streets {source}. A pipe"
            " counts in full with houses on both sides, by half with houses on one, and otherwise"
            " not at all. These reduced lengths and the path flows are in table {table}.",
            source=out.cite(textbook("3.4")),
            table=out.next_table,
        )
    )
    out.work(draws.steps)
    rows: list[Cells] = [
        [
            pipe.id,
            pipe.length_m,
            shown(("frontage",), pipe.frontage),
            reduced_m,
            Fixed(flow_l_s, _DECIMALS),
        ]
        for pipe, reduced_m, flow_l_s in zip(
            project.pipes, draws.reduced_lengths_m, draws.path_flows_l_s, strict=True
        )
    ]
    sums = (
        math.fsum(pipe.length_m for pipe in project.pipes),
        "",
        math.fsum(draws.reduced_lengths_m),
        Fixed(math.fsum(draws.path_flows_l_s), _DECIMALS),
    )
    head = [Text("Pipe"), term("length_m"), term("frontage"), Text("Reduced length, m")]
    out.table(
        Text("Path flows"), [*head, Text("Path flow, l/s")], [*rows, Bold([Text("In all"), *sums])]
    )


def _node_flows(out: Composer, project: Project, draws: Draws) -> None:
    edges_at, is_spread = edges_at_nodes(project), bool(draws.specific_flow_l_s_m)
    if is_spread:
        worked = max(range(len(project.nodes)), key=draws.node_flows_l_s.__getitem__)
        out.paragraph(
            Text(
                "Each node takes half the path flow of every pipe that meets there, and its own"
                " concentrated draw. Node {id} is worked here, and all are in table {table}.",
                id=project.nodes[worked].id,
                table=out.next_table,
            )
        )
        out.work_once(work_node_flow(project, draws, worked))
    rows: list[Cells] = [
        [
            node.id,
            Listing([edge.id for edge in edges_at[node.id] if isinstance(edge, Pipe)])
            if is_spread
            else None,
            Fixed(2 * (flow_l_s - own_l_s), _DECIMALS) if is_spread else None,
            fixed(own_l_s or None, _DECIMALS),
            Fixed(flow_l_s, _DECIMALS),
        ]
        for node, own_l_s, flow_l_s in zip(
            project.nodes, draws.own_l_s, draws.node_flows_l_s, strict=True
        )
        if is_spread or flow_l_s
    ]
    rows.append(
        Bold(
            [
                Text("In all"),
                "",
                "",
                Fixed(draws.concentrated_l_s, _DECIMALS) if draws.concentrated_l_s else "",
                Fixed(draws.total_l_s, _DECIMALS),
            ]
        )
    )
    head = [
        Text("Node"),
        Text("Its pipes"),
        Text("Sum of their path flows, l/s"),
        term("demand_l_s"),
    ]
    out.table(Text("Node flows"), [*head, Text("Node flow, l/s")], rows)


def _pipe_flows(out: Composer, design: Design) -> None:
    assert design.supply
    out.paragraph(
        Text("In a branched network a pipe carries the sum of the node flows beyond it.")
        if design.supply.is_plain_tree
        else Text(
            "The network has rings, several feeds, pumps or valves, so EPANET balances its flows"
            " by the gradient method: they add up at every node, and the losses cancel round"
            " every ring."
        ),
        Text(
            "The flows are shown in figure {figure} and listed in table {table}.",
            figure=out.next_figure,
            table=out.next_table,
        ),
    )
    overlay = by_flow(design)
    out.table(
        Text("Flows in the pipes"),
        [Text("Pipe"), Text("Towards node"), Text("Flow, l/s")],
        (
            [
                pipe.id,
                overlay.flows_to.get(pipe.id),
                fixed(overlay.pipe_values.get(pipe.id), _DECIMALS),
            ]
            for pipe in design.project.pipes
        ),
    )
    caption = Text("Flows at the peak hour, l/s")
    common.plan(out, caption, design.project, overlay, overlay.pipe_labels)
