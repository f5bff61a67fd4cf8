"""Give every result of one project, each calculated when it is first asked for and then kept.

Pages, commands, the API, reports and coursework all ask an `Analysis`, so they cannot disagree.
"""

import threading
from collections.abc import Callable
from typing import TYPE_CHECKING, Any, TypeVar, cast

from app.calculation import results
from app.calculation.blackouts.outcome import Outcome
from app.calculation.hydraulics.demand import DemandResult
from app.calculation.hydraulics.design import Design
from app.calculation.hydraulics.least_cost import LeastCost, Way
from app.calculation.reliability.circuits import CircuitResult
from app.calculation.reliability.detailed.burst import Burst
from app.calculation.reliability.detailed.result import DetailedResult
from app.calculation.reliability.directions import Directions, Method, ModelName
from app.calculation.reliability.margins import Margin
from app.calculation.reliability.models import may_flatter
from app.calculation.reliability.site_search import TriedSite
from app.calculation.reliability.siting import Siting
from app.calculation.reliability.textbook import TextbookResult
from app.calculation.waterworks import fire
from app.calculation.waterworks.cases import DesignCases
from app.calculation.waterworks.check import Check
from app.calculation.waterworks.pump_choice import SystemCurve
from app.common.errors import ForbiddenError, InputError, Problem
from app.common.i18n import Text
from app.common.i18n.units import HOURS_A_DAY
from app.model.failure_data import estimated
from app.model.project import Project

if TYPE_CHECKING:
    from app.calculation.blackouts.endurance import Endurance
    from app.calculation.blackouts.remedies import Remedy
    from app.calculation.simulation.plant import Plant
    from app.calculation.simulation.result import Simulation

Result = TypeVar("Result")
ResultKey = tuple[Any, ...]  # a function of `results`, and its arguments
_ABSENT: Any = object()


