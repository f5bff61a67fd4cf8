"""Sum up a design in the few figures by which its variants are compared."""

import math
from dataclasses import dataclass

from app.calculation.analysis import Analysis
from app.calculation.hydraulics.bill import present_bill
from app.calculation.verdict import Verdict, verdict_of
from app.calculation.waterworks.regime import tank_volumes_m3
from app.calculation.waterworks.solving import duties_of


@dataclass(frozen=True)
class VariantSummary:
    """The checks, reliability, size and cost of one variant. A figure that is unknown is None.

    Reliability is by the detailed model for every variant, so that a tower or a ring counts, and
    a branched variant can stand beside a ringed one. Each figure is the worst consumer's.
    """

    verdict: Verdict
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


def summarise(analysis: Analysis) -> VariantSummary:
    """Return a variant's figures. Of several towers or pumps, the highest is given."""
    project, design, verdict = analysis.project, analysis.design, verdict_of(analysis)
    result = analysis.detailed if analysis.reliability_by("detailed") else None
    figures = [direction.indicators for direction in result.directions] if result else []
    supplied = [each for each in figures if each.is_supplied]
    bill = present_bill(design) if project.pipes else None
    volumes_m3 = [*tank_volumes_m3(project).values()]
    heads_m = [duty.pump_head_m for duty in duties_of(design, analysis.cases)]
    return VariantSummary(
        verdict=verdict,
        counts_pressure=result.pressure.is_counted if result else None,
        # A consumer that no source reaches has no T, and leaving it out would flatter the variant.
        min_mtbf_h=min(each.mtbf_h for each in figures)
        if figures and figures == supplied
        else None,
        max_mttr_h=max(each.mttr_h for each in figures)
        if figures and figures == supplied
        else None,
        max_hours_a_year=max((each.hours_a_year for each in figures), default=None),
        failing_count=len(result.failing) if result else None,
        length_m=math.fsum(pipe.length_m for pipe in project.pipes),
        mean_diameter_mm=bill.mean_diameter_mm if bill else None,
        tower_height_m=max(design.required.tower_heights_m.values(), default=None)
        if design.required
        else None,
        tank_volume_m3=sum(filter(None, volumes_m3)) if volumes_m3 and all(volumes_m3) else None,
        pump_head_m=max((head_m for head_m in heads_m if head_m is not None), default=None),
        pipe_cost=bill.pipe_cost if bill else None,
        valve_cost=bill.valve_cost if bill else None,
    )
