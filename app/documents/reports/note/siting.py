"""Write the note's section on the choice of the well's site."""

import heapq
from dataclasses import replace

from app.calculation.reliability.siting import Siting, about_sites
from app.common.i18n import Fixed, Text
from app.documents.figures.overlays import by_mtbf
from app.documents.reports.composer import Bold, Cells, Composer, term
from app.documents.reports.note import common
from app.documents.reports.references import Publication
from app.documents.reports.subject import Subject
from app.model.reshaping import AtNodeSite

_MAX_SITES = 60


def write(out: Composer, subject: Subject) -> None:
    """Compare the nodes as sites, and mark the best one on the plan."""
    siting, project = subject.analysis.siting, subject.project
    assert siting
    out.paragraph(
        Text(
            "The best site for a well is the one that gives the worst direction its greatest T"
            " {source}. Table {table} tries the well at each node. Mains that lead only to the"
            " present site are then not needed, and are not counted.",
            source=out.cite(Publication.SITING_PAPER),
            table=out.next_table,
        )
    )
    sites = [node for node in project.nodes if node.id in siting.mtbf_h]
    caption = Text("Every node as a site")
    if len(sites) > _MAX_SITES:
        sites = heapq.nlargest(_MAX_SITES, sites, key=lambda node: siting.mtbf_h[node.id])
        caption = Text("The best nodes as sites")
    rows: list[Cells] = []
    for node in sites:
        mark = Text("yes") if node.site_ruled_out else None
        cells = [node.id, Fixed(siting.mtbf_h[node.id], 1), mark]
        rows.append(Bold(cells) if node.id == siting.best_node else cells)
    head = [Text("Node"), Text("Least T with the well there, h"), term("site_ruled_out")]
    out.table(caption, head, rows)
    if siting.steps:
        out.paragraph(
            Text(
                "The centre of equal reliability halves the chain of pipes between two consumers"
                " that has the greatest failure rate."
            )
        )
        out.work(siting.steps)
    out.paragraph(
        about_sites(siting), Text("The site is marked in figure {figure}.", figure=out.next_figure)
    )
    if siting.best_node != siting.present.source.node:
        _before_and_after(out, siting)
    overlay = replace(by_mtbf(siting.present, siting.best_node), centre=siting.centre)
    common.plan(out, Text("The best site for the well"), project, overlay, {})


def _before_and_after(out: Composer, siting: Siting) -> None:
    sides = siting.present, siting.result_at(AtNodeSite(node=siting.best_node))
    figures = [{d.id: d.indicators for d in result.directions} for result in sides]
    out.paragraph(
        Text(
            "Table {table} compares the present site with node {id}.",
            table=out.next_table,
            id=siting.best_node,
        )
    )
    out.table(
        Text("Reliability before and after the well is moved"),
        [
            *(Text("Consumer"), Text("T now, h"), Text("T<sub>B</sub> now, h")),
            *(Text("T after the move, h"), Text("T<sub>B</sub> after the move, h")),
        ],
        (
            [
                consumer,
                *(
                    cell
                    for found in (side.get(consumer) for side in figures)
                    for cell in (
                        Fixed(found.mtbf_h, 2) if found else None,
                        Fixed(found.mttr_h, 2) if found else None,
                    )
                ),
            ]
            for consumer in figures[0] | figures[1]
        ),
    )
