"""Draw the plan of a network for print, with its labels and a legend of its symbols."""

import math
from collections.abc import Iterator, Mapping
from typing import NamedTuple

from app.common.i18n import Language, Text
from app.common.i18n.spans import Spans, spans_of
from app.documents.figures.overlays import Overlay
from app.documents.figures.printed import axes
from app.documents.figures.printed.drawing import (
    LABEL_MM,
    PAGE_WIDTH_MM,
    THICK_MM,
    Drawing,
    Label,
    Line,
    Mark,
    transformed,
)
from app.documents.figures.printed.label_space import LabelSpace
from app.documents.figures.schematic import WIDTH, DrawnNode, DrawnPipe, Schematic, schematic_of
from app.model.geometry import Point
from app.model.links import Pump
from app.model.nodes_and_pipes import Pipe
from app.model.project import Project

_MM_PER_UNIT = PAGE_WIDTH_MM / WIDTH
_MAX_LABELLED = 150
_MAX_PIPES_WITH_LEADERS = 60  # among more pipes, leaders only add to the tangle
CIRCLE = [(math.cos(n * math.tau / 24), math.sin(n * math.tau / 24)) for n in range(24)]


class PrintedSymbol(NamedTuple):
    name: Text
    outline: list[Point]
    size_mm: float
    is_black: bool = False

    def at(self, point: Point, angle_deg: float = 0, shrink: float = 1) -> Line:
        points = transformed(
            [*self.outline, self.outline[0]], point, angle_deg, self.size_mm * shrink
        )
        return Line(points, 0.25 * shrink, fill="black" if self.is_black else "white")


_SOURCE = PrintedSymbol(Text("source"), [(-1, -1), (1, -1), (1, 1), (-1, 1)], 1.8)
_FACILITY = PrintedSymbol(Text("facility"), [(0, -1), (1, 0), (0, 1), (-1, 0)], 2.3)
_CONSUMER = PrintedSymbol(Text("consumer"), CIRCLE, 1.1, is_black=True)
_NODE = PrintedSymbol(Text("node"), CIRCLE, 0.7)
_VALVE = PrintedSymbol(Text("valve"), [(-1, -0.8), (1, 0.8), (1, -0.8), (-1, 0.8)], 1.2)
_PUMP = PrintedSymbol(Text("pump unit"), [(-1, -1), (1, 0), (-1, 1)], 1.6)
_ARROW = PrintedSymbol(
    Text("direction of flow"), [(-1, -0.55), (1, 0), (-1, 0.55)], 1.3, is_black=True
)
_STAR = [
    (r * math.sin(n * math.tau / 10), r * math.cos(n * math.tau / 10))
    for n, r in enumerate([1, 0.42] * 5)
]
_MARKED = [(0, 1), (0.9, -0.6), (-0.9, -0.6)]
_CENTRE = PrintedSymbol(Text("centre of equal reliability"), _STAR, 2.4)


class PrintedPlan(NamedTuple):
    """A plan's drawing, and whether all its labels found room."""

    drawing: Drawing
    is_fully_labelled: bool


def draw_plan(
    project: Project, overlay: Overlay, pipe_labels: Mapping[str, str], language: Language
) -> PrintedPlan:
    """Draw the plan of a project that has nodes. `pipe_labels` holds label texts by pipe id."""
    schematic = schematic_of(project, overlay, in_full=True)
    assert schematic
    is_dense = len(schematic.nodes) > _MAX_LABELLED
    shrink = 0.45 if is_dense else 1.0
    lines = [_line(drawn, shrink) for drawn in schematic.pipes]
    symbols = [*_symbols(schematic, is_dense)]
    lines += [
        symbol.at(_on_paper(point), -bearing_deg, 1 if symbol in (_SOURCE, _CENTRE) else shrink)
        for symbol, point, bearing_deg in symbols
    ]
    named = [n for n in schematic.nodes if not is_dense or n.is_source or n.id == overlay.lit_node]
    texts = [
        (drawn, spans_of(pipe_labels[drawn.pipe.id], language))
        for drawn in sorted(schematic.pipes, key=lambda drawn: drawn.length)
        if drawn.pipe.id in pipe_labels and not is_dense
    ]
    labels, left_out = _labels(LabelSpace(lines), named, texts)
    if left_out and len(texts) <= _MAX_PIPES_WITH_LEADERS:  # retry, with those left out going first
        texts.sort(key=lambda item: item[0].pipe.id not in left_out)
        again = _labels(LabelSpace(lines), named, texts)
        labels, left_out = min((labels, left_out), again, key=lambda found: len(found[1]))
    marks: list[Mark] = [*lines, *labels]
    used = {symbol.name: symbol for symbol, _, _ in symbols}
    marks += _key([*used.values()], Drawing.of(marks).low_mm - 6, language)
    return PrintedPlan(Drawing.of(marks), not (is_dense or left_out))


