"""What if this pipe bursts: which valves to close, and who loses water."""

from dataclasses import dataclass

from app.calculation.reliability.detailed.loads import loads_of
from app.calculation.reliability.detailed.segments import Joint, joints_of, segments_of
from app.calculation.reliability.detailed.system import ROOT, reached_from, system_of
from app.model.project import Edge, Project, Source, Tower


@dataclass(frozen=True)
class Burst:
    """`on_reserve` are those of the `dry` nodes that a tower still feeds for a time.

    `inflows` are the sources and towers within what is shut, which no valve keeps from the burst.
    """

    valves: list[Joint]
    inflows: list[Source | Tower]
    shut: list[Edge]
    dry: list[str]
    on_reserve: list[str]
    residents: float | None
    draw_m3_h: float


def burst_of(project: Project, position: int) -> Burst:
    """With every pipe isolated alone, its two ends stand for the valves."""
    system = system_of(project)
    loads = loads_of(project, system)
    place_of = {node.id: place for node, place in zip(project.nodes, system.place_of, strict=False)}
    node_count = len(project.nodes)
    items, by_valves = {node_count + position}, project.isolation == "valves"
    if by_valves:
        segment_of = segments_of(project)
        items = {
            item
            for item, segment in enumerate(segment_of)
            if segment == segment_of[node_count + position]
        }
    shut = {system.place_of[item] for item in items}
    fed = reached_from(system.arcs, [ROOT], shut)
    places = system.place_of[:node_count]
    dry = [
        node for node, place in enumerate(places) if place in system.supplied and place not in fed
    ]
    towers = [facility for facility in project.facilities if isinstance(facility, Tower)]
    reserves = [place_of[tower.node] for tower in towers if loads.has_reserve(tower)]
    on_reserve = reached_from(system.arcs, reserves, shut | {*fed})
    feeders: list[Source | Tower] = [*project.sources, *towers]
    return Burst(
        valves=[j for j in joints_of(project) if (j.edge_item in items) != (j.node_item in items)],
        inflows=[feeder for feeder in feeders if place_of[feeder.node] in shut],
        shut=[edge for item, edge in enumerate(project.edges, node_count) if item in items],
        dry=[project.nodes[node].id for node in dry],
        on_reserve=[project.nodes[node].id for node in dry if places[node] in on_reserve],
        residents=sum(loads.residents[node] for node in dry) if loads.residents else None,
        draw_m3_h=sum(loads.draws_m3_h[node] for node in dry),
    )
