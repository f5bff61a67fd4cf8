"""Draw the longitudinal profile of each route, with its table beneath."""

import itertools
import math
from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np

from app.calculation.laying import profiles as laid
from app.calculation.laying.manholes import Laying
from app.calculation.laying.profiles import Profile, Station
from app.common.errors import InputError, Problem
from app.common.i18n import Fixed, Language, Text
from app.common.i18n.spans import Span, spans_of
from app.documents.figures.labels import spread
from app.documents.figures.printed.drawing import HAIR_MM, THICK_MM, THIN_MM, Label, Line, Mark
from app.documents.figures.printed.sheets.plan import SCALES, point_name, size_of
from app.documents.figures.printed.sheets.sheet import (
    BLOCK_MM,
    Box,
    Paper,
    Sheet,
    frame_of,
    notes_beside_block,
    text_in,
)

VERTICAL_SCALES = (100, 200, 500, 1000, 2000, 5000)
MAX_SHEETS = 200
_PAPER: Paper = "A3"
_SIDE_MM, _GAP_MM, _COLUMN_MM = 60.0, 14.0, 3.2
_HEIGHT_MM = 80.0  # of the drawing itself, which leaves room for the labels above it
_MIN_WIDTH_MM, _USUAL_SHEETS = 25.0, 12
_SMALL_PT = 7.5
_ROWS = {
    "bottom": (15, Text("Level of the pipe's bottom, m")),
    "design": (15, Text("Design level of the ground, m")),
    "ground": (15, Text("Existing level of the ground, m")),
    "pipe": (15, Text("Pipe and insulation")),
    "bedding": (10, Text("Bedding")),
    "slope": (10, Text("Slope, ‰; length, m")),
    "distance": (10, Text("Distance, m")),
    "point": (22, Text("Number of the manhole or point")),
}
_FITTINGS = {"air_valve": Text("Air valve"), "washout": Text("Washout")}


class _Panel(NamedTuple):
    """A stretch of a profile that fits across a sheet."""

    title: Text
    stations: list[Station]
    ground: list[tuple[float, float]]


def profile_sheets(
    laying: Laying,
    profiles: Sequence[Profile],
    along: int | None,
    upward: int | None,
    language: Language,
) -> list[Sheet]:
    """Return the sheets of the profiles, at 1:`along` and 1:`upward`, or as suits."""
    frame = frame_of(_PAPER)
    room_mm = frame.size[0] - _SIDE_MM - 2 * _GAP_MM
    total_mm = 1000 * sum(profile.stations[-1].distance_m for profile in profiles)
    scale = along or next(
        (s for s in SCALES[2:] if total_mm / s < _USUAL_SHEETS * room_mm), SCALES[-1]
    )
    if total_mm / scale > MAX_SHEETS * room_mm:
        message = Text(
            "At that scale the profiles take over {most} sheets. Choose a smaller one.",
            most=MAX_SHEETS,
        )
        raise InputError(Problem(message, ("profile_scale",)))
    sheets: list[Sheet] = []
    left_mm = math.inf
    for panel in (
        panel
        for profile in profiles
        for panel in _panels(profile, room_mm, scale, laying, language)
    ):
        drawer = _Drawer(laying, panel, scale, upward, language)
        if left_mm + _SIDE_MM + drawer.width_mm + _GAP_MM / 2 > frame.right:
            sheets.append(
                Sheet(
                    _PAPER,
                    Text("Longitudinal profiles"),
                    [*notes_beside_block(_PAPER, _notes(laying), language)],
                )
            )
            left_mm = frame.left + 3
        sheets[-1].marks += drawer.marks(
            left_mm + _SIDE_MM + _COLUMN_MM, frame.bottom + BLOCK_MM[1] + 3
        )
        left_mm += _SIDE_MM + drawer.width_mm + _GAP_MM
    return sheets


def _notes(laying: Laying) -> list[object]:
    project = laying.project
    figures = {"depth": Fixed(laid.depth_m(project), 2), "below": laid.BELOW_FROST_M}
    depth = Text(
        "The pipe's bottom lies at least {depth} m deep: {below} m below the frost depth.",
        **figures,
    )
    if project.frost_depth_m is None:
        depth = Text(
            "The depth of {depth} m is ASSUMED, since the frost depth is not given.", **figures
        )
    is_derived = any(node.has_derived_elevation for node in project.nodes)
    return [
        depth,
        Text("The figures above the ground are the depths of the pipe's bottom, in m."),
        is_derived
        and Text(
            "Some levels are derived from a terrain model or interpolated, and have to be"
            " confirmed by a survey."
        ),
        Text(
            "The design level of the ground, the bedding and crossings of other utilities are for"
            " the designer to add."
        ),
    ]


