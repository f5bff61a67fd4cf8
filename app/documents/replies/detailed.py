"""What the detailed model adds to the results' JSON."""

from typing_extensions import TypedDict

from app.calculation.reliability.detailed.burst import burst_of
from app.calculation.reliability.detailed.result import DetailedResult
from app.common.errors import InputError, Problem
from app.model.project import Project
from app.model.reshaping import no_such

_MAX_ELEMENTS = 10


class CauseFigures(TypedDict):
    """`kind` is source, power, pipes, valves, pumps, facilities, or several (at once)."""

    kind: str
    elements: list[str]
    share: float


class ConsumerFigures(TypedDict, total=False):
    """Only in the detailed model."""

    hours_a_year: float
    long_outage_probability: float
    causes: list[CauseFigures]


class PipeHours(TypedDict):
    id: str
    hours_a_year: float


class SystemFigures(TypedDict):
    """`error` is an estimate from above for any unavailability, and 0 where the result is exact."""

    outages_a_year: float
    hours_a_year: float
    undelivered_m3_a_year: float | None
    error: float
    pipes: list[PipeHours]


class ValvePlace(TypedDict):
    link: str
    node: str


class BurstFigures(TypedDict):
    """`inflows` are the sources and towers that no valve keeps from the burst."""

    valves: list[ValvePlace]
    inflows: list[str]
    shut: list[str]
    dry: list[str]
    on_reserve: list[str]
    residents: float | None


def consumer_data(result: DetailedResult, node: str) -> ConsumerFigures:
    return {
        "hours_a_year": result.nodes[node].indicators.hours_a_year,
        "long_outage_probability": result.long_outage_chance(node),
        "causes": [
            {
                "kind": cause.kind if cause else "several",
                "elements": [member.id for member in cause.members[:_MAX_ELEMENTS]]
                if cause
                else [],
                "share": share,
            }
            for cause, share in result.main_causes(node)
        ],
    }


def system_data(result: DetailedResult) -> SystemFigures:
    return {
        "outages_a_year": result.totals.outages,
        "hours_a_year": result.totals.hours,
        "undelivered_m3_a_year": result.totals.undelivered_m3,
        "error": result.error,
        "pipes": [
            {"id": pipe, "hours_a_year": hours} for pipe, hours in result.hours_by_pipe.items()
        ],
    }


def burst_data(project: Project, pipe_id: str) -> BurstFigures:
    ids = [pipe.id for pipe in project.pipes]
    if pipe_id not in ids:
        raise InputError(Problem(no_such("pipes", pipe_id), ("pipe",)))
    burst = burst_of(project, ids.index(pipe_id))
    return {
        "valves": [{"link": joint.edge.id, "node": joint.node} for joint in burst.valves],
        "inflows": [feeder.id for feeder in burst.inflows],
        "shut": [edge.id for edge in burst.shut],
        "dry": burst.dry,
        "on_reserve": burst.on_reserve,
        "residents": burst.residents,
    }
