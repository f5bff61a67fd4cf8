"""Results as JSON, for `vodohin calc --json` and the API. Nothing is rounded."""

import math
from typing import Literal

from typing_extensions import TypedDict

from app.errors import InputError, Problem
from app.i18n import Text
from app.model.project import Project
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


class DirectionFigures(Figures):
    consumer: str
    meets_norm: bool


class Reliability(TypedDict):
    model: ModelName
    meets_norm: bool
    worst: str
    sources: list[StructureFigures]
    nodes: list[NodeFigures]
    directions: list[DirectionFigures]


def assess_by(project: Project, model: ModelName | None) -> TextbookResult:
    if model == "detailed":
        message = Text("This version of Vodohin has the textbook model only.")
        raise InputError(Problem(message, ("model",)))
    return assess(project)


def reliability_data(result: TextbookResult) -> Reliability:
    nodes = (result.nodes[node.id] for node in result.project.nodes)
    return {
        "model": "textbook",
        "meets_norm": result.meets_norm,
        "worst": result.worst.id,
        "sources": [{"id": result.source.id, **figures(result.source_result.indicators)}],
        "nodes": [
            {
                "id": node.id,
                **figures(node.indicators),
                "upstream": node.upstream,
                "distance_m": node.distance_m,
            }
            for node in nodes
        ],
        "directions": [
            {
                "consumer": direction.id,
                **figures(direction.indicators),
                "meets_norm": result.norm.is_met(direction.indicators),
            }
            for direction in result.directions
        ],
    }


def figures(indicators: Indicators) -> Figures:
    mtbf_h = indicators.mtbf_h
    return {
        "failure_rate_per_h": indicators.failure_rate_per_h,
        "mtbf_h": mtbf_h if math.isfinite(mtbf_h) else None,
        "mttr_h": indicators.mttr_h,
        "availability": indicators.availability,
        "unavailability": indicators.unavailability,
    }
