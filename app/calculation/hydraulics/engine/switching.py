"""Decide what opens, closes and starts: the project's rules, and its pumps' simple fields."""

import math
import operator
from collections.abc import Callable, Iterator

from app.calculation.epanet.network import ADDED, AnyLink, PumpLink, ValveLink
from app.calculation.hydraulics.engine.compiler import Compiled
from app.calculation.hydraulics.power import (
    idle_spans,
    lit_spans,
    period_h,
    powered_units,
    pumping_units,
    repeated,
)
from app.calculation.hydraulics.schedule import Schedule
from app.common.errors import Problem
from app.common.i18n import Listing, Text
from app.common.i18n.units import HOURS_A_DAY, SECONDS_AN_HOUR
from app.model.links import ControlValve
from app.model.nodes_and_pipes import Pipe
from app.model.project import Project, Tower
from app.model.pumping import START_AT_SHARE, Pumping
from app.model.rules import Action, Condition, Relation, Rule

_RELATIONS: dict[Relation, Callable[[float, float], bool]] = {
    "=": operator.eq,
    "<>": operator.ne,
    "<": operator.le,  # a level that has fallen to the limit counts as below it
    "<=": operator.le,
    ">": operator.gt,
    ">=": operator.ge,
}


def usable_rules(project: Project) -> list[Rule]:
    """Return the rules that can be followed: all that they name exists, and can do as they say."""
    nodes, edges = {node.id for node in project.nodes}, {edge.id: edge for edge in project.edges}
    stores = {feed.node for feed in project.towers}

    def can_act(action: Action) -> bool:
        edge = edges[action.link]
        if isinstance(edge, ControlValve):
            return action.setting is None or (edge.control != "GPV" and action.setting >= 0)
        return not (isinstance(edge, Pipe) and edge.one_way) and (action.setting or 0) >= 0

    return [
        rule
        for rule in project.rules
        if rule.nodes <= nodes
        and rule.links <= edges.keys()
        and all(map(can_act, (*rule.actions, *rule.else_actions)))
        and all(c.node in stores for c in rule.conditions if c.quantity.endswith("_time"))
    ]


def about_rules(project: Project) -> Iterator[Problem]:
    """Warn of rules, and of pumps' starts and stops, that cannot be followed."""
    usable = {rule.id for rule in usable_rules(project)} if project.rules else set()
    if broken := [i for i, r in enumerate(project.rules) if not (r.is_off or r.id in usable)]:
        message = Text(
            "These rules are not followed, since they name an element that is missing or cannot do"
            " as they say: {rules}.",
            rules=Listing([project.rules[index].id for index in broken]),
        )
        yield Problem(message, ("rules", broken[0]))
    towers = {None, *(tower.id for tower in project.towers)}
    for location, name, unit in pumping_units(project):
        if unit.follows_tower not in towers:
            message = Text(
                "“{pump}” follows a tower that is missing, so it runs all the time.", pump=name
            )
            yield Problem(message, (*location, "follows_tower"))
        if (unit.start_h is None) != (unit.stop_h is None):
            message = Text("“{pump}” needs both a time to start and one to stop.", pump=name)
            yield Problem(message, (*location, "start_h"))


def add_rules(compiled: Compiled) -> None:
    """Give a network with tanks the project's rules, and rules for its pumps' simple fields."""
    project, network = compiled.project, compiled.network
    towers = {
        tower.id: (tower, network.nodes[compiled.stores["facilities", index]].name)
        for index, tower in enumerate(project.facilities)
        if isinstance(tower, Tower) and ("facilities", index) in compiled.stores
    }
    tanks = {tower.node: name for tower, name in towers.values()}
    shut = {edge.id for edge in project.edges if edge.closed}
    for rule in usable_rules(project) if project.rules else ():
        if all(c.node in tanks for c in rule.conditions if c.quantity.endswith("_time")):
            network.rules.append(_in_network(rule, tanks, shut))
    for location, _, unit in pumping_units(project):
        index = compiled.gates.get(location, compiled.pumps.get(location))
        if (
            unit.is_switched
            and not getattr(unit, "is_standby", False)
            and index is not None
            and network.links[index].name not in shut
        ):
            tower = towers.get(unit.follows_tower or "")
            network.rules += _start_and_stop(unit, network.links[index], tower, project)


def add_blackouts(compiled: Compiled, hours: float) -> None:
    """Put a valve behind each pump that the schedule stops, and close it while the power is off.

    The pump's own rules then cannot start it. A standby source that has a generator runs in the
    blackouts. A simulation starts on a Monday.
    """
    project, network = compiled.project, compiled.network
    start_h, period = project.simulation.start_clock_h, period_h(project.blackouts)
    units = powered_units(project)
    standing_by = {at for at, unit in units.items() if getattr(unit, "is_standby", False)}
    is_any_idle = any(
        at[0] == "sources" and unit.covered_h < math.inf
        for at, unit in units.items()
        if at not in standing_by
    )
    for location, unit in units.items():
        if (index := compiled.gates.get(location, compiled.pumps.get(location))) is None:
            continue
        idle = idle_spans(project.blackouts, unit.covered_h)
        if location in standing_by and unit.covered_h and is_any_idle:
            network.links[index].is_closed = False
            idle += lit_spans(project.blackouts)
        if not (spans := repeated(idle, period, start_h, hours)):
            continue
        valve = compiled.add_valve_after(index, "power")
        name, valve.is_closed = valve.name, spans[0][0] == 0
        compiled.idle_spans[location] = spans
        for span in spans:
            for time_h, status in zip(span, ("closed", "open"), strict=True):
                at_that_time = Condition.model_construct(
                    quantity="time", relation="=", value=time_h
                )
                rule = Rule.model_construct(
                    id=f"{name} {status} {time_h}",
                    conditions=(at_that_time,),
                    actions=(Action.model_construct(link=name, status=status),),  # type: ignore[arg-type]
                    is_simple=True,
                )
                network.rules.append(rule)


