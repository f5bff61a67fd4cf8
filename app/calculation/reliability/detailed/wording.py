"""Put the detailed model into words: causes, accuracy, working, differences from the textbook."""

from app.calculation.reliability import symbols
from app.calculation.reliability.detailed.result import DetailedResult
from app.calculation.reliability.detailed.segments import Joint
from app.calculation.reliability.detailed.system import Cause, Member
from app.calculation.reliability.indicators import Indicators
from app.calculation.reliability.standby import power_cuts_of, work_standby
from app.calculation.reliability.structures import assess_structure
from app.calculation.waterworks.regime import tank_volumes_m3
from app.common.i18n import Listing, Text, units
from app.common.working import Expression, Step, Working
from app.model.glossary import element_name
from app.model.project import Project, Tower

LIMITS = Text(
    "The detailed model follows connection, not pressure. It takes valves to shut at once, and a"
    " tower to have refilled before the next outage."
)


def cause_name(cause: Cause | None) -> Text | Listing:
    """Return the name of a cause for the user. None stands for several failures at once."""
    if cause is None:
        return Text("Several failures at once")
    if cause.kind == "power":
        return Text("Power cuts at {source}", source=cause.members[0].id)
    if cause.kind == "pipes" and len(cause.members) > 1:
        members = sorted(cause.members, key=lambda member: -member.failure_rate_per_h)
        return Text(
            "Pipes of one segment: {pipes}", pipes=Listing([m.id for m in members], limit=3)
        )
    return Listing([*map(_member_name, cause.members)], limit=2)


def valve_name(joint: Joint) -> Text:
    """Name the valve that shuts a joint: the one at that end, or the `IsolatingValve` itself."""
    node = joint.node if joint.has_valve or not joint.can_be_shut else None
    return _member_name(Member(joint.edge.section, joint.edge.id, 0.0, node))


def _member_name(member: Member) -> Text:
    if member.node is None:
        return element_name(member.section, member.id)
    return Text("Valve on {pipe} at node {node}", pipe=member.id, node=member.node)


def accuracy(result: DetailedResult) -> Text:
    """Say whether the result is exact, or else give its error in minutes a year."""
    if not result.error:
        return Text("Every combination of failures is counted exactly.")
    minutes = float(f"{max(result.error * units.HOURS_A_YEAR * 60, 0.001):.2g}")
    return Text(
        "The network has too many rings to count every combination of failures, so the result is"
        " approximate. Its estimated error is under {minutes} min a year without water.",
        minutes=minutes,
    )


def mean_of(result: DetailedResult) -> Text:
    """Name whom the system's mean figures stand for: a resident, a consumer or a node."""
    if result.loads.residents:
        return Text("a resident")
    return Text("a consumer") if result.loads.has_draws else Text("a node")


def uncounted_towers(result: DetailedResult) -> list[Text]:
    """Return a note for each tower whose volume gives no reserve, for lack of a demand."""
    return [
        Text("{tower} gives no reserve until a demand, or its hours, are entered.", tower=tower.id)
        for tower in result.project.facilities
        if isinstance(tower, Tower) and tower.reserve_h is None
        if tower.volume_m3 and not result.loads.has_draws
    ]


def may_differ(project: Project) -> bool:
    """Whether the project has anything that only the detailed model counts."""
    return (
        project.isolation == "valves"
        or any(s.standby or power_cuts_of(s).failure_rate_per_h for s in project.sources)
        or any(tower.reserve_h for tower in project.towers)
        or any(tank_volumes_m3(project).values())
    )


def differences(detailed: DetailedResult) -> list[Text]:
    """Return why the result differs from the textbook's, or a note that the MTBF agrees."""
    project, reasons = detailed.project, []
    if project.isolation == "valves":
        reasons.append(
            Text(
                "The textbook counts only the pipes on the way to a consumer. In this network a"
                " burst shuts all that lies between the nearest valves, side branches too, so"
                " outages are more frequent."
            )
        )
    if spared := [source.id for source in project.sources if source.standby]:
        text = Text(
            "The standby units of {sources} take over from one that fails, which the textbook"
            " does not count.",
            sources=Listing(spared),
        )
        reasons.append(text)
    if any(cause.kind == "power" for cause in detailed.system.causes):
        reasons.append(Text("Power cuts stop the source, which the textbook does not count."))
    if any(isinstance(f, Tower) and detailed.loads.has_reserve(f) for f in project.facilities):
        reasons.append(
            Text(
                "A tower carries its consumers through short outages above it, which the textbook"
                " does not count."
            )
        )
    alike = Text(
        "T is the same, since every pipe is shut off alone and there is no standby, power cut or"
        " reserve. T<sub>B</sub> is a little longer, because one repair may overlap another."
    )
    return reasons or [alike]


def work_node(result: DetailedResult, indicators: Indicators) -> list[Step]:
    """Return the working for a node: the standby units, and then its MTBF and MTTR.

    These follow from the unavailability U and the frequency of outages f, which the model finds
    numerically. The node's causes show what they are made of.
    """
    working = Working()
    for source in result.project.sources:
        if source.standby:
            working.steps += work_standby(
                source.id, assess_structure(source).indicators, source.standby
            )
    if not (indicators.is_supplied and indicators.failure_rate_per_h):
        return working.steps
    origin = Text("over all combinations of failures")
    share = Expression(indicators.unavailability)
    down = working.let(
        Text("Share of time without water"), symbols.SHARE_DOWN, share, source=origin
    )
    often = Expression(indicators.outages_a_year / units.HOURS_A_YEAR)
    frequency = working.let(
        Text("Frequency of outages"), symbols.FREQUENCY, often, units.PER_HOUR, origin
    )
    working.let(
        Text("Mean time between failures"), symbols.MTBF, (1 - down) / frequency, units.HOUR
    )
    working.let(Text("Mean time to restore"), symbols.MTTR, down / frequency, units.HOUR)
    working.let(
        Text("Hours a year without water"), symbols.PERIOD, units.HOURS_A_YEAR * down, units.HOUR
    )
    return working.steps
