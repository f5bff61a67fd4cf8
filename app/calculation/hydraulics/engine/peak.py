"""Find the flows and heads at the peak hour in a network with rings, pumps or control valves."""

from collections.abc import Iterator, Mapping, Sequence

from app.calculation.epanet.network import ValveLink
from app.calculation.hydraulics.conduit import Conduit
from app.calculation.hydraulics.engine.solver import NO_CONVERGENCE, Solution
from app.calculation.hydraulics.engine.stand_ins import StandIns, with_stand_ins
from app.calculation.hydraulics.engine.steady import Case, SteadyNetwork, compile_steady
from app.calculation.hydraulics.flows import Flows, PipeFlow, sized
from app.calculation.hydraulics.sizing import Sizer
from app.calculation.hydraulics.supply import Supply
from app.common.errors import InputError, MissingInputError, Problem
from app.common.i18n import Listing, Text
from app.model.materials import Size

_MAX_SIZING_ROUNDS = 20
_NOISE_L_S = 1e-4  # the engine's rounding leaves about a tenth of this in a still pipe
_BOTTOMLESS_M = -1000.0  # a free head that only a valve which starves its zone leads to
_ANY_SIZE = Size(diameter_mm=300)
_ANY_ROUGHNESS = {"hazen_williams": 140.0, "darcy_weisbach": 0.1, "chezy_manning": 0.01}


def solve_peak(supply: Supply, draws_l_s: Sequence[float], sizer: Sizer, tree: Flows) -> Flows:
    """Solve a network by the engine, and size the pipes that have no size.

    In a ring, flows and sizes depend on each other, so the two are found in alternate rounds.
    Unsized pipes there all start at their smallest size, so that file order favours no way round.
    Raise `MissingInputError` if no part can be solved, and `InputError` if the flows diverge.
    """
    conduits = tree.conduits if supply.is_branched else _smallest_conduits(sizer, list(tree.pipes))
    unknown, missing = supply.undetermined()
    unsized = [index for index in tree.pipes if index not in conduits]
    unknown |= _beyond(supply, unsized)
    missing += sizer.obstacles(unsized)
    if unknown >= set(supply.forest.order):
        raise MissingInputError(*missing)
    conduits |= {index: _any_conduit(sizer, index) for index in unsized}
    for rounds_left in reversed(range(_MAX_SIZING_ROUNDS)):
        stand_ins, network, solution = _solve(supply, conduits, draws_l_s)
        flows_l_s = _exact_flows_l_s(supply, draws_l_s, solution)
        pipes = sized({index: flows_l_s[index] for index in tree.pipes}, sizer)
        wanted = {index: pipe.conduit or conduits[index] for index, pipe in pipes.items()}
        if wanted == conduits or not rounds_left:
            break
        conduits = wanted
    for index, pipe in pipes.items():
        # Report the sizes that the flows were solved with, even if the rounds did not settle.
        if index not in unsized and pipe.conduit != (conduit := conduits[index]):
            pipes[index] = PipeFlow(pipe.flow_l_s, pipe.suggested and conduit.size, conduit)
    starved, notes = _starved(network, solution)
    cut_off = [node for node in sorted(supply.forest.order) if solution.is_cut_off[node]]
    left_out = unknown.union(starved, cut_off)
    heads_m = solution.heads_m.tolist()
    datum_m = heads_m[supply.forest.order[0]] * (
        None in supply.feeds.values() and not supply.has_devices
    )
    dead_ends = set(supply.dead_end_pipes()) if unknown else set()
    return Flows(
        pipes={
            i: flow
            for i, flow in pipes.items()
            if supply.ends[i][0] not in unknown or i in dead_ends
        },
        links_l_s={i: flows_l_s[i] for i in tree.links_l_s if supply.ends[i][0] not in unknown},
        levels_m={n: heads_m[n] - datum_m for n in supply.forest.order if n not in left_out},
        missing=missing + notes,
        cautions=list(_about_cut_off(supply, cut_off)),
        assumed=[] if unknown else stand_ins.assumed,
        duties=network.duties(solution),
        dry=[node for node in (*cut_off, *starved) if node not in unknown],
        is_starved=bool(notes),
        solved=stand_ins.project if supply.has_devices else None,
    )


def _solve(
    supply: Supply, conduits: Mapping[int, Conduit], draws_l_s: Sequence[float]
) -> tuple[StandIns, SteadyNetwork, Solution]:
    project = supply.project
    stand_ins = StandIns(project, [])
    if supply.has_devices:
        stand_ins = with_stand_ins(project, conduits, draws_l_s)
    network = SteadyNetwork(compile_steady(stand_ins.project, conduits))
    idle = [
        location
        for location in network.compiled.gates
        if network.compiled.position[project.element_at(location).node] not in supply.feeds
    ]
    solution = network.solve(Case(draws_l_s, stopped=idle))
    if not solution.has_converged:
        raise InputError(NO_CONVERGENCE)
    return stand_ins, network, solution


