"""Choosing a model: the textbook's where it applies, and otherwise the detailed one."""

from dataclasses import dataclass

from app.calculation.reliability.circuits import CircuitResult, assess_circuits
from app.calculation.reliability.detailed.result import assess_in_detail
from app.calculation.reliability.directions import Directions, ModelName
from app.calculation.reliability.standby import power_cuts_of
from app.calculation.reliability.textbook import assess, assess_if_possible
from app.common.errors import InputError, Problem
from app.model.project import Project

Outcome = tuple[Directions | None, tuple[Problem, ...]]


def assess_network(project: Project, model: ModelName | None = None) -> Directions:
    if model == "textbook":
        return assess(project)
    if model is None and (by_textbook := assess_if_possible(project)):
        return by_textbook
    return assess_in_detail(project)


@dataclass(frozen=True)
class Assessment:
    project: Project
    network: Directions | None
    circuits: list[CircuitResult]


def assess_by(project: Project, model: ModelName | None = None) -> Assessment:
    network = None if project.is_cooling_only else assess_network(project, model)
    return Assessment(project, network, assess_circuits(project))


def outcome_by(project: Project, model: ModelName | None = None) -> Outcome:
    """The result, or else what stands in its way."""
    try:
        return assess_network(project, model), ()
    except InputError as refusal:
        return None, refusal.problems


def may_flatter(result: Directions) -> bool:
    """Whether the textbook passes a project that has outages of a kind that it leaves out."""
    project = result.project
    has_cuts = any(power_cuts_of(source).failure_rate_per_h for source in project.sources)
    leaves_out = has_cuts or project.isolation == "valves"
    return result.model == "textbook" and leaves_out and result.meets_norm
