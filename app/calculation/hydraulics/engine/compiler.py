"""Translate a project's nodes, pipes, pumps and valves into EPANET's terms.

Each node and edge keeps its position in the project as its index in the network. Whatever has to be
added comes after them. Sources and towers are added by `feeds`.
"""

from collections.abc import Collection, Mapping
from dataclasses import dataclass, field

from app.calculation.epanet.network import (
    ADDED,
    AnyLink,
    Junction,
    Network,
    PipeLink,
    PumpLink,
    ValveLink,
)
from app.calculation.epanet.units import FORMULAS
from app.calculation.hydraulics.conduit import Conduit
from app.calculation.hydraulics.power import Span
from app.calculation.hydraulics.pumps import (
    can_regulate,
    has_its_own_drive,
    is_pump_curve,
    is_rising,
)
from app.calculation.hydraulics.supply import boosters_in_line
from app.common.errors import Location
from app.common.lazy import cached_property
from app.model.links import ControlValve, IsolatingValve, Pump
from app.model.network import node_positions, spanning_forest
from app.model.nodes_and_pipes import Pipe
from app.model.project import Project
from app.model.pumping import Pumping

_STARTING_C = 140.0  # the solver replaces it with the one that gives Shevelev's loss
# Hazen-Williams' constant is 10.667 in our working, and 4.727 in EPANET's feet. They differ by
# 0.003 %.
_OUR_CONSTANT_OVER_EPANETS = 10.667 / (4.727 * 0.3048**4.871 / 0.028317**1.852)
_USUAL_VALVE_MM = 100.0
_ANY_DUTY = ((1.0, 1.0),)  # until `stand_ins` has found one


@dataclass
class Compiled:
    """A project's network, with the indices of the links and nodes that stand for its parts.

    `pumps` are keyed by where the pump, station or source is in the project. `gates` are the valves
    through which sources and towers feed, and `stores` the reservoirs and tanks behind them.
    """

    project: Project
    conduits: Mapping[int, Conduit]
    network: Network
    pumps: dict[Location, int] = field(default_factory=dict)
    gates: dict[Location, int] = field(default_factory=dict)
    stores: dict[Location, int] = field(default_factory=dict)
    float_valves: dict[Location, int] = field(default_factory=dict)
    idle_spans: dict[Location, list[Span]] = field(default_factory=dict)  # for lack of power

    @cached_property
    def position(self) -> dict[str, int]:
        """Each node's index by its id."""
        return node_positions(self.project)

    def add_pump(self, location: Location, unit: Pumping, name: str, start: int, end: int) -> int:
        """Add the pump of a station or a source, and return its index."""
        self.pumps[location] = self.network.add_link(_pump(unit, name, start, end))
        return self.pumps[location]

    def add_valve_after(self, index: int, purpose: str) -> ValveLink:
        """Put an open valve between a link and its end node, and return it."""
        link = self.network.links[index]
        name, end = f"{link.name}{ADDED}{purpose}", link.end
        link.end = self.network.add_junction_beside(end, name)
        self.network.add_link(valve := ValveLink(name, link.end, end))
        return valve

    def split_off_inlet(self, node: int) -> int:
        """Move the links that bring water to a node onto a junction of their own, and return it."""
        network = self.network
        inlet = network.add_junction_beside(node, f"{network.nodes[node].name}{ADDED}inlet")
        for edge in self._edges_into(node):
            link = network.links[edge]
            link.start, link.end = (inlet if end == node else end for end in (link.start, link.end))
        return inlet

    def _edges_into(self, node: int) -> Collection[int]:
        """Return the edges by which the sources reach a node, as opposed to those that lead on.

        On a ring that is every edge. Those drawn towards the node then count, or else the nearest.
        """
        project, name = self.project, self.project.nodes[node].id
        meeting = {i: e for i, e in enumerate(project.edges) if name in (e.start, e.end)}
        roots = [source.node for source in project.sources if source.node != name]
        before = spanning_forest(project, roots, without=meeting)
        fed = [i for i, edge in meeting.items() if before.rank_of(edge.other_end(name)) >= 0]
        fed = [i for i in fed if not meeting[i].one_way or meeting[i].end == name]
        if len(fed) < max(len(meeting), 2):
            return fed
        drawn = [index for index in fed if meeting[index].end == name]
        nearest = min(fed, key=lambda index: before.rank_of(meeting[index].other_end(name)))
        return drawn if 0 < len(drawn) < len(fed) else [nearest]


