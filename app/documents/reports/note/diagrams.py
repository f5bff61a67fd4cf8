"""Write the note's section of T-diagrams."""

from app.calculation.reliability.verdict import within_a_century
from app.common.i18n import Fixed, Text
from app.documents.reports.composer import Composer
from app.documents.reports.note import common
from app.documents.reports.references import textbook
from app.documents.reports.subject import Subject

_MAX_DRAWN, _WORST_DRAWN = 12, 6


def write(out: Composer, subject: Subject) -> None:
    """Write the ordinates and the diagrams of all directions, or of the worst if there are many."""
    result, ranked = subject.analysis.reliability, subject.drawable
    assert result
    drawn = ranked if len(ranked) <= _MAX_DRAWN else ranked[:_WORST_DRAWN]
    out.paragraph(
        Text(
            "A T-diagram shows the mean time between failures at each point on the way from the"
            " source to a consumer {source}.",
            source=out.cite(textbook("2.7")),
        ),
        Text("T falls along each pipe, and steps down at each valve or facility.")
        if subject.analysis.textbook
        else Text(
            "Each runs along the shortest way from a source. T is found at the nodes, and joined"
            " by straight lines."
        ),
        Text("The ordinates are in table {table}.", table=out.next_table),
        Text("The directions are drawn from the worst to the best.")
        if drawn is ranked
        else Text(
            "Of all the directions ({count}) the {drawn} worst are drawn.",
            count=float(len(ranked)),
            drawn=len(drawn),
        ),
    )
    lines = [subject.direction_diagram(direction, out.language) for direction in drawn]
    rate = common.rate if subject.analysis.textbook else common.exact_rate
    on_the_way = {point.label for line in lines for point in line.ordinates}
    out.table(
        Text("Ordinates of the diagrams"),
        [Text("Node"), Text("Fed from node"), Text("L, m"), common.RATE, common.MTBF, common.MTTR],
        (
            [
                *(node.id, node.upstream, Fixed(node.distance_m, 0)),
                rate(node.indicators.failure_rate_per_h),
                *(within_a_century(node.indicators.mtbf_h, 1), Fixed(node.indicators.mttr_h, 2)),
            ]
            for node in result.nodes.values()
            if node.id in on_the_way
        ),
    )
    common.diagrams(out, lines, result.norm, Text("Node"))
