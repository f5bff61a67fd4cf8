"""Build reliability results as JSON, for `vodohin calc --json` and the API. Nothing is rounded."""

from typing import TYPE_CHECKING, Any, NotRequired

from typing_extensions import TypedDict

from app.calculation.analysis import Analysis
from app.calculation.blackouts.outcome import Outcome
from app.calculation.reliability.detailed.result import DetailedResult
from app.calculation.reliability.detailed.wording import about_pressure
from app.calculation.reliability.directions import Directions, Method, ModelName
from app.calculation.reliability.indicators import Indicators
from app.calculation.reliability.margins import Margin
from app.calculation.reliability.standby import as_one_element
from app.calculation.reliability.structures import assess_structure
from app.common.i18n import ENGLISH, Language
from app.documents.replies.detailed import (
    ConsumerFigures,
    SystemFigures,
    consumer_data,
    system_data,
)
from app.documents.replies.schema import row_type
from app.documents.tables.result_columns import (
    INDICATORS_IN_JSON,
    continuity_columns,
    finite,
    json_of,
)
from app.model.project import DEFAULT_PERIOD_H, Assumption

_NULLS = "`mtbf_h` is null for what never fails; the first three are, for what is never supplied."
_SUPPLY = (*INDICATORS_IN_JSON, *continuity_columns(DEFAULT_PERIOD_H))

if TYPE_CHECKING:
    StructureFigures = dict[str, Any]
    NodeFigures = dict[str, Any]
    SupplyFigures = dict[str, Any]
    DirectionFigures = dict[str, Any]
else:
    StructureFigures = row_type("StructureFigures", INDICATORS_IN_JSON, _NULLS, id=str)
    NodeFigures = row_type(
        "NodeFigures",
        INDICATORS_IN_JSON,
        _NULLS,
        id=str,
        upstream=str | None,
        distance_m=float | None,
    )
    SupplyFigures = row_type(
        "SupplyFigures",
        _SUPPLY,
        "With P(t) over the project's `period_h`, and K_ог for fire supply.",
    )

    class DirectionFigures(SupplyFigures, ConsumerFigures):
        consumer: str
        meets_norm: bool
        blackout_hours_a_day: NotRequired[float | None]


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
    """`meets_norm` and `worst` are null for a project that has only cooling circuits.

    `pressure_notes` say whether the detailed model counted pressure and, if not, what is missing.
    """

    model: ModelName
    by_pressure: NotRequired[bool]  # a student's attempt keeps the results of an earlier release
    pressure_notes: NotRequired[list[str]]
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


def _margin(margin: Margin | None) -> MarginFigures | None:
    if margin is None:
        return None
    return {
        "least_mtbf_h": finite(margin.least_mtbf_h),
        "most_mttr_h": margin.most_mttr_h,
        "meets_norm": margin.meets_norm,
    }


def reliability_data(
    analysis: Analysis, model: Method | None = None, language: Language = ENGLISH
) -> Reliability:
    """Return a project's reliability as JSON data. A network with no result is left empty."""
    period_h, circuits = analysis.project.period_h, analysis.circuits
    data: Reliability = {
        "model": "textbook",
        "by_pressure": False,
        "pressure_notes": [],
        "meets_norm": None,
        "worst": None,
        "period_h": period_h,
        "assumed": list(analysis.project.assumed),
        "sources": [],
        "facilities": [],
        "nodes": [],
        "directions": [],
        "system": None,
        "unfavourable": _margin(analysis.margin(model)),
        "circuits": [
            {
                "id": summer.id,
                "summer": _supply_figures(summer.indicators, period_h),
                "winter": _supply_figures(winter.indicators, period_h),
            }
            for summer, winter in zip(circuits[::2], circuits[1::2], strict=True)
        ],
    }
    if network := analysis.reliability_by(model):
        _add_network(data, network, analysis.blackouts)
    if isinstance(network, DetailedResult):
        data["by_pressure"] = network.pressure.is_counted
        data["pressure_notes"] = [*map(language.plain, about_pressure(network))]
    return data


def _add_network(data: Reliability, result: Directions, blackouts: Outcome | None) -> None:
    project, detailed = result.project, result if isinstance(result, DetailedResult) else None
    data["model"], data["meets_norm"] = result.model, result.meets_norm
    data["worst"] = result.worst.id if result.worst else None
    data["sources"] = [
        {
            "id": s.id,
            **figures(
                as_one_element(project, index) if detailed else assess_structure(s).indicators
            ),
        }
        for index, s in enumerate(project.sources)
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
            "blackout_hours_a_day": blackouts and blackouts.hours_a_day(direction.id),
            **(consumer_data(detailed, direction.id) if detailed else ConsumerFigures()),
        }
        for direction in result.directions
    ]
    data["system"] = system_data(detailed) if detailed else None


def figures(indicators: Indicators) -> dict[str, Any]:
    """Return the five figures of reliability as JSON data."""
    return json_of(INDICATORS_IN_JSON, indicators)


def _supply_figures(indicators: Indicators, period_h: float) -> SupplyFigures:
    return json_of((*INDICATORS_IN_JSON, *continuity_columns(period_h)), indicators)


def node_results(result: Directions | None) -> dict[str, dict[str, object]]:
    """Return each node's five figures by its id, with the verdict of each consumer."""
    if result is None:
        return {}
    results = {node.id: figures(node.indicators) for node in result.nodes.values()}
    for direction in result.directions:
        results[direction.id]["meets_norm"] = result.norm.is_met(direction.indicators)
    return results