def _panels(
    profile: Profile, room_mm: float, scale: int, laying: Laying, language: Language
) -> Iterator[_Panel]:
    """Cut a profile into stretches that fit across a sheet, at stations where it can."""
    hydrants = {node.id for node in laying.project.nodes if node.hydrant}
    start, end = (
        point_name(laying, profile.stations[at].node or "", hydrants, language) for at in (0, -1)
    )
    title, room_m = Text("From {start} to {end}", start=start, end=end), room_mm * scale / 1000
    stretches = [[profile.stations[0]]]
    for station in _with_short_spans(profile, room_m):
        stretch = stretches[-1]
        if (
            station.distance_m - stretch[0].distance_m > room_m
            or len(stretch) >= room_mm / _COLUMN_MM
        ):
            stretches.append([stretch[-1]])
        stretches[-1].append(station)
    for number, stations in enumerate(stretches, 1):
        first, last = stations[0], stations[-1]
        between = (
            point for point in profile.ground if first.distance_m < point[0] < last.distance_m
        )
        ground = [(first.distance_m, first.ground_m), *between, (last.distance_m, last.ground_m)]
        part = Text(
            "{title}, part {number} of {count}", title=title, number=number, count=len(stretches)
        )
        yield _Panel(part if len(stretches) > 1 else title, stations, ground)


def _with_short_spans(profile: Profile, room_m: float) -> Iterator[Station]:
    """Yield the stations after the first, with more where two are over a sheet apart."""
    for before, station in itertools.pairwise(profile.stations):
        count = math.ceil((station.distance_m - before.distance_m) / room_m)
        for at_m, bottom_m in np.linspace(
            (before.distance_m, before.bottom_m), (station.distance_m, station.bottom_m), count + 1
        )[1:-1].tolist():
            yield Station(
                at_m,
                float(np.interp(at_m, *np.array(profile.ground).T)),
                bottom_m,
                None,
                station.reach,
            )
        yield station


