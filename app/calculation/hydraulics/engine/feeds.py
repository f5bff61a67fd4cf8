"""Add a project's sources and towers to its network.

A feed can be the node itself, as in EPANET's own files, or hang from the node behind a valve. The
node then stays a junction, which can have a draw, and the feed can be shut, limited or switched.
"""

from app.calculation.epanet.network import ADDED, Reservoir, Tank, ValveLink
from app.calculation.hydraulics.engine.compiler import Compiled
from app.calculation.hydraulics.pumps import is_pump_curve, is_rising
from app.common.errors import Location
from app.model.project import Project, Source, Tower

# A float valve holds this much over the full level, so that the tank's inlet stays firmly shut.
_OVERFILL_M = 0.002


def is_plain(source: Source) -> bool:
    """Whether a source only holds a head: it has no curve, no set flow, and no start or stop."""
    return not (
        is_pump_curve(source.curve) or source.flow_l_s or source.is_switched or source.is_standby
    )


def given_head_m(project: Project, source: Source) -> float | None:
    """Return a source's head: its own, or that of another source at its node."""
    beside = (other.head_m for other in project.sources if other.node == source.node)
    return next((head_m for head_m in (source.head_m, *beside) if head_m is not None), None)


def suction_level_m(compiled: Compiled, source: Source) -> float:
    """Return the level that a source's pump lifts from: its water's, or else the ground's."""
    if (level_m := source.pumping_level_m()) is not None:
        return level_m
    return compiled.network.elevation_m(compiled.position[source.node])


def hang_source(compiled: Compiled, index: int, node: int, *, one_way: bool) -> None:
    """Join a source to a node, through its pump or through a valve that limits its flow.

    A source with no head yet gets that of the ground, for `stand_ins` to replace.
    """
    network, source = compiled.network, compiled.project.sources[index]
    location, name = ("sources", index), f"{source.id}{ADDED}source"
    if is_pump_curve(source.curve):
        store = network.add_node(Reservoir(name, suction_level_m(compiled, source)))
        compiled.gates[location] = compiled.add_pump(location, source, name, store, node)
        compiled.stores[location] = store
        return
    head_m = given_head_m(compiled.project, source)
    reservoir = Reservoir(name, network.elevation_m(node) if head_m is None else head_m)
    reservoir.pattern = source.head_pattern
    compiled.stores[location] = outlet = network.add_node(reservoir)
    if one_way or source.flow_l_s:
        store, outlet = outlet, network.add_junction_beside(node, f"{name}{ADDED}outlet")
        network.add_link(network.short_pipe(f"{name}{ADDED}check", store, outlet, one_way=True))
    gate = ValveLink(name, outlet, node)
    if source.flow_l_s:
        gate.control, gate.setting = "FCV", source.flow_l_s
    compiled.gates[location] = network.add_link(gate)


def limit_to_yields(compiled: Compiled) -> None:
    """Let no source give more than its yield, however strong its pump is."""
    for index, source in enumerate(compiled.project.sources):
        if not source.yield_m3_h or (gate := compiled.gates.get(("sources", index))) is None:
            continue
        valve = compiled.network.links[gate]
        if not isinstance(valve, ValveLink):
            valve = compiled.add_valve_after(gate, "yield")
        limit_l_s = valve.setting if valve.control == "FCV" else source.yield_l_s
        valve.control, valve.setting = "FCV", min(limit_l_s, source.yield_l_s)


def stop_standby_sources(compiled: Compiled) -> None:
    """Close the sources that run only in another's place."""
    for index, source in enumerate(compiled.project.sources):
        if source.is_standby:
            compiled.network.links[compiled.gates["sources", index]].is_closed = True


def hang_store(compiled: Compiled, location: Location, store: Reservoir | Tank, node: int) -> None:
    """Join a tower's tank, or a reservoir that stands for it, to a node."""
    compiled.stores[location] = index = compiled.network.add_node(store)
    compiled.gates[location] = compiled.network.add_link(ValveLink(store.name, index, node))


def put_in_line(compiled: Compiled, location: Location, store: Reservoir | Tank, node: int) -> None:
    """Turn a node into a reservoir or a tank."""
    store.name = compiled.network.nodes[node].name
    compiled.network.nodes[node], compiled.stores[location] = store, node


def add_float_valve(compiled: Compiled, location: Location, tank: Tank, node: int) -> int:
    """Throttle the water that comes to a tower's node while its tank is full. Return the inlet.

    EPANET shuts a full tank's inlet for a whole step, in which the tank drains though its pump
    runs. Here the tank hangs beside the line, and a pressure-reducing valve holds its full level.
    A check valve beside that one lets the tower feed back towards the sources.
    """
    network, inlet = compiled.network, compiled.split_off_inlet(node)
    full_m = tank.lowest_m + tank.depth_m + _OVERFILL_M - network.elevation_m(node)
    name = f"{tank.name}{ADDED}inlet"
    valve = ValveLink(name, inlet, node, control="PRV", setting=full_m)
    compiled.float_valves[location] = network.add_link(valve)
    network.add_link(network.short_pipe(f"{name}{ADDED}back", node, inlet, one_way=True))
    return inlet


def tank_of(tower: Tower, ground_m: float | None) -> Tank:
    """Return the tank of a tower whose level, depth and volume are known. It starts full."""
    lowest_m, depth_m = tower.head_m or 0.0, tower.depth_m or 0.0
    start_m = depth_m if tower.start_level_m is None else min(tower.start_level_m, depth_m)
    bottom_m = lowest_m if ground_m is None else min(ground_m, lowest_m)
    tank = Tank(
        f"{tower.id}{ADDED}tank", bottom_m, lowest_m, depth_m, start_m, tower.volume_m3 or 0.0
    )
    tank.dead_volume_m3, tank.overflows = tower.dead_volume_m3, tower.overflows
    shape = tower.volume_curve
    if is_rising(shape) and shape[0] == (0, 0) and all(shape[-1]) and depth_m:
        # The curve gives the shape, and the tower's own figures its size.
        top_m, top_m3 = shape[-1]
        tank.volume_curve = [(m * depth_m / top_m, m3 * tank.volume_m3 / top_m3) for m, m3 in shape]
    return tank
