"""Plain tables for a terminal."""

from collections.abc import Sequence

from app.calculation.reliability import continuity
from app.calculation.reliability.indicators import Indicators
from app.common.i18n import Language, Text
from app.common.i18n.units import HOURS_A_MONTH

FIGURE_HEADINGS = (
    Text("ω, 10⁻⁴/h"),
    Text("T, h"),
    Text("T, months"),
    Text("T<sub>B</sub>, h"),
    Text("K<sub>A</sub>"),
    Text("K<sub>U</sub>"),
)
SUPPLY_HEADINGS = (*FIGURE_HEADINGS, "P(t)", Text("K<sub>OA</sub>"))


def figure_cells(indicators: Indicators, language: Language) -> list[str]:
    if not indicators.is_supplied:
        return ["—"] * 4 + ["0", "1"]
    return [
        language.fixed(indicators.failure_rate_per_h * 1e4, 4),
        language.fixed(indicators.mtbf_h, 1),
        language.fixed(indicators.mtbf_h / HOURS_A_MONTH, 1),
        language.fixed(indicators.mttr_h, 2),
        language.fixed(indicators.availability, 6),
        language.fixed(indicators.unavailability, 6),
    ]


def supply_cells(indicators: Indicators, period_h: float, language: Language) -> list[str]:
    return [
        *figure_cells(indicators, language),
        language.fixed(continuity.failure_free_probability(indicators, period_h), 4),
        language.fixed(continuity.operational_availability(indicators), 6),
    ]


def print_table(
    headings: Sequence[object], rows: Sequence[Sequence[object]], language: Language
) -> None:
    """The first column to the left and the others to the right. Nothing is wrapped or cut."""
    lines = [[language.plain(cell) for cell in row] for row in (headings, *rows)]
    widths = [max(map(len, column)) for column in zip(*lines, strict=True)]
    lines.insert(1, ["─" * width for width in widths])
    for first, *others in lines:
        cells = (cell.rjust(width) for cell, width in zip(others, widths[1:], strict=True))
        print(first.ljust(widths[0]), *cells, sep="  ")
    print()
