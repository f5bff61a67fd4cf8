"""Choose between the textbook's model of reliability and the detailed one."""

from app.calculation.hydraulics.power import grids_of
from app.calculation.reliability.detailed.assessment import assess_in_detail
from app.calculation.reliability.directions import Directions, ModelName
from app.calculation.reliability.pressure.basis import Basis
from app.calculation.reliability.textbook import assess, assess_if_possible
from app.model.project import Project


def assess_network(
    project: Project, model: ModelName | None = None, basis: Basis | None = None
) -> Directions:
    """Calculate reliability by the given model, or else by the textbook's if it applies.

    Raise `InputError` if the given model does not apply, or if `assess_in_detail` refuses.
    """
    if model == "textbook":
        return assess(project)
    if model is None and (by_textbook := assess_if_possible(project)):
        return by_textbook
    return assess_in_detail(project, basis)


def may_flatter(result: Directions) -> bool:
    """Whether the textbook passes a project that has outages of a kind that it leaves out."""
    project = result.project
    leaves_out = bool(grids_of(project)) or project.isolation == "valves"
    return result.model == "textbook" and leaves_out and result.meets_norm
