"""Give one verdict from all the checks. It passes only if none has failed."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import Literal

from app.calculation.analysis import Analysis
from app.calculation.blackouts.outcome import check_blackouts
from app.calculation.reliability import verdict as wording
from app.calculation.reliability.detailed.result import DetailedResult
from app.calculation.reliability.detailed.wording import about_short_consumers
from app.calculation.reliability.margins import about_margin
from app.calculation.waterworks.check import Check, State, check, with_remarks
from app.common.errors import Problem
from app.common.i18n import Listing, Text
from app.model.project import Project

UNDRAWN_VALVES = Text("It is assumed that valves, which are not drawn, shut off each pipe alone.")


@dataclass(frozen=True)
class Verdict:
    """All the checks of a project, and the doubts about its input.

    It `is_doubtful` if the norm holds only for the middle of some estimates. It
    `assumes_valves` if reliability counts on some that are not drawn. `gaps` are the signs of
    half-finished input, which may be hiding a failure.
    """

    checks: list[Check]
    doubts: list[Problem]
    is_doubtful: bool = False
    assumes_valves: bool = False
    gaps: Sequence[Text | Listing] = ()

    def having(self, state: State) -> list[Check]:
        return [each for each in self.checks if each.state == state]

    @property
    def passes(self) -> bool:
        return not self.having("failed")

    @property
    def is_known(self) -> bool:
        """Whether there is a verdict to give: something has failed, or reliability is met."""
        return not self.passes or self.checks[0].state == "met"

    @property
    def tone(self) -> Literal["good", "bad", "open"]:
        """The verdict's colour. It is good only if it is known, passes, and has no doubt or gap."""
        if not self.passes:
            return "bad"
        return "good" if self.is_known and not (self.is_doubtful or self.gaps) else "open"

    @property
    def headline(self) -> Text:
        """The verdict in a sentence, which names the checks that fail."""
        failed = self.having("failed")
        if [each.id for each in failed] == ["reliability"]:
            return wording.headline(meets_norm=False)
        if failed:
            return Text(
                "These checks fail: {checks}.", checks=Listing([each.name for each in failed])
            )
        if self.is_known and self.gaps:
            return Text("The norm is met so far, but the project is not finished.")
        if self.is_known:
            return wording.headline(meets_norm=True)
        return Text("Not calculated yet.")

    @property
    def unchecked(self) -> Text | None:
        """A sentence that lists what was not checked, if anything."""
        names = [each.name for each in self.having("not_checked")]
        return Text("Not checked: {checks}.", checks=Listing(names)) if names else None


def verdict_of(analysis: Analysis) -> Verdict:
    """Make every check that a project allows."""
    margin = analysis.margin()
    checks = [_reliability(analysis), *analysis.hydraulic_checks]
    checks.append(check_blackouts(analysis.project, analysis.blackouts))
    is_doubtful = bool(margin and not margin.meets_norm)
    project = analysis.project
    gaps = [*_gaps(project, checks)]
    return Verdict(checks, analysis.doubts, is_doubtful, assumes_valves(project), gaps)


def _gaps(project: Project, checks: Sequence[Check]) -> Iterator[Text | Listing]:
    """Yield why checks cannot be made, or trusted, although the project has begun on them.

    Otherwise one new node without an elevation would turn failing heads into a green verdict.
    """
    is_traced = project.underlay and any(pipe.length_is_drawn for pipe in project.pipes)
    if is_traced and project.underlay and not project.underlay.is_scaled:
        yield Text("The scanned plan has no scale, so the lengths traced on it are arbitrary.")
    has_ground = any(node.elevation_m is not None for node in project.nodes)
    is_begun = {"heads": has_ground and project.has_demand, "fire": project.fire is not None}
    yield from (c.message for c in checks if c.state == "not_checked" and is_begun.get(c.id))


def assumes_valves(project: Project) -> bool:
    """Whether reliability counts on valves that the plan does not have."""
    return project.isolation == "every_pipe" and any(len(pipe.valves) < 2 for pipe in project.pipes)


def _reliability(analysis: Analysis) -> Check:
    if not (result := analysis.reliability):
        causes = (problem.message for problem in analysis.obstacles[:2])
        return check("reliability", "not_checked", "reliability", *causes)
    margin, is_disputed, project = analysis.margin(), analysis.is_disputed, analysis.project
    made = check(
        "reliability",
        "met" if result.meets_norm and not is_disputed else "failed",
        "reliability?model=detailed" if is_disputed else "reliability",
        wording.explanation(analysis.detailed if is_disputed else result),
        result.model == "detailed" and _model_of(analysis.detailed),
        is_disputed and wording.DISPUTED,
        margin and about_margin(margin, result),
        assumes_valves(project) and UNDRAWN_VALVES,
        project.assumed and wording.caveat(project),
    )
    return with_remarks(
        made, result.model == "detailed" and about_short_consumers(analysis.detailed)
    )


def _model_of(result: DetailedResult) -> Text:
    if result.pressure.is_counted:
        return Text("(Detailed model, by pressure.)")
    return Text("(Detailed model, by connection alone.)")
