"""Tell what a column holds, and in which unit, from its figures when its heading does not say."""

import statistics
from collections.abc import Sequence
from contextlib import suppress

from app.common.errors import InputError
from app.common.i18n import UKRAINIAN
from app.common.numbers import parse_number
from app.documents.tables.cells import is_number, status_in
from app.model.materials import MAX_ROUGHNESS_MM

_LIKELY_KM_BELOW = 10
_INCH_SIZES = {
    0.5,
    0.75,
    1,
    1.25,
    1.5,
    2,
    2.5,
    3,
    4,
    5,
    6,
    8,
    10,
    12,
    14,
    15,
    16,
    18,
    20,
    24,
    30,
    36,
    42,
    48,
}
_MIN_PIPE_MM, _MAX_PIPE_M = 13, 2.5
_MAX_PUMP_KW = 1500


def are_kilometres(cells: Sequence[str]) -> bool:
    """Whether lengths are all so small that they are likelier to be in km."""
    return 0 < max(_figures(cells), default=0) < _LIKELY_KM_BELOW


def by_its_figures(
    field: str, unit: str, cells: Sequence[str], headings: Sequence[str]
) -> tuple[str | None, str]:
    """Return a column's field and unit. The field is "" to leave it out, and None to ask."""
    if field == "status":
        return field if any(map(status_in, {*cells})) else "", ""
    figures = _figures(cells) if field in ("diameter_mm", "roughness_mm", "power_kw") else []
    usual = statistics.median(figures) if figures else None
    if field == "demand_l_s" and "initial_quality" in headings:  # WNTR's layers, which are in SI
        return field, "m3/s"
    if usual is None:
        return field, unit
    if field == "roughness_mm" and usual > MAX_ROUGHNESS_MM:
        return "hazen_williams_c", ""
    if field == "power_kw" and usual > _MAX_PUMP_KW:
        return field, "w"
    if field == "diameter_mm" and usual < _MIN_PIPE_MM:
        if usual >= 1 and _INCH_SIZES.issuperset(figures):
            return field, "in"
        return (field, "m") if max(figures) < _MAX_PIPE_M else (None, "")
    return field, unit


def _figures(cells: Sequence[str]) -> list[float]:
    """Return the figures above 0 in some cells."""
    figures = []
    for cell in filter(is_number, {*cells}):
        with suppress(InputError):
            figures.append(parse_number(cell, UKRAINIAN))
    return [figure for figure in figures if figure > 0]
