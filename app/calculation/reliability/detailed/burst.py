"""Find which valves to close, and who loses water, if a given pipe bursts."""

from dataclasses import dataclass

from app.calculation.reliability.detailed.loads import loads_of
from app.calculation.reliability.detailed.segments import Joint, joints_of, segments_of
from app.calculation.reliability.detailed.system import ROOT, reached_from, system_of
from app.model.nodes_and_pipes import Edge
from app.model.project import Project, Source, Tower


@dataclass(frozen=True)
class Burst:
    """The effects of one burst: the `valves` to close, the edges `shut` and the nodes left `dry`.

    `on_reserve` are the dry nodes that a tower still feeds for a time. `inflows` are the sources
    and towers within what is shut, which no valve keeps from the burst. `residents` and `draw_m3_h`
    are sums over the dry nodes.
    """

    valves: list[Joint]
    inflows: list[Source | Tower]
    shut: list[Edge]
    dry: list[str]
    on_reserve: list[str]
    residents: float | None
    draw_m3_h: float


def burst_of(project: Project, position: int) -> Burst:
    """Return the effects of a burst of the pipe with this index in `project.pipes`.

    Where every pipe is isolated alone, the pipe's two ends stand for the valves.
    """
    system = system_of(project)
    loads = loads_of(project, system)
    vertex_of = {
        node.id: vertex for node, vertex in zip(project.nodes, system.vertex_of, strict=False)
    }
    node_count = len(project.nodes)
    items, by_valves = {node_count + position}, project.isolation == "valves"
    if by_valves:
        segment_of = segments_of(project)
        items = {
            item
            for item, segment in enumerate(segment_of)
            if segment == segment_of[node_count + position]
        }
    shut = {system.vertex_of[item] for item in items}
    fed = reached_from(system.arcs, [ROOT], shut)
    vertices = system.vertex_of[:node_count]
    dry = [
        node
        for node, vertex in enumerate(vertices)
        if vertex in system.supplied and vertex not in fed
    ]
    towers = [facility for facility in project.facilities if isinstance(facility, Tower)]
    reserves = [vertex_of[tower.node] for tower in towers if loads.has_reserve(tower)]
    on_reserve = reached_from(system.arcs, reserves, shut | {*fed})
    feeders: list[Source | Tower] = [*project.sources, *towers]
    return Burst(
        valves=[j for j in joints_of(project) if (j.edge_item in items) != (j.node_item in items)],
        inflows=[feeder for feeder in feeders if vertex_of[feeder.node] in shut],
        shut=[edge for item, edge in enumerate(project.edges, node_count) if item in items],
        dry=[project.nodes[node].id for node in dry],
        on_reserve=[project.nodes[node].id for node in dry if vertices[node] in on_reserve],
        residents=sum(loads.residents[node] for node in dry) if loads.residents else None,
        draw_m3_h=sum(loads.draws_m3_h[node] for node in dry),
    )
