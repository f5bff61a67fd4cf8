"""Write wells, pump stations and other structures to the workbook, each from its parts."""

from collections.abc import Mapping, Sequence

from app.calculation.reliability.indicators import Worked
from app.calculation.reliability.pipes import rate_by_length_per_h
from app.calculation.reliability.structures import Structure
from app.common.i18n import Text
from app.common.working import Expression, product, total
from app.documents.reports.composer import term
from app.documents.reports.workbook.cells import Cell, ratio, sum_of
from app.documents.reports.workbook.inputs import RATE_HEAD, RATE_PER_KM_HEAD, REPAIR_HEAD
from app.documents.reports.workbook.sheet import RATE, Head, Line, Sheet
from app.model.equipment import Assembly
from app.model.published import equipment_of
from app.model.scheme_catalogue import scheme_of
from app.model.station import Block, EquipmentKind, Station


def write_structure(sheet: Sheet, name: object, structure: Structure) -> Worked:
    """Write a structure's parts and indicators, and return the cells of its ω and T_B."""
    rate: Expression | float
    repair: Expression | float
    if isinstance(structure, Station):
        rate, repair = _station(sheet, name, structure)
    elif isinstance(structure, Assembly):
        rate, repair = _assembly(sheet, name, structure)
    else:
        sheet.skip()
        sheet.note(name, bold=True)
        rate, repair = structure.failure_rate_per_h, structure.repair_h
    whole = sheet.figure(RATE_HEAD.title, rate, RATE)
    sheet.figure(Text("T, h"), ratio(1, whole, infinite_at_zero=True), "0.0")
    return Worked(whole, sheet.figure(REPAIR_HEAD.title, repair, REPAIR_HEAD.number_format))


def _mean_repair(elements: Sequence[Worked], rate: Expression) -> Expression:
    return ratio(total(element.rate * element.repair for element in elements), rate)


def _assembly(
    sheet: Sheet, name: object, assembly: Assembly
) -> tuple[Expression, Expression | float]:
    heads = [Head(term("parts")), RATE_PER_KM_HEAD, Head(term("length_m")), RATE_HEAD, REPAIR_HEAD]
    rates, parts = [], []
    lines = sheet.table(name, heads[: -1 if assembly.repair_h else None], len(assembly.parts))
    for line, part in zip(lines, assembly.parts, strict=True):
        per_km_h: Expression = line.add(part.name, part.failure_rate_per_km_h)
        by_length = rate_by_length_per_h(per_km_h, line.add(part.length_m) / 1000)
        rates.append(line.add(by_length if part.length_m else part.failure_rate_per_h))
        if not assembly.repair_h:
            parts.append(Worked(rates[-1], line.add(part.repair_h or 0.0)))
    return sum_of(rates), assembly.repair_h or _mean_repair(parts, sum_of(rates))


def _station(sheet: Sheet, name: object, station: Station) -> tuple[Expression, Expression]:
    blocks, given = scheme_of(station).blocks, equipment_of(station)
    lines = sheet.table(name, [Head(term("equipment")), RATE_HEAD, REPAIR_HEAD], len(given))
    equipment = {
        kind: Worked(line.add(term(kind), element.failure_rate_per_h), line.add(element.repair_h))
        for line, (kind, element) in zip(lines, given.items(), strict=True)
    }
    heads = [Head(term("blocks")), RATE_HEAD, REPAIR_HEAD, Head(Text("K<sub>U</sub>"), RATE)]
    lines = sheet.table(None, [*heads, Head(Text("v, 1/h"), RATE)], len(blocks))
    worked = [
        _block(line, n, block, equipment)
        for n, (line, block) in enumerate(zip(lines, blocks, strict=True), 1)
    ]
    idle = [line.add(own.rate * own.repair) for line, own in zip(lines, worked, strict=True)]
    cells: list[Cell] = []
    contributions = []
    for line, block, own in zip(lines, blocks, worked, strict=True):
        if block.stops:
            share = total(product(idle[other - 1] for other in each) for each in block.terms)
            cells.append(line.add(own.rate * share if block.terms else own.rate))
            contributions.append(Worked(cells[-1], own.repair))
    return sum_of(cells), _mean_repair(contributions, sum_of(cells))


def _block(
    line: Line, number: int, block: Block, equipment: Mapping[EquipmentKind, Worked]
) -> Worked:
    pieces = [
        Worked(
            count * equipment[kind].rate if count > 1 else equipment[kind].rate,
            equipment[kind].repair,
        )
        for kind, count in block.equipment.items()
        if count
    ]
    rate = line.add(Text("Block {number}", number=number), total(piece.rate for piece in pieces))
    return Worked(rate, line.add(_mean_repair(pieces, rate)))
