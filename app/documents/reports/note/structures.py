"""Write the reliability of sources, facilities, and the structures of a cooling system."""

from collections.abc import Sequence

from app.calculation.reliability import symbols
from app.calculation.reliability.indicators import StructureResult
from app.calculation.reliability.structures import Structure, assess_structure
from app.common.i18n import Listing, Text
from app.documents.reports.composer import Composer, Digits, term
from app.documents.reports.note import common
from app.documents.reports.references import textbook
from app.documents.reports.subject import Subject
from app.model import scheme_catalogue
from app.model.equipment import Assembly
from app.model.published import equipment_of
from app.model.station import ALONE, Block, Station

_MAX_DETAILED = 8

NamedStructure = tuple[str, Text, Structure]  # a structure after its id and its kind


def write(out: Composer, subject: Subject) -> None:
    """Write the note's section on the sources and facilities."""
    write_structures(
        out,
        [
            (structure.id, common.kind_of(section, structure.kind), structure)
            for section in ("sources", "facilities")
            for structure in getattr(subject.project, section)
        ],
    )


def write_structures(out: Composer, structures: Sequence[NamedStructure]) -> None:
    """Write the reliability of structures, working the first of each kind in full.

    The next few show only their parts. If there are several, a table sums them all up.
    """
    results = [assess_structure(structure) for _, _, structure in structures]
    worked: set[Text] = set()
    for number, ((name, kind, structure), result) in enumerate(
        zip(structures, results, strict=True)
    ):
        has_parts = isinstance(structure, Station) or len(result.shares) > 1
        if kind in worked and not (has_parts and number < _MAX_DETAILED):
            continue
        out.subsection(common.kind_and_name(kind, name, out))
        if isinstance(structure, Station):
            _station(out, structure, result)
        elif isinstance(structure, Assembly):
            _assembly(out, structure, result)
        if kind not in worked:
            out.work_once(result.steps)
        worked.add(kind)
    if len(structures) > 1:
        out.subsection(Text("All the structures"))
        out.paragraph(
            Text("Each is calculated in the same way (table {table}).", table=out.next_table)
        )
        out.table(
            Text("Reliability of the structures"),
            [Text("Name"), term("kind"), common.RATE, *common.INDICATORS],
            (
                [
                    *(name, kind, common.exact_rate(result.indicators.failure_rate_per_h)),
                    *common.indicators(result.indicators),
                ]
                for (name, kind, _), result in zip(structures, results, strict=True)
            ),
        )


def _assembly(out: Composer, assembly: Assembly, result: StructureResult) -> None:
    out.paragraph(
        Text(
            "The failure of any part stops the whole, so the parts are in series and their failure"
            " rates add up {source}. They are listed in table {table}.",
            source=out.cite(textbook("4.6")),
            table=out.next_table,
        )
    )
    out.table(
        Text("Parts and their failure data"),
        [
            "№",
            term("parts"),
            Text("ω<sub>0</sub>, 1/(km·h)"),
            Text("L, m"),
            common.RATE,
            common.MTTR,
        ],
        (
            [
                *(number, part.name, part.failure_rate_per_km_h, part.length_m),
                common.exact_rate(share.failure_rate_per_h),
                None if assembly.repair_h else part.repair_h,
            ]
            for number, (part, share) in enumerate(
                zip(assembly.parts, result.shares, strict=True), 1
            )
        ),
    )


def _station(out: Composer, station: Station, result: StructureResult) -> None:
    scheme, number = scheme_catalogue.scheme_of(station), station.scheme
    out.paragraph(
        Text(
            "The station is calculated by the method of contributions {source}.",
            source=out.cite(textbook("2.5")),
        ),
        isinstance(number, int)
        and Text(
            "It has scheme {number} of the textbook's catalogue. Working pumps: {working}; standby"
            " pumps: {standby}.",
            number=number,
            working=scheme_catalogue.entry(number).working_pumps,
            standby=scheme_catalogue.entry(number).standby_pumps,
        ),
        isinstance(number, int) and scheme_catalogue.entry(number).note,
        Text("Its equipment is listed in table {table}.", table=out.next_table),
    )
    used = {kind for block in scheme.blocks for kind, count in block.equipment.items() if count}
    equipment = equipment_of(station)
    out.table(
        Text("Failure data of the station's equipment"),
        [term("equipment"), Text("Subscript"), common.RATE, common.MTTR],
        (
            [
                term(kind),
                mark,
                common.exact_rate(equipment[kind].failure_rate_per_h),
                equipment[kind].repair_h,
            ]
            for kind, mark in symbols.EQUIPMENT.items()
            if kind in used
        ),
    )
    out.paragraph(
        Text(
            "Equipment in series forms a block. A block contributes to the station's failure rate"
            " if its failure stops the station, alone or while other blocks are under repair"
            " (table {table}).",
            table=out.next_table,
        )
    )
    found = {step.result.symbol: Digits(step.result.value) for step in result.steps}
    shown = (symbols.RATE, symbols.MTTR, symbols.UNAVAILABILITY, symbols.CONTRIBUTION)
    out.table(
        Text("Blocks and their contributions"),
        [
            *("№", term("equipment"), Text("Stops the station: alone, or with these under repair")),
            *(Text("ω, 1/h"), common.MTTR, Text("K<sub>U</sub>"), Text("v, 1/h")),
        ],
        (
            [n, _composition(block), _partners(block), *(found.get(s.of(n)) for s in shown)]
            for n, block in enumerate(scheme.blocks, 1)
        ),
    )


def _composition(block: Block) -> Listing:
    pieces = [
        Listing([count, symbols.EQUIPMENT[kind]][count == 1 :], "\u00a0")
        for kind, count in block.equipment.items()
        if count
    ]
    return Listing(pieces, " + ")


def _partners(block: Block) -> Text | Listing | None:
    """Say when a block stops the station: alone, or with which others under repair."""
    if block.stops == ALONE:
        return Text("alone")
    terms = [Listing(term, "·") for term in block.terms]
    return Listing(terms, " + ", limit=len(terms)) if terms else None
