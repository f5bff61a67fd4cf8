"""Reduce a source with standby units and one repair crew to a single element.

A *unit* here is one copy of the source, such as one well, at work or spare.
"""

from app.calculation.hydraulics.power import Grid, grids_of
from app.calculation.reliability import symbols
from app.calculation.reliability.indicators import Indicators
from app.calculation.reliability.structures import assess_structure
from app.common.i18n import Text, units
from app.common.working import Expression, Number, Step, Working
from app.model.project import Project

# Past this load the spares make no difference, and its hundredth power would overflow.
_MAX_LOAD = 1e3
_MIN_POWERED_H = 1e-3  # in a year, where the cuts that were entered would fill it


def standby_rate_per_h(rate_per_h: Number, load: Number, spares: int) -> Number:
    """Return the failure rate of a unit with n spares, ω·ρⁿ/(1 + ρ + … + ρⁿ). The load ρ is ω·T_B.

    >>> round(standby_rate_per_h(1e-3, 0.01, 1) * 1e6, 3)
    9.901
    """
    states = 1 + load
    for count in range(2, spares + 1):
        states = states + load**count
    rate: Number = rate_per_h * (load if spares == 1 else load**spares) / states
    return rate


def with_standby(unit: Indicators, spares: int) -> Indicators:
    """Return the indicators of a unit backed by `spares` equal standby units."""
    if not spares:
        return unit
    load = min(unit.downtime, _MAX_LOAD)
    return Indicators(standby_rate_per_h(unit.failure_rate_per_h, load, spares), unit.mttr_h)


def by_the_calendar(grid: Grid) -> Indicators:
    """Return the indicators of a grid's cuts, which are counted in a calendar year.

    A failure rate counts only the hours with power, so it is higher than the cuts an hour.

    >>> round(by_the_calendar(Grid([], 100, 4)).hours_a_year, 6)
    400.0
    """
    powered_h = max(units.HOURS_A_YEAR - grid.times_a_year * grid.duration_h, _MIN_POWERED_H)
    return Indicators(grid.times_a_year / powered_h, grid.duration_h)


def as_one_element(project: Project, index: int) -> Indicators:
    """Return the indicators of a whole source, with its standby units and its power cuts."""
    source = project.sources[index]
    own = with_standby(assess_structure(source).indicators, source.standby)
    for grid in grids_of(project):
        if ("sources", index) in grid.stopped:
            cuts = by_the_calendar(grid)
            return own.then(cuts.failure_rate_per_h, cuts.mttr_h)
    return own


def work_standby(name: str, unit: Indicators, spares: int) -> list[Step]:
    """Return the steps of working for the failure rate of a unit with standbys."""
    working, rate = Working(), symbols.RATE.of(1)(unit.failure_rate_per_h)
    formula: Expression = rate * symbols.MTTR(unit.mttr_h)
    title = Text("{element}: load on the repair crew", element=name)
    load = working.let(
        title, symbols.LOAD, formula if unit.downtime < _MAX_LOAD else Expression(_MAX_LOAD)
    )
    title = Text("{element}: failure rate with its standby units", element=name)
    working.let(title, symbols.RATE, standby_rate_per_h(rate, load, spares), units.PER_HOUR)
    return working.steps
