"""List the results of a project: how each is found, what it ignores and how long it takes.

Each function takes the `Analysis`, from which it gets the project and the results it stands on.
"""

from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any, NamedTuple, Protocol, TypeVar

from app.calculation import effort
from app.calculation.blackouts.outcome import Outcome
from app.calculation.blackouts.rough import rough_outcome
from app.calculation.hydraulics import design as designing
from app.calculation.hydraulics import least_cost as costing
from app.calculation.hydraulics.demand import DemandResult, demand_of
from app.calculation.hydraulics.pumps import doubts_about_curves
from app.calculation.reliability.circuits import CircuitResult, assess_circuits
from app.calculation.reliability.detailed.assessment import assess_in_detail
from app.calculation.reliability.detailed.burst import Burst, burst_of
from app.calculation.reliability.detailed.loads import loads_of
from app.calculation.reliability.detailed.result import DetailedResult
from app.calculation.reliability.detailed.system import system_of
from app.calculation.reliability.directions import Method
from app.calculation.reliability.margins import Margin, margin_of
from app.calculation.reliability.pipes import require_diameters
from app.calculation.reliability.pressure.basis import Basis
from app.calculation.reliability.site_search import TriedSite, search_sites
from app.calculation.reliability.siting import Siting, choose_site
from app.calculation.reliability.textbook import TextbookResult, assess
from app.calculation.waterworks import head_checks, pump_choice, regime, solving, supply_checks
from app.calculation.waterworks.cases import DesignCases
from app.calculation.waterworks.check import Check, check
from app.calculation.waterworks.fire import with_proposed_hydrants
from app.common.errors import InputError, Location, Problem
from app.model.doubts import doubts_about
from app.model.project import Project
from app.model.reshaping import with_sizes

if TYPE_CHECKING:
    from app.calculation.blackouts.endurance import Endurance
    from app.calculation.blackouts.remedies import Remedy
    from app.calculation.simulation.plant import Plant
    from app.calculation.simulation.result import Simulation
    from app.calculation.waterworks.widening import Proposal

CHECKED_HOURS = 72
Result = TypeVar("Result")
Calculate = TypeVar("Calculate", bound=Callable[..., Any])


class Results(Protocol):
    """A project with the results that have been found for it."""

    project: Project

    def result(self, calculate: Callable[..., Result], *arguments: Any) -> Result:
        """Return what one of this module's functions gives, or raise its refusal."""

    def of(self, project: Project) -> "Results":
        """Return the results of another project."""


def _fields(**by_section: str) -> frozenset[tuple[str, str]]:
    return frozenset((section, f) for section, fields in by_section.items() for f in fields.split())


# A result that outlives a change of these fields still refers to the project as it was. So whatever
# shows them takes them from the `Analysis`, never from a result.
DESCRIPTIONS = _fields(
    project="name note title_page underlay origin coordinate_system frost_depth_m costs assumed",
    nodes="x y derived_elevation_m",
    pipes="vertices length_is_drawn laid_year",
)
_OF_A_STRUCTURE = "failure_rate_per_h repair_h evidence parts equipment"
_FAILURE_DATA = _fields(
    project="valve isolation period_h",
    materials="failure_rate_per_km_h failure_law repair_h evidence",
    sources=_OF_A_STRUCTURE,
    facilities=_OF_A_STRUCTURE,
)


@dataclass(frozen=True)
class Traits:
    """What a server needs to know of a result.

    `effort_ms` guesses the time from the project and the arguments, within a few times. The fields
    that it `ignores` are pairs of a section and a key; a change of any other makes it out of date.
    If it `is_bulky`, only the one for the latest arguments is kept.
    """

    effort_ms: Callable[..., float]
    ignores: frozenset[tuple[str, str]]
    is_bulky: bool


TRAITS: dict[Callable[..., Any], Traits] = {}


def _result(
    effort_ms: Callable[..., float] = lambda *_: 0,
    *,
    is_hydraulic: bool = False,
    is_bulky: bool = False,
    shows_descriptions: bool = False,
) -> Callable[[Calculate], Calculate]:
    def register(calculate: Calculate) -> Calculate:
        ignores = DESCRIPTIONS | _FAILURE_DATA if is_hydraulic else DESCRIPTIONS
        TRAITS[calculate] = Traits(
            effort_ms, frozenset() if shows_descriptions else ignores, is_bulky
        )
        return calculate

    return register


@_result()
def textbook(analysis: Results) -> TextbookResult:
    return assess(analysis.project)


