"""Give every result of one project, each calculated when it is first asked for and then kept.

Pages, commands, the API, reports and coursework all ask an `Analysis`, so they cannot disagree.
"""

import threading
from collections.abc import Callable, Hashable
from typing import TYPE_CHECKING, Any, TypeVar

from app.calculation.hydraulics.demand import DemandResult, assess_demand
from app.calculation.hydraulics.design import Design, design
from app.calculation.hydraulics.least_cost import LeastCost, Way, least_cost
from app.calculation.reliability.circuits import CircuitResult, assess_circuits
from app.calculation.reliability.detailed.result import DetailedResult, assess_in_detail
from app.calculation.reliability.directions import Directions, ModelName
from app.calculation.reliability.margins import Margin, margin_of
from app.calculation.reliability.models import may_flatter
from app.calculation.reliability.siting import Siting, choose_site
from app.calculation.reliability.textbook import TextbookResult, assess
from app.common.errors import ForbiddenError, InputError, Problem
from app.common.i18n import Text
from app.common.i18n.units import HOURS_A_DAY
from app.model.project import Project

if TYPE_CHECKING:
    from app.calculation.simulation.plant import Plant
    from app.calculation.simulation.result import Simulation

Result = TypeVar("Result")
_ABSENT: Any = object()


class Analysis:
    """The results of a project. Several threads may share it.

    A property gives None for a result that the project does not allow. The `require_…` method
    beside it raises `InputError` with the cause instead.
    """

    def __init__(self, project: Project) -> None:
        self.project = project
        self._results: dict[Hashable, Any] = {}
        self._locks: dict[Hashable, threading.Lock] = {}

    @property
    def has_results(self) -> bool:
        """Whether anything at all can be calculated yet."""
        return bool(self.reliability or self.circuits or self.demand)

    @property
    def reliability(self) -> Directions | None:
        """The network's reliability by the textbook's model if it applies, or else the detailed."""
        return self.reliability_by(None)

    def reliability_by(self, model: ModelName | None) -> Directions | None:
        """Return the network's reliability by the given model, or by the one that applies."""
        return _if_possible(lambda: self._reliability(model))

    def require_reliability(self, model: ModelName | None = None) -> None:
        """Raise `InputError` if the project has a network that the model cannot calculate."""
        if not self.project.is_cooling_only:
            self._reliability(model)

    @property
    def obstacles(self) -> tuple[Problem, ...]:
        """The reasons why `reliability` is None."""
        return _problems_of(lambda: self._reliability(None))

    @property
    def textbook(self) -> TextbookResult | None:
        """The network's reliability by the textbook's model, which needs a tree with one source."""
        return _if_possible(self._textbook)

    @property
    def detailed(self) -> DetailedResult:
        """The network's reliability by the detailed model, wherever `reliability` exists."""
        return self._cached("detailed", lambda: assess_in_detail(self.project))

    @property
    def is_disputed(self) -> bool:
        """Whether the textbook's model passes a project that the detailed model fails."""
        return bool(self.textbook and may_flatter(self.textbook) and not self.detailed.meets_norm)

    def margin(self, model: ModelName | None = None) -> Margin | None:
        """Return the reliability with all estimates at their worst, if the project has any."""
        if (result := self.reliability_by(model)) is None:
            return None
        return self._cached(("margin", result.model), lambda: margin_of(result))

    @property
    def circuits(self) -> list[CircuitResult]:
        """The reliability of each cooling circuit, in summer and in winter."""
        return self._cached("circuits", lambda: assess_circuits(self.project))

    @property
    def demand(self) -> DemandResult | None:
        """The residents' demand, which needs no network."""
        given = self.project.demand
        return (
            self._cached("demand", lambda: assess_demand(given))
            if given and given.districts
            else None
        )

    @property
    def design(self) -> Design:
        """The demand, flows, diameters and heads, as far as the input allows."""
        return self._cached("design", lambda: design(self.project))

    def require_design(self) -> None:
        """Raise `InputError` if the design failed for another cause than a lack of input."""
        if self.design.has_failed:
            raise InputError(*self.design.missing)

    @property
    def design_notes(self) -> list[Problem]:
        """What the design lacks, its warnings, and why the well's site is not chosen."""
        notes = [*self.design.missing, *self.design.cautions]
        if self.design.draws and not self.design.demand:
            message = Text("The project has no districts, so only the nodes' own draws count.")
            notes.insert(0, Problem(message, ("demand",)))
        for cause in _problems_of(self.require_siting)[:1]:
            message = Text("The well's site is not chosen. {cause}", cause=cause.message)
            notes.append(Problem(message, cause.location))
        return notes

    def least_cost(self, way: Way) -> LeastCost:
        """Return the cheapest diameters, or raise `InputError` if they cannot be found."""
        return self._cached(("least_cost", way), lambda: least_cost(self.design, way))

    def simulation(self, hours: int = HOURS_A_DAY) -> "Simulation":
        """Follow the project for some hours, or raise `InputError` if that cannot be done.

        Only the latest simulation is kept, since a month of a large network takes much memory.
        """
        from app.calculation.simulation.run import simulate

        for key in [k for k in list(self._results) if k != ("simulation", hours)]:
            if isinstance(key, tuple) and key[0] == "simulation":
                self._results.pop(key, None)
        return self._cached(("simulation", hours), lambda: simulate(self.plant, hours))

    @property
    def day(self) -> "Simulation | None":
        """A day's simulation, if the project has anything that changes in time but its draws."""
        project = self.project
        is_in_time = project.towers or project.rules or any(k.kind == "pump" for k in project.links)
        return _if_possible(self.simulation) if is_in_time else None

    @property
    def plant(self) -> "Plant":
        """The project with stand-ins for its gaps. Raises `InputError` if some have none."""
        from app.calculation.simulation.plant import plant_of

        return self._cached(
            "plant", lambda: plant_of(self.project, self.demand, lambda: self.design)
        )

    @property
    def siting(self) -> Siting | None:
        """The best site for the well, by the textbook's model."""
        return _if_possible(self.require_siting)

    def require_siting(self) -> Siting:
        """Return the best site for the well, or raise `InputError` if it cannot be chosen."""
        return self._cached("siting", lambda: choose_site(self._textbook()))

    def _reliability(self, model: ModelName | None) -> Directions:
        if model == "textbook" or (model is None and self.textbook):
            return self._textbook()
        return self.detailed

    def _textbook(self) -> TextbookResult:
        return self._cached("textbook", lambda: assess(self.project))

    def _cached(self, key: Hashable, calculate: Callable[[], Result]) -> Result:
        """Calculate a result once, and keep it or its refusal.

        Each result has a lock of its own, so that a quick one never waits for a slow one.
        """
        found: Result | InputError
        with self._locks.setdefault(key, threading.Lock()):
            if (found := self._results.get(key, _ABSENT)) is _ABSENT:
                try:
                    found = calculate()
                except InputError as refusal:
                    found = refusal.with_traceback(None)
                self._results[key] = found
        if isinstance(found, InputError):
            raise type(found)(*found.problems)
        return found


class WithheldAnalysis(Analysis):
    """An analysis that gives no results, for a student whose assignment hides them.

    Whatever every page shows is blank, and asking for anything else is refused with `reason`.
    """

    def __init__(self, project: Project, reason: Text) -> None:
        super().__init__(project)
        self._reason = reason
        refusal = InputError(reason)
        self._results = {
            "textbook": refusal,
            "detailed": refusal,
            "circuits": [],
            "design": Design.blank(project),
        }

    def _cached(self, key: Hashable, calculate: Callable[[], Result]) -> Result:
        if key not in self._results:
            raise ForbiddenError(self._reason)
        return super()._cached(key, calculate)


def _if_possible(calculate: Callable[[], Result]) -> Result | None:
    try:
        return calculate()
    except InputError:
        return None


def _problems_of(calculate: Callable[[], object]) -> tuple[Problem, ...]:
    try:
        calculate()
    except InputError as refusal:
        return refusal.problems
    return ()
