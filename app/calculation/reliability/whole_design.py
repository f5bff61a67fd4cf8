"""The hydraulic design and the well's site, with notes on whatever could not be found."""

from dataclasses import dataclass

from app.calculation.hydraulics.design import Design, design
from app.calculation.hydraulics.least_cost import LeastCost, Way, least_cost
from app.calculation.reliability.siting import Siting, choose_site
from app.calculation.reliability.textbook import assess
from app.common.errors import InputError, Problem
from app.common.i18n import Text
from app.model.project import Project


@dataclass(frozen=True)
class WholeDesign:
    hydraulics: Design
    least_cost: LeastCost | None
    siting: Siting | None
    notes: list[Problem]


def design_whole(project: Project, way: Way | None = None) -> WholeDesign:
    """Least-cost diameters are found only when asked for, and then refused if they cannot be."""
    found = design(project)
    if found.has_failed:
        raise InputError(*found.missing)
    notes = [*found.missing, *found.cautions]
    if found.draws and not found.demand:
        message = Text("The project has no districts, so only the nodes' own draws count.")
        notes.insert(0, Problem(message, ("demand",)))
    try:
        siting = choose_site(assess(project))
    except InputError as refusal:
        siting, (cause, *_) = None, refusal.problems
        message = Text("The well's site is not chosen. {cause}", cause=cause.message)
        notes.append(Problem(message, cause.location))
    return WholeDesign(found, least_cost(found, way) if way else None, siting, notes)
