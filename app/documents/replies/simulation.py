"""Give a simulation as JSON, for `vodohin simulate --json` and the API. Nothing is rounded."""

from typing import TYPE_CHECKING, Any

from pydantic_core import to_json
from typing_extensions import TypedDict

from app.common.i18n import Language
from app.documents.replies.schema import row_type
from app.documents.tables import simulation_tables as columns
from app.documents.tables.result_columns import json_of

if TYPE_CHECKING:
    from app.calculation.simulation.result import Simulation

    ConsumerSummary = dict[str, Any]
    PumpSummary = dict[str, Any]
    TowerOverTime = dict[str, Any]
else:
    ConsumerSummary = row_type(
        "ConsumerSummary",
        columns.CONSUMERS,
        "A consumer's totals. `water_age_h` is null where the water stands still.",
        id=str,
    )
    PumpSummary = row_type(
        "PumpSummary",
        columns.PUMPS,
        "The work of a source, a pump station or a pump. `section` is its list in the project.",
        id=str,
        section=str,
        flow_l_s=list[float],
    )
    TowerOverTime = row_type(
        "TowerOverTime",
        columns.TOWERS,
        "A tower's usable water, and its level above the lowest usable one.",
        id=str,
        volume_m3=list[float],
        level_m=list[float],
    )


class NodeOverTime(TypedDict):
    """A node at each hour. `delivered_l_s` is negative at an inflow, and leaves out leaks."""

    id: str
    head_m: list[float]
    delivered_l_s: list[float]


class LinkOverTime(TypedDict):
    """A pipe, a pump or a valve at each hour. The flow is positive from its `from` end."""

    id: str
    flow_l_s: list[float]


class WaterBalance(TypedDict):
    """Where the water went. `stored_m3` is what the towers gained."""

    supplied_m3: float
    delivered_m3: float
    leaked_m3: float
    spilled_m3: float
    stored_m3: float


class SimulationFigures(TypedDict):
    """A project followed through time. `assumed` says what stands in for missing data."""

    times_h: list[int]
    nodes: list[NodeOverTime]
    links: list[LinkOverTime]
    towers: list[TowerOverTime]
    pumps: list[PumpSummary]
    consumers: list[ConsumerSummary]
    balance: WaterBalance
    conclusion: str
    notes: list[str]
    assumed: list[str]


def simulation_data(simulation: "Simulation", language: Language) -> SimulationFigures:
    """Return a simulation as JSON data."""
    from app.calculation.simulation import wording

    project, hourly = simulation.project, simulation.hourly
    nodes = zip(
        project.nodes, hourly.heads_m.T.tolist(), hourly.delivered_l_s.T.tolist(), strict=True
    )
    links = zip(project.edges, hourly.flows_l_s.T.tolist(), strict=True)
    towers = zip(
        simulation.towers,
        hourly.tower_volumes_m3.T.tolist(),
        hourly.tower_levels_m.T.tolist(),
        strict=True,
    )
    pumps = zip(simulation.pumps, hourly.pump_flows_l_s.T.tolist(), strict=True)
    return {
        "times_h": list(range(simulation.hours + 1)),
        "nodes": [{"id": node.id, "head_m": m, "delivered_l_s": q} for node, m, q in nodes],
        "links": [{"id": edge.id, "flow_l_s": flows_l_s} for edge, flows_l_s in links],
        "towers": [
            {"id": tower.id, "volume_m3": m3, "level_m": m, **json_of(columns.TOWERS, tower)}
            for tower, m3, m in towers
        ],
        "pumps": [
            {
                "id": pump.id,
                "section": pump.location[0],
                "flow_l_s": q,
                **json_of(columns.PUMPS, pump),
            }
            for pump, q in pumps
        ],
        "consumers": [
            {"id": row.id, **json_of(columns.CONSUMERS, row)}
            for row in columns.consumers_of(simulation)
        ],
        "balance": WaterBalance(**simulation.balance._asdict()),  # type: ignore[typeddict-item]
        "conclusion": language.plain(wording.conclusion(simulation)),
        "notes": [language.plain(problem.message) for problem in wording.warnings(simulation)],
        "assumed": [language.plain(problem.message) for problem in simulation.assumed],
    }


def simulation_json(simulation: "Simulation", language: Language) -> bytes:
    """Return a simulation's reply, written as JSON."""
    return to_json(simulation_data(simulation, language))
