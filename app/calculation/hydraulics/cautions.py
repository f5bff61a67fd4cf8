"""Find the warnings that a designer should see beside a calculated result."""

from collections.abc import Callable, Iterable, Iterator

from app.calculation.hydraulics.flows import Flows, PipeFlow
from app.calculation.hydraulics.heads import Heads
from app.calculation.hydraulics.pumps import Duty, can_regulate
from app.calculation.hydraulics.sizing import Sizer
from app.calculation.hydraulics.supply import Supply
from app.common.errors import Problem
from app.common.i18n import Fixed, Listing, Text
from app.model.links import ControlValve
from app.model.network import NONE
from app.model.nodes_and_pipes import Pipe
from app.model.project import BoosterStation, Project, Tower

MAX_DEAD_END_BORE_MM = 100.0

_WIDE_DEAD_ENDS = Text(
    "These dead-end lines are over 100 mm inside: {pipes}. The textbook (section 2.1, after"
    " ДБН В.2.5-74:2013, 12.5) allows a branched network only up to that size."
)
_NO_SUGGESTION = Text("The catalogue has no size whose limiting flow suits these pipes: {pipes}.")
SUGGESTED_SIZE = Text("These pipes have no diameter, and the suggested one is assumed: {pipes}.")
NEIGHBOURS_SIZE = Text("These pipes have no diameter, and a neighbour's is assumed: {pipes}.")
_TOO_SLOW = Text("The velocity is below its least in these pipes: {pipes}.")
_TOO_FAST = Text("The velocity is above its greatest in these pipes: {pipes}.")
_TOO_STEEP = Text("The gradient is above its greatest in these pipes: {pipes}.")


def about_frontage(project: Project) -> Iterator[Problem]:
    """Warn of mains that have built-up sides, and so take a share of the residents' flow."""
    if mains := [
        i for i, pipe in enumerate(project.pipes) if pipe.role == "main" and pipe.frontage
    ]:
        message = Text(
            "These mains have built-up sides, and so take a share of the residents' flow: {pipes}.",
            pipes=Listing([project.pipes[index].id for index in mains]),
        )
        yield Problem(message, ("pipes", mains[0], "frontage"))


def about_supply(supply: Supply) -> Iterator[Problem]:
    """Warn of nodes that no source reaches, and of a head given at a booster station's node."""
    if cut_off := supply.forest.unreached():
        message = Text(
            "No source reaches these nodes, so their draws are left out of the flows: {nodes}.",
            nodes=Listing([supply.project.nodes[node].id for node in cut_off]),
        )
        yield Problem(message, ("nodes", cut_off[0]))
    for index, pumps in enumerate(supply.project.facilities):
        has_head = supply.feeds.get(supply.forest.position[pumps.node]) is not None
        if isinstance(pumps, BoosterStation) and has_head:
            message = Text(
                "The head given at node {node} is taken as the head after “{pumps}”.",
                node=pumps.node,
                pumps=pumps.id,
            )
            yield Problem(message, ("facilities", index))


def about_valves(project: Project) -> Iterator[Problem]:
    """Warn of control valves that lack their setting or curve, and so regulate nothing."""
    for index, valve in enumerate(project.links):
        if isinstance(valve, ControlValve) and not (valve.closed or can_regulate(valve)):
            message = Text(
                "“{valve}” has no setting, and is assumed to be fully open.", valve=valve.id
            )
            yield Problem(message, ("links", index, "setting"))


def about_pipes(supply: Supply, flows: Flows, sizer: Sizer) -> Iterator[Problem]:
    """Warn of pipes that are wide dead ends, have no suggested size, or break a limit.

    The limits are the project's minimum and maximum velocity and its maximum gradient.
    """
    project, settings = supply.project, supply.project.hydraulics
    dead_ends = {project.pipes[pipe].id for pipe in supply.dead_end_pipes()}

    def is_wide_dead_end(pipe: Pipe, flow: PipeFlow) -> bool:
        bore_mm = flow.conduit.size.bore_mm if flow.conduit else 0
        return pipe.role == "network" and pipe.id in dead_ends and bore_mm > MAX_DEAD_END_BORE_MM

    slowest, fastest = settings.least_velocity_m_s, settings.most_velocity_m_s
    steepest = settings.most_gradient_m_km
    tests: tuple[tuple[object, Text, Callable[[Pipe, PipeFlow], bool]], ...] = (
        (dead_ends, _WIDE_DEAD_ENDS, is_wide_dead_end),
        (True, _NO_SUGGESTION, lambda _, flow: flow.conduit is not None and flow.suggested is None),
        (slowest, _TOO_SLOW, lambda _, flow: _exceeds(slowest, flow.velocity_m_s)),
        (fastest, _TOO_FAST, lambda _, flow: _exceeds(flow.velocity_m_s, fastest)),
        (steepest, _TOO_STEEP, lambda _, flow: _exceeds(flow.gradient_m_km, steepest)),
    )
    for _, message, applies in (test for test in tests if test[0]):
        if pipes := [i for i, flow in flows.pipes.items() if applies(project.pipes[i], flow)]:
            yield sizer.problem_for_pipes(pipes, message)


