"""Set variants of a design side by side, for the page, the note and the API."""

from collections.abc import Sequence
from typing import NamedTuple

from app.calculation.reliability.verdict import within_a_century
from app.calculation.variants import VariantSummary
from app.calculation.waterworks.check import NAMES, STATES
from app.common.i18n import Fixed, Text
from app.documents.tables.waterworks_tables import Table

ABOUT_VARIANTS = Text(
    "Reliability is by the detailed model for every variant, so that towers and rings count."
    " Costs are those of new pipes and valves at the prices in the pipe catalogue; towers, pumps"
    " and earthworks are not in them."
)


class Figure(NamedTuple):
    """A row of the comparison: a field of `VariantSummary`, its heading and its decimals."""

    key: str
    heading: Text
    decimals: int = 0

    def shown(self, summary: VariantSummary) -> Fixed | Text | None:
        value = getattr(summary, self.key)
        if value is None:
            return None
        if isinstance(value, bool):
            return Text("yes") if value else Text("no")
        return (
            within_a_century(value, 0) if self.key == "min_mtbf_h" else Fixed(value, self.decimals)
        )


FIGURES = (
    Figure("min_mtbf_h", Text("Least T, h")),
    Figure("max_mttr_h", Text("Greatest T<sub>B</sub>, h"), 1),
    Figure("max_hours_a_year", Text("Longest without water, h a year"), 1),
    Figure("failing_count", Text("Consumers that miss the norm")),
    Figure("counts_pressure", Text("Pressure is counted")),
    Figure("length_m", Text("Length of pipes, m")),
    Figure("mean_diameter_mm", Text("Mean diameter, mm")),
    Figure("tower_height_m", Text("Tower's height, m"), 1),
    Figure("tank_volume_m3", Text("Volume of tanks, m³")),
    Figure("pump_head_m", Text("Pump head, m"), 1),
    Figure("pipe_cost", Text("Cost of pipes")),
    Figure("valve_cost", Text("Cost of valves")),
)


def variants_table(names: Sequence[object], summaries: Sequence[VariantSummary]) -> Table:
    """Return a column for each variant, with its checks and then its figures."""
    states = [{check.id: STATES[check.state] for check in s.verdict.checks} for s in summaries]
    checks: list[list[object]] = [
        [Text("Check: {name}", name=name), *(each.get(key) for each in states)]
        for key, name in NAMES.items()
    ]
    figures: list[list[object]] = [[f.heading, *map(f.shown, summaries)] for f in FIGURES]
    return Table(Text("Variants of the design"), [Text("Indicator"), *names], [*checks, *figures])
