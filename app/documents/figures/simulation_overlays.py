"""Show one hour of a simulation on the plan. The colours mean the same at every hour."""

import math
from dataclasses import replace
from typing import TYPE_CHECKING, Literal

from app.common.i18n import Fixed, Text
from app.documents.figures import colour_scales
from app.documents.figures.colour_scales import Scale
from app.documents.figures.labels import round_up
from app.documents.figures.overlays import FLOW_LABEL, FREE_HEAD_LABEL, Overlay, free_head_scale

if TYPE_CHECKING:
    from app.calculation.simulation.result import Simulation

Quantity = Literal["free_head", "flow", "age"]

_AGES = Scale((12.0, 24.0, 72.0), colour_scales.WORST_FIRST[::-1])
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
        flows_to={e.id: e.end if q > 0 else e.start for e, q in flows_l_s if abs(q) > _STILL_L_S},
        failing={project.nodes[node].id for node in simulation.short_at(hour)},
    )
    if quantity == "age":
        ages_h = zip(project.nodes, simulation.ages_h, strict=True)
        values = {node.id: age_h for node, age_h in ages_h if math.isfinite(age_h)}
        return replace(overlay, values=values, scale=_AGES, node_wording=Text("age {value} h"))
    if quantity == "flow":
        top_l_s = round_up(max(float(abs(hourly.flows_l_s).max()) / 4, 0.1), (1, 2, 5))
        return replace(
            overlay,
            pipe_values={edge.id: abs(q) for edge, q in flows_l_s},
            pipe_labels={edge.id: Fixed(abs(q), 2) for edge, q in flows_l_s},
            pipe_wording=FLOW_LABEL,
            scale=Scale([top_l_s / share for share in (100, 20, 5, 1)], colour_scales.LEAST_FIRST),
        )
    return replace(
        overlay,
        values={project.nodes[index].id: round(value_m, 2) for index, value_m in free_m.items()},
        decimals=1,
        scale=free_head_scale(project),
        node_wording=FREE_HEAD_LABEL,
    )
