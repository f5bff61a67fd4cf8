"""Choose what the plan shows: a quantity and, for the water, a design case or an hour of a day."""

from dataclasses import dataclass, replace
from typing import TYPE_CHECKING, Annotated, Literal

from fastapi import Query

from app.calculation.analysis import Analysis
from app.calculation.hydraulics.design import Design
from app.calculation.waterworks.cases import Kind
from app.common.errors import InputError, Problem
from app.common.i18n import Text
from app.common.i18n.units import HOURS_A_DAY
from app.documents.figures import overlays
from app.documents.figures.overlays import Overlay
from app.web.context import from_query
from app.web.downloads import Hours
from app.web.workspace import Workspace

if TYPE_CHECKING:
    from app.calculation.simulation.result import Simulation

Colouring = Literal[
    "mtbf",
    "mttr",
    "outage",
    "free_head",
    "flow",
    "age",
    "length",
    "diameter",
    "elevation",
    "logged",
]
_OF_RELIABILITY: dict[Colouring, Text] = {
    "mtbf": Text("T, h"),
    "mttr": Text("Time to restore, h"),
    "outage": Text("Outage caused, min a year"),
}
_OF_WATER: dict[Colouring, Text] = {
    "free_head": Text("Free head, m"),
    "flow": Text("Flow, l/s"),
    "age": Text("Age of the water, h"),
}
_OF_INPUTS: dict[Colouring, Text] = {
    "length": Text("Length, m"),
    "diameter": Text("Diameter, mm"),
    "elevation": Text("Ground elevation, m"),
    "logged": Text("Failures in the log"),
}
COLOURINGS = _OF_RELIABILITY | _OF_WATER | _OF_INPUTS
_THROUGH_TIME = Text("hour by hour")


@dataclass(frozen=True)
class PlanView:
    """The query parameters that choose what the plan shows.

    `case` is a design case, or "time" for the `hour` of a simulation that lasts `hours`.
    """

    colour: Colouring = "mtbf"
    case: Kind | Literal["time"] = "peak"
    hours: Hours = HOURS_A_DAY
    hour: Annotated[int, Query(ge=0)] = 0

    def within(self, workspace: Workspace) -> "PlanView":
        """Return the nearest view that the project and its user allow, so that its name is true."""
        if workspace.are_results_withheld and self.colour not in _OF_INPUTS:
            return PlanView("length")
        if not self.shows_water:
            return PlanView(self.colour)
        if self.colour == "age" or self.case == "time":
            return replace(self, case="time", hour=min(self.hour, self.hours))
        is_offered = self.case in self.cases(workspace) or workspace.last_known.pending
        return self if is_offered else replace(self, case="peak")

    @property
    def shows_water(self) -> bool:
        return self.colour in _OF_WATER

    @property
    def is_timed(self) -> bool:
        return self.case == "time"

    @staticmethod
    def groups(workspace: Workspace) -> list[tuple[Text, dict[Colouring, Text]]]:
        """Return the quantities that the user may choose, under their headings."""
        inputs = [(Text("Input data"), _OF_INPUTS)]
        results = [(Text("Reliability"), _OF_RELIABILITY), (Text("Hydraulics"), _OF_WATER)]
        return inputs if workspace.are_results_withheld else results + inputs

    def cases(self, workspace: Workspace) -> dict[str, Text]:
        """Return the cases in which the chosen quantity can be shown, by key."""
        if self.colour == "age":
            return {"time": _THROUGH_TIME}
        names: dict[str, Text] = {"peak": Text("peak hour")}
        if found := workspace.last_known.cases:
            names |= {kind: case.name(found.design.project) for kind, case in found.shown.items()}
        return names | {"time": _THROUGH_TIME}

    def design(self, workspace: Workspace) -> Design:
        """Return the design with the flows and heads of the chosen case, as far as it is known."""
        return _in_case(workspace.available, self.case)

    def simulation(self, workspace: Workspace) -> "Simulation | tuple[Problem, ...]":
        """Return the simulation, or the reasons why there is none to show."""
        try:
            return workspace.available.simulation(self.hours)
        except InputError as refusal:
            return () if workspace.available.pending else refusal.problems

    def is_ready(self, workspace: Workspace) -> bool:
        """Whether the results that are shown are up to date."""
        analysis = workspace.last_known
        if self.shows_water and not self.is_timed:
            _in_case(analysis, self.case)
        elif self.colour in _OF_RELIABILITY:
            analysis.reliability_by("detailed" if self.colour == "outage" else None)
        return not (analysis.pending or analysis.failure)

    def overlay(self, workspace: Workspace) -> Overlay:
        """Return the colours and labels. Their keys are ids, so they may be of outdated results."""
        analysis, project = workspace.last_known, workspace.project
        if self.is_timed:
            return Overlay()  # each hour's frame is painted over it
        match self.colour:
            case "length":
                return overlays.by_length(project)
            case "diameter":
                return overlays.by_diameter(project)
            case "elevation":
                return overlays.by_elevation(project)
            case "logged":
                return overlays.by_failures(workspace.logged_failures or {})
            case "flow":
                return overlays.by_flow(_in_case(analysis, self.case))
            case "free_head":
                design = _in_case(analysis, self.case)
                return overlays.by_free_head(design, in_a_fire=self.case == "fire")
        if not (result := analysis.reliability_by("detailed" if self.colour == "outage" else None)):
            return replace(overlays.by_length(project), pipe_values={})
        if self.colour == "outage":
            return overlays.by_outage(analysis.detailed)
        return overlays.by_mtbf(result) if self.colour == "mtbf" else overlays.by_mttr(result)


def _in_case(analysis: Analysis, case: Kind | Literal["time"]) -> Design:
    """Return the design in a case. It is blank, and not another case's, if that is not known."""
    if case == "peak":
        return analysis.design
    if case == "time" or not (cases := analysis.cases) or case not in cases.shown:
        return Design.blank(analysis.project)
    return cases.as_design(case)


Viewed = Annotated[PlanView, from_query(PlanView)]