def basis_of(analysis: Results) -> Basis:
    """Return what judges failures by pressure. It holds the engine, and so is kept nowhere."""
    return Basis(analysis.result(design))


@_result(effort.by_pressure_ms)
def detailed(analysis: Results) -> DetailedResult:
    found = assess_in_detail(analysis.project, basis_of(analysis))
    _ = found.worst, found.failing  # every page needs these, so a worker finds them too
    return found


@_result(effort.detailed_ms)
def by_connection(analysis: Results) -> DetailedResult:
    return assess_in_detail(analysis.project)


@_result(
    lambda project, model: (
        3 * (effort.linear_ms if model == "textbook" else effort.by_pressure_ms)(project)
    )
)
def margin(analysis: Results, model: Method) -> Margin | None:
    if model == "detailed":
        return margin_of(analysis.result(detailed), basis_of(analysis))
    return margin_of(
        analysis.result(textbook) if model == "textbook" else analysis.result(by_connection)
    )


@_result(
    lambda project, _: 3 * effort.linear_ms(project) + effort.design_ms(project), is_bulky=True
)
def burst(analysis: Results, pipe: int) -> Burst:
    return burst_of(analysis.project, pipe, basis_of(analysis))


@_result(effort.linear_ms)
def siting(analysis: Results) -> Siting:
    return choose_site(analysis.result(textbook))


@_result()
def circuits(analysis: Results) -> list[CircuitResult]:
    return assess_circuits(analysis.project)


@_result(is_hydraulic=True)
def demand(analysis: Results) -> DemandResult | None:
    return demand_of(analysis.project)


@_result(effort.design_ms, is_hydraulic=True)
def design(analysis: Results) -> designing.Design:
    if not regime.is_designed_whole(analysis.project):
        return designing.design(analysis.project)
    from app.calculation.waterworks.design import design_whole

    return design_whole(analysis.project)


@_result(effort.cases_ms, is_hydraulic=True)
def cases(analysis: Results) -> DesignCases:
    return solving.cases_of(analysis.result(design))


@_result(lambda project: 4 * effort.cases_ms(project), is_hydraulic=True)
def hydrant_flows(analysis: Results) -> dict[int, float]:
    from app.calculation.waterworks.hydrant_flows import available_flows_l_s

    return available_flows_l_s(analysis.result(cases))


@_result(lambda project: 10 + 2 * effort.cases_ms(project), is_hydraulic=True)
def system_curves(analysis: Results) -> list[pump_choice.SystemCurve]:
    return pump_choice.system_curves(analysis.result(design))


def _is_judged_in_time(project: Project) -> bool:
    """Whether the towers are too many, or too foreign, for the balance of one tank."""
    return bool(project.towers) and (len(project.towers) > 1 or project.simulation.as_in_epanet)


@_result(
    lambda project: (
        effort.cases_ms(project)
        + _is_judged_in_time(project) * effort.simulation_ms(project, CHECKED_HOURS)
    ),
    is_hydraulic=True,
)
def hydraulic_checks(analysis: Results) -> list[Check]:
    found, solved = analysis.result(design), None
    with suppress(InputError):
        solved = analysis.result(cases)
    supply, storage = (
        supply_checks.check_supply(found, solved),
        supply_checks.check_storage(found, solved),
    )
    if _is_judged_in_time(analysis.project):
        from app.calculation.simulation import checks

        try:
            days = _with_power(analysis).result(simulation, CHECKED_HOURS)
            is_overdrawn = supply.state == "failed" and not analysis.project.simulation.as_in_epanet
            supply = supply if is_overdrawn else checks.check_supply(days)
            storage = (
                storage
                if is_overdrawn and storage.state == "failed"
                else checks.check_storage(days)
            )
        except InputError as refusal:
            cause = refusal.problems[0].message
            supply, storage = (
                check(c.id, "not_checked", "simulation", cause) for c in (supply, storage)
            )
    return [
        head_checks.check_heads(found, solved),
        supply,
        storage,
        head_checks.check_fire(found, solved),
    ]


def _with_power(analysis: Results) -> Results:
    """Return the results with no blackouts, which have a check of their own."""
    project = analysis.project
    return (
        analysis.of(project.model_copy(update={"blackouts": ()})) if project.blackouts else analysis
    )


class SizeChoice(NamedTuple):
    """Proposed diameters, with the towers' heights and the failing checks that they lead to."""

    proposal: "Proposal"
    tower_heights_m: dict[str, float]
    failed: list[Check]


