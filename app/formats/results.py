"""Results as JSON, for `vodohin calc --json` and the API. Nothing is rounded."""

import math
from dataclasses import dataclass
from typing import Literal

from typing_extensions import TypedDict

from app.errors import InputError, Problem
from app.i18n import Text
from app.model.project import Assumption, Project
from app.reliability import continuity
from app.reliability.circuits import CircuitResult, assess_circuits
from app.reliability.indicators import Indicators
from app.reliability.textbook import TextbookResult, assess

ModelName = Literal["textbook", "detailed"]


class Figures(TypedDict):
    """`mtbf_h` is null for what never fails."""

    failure_rate_per_h: float
    mtbf_h: float | None
    mttr_h: float
    availability: float
    unavailability: float


class StructureFigures(Figures):
    id: str


class NodeFigures(Figures):
    id: str
    upstream: str | None
    distance_m: float


class SupplyFigures(Figures):
    """With P(t) over the project's `period_h`, and K_ог for fire supply."""

    failure_free_probability: float
    operational_availability: float


class DirectionFigures(SupplyFigures):
    consumer: str
    meets_norm: bool


class CircuitFigures(TypedDict):
    id: str
    summer: SupplyFigures
    winter: SupplyFigures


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


@dataclass(frozen=True)
class Assessment:
    project: Project
    network: TextbookResult | None
    circuits: list[CircuitResult]


def assess_by(project: Project, model: ModelName | None = None) -> Assessment:
    if model == "detailed":
        message = Text("This version of Vodohin has the textbook model only.")
        raise InputError(Problem(message, ("model",)))
    network = None if project.is_cooling_only else assess(project)
    return Assessment(project, network, assess_circuits(project))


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
        "circuits": [
            {
                "id": summer.id,
                "summer": _supply_figures(summer.indicators, period_h),
                "winter": _supply_figures(winter.indicators, period_h),
            }
            for summer, winter in zip(circuits[::2], circuits[1::2], strict=True)
        ],
    }
    if result := assessment.network:
        data["meets_norm"], data["worst"] = result.meets_norm, result.worst.id
        data["sources"] = [{"id": result.source.id, **figures(result.source_result.indicators)}]
        data["facilities"] = [{"id": item.id, **figures(own)} for item, own in result.facilities]
        data["nodes"] = [
            {
                "id": node.id,
                **figures(node.indicators),
                "upstream": node.upstream,
                "distance_m": node.distance_m,
            }
            for node in result.nodes.values()
        ]
        data["directions"] = [
            {
                "consumer": direction.id,
                **_supply_figures(direction.indicators, period_h),
                "meets_norm": result.norm.is_met(direction.indicators),
            }
            for direction in result.directions
        ]
    return data


def figures(indicators: Indicators) -> Figures:
    return {
        "failure_rate_per_h": indicators.failure_rate_per_h,
        "mtbf_h": finite(indicators.mtbf_h),
        "mttr_h": indicators.mttr_h,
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
