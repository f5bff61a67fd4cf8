"""The schematic of a network, with an overlay, in the coordinates of an SVG picture."""

import bisect
import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass

from app.figures.layout import Place, node_places
from app.figures.overlays import Overlay
from app.model.network import pipes_at_nodes
from app.model.project import Pipe, Project

WIDTH, _MOST_HEIGHT, _MARGIN = 560, 540, 44
_MOST_LABELLED = 60
_VALVE_OFFSET = 16
_LABEL_ROOM = 130
# From the least value to the greatest. Lightness falls steadily, so they also differ in grey print.
_COLOURS = ("#e8930c", "#c4562f", "#8e3b72", "#41459a", "#12263f")
_UNKNOWN = "#8795a3"


@dataclass(frozen=True)
class Band:
    colour: str
    low: float
    high: float


@dataclass(frozen=True)
class DrawnNode:
    id: str
    place: Place
    label_place: Place | None
    label_anchor: str
    colour: str
    is_source: bool
    facilities: list[str]


@dataclass(frozen=True)
class DrawnPipe:
    pipe: Pipe
    start: Place
    end: Place
    colour: str
    valves: tuple[Place, ...]

    @property
    def bearing_deg(self) -> float:
        return round(math.degrees(_bearing(self.start, self.end)), 1)

    @property
    def reading_deg(self) -> float:
        """Along the pipe, and never upside down."""
        return (self.bearing_deg + 90) % 180 - 90

    @property
    def length(self) -> float:
        return math.dist(self.start, self.end)

    def at(self, share: float) -> Place:
        return _between(self.start, self.end, share)


@dataclass(frozen=True)
class Schematic:
    height: float
    nodes: list[DrawnNode]
    pipes: list[DrawnPipe]
    overlay: Overlay
    legend: list[Band]
    width: float = WIDTH


def schematic_of(project: Project, overlay: Overlay) -> Schematic | None:
    """None where there is nothing to draw."""
    if not project.nodes:
        return None
    places, height = _fitted(node_places(project))
    legend, colours = _coloured(overlay.values, overlay.decimals)
    sources = {source.node for source in project.sources}
    facilities: dict[str, list[str]] = {}
    for facility in project.facilities:
        facilities.setdefault(facility.node, []).append(facility.id)

    nodes = []
    for node, pipes in pipes_at_nodes(project).items():
        neighbours = [places[pipe.other_end(node)] for pipe in pipes]
        label_place, anchor = _label(places[node], neighbours, len(node))
        is_notable = node in sources or node == overlay.lit_node
        nodes.append(
            DrawnNode(
                id=node,
                place=places[node],
                label_place=label_place if is_notable or len(places) <= _MOST_LABELLED else None,
                label_anchor=anchor,
                colour=colours.get(node, _UNKNOWN),
                is_source=node in sources,
                facilities=facilities.get(node, []),
            )
        )
    drawn_pipes = []
    for pipe in project.pipes:
        start, end = places[pipe.start], places[pipe.end]
        lesser = min(pipe.start, pipe.end, key=lambda node: overlay.values.get(node, -math.inf))
        valves = tuple(
            _near(start, end) if at == "from" else _near(end, start) for at in pipe.valves
        )
        drawn_pipes.append(DrawnPipe(pipe, start, end, colours.get(lesser, _UNKNOWN), valves))
    return Schematic(height, nodes, drawn_pipes, overlay, legend)


def _coloured(values: Mapping[str, float], decimals: int) -> tuple[list[Band], dict[str, str]]:
    """Bands with about as many nodes each: equal widths would be spent on the source's T alone."""
    shown = {key: round(value, decimals) for key, value in values.items()}
    ordered = sorted({value for value in shown.values() if math.isfinite(value)})
    if not ordered:
        return [], {}
    count = min(len(_COLOURS), max(len(ordered) - 1, 1))
    edges = [ordered[step * (len(ordered) - 1) // count] for step in range(count + 1)]
    bands = [Band(_COLOURS[i], edges[i], edges[i + 1]) for i in range(count)]
    tops = edges[1:-1]
    return bands, {key: _COLOURS[bisect.bisect_left(tops, value)] for key, value in shown.items()}


def _fitted(places: Mapping[str, Place]) -> tuple[dict[str, Place], float]:
    xs, ys = zip(*places.values(), strict=True)
    left, top, width, height = min(xs), max(ys), max(xs) - min(xs), max(ys) - min(ys)
    zoom = 1 / max(width / (WIDTH - 2 * _MARGIN), height / (_MOST_HEIGHT - 2 * _MARGIN), 1e-9)
    indent = (WIDTH - width * zoom) / 2
    fitted = {
        node: (round(indent + (x - left) * zoom, 1), round(_MARGIN + (top - y) * zoom, 1))
        for node, (x, y) in places.items()
    }
    return fitted, round(height * zoom + 2 * _MARGIN)


def _label(place: Place, neighbours: Sequence[Place], length: int) -> tuple[Place, str]:
    """Put a node's label in the widest gap between its pipes."""
    bearings = sorted(_bearing(place, neighbour) for neighbour in neighbours) or [math.pi / 2]
    gaps = zip(bearings, [*bearings[1:], bearings[0] + math.tau], strict=True)
    bearing = sum(max(gaps, key=lambda gap: round(gap[1] - gap[0], 1))) / 2
    across, down = math.cos(bearing), math.sin(bearing)
    anchor = "start" if across > 0.8 else "end" if across < -0.8 else "middle"
    if not _LABEL_ROOM < place[0] < WIDTH - _LABEL_ROOM and length > 3:
        # At the picture's edge a long label runs inwards, above or below its node.
        above = -1 if down < 0 else 1
        return (place[0], place[1] + 22 * above), "start" if place[0] < WIDTH / 2 else "end"
    reach = 12 if anchor != "middle" else 18 + 10 * abs(across)
    return (round(place[0] + reach * across, 1), round(place[1] + reach * down, 1)), anchor


def _near(end: Place, other: Place) -> Place:
    return _between(end, other, min(_VALVE_OFFSET / (math.dist(end, other) or 1), 0.35))


def _between(start: Place, end: Place, share: float) -> Place:
    x, y = (round(near + (far - near) * share, 1) for near, far in zip(start, end, strict=True))
    return x, y


def _bearing(start: Place, end: Place) -> float:
    return math.atan2(end[1] - start[1], end[0] - start[0])