class Analysis:
    """The results of a project. Several threads may share it.

    A property gives None for a result that the project does not allow. The `require_…` method
    beside it raises `InputError` with the cause instead.
    """

    def __init__(self, project: Project) -> None:
        self.project = project
        self._results: dict[ResultKey, Any] = {}
        self._locks: dict[ResultKey, threading.Lock] = {}

    @property
    def has_results(self) -> bool:
        """Whether anything at all can be calculated yet."""
        return bool(self.reliability or self.circuits or self.demand)

    @property
    def reliability(self) -> Directions | None:
        """The network's reliability by the textbook's model if it applies, or else the detailed."""
        return self.reliability_by(None)

    def reliability_by(self, model: Method | None) -> Directions | None:
        """Return the network's reliability by the given model, or by the one that applies."""
        return _if_possible(lambda: self._reliability(model))

    def method_for(self, model: ModelName | None, *, connection_only: bool) -> Method | None:
        """Return a model, but with pressure left out if that is asked and the detailed applies."""
        is_detailed = model == "detailed" or (model is None and not self.textbook)
        return "connection" if connection_only and is_detailed else model

    def require_reliability(self, model: Method | None = None) -> None:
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
        return self.result(results.detailed)

    @property
    def is_disputed(self) -> bool:
        """Whether the textbook's model passes a project that the detailed model fails."""
        may_differ = self.textbook and may_flatter(self.textbook)
        detailed = self.reliability_by("detailed") if may_differ else None
        return bool(detailed and not detailed.meets_norm)

    def margin(self, model: Method | None = None) -> Margin | None:
        """Return the reliability with all estimates at their worst, if the project has any."""
        if not (any(estimated(self.project)) and (found := self.reliability_by(model))):
            return None
        return _if_possible(lambda: self.result(results.margin, model or found.model))

    def burst(self, pipe: int) -> Burst | None:
        """Return the effects of a burst of the pipe with this index."""
        return _if_possible(lambda: self.result(results.burst, pipe))

    @property
    def blackouts(self) -> Outcome | None:
        """What the schedule of blackouts does to the consumers, if the project has one."""
        return (
            _if_possible(lambda: self.result(results.blackouts)) if self.project.blackouts else None
        )

    @property
    def endurance(self) -> "Endurance | None":
        """The longest blackout that full towers ride through, if the project can be simulated."""
        return (
            _if_possible(lambda: self.result(results.endurance)) if self.project.sources else None
        )

    @property
    def remedies(self) -> "list[Remedy]":
        """The least towers, pumps or generators that keep the water on through the blackouts."""
        is_needed = self.blackouts and self.blackouts.sufferers
        return (_if_possible(lambda: self.result(results.remedies)) if is_needed else None) or []

    @property
    def circuits(self) -> list[CircuitResult]:
        """The reliability of each cooling circuit, in summer and in winter."""
        return self.result(results.circuits)

    @property
    def demand(self) -> DemandResult | None:
        """The residents' demand, which needs no network."""
        return self.result(results.demand)

    @property
    def design(self) -> Design:
        """The demand, flows, diameters and heads, as far as the input allows."""
        return self.result(results.design)

    @property
    def cases(self) -> DesignCases | None:
        """The design cases side by side, which need the heads."""
        return _if_possible(lambda: self.result(results.cases))

    @property
    def hydrant_flows_l_s(self) -> dict[int, float]:
        """The greatest flow that each hydrant can give, by its node's position."""
        return _if_possible(lambda: self.result(results.hydrant_flows)) or {}

    @property
    def proposed_hydrants(self) -> Project:
        """The project with hydrants added until a hose reaches every street."""
        return self.result(results.proposed_hydrants)

    @property
    def system_curves(self) -> list[SystemCurve]:
        """What each source's pump has to do, as far as that is known."""
        return _if_possible(lambda: self.result(results.system_curves)) or []

    @property
    def size_choices(self) -> list[results.SizeChoice]:
        """Diameters that serve every design case, and then wider ones that allow a lower tower."""
        return _if_possible(lambda: self.result(results.size_choices)) or []

    @property
    def hydraulic_checks(self) -> list[Check]:
        """The checks of heads, supply, storage and fire. `verdict_of` adds the others."""
        return _if_possible(lambda: self.result(results.hydraulic_checks)) or []

    @property
    def doubts(self) -> list[Problem]:
        """The questions about figures that look like mistakes."""
        return self.result(results.doubts)

    def tried_sites(self, source: int) -> list[TriedSite]:
        """Return other sites for a source by the detailed model, or raise `InputError`."""
        return self.result(results.tried_sites, source)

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
        notes += fire.warnings(self.design)
        for cause in _problems_of(self.require_siting)[:1]:
            message = Text("The well's site is not chosen. {cause}", cause=cause.message)
            notes.append(Problem(message, cause.location))
        return notes

    def least_cost(self, way: Way) -> LeastCost:
        """Return the cheapest diameters, or raise `InputError` if they cannot be found."""
        return self.result(results.least_cost, way)

    def simulation(self, hours: int = HOURS_A_DAY) -> "Simulation":
        """Follow the project for some hours, or raise `InputError` if that cannot be done."""
        return self.result(results.simulation, hours)

    @property
    def day(self) -> "Simulation | None":
        """A day's simulation, if the project has anything that changes in time but its draws."""
        project = self.project
        is_in_time = project.towers or project.rules or any(k.kind == "pump" for k in project.links)
        return _if_possible(self.simulation) if is_in_time else None

    @property
    def plant(self) -> "Plant":
        """The project with stand-ins for its gaps. Raises `InputError` if some have none."""
        return self.result(results.plant)

    @property
    def siting(self) -> Siting | None:
        """The best site for the well, by the textbook's model."""
        return _if_possible(self.require_siting)

    def require_siting(self) -> Siting:
        """Return the best site for the well, or raise `InputError` if it cannot be chosen."""
        return self.result(results.siting)

    def _reliability(self, model: Method | None) -> Directions:
        if model == "textbook" or (model is None and self.textbook):
            return self._textbook()
        return self.result(results.by_connection) if model == "connection" else self.detailed

    def _textbook(self) -> TextbookResult:
        return self.result(results.textbook)

    def result(self, calculate: Callable[..., Result], *arguments: Any) -> Result:
        """Return what a function of `results` gives. It is called once, and its refusal kept too.

        Each result has a lock of its own, so that a quick one never waits for a slow one.
        """
        key: ResultKey = (calculate, *arguments)
        found: Result | InputError
        with self._locks.setdefault(key, threading.Lock()):
            if (found := self._results.get(key, _ABSENT)) is _ABSENT:
                for other in list(self._results) if results.TRAITS[calculate].is_bulky else ():
                    if other[0] is calculate:
                        self._forget(other)
                try:
                    found = self._calculate(key)
                except InputError as refusal:
                    found = refusal.with_traceback(None)
                self._results[key] = found
        if isinstance(found, InputError):
            raise type(found)(*found.problems)
        return cast(Result, found)

    def of(self, project: Project) -> "Analysis":
        """Return the analysis of another project, such as this one after a proposed change."""
        return Analysis(project)

    def _calculate(self, key: ResultKey) -> Any:
        return key[0](self, *key[1:])

    def _forget(self, key: ResultKey) -> None:
        self._results.pop(key, None)


class PartialAnalysis(Analysis):
    """The base of analyses that lack some results, and give blanks in their place."""

    def _blank(self, key: ResultKey, reason: Text) -> Any:
        """Return an empty result if there is such a thing, or else raise `InputError`."""
        if key[0] is results.design:
            return Design.blank(self.project)
        if key[0] in (results.circuits, results.doubts):
            return []
        raise InputError(reason)


class WithheldAnalysis(PartialAnalysis):
    """An analysis that gives no results, for a student whose assignment hides them.

    Whatever every page shows is blank, and asking for anything else is refused with `reason`.
    """

    def __init__(self, project: Project, reason: Text) -> None:
        super().__init__(project)
        self._reason = reason

    def _calculate(self, key: ResultKey) -> Any:
        if key[0] not in (results.textbook, results.detailed, results.circuits, results.design):
            raise ForbiddenError(self._reason)
        return self._blank(key, self._reason)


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
