"""Draw the network's plan at a standard scale, on as many sheets as it needs."""

import dataclasses
import itertools
import math
from collections.abc import Iterator, Sequence
from typing import get_args

from app.calculation.laying.manholes import Laying, Reach
from app.common.errors import InputError, Problem
from app.common.i18n import Fixed, Language, Text
from app.common.i18n.spans import Span, Spans, printable, spans_of
from app.documents.figures.labels import shortened
from app.documents.figures.plan_symbols import SYMBOLS, symbols_at_nodes
from app.documents.figures.printed.drawing import Label, Line, Mark, transformed
from app.documents.figures.printed.label_space import LabelSpace
from app.documents.figures.printed.plan import CIRCLE, labels_around
from app.documents.figures.printed.sheets.sheet import (
    BLOCK_MM,
    Box,
    Model,
    Paper,
    Sheet,
    Window,
    frame_of,
    notes_beside_block,
)
from app.model import coordinate_systems
from app.model.geometry import Point, length_of, point_on

SCALES = (500, 1000, 2000, 5000, 10_000, 25_000)
MAX_SHEETS = 60
_LEGIBLE = 2000  # a village is drawn at least this large, if it then fits one sheet
_FEW_SHEETS = 6
_BORDER_MM = 18.0
_NEW_MM, _EXISTING_MM = 0.7, 0.25
_BOW_TIE = [(-1.0, -0.8), (1.0, 0.8), (1.0, -0.8), (-1.0, 0.8)]
_SQUARE = [(-1.0, -1.0), (1.0, -1.0), (1.0, 1.0), (-1.0, 1.0)]
_ARROW = [(-0.5, -0.85), (1.0, 0.0), (-0.5, 0.85)]
# Each symbol's size in millimetres, its white outline, and its black part.
_SHAPES: dict[str, tuple[float, Sequence[Point], Sequence[Point]]] = {
    "manhole": (1.3, CIRCLE, ()),
    "well": (2.4, CIRCLE, transformed(CIRCLE, (0, 0), size=0.45)),
    "source": (2.0, _SQUARE, ()),
    "tower": (
        2.8,
        [
            (-0.8, 1),
            (0.8, 1),
            (0.8, 0.1),
            (0.3, 0.1),
            (0.45, -1),
            (-0.45, -1),
            (-0.3, 0.1),
            (-0.8, 0.1),
        ],
        [(-0.8, 0.55), (0.8, 0.55), (0.8, 0.1), (-0.8, 0.1)],
    ),
    "pump_station": (2.2, _SQUARE, transformed(_ARROW, (0, 0), size=0.7)),
    "facility": (2.4, [(0, -1), (1, 0), (0, 1), (-1, 0)], ()),
    "hydrant": (1.8, CIRCLE, [*CIRCLE[18:], *CIRCLE[:7]]),
    "fire_reservoir": (
        2.2,
        [(-1, -0.6), (1, -0.6), (1, 0.6), (-1, 0.6)],
        [(-1, -0.6), (1, -0.6), (1, 0), (-1, 0)],
    ),
    "pump": (2.0, CIRCLE, _ARROW),
    "valve": (1.2, _BOW_TIE, ()),
    "control_valve": (1.8, _BOW_TIE, [(0, 0), (1, 0.8), (1, -0.8)]),
}


def symbol_at(key: str, point: Point, angle_deg: float = 0) -> list[Line]:
    """Draw one of the plan's symbols."""
    size_mm, outline, solid = _SHAPES[key]
    return [
        Line(
            transformed([*shape, shape[0]], point, angle_deg, size_mm),
            0.25,
            fill="black" if shape is solid else "white",
            layer="SYMBOLS",
        )
        for shape in (outline, solid)
        if shape
    ]


