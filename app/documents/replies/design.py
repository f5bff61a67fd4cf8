"""A design as JSON, for `vodohin design --json` and the API. Nothing is rounded."""

from typing_extensions import TypedDict

from app.calculation.hydraulics.bill import Bill, present_bill
from app.calculation.hydraulics.design import Design, design
from app.calculation.hydraulics.least_cost import LeastCost
from app.calculation.hydraulics.tower import TowerVolume
from app.calculation.reliability.siting import Siting
from app.calculation.reliability.whole_design import WholeDesign
from app.common.i18n import Language
from app.documents.replies.reliability import finite
from app.model.project import Project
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


class NodeDesign(TypedDict):
    id: str
    demand_l_s: float | None
    head_m: float | None
    free_head_m: float | None


class PipeDesign(TypedDict):
    """The velocity and the loss are for `diameter_mm`: the pipe's own, or else the suggested."""

    id: str
    path_flow_l_s: float | None
    flow_l_s: float | None
    flows_to: str | None
    suggested_diameter_mm: float | None
    diameter_mm: float | None
    velocity_m_s: float | None
    head_loss_m: float | None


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
    cost: float
    present_cost: float | None
    gap: float
    pipes: list[PipeSizing]
    bill: list[BillFigures]


class DesignFigures(TypedDict):
    """A part whose input is missing is null, and `notes` says why."""

    demand: DemandFigures | None
    nodes: list[NodeDesign]
    pipes: list[PipeDesign]
    heads: HeadsNeeded | None
    tower: TowerFigures | None
    bill: list[BillFigures] | None
    least_cost: LeastCostFigures | None
    siting: SitingFigures | None
    notes: list[str]


def design_data(whole: WholeDesign, language: Language) -> DesignFigures:
    found, bill = whole.hydraulics, present_bill(whole.hydraulics)
    return {
        "demand": _demand(found),
        "nodes": [_node(found, index) for index in range(len(found.project.nodes))],
        "pipes": [_pipe(found, index) for index in range(len(found.project.pipes))],
        "heads": _heads(found),
        "tower": _tower(found.tower) if found.tower else None,
        "bill": _bill(bill) if bill else None,
        "least_cost": _least_cost(whole.least_cost) if whole.least_cost else None,
        "siting": _siting(whole.siting) if whole.siting else None,
        "notes": [language.plain(note.message) for note in whole.notes],
    }


def pipe_and_node_figures(project: Project) -> tuple[ById, ById]:
    """The results alone, under names that no field of a pipe or a node has."""
    found = design(project)
    pipes: ById = {p.id: {**_pipe(found, index)} for index, p in enumerate(project.pipes)}
    nodes: ById = {n.id: {**_node(found, index)} for index, n in enumerate(project.nodes)}
    for pipe in pipes.values():
        del pipe["diameter_mm"]
    for node in nodes.values():
        node["node_flow_l_s"] = node.pop("demand_l_s")
    return pipes, nodes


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


def _node(found: Design, index: int) -> NodeDesign:
    head = found.head_at(index)
    return {
        "id": found.project.nodes[index].id,
        "demand_l_s": found.draws.node_flows_l_s[index] if found.draws else None,
        "head_m": head.head_m,
        "free_head_m": head.free_head_m,
    }


def _pipe(found: Design, index: int) -> PipeDesign:
    pipe, flow = found.project.pipes[index], found.flow_in(index)
    suggested_mm = flow.suggested.diameter_mm if flow and flow.suggested else None
    return {
        "id": pipe.id,
        "path_flow_l_s": found.draws.path_flows_l_s[index] if found.draws else None,
        "flow_l_s": abs(flow.flow_l_s) if flow else None,
        "flows_to": flow.towards(pipe) if flow else None,
        "suggested_diameter_mm": suggested_mm,
        "diameter_mm": pipe.diameter_mm or suggested_mm,
        "velocity_m_s": flow.velocity_m_s if flow else None,
        "head_loss_m": flow.head_loss_m if flow else None,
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
        "gap": found.gap,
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
