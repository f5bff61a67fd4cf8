"""Build a design as JSON, for `vodohin design --json` and the API. Nothing is rounded."""

from collections.abc import Sequence
from typing import TYPE_CHECKING, Any

from typing_extensions import TypedDict

from app.calculation.analysis import Analysis
from app.calculation.hydraulics.bill import Bill, present_bill
from app.calculation.hydraulics.design import Design
from app.calculation.hydraulics.least_cost import LeastCost, Way
from app.calculation.hydraulics.tower import TowerVolume
from app.calculation.reliability.siting import Siting
from app.common.i18n import Language
from app.documents.replies.schema import row_type
from app.documents.replies.waterworks import WaterworksFigures, waterworks_data
from app.documents.tables import result_columns as columns
from app.documents.tables.result_columns import Column, Designed, finite, json_of
from app.model.base import Named
from app.model.reshaping import AtNodeSite

ById = dict[str, dict[str, object]]


class DemandFigures(TypedDict):
    """The residents' demand. Concentrated draws come on top of it."""

    population: float
    mean_day_m3: float
    max_day_m3: float
    beta: float
    k_hour: float
    peak_flow_l_s: float


if TYPE_CHECKING:
    NodeDesign = dict[str, Any]
    PipeDesign = dict[str, Any]
else:
    NodeDesign = row_type("NodeDesign", columns.NODES, id=str)
    PipeDesign = row_type(
        "PipeDesign",
        columns.PIPES_IN_JSON,
        "The velocity and the loss are for `diameter_mm`: the pipe's own, or else the suggested.",
        id=str,
    )


class LinkDesign(TypedDict):
    """A pump or a valve at the peak hour. The flow is positive from its `from` end."""

    id: str
    flow_l_s: float | None


class PumpDuty(TypedDict):
    """Where a pump works at the peak hour. `section` is its list in the project."""

    id: str
    section: str
    flow_l_s: float
    lift_m: float


class HeadsNeeded(TypedDict):
    dictating_node: str
    surplus_m: float | None
    source_head_m: float
    pump_head_m: float | None
    tower_heights_m: dict[str, float]


class TowerFigures(TypedDict):
    day_m3: float
    regulating_volume_m3: float


class CentreFigures(TypedDict):
    pipe: str
    offset_m: float
    mtbf_h: float | None


class SitingFigures(TypedDict):
    best_node: str
    worst: str
    mtbf_h: float | None
    centre: CentreFigures


class BillFigures(TypedDict):
    material: str
    diameter_mm: float
    wall_mm: float
    length_m: float
    valves: int
    pipe_cost: float | None
    valve_cost: float | None


class SegmentFigures(TypedDict):
    diameter_mm: float
    length_m: float


class PipeSizing(TypedDict):
    id: str
    segments: list[SegmentFigures]


class LeastCostFigures(TypedDict):
    """With `is_search`, as for rings, nobody knows how far the least cost is, and `gap` is 1."""

    is_search: bool
    cost: float
    present_cost: float | None
    gap: float
    pipes: list[PipeSizing]
    bill: list[BillFigures]


class DesignFigures(WaterworksFigures):
    """A part whose input is missing is null, and `notes` says why."""

    demand: DemandFigures | None
    nodes: list[NodeDesign]
    pipes: list[PipeDesign]
    links: list[LinkDesign]
    pumps: list[PumpDuty]
    heads: HeadsNeeded | None
    tower: TowerFigures | None
    bill: list[BillFigures] | None
    least_cost: LeastCostFigures | None
    siting: SitingFigures | None
    notes: list[str]