def point_name(laying: Laying, node: str, hydrants: set[str], language: Language) -> str:
    """Return what a node is called on the sheets: its manhole's number, and then its own label."""
    label = printable(shortened(node, 14))
    if node not in laying.manholes:
        return label
    wording = Text("FH-{number}") if node in hydrants else Text("MH-{number}")
    return f"{language.plain(Text(wording.template, number=laying.manholes[node]))} ({label})"


def plan_sheets(
    laying: Laying, paper: Paper | None, denominator: int | None, language: Language
) -> list[Sheet]:
    """Return the sheets of the plan. A paper or a scale that is not given is chosen to suit."""
    lines = [laying.line_of(reach) for reach in laying.reaches]
    papers: Sequence[Paper] = [paper] if paper else get_args(Paper)
    scales = [denominator] if denominator else [scale for scale in SCALES if scale >= _LEGIBLE]
    choices = [(scale, size) for scale in scales for size in papers]
    if not denominator:  # a small network is enlarged to fill the first paper
        choices[:0] = [(scale, papers[0]) for scale in SCALES if scale < _LEGIBLE]
    for scale, size in choices:
        corner_m, tiles = _tiles(lines, scale, size)
        may_split = size == papers[-1] and scale > _LEGIBLE
        if len(tiles) <= (_FEW_SHEETS if may_split else 1):
            break
    if len(tiles) > MAX_SHEETS:
        message = Text(
            "At that scale the plan takes over {most} sheets. Choose a smaller one.",
            most=MAX_SHEETS,
        )
        raise InputError(Problem(message, ("scale",)))
    drawer = _Drawer(laying, Model((), scale, corner_m), language)
    model = dataclasses.replace(drawer.model, marks=drawer.marks(lines))
    box, sheets = _window_box(size), []
    for column, row in tiles:
        title = Text("Plan of the network, 1:{scale}", scale=str(scale))
        sheet = Sheet(
            size, title, window=Window(model, box, (column * box.size[0], row * box.size[1]))
        )
        sheet.marks += [
            *drawer.legend(size),
            *_north(box, language),
            *_neighbours(tiles, (column, row), box, language),
        ]
        sheets.append(sheet)
    return sheets


def _window_box(paper: Paper) -> Box:
    frame = frame_of(paper)
    return Box(frame.left, frame.bottom + BLOCK_MM[1], frame.right, frame.top)


def _tiles(
    lines: Sequence[Sequence[Point]], scale: int, paper: Paper
) -> tuple[Point, list[tuple[int, int]]]:
    """Return the corner of a grid of sheets and the cells that the network passes, in order."""
    import shapely

    network = shapely.MultiLineString([*filter(None, lines)])
    left, bottom, right, top = network.bounds
    border_m, (width_m, height_m) = (
        _BORDER_MM * scale / 1000,
        (mm * scale / 1000 for mm in _window_box(paper).size),
    )
    columns, rows = (
        math.ceil((right - left + 2 * border_m) / width_m),
        math.ceil((top - bottom + 2 * border_m) / height_m),
    )
    x, y = (left + right - columns * width_m) / 2, (bottom + top - rows * height_m) / 2
    if columns * rows > MAX_SHEETS**2:
        return (x, y), [(0, 0)] * (MAX_SHEETS + 1)
    shapely.prepare(network)
    cells = ((column, row) for row in reversed(range(rows)) for column in range(columns))
    return (x, y), [
        (c, r)
        for c, r in cells
        if network.intersects(
            shapely.box(
                x + c * width_m, y + r * height_m, x + (c + 1) * width_m, y + (r + 1) * height_m
            )
        )
    ]


def _north(box: Box, language: Language) -> list[Mark]:
    x, y = box.left + 10, box.top - 24
    arrow = Line(
        [(x - 1.5, y), (x, y + 14), (x + 1.5, y), (x, y + 3), (x - 1.5, y)],
        fill="black",
        layer="NOTES",
    )
    return [arrow, Label(spans_of(Text("N"), language), (x, y + 17), layer="NOTES")]