def about_sizes(flows: Flows, sizer: Sizer, *, is_design: bool = True) -> Iterator[Problem]:
    """Warn of the diameters that are assumed.

    In a design of our own a suggested size is a result, and only a neighbour's is an assumption.
    """
    project = sizer.project
    unsized = [index for index in flows.conduits if project.pipes[index].diameter_mm is None]
    suggested = [index for index in unsized if flows.pipes[index].suggested]
    if suggested and (project.simulation.as_in_epanet or not is_design):
        yield sizer.problem_for_pipes(suggested, SUGGESTED_SIZE)
    if borrowed := [index for index in unsized if not flows.pipes[index].suggested]:
        yield sizer.problem_for_pipes(borrowed, NEIGHBOURS_SIZE)


def about_pumps(duties: Iterable[Duty]) -> Iterator[Problem]:
    """Warn of each pump that does not work on its curve."""
    for duty in duties:
        if duty.fault == "cannot_lift":
            message = Text(
                "“{pump}” gives no water: it would have to lift {lift} m, which is more than its"
                " curve reaches.",
                pump=duty.id,
                lift=Fixed(duty.lift_m, 1),
            )
            yield Problem(message, (*duty.location, "curve"))
        elif duty.fault == "beyond_curve":
            message = Text(
                "“{pump}” would pass {flow} l/s, which is beyond the end of its curve. A real pump"
                " overloads or cavitates there, so the heads after it are uncertain.",
                pump=duty.id,
                flow=Fixed(duty.flow_l_s, 2),
            )
            yield Problem(message, (*duty.location, "curve"))


def about_materials(sizer: Sizer) -> Iterator[Problem]:
    """Warn of materials in use whose kind is not given, and is assumed to be plastic."""
    used = {pipe.material for pipe in sizer.project.pipes}
    for name, catalogue in sizer.catalogues.items():
        if name in used and catalogue.is_kind_assumed:
            message = Text("Material {id} is taken for plastic. Say what it is.", id=name)
            yield Problem(message, ("materials", name, "kind"))


def about_heads(supply: Supply, heads: Heads) -> Iterator[Problem]:
    """Warn of free heads (pressures) out of limits at the peak hour, or too high with no draw."""
    project = supply.project

    def problem_at_nodes(nodes: list[int], message: Text) -> Iterator[Problem]:
        if nodes:
            names = Listing([project.nodes[node].id for node in nodes])
            filled = Text(message.template, nodes=names, **dict(message.values))
            yield Problem(filled, ("nodes", nodes[0], "elevation_m"))

    low = [node for node, head in heads.nodes.items() if head.is_low]
    yield from problem_at_nodes(
        low, Text("The free head is below its least at these nodes: {nodes}.")
    )
    empty = [node for node in low if (heads.nodes[node].free_head_m or 0) < -0.005]
    message = Text(
        "The pressure is negative at these nodes: {nodes}. The draws cannot really be met: the"
        " pipes"
        " would run empty there, and could suck in air and dirt."
    )
    yield from problem_at_nodes(empty, message)
    high = [node for node, head in heads.nodes.items() if head.is_high]
    yield from problem_at_nodes(
        high, Text("The free head is above its greatest at these nodes: {nodes}.")
    )
    if supply.has_devices or len(heads.nodes) < len(supply.forest.order):
        return  # the still network's heads do not follow from those of its feeds

    static_free_heads_m = {
        node: head.free_head_m + level_m - head.head_m
        for node, level_m in _static_heads_m(supply, heads).items()
        if (head := heads.nodes[node]).head_m is not None
        and head.free_head_m is not None
        and not head.is_high
    }
    high = [
        node
        for node, free_m in static_free_heads_m.items()
        if _exceeds(free_m, heads.nodes[node].max_free_head_m)
    ]
    message = Text(
        "When no water is drawn, the free head can pass its greatest and reach {head} m: {nodes}.",
        head=Fixed(max((static_free_heads_m[node] for node in high), default=0.0), 1),
    )
    yield from problem_at_nodes(high, message)


def _static_heads_m(supply: Supply, heads: Heads) -> dict[int, float]:
    """Return each node's head when no water is drawn.

    In a branched network it is the head of the nearest tower or feed upstream. With loops or
    connected feeds, it is the head of the highest feed.
    """
    forest, project, is_branched = supply.forest, supply.project, supply.is_branched
    towers = {forest.position[f.node] for f in project.facilities if isinstance(f, Tower)}
    holders: list[int] = []  # by rank: the node whose level counts
    for node, upper in zip(forest.order, forest.upstream, strict=True):
        holds = upper == NONE or (is_branched and node in towers)
        holders.append(node if holds else holders[upper])
    levels_m = {holder: heads.nodes[holder].head_m or 0.0 for holder in holders}
    for feed, head_m in supply.feeds.items():
        holder = holders[forest.rank[feed]]
        levels_m[holder] = max(levels_m[holder], levels_m[holder] if head_m is None else head_m)
    return {
        node: levels_m[holder] for node, holder in sorted(zip(forest.order, holders, strict=True))
    }


def _exceeds(value: float | None, limit: float | None) -> bool:
    """Whether both values are known and the first is greater by more than a rounding error."""
    return value is not None and limit is not None and value > limit * (1 + 1e-9)
