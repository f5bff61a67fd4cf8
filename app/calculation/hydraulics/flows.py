"""Find each pipe's flow, size and head loss at the peak hour, by adding up a tree's draws.

Rings, pumps and valves need the engine: see `engine.peak`.
"""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field

from app.calculation.hydraulics.conduit import Conduit
from app.calculation.hydraulics.pumps import Duty
from app.calculation.hydraulics.sizing import Sizer
from app.calculation.hydraulics.supply import Supply
from app.common.errors import Problem
from app.model.materials import Size
from app.model.network import NONE
from app.model.nodes_and_pipes import Pipe
from app.model.project import Project

STILL_L_S = 1e-6


@dataclass(frozen=True, slots=True)
class PipeFlow:
    """The flow in one pipe, positive from its `from` end.

    The conduit has the pipe's own size, or else the suggested one, or else a neighbour's. Without
    a conduit the velocity, gradient and head loss are None.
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
    A node whose level cannot be found is left out, and `missing` says why. `assumed` says what
    stands in for pumps' curves and sources' heads that are not given.
    """

    pipes: dict[int, PipeFlow]
    links_l_s: dict[int, float]  # by position among the edges
    levels_m: dict[int, float]
    missing: list[Problem] = field(default_factory=list)
    cautions: list[Problem] = field(default_factory=list)
    assumed: list[Problem] = field(default_factory=list)
    duties: list[Duty] = field(default_factory=list)
    dry: list[int] = field(default_factory=list)  # the nodes that are cut off, or starved
    is_starved: bool = False  # whether more is drawn than a source or a valve lets through
    solved: Project | None = None  # with the stand-ins for its pumps and heads

    @property
    def edges_l_s(self) -> dict[int, float]:
        """The flows in both pipes and links, by edge index."""
        return {index: pipe.flow_l_s for index, pipe in self.pipes.items()} | self.links_l_s

    @property
    def conduits(self) -> dict[int, Conduit]:
        """The conduits of the pipes that have one, by index."""
        return {index: pipe.conduit for index, pipe in self.pipes.items() if pipe.conduit}


def tree_flows(
    supply: Supply,
    node_flows_l_s: Sequence[float],
    sizer: Sizer,
    laid: Mapping[int, PipeFlow] | None = None,
) -> Flows:
    """Find the flows from the draws alone and, for a plain tree, the levels from the losses.

    With `laid`, the pipes keep the sizes that they have there.
    """
    flows_l_s = supply.tree_flows_l_s(node_flows_l_s)
    reached = filter(supply.reaches, range(len(supply.project.pipes)))
    if laid:
        pipes = {i: PipeFlow(flows_l_s[i], at.suggested, at.conduit) for i, at in laid.items()}
    else:
        pipes = sized({pipe: flows_l_s[pipe] for pipe in reached}, sizer)
    links_l_s = {link: flows_l_s[link] for link in supply.open_links()}
    if not supply.is_plain_tree:
        return Flows(pipes, links_l_s, {})
    unsized = [index for index, pipe in pipes.items() if pipe.conduit is None]
    return Flows(pipes, links_l_s, _levels_down_the_tree(supply, pipes), sizer.obstacles(unsized))


def sized(flows_l_s: Mapping[int, float], sizer: Sizer) -> dict[int, PipeFlow]:
    """Pair each pipe's flow with its suggested size and its conduit."""
    flows = {}
    for index, flow_l_s in flows_l_s.items():
        pipe = sizer.project.pipes[index]
        suggested = sizer.suggest(pipe, flow_l_s)
        size = sizer.own(pipe) or suggested or sizer.of_neighbour(pipe)
        flows[index] = PipeFlow(flow_l_s, suggested, sizer.conduit(pipe, size))
    return flows


def _levels_down_the_tree(supply: Supply, pipes: Mapping[int, PipeFlow]) -> dict[int, float]:
    """Subtract the losses from each feed downstream, as far as they are known."""
    forest, levels_m = supply.forest, {}
    for node, upper, pipe in zip(forest.order, forest.upstream, forest.feeder, strict=True):
        if upper == NONE:
            levels_m[node] = supply.feeds[node] or 0.0
            continue
        loss_m = pipes[pipe].head_loss_m if pipe in pipes else 0.0
        if loss_m is not None and (above := forest.order[upper]) in levels_m:
            is_forward = pipe in pipes and (supply.ends[pipe][1] == node) == (
                pipes[pipe].flow_l_s > 0
            )
            levels_m[node] = levels_m[above] - (loss_m if is_forward else -loss_m)
    return levels_m
