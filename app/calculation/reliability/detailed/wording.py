"""Put the detailed model into words: causes, accuracy, working, differences from the textbook."""

from app.calculation.hydraulics.power import HOURS_A_WEEK, grids_of, pumps_part_of_the_day
from app.calculation.reliability import symbols
from app.calculation.reliability.detailed.burst import Burst
from app.calculation.reliability.detailed.result import DetailedResult, Share
from app.calculation.reliability.detailed.segments import Joint
from app.calculation.reliability.detailed.system import Cause, Member
from app.calculation.reliability.indicators import Indicators
from app.calculation.reliability.norms import REDUCED_DAYS
from app.calculation.reliability.standby import work_standby
from app.calculation.reliability.structures import assess_structure
from app.calculation.waterworks.regime import tank_volumes_m3
from app.common.i18n import Fixed, Listing, Text, units
from app.common.working import Expression, Step, Working
from app.model.glossary import element_name
from app.model.project import Project, Tower

LIMITS = Text(
    "The detailed model takes valves to shut at once, and follows several failures at once by"
    " connection alone. A tower is taken to be full when a pipe or a source fails."
)
NOTABLE_H = 1e-3  # a year: a cause that costs less is not ranked
BY_PRESSURE = Text(
    "Pressure is counted: a consumer is without water when it gets under 70 % of its draw at the"
    " peak hour."
)
NOT_BY_PRESSURE = Text(
    "Pressure is not counted, so a consumer that is still connected is taken to have water."
)
_BY_THE_CLOCK = Text(
    "Pumps that run by the clock are taken to be started when something fails. The towers'"
    " regulating"
    " volume is used up every day, so only the rest counts as a reserve."
)


def about_short_consumers(result: DetailedResult) -> Text | None:
    """Name the consumers that lack head with nothing broken, if there are any."""
    nodes, lacking = result.project.nodes, result.pressure.short
    if not (short := [nodes[node].id for node in result.loads.served if node in lacking]):
        return None
    return Text(
        "These consumers lack head even with nothing broken, so their T follows connection and"
        " flatters them: {nodes}.",
        nodes=Listing(short, limit=4),
    )


def about_pressure(result: DetailedResult) -> list[Listing | Text]:
    """Say whether pressure was counted, and then what is missing or what it could not judge."""
    pressure = result.pressure
    if not pressure.is_counted:
        return [Listing([NOT_BY_PRESSURE, *(p.message for p in pressure.missing[:2])], " ")]
    notes: list[Listing | Text] = [BY_PRESSURE]
    if short := about_short_consumers(result):
        notes.append(short)
    if pumps_part_of_the_day(result.project):
        notes.append(_BY_THE_CLOCK)
    if pressure.spent_towers:
        message = Text(
            "These towers drain even with nothing broken, and so give no reserve: {towers}.",
            towers=Listing(pressure.spent_towers, limit=4),
        )
        notes.append(message)
    if unsolved := [*dict.fromkeys(cause.shown for cause in pressure.unsolved)]:
        message = Text(
            "The flows did not converge for these failures, which follow connection with no help"
            " from the towers: {causes}.",
            causes=Listing([*map(cause_name, unsolved)], "; ", limit=3),
        )
        notes.append(message)
    return notes


def about_reduced(category: int) -> Text:
    """Give the building code's limits for a reduced supply, which no verdict here applies."""
    return Text(
        "For category {category} the ДБН, as the siting paper quotes it, allows supply to be cut by"
        " up to 30 % for {days} days.",
        category=category,
        days=REDUCED_DAYS[category],
    )


def way_of(share: Share) -> Text:
    """Say how a cause takes a consumer's water."""
    return Text("lacks head") if share.lacks_head else Text("is cut off")


def cause_name(cause: Cause | None) -> Text | Listing:
    """Return the name of a cause for the user. None stands for several failures at once."""
    if cause is None:
        return Text("Several failures at once")
    if cause.kind == "power":
        return Text(
            "Power cuts at {source}", source=Listing([m.id for m in cause.members], limit=3)
        )
    if cause.line:
        return Text("Line {name}", name=cause.line.name)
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
    if result.loads.by_item.residents:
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
        or any(getattr(unit, "standby", 0) for unit in (*project.sources, *project.links))
        or bool(grids_of(project))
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
    if spared := [u.id for u in (*project.sources, *project.links) if getattr(u, "standby", 0)]:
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


def lasting(burst: Burst) -> list[Text]:
    """Say how long each tower lasts in a burst, the shortest first."""
    return [
        Text("{tower}, in {hours} h", tower=tower, hours=Fixed(hours, 1))
        if hours <= HOURS_A_WEEK
        else Text("{tower}, in over a week", tower=tower)
        for tower, hours in sorted(burst.towers_last_h.items(), key=lambda pair: pair[1])
    ]
