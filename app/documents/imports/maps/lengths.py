"""Compare the lengths that a map states with those of its lines."""

import math
import statistics
from collections.abc import Sequence

from app.calculation.epanet.units import FOOT_M
from app.common.i18n import Fixed, Listing, Text
from app.documents.imports.columns import LENGTH_UNITS
from app.documents.imports.maps.features import Layer, Shape
from app.documents.imports.reading import Reading
from app.model.geometry import length_of

# Slopes and fittings make a pipe a little longer than its line.
_TOLERANCE, _TOLERANCE_M = 0.1, 5.0
_WAYS = {"stated": Text("as stated"), "drawn": Text("as drawn")}


def with_agreed_lengths(reading: Reading, layer: Layer, shapes: Sequence[Shape]) -> list[Shape]:
    """Return the shapes with the lengths to use, and tell the user of any that disagree."""
    shapes = [_without_a_zero(reading, shape) for shape in shapes]
    unit = reading.questions.get(f"coordinates:{layer.location}")
    if (unit and unit.answer == "schematic") or (layer.is_read and not layer.system):
        return shapes
    ratios = [
        s.fields["length_m"] / m for s in shapes if s.fields.get("length_m") and (m := _drawn_m(s))
    ]
    if (
        ratios
        and not layer.is_read
        and math.isclose(statistics.median(ratios), 1 / FOOT_M, rel_tol=0.05)
    ):
        text = Text("The unit of lengths, which may not be metres")
        if reading.ask("length_unit", layer.location, text, LENGTH_UNITS, "ft") == "ft":
            shapes = [
                _with_length(s, round(ft * FOOT_M, 3)) if (ft := s.fields.get("length_m")) else s
                for s in shapes
            ]
    if not (wrong := [shape for shape in shapes if _disagrees(shape)]):
        return shapes
    message = Text(
        "The stated lengths of some lines add up to {stated} m, but they are drawn {drawn} m"
        " long: {lines}.",
        stated=Fixed(sum(shape.fields["length_m"] for shape in wrong), 0),
        drawn=Fixed(sum(map(_drawn_m, wrong)), 0),
        lines=Listing(
            [shape.fields.get("id") or shape.feature.location for shape in wrong], limit=6
        ),
    )
    reading.note(layer.location, message)
    way = reading.ask(
        "lengths",
        layer.location,
        Text("Lengths that disagree with their lines are taken"),
        _WAYS,
        "stated",
    )
    return [_with_length(s, None) if way == "drawn" and _disagrees(s) else s for s in shapes]


def _without_a_zero(reading: Reading, shape: Shape) -> Shape:
    length_m = shape.fields.get("length_m")
    if length_m is None or length_m > 0:
        return shape
    what = Text("Lengths of 0 or less, in place of which the drawn ones are taken: {items}.")
    reading.leave_out(shape.layer.location, what, shape.feature.location)
    return _with_length(shape, None)


def _with_length(shape: Shape, length_m: float | None) -> Shape:
    return shape._replace(fields=shape.fields | {"length_m": length_m})


def _drawn_m(shape: Shape) -> float:
    return length_of(shape.line) * shape.ground_m


def _disagrees(shape: Shape) -> bool:
    stated_m = shape.fields.get("length_m")
    return bool(
        stated_m
        and not math.isclose(stated_m, _drawn_m(shape), rel_tol=_TOLERANCE, abs_tol=_TOLERANCE_M)
    )
