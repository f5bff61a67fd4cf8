"""Assess one structure: a well, a pump station, or one whose figures are given."""

from app.calculation.reliability import symbols
from app.calculation.reliability.indicators import (
    Share,
    StructureResult,
    Worked,
    conclude,
    conclude_series,
)
from app.calculation.reliability.pipes import work_rate_by_length
from app.calculation.reliability.stations import assess_station
from app.common.i18n import Text, units
from app.common.working import Expression, Working, equation, total
from app.model.equipment import Assembly, Element, Part
from app.model.published import equipment_of
from app.model.scheme_catalogue import scheme_of
from app.model.station import Station

Structure = Assembly | Station | Element


def assess_structure(structure: Structure) -> StructureResult:
    """Calculate a structure's indicators from its scheme, its parts or its given figures."""
    match structure:
        case Station():
            return assess_station(scheme_of(structure), equipment_of(structure))
        case Assembly():
            return _assess_assembly(structure)
        case Element():
            working = Working()
            given = Expression(structure.failure_rate_per_h)
            rate = working.let(Text("Failure rate"), symbols.RATE, given, units.PER_HOUR, _GIVEN)
            indicators = conclude(working, rate, Expression(structure.repair_h), _GIVEN)
            return StructureResult(indicators, (), tuple(working.steps))


_GIVEN = Text("given")


def _assess_assembly(assembly: Assembly) -> StructureResult:
    """Combine parts in series (textbook, eq. 4.8). A repair time for the whole overrides theirs."""
    working = Working()
    rates = [_work_part(working, number, part) for number, part in enumerate(assembly.parts, 1)]
    if assembly.repair_h is None:
        parts = [
            Worked(rate, symbols.MTTR.of(number)(part.repair_h or 0.0))
            for number, (part, rate) in enumerate(zip(assembly.parts, rates, strict=True), 1)
        ]
        indicators = conclude_series(working, parts)
    else:
        source = equation("4.8")
        rate = working.let(Text("Failure rate"), symbols.RATE, total(rates), units.PER_HOUR, source)
        indicators = conclude(working, rate, Expression(assembly.repair_h), _GIVEN)
    shares = tuple(
        Share(part.name, rate.value) for part, rate in zip(assembly.parts, rates, strict=True)
    )
    return StructureResult(indicators, shares, tuple(working.steps))


def _work_part(working: Working, number: int, part: Part) -> Expression:
    if part.failure_rate_per_h is not None:
        return symbols.RATE.of(number)(part.failure_rate_per_h)
    assert part.failure_rate_per_km_h is not None
    assert part.length_m is not None
    specific = symbols.RATE_PER_KM(part.failure_rate_per_km_h)
    return work_rate_by_length(working, part.name, number, specific, part.length_m)
