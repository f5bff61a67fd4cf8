"""Find each pipe's flow, size and head loss at the peak hour, in a branched or looped network."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

from app.calculation.hydraulics.conduit import Conduit
from app.calculation.hydraulics.sizing import Sizer
from app.calculation.hydraulics.supply import Supply
from app.common.errors import MissingInputError
from app.model.materials import Size
from app.model.network import NONE
from app.model.nodes_and_pipes import Pipe

_MAX_SIZING_ROUNDS = 20
STILL_L_S = 1e-6


@dataclass(frozen=True, slots=True)
class PipeFlow:
    """The flow in one pipe, positive from its `from` end.

    The conduit has the pipe's own size, or else the suggested one. Without a conduit the velocity,
    gradient and head loss are None.
    """

    flow_l_s: float
    suggested: Size | None
    conduit: Conduit | None

    def towards(self, pipe: Pipe) -> str | None:
        """Return the id of the node that the water flows to, or None if it is still."""
        if abs(self.flow_l_s) < STILL_L_S:
            return None
        return pipe.end if self.flow_l_s > 0 else pipe.start

    @property
    def velocity_m_s(self) -> float | None:
        return self.conduit.velocity_m_s(self.flow_l_s) if self.conduit else None

    @property
    def gradient_m_km(self) -> float | None:
        return 1000 * self.conduit.gradient(self.flow_l_s) if self.conduit else None

    @property
    def head_loss_m(self) -> float | None:
        return self.conduit.loss_m(self.flow_l_s) if self.conduit else None


@dataclass(frozen=True)
class Flows:
    """The flows and heads in the pipes and nodes that a feed reaches.

    `levels_m` are the heads at the nodes, with a feed that has no given head taken as level 0.
    """

    pipes: dict[int, PipeFlow]
    links_l_s: dict[int, float]  # by position among the edges
    levels_m: dict[int, float] | None  # None while some pipe has no conduit

    @property
    def edges_l_s(self) -> dict[int, float]:
        """The flows in both pipes and links, by edge index."""
        return {index: pipe.flow_l_s for index, pipe in self.pipes.items()} | self.links_l_s

    @property
    def without_conduit(self) -> list[int]:
        """The indices of the pipes whose loss is unknown for lack of a usable size or roughness."""
        return [index for index, pipe in self.pipes.items() if pipe.conduit is None]


def find_flows(supply: Supply, node_flows_l_s: Sequence[float], sizer: Sizer) -> Flows:
    """Find the flows from the draws alone if the network is branched, or else by iteration.

    Raise `MissingInputError` if water would have to pass a one-way edge backwards.
    """
    flows_l_s = supply.tree_flows_l_s(node_flows_l_s)
    reached = filter(supply.reaches, range(len(supply.project.pipes)))
    pipes = _sized({pipe: flows_l_s[pipe] for pipe in reached}, sizer)
    links_l_s = {link: flows_l_s[link] for link in supply.open_links()}
    if supply.is_branched:
        flows = Flows(pipes, links_l_s, _levels_down_the_tree(supply, pipes))
    else:
        supply.require_heads()
        flows = _solve_loops(supply, node_flows_l_s, sizer, Flows(pipes, links_l_s, None))
    edges = supply.forest.edges
    if backwards := [e for e, q in flows.edges_l_s.items() if q < -STILL_L_S and edges[e].one_way]:
        raise MissingInputError(supply.forest.backward_flow_problem(backwards))
    return flows


def _sized(flows_l_s: Mapping[int, float], sizer: Sizer) -> dict[int, PipeFlow]:
    """Pair each pipe's flow with its suggested size and its conduit."""
    sized = {}
    for index, flow_l_s in flows_l_s.items():
        pipe = sizer.project.pipes[index]
        suggested = sizer.suggest(pipe, flow_l_s)
        sized[index] = PipeFlow(
            flow_l_s, suggested, sizer.conduit(pipe, sizer.own(pipe) or suggested)
        )
    return sized


def _levels_down_the_tree(supply: Supply, pipes: Mapping[int, PipeFlow]) -> dict[int, float] | None:
    """Subtract the losses from each feed downstream. Return None if any loss is unknown."""
    forest, levels_m = supply.forest, {}
    for node, upper, pipe in zip(forest.order, forest.upstream, forest.feeder, strict=True):
        if upper == NONE:
            levels_m[node] = supply.feeds[node] or 0.0
        elif (loss_m := pipes[pipe].head_loss_m if pipe in pipes else 0.0) is None:
            return None
        else:
            levels_m[node] = levels_m[forest.order[upper]] - loss_m
    return levels_m


def _solve_loops(
    supply: Supply, node_flows_l_s: Sequence[float], sizer: Sizer, guess: Flows
) -> Flows:
    """Solve a network with loops (rings) or connected feeds, sizing the pipes that have no size.

    In a loop, flows and sizes depend on each other, so the two are found in alternate rounds.
    Unsized pipes all start at their smallest size, so that file order favours no way round a loop.
    """
    from app.calculation.hydraulics.gradient_method import Loss, balance  # SciPy is slow to load

    project = supply.project
    fixed_m = {node: head_m or 0.0 for node, head_m in supply.feeds.items()}
    draws_l_s = {node: node_flows_l_s[node] for node in supply.forest.order if node not in fixed_m}
    ends = [supply.ends[edge] for edge in guess.edges_l_s]
    flows_l_s = [flow_l_s or 1.0 for flow_l_s in guess.edges_l_s.values()]
    conduits = _starting_conduits(sizer, list(guess.pipes))
    for rounds_left in reversed(range(_MAX_SIZING_ROUNDS)):
        losses: list[Loss] = [conduit.loss_m for conduit in conduits.values()]
        losses += [_open_valve_loss_m] * len(guess.links_l_s)
        flows_l_s, levels_m = balance(ends, losses, draws_l_s, fixed_m, flows_l_s)
        pipes = _sized(dict(zip(conduits, flows_l_s, strict=False)), sizer)
        wanted = {index: pipe.conduit or conduits[index] for index, pipe in pipes.items()}
        if wanted == conduits or not rounds_left:
            break
        conduits = wanted
    if unsized := [index for index, pipe in pipes.items() if pipe.conduit is None]:
        raise MissingInputError(*sizer.obstacles(unsized))
    for index, conduit in conduits.items():
        # Report the sizes that the flows were solved with, even if the rounds did not settle.
        if project.pipes[index].diameter_mm is None:
            pipes[index] = PipeFlow(pipes[index].flow_l_s, conduit.size, conduit)
    links_l_s = dict(zip(guess.links_l_s, flows_l_s[len(pipes) :], strict=True))
    return Flows(pipes, links_l_s, levels_m)


def _open_valve_loss_m(flow_l_s: float) -> float:
    """Return a negligible loss, which is still enough to share a flow between parallel valves."""
    return 1e-7 * abs(flow_l_s)


def _starting_conduits(sizer: Sizer, pipes: Sequence[int]) -> dict[int, Conduit]:
    """Return each pipe's conduit at its own size, or else at the smallest allowed."""
    conduits = {}
    for index in pipes:
        pipe = sizer.project.pipes[index]
        size = sizer.own(pipe) or next(sizer.choices(pipe), None)
        if conduit := sizer.conduit(pipe, size):
            conduits[index] = conduit
    if unsized := [index for index in pipes if index not in conduits]:
        raise MissingInputError(*sizer.obstacles(unsized))
    return conduits
