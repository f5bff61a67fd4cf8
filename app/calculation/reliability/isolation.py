"""Compare the two ways of isolating a burst, for a network that has valves drawn."""

from typing import NamedTuple

from app.calculation.reliability.detailed.assessment import assess_in_detail
from app.common.errors import InputError
from app.model.links import IsolatingValve
from app.model.project import Project

_MAX_PIPES = 5000


class Isolated(NamedTuple):
    """A network's reliability by connection, with one way of `isolation`."""

    isolation: str
    hours_a_year: float
    least_mtbf_h: float
    failing: int
    consumers: int


def is_worth_comparing(project: Project) -> bool:
    """Whether a project has valves to shut, and can be calculated in a few seconds."""
    has_valves = any(e.valves or isinstance(e, IsolatingValve) for e in project.edges)
    return has_valves and bool(project.sources) and len(project.pipes) <= _MAX_PIPES


def both_ways(project: Project) -> list[Isolated]:
    """Return the figures with every pipe shut off alone, and with only the valves that exist."""
    compared = []
    for isolation in ("every_pipe", "valves"):
        try:
            result = assess_in_detail(
                project.model_copy(update={"isolation": isolation}), quick=True
            )
        except InputError:
            return []
        if worst := result.worst:
            counts = len(result.failing), len(result.directions)
            compared.append(
                Isolated(isolation, result.totals.hours, worst.indicators.mtbf_h, *counts)
            )
    return compared
