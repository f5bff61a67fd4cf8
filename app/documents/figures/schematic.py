"""Lay out the schematic of a network, with an overlay, in the coordinates of an SVG picture."""

import itertools
import math
from collections import defaultdict
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from typing import NamedTuple

from app.documents.figures.colour_scales import Band
from app.documents.figures.layout import schematic_points
from app.documents.figures.overlays import UNKNOWN_COLOUR, Overlay
from app.documents.figures.plan_symbols import symbols_at_nodes
from app.model.geometry import Point, given_points, length_of, point_on, rounded
from app.model.links import ControlValve, IsolatingValve, Pump
from app.model.network import edges_at_nodes
from app.model.nodes_and_pipes import Edge
from app.model.project import Project

WIDTH, _MAX_HEIGHT, _MARGIN = 560, 540, 44
_MAX_LABELLED = 60
_VALVE_OFFSET = 16
_LABEL_MARGIN = 130


@dataclass(frozen=True)
class DrawnNode:
    """A node as the schematic draws it, with the position of its label."""

    id: str
    point: Point
    label_point: Point | None
    label_anchor: str
    colour: str
    is_source: bool
    facilities: list[str]
    symbol: str | None


class Mark(NamedTuple):
    """A point of a pipe, and the bearing of the pipe there from its `from` end."""

    point: Point
    bearing_deg: float

    @property
    def reading_deg(self) -> float:
        """The angle for text that runs along the pipe and is never upside down."""
        return (self.bearing_deg + 90) % 180 - 90


@dataclass(frozen=True)
class DrawnPipe:
    """A pipe or other link as the schematic draws it: a coloured polyline."""

    pipe: Edge
    line: list[Point]
    colour: str

    @property
    def length(self) -> float:
        return length_of(self.line)

    @property
    def valves(self) -> list[Mark]:
        """The marks for valve symbols: near the ends, and midway if the link is a valve."""
        share = min(_VALVE_OFFSET / (self.length or 1), 0.35)
        own = [self.at(0.5)] if isinstance(self.pipe, IsolatingValve | ControlValve) else []
        return own + [self.at(share if end == "from" else 1 - share) for end in self.pipe.valves]

    def at(self, share: float) -> Mark:
        """Return the mark at a share of the line's length, from 0 to 1."""
        point, leg = point_on(self.line, share)
        return Mark(rounded(point), round(math.degrees(_bearing(*self.line[leg : leg + 2])), 1))


class Stroke(NamedTuple):
    """All the lines or dots of one style and colour, joined into one SVG path."""

    look: str
    colour: str
    path: str


@dataclass(frozen=True)
class Schematic:
    """A network laid out for drawing.

    A large network is drawn as `strokes`, and only its few notable `nodes` and `pipes` are listed.
    The plan editor shows the rest.
    """

    height: float
    nodes: list[DrawnNode]
    pipes: list[DrawnPipe]
    strokes: list[Stroke]
    overlay: Overlay
    legend: list[Band]
    badges: list[tuple[int, Point, Point]]  # each number, its place, and where it is written
    width: float = WIDTH

    @property
    def symbols(self) -> list[str]:
        """The keys of the symbols that are drawn, for the legend."""
        keys = [n.symbol for n in self.nodes if n.symbol and (n.is_source or n.facilities)]
        for drawn in () if self.strokes else self.pipes:
            if isinstance(drawn.pipe, Pump):
                keys.append("pump")
            if drawn.pipe.valves or isinstance(drawn.pipe, IsolatingValve | ControlValve):
                keys.append("valve")
        return [*dict.fromkeys(keys)]


def schematic_of(project: Project, overlay: Overlay, *, in_full: bool = False) -> Schematic | None:
    """Lay out a project's schematic, or return None if it has no nodes.

    With `in_full`, every node and pipe is listed, however large the network is.
    """
    if not project.nodes:
        return None
    laid_out = schematic_points(project)
    # Bends are in the project's own coordinates, so they are left out of a tree layout.
    has_bends = given_points(project).items() <= laid_out.items()
    bends = {edge.id: edge.vertices if has_bends else () for edge in project.edges}
    fitted, height = _fitting([*laid_out.values(), *itertools.chain(*bends.values())])
    points = {node: fitted(point) for node, point in laid_out.items()}
    lines = {
        p.id: [points[p.start], *map(fitted, bends[p.id]), points[p.end]] for p in project.edges
    }
    legend, colours, pipe_colours = overlay.colours(project)
    symbols = symbols_at_nodes(project)
    sources = {source.node for source in project.sources}
    facilities: dict[str, list[str]] = {}
    for facility in project.facilities:
        facilities.setdefault(facility.node, []).append(facility.id)

    is_large = len(points) > _MAX_LABELLED and not in_full
    notable = {*sources, *facilities, overlay.lit_node, *overlay.marked}
    nodes: list[DrawnNode] = []
    for node, meeting in edges_at_nodes(project).items():
        if is_large and node not in notable:
            continue
        neighbours = [lines[pipe.id][1 if pipe.start == node else -2] for pipe in meeting]
        has_valves = len(meeting) > 2 and any(p.end_at(node) in p.valves for p in meeting)
        is_wide = has_valves or node in sources or node in facilities
        label_point, anchor = _label(points[node], neighbours, len(node), is_wide)
        taken = (other.label_point for other in nodes if other.label_point and is_large)
        is_crowded = node in facilities or node in overlay.marked
        is_crowded |= node != overlay.lit_node and any(
            abs(x - label_point[0]) < _LABEL_MARGIN and abs(y - label_point[1]) < 22
            for x, y in taken
        )
        is_unnamed = overlay.named is not None and node not in overlay.named
        nodes.append(
            DrawnNode(
                id=node,
                point=points[node],
                label_point=None if (is_large and is_crowded) or is_unnamed else label_point,
                label_anchor=anchor,
                colour=colours.get(node, UNKNOWN_COLOUR),
                is_source=node in sources,
                facilities=facilities.get(node, []),
                symbol=symbols.get(node),
            )
        )
    shown = {*overlay.lit_pipes, overlay.centre and overlay.centre.pipe}
    pipes = [
        DrawnPipe(p, lines[p.id], pipe_colours.get(p.id, UNKNOWN_COLOUR))
        for p in project.edges
        if not is_large or p.id in shown
    ]
    strokes = (
        [*_strokes(project, overlay, points, lines, colours, pipe_colours)] if is_large else []
    )
    spots = [
        (number, points[name] if share is None else rounded(point_on(lines[name], share)[0]))
        for number, name, share in overlay.badges
    ]
    drawn_at = [
        *(point for node in nodes for point in (node.point, node.label_point) if point),
        *(valve.point for pipe in pipes if spots for valve in pipe.valves),
    ]
    return Schematic(height, nodes, pipes, strokes, overlay, legend, [*_apart(spots, drawn_at)])


