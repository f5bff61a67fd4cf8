"""Assess a pump station by the method of contributions (textbook, section 2.5)."""

from collections.abc import Mapping

from app.calculation.reliability import symbols
from app.calculation.reliability.indicators import (
    Share,
    StructureResult,
    Worked,
    conclude,
    mean_repair,
)
from app.common.i18n import Text, units
from app.common.working import Expression, Working, equation, product, total
from app.model.equipment import Element
from app.model.station import Block, EquipmentKind, Scheme


def assess_station(scheme: Scheme, equipment: Mapping[EquipmentKind, Element]) -> StructureResult:
    """Calculate the indicators of a station with this scheme and equipment.

    The station's ω is the sum of its blocks' contributions, which also weight their T_B.
    """
    working = Working()
    blocks = {
        number: _work_block(working, number, block, equipment)
        for number, block in enumerate(scheme.blocks, 1)
    }
    partners = {number for block in scheme.blocks for term in block.terms for number in term}
    idle = {
        number: _work_idle_share(working, number, blocks[number]) for number in sorted(partners)
    }

    contributions = {}
    for number, block in enumerate(scheme.blocks, 1):
        if not block.stops:
            continue
        formula = blocks[number].rate
        if block.terms:
            formula *= total(product(idle[other] for other in term) for term in block.terms)
        title = Text("Block {number}: contribution", number=number)
        symbol = symbols.CONTRIBUTION.of(number)
        contribution = working.let(title, symbol, formula, units.PER_HOUR, equation("2.13"))
        contributions[number] = Worked(contribution, blocks[number].repair)

    rates = total(worked.rate for worked in contributions.values())
    rate = working.let(Text("Failure rate"), symbols.RATE, rates, units.PER_HOUR, equation("2.15"))
    repair = mean_repair(list(contributions.values()), rate)
    indicators = conclude(working, rate, repair, equation("2.19"))
    shares = tuple(
        Share(Text("Block {number}", number=number), worked.rate.value)
        for number, worked in contributions.items()
    )
    return StructureResult(indicators, shares, tuple(working.steps))


def _work_block(
    working: Working, number: int, block: Block, equipment: Mapping[EquipmentKind, Element]
) -> Worked:
    pieces = []
    for kind, count in block.equipment.items():
        if count:
            subscript, element = symbols.EQUIPMENT[kind], equipment[kind]
            one = symbols.RATE.of(subscript)(element.failure_rate_per_h)
            repair = symbols.MTTR.of(subscript)(element.repair_h)
            pieces.append(Worked(count * one if count > 1 else one, repair))
    rate = working.let(
        Text("Block {number}: failure rate", number=number),
        symbols.RATE.of(number),
        total(piece.rate for piece in pieces),
        units.PER_HOUR,
        equation("2.1"),
    )
    title = Text("Block {number}: time to restore", number=number)
    formula = mean_repair(pieces, rate)
    return Worked(
        rate, working.let(title, symbols.MTTR.of(number), formula, units.HOUR, equation("2.3"))
    )


def _work_idle_share(working: Working, number: int, block: Worked) -> Expression:
    return working.let(
        Text("Block {number}: unavailability", number=number),
        symbols.UNAVAILABILITY.of(number),
        block.rate * block.repair,
        source=equation("2.14"),
    )
