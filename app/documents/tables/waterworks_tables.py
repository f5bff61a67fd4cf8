"""Lay out the tables of a whole design, which the pages, the note and the commands all show."""

from collections.abc import Mapping, Sequence
from typing import NamedTuple

from app.calculation.hydraulics.balance import WaterBalance
from app.calculation.hydraulics.design import Design, SourceDuty
from app.calculation.waterworks.cases import DesignCase, DesignCases, Extreme
from app.calculation.waterworks.regime import running_shares
from app.calculation.waterworks.rings import Ring
from app.common.i18n import Fixed, Listing, Text
from app.common.i18n.units import M3_H_PER_L_S
from app.model.project import Project

ONE_POINT = Text(
    "Only one point of the pump's curve is known. The rest is assumed: a parabola with a third more"
    " head at no flow. It has to be checked against the maker's."
)
ABOUT_RINGS = Text(
    "Flows and losses are positive in the direction in which a ring's nodes are named. The losses"
    " are found anew from the flows, and their sum round a ring, its closure, must be near 0."
)


class Table(NamedTuple):
    """A table of results. A cell that is not known is None, and `total` is a last row in bold."""

    title: Text
    head: Sequence[object]
    rows: list[list[object]]
    total: list[object] | None = None


def balance_table(project: Project, balance: WaterBalance) -> Table:
    """Return who uses how much of the greatest day's water."""
    consumers, day_m3 = {each.id: each for each in project.consumers}, balance.day_m3
    rows: list[list[object]] = []
    for use in balance.uses:
        own = consumers.get(use.name) if isinstance(use.name, str) else None
        count = own and Listing([own.count, *filter(None, [own.unit])], " ")
        figures = _volumes(use.day_m3, max(use.hourly_m3), day_m3)
        rows.append([use.name, own and own.node, count, own and own.use_l_per_day, *figures])
    return Table(
        Text("Balance of the greatest day's water"),
        [
            *(Text("Who draws"), Text("Node"), Text("Number"), Text("Norm, l/day")),
            *(Text("Use, m³/day"), Text("Share, %"), Text("Greatest hour, m³/h")),
        ],
        rows,
        [Text("In all"), "", "", "", *_volumes(day_m3, max(balance.hourly_m3), day_m3)],
    )


def sources_table(project: Project, duties: Sequence[SourceDuty]) -> Table:
    """Return each source's flow, hours, levels and pump."""
    rows: list[list[object]] = []
    for duty in duties:
        source = project.sources[duty.position]
        hours = (
            Text("standby") if source.is_standby else round(sum(running_shares(project, source)), 1)
        )
        flows = Fixed(duty.flow_l_s, 2), Fixed(duty.flow_l_s * M3_H_PER_L_S, 1)
        heads = (_fixed(duty.pumping_level_m, 2), _fixed(duty.pump_head_m, 1))
        rows.append([source.id, *flows, source.yield_m3_h, hours, *heads, source.pump_name])
    head = [Text("Source"), Text("Flow, l/s"), Text("Flow, m³/h"), Text("Yield, m³/h")]
    head += [Text("Hours a day"), Text("Pumping level, m"), Text("Pump head, m"), Text("Pump")]
    return Table(Text("Sources and their pumps"), head, rows)