def _apart(
    spots: Sequence[tuple[int, Point]], drawn_at: Sequence[Point]
) -> Iterator[tuple[int, Point, Point]]:
    """Yield each number with its place, and a point beside that which is clear of all else."""
    taken = [*(point for _, point in spots), *drawn_at]
    for number, (x, y) in spots:
        around = [
            (round(x + reach * math.cos(turn), 1), round(y - reach * math.sin(turn), 1))
            for reach in (26, 50, 74)
            for turn in (math.tau * (step + 0.5) / 8 for step in range(8))
        ]
        free = (at for at in around if all(math.dist(at, other) > 23 for other in taken))
        taken.append(next(free, around[0]))
        yield number, (x, y), taken[-1]


def _strokes(
    project: Project,
    overlay: Overlay,
    points: Mapping[str, Point],
    lines: Mapping[str, Sequence[Point]],
    colours: Mapping[str, str],
    pipe_colours: Mapping[str, str],
) -> Iterator[Stroke]:
    paths: defaultdict[tuple[str, str], list[str]] = defaultdict(list)
    for edge in project.edges:
        look = "fine closed" if edge.closed else "fine"
        path = "M" + "L".join([f"{x:g} {y:g}" for x, y in lines[edge.id]])
        paths[look, pipe_colours.get(edge.id, UNKNOWN_COLOUR)].append(path)
    for look, nodes in (("dot failing", overlay.failing), ("dot", overlay.consumers)):
        for node in nodes:
            paths[look, colours.get(node, UNKNOWN_COLOUR)].append(
                "M{:g} {:g}h0".format(*points[node])
            )
    return (Stroke(look, colour, "".join(pieces)) for (look, colour), pieces in paths.items())


def _fitting(points: Sequence[Point]) -> tuple[Callable[[Point], Point], float]:
    """Return a function that maps points into the picture, and the picture's height."""
    xs, ys = zip(*points, strict=True)
    left, top, width, height = min(xs), max(ys), max(xs) - min(xs), max(ys) - min(ys)
    zoom = 1 / max(width / (WIDTH - 2 * _MARGIN), height / (_MAX_HEIGHT - 2 * _MARGIN), 1e-9)
    indent = (WIDTH - width * zoom) / 2

    def fitted(point: Point) -> Point:
        x, y = point
        return round(indent + (x - left) * zoom, 1), round(_MARGIN + (top - y) * zoom, 1)

    return fitted, round(height * zoom + 2 * _MARGIN)


def _label(
    point: Point, neighbours: Sequence[Point], length: int, is_wide: bool
) -> tuple[Point, str]:
    """Return the point and text anchor of a node's label, in the widest gap between its pipes."""
    bearings = sorted(_bearing(point, neighbour) for neighbour in neighbours) or [math.pi / 2]
    gaps = zip(bearings, [*bearings[1:], bearings[0] + math.tau], strict=True)
    bearing = sum(max(gaps, key=lambda gap: round(gap[1] - gap[0], 1))) / 2
    across, down = math.cos(bearing), math.sin(bearing)
    anchor = "start" if across > 0.8 else "end" if across < -0.8 else "middle"
    if not _LABEL_MARGIN < point[0] < WIDTH - _LABEL_MARGIN and length > 3:
        # At the picture's edge a long label runs inwards, above or below its node.
        above = -1 if down < 0 else 1
        return (point[0], point[1] + 22 * above), "start" if point[0] < WIDTH / 2 else "end"
    reach = 12 if anchor != "middle" else 18 + 10 * abs(across)
    reach += 6 * is_wide  # beyond a symbol, or the valves on either side
    return (round(point[0] + reach * across, 1), round(point[1] + reach * down, 1)), anchor


def _bearing(start: Point, end: Point) -> float:
    return math.atan2(end[1] - start[1], end[0] - start[0])
