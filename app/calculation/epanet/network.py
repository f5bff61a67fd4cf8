"""Define a network as EPANET sees it, in metres and l/s. Links name their nodes by index."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass, field

from app.model.links import Control
from app.model.rules import Rule
from app.model.simulation import SimulationSettings

Points = Sequence[tuple[float, float]]

# No id in a project has a tab, so a name with one is free for an element that is added here. A
# name that begins with one marks an element which means nothing outside EPANET.
ADDED = "\t"
WIDE_MM = 1000.0
_SHORT_M = 0.01
_SMOOTH = {"H-W": 150.0, "D-W": 0.001, "C-M": 0.009}
_REGULATING = ("PRV", "PSV", "FCV")


@dataclass(slots=True)
class Junction:
    """A node whose head is to be found. `demands` are base flows with their patterns' names."""

    name: str
    elevation_m: float
    emitter_l_s: float = 0.0
    demands: Sequence[tuple[float, str | None]] = ()


@dataclass(slots=True)
class Reservoir:
    """A node that holds its head, whatever flows in or out."""

    name: str
    head_m: float
    pattern: str | None = None


@dataclass(slots=True)
class Tank:
    """A node that stores water. Its depth and levels are counted from the head `lowest_m`."""

    name: str
    bottom_m: float
    lowest_m: float
    depth_m: float
    start_level_m: float
    volume_m3: float
    volume_curve: Points = ()  # empty for a cylinder
    dead_volume_m3: float = 0.0
    overflows: bool = False


@dataclass(slots=True)
class _Link:
    name: str
    start: int
    end: int
    is_closed: bool = field(default=False, kw_only=True)


@dataclass(slots=True)
class PipeLink(_Link):
    """A pipe. `roughness` is whatever the network's formula takes."""

    length_m: float
    bore_mm: float
    roughness: float
    loss_coefficient: float = 0.0
    has_check_valve: bool = False
    leak_area_mm2: float = 0.0
    leak_expansion_mm2: float = 0.0


@dataclass(slots=True)
class PumpLink(_Link):
    """A pump, with a curve or else a constant power."""

    curve: Points
    power_kw: float | None = None
    speed: float = 1.0
    pattern: str | None = None
    efficiency_curve: Points = ()
    is_curve_assumed: bool = False


@dataclass(slots=True)
class ValveLink(_Link):
    """A valve of any of EPANET's types. With the defaults it is open, and loses nothing."""

    bore_mm: float = WIDE_MM
    control: Control = "TCV"
    setting: float = 0.0
    loss_coefficient: float = 0.0
    curve: Points = ()
    is_held_open: bool = False


AnyNode = Junction | Reservoir | Tank
AnyLink = PipeLink | PumpLink | ValveLink


@dataclass
class Network:
    """All that EPANET's hydraulics needs. Rules name nodes and links by their names."""

    formula: str  # as EPANET spells it
    viscosity_m2_s: float
    settings: SimulationSettings
    nodes: list[AnyNode] = field(default_factory=list)
    links: list[AnyLink] = field(default_factory=list)
    patterns: dict[str, Sequence[float]] = field(default_factory=dict)
    rules: list[Rule] = field(default_factory=list)

    def add_node(self, node: AnyNode) -> int:
        """Add a node, and return its index."""
        self.nodes.append(node)
        return len(self.nodes) - 1

    def add_link(self, link: AnyLink) -> int:
        """Add a link, and return its index."""
        self.links.append(link)
        return len(self.links) - 1

    def add_junction_beside(self, node: int, name: str) -> int:
        """Add a junction at the elevation of another node, and return its index."""
        return self.add_node(Junction(name, self.elevation_m(node)))

    def short_pipe(self, name: str, start: int, end: int, *, one_way: bool = False) -> PipeLink:
        """Return a pipe so short and wide that it loses no head."""
        roughness = _SMOOTH[self.formula]
        return PipeLink(name, start, end, _SHORT_M, WIDE_MM, roughness, has_check_valve=one_way)

    def elevation_m(self, node: int) -> float:
        """Return the level from which EPANET counts a node's pressure."""
        match self.nodes[node]:
            case Junction(elevation_m=level_m) | Reservoir(head_m=level_m) | Tank(bottom_m=level_m):
                return level_m

    def make_solvable(self) -> None:
        """Add what EPANET insists on, without changing any head or flow."""
        self._separate_valves()
        self._anchor_loose_parts()
        linked = {node for link in self.links for node in (link.start, link.end)}
        lone = [node for node in range(len(self.nodes)) if node not in linked]
        has_junction = any(isinstance(node, Junction) for node in self.nodes)
        for node in lone or ([] if has_junction else [0]):
            name = f"{ADDED}end {node}"
            self.add_link(self.short_pipe(name, node, self.add_junction_beside(node, name)))

    def _separate_valves(self) -> None:
        """Put a short pipe where EPANET refuses a regulating valve.

        That is at a reservoir or a tank, and where a valve holds the head at the end of another.
        """
        valves = [v for v in self.links if isinstance(v, ValveLink) and v.control in _REGULATING]
        valves_at = Counter(node for valve in valves for node in (valve.start, valve.end))
        for valve in valves:
            held_end = {"PRV": "end", "PSV": "start"}.get(valve.control)
            for end in ("start", "end"):
                node = getattr(valve, end)
                is_contested = end == held_end and valves_at[node] > 1
                if is_contested or not isinstance(self.nodes[node], Junction):
                    name = f"{valve.name}{ADDED}{end}"
                    setattr(valve, end, self.add_junction_beside(node, name))
                    self.add_link(self.short_pipe(name, node, getattr(valve, end)))
                    valves_at[node] -= 1

    def _anchor_loose_parts(self) -> None:
        """Tie each part that has no fixed head to a reservoir, by a closed pipe."""
        neighbours: list[list[int]] = [[] for _ in self.nodes]
        for link in self.links:
            neighbours[link.start].append(link.end)
            neighbours[link.end].append(link.start)
        is_junction = [isinstance(node, Junction) for node in self.nodes]
        seen: set[int] = set()
        for root in sorted(range(len(is_junction)), key=is_junction.__getitem__):
            if root in seen:
                continue
            if is_junction[root]:
                name = f"{ADDED}anchor {root}"
                anchor = self.add_node(Reservoir(name, self.elevation_m(root)))
                self.links[self.add_link(self.short_pipe(name, anchor, root))].is_closed = True
            seen.add(root)
            waiting = [root]
            while waiting:
                for node in neighbours[waiting.pop()]:
                    if node not in seen:
                        seen.add(node)
                        waiting.append(node)
