"""Show one hour of a simulation on the plan. The colours mean the same at every hour."""

import math
from dataclasses import replace
from typing import TYPE_CHECKING, Literal

from app.calculation.hydraulics.heads import least_free_head
from app.common.i18n import Fixed, Text
from app.documents.figures.labels import round_up
from app.documents.figures.overlays import Overlay, Scale

if TYPE_CHECKING:
    from app.calculation.simulation.result import Simulation

Quantity = Literal["free_head", "flow", "age"]

QUANTITIES: dict[Quantity, Text] = {
    "free_head": Text("Free head, m"),
    "flow": Text("Flow, l/s"),
    "age": Text("Age of the water, h"),
}
_EMPTY, _LOW, _ENOUGH, _AMPLE, _HIGH = "#a8231b", "#e8930c", "#5aa7d6", "#14608f", "#5b2a86"
_AGES = Scale((12.0, 24.0, 72.0, 168.0), (_AMPLE, _ENOUGH, "#c9b458", _LOW, _EMPTY))
_FLOW_COLOURS = ("#b9c6d2", "#7db7dd", "#3d8fc4", _AMPLE, "#12263f")
_STILL_L_S = 0.005


def at_hour(simulation: "Simulation", hour: int, quantity: Quantity) -> Overlay:
    """Colour the plan by a quantity, with arrows for the flows and marks where water is short."""
    project, hourly = simulation.project, simulation.hourly
    flows_l_s = list(zip(project.edges, hourly.flows_l_s[hour].tolist(), strict=True))
    free_m = {
        index: 0.0 if hourly.is_cut_off[hour, index] else free_m
        for index, head_m in enumerate(hourly.heads_m[hour].tolist())
        if (free_m := simulation.free_head_m(index, head_m)) is not None
    }
    overlay = Overlay(
        title=QUANTITIES[quantity],
        flows_to={e.id: e.end if q > 0 else e.start for e, q in flows_l_s if abs(q) > _STILL_L_S},
        failing={project.nodes[node].id for node in simulation.short_at(hour)},
    )
    if quantity == "age":
        ages_h = zip(project.nodes, simulation.ages_h, strict=True)
        return replace(
            overlay, values={n.id: h for n, h in ages_h if math.isfinite(h)}, scale=_AGES
        )
    if quantity == "flow":
        top_l_s = round_up(max(float(abs(hourly.flows_l_s).max()) / 4, 0.1), (1, 2, 5))
        return replace(
            overlay,
            pipe_values={edge.id: abs(q) for edge, q in flows_l_s},
            pipe_labels={edge.id: Fixed(abs(q), 2) for edge, q in flows_l_s},
            scale=Scale([top_l_s / share for share in (100, 20, 5, 1)], _FLOW_COLOURS),
        )
    least_m = max(least_free_head(project.hydraulics).value, 0.2)
    most_m = max(project.hydraulics.most_free_head_m, least_m + 2)
    limits_m = (0.1, least_m, float(round((least_m + most_m) / 2)), most_m)
    return replace(
        overlay,
        values={project.nodes[index].id: round(value_m, 2) for index, value_m in free_m.items()},
        decimals=1,
        scale=Scale(limits_m, (_EMPTY, _LOW, _ENOUGH, _AMPLE, _HIGH)),
    )
