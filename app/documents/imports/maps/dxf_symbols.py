"""Read what a draughtsman draws beside the lines: manholes, and labels of their sizes."""

import math
from collections import defaultdict
from collections.abc import Iterator, Sequence
from typing import TYPE_CHECKING

from app.documents.imports.maps import names
from app.documents.imports.maps.dxf_entities import Entity
from app.model.geometry import Line, Point

if TYPE_CHECKING:
    from shapely import STRtree

_MAX_MANHOLE_M = 5.0  # in radius, as a symbol on a plan of 1:5000 is
_LABEL_REACH = 4  # in heights of its text
_LETTER_WIDTH = 0.7


def is_chamber(entity: Entity, unit_m: float) -> bool:
    """Whether a line is the small closed outline of a chamber or a symbol."""
    line = entity.line
    return len(line) > 3 and line[0] == line[-1] and _outline(entity)[1] * unit_m <= _MAX_MANHOLE_M


def through_manholes(lines: Sequence[Line], symbols: Sequence[Entity], unit_m: float) -> list[Line]:
    """Return the lines, each carried on to the centre of a manhole at whose rim it stops."""
    import shapely

    manholes = [_outline(symbol) for symbol in symbols]
    manholes = [
        (centre, radius) for centre, radius in manholes if 0 < radius * unit_m <= _MAX_MANHOLE_M
    ]
    if not manholes:
        return [*lines]
    tree = shapely.STRtree(shapely.points([centre for centre, _ in manholes]))

    def centre_near(tip: Point, far_tip: Point) -> list[Point]:
        near = (
            manholes[i]
            for i in tree.query(shapely.Point(tip), "dwithin", 1.1 * _MAX_MANHOLE_M / unit_m)
        )
        around = [c for c, r in near if math.dist(c, tip) <= 1.1 * r < math.dist(c, far_tip)]
        return [c for c in sorted(around, key=lambda c: math.dist(c, tip))[:1] if c != tip]

    return [
        [*centre_near(line[0], line[-1]), *line, *centre_near(line[-1], line[0])] for line in lines
    ]


def labels_beside(
    pipes: Sequence[Line], others: Sequence[Line], texts: Sequence[Entity]
) -> dict[int, list[dict[str, str]]]:
    """Return the figures in the labels of each pipe, by its index.

    A label belongs to the nearest line, which may be one of the `others`, such as a gas main.
    """
    import shapely

    labels = [
        (text, figures)
        for text in texts
        if "diameter_mm" in (figures := names.pipe_figures_in(text.text))
    ]
    found: defaultdict[int, list[dict[str, str]]] = defaultdict(list)
    tree = shapely.STRtree(
        [shapely.LineString(line) for line in (*pipes, *others)] if labels else []
    )
    for text, figures in labels:
        for index in _nearest(tree, text):
            if index < len(pipes):
                found[index].append(figures)
    return found


def _nearest(tree: "STRtree", text: Entity) -> Iterator[int]:
    import shapely

    half, angle = _LETTER_WIDTH * text.size * len(text.text) / 2, math.radians(text.angle_deg)
    middle = text.point[0] + half * math.cos(angle), text.point[1] + half * math.sin(angle)
    # Whether the point is the text's start or its middle depends on how it is aligned.
    for point in (middle, text.point):
        if found := tree.query_nearest(
            shapely.Point(point), max(_LABEL_REACH * text.size, 1e-9), all_matches=False
        ).tolist():
            yield found[0]
            return


def _outline(symbol: Entity) -> tuple[Point, float]:
    """Return a symbol's centre and radius."""
    if symbol.kind != "line":
        return symbol.point, symbol.size
    xs, ys = zip(*symbol.line, strict=True)
    centre = (min(xs) + max(xs)) / 2, (min(ys) + max(ys)) / 2
    return centre, max(math.dist(centre, point) for point in symbol.line)
