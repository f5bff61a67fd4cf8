"""List what a project still needs, in the order in which a designer does it."""

from collections.abc import Iterator
from typing import NamedTuple

from app.calculation.analysis import Analysis
from app.calculation.hydraulics.pumps import has_its_own_drive
from app.calculation.verdict import Verdict
from app.common.errors import Problem
from app.common.i18n import Listing, Text
from app.model.links import Pump
from app.model.project import Project


class NextStep(NamedTuple):
    """Something to do, with the one way to its place: a tool of the plan, a page or a problem."""

    message: Text | Listing
    tool: str | None = None
    page: str | None = None
    problem: Problem | None = None
    is_optional: bool = False
    reason: Listing | None = None


def missing_inputs(project: Project) -> Iterator[NextStep]:
    """Yield the steps that can be told without calculating anything."""
    if project.underlay and not project.underlay.is_scaled:
        yield NextStep(Text("Give the scanned plan its scale"), tool="scale")
    if not project.pipes:
        yield NextStep(Text("Draw the pipes"), tool="pipe")
    if not project.sources:
        yield NextStep(Text("Place a well"), tool="well")
    wells = [source for source in project.sources if source.kind == "well"]
    is_lift_given = any(source.head_m is not None or source.curve for source in project.sources)
    if not (project.towers or is_lift_given):
        yield NextStep(Text("Place a water tower"), tool="tower", is_optional=True)
    if not project.has_demand:
        yield NextStep(Text("Enter the residents and other consumers"), page="demand")
    yield from _missing_elevations(project)
    if any(well.yield_m3_h is None for well in wells):
        yield NextStep(Text("Enter the wells' yields and water levels"), page="hydraulics/wells")
    yield from _missing_curves(project)
    if not project.fire:
        yield NextStep(Text("Provide water for fires"), page="hydraulics/fire", is_optional=True)
    if not project.pipes or any(pipe.diameter_mm is None for pipe in project.pipes):
        yield NextStep(Text("Accept the diameters that are found for you"), page="hydraulics/sizes")


def _missing_elevations(project: Project) -> Iterator[NextStep]:
    sources = {source.node for source in project.sources}
    blank = sum(node.elevation_m is None and node.id not in sources for node in project.nodes)
    if blank or not project.nodes:
        message = Text("Enter the ground elevations (nodes left: {count})", count=blank)
        yield NextStep(
            message if blank else Text("Enter the ground elevations"),
            page="plan?table=nodes&colour=elevation",
        )
    if blank and project.is_on_earth:
        message = Text("Or take the elevations from a terrain model")
        yield NextStep(message, page="plan?panel=underlay", is_optional=True)


def _missing_curves(project: Project) -> Iterator[NextStep]:
    for index, link in enumerate(project.links):
        if isinstance(link, Pump) and not (link.closed or has_its_own_drive(link)):
            message = Text("Enter the curve of the pump “{pump}”", pump=link.id)
            problem = Problem(message, ("links", index, "curve"))
            yield NextStep(message, problem=problem, is_optional=True)


def next_steps(analysis: Analysis, verdict: Verdict) -> list[NextStep]:
    """Return what stops the calculation, the inputs that are missing, and the checks that fail."""
    project = analysis.project
    steps = [*missing_inputs(project)]
    if project.pipes and project.sources:
        obstacles = analysis.obstacles[:2]
        if not obstacles and all(step.is_optional for step in steps):
            obstacles = tuple(analysis.design.missing[:2])
        steps[:0] = [NextStep(each.message, problem=each) for each in obstacles]
    failures = [
        NextStep(Text("Put right: {check}", check=c.name), page=c.page, reason=c.message)
        for c in verdict.having("failed")
    ]
    is_complete = all(step.is_optional for step in steps)
    steps = failures + steps if is_complete else steps + failures
    remarks = [
        NextStep(Text("Read the remarks: {check}", check=c.name), page=c.page, reason=c.message)
        for c in verdict.checks
        if c.has_remarks
    ]
    return [*steps, *remarks, NextStep(Text("Take the explanatory note"), page="report")]
