"""Build the parts of the JSON replies that only the detailed model gives."""

from typing import NotRequired

from typing_extensions import TypedDict

from app.calculation import results
from app.calculation.analysis import Analysis
from app.calculation.reliability.detailed.result import DetailedResult
from app.common.errors import InputError, Problem
from app.documents.tables.result_columns import finite
from app.model.reshaping import no_such

_MAX_ELEMENTS = 10


class CauseFigures(TypedDict):
    """A cause of a consumer's outages, with its share of them.

    `kind` is source, power, pipes, valves, pumps, facilities, or several (at once). With
    `lacks_head` the consumer is still connected, but gets under 70 % of its draw.
    """

    kind: str
    elements: list[str]
    share: float
    lacks_head: NotRequired[bool]


class ConsumerFigures(TypedDict, total=False):
    """The figures of a consumer that only the detailed model gives.

    `reduced_hours_a_year` is the time with 70 to 100 % of the draw that single failures cause. It
    is null unless pressure is counted.
    """

    hours_a_year: float
    reduced_hours_a_year: float | None
    long_outage_probability: float
    causes: list[CauseFigures]


class PipeHours(TypedDict):
    """The hours a year without water that a pipe's bursts, alone, add to the system's."""

    id: str
    hours_a_year: float


class LineHours(TypedDict):
    """The same for a run of pieces between junctions, or for a pipe that is in none."""

    pipes: list[str]
    hours_a_year: float


class SystemFigures(TypedDict):
    """The whole system's figures for a year, and its pipes with the worst first.

    `error` is an estimate from above for any unavailability, and 0 where the result is exact.
    """

    outages_a_year: float
    hours_a_year: float
    undelivered_m3_a_year: float | None
    error: float
    pipes: list[PipeHours]
    lines: NotRequired[list[LineHours]]


class ValvePlace(TypedDict):
    """The location of a valve: the link that it is on, and the node at that end."""

    link: str
    node: str


class BurstFigures(TypedDict):
    """The effects of a burst: the valves to close, the links shut and the nodes left dry.

    `inflows` are the sources and towers that no valve keeps from the burst. `dry` includes the
    nodes `on_reserve` and those `lacking_head`. A tower that feeds no draw lasts null hours.
    """

    valves: list[ValvePlace]
    inflows: list[str]
    shut: list[str]
    dry: list[str]
    on_reserve: list[str]
    residents: float | None
    by_pressure: bool
    lacking_head: list[str]
    reduced: list[str]
    towers_last_h: dict[str, float | None]


def consumer_data(result: DetailedResult, node: str) -> ConsumerFigures:
    """Return a consumer's hours without water, chance of a long outage and main causes."""
    return {
        "hours_a_year": result.nodes[node].indicators.hours_a_year,
        "reduced_hours_a_year": result.reduced(node).hours_a_year
        if result.pressure.is_counted
        else None,
        "long_outage_probability": result.long_outage_chance(node),
        "causes": [
            {
                "kind": cause.kind if cause else "several",
                "elements": [member.id for member in cause.members[:_MAX_ELEMENTS]]
                if cause
                else [],
                "share": share,
                "lacks_head": lacks_head,
            }
            for cause, share, lacks_head in result.main_causes(node)
        ],
    }


def system_data(result: DetailedResult) -> SystemFigures:
    """Return the whole system's figures, with the ranking of its pipes."""
    return {
        "outages_a_year": result.totals.outages,
        "hours_a_year": result.totals.hours,
        "undelivered_m3_a_year": result.totals.undelivered_m3,
        "error": result.error,
        "pipes": [
            {"id": pipe, "hours_a_year": hours} for pipe, hours in result.hours_by_pipe.items()
        ],
        "lines": [
            {"pipes": [pipe.id for pipe in line.pipes], "hours_a_year": hours}
            for line, hours in result.hours_by_line
        ],
    }


def burst_data(analysis: Analysis, pipe_id: str) -> BurstFigures:
    """Return the effects of a burst of this pipe. Raise `InputError` if there is no such pipe."""
    ids = [pipe.id for pipe in analysis.project.pipes]
    if pipe_id not in ids:
        raise InputError(Problem(no_such("pipes", pipe_id), ("pipe",)))
    burst = analysis.result(results.burst, ids.index(pipe_id))
    return {
        "valves": [{"link": joint.edge.id, "node": joint.node} for joint in burst.valves],
        "inflows": [feeder.id for feeder in burst.inflows],
        "shut": [edge.id for edge in burst.shut],
        "dry": burst.dry,
        "on_reserve": burst.on_reserve,
        "residents": burst.residents,
        "by_pressure": not burst.missing,
        "lacking_head": burst.lacking_head,
        "reduced": burst.reduced,
        "towers_last_h": {tower: finite(hours) for tower, hours in burst.towers_last_h.items()},
    }
