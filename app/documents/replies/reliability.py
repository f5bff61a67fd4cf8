"""Results as JSON, for `vodohin calc --json` and the API. Nothing is rounded."""

import math

from typing_extensions import TypedDict

from app.calculation.reliability import continuity
from app.calculation.reliability.detailed.result import DetailedResult
from app.calculation.reliability.directions import Directions, ModelName
from app.calculation.reliability.indicators import Indicators
from app.calculation.reliability.margins import margin_of
from app.calculation.reliability.models import Assessment, assess_by
from app.calculation.reliability.standby import as_one_element
from app.calculation.reliability.structures import assess_structure
from app.common.errors import InputError
from app.documents.replies.detailed import (
    ConsumerFigures,
    SystemFigures,
    consumer_data,
    system_data,
)
from app.model.project import Assumption, Project


class Figures(TypedDict):
    """`mtbf_h` is null for what never fails; the first three are, for what is never supplied."""

    failure_rate_per_h: float | None
    mtbf_h: float | None
    mttr_h: float | None
    availability: float
    unavailability: float


class StructureFigures(Figures):
    id: str


class NodeFigures(Figures):
    id: str
    upstream: str | None
    distance_m: float | None


class SupplyFigures(Figures):
    """With P(t) over the project's `period_h`, and K_ог for fire supply."""

    failure_free_probability: float
    operational_availability: float


class DirectionFigures(SupplyFigures, ConsumerFigures):
    consumer: str
    meets_norm: bool


class CircuitFigures(TypedDict):
    id: str
    summer: SupplyFigures
    winter: SupplyFigures


class MarginFigures(TypedDict):
    """The worst of any direction, with every estimate at the unfavourable end of its interval."""

    least_mtbf_h: float | None
    most_mttr_h: float
    meets_norm: bool


class Reliability(TypedDict):
    """`meets_norm` and `worst` are null for a project that has only cooling circuits."""

    model: ModelName
    meets_norm: bool | None
    worst: str | None
    period_h: float
    assumed: list[Assumption]
    sources: list[StructureFigures]
    facilities: list[StructureFigures]
    nodes: list[NodeFigures]
    directions: list[DirectionFigures]
    circuits: list[CircuitFigures]
    system: SystemFigures | None
    unfavourable: MarginFigures | None


def _margin(result: Directions | None) -> MarginFigures | None:
    if not (margin := margin_of(result) if result else None):
        return None
    return {
        "least_mtbf_h": finite(margin.least_mtbf_h),
        "most_mttr_h": margin.most_mttr_h,
        "meets_norm": margin.meets_norm,
    }


def reliability_data(assessment: Assessment) -> Reliability:
    period_h, circuits = assessment.project.period_h, assessment.circuits
    data: Reliability = {
        "model": "textbook",
        "meets_norm": None,
        "worst": None,
        "period_h": period_h,
        "assumed": list(assessment.project.assumed),
        "sources": [],
        "facilities": [],
        "nodes": [],
        "directions": [],
        "system": None,
        "unfavourable": _margin(assessment.network),
        "circuits": [
            {
                "id": summer.id,
                "summer": _supply_figures(summer.indicators, period_h),
                "winter": _supply_figures(winter.indicators, period_h),
            }
            for summer, winter in zip(circuits[::2], circuits[1::2], strict=True)
        ],
    }
    if assessment.network:
        _add_network(data, assessment.network)
    return data


def _add_network(data: Reliability, result: Directions) -> None:
    project, detailed = result.project, result if isinstance(result, DetailedResult) else None
    data["model"], data["meets_norm"] = result.model, result.meets_norm
    data["worst"] = result.worst.id if result.worst else None
    data["sources"] = [
        {
            "id": s.id,
            **figures(as_one_element(s) if detailed else assess_structure(s).indicators),
        }
        for s in project.sources
    ]
    data["facilities"] = [
        {"id": f.id, **figures(assess_structure(f).indicators)} for f in project.facilities
    ]
    data["nodes"] = [
        {
            "id": node.id,
            **figures(node.indicators),
            "upstream": node.upstream,
            "distance_m": finite(node.distance_m),
        }
        for node in result.nodes.values()
    ]
    data["directions"] = [
        {
            "consumer": direction.id,
            **_supply_figures(direction.indicators, project.period_h),
            "meets_norm": result.norm.is_met(direction.indicators),
            **(consumer_data(detailed, direction.id) if detailed else ConsumerFigures()),
        }
        for direction in result.directions
    ]
    data["system"] = system_data(detailed) if detailed else None


def figures(indicators: Indicators) -> Figures:
    return {
        "failure_rate_per_h": finite(indicators.failure_rate_per_h),
        "mtbf_h": finite(indicators.mtbf_h) or None,
        "mttr_h": finite(indicators.mttr_h),
        "availability": indicators.availability,
        "unavailability": indicators.unavailability,
    }


def finite(value: float) -> float | None:
    """JSON has no infinity."""
    return value if math.isfinite(value) else None


def _supply_figures(indicators: Indicators, period_h: float) -> SupplyFigures:
    return {
        **figures(indicators),
        "failure_free_probability": continuity.failure_free_probability(indicators, period_h),
        "operational_availability": continuity.operational_availability(indicators),
    }


def node_results(project: Project) -> dict[str, dict[str, object]]:
    """By node: its figures, and a consumer's verdict. Empty if it cannot be calculated."""
    try:
        data = reliability_data(assess_by(project))
    except InputError:
        return {}
    results = {
        node["id"]: {key: value for key, value in node.items() if key in Figures.__annotations__}
        for node in data["nodes"]
    }
    for direction in data["directions"]:
        results[direction["consumer"]]["meets_norm"] = direction["meets_norm"]
    return results