def design_data(analysis: Analysis, language: Language, way: Way | None = None) -> DesignFigures:
    """Return a project's design as JSON data, with the least-cost diameters if a `way` is given.

    Flows that do not converge, and a least cost that cannot be found, raise `InputError`.
    """
    analysis.require_design()
    found, bill = analysis.design, present_bill(analysis.design)
    return {
        "demand": _demand(found),
        "nodes": _rows(found, found.project.nodes, columns.NODES),
        "pipes": _rows(found, found.project.pipes, columns.PIPES_IN_JSON),
        "links": [
            {"id": link.id, "flow_l_s": found.flows.links_l_s.get(index) if found.flows else None}
            for index, link in enumerate(found.project.links, len(found.project.pipes))
        ],
        "pumps": [
            {"id": id_, "section": str(at[0]), "flow_l_s": flow_l_s, "lift_m": lift_m}
            for at, id_, flow_l_s, lift_m, _ in (found.flows.duties if found.flows else ())
        ],
        **waterworks_data(analysis, language),
        "heads": _heads(found),
        "tower": _tower(found.tower) if found.tower else None,
        "bill": _bill(bill) if bill else None,
        "least_cost": _least_cost(analysis.least_cost(way)) if way else None,
        "siting": _siting(analysis.siting) if analysis.siting else None,
        "notes": [language.plain(note.message) for note in analysis.design_notes],
    }


def pipe_and_node_figures(found: Design) -> tuple[ById, ById]:
    """Return the results of pipes and of nodes by id, under keys that no input field has."""
    pipes = {row["id"]: row for row in _rows(found, found.project.pipes, columns.PIPES_IN_JSON)}
    nodes = {row["id"]: row for row in _rows(found, found.project.nodes, columns.NODES)}
    for pipe in pipes.values():
        del pipe["diameter_mm"]
    for node in nodes.values():
        node["node_flow_l_s"] = node.pop("demand_l_s")
    return pipes, nodes


def _rows(
    found: Design, elements: Sequence[Named], shown: Sequence[Column[Designed]]
) -> list[dict[str, Any]]:
    return [
        {"id": element.id, **json_of(shown, Designed(found, index))}
        for index, element in enumerate(elements)
    ]


def _demand(found: Design) -> DemandFigures | None:
    if (demand := found.demand) is None:
        return None
    return {
        "population": demand.population,
        "mean_day_m3": demand.mean_day_m3,
        "max_day_m3": demand.max_day_m3,
        "beta": demand.beta,
        "k_hour": demand.k_hour,
        "peak_flow_l_s": demand.peak_flow_l_s,
    }


def _heads(found: Design) -> HeadsNeeded | None:
    if (required := found.required) is None:
        return None
    return {
        "dictating_node": found.project.nodes[required.dictating].id,
        "surplus_m": required.surplus_m,
        "source_head_m": required.source_head_m,
        "pump_head_m": required.pump_head_m,
        "tower_heights_m": required.tower_heights_m,
    }


def _tower(tower: TowerVolume) -> TowerFigures:
    return {"day_m3": tower.day_m3, "regulating_volume_m3": tower.regulating_m3}


def _bill(bill: Bill) -> list[BillFigures]:
    return [
        {
            "material": line.material,
            "diameter_mm": line.size.diameter_mm,
            "wall_mm": line.size.wall_mm,
            "length_m": line.length_m,
            "valves": line.valve_count,
            "pipe_cost": line.pipe_cost,
            "valve_cost": line.valve_cost,
        }
        for line in bill.lines
    ]


def _least_cost(found: LeastCost) -> LeastCostFigures:
    return {
        "cost": found.cost,
        "present_cost": found.present_cost,
        "is_search": found.gap is None,
        "gap": 1.0 if found.gap is None else found.gap,
        "pipes": [
            {
                "id": sizing.id,
                "segments": [
                    {"diameter_mm": s.diameter_mm, "length_m": s.length_m} for s in sizing.segments
                ],
            }
            for sizing in found.sizings()
        ],
        "bill": _bill(found.bill),
    }


def _siting(siting: Siting) -> SitingFigures:
    worst = siting.result_at(AtNodeSite(node=siting.best_node)).worst
    return {
        "best_node": siting.best_node,
        "worst": worst.id,
        "mtbf_h": finite(worst.indicators.mtbf_h),
        "centre": {
            "pipe": siting.centre.pipe,
            "offset_m": siting.centre.offset_m,
            "mtbf_h": finite(siting.centre_mtbf_h),
        },
    }
