"""Find room for labels on a plan, so that none covers another label or a line."""

import itertools
from collections.abc import Iterable, Sequence

from shapely import LineString, Polygon, STRtree, dwithin

from app.common.i18n.spans import Spans
from app.documents.figures.printed.drawing import HAIR_MM, PAGE_WIDTH_MM, Label, Line, transformed
from app.model.geometry import Point

_CLEARANCE_MM, _BETWEEN_LABELS_MM = 0.35, 1.1
_LEADERS_MM = (6, 9, 13, 18)
_LEADERS_DEG = (60, 120, 240, 300, 90, 270, 75, 105, 255, 285, 35, 145, 215, 325)
_LEADERS_FOOT_MM = 2.2  # this first part of a leader may cross its own pipe's symbols


class LabelSpace:
    """The space on a plan that lines and earlier labels have left free."""

    def __init__(self, lines: Sequence[Line], width_mm: float = PAGE_WIDTH_MM) -> None:
        self._width_mm = width_mm
        self._lines = STRtree([LineString(line.points) for line in lines])
        self._taken: list[Polygon | LineString] = []

    def take(self, choices: Iterable[Label]) -> Label | None:
        """Reserve and return the first of the choices that overlaps nothing, or return None."""
        return next((label for label in choices if self._claim(Polygon(label.corners))), None)

    def take_with_leader(self, points: Sequence[Point], text: Spans) -> tuple[Label, Line] | None:
        """Reserve a label with a leader line from one of `points`, or return None if none fits.

        Shorter leaders are tried first.
        """
        for length_mm, point, angle_deg in itertools.product(_LEADERS_MM, points, _LEADERS_DEG):
            along = [(_LEADERS_FOOT_MM, 0), (length_mm, 0), (length_mm + 1.8, 0)]
            foot, tip, at = transformed(along, point, angle_deg)
            label = Label(text, at, "start" if tip[0] > point[0] else "end")
            if self._claim(LineString([foot, tip]), Polygon(label.corners)):
                return label, Line([point, tip], HAIR_MM)
        return None

    def _claim(self, *shapes: Polygon | LineString) -> bool:
        """Reserve the shapes if all of them are clear, and return whether they were."""
        if is_free := all(map(self._is_clear, shapes)):
            self._taken += shapes
        return is_free

    def _is_clear(self, shape: Polygon | LineString) -> bool:
        left, _, right, _ = shape.bounds
        gap_mm = _BETWEEN_LABELS_MM if isinstance(shape, Polygon) else _CLEARANCE_MM
        return (
            0 <= left <= right <= self._width_mm
            and not len(self._lines.query(shape, "dwithin", _CLEARANCE_MM))
            and not dwithin(shape, self._taken, gap_mm).any()
        )
