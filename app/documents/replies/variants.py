"""Build the comparison of a design's variants as JSON, for the API."""

import math
from typing import cast

from typing_extensions import TypedDict

from app.calculation.variants import VariantSummary
from app.common.i18n import Language
from app.documents.replies.checks import Checks, checks_data


class VariantFigures(TypedDict):
    """Reliability is the worst consumer's, by the detailed model. An unknown figure is null."""

    name: str
    verdict: Checks
    counts_pressure: bool | None
    min_mtbf_h: float | None
    max_mttr_h: float | None
    max_hours_a_year: float | None
    failing_count: int | None
    length_m: float
    mean_diameter_mm: float | None
    tower_height_m: float | None
    tank_volume_m3: float | None
    pump_head_m: float | None
    pipe_cost: float | None
    valve_cost: float | None


def variant_data(name: object, summary: VariantSummary, language: Language) -> VariantFigures:
    figures = {key: None if value == math.inf else value for key, value in vars(summary).items()}
    words = {"name": language.plain(name), "verdict": checks_data(summary.verdict, language)}
    return cast(VariantFigures, figures | words)