def _in_network(rule: Rule, tanks: dict[str, str], shut: set[str]) -> Rule:
    """Return a rule that tests towers at their tanks, and opens nothing that is shut for good."""
    conditions = tuple(
        c.model_copy(update={"node": tanks[c.node]}) if c.node in tanks else c
        for c in rule.conditions
    )
    then, otherwise = (
        tuple(Action(link=a.link, status="closed") if a.link in shut else a for a in actions)
        for actions in (rule.actions, rule.else_actions)
    )
    return rule.model_copy(
        update={"conditions": conditions, "actions": then, "else_actions": otherwise}
    )


def _start_and_stop(
    unit: Pumping, link: AnyLink, tower: tuple[Tower, str] | None, project: Project
) -> Iterator[Rule]:
    """Yield the rules that start and stop a pump, and close its link if it starts at rest."""
    setting = link.speed if isinstance(link, PumpLink) else getattr(link, "setting", 0.0)
    on = Action.model_construct(link=link.name, setting=setting)
    off = Action.model_construct(link=link.name, status="closed")

    def rule(label: str, action: Action, *conditions: Condition, priority: float = 0) -> Rule:
        return Rule.model_construct(
            id=f"{link.name}{ADDED}{label}",
            conditions=conditions,
            actions=(action,),
            priority=priority,
            is_simple=len(conditions) == 1 and not priority,
        )

    def test(quantity: str, relation: str, value: float, **more: str) -> Condition:
        return Condition.model_construct(quantity=quantity, relation=relation, value=value, **more)  # type: ignore[arg-type]

    low = None
    if tower:
        depth_m = tower[0].depth_m or 0.0
        stop_m = min(depth_m if unit.stop_above_m is None else unit.stop_above_m, depth_m)
        start_m = START_AT_SHARE * stop_m if unit.start_below_m is None else unit.start_below_m
        low = test("level", "<", min(start_m, 0.99 * stop_m), node=tower[1])
        yield rule("full", off, test("level", ">", stop_m, node=tower[1]))
    if not unit.clock_hours:
        yield from [rule("low", on, low)] if low else []
        return
    start_h, stop_h = (time_h % HOURS_A_DAY for time_h in unit.clock_hours)
    since_start_h = (project.simulation.start_clock_h - start_h) % HOURS_A_DAY
    link.is_closed |= since_start_h >= (stop_h - start_h) % HOURS_A_DAY
    yield rule("stop", off, test("clock", "=", stop_h))
    if not low:
        yield rule("start", on, test("clock", "=", start_h))
        return
    before_stop = test("clock", "<", stop_h, join="and" if start_h < stop_h else "or")
    yield rule("low", on, low, test("clock", ">=", start_h), before_stop)


def set_for_the_peak(compiled: Compiled) -> None:
    """Set the links as the rules would at the peak hour, with the towers at their lowest.

    Pumps run, whatever their rules. A rule that tests a pressure or a flow cannot be decided
    beforehand, and leaves its link as it starts.
    """
    project, schedule = compiled.project, Schedule(compiled.project)
    edges = zip(project.edges, compiled.network.links, strict=False)
    links = {edge.id: link for edge, link in edges if not edge.closed}
    for link in links.values():
        if isinstance(link, PumpLink):
            if link.pattern:
                fastest = max(compiled.network.patterns[link.pattern])
                link.speed = max(schedule.at_peak(link.pattern), 0.0) or max(fastest, 0.0)
            link.pattern, link.is_closed = None, not link.speed
    for action in _actions_until_the_peak(project, schedule) if project.rules else ():
        if (link := links.get(action.link)) and not isinstance(link, PumpLink):  # type: ignore[assignment]
            is_pipe_shut = action.setting == 0 and not isinstance(link, ValveLink)
            link.is_closed = action.status == "closed" or is_pipe_shut
            if isinstance(link, ValveLink):
                link.is_held_open = action.status == "open"
                link.setting = link.setting if action.setting is None else action.setting


def _actions_until_the_peak(project: Project, schedule: Schedule) -> Iterator[Action]:
    """Yield the actions of the timed rules in order of time, and then those of the others."""
    peak_h = schedule.peak_s / SECONDS_AN_HOUR
    clock_h = (project.simulation.start_clock_h + peak_h) % HOURS_A_DAY
    known: dict[tuple[str | None, str], float] = {(None, "time"): peak_h, (None, "clock"): clock_h}
    known |= {(tower.node, "level"): 0.0 for tower in project.towers}
    timed, others = [], []
    for rule in usable_rules(project):
        first = rule.conditions[0]
        if rule.is_off or any((c.node, c.quantity) not in known for c in rule.conditions):
            continue
        if len(rule.conditions) == 1 and first.relation == "=" and not first.node:
            ago_h = known[None, first.quantity] - (first.value or 0.0)
            ago_h = ago_h % HOURS_A_DAY if first.quantity == "clock" else ago_h
            timed += [(ago_h, rule)] if ago_h >= 0 else []
        else:
            others.append(rule)
    for _, rule in sorted(timed, key=lambda pair: -pair[0]):
        yield from rule.actions
    for rule in sorted(others, key=lambda rule: rule.priority):
        holds = True
        for test in rule.conditions:
            if test.join == "and" and not holds:
                break
            is_true = _RELATIONS[test.relation](known[test.node, test.quantity], test.value or 0.0)
            holds = is_true or (test.join == "or" and holds)
        yield from rule.actions if holds else rule.else_actions
