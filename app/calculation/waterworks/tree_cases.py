"""Find the design cases of a tree that has no tower, without the engine."""

import math

from app.calculation.hydraulics.design import Design
from app.calculation.hydraulics.flows import tree_flows
from app.calculation.waterworks.cases import DesignCase, DesignCases, Extreme, Kind


def cases_of_a_tree(design: Design) -> DesignCases:
    """Find the two cases of a tree with no tower by adding up, as the textbook does the peak."""
    project, supply, draws, peak = design.project, design.supply, design.draws, design.flows
    assert supply
    assert draws
    assert peak
    shares = project.hydraulics.hourly_draw_percent
    demand, of_residents = design.demand, 0.0
    if demand and demand.peak_hour_m3:
        of_residents = demand.max_day_m3 * min(shares) / sum(shares) / demand.peak_hour_m3
    of_own = 1.0 if project.simulation.as_in_epanet else min(shares) / max(shares)
    quiet_l_s = [
        (whole - own) * of_residents + own * (of_own if own > 0 else 1.0)
        for whole, own in zip(draws.node_flows_l_s, draws.own_l_s, strict=True)
    ]
    quiet = tree_flows(supply, quiet_l_s, design.sizer, peak.pipes)
    root = supply.forest.order[0]
    datum_m = (design.head_at(root).head_m or 0.0) - peak.levels_m[root]
    heads = [design.head_at(node) for node in range(len(project.nodes))]
    grounds_m = [math.nan if n.elevation_m is None else n.elevation_m for n in project.nodes]
    needed_m = [
        -math.inf
        if head.min_free_head_m is None or math.isnan(ground_m)
        else ground_m + head.min_free_head_m
        for head, ground_m in zip(heads, grounds_m, strict=True)
    ]
    judged = [node for node in peak.levels_m if needed_m[node] > -math.inf]
    consumers = [node for node in judged if draws.node_flows_l_s[node] > 0]
    cases: dict[Kind, DesignCase] = {}
    kind: Kind
    for kind, flows, draws_l_s in (
        ("peak", peak, draws.node_flows_l_s),
        ("least_draw", quiet, quiet_l_s),
    ):
        heads_m = [datum_m + flows.levels_m.get(node, math.nan) for node in range(len(heads))]
        edges_l_s = flows.edges_l_s
        spare_m, least = min((heads_m[node] - needed_m[node], node) for node in judged)
        free_m, highest = max(
            ((heads_m[n] - grounds_m[n], n) for n in consumers), default=(0.0, None)
        )
        cases[kind] = DesignCase(
            kind,
            None,
            sum(draws_l_s),
            heads_m,
            needed_m,
            [edges_l_s.get(index, 0.0) for index in range(len(project.edges))],
            Extreme(least, spare_m),
            None if highest is None else Extreme(highest, free_m),
            {project.sources[0].id: sum(draws_l_s)} if len(project.sources) == 1 else {},
        )
    return DesignCases(design, cases)
