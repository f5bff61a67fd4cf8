"""Check whether a verdict based on estimates holds at the unfavourable end of their intervals."""

import math
from dataclasses import dataclass

from app.calculation.reliability.directions import Directions
from app.calculation.reliability.indicators import Indicators
from app.calculation.reliability.models import assess_network
from app.calculation.reliability.pressure.basis import Basis
from app.calculation.reliability.verdict import beside_limit
from app.common.i18n import Text
from app.model.failure_data import at_worst, estimated


@dataclass(frozen=True)
class Margin:
    """The worst MTBF and MTTR, and the verdict, with the estimates at their unfavourable ends."""

    least_mtbf_h: float
    most_mttr_h: float
    meets_norm: bool


def margin_of(result: Directions, basis: Basis | None = None) -> Margin | None:
    """Reassess a project with its estimates at their worst, or return None if it has none.

    All the estimates are moved at once, which is cautious: first to the worst for MTBF, then for
    MTTR.
    """
    project = result.project
    if not any(estimated(project)):
        return None
    outcomes = [
        assess_network(at_worst(project, max_mttr_h), result.model, basis)
        for max_mttr_h in (None, result.norm.most_mttr_h)
    ]
    figures: list[Indicators] = [
        d.indicators for outcome in outcomes for d in outcome.directions if d.indicators.is_supplied
    ]
    return Margin(
        min((own.mtbf_h for own in figures), default=math.inf),
        max((own.mttr_h for own in figures), default=0.0),
        result.meets_norm and all(outcome.meets_norm for outcome in outcomes),
    )


def about_margin(margin: Margin, result: Directions) -> Text:
    """Say whether the norm holds at the unfavourable end of the estimates."""
    figures = Text(
        "T = {mtbf} h, T<sub>B</sub> = {mttr} h",
        mtbf=beside_limit(margin.least_mtbf_h, result.norm.least_mtbf_h, 0),
        mttr=beside_limit(margin.most_mttr_h, result.norm.most_mttr_h, 1),
    )
    if margin.meets_norm:
        return Text(
            "The norm also holds at the unfavourable end of the estimates: {figures}.",
            figures=figures,
        )
    if result.meets_norm:
        return Text(
            "The norm does not hold at the unfavourable end of the estimates: {figures}.",
            figures=figures,
        )
    return Text("At the unfavourable end of the estimates {figures}.", figures=figures)