def _labels(
    space: LabelSpace, nodes: list[DrawnNode], pipes: list[tuple[DrawnPipe, Spans]]
) -> tuple[list[Mark], list[str]]:
    """Return the labels with their leader lines, and the ids of whatever found no room."""
    marks: list[Mark] = []
    left_out = []
    for node in nodes:
        if label := space.take(labels_around(_on_paper(node.point), axes.node_name(node.id))):
            marks.append(label)
        else:
            left_out.append(node.id)
    for drawn, text in pipes:
        feet = [_on_paper(drawn.at(share).point) for share in (0.5, 0.35, 0.65)]
        if label := space.take(_beside(drawn, text)):
            marks.append(label)
        elif len(pipes) <= _MAX_PIPES_WITH_LEADERS and (led := space.take_with_leader(feet, text)):
            marks += led
        else:
            left_out.append(drawn.pipe.id)
    return marks, left_out


def _on_paper(point: Point) -> Point:
    return point[0] * _MM_PER_UNIT, -point[1] * _MM_PER_UNIT


def _line(drawn: DrawnPipe, shrink: float) -> Line:
    is_main = isinstance(drawn.pipe, Pipe) and drawn.pipe.role == "main"
    weight_mm = shrink * THICK_MM * (1.7 if is_main else 0.8)
    return Line([*map(_on_paper, drawn.line)], weight_mm, drawn.pipe.closed)


def _symbols(schematic: Schematic, is_dense: bool) -> Iterator[tuple[PrintedSymbol, Point, float]]:
    overlay = schematic.overlay
    for drawn in schematic.pipes:
        pipe, middle = drawn.pipe, drawn.at(0.5)
        yield from ((_VALVE, *mark) for mark in drawn.valves)
        if isinstance(pipe, Pump):
            yield _PUMP, *middle
        if (towards := overlay.flows_to.get(pipe.id)) and drawn.length > 16:
            yield _ARROW, middle.point, middle.bearing_deg + 180 * (towards == pipe.start)
    for node in schematic.nodes:
        symbol = _node_symbol(node, overlay)
        if not (is_dense and symbol is _NODE):
            yield symbol, node.point, 0
    for drawn in schematic.pipes:
        if overlay.centre and drawn.pipe.id == overlay.centre.pipe:
            yield _CENTRE, drawn.at(overlay.centre.offset_m / drawn.pipe.length_m).point, 0


def _node_symbol(node: DrawnNode, overlay: Overlay) -> PrintedSymbol:
    if node.is_source or node.facilities:
        return _SOURCE if node.is_source else _FACILITY
    if overlay.mark and node.id in overlay.marked:
        return PrintedSymbol(overlay.mark, _MARKED, 2.0, is_black=True)
    return _CONSUMER if node.id in overlay.consumers else _NODE


def labels_around(point: Point, text: Spans) -> Iterator[Label]:
    """Yield candidate labels around a point, the nearest first."""
    half_mm = Label(text, point).width_mm / 2
    for reach_mm in (1.7, 2.6, 3.6):
        for angle_deg in (135, 45, 225, 315, 90, 180, 0, 270, 112, 68, 248, 292, 158, 22, 202, 338):
            across, up = transformed([(1, 0)], (0, 0), angle_deg)[0]
            x, y = across * (reach_mm + half_mm), up * (reach_mm + LABEL_MM / 2)
            yield Label(text, (point[0] + x, point[1] + y))


def _beside(drawn: DrawnPipe, text: Spans) -> Iterator[Label]:
    """Yield candidate labels along both sides of a pipe.

    There are none if the pipe is so short that its label could be taken for a neighbour's.
    """
    if Label(text, (0, 0)).width_mm > drawn.length * _MM_PER_UNIT + 2:
        return
    for mark in map(drawn.at, (0.5, 0.4, 0.6, 0.3, 0.7)):
        angle_deg = -mark.reading_deg if abs(mark.reading_deg) != 90 else 90
        for side_mm in (2.6, -2.6):
            (point,) = transformed([(0, side_mm)], _on_paper(mark.point), angle_deg)
            yield Label(text, point, angle_deg=angle_deg)


def _key(symbols: list[PrintedSymbol], y_mm: float, language: Language) -> Iterator[Mark]:
    x_mm = 6.0
    for symbol in symbols:
        name = spans_of(symbol.name, language)
        if x_mm + 4 + (width_mm := Label(name, (0, 0)).width_mm) > PAGE_WIDTH_MM:
            x_mm, y_mm = 6.0, y_mm - 6
        yield symbol.at((x_mm, y_mm))
        yield Label(name, (x_mm + 4, y_mm), "start")
        x_mm += width_mm + 12