def _exact_flows_l_s(supply: Supply, draws_l_s: Sequence[float], solution: Solution) -> list[float]:
    """Return the edges' flows without the engine's rounding, so that every node balances exactly.

    Only the flows that close rings, and what feeds and outlets exchange, are taken from the engine.
    """
    solved_l_s = solution.flows_l_s[: len(supply.ends)].tolist()
    leaving_l_s = [0.0] * len(draws_l_s)
    for (start, end), flow_l_s in zip(supply.ends, solved_l_s, strict=True):
        leaving_l_s[start] -= flow_l_s
        leaving_l_s[end] += flow_l_s
    pairs = zip(draws_l_s, leaving_l_s, strict=True)
    leaving_l_s = [draw if abs(draw - solved) < _NOISE_L_S else solved for draw, solved in pairs]
    chords = {i: q for i in supply.forest.chords if abs(q := solved_l_s[i]) > _NOISE_L_S / 10}
    for chord, flow_l_s in chords.items():
        leaving_l_s[supply.ends[chord][0]] += flow_l_s
        leaving_l_s[supply.ends[chord][1]] -= flow_l_s
    flows_l_s = enumerate(supply.tree_flows_l_s(leaving_l_s))
    return [
        chords.get(index, flow_l_s) if solved_l_s[index] else 0.0 for index, flow_l_s in flows_l_s
    ]


def _smallest_conduits(sizer: Sizer, pipes: Sequence[int]) -> dict[int, Conduit]:
    """Return each pipe's conduit at its own size, or else at the smallest allowed."""
    conduits = {}
    for index in pipes:
        pipe = sizer.project.pipes[index]
        size = sizer.own(pipe) or next(sizer.choices(pipe), None) or sizer.of_neighbour(pipe)
        if conduit := sizer.conduit(pipe, size):
            conduits[index] = conduit
    return conduits


def _any_conduit(sizer: Sizer, index: int) -> Conduit:
    """Return a conduit that lets the water through a pipe whose loss is unknown."""
    settings = sizer.project.hydraulics
    roughness = _ANY_ROUGHNESS.get(settings.formula, 0.0)
    return Conduit(_ANY_SIZE, sizer.project.pipes[index].length_m, "plastic", roughness, settings)


def _beyond(supply: Supply, pipes: Sequence[int]) -> set[int]:
    """Return the nodes whose heads depend on the losses in these pipes."""
    forest, nodes = supply.forest, set[int]()
    dead_ends = set(supply.dead_end_pipes()).intersection(pipes) if pipes else set()
    for pipe in pipes:
        if pipe not in dead_ends and supply.ends[pipe][0] not in nodes:
            nodes |= supply.part_with(supply.ends[pipe][0])
    for node, upper, edge in zip(forest.order, forest.upstream, forest.feeder, strict=True):
        if edge in dead_ends or (upper >= 0 and forest.order[upper] in nodes):
            nodes.add(node)
    return nodes


def _starved(network: SteadyNetwork, solution: Solution) -> tuple[list[int], list[Problem]]:
    """Return the nodes that draw more than a source or a flow control valve gives, and a note."""
    compiled, project = network.compiled, network.compiled.project
    locations = {gate: location for location, gate in compiled.gates.items()}
    forced = [
        locations.get(index) or project.location_of_edge(index)
        for index, link in enumerate(compiled.network.links)
        if isinstance(link, ValveLink)
        and link.control == "FCV"
        and not link.is_held_open
        and solution.flows_l_s[index] > link.setting + 10 * _NOISE_L_S
    ]
    if not forced:
        return [], []
    free_m = (
        solution.heads_m[n] - compiled.network.elevation_m(n) for n in range(len(project.nodes))
    )
    message = Text(
        "The peak hour's draw is more than these can give, and no tower makes up for it, so the"
        " heads beyond them are not calculated: {elements}.",
        elements=Listing([project.element_at(location).id for location in forced]),
    )
    return [n for n, m in enumerate(free_m) if m < _BOTTOMLESS_M], [Problem(message, forced[0])]


def _about_cut_off(supply: Supply, nodes: Sequence[int]) -> Iterator[Problem]:
    if not nodes:
        return
    message = Text(
        "These nodes are cut off at the peak hour, by a closed valve or by a pump or a check valve"
        " that faces the other way, so they get no water: {nodes}.",
        nodes=Listing([supply.project.nodes[node].id for node in nodes]),
    )
    yield Problem(message, ("nodes", nodes[0]))
    cut_off = set(nodes)
    if backward := [e for e in supply.forest.backward_edges() if supply.ends[e][0] in cut_off]:
        yield supply.forest.backward_flow_problem(backward)
