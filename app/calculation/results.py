"""List the results of a project: how each is found, what it ignores and how long it takes.

Each function takes the `Analysis`, from which it gets the project and the results it stands on.
"""

from collections.abc import Callable
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any, Protocol, TypeVar

from app.calculation.hydraulics import design as designing
from app.calculation.hydraulics import least_cost as costing
from app.calculation.hydraulics.demand import DemandResult, assess_demand
from app.calculation.reliability.circuits import CircuitResult, assess_circuits
from app.calculation.reliability.detailed.burst import Burst, burst_of
from app.calculation.reliability.detailed.result import DetailedResult, assess_in_detail
from app.calculation.reliability.directions import ModelName
from app.calculation.reliability.margins import Margin, margin_of
from app.calculation.reliability.siting import Siting, choose_site
from app.calculation.reliability.textbook import TextbookResult, assess
from app.model.project import Project

if TYPE_CHECKING:
    from app.calculation.simulation.plant import Plant
    from app.calculation.simulation.result import Simulation

Result = TypeVar("Result")
Calculate = TypeVar("Calculate", bound=Callable[..., Any])


class Results(Protocol):
    """A project with the results that have been found for it."""

    project: Project

    def result(self, calculate: Callable[..., Result], *arguments: Any) -> Result:
        """Return what one of this module's functions gives, or raise its refusal."""


def _fields(**by_section: str) -> frozenset[tuple[str, str]]:
    return frozenset((section, f) for section, fields in by_section.items() for f in fields.split())


# A result that outlives a change of these fields still refers to the project as it was. So whatever
# shows them takes them from the `Analysis`, never from a result.
DESCRIPTIONS = _fields(
    project="name note title_page underlay origin costs assumed",
    nodes="x y",
    pipes="vertices length_is_drawn laid_year",
)
_OF_A_STRUCTURE = "failure_rate_per_h repair_h evidence parts equipment"
_FAILURE_DATA = _fields(
    project="valve isolation period_h",
    materials="failure_rate_per_km_h failure_law repair_h evidence",
    sources=f"{_OF_A_STRUCTURE} power_cuts",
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
# EPANET is written in C, where a fault ends the process. What it may run long on, or has not had
# from our own checked fields, is said to take at least this long, and so goes to a worker.
_IN_A_WORKER_MS = 100


def _result(
    effort_ms: Callable[..., float] = lambda *_: 0,
    *,
    is_hydraulic: bool = False,
    is_bulky: bool = False,
) -> Callable[[Calculate], Calculate]:
    def register(calculate: Calculate) -> Calculate:
        ignores = DESCRIPTIONS | _FAILURE_DATA if is_hydraulic else DESCRIPTIONS
        TRAITS[calculate] = Traits(effort_ms, ignores, is_bulky)
        return calculate

    return register


def _loops(project: Project) -> int:
    return max(len(project.edges) - len(project.nodes) + len(project.sources), 0)


def _linear_ms(project: Project, *_: object) -> float:
    return 0.04 * len(project.edges)


def _detailed_ms(project: Project, *_: object) -> float:
    return _linear_ms(project) + min(_loops(project) ** 2, 300 + _loops(project))


def _design_ms(project: Project) -> float:
    is_foreign = project.simulation.as_in_epanet
    return (0.15 if _loops(project) else 0.06) * len(project.edges) + is_foreign * _IN_A_WORKER_MS


@_result()
def textbook(analysis: Results) -> TextbookResult:
    return assess(analysis.project)


@_result(_detailed_ms)
def detailed(analysis: Results) -> DetailedResult:
    found = assess_in_detail(analysis.project)
    _ = found.worst, found.failing  # every page needs these, so a worker finds them too
    return found


@_result(lambda project, model: 3 * (_detailed_ms if model == "detailed" else _linear_ms)(project))
def margin(analysis: Results, model: ModelName) -> Margin | None:
    return margin_of(
        analysis.result(detailed) if model == "detailed" else analysis.result(textbook)
    )


@_result(_linear_ms, is_bulky=True)
def burst(analysis: Results, pipe: int) -> Burst:
    return burst_of(analysis.project, pipe)


@_result(_linear_ms)
def siting(analysis: Results) -> Siting:
    return choose_site(analysis.result(textbook))


@_result()
def circuits(analysis: Results) -> list[CircuitResult]:
    return assess_circuits(analysis.project)


@_result(is_hydraulic=True)
def demand(analysis: Results) -> DemandResult | None:
    given = analysis.project.demand
    return assess_demand(given) if given and given.districts else None


@_result(_design_ms, is_hydraulic=True)
def design(analysis: Results) -> designing.Design:
    return designing.design(analysis.project)


@_result(lambda project, _: _IN_A_WORKER_MS + 5 * len(project.pipes), is_hydraulic=True)
def least_cost(analysis: Results, way: costing.Way) -> costing.LeastCost:
    return costing.least_cost(analysis.result(design), way)


@_result(_design_ms, is_hydraulic=True)
def plant(analysis: Results) -> "Plant":
    from app.calculation.simulation.plant import plant_of

    return plant_of(analysis.project, analysis.result(demand), lambda: analysis.result(design))


@_result(
    lambda project, hours: _IN_A_WORKER_MS + hours * (2 + len(project.edges) / 100),
    is_hydraulic=True,
    is_bulky=True,
)
def simulation(analysis: Results, hours: int) -> "Simulation":
    from app.calculation.simulation.run import simulate

    return simulate(analysis.result(plant), hours)
