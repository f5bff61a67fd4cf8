"""Calculate the residents' demand, from mean day to peak hour (textbook, sections 3.1 and 3.2)."""

import bisect
from dataclasses import dataclass

from app.calculation.hydraulics import symbols
from app.common.i18n import Text, units
from app.common.working import Expression, Quantity, Step, Working, equation, total
from app.model.demand import Demand, District
from app.model.project import Project

BETA_SOURCE = Text("СНиП 2.04.02-84, second-hand")
BETA_BY_RESIDENTS = (
    *((100, 4.5), (150, 4.0), (200, 3.5), (300, 3.0), (500, 2.5), (750, 2.2), (1000, 2.0)),
    *((1500, 1.8), (2500, 1.6), (4000, 1.5), (6000, 1.4), (10_000, 1.3), (20_000, 1.2)),
    *((50_000, 1.15), (100_000, 1.1)),
)


@dataclass(frozen=True)
class DistrictUse:
    """The population of one district and its mean daily water use."""

    population: float
    mean_day_m3: float


@dataclass(frozen=True)
class DemandResult:
    """The residents' demand and its working. `k_hour` is the hourly peak factor, α·β."""

    districts: list[DistrictUse]
    population: float
    mean_day_m3: float
    max_day_m3: float
    beta: float
    k_hour: float
    peak_hour_m3: float
    peak_flow_l_s: float
    steps: list[Step]


def beta_for(population: Expression) -> Expression:
    """Interpolate the peaking coefficient β for a population in `BETA_BY_RESIDENTS`.

    Beyond the ends of the table, the nearest value holds.

    >>> round(beta_for(Expression(960)).value, 3)
    2.032
    """
    above = bisect.bisect(BETA_BY_RESIDENTS, population.value, key=lambda line: line[0])
    if above in (0, len(BETA_BY_RESIDENTS)):
        return Expression(BETA_BY_RESIDENTS[max(above - 1, 0)][1])
    lines = BETA_BY_RESIDENTS[above - 1 : above + 1]
    few, many = (
        symbols.LISTED_RESIDENTS.of(n)(line[0]) for n, line in zip("ab", lines, strict=True)
    )
    high, low = (symbols.LISTED_BETA.of(n)(line[1]) for n, line in zip("ab", lines, strict=True))
    return high - (high - low) * (population - few) / (many - few)


def demand_of(project: Project) -> DemandResult | None:
    """Return the demand of a project's residents, or None if it has no districts."""
    return assess_demand(project.demand) if project.demand and project.demand.districts else None


def assess_demand(demand: Demand) -> DemandResult:
    """Calculate the mean day, maximum day and peak-hour flow of all districts together."""
    working = Working()
    uses = [_work_district(working, d, number) for number, d in enumerate(demand.districts, 1)]
    population = working.let(
        Text("Residents in all"), symbols.RESIDENTS, total(n for n, _ in uses), units.PEOPLE
    )
    mean_day = working.let(
        Text("Mean day"),
        symbols.MEAN_DAY,
        total(day for _, day in uses),
        units.CUBIC_METRE_A_DAY,
        equation("3.1"),
    )
    max_day = working.let(
        Text("Greatest day"),
        symbols.MAX_DAY,
        mean_day * symbols.K_DAY(demand.k_day),
        units.CUBIC_METRE_A_DAY,
        equation("3.2"),
    )
    beta = working.let(
        Text("Coefficient for the number of residents"),
        symbols.BETA.of(Text("max")),
        Expression(demand.beta) if demand.beta else beta_for(population),
        source=Text("given") if demand.beta else BETA_SOURCE,
    )
    k_hour = working.let(
        Text("Hourly peak factor"),
        symbols.K_HOUR,
        symbols.ALPHA(demand.alpha) * beta,
        source=equation("3.4"),
    )
    peak_hour = working.let(
        Text("Peak hour"),
        symbols.PEAK_HOUR,
        k_hour * max_day / units.HOURS_A_DAY,
        units.CUBIC_METRE_AN_HOUR,
        equation("3.3"),
    )
    peak_flow = working.let(
        Text("Residents' flow"),
        symbols.PEAK_FLOW,
        peak_hour / units.M3_H_PER_L_S,
        units.LITRE_A_SECOND,
    )
    return DemandResult(
        districts=[DistrictUse(residents.value, day.value) for residents, day in uses],
        population=population.value,
        mean_day_m3=mean_day.value,
        max_day_m3=max_day.value,
        beta=beta.value,
        k_hour=k_hour.value,
        peak_hour_m3=peak_hour.value,
        peak_flow_l_s=peak_flow.value,
        steps=working.steps,
    )


def _work_district(working: Working, district: District, number: int) -> tuple[Quantity, Quantity]:
    """Add a district to the working, and return its residents and its mean daily use."""
    name = district.name or Text("District {number}", number=number)
    symbol = symbols.RESIDENTS.of(number)
    if district.population is not None:
        residents = symbol(district.population)
    else:
        area = symbols.AREA.of(number)(district.area_ha or 0.0)
        density = symbols.DENSITY.of(number)(district.density_per_ha or 0.0)
        title = Text("{element}: residents", element=name)
        residents = working.let(title, symbol, area * density, units.PEOPLE)
    return residents, working.let(
        Text("{element}: mean day", element=name),
        symbols.DAY.of(number),
        symbols.USE.of(number)(district.norm_l_per_day) * residents / 1000,
        units.CUBIC_METRE_A_DAY,
        equation("3.1"),
    )