def cases_table(cases: DesignCases) -> Table:
    """Return the design cases side by side, a column for each."""
    project, shown = cases.design.project, [*cases.shown.values()]

    def at_node(extreme: Extreme | None) -> Text | None:
        if extreme is None:
            return None
        name = project.nodes[extreme.node].id
        return Text("{metres} (node {id})", metres=Fixed(extreme.metres, 2), id=name)

    def dictating(case: DesignCase) -> Extreme | None:
        if case.least_spare is None:
            return None
        node = case.least_spare.node
        return Extreme(node, case.heads_m[node] - (project.nodes[node].elevation_m or 0.0))

    rows: list[list[object]] = [
        [Text("Draw, l/s"), *(Fixed(case.draw_l_s, 2) for case in shown)],
        [Text("From the sources, l/s"), *(_sum(case.from_sources_l_s) for case in shown)],
        [Text("From the towers, l/s"), *(_sum(case.from_towers_l_s) for case in shown)],
        [Text("Free head at the dictating node, m"), *(at_node(dictating(c)) for c in shown)],
        [
            Text("Head to spare there, m"),
            *(c.least_spare and Fixed(c.least_spare.metres, 2) for c in shown),
        ],
        [Text("Greatest free head, m"), *(at_node(case.highest) for case in shown)],
    ]
    head = [Text("Case"), *(case.name(project) for case in shown)]
    return Table(Text("Design cases"), head, [row for row in rows if any(row[1:])])


def hydrants_table(cases: DesignCases, available_l_s: Mapping[int, float]) -> Table:
    """Return each hydrant's head with the fire there, and the flow that it can give."""
    nodes = cases.design.project.nodes
    rows: list[list[object]] = [
        [
            *(nodes[node].id, _fixed(free_head_m, 2)),
            *((nodes[least.node].id, Fixed(least.metres, 2)) if least else (None, None)),
            _fixed(available_l_s.get(node), 1),
        ]
        for node, free_head_m, least in cases.hydrants
    ]
    head = [Text("Hydrant at node"), Text("Free head, m"), Text("Dictating node")]
    head += [Text("Head to spare there, m"), Text("Flow available, l/s")]
    return Table(Text("A fire at each hydrant in turn"), head, rows)


def ring_table(design: Design, ring: Ring) -> Table:
    """Return the flows and losses round a ring, positive in the direction of going round."""
    project, edges = design.project, design.project.edges
    rows: list[list[object]] = []
    for edge, flow_l_s, loss_m in ring.legs:
        conduit = (flow := design.flow_in(edge)) and flow.conduit
        figures = edges[edge].length_m, conduit.size.diameter_mm if conduit else None
        rows.append([edges[edge].id, *figures, Fixed(flow_l_s, 3), Fixed(loss_m, 3)])
    names = Listing([project.nodes[node].id for node in ring.nodes], "–")
    return Table(
        Text("Ring {nodes}", nodes=names),
        [Text("Pipe"), Text("L, m"), Text("D, mm"), Text("Flow, l/s"), Text("Loss, m")],
        rows,
        [Text("Closure"), "", "", "", Fixed(ring.closure_m, 3)],
    )


def about_tanks(design: Design) -> list[Text]:
    """Return a sentence on each tower of a whole design: its level, its height and its tank."""
    completed, sentences = design.found and design.found.project, []
    heights_m = design.required.tower_heights_m if design.required else {}
    for given, tower in zip(
        design.project.towers, completed.towers if completed else (), strict=False
    ):
        sentences.append(
            Text(
                "“{tower}” holds {volume} m³. Its lowest usable level is {level} m, which is"
                " {height} m"
                " above the ground.",
                tower=tower.id,
                volume=tower.volume_m3,
                level=_fixed(tower.head_m, 2),
                height=_fixed(heights_m.get(tower.id), 2) or "—",
            )
        )
        if given.depth_m is None:
            sentences.append(
                Text("The depth of its water is assumed to be {depth} m.", depth=tower.depth_m)
            )
    return sentences


def _volumes(day_m3: float, hour_m3: float, whole_m3: float) -> list[Fixed]:
    return [Fixed(day_m3, 1), Fixed(100 * day_m3 / (whole_m3 or 1.0), 1), Fixed(hour_m3, 2)]


def _sum(flows_l_s: Mapping[str, float]) -> Fixed | None:
    return Fixed(sum(flows_l_s.values()), 2) if flows_l_s else None


def _fixed(value: float | None, decimals: int) -> Fixed | None:
    return None if value is None else Fixed(value, decimals)