def compile_network(project: Project, conduits: Mapping[int, Conduit]) -> Compiled:
    """Translate all but the sources, towers and rules. A pipe with no conduit is closed."""
    hydraulics = project.hydraulics
    formula = next((key for key, name in FORMULAS.items() if name == hydraulics.formula), "H-W")
    network = Network(formula, hydraulics.viscosity_m2_s, project.simulation)
    network.patterns = {pattern.id: pattern.factors for pattern in project.patterns}
    network.nodes = [Junction(n.id, n.elevation_m or 0.0, n.emitter_l_s) for n in project.nodes]
    compiled = Compiled(project, conduits, network)
    position, is_ours = compiled.position, not project.simulation.as_in_epanet
    for index, edge in enumerate(project.edges):
        start, end = position[edge.start], position[edge.end]
        link: AnyLink
        if isinstance(edge, Pipe):
            conduit = conduits.get(index)
            link = (
                _pipe(edge, conduit, start, end, is_ours=is_ours)
                if conduit
                else network.short_pipe(edge.id, start, end)
            )
        elif isinstance(edge, Pump):
            link = _pump(edge, edge.id, start, end)
            compiled.pumps[project.location_of_edge(index)] = index
        else:
            link = _valve(edge, start, end)
        is_unknown = isinstance(edge, Pipe) and index not in conduits
        link.is_closed = edge.closed or edge.starts_closed or is_unknown
        network.links.append(link)
    for index, station in boosters_in_line(project):
        node = position[station.node]
        name = f"{station.id}{ADDED}pump"
        compiled.add_pump(
            ("facilities", index), station, name, compiled.split_off_inlet(node), node
        )
    return compiled


def _pipe(pipe: Pipe, conduit: Conduit, start: int, end: int, *, is_ours: bool) -> PipeLink:
    stretch = 1 + conduit.settings.local_loss_percent / 100  # local losses, as a longer pipe
    if is_ours and conduit.settings.formula in ("shevelev", "hazen_williams"):
        stretch *= _OUR_CONSTANT_OVER_EPANETS
    return PipeLink(
        pipe.id,
        start,
        end,
        pipe.length_m * stretch,
        conduit.bore_m * 1000,
        _STARTING_C if conduit.settings.formula == "shevelev" else conduit.roughness,
        pipe.loss_coefficient,
        pipe.one_way,
        pipe.leak_area_mm2 / stretch,
        pipe.leak_expansion_mm2 / stretch,
    )


def _pump(unit: Pumping, name: str, start: int, end: int) -> PumpLink:
    pump = PumpLink(name, start, end, unit.curve if is_pump_curve(unit.curve) else ())
    if unit.efficiency_percent:
        pump.efficiency_curve = ((1.0, unit.efficiency_percent),)
    if isinstance(unit, Pump):
        pump.power_kw, pump.speed = unit.power_kw, unit.speed
        pump.pattern = None if unit.closed else unit.speed_pattern  # a pattern would start it
        if is_rising(unit.efficiency_curve):
            pump.efficiency_curve = unit.efficiency_curve
    if not has_its_own_drive(unit):
        pump.curve, pump.is_curve_assumed = _ANY_DUTY, True
    return pump


def _valve(valve: IsolatingValve | ControlValve, start: int, end: int) -> ValveLink:
    bore_mm, loss = valve.diameter_mm or _USUAL_VALVE_MM, valve.loss_coefficient
    if isinstance(valve, IsolatingValve) or not can_regulate(valve):
        return ValveLink(valve.id, start, end, bore_mm, "TCV", 0.0, loss, is_held_open=loss > 0)
    curve = valve.valve_curve if is_rising(valve.valve_curve) else ()
    if valve.control == "GPV" and len(curve) == 1:  # EPANET draws a line through two points
        curve = ((0.0, 0.0), *curve) if curve[0][0] else (*curve, (1.0, curve[0][1]))
    setting = valve.setting or 0.0
    return ValveLink(
        valve.id, start, end, bore_mm, valve.control, setting, loss, curve, valve.held_open
    )