def _neighbours(
    tiles: Sequence[tuple[int, int]], tile: tuple[int, int], box: Box, language: Language
) -> Iterator[Mark]:
    """Write, at each edge of a sheet, the number of the sheet on which the plan goes on."""
    for across, up in ((1, 0), (-1, 0), (0, 1), (0, -1)):
        if (other := (tile[0] + across, tile[1] + up)) in tiles:
            at = (
                box.middle[0] + across * (box.size[0] / 2 - 3),
                box.middle[1] + up * (box.size[1] / 2 - 3),
            )
            text = Text("Joins sheet {number}", number=tiles.index(other) + 1)
            yield Label(spans_of(text, language), at, angle_deg=90 * abs(across), layer="NOTES")


class _Drawer:
    """A maker of the whole plan's marks, which remembers the symbols that it has used."""

    def __init__(self, laying: Laying, model: Model, language: Language) -> None:
        self.laying, self.model, self.language = laying, model, language
        self._used: dict[str, None] = {}
        self._unlabelled = 0

    def marks(self, lines_m: Sequence[Sequence[Point]]) -> list[Mark]:
        """Draw the pipes and the symbols, and then label them where there is room."""
        laying, project = self.laying, self.laying.project
        reaches = [
            (reach, [*map(self._on_paper, line)])
            for reach, line in zip(laying.reaches, lines_m, strict=True)
            if line
        ]
        drawn = [
            Line(line, _EXISTING_MM, True, layer="EXISTING")
            if reach.pipes[0].existing
            else Line(line, _NEW_MM, layer="PIPES")
            for reach, line in reaches
        ]
        for link in (
            link for link in project.links if laying.points.keys() >= {link.start, link.end}
        ):
            ends = [self._on_paper(laying.points[node]) for node in (link.start, link.end)]
            drawn += [
                Line(ends, _EXISTING_MM, layer="LINKS"),
                *self._along(link.kind, ends, length_of(ends) / 2),
            ]
        for reach, line in reaches:
            for pipe, node, way in (
                (reach.pipes[0], reach.nodes[0], line),
                (reach.pipes[-1], reach.nodes[-1], line[::-1]),
            ):
                if pipe.end_at(node) in pipe.valves:
                    drawn += self._along("valve", way, min(4.0, length_of(way) / 3))
        keys = dict.fromkeys(laying.manholes, "manhole") | symbols_at_nodes(project)
        for node, key in keys.items():
            drawn += (
                self._symbol(key, self._on_paper(laying.points[node]))
                if node in laying.points
                else []
            )
        space = LabelSpace(drawn, math.inf)
        return [
            *drawn,
            *self._names(space, keys),
            *(mark for each in reaches for mark in self._size(space, *each)),
        ]

    def legend(self, paper: Paper) -> Iterator[Mark]:
        """Draw the legend and the notes, in the room to the left of the title block."""
        frame, project = frame_of(paper), self.laying.project
        yield Line(
            [(frame.left, frame.bottom + BLOCK_MM[1]), (frame.right, frame.bottom + BLOCK_MM[1])],
            layer="FRAME",
        )
        names = {
            "new": Text("new pipe"),
            "existing": Text("existing pipe"),
            "manhole": Text("manhole"),
        }
        pipes = {"existing" if pipe.existing else "new": None for pipe in project.pipes}
        for number, key in enumerate((*pipes, *self._used)):
            x, y = (
                frame.left + 9 + 52 * (number // 7),
                frame.bottom + BLOCK_MM[1] - 6 - 7 * (number % 7),
            )
            sample = Line(
                [(x - 5, y), (x + 5, y)],
                _NEW_MM if key == "new" else _EXISTING_MM,
                key != "new",
                layer="NOTES",
            )
            yield from [sample] if key in pipes else symbol_at(key, (x, y))
            yield Label(
                spans_of(names.get(key) or SYMBOLS[key].name, self.language),
                (x + 7, y),
                "start",
                layer="NOTES",
            )
        system = project.coordinate_system
        notes = [
            Text(
                "A pipe is marked with its diameter and wall in mm, and its length in m. A node's"
                " own label is in brackets."
            ),
            system and Text("Coordinate system: {name}.", name=coordinate_systems.name_of(system)),
            self._unlabelled
            and Text(
                "Labels that found no room at this scale: {count}. The profiles have them.",
                count=self._unlabelled,
            ),
        ]
        yield from notes_beside_block(paper, notes, self.language, 104)

    def _on_paper(self, point_m: Point) -> Point:
        x, y = (
            (m - c) * 1000 / self.model.denominator
            for m, c in zip(point_m, self.model.corner_m, strict=True)
        )
        return x, y

    def _symbol(self, key: str, point: Point, angle_deg: float = 0) -> list[Line]:
        self._used[key] = None
        return symbol_at(key, point, angle_deg)

    def _along(self, key: str, line: Sequence[Point], offset_mm: float) -> list[Line]:
        return self._symbol(key, *_place_on(line, offset_mm / (length_of(line) or 1)))

    def _names(self, space: LabelSpace, keys: dict[str, str]) -> Iterator[Mark]:
        laying, project = self.laying, self.laying.project
        hydrants = {node.id for node in project.nodes if node.hydrant}
        structures = {each.node: each.id for each in (*project.facilities, *project.sources)}
        ends = (node for node, edges in laying.edges_at.items() if len(edges) == 1)
        for node in filter(laying.points.__contains__, dict.fromkeys((*structures, *keys, *ends))):
            name = point_name(laying, node, hydrants, self.language)
            if structures.get(node, node) != node:
                name = f"{printable(shortened(structures[node], 24))} ({name})"
            point, text = self._on_paper(laying.points[node]), (Span(name, "bold"),)
            yield from self._label(space, labels_around(point, text), [point], text)

    def _size(self, space: LabelSpace, reach: Reach, line: Sequence[Point]) -> Iterator[Mark]:
        text = spans_of(
            Text(
                "{size}, L={length}",
                size=size_of(reach, self.language),
                length=Fixed(reach.length_m, 1),
            ),
            self.language,
        )
        places = [_place_on(line, share) for share in (0.5, 0.35, 0.65, 0.2, 0.8)]
        fits = Label(text, (0, 0)).width_mm < length_of(line)
        beside = (
            Label(text, transformed([(0, side_mm)], point, upright)[0], angle_deg=upright)
            for (point, angle_deg), side_mm in itertools.product(
                places if fits else (), (2.6, -2.6)
            )
            for upright in [90 - (90 - angle_deg) % 180]
        )
        yield from self._label(space, beside, [point for point, _ in places[:2]], text)

    def _label(
        self, space: LabelSpace, choices: Iterator[Label], feet: Sequence[Point], text: Spans
    ) -> Iterator[Mark]:
        label = space.take(choices)
        marks: Sequence[Mark] = [label] if label else space.take_with_leader(feet, text) or ()
        self._unlabelled += not marks
        yield from (dataclasses.replace(mark, layer="LABELS") for mark in marks)


def size_of(reach: Reach, language: Language) -> str:
    """Return a reach's size as it is marked on a sheet, such as «Ø110×6,6»."""
    figures = (reach.size.diameter_mm, reach.size.wall_mm) if reach.size else ()
    return "Ø" + ("×".join(language.number(mm, 5) for mm in figures if mm) or "?")


def _place_on(line: Sequence[Point], share: float) -> tuple[Point, float]:
    """Return the point at a share of a line's length, and the line's direction there in degrees."""
    point, leg = point_on(line, share)
    (x0, y0), (x1, y1) = line[leg : leg + 2]
    return point, math.degrees(math.atan2(y1 - y0, x1 - x0))
