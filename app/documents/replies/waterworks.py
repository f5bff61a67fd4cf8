"""Build the parts of a design's JSON that tell of its sources, towers, cases and hydrants."""

from typing import Any

from typing_extensions import TypedDict

from app.calculation.analysis import Analysis
from app.calculation.waterworks import solving
from app.calculation.waterworks.cases import Kind
from app.common.i18n import Language


class SourceFigures(TypedDict):
    """What a source gives while it runs, and the head of its pump from the pumping level."""

    id: str
    flow_l_s: float | None
    pump_head_m: float | None


class TankFigures(TypedDict):
    """A tower as it is given or found. `head_m` is its lowest usable level."""

    id: str
    head_m: float | None
    depth_m: float | None
    volume_m3: float | None


class HydrantFigures(TypedDict):
    """The free head at a hydrant with the fire there, and the most that it can give."""

    node: str
    free_head_m: float | None
    available_flow_l_s: float | None


class CaseFigures(TypedDict):
    """One design case. The heads are in the order of the project's nodes; `at` is a fire's node."""

    id: Kind
    at: str | None
    draw_l_s: float
    dictating_node: str | None
    surplus_m: float | None
    heads_m: list[float | None]


class UseFigures(TypedDict):
    name: str
    day_m3: float
    hourly_m3: list[float]


class WaterworksFigures(TypedDict):
    balance: list[UseFigures]
    sources: list[SourceFigures]
    towers: list[TankFigures]
    cases: list[CaseFigures]
    hydrants: list[HydrantFigures]


class SizeChoiceFigures(TypedDict):
    """Proposed diameters, with the towers' heights and the checks that would still fail."""

    pipes: list[dict[str, Any]]
    tower_heights_m: dict[str, float]
    failures: list[str]


def waterworks_data(analysis: Analysis, language: Language) -> WaterworksFigures:
    design, cases, project = analysis.design, analysis.cases, analysis.project
    duties = {duty.position: duty for duty in solving.duties_of(design, cases)}
    completed, nodes = (design.found and design.found.project) or project, project.nodes
    available_l_s, known = analysis.hydrant_flows_l_s, design.heads.nodes if design.heads else {}
    return {
        "balance": [
            {"name": language.plain(use.name), "day_m3": use.day_m3, "hourly_m3": use.hourly_m3}
            for use in (design.balance.uses if design.balance else ())
        ],
        "sources": [
            {
                "id": source.id,
                "flow_l_s": duty.flow_l_s if (duty := duties.get(index)) else None,
                "pump_head_m": duty.pump_head_m if duty else None,
            }
            for index, source in enumerate(project.sources)
        ],
        "towers": [
            {"id": t.id, "head_m": t.head_m, "depth_m": t.depth_m, "volume_m3": t.volume_m3}
            for t in completed.towers
        ],
        "cases": [
            {
                "id": case.kind,
                "at": nodes[case.at or 0].id if case.kind == "fire" else None,
                "draw_l_s": case.draw_l_s,
                "dictating_node": nodes[case.least_spare.node].id if case.least_spare else None,
                "surplus_m": case.least_spare.metres if case.least_spare else None,
                "heads_m": [m if node in known else None for node, m in enumerate(case.heads_m)],
            }
            for case in (cases.shown.values() if cases else ())
        ],
        "hydrants": [
            {
                "node": nodes[node].id,
                "free_head_m": free_head_m,
                "available_flow_l_s": available_l_s.get(node),
            }
            for node, free_head_m, _ in (cases.hydrants if cases else ())
        ],
    }


def size_choices_data(analysis: Analysis, language: Language) -> list[SizeChoiceFigures]:
    return [
        {
            "pipes": [sizing.model_dump(mode="json") for sizing in choice.proposal.sizings],
            "tower_heights_m": choice.tower_heights_m,
            "failures": [language.plain(each.message) for each in choice.failed],
        }
        for choice in analysis.size_choices
    ]