@_result(lambda project: effort.IN_A_WORKER_MS + 10 * effort.cases_ms(project), is_hydraulic=True)
def size_choices(analysis: Results) -> list[SizeChoice]:
    from app.calculation.waterworks.widening import proposals_for

    choices = []
    for proposal in proposals_for(analysis.result(design)):
        then = analysis.of(with_sizes(analysis.project, proposal.sizings))
        required, checks = then.result(design).required, then.result(hydraulic_checks)
        heights_m = required.tower_heights_m if required and then.result(design).found else {}
        choices.append(SizeChoice(proposal, heights_m, [c for c in checks if c.state == "failed"]))
    return choices


@_result(lambda project: 0.3 * len(project.edges), shows_descriptions=True)
def proposed_hydrants(analysis: Results) -> Project:
    return with_proposed_hydrants(analysis.project)


@_result()
def doubts(analysis: Results) -> list[Problem]:
    return [*doubts_about(analysis.project), *doubts_about_curves(analysis.project)]


@_result(lambda project, _: effort.IN_A_WORKER_MS + 30 * effort.detailed_ms(project), is_bulky=True)
def tried_sites(analysis: Results, source: int) -> list[TriedSite]:
    return search_sites(analysis.project, source)


@_result(
    lambda project, _: (
        10_000 if effort.loops(project) else effort.IN_A_WORKER_MS + 5 * len(project.pipes)
    ),
    is_hydraulic=True,
)
def least_cost(analysis: Results, way: costing.Way) -> costing.LeastCost:
    found = analysis.result(design)
    fights_fire = found.project.fire and found.project.fire.supply == "hydrants"
    if not (found.supply and (found.found or fights_fire or not found.supply.is_plain_tree)):
        return costing.least_cost(found, way)
    from app.calculation.waterworks.cost_search import search_least_cost

    return search_least_cost(found)


@_result(effort.design_ms, is_hydraulic=True)
def plant(analysis: Results) -> "Plant":
    from app.calculation.simulation.plant import plant_of

    return plant_of(analysis.project, analysis.result(demand), lambda: analysis.result(design))


@_result(effort.simulation_ms, is_hydraulic=True, is_bulky=True)
def simulation(analysis: Results, hours: int) -> "Simulation":
    from app.calculation.simulation.run import simulate

    return simulate(analysis.result(plant), hours)


@_result(effort.blackouts_ms)
def blackouts(analysis: Results) -> Outcome | None:
    if not ((project := analysis.project).blackouts and project.sources and project.edges):
        return None
    from app.calculation.blackouts.cycle import outcome_of

    require_diameters(project)
    try:
        return outcome_of(_plant_for_blackouts(analysis), _served(project))
    except InputError as refusal:
        return rough_outcome(project, refusal.problems)


@_result(lambda project: 3 * effort.simulation_ms(project, 96))
def endurance(analysis: Results) -> "Endurance":
    from app.calculation.blackouts.cycle import with_power
    from app.calculation.blackouts.endurance import endurance_of

    require_diameters(analysis.project)
    found, consumers = _plant_for_blackouts(analysis), _served(analysis.project)
    short = with_power(found, consumers).sufferers
    return endurance_of(found, [node for node in consumers if node not in short] or consumers)


@_result(lambda project: 30 * effort.blackouts_ms(project))
def remedies(analysis: Results) -> "list[Remedy]":
    from app.calculation.blackouts.remedies import remedies_for

    if (outcome := analysis.result(blackouts)) is None:
        return []
    return remedies_for(
        analysis.project, outcome, lambda other: _plant_for_blackouts(analysis.of(other))
    )


def _plant_for_blackouts(analysis: Results) -> "Plant":
    """Return the plant in which a tower that is known only by its hours holds just so much."""
    project = analysis.project
    by_hours = {
        ("facilities", index): tower.reserve_h
        for index, tower in enumerate(project.facilities)
        if tower.kind == "tower" and tower.volume_m3 is None and tower.reserve_h is not None
    }
    if not by_hours:
        return analysis.result(plant)
    each_m3_h = sum(loads_of(project, system_of(project)).draws_m3_h) / len(project.towers)
    changes: dict[Location, dict[str, float]] = {
        at: {"volume_m3": max(hours * each_m3_h, 0.01)} for at, hours in by_hours.items()
    }
    return analysis.of(project.with_changed(changes)).result(plant)


def _served(project: Project) -> list[str]:
    """Return the ids of the consumers and the other nodes with a draw, if a source reaches them."""
    system = system_of(project)
    served = loads_of(project, system).served
    return [project.nodes[n].id for n in served if system.vertex_of[n] in system.supplied]
