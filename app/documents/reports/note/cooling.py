"""Write the note's section on a circulating cooling system."""

from app.calculation.reliability.chains import work_chain
from app.calculation.reliability.circuits import CircuitResult, Season
from app.common.i18n import Text
from app.documents.reports.composer import Bold, Cells, Composer
from app.documents.reports.note import common
from app.documents.reports.note.directions import CHAIN_HEAD, chain_rows
from app.documents.reports.note.structures import write_structures
from app.documents.reports.references import Publication
from app.documents.reports.subject import Subject
from app.model import glossary
from app.model.cooling import CoolingPipe, CoolingValve

_MAX_SHOWN = 8


def write(out: Composer, subject: Subject) -> None:
    """Write the structures, the results of all circuits, and the least reliable ones in detail."""
    project = subject.project
    out.paragraph(
        Text(
            "A circuit takes the water from a workshop through pipes, chambers, pumps and cooling"
            " towers back to it. All its elements are in series {source}.",
            source=out.cite(Publication.COOLING_PAPER),
        ),
        Text(
            "In summer all cooling towers must work. In winter one is a standby, if there are two"
            " or more. The textbook sets no norm for a cooling system."
        ),
    )
    kinds = glossary.KINDS["cooling_elements"] | {"cooling_towers": Text("one cooling tower of")}
    write_structures(
        out,
        [
            (element.id, kinds[element.kind], element)
            for element in project.cooling_elements
            if not isinstance(element, CoolingPipe | CoolingValve)
        ],
    )
    out.subsection(Text("Reliability of cooling circuits"))
    ranked = sorted(
        subject.analysis.circuits, key=lambda circuit: -circuit.indicators.failure_rate_per_h
    )
    shown = ranked[:_MAX_SHOWN]
    for circuit in shown:
        _elements(out, subject, circuit)
        if circuit is ranked[0]:
            out.lead(Text("This is the least reliable, and is worked in full."))
            out.work_once(common.without_fire(work_chain(project, circuit.chain).steps))
        elif circuit.id == ranked[0].id and circuit.season is Season.WINTER:
            out.work_once(step for stage in circuit.chain for step in stage.steps)
    out.paragraph(Text("The results for all circuits are in table {table}.", table=out.next_table))
    out.table(
        Text("Reliability of cooling circuits"),
        [Text("Circuit"), common.RATE, *common.INDICATORS, common.CONTINUITY[0]],
        (
            [
                *(circuit.name, common.rate(circuit.indicators.failure_rate_per_h)),
                *common.indicators(circuit.indicators),
                common.continuity_cells(circuit.indicators, project)[0],
            ]
            for circuit in subject.analysis.circuits
        ),
    )
    out.subsection(Text("T-diagrams"))
    common.diagrams(
        out, [subject.circuit_diagram(c, out.language) for c in shown], None, Text("Element")
    )


def _elements(out: Composer, subject: Subject, circuit: CircuitResult) -> None:
    out.paragraph(
        Text(
            "Table {table} itemises the circuit “{name}”.", table=out.next_table, name=circuit.name
        )
    )
    rows: list[Cells] = [
        Bold(["", *row.cells]) if isinstance(row, Bold) else [number, *row]
        for number, row in enumerate(chain_rows(subject.project, circuit.chain), 1)
    ]
    out.table(Text("Elements of the circuit “{name}”", name=circuit.name), ["№", *CHAIN_HEAD], rows)