class _Drawer:
    """A maker of one panel's marks. A vertical scale gives way if the panel would not fit."""

    def __init__(
        self, laying: Laying, panel: _Panel, scale: int, upward: int | None, language: Language
    ) -> None:
        self.laying, self.panel, self.scale, self.language = laying, panel, scale, language
        stations = panel.stations
        self.datum_m = math.floor(min(station.bottom_m for station in stations) - 1)
        span_mm = 1000 * (max(level_m for _, level_m in panel.ground) - self.datum_m)
        self.upward = next(
            (s for s in VERTICAL_SCALES if s >= (upward or 0) and span_mm / s <= _HEIGHT_MM),
            math.ceil(span_mm / _HEIGHT_MM),
        )
        length_mm = 1000 * (stations[-1].distance_m - stations[0].distance_m) / scale
        self.width_mm = max(length_mm, _COLUMN_MM * (len(stations) - 1), _MIN_WIDTH_MM)

    def marks(self, left_mm: float, bottom_mm: float) -> Iterator[Mark]:
        """Draw the panel, with its first station at `left_mm` and its foot at `bottom_mm`."""
        stations, top_mm = (
            self.panel.stations,
            bottom_mm + sum(height for height, _ in _ROWS.values()),
        )

        def at(distance_m: float, level_m: float) -> tuple[float, float]:
            along_mm = 1000 * (distance_m - stations[0].distance_m) / self.scale
            return left_mm + along_mm, top_mm + 5 + 1000 * (level_m - self.datum_m) / self.upward

        xs_mm = [at(station.distance_m, 0)[0] for station in stations]
        columns_mm = spread(xs_mm, _COLUMN_MM, left_mm, left_mm + self.width_mm)
        yield Line([at(*point) for point in self.panel.ground], THIN_MM * 1.5, layer="GROUND")
        yield Line([at(s.distance_m, s.bottom_m) for s in stations], THICK_MM * 1.4, layer="PIPES")
        for station, x_mm, column_mm in zip(stations, xs_mm, columns_mm, strict=True):
            ground = at(station.distance_m, station.ground_m)
            weight_mm = (
                THICK_MM if station.node in self.laying.manholes or station.fitting else HAIR_MM
            )
            yield Line(
                [(column_mm, top_mm), (x_mm, top_mm + 4), ground, (column_mm, ground[1] + 3)],
                HAIR_MM,
                layer="TABLE",
            )
            yield Line(
                [at(station.distance_m, station.bottom_m), ground], weight_mm, layer="SYMBOLS"
            )
            words = [self.language.fixed(station.ground_m - station.bottom_m, 2)]
            words += [self.language.plain(_FITTINGS[station.fitting])] if station.fitting else []
            yield Label(
                (Span(" ".join(words)),),
                (column_mm, ground[1] + 4),
                "start",
                90,
                "LABELS",
                _SMALL_PT,
            )
        side = Box(left_mm - _SIDE_MM - _COLUMN_MM, top_mm, left_mm - _COLUMN_MM, top_mm + 8)
        scales = Text(
            "Scales: 1:{along} along, 1:{upward} up", along=str(self.scale), upward=str(self.upward)
        )
        for row, text in enumerate(
            (Text("Datum {level} m", level=Fixed(self.datum_m, 2)), scales, self.panel.title)
        ):
            box = side._replace(bottom=side.bottom + 9 * row, top=side.top + 9 * row)
            yield from text_in(box, self.language.plain(text), is_left=True, layer="LABELS")
        yield Line([(side.right - 6, top_mm + 5), (left_mm, top_mm + 5)], layer="TABLE")
        for key, (height_mm, title) in _ROWS.items():
            head = Box(side.left, top_mm - height_mm, side.right, top_mm)
            body = Box(side.right, head.bottom, left_mm + self.width_mm + _COLUMN_MM, top_mm)
            yield from (head.outline(layer="TABLE"), body.outline(layer="TABLE"))
            yield from text_in(head, self.language.plain(title), is_left=True, layer="TABLE")
            yield from self._row(key, body, columns_mm)
            top_mm -= height_mm

    def _row(self, key: str, box: Box, columns_mm: Sequence[float]) -> Iterator[Mark]:
        stations, language = self.panel.stations, self.language
        if key in ("bottom", "ground", "point"):
            hydrants = {node.id for node in self.laying.project.nodes if node.hydrant}
            for station, x_mm in zip(stations, columns_mm, strict=True):
                text: object = Fixed(station.bottom_m if key == "bottom" else station.ground_m, 2)
                if key == "point":
                    text = (
                        point_name(self.laying, station.node, hydrants, language)
                        if station.node
                        else ""
                    )
                label = Label(
                    spans_of(text, language),
                    (x_mm, box.middle[1]),
                    "middle",
                    90,
                    "TABLE",
                    _SMALL_PT,
                )
                size_pt = _SMALL_PT * min((box.size[1] - 1) / (label.width_mm or 1), 1)
                yield Label(label.spans, label.point, "middle", 90, "TABLE", size_pt)
        spans = [
            (a, b, box._replace(left=x0, right=x1))
            for (a, x0), (b, x1) in itertools.pairwise(zip(stations, columns_mm, strict=True))
        ]
        if key == "pipe":
            for (material, size), run in itertools.groupby(
                spans, lambda s: (s[1].reach.pipes[0].material, size_of(s[1].reach, language))
            ):
                boxes = [cell for _, _, cell in run]
                yield from _cell(
                    box._replace(left=boxes[0].left, right=boxes[-1].right),
                    f"{material} {size}",
                    size,
                )
        for before, after, cell in spans if key in ("slope", "distance") else ():
            length_m = after.distance_m - before.distance_m
            length = language.fixed(length_m, 1)
            yield from (
                _cell(cell, length, length)
                if key == "distance"
                else _slope(cell, (after.bottom_m - before.bottom_m) / length_m, length, language)
            )


def _cell(box: Box, text: str, short: str) -> Iterator[Mark]:
    """Draw a cell between two stations. In a narrow one the short text stands upright."""
    yield box.outline(HAIR_MM, "TABLE")
    if Label((Span(text),), (0, 0), size_pt=_SMALL_PT).width_mm < box.size[0] - 1:
        yield Label((Span(text),), box.middle, layer="TABLE", size_pt=_SMALL_PT)
    else:
        yield Label((Span(short),), box.middle, "middle", 90, "TABLE", _SMALL_PT - 1)


def _slope(box: Box, slope: float, length: str, language: Language) -> Iterator[Mark]:
    """Draw a cell whose diagonal runs as the pipe does, between the slope and the length."""
    per_mille = language.fixed(abs(1000 * slope), 1)
    if box.size[0] < 16:
        yield from _cell(box, per_mille, per_mille)
        return
    ends = (
        (box.bottom, box.top)
        if slope > 0
        else (box.top, box.bottom)
        if slope < 0
        else (box.middle[1],) * 2
    )
    upper, lower = (("start", box.left + 1), ("end", box.right - 1))[:: 1 if slope > 0 else -1]
    yield box.outline(HAIR_MM, "TABLE")
    yield Line([(box.left, ends[0]), (box.right, ends[1])], HAIR_MM, layer="TABLE")
    for text, (anchor, x_mm), y_mm in (
        (per_mille, upper, box.top - 2.3),
        (length, lower, box.bottom + 2.3),
    ):
        yield Label(
            (Span(text),),
            (x_mm, y_mm),
            "start" if anchor == "start" else "end",
            0,
            "TABLE",
            _SMALL_PT,
        )
