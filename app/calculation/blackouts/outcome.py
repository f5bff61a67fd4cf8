"""Hold what a schedule of blackouts does to the consumers, and judge it."""

import math
from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

from app.calculation.blackouts.wording import what_stops
from app.calculation.hydraulics.power import Span, powered_units
from app.calculation.hydraulics.supply import boosters_in_line
from app.calculation.waterworks.check import Check, check
from app.common.errors import Problem
from app.common.i18n import Fixed, Listing, Text
from app.common.i18n.units import HOURS_A_DAY
from app.model.project import Project

PAGE = "reliability/blackouts"
NO_SCHEDULE = Text("No schedule of blackouts is given.")
ROUGH = Text("The water could not be followed in time, so the true hours may be more.")
UNSOUND = Text("The flows did not converge at some hours of the schedule.")
TOLERANCE_H = 0.02  # a day: about a minute, which the rounding of the steps can explain


class TowerLevels(NamedTuple):
    """A tower's usable depth, and its level in metres at each time in hours."""

    id: str
    depth_m: float
    levels: list[tuple[float, float]]


@dataclass(frozen=True)
class Outcome:
    """A schedule's effects once they repeat, over `hours` from a midnight that begins a Monday.

    `dry_spells` go by the id of each node that is ever without water, and `usual_hours_a_day` has
    those that are so even with no blackout. With `missing`, the heads could not be followed, and
    the times are the least that the connections allow.
    """

    hours: int
    consumers: Sequence[str]
    dry_spells: Mapping[str, list[Span]]
    towers: Sequence[TowerLevels] = ()
    usual_hours_a_day: Mapping[str, float] = field(default_factory=dict)
    is_sound: bool = True
    assumed: Sequence[Problem] = ()
    missing: Collection[Problem] = ()

    def hours_a_day(self, node: str) -> float:
        """Return a node's mean hours a day without water."""
        dry_h = sum(end_h - start_h for start_h, end_h in self.dry_spells.get(node, ()))
        return dry_h * HOURS_A_DAY / self.hours

    @property
    def sufferers(self) -> list[str]:
        """The consumers that the blackouts leave without water, the worst first."""
        return self.dry_for_over(TOLERANCE_H)

    def dry_for_over(self, hours_a_day: float) -> list[str]:
        """Return the consumers to which the blackouts add more than so many hours a day."""
        added_h = {
            node: self.hours_a_day(node) - self.usual_hours_a_day.get(node, 0.0)
            for node in self.consumers
            if node in self.dry_spells
        }
        dry = (node for node, hours in added_h.items() if hours > hours_a_day)
        return sorted(dry, key=lambda node: -round(self.hours_a_day(node), 3))


def check_blackouts(project: Project, outcome: Outcome | None) -> Check:
    """Check that no consumer goes without water under the schedule."""
    if outcome is None:
        return check("blackouts", "not_checked", PAGE, not project.blackouts and NO_SCHEDULE)
    causes = [problem.message for problem in outcome.missing][:1]
    if dry := outcome.sufferers:
        message = Text(
            "The blackouts leave these consumers without water for up to {hours} h a day: {nodes}.",
            hours=Fixed(outcome.hours_a_day(dry[0]), 1),
            nodes=Listing(dry, limit=4),
        )
        return check("blackouts", "failed", PAGE, message, causes and ROUGH, *causes)
    if causes:
        return check("blackouts", "not_checked", PAGE, ROUGH, *causes)
    at_towers = {tower.node for tower in project.towers}
    in_line = {
        ("facilities", index)
        for index, each in boosters_in_line(project)
        if each.node not in at_towers
    }
    stations = (at for at, unit in powered_units(project).items() if unit.covered_h < math.inf)
    if apart := [
        project.element_at(at).id for at in stations if at[0] == "facilities" and at not in in_line
    ]:
        message = Text(
            "These pump stations stand at a source or a tower, where their work is not simulated."
            " Give each a node of its own: {stations}.",
            stations=Listing(apart),
        )
        return check("blackouts", "not_checked", PAGE, message)
    if not outcome.is_sound:
        return check("blackouts", "not_checked", PAGE, UNSOUND)
    if usual := [node for node in outcome.consumers if node in outcome.usual_hours_a_day]:
        message = Text(
            "The blackouts add no time without water, but these consumers have some even with"
            " power: {nodes}.",
            nodes=Listing(usual, limit=4),
        )
        return check("blackouts", "not_checked", PAGE, message)
    met = Text("Every consumer has water through the blackouts.")
    assumed = (each.message for each in outcome.assumed if each.location[:1] == ("facilities",))
    return check("blackouts", "met", PAGE, met, what_stops(project), *assumed)
