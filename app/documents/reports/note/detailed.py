"""Write the note's section on reliability by the detailed model."""

from app.calculation.hydraulics.power import pumping_units
from app.calculation.reliability import verdict
from app.calculation.reliability.detailed import wording
from app.calculation.reliability.detailed.result import DetailedResult
from app.calculation.reliability.directions import NodeResult
from app.calculation.reliability.textbook import TextbookResult
from app.calculation.reliability.verdict import norm_mark
from app.calculation.waterworks.regime import tank_volumes_m3
from app.common.i18n import Fixed, Listing, Text
from app.documents.reports.composer import Bold, Cells, Composer, Digits, term
from app.documents.reports.note import common
from app.documents.reports.subject import Subject
from app.model.editing.wording import shown
from app.model.project import Project, Tower

_MAX_PIPES = 10


def write(out: Composer, subject: Subject) -> None:
    """Write the model's own inputs, the worst direction, all directions and the worst pipes."""
    result = subject.analysis.detailed
    out.paragraph(
        Text(
            "The detailed model goes through the combinations of failed elements, and finds in each"
            " which nodes are still joined to a working source. It counts rings, several sources,"
            " standby units, power cuts and a tower's reserve."
        ),
        Text("Isolation of pipes: {way}.", way=shown(("isolation",), subject.project.isolation)),
        wording.accuracy(result),
    )
    out.paragraph(*wording.about_pressure(result))
    if subject.analysis.textbook:
        out.paragraph(*wording.differences(result))
    else:
        out.paragraph(
            Text(
                "The textbook model does not apply: it takes a branched network with one source"
                " that reaches every node."
            )
        )
    out.paragraph(*wording.uncounted_towers(result))
    _reserves(out, subject.project)
    if result.worst:
        out.subsection(Text("The worst direction"))
        _worst(out, result, result.worst)
    out.subsection(Text("All directions"))
    _consumers(out, result, subject.analysis.textbook)
    out.paragraph(totals(result), verdict.about_the_mean(result))
    _reduced(out, result)
    _pipes(out, result)


def totals(result: DetailedResult) -> Listing:
    """State the outages, the hours without water and the undelivered volume in a year."""
    found = result.totals
    sentence = Text(
        "For {whose}, on average: outages a year, {outages}; time without water, {hours} h a year.",
        whose=wording.mean_of(result),
        outages=Fixed(found.outages, 2),
        hours=Fixed(found.hours, 1),
    )
    sentences = [sentence]
    if found.undelivered_m3 is not None:
        sentences.append(
            Text("Not delivered: {volume} m³ a year.", volume=Fixed(found.undelivered_m3, 0))
        )
    if not all(direction.indicators.is_supplied for direction in result.directions):
        sentences.append(Text("Those whom no source reaches are not counted here."))
    return Listing(sentences, " ")


def _reserves(out: Composer, project: Project) -> None:
    rows: list[Cells] = [
        [
            *(name, getattr(unit, "standby", 0) or None),
            *((cuts.times_a_year, cuts.duration_h) if (cuts := unit.power_cuts) else (None, None)),
            *(Text("yes") if unit.has_generator else None, None, None),
        ]
        for _, name, unit in pumping_units(project)
        if getattr(unit, "standby", 0) or unit.power_cuts or unit.has_generator
    ]
    rows += [
        [tower.id, *[None] * 4, tank_volumes_m3(project)[tower.id], tower.reserve_h]
        for tower in project.facilities
        if isinstance(tower, Tower) and (tank_volumes_m3(project)[tower.id] or tower.reserve_h)
    ]
    if rows:
        out.paragraph(
            Text("The detailed model's own inputs are in table {table}.", table=out.next_table)
        )
        head = [Text("Name"), term("standby"), Text("Power cuts a year")]
        head += map(term, ("duration_h", "has_generator", "volume_m3", "reserve_h"))
        out.table(Text("Standby, power cuts and reserves"), head, rows)


def _worst(out: Composer, result: DetailedResult, worst: NodeResult) -> None:
    out.paragraph(Text("Direction {name} has the least T.", name=result.direction_name(worst)))
    out.work_once(wording.work_node(result, worst.indicators))
    if causes := result.main_causes(worst.id):
        out.paragraph(
            Text("The main causes of its outages are in table {table}.", table=out.next_table)
        )
        out.table(
            Text("Main causes, by share of the outages"),
            [Text("Cause"), Text("The consumer"), Text("Share, %")],
            (
                [wording.cause_name(c.cause), wording.way_of(c), Fixed(100 * c.share, 1)]
                for c in causes
            ),
        )


def _consumers(out: Composer, result: DetailedResult, textbook: TextbookResult | None) -> None:
    norm = result.norm
    out.paragraph(
        Text("Table {table} lists the directions, the worst first.", table=out.next_table)
    )
    rows: list[Cells] = []
    for direction in result.worst_first():
        own, other = (
            direction.indicators,
            textbook.nodes[direction.id].indicators if textbook else None,
        )
        figures = (
            [
                *(
                    Fixed(other.mtbf_h, 1) if other else None,
                    verdict.within_a_century(own.mtbf_h, 1, norm.least_mtbf_h),
                ),
                *(
                    Fixed(other.mttr_h, 2) if other else None,
                    verdict.beside_limit(own.mttr_h, norm.most_mttr_h, 2),
                ),
                *(Fixed(own.availability, 6), Fixed(own.hours_a_year, 1)),
                Fixed(100 * result.long_outage_chance(direction.id), 1),
            ]
            if own.is_supplied
            else [None] * 7
        )
        cells = [result.direction_name(direction), *figures, norm_mark(norm.is_met(own))]
        rows.append(Bold(cells) if direction is result.worst else cells)
    head = [
        *(Text("Direction"), Text("T by the textbook"), common.MTBF),
        *(Text("T<sub>B</sub> by the textbook"), common.MTTR, Text("K<sub>A</sub>")),
        Text("Hours a year without water"),
        Text("Yearly chance of an outage over {hours} h, %", hours=norm.most_mttr_h),
        Text("Norm"),
    ]
    out.table(Text("Reliability by the detailed model"), head, rows, whole=True)


def _reduced(out: Composer, result: DetailedResult) -> None:
    reduced = [(result.reduced(direction.id), direction.id) for direction in result.directions]
    figures, node = max(reduced, key=lambda pair: pair[0].hours_a_year)
    if figures.hours_a_year >= 0.05:
        out.paragraph(
            Text(
                "Consumer {node} is longest on a reduced supply, of 70 to 100 % of its draw:"
                " {hours} h a year, and {each} h at a time.",
                node=node,
                hours=Fixed(figures.hours_a_year, 1),
                each=Fixed(figures.mttr_h, 1),
            ),
            wording.about_reduced(result.project.category),
        )


def _pipes(out: Composer, result: DetailedResult) -> None:
    worst = result.hours_by_line[:_MAX_PIPES]
    if rows := [
        [line.name, Fixed(line.length_m, 0), Digits(hours)]
        for line, hours in worst
        if hours >= wording.NOTABLE_H
    ]:
        out.paragraph(Text("Table {table} shows which bursts cost most.", table=out.next_table))
        whose = Text("Hours a year, for {whose}", whose=wording.mean_of(result))
        out.table(Text("Pipes whose bursts cost most"), [Text("Pipe"), Text("L, m"), whose], rows)
