"""Spread the peak demand over the network as path flows and node flows (textbook, section 3.4)."""

import math
from dataclasses import dataclass

from app.calculation.hydraulics import symbols
from app.calculation.hydraulics.demand import DemandResult
from app.calculation.hydraulics.schedule import Schedule
from app.common.errors import MissingInputError, Problem
from app.common.i18n import Text, units
from app.common.working import Expression, Number, Step, Working, equation, total
from app.model.glossary import element_name
from app.model.nodes_and_pipes import Pipe
from app.model.project import Project


def reduced_length_m(length_m: Number, built_up_sides: Number) -> Number:
    """Return the length by which a pipe shares in the residents' flow.

    It is the whole length with houses on both sides, half with one side, and zero with neither.
    """
    return length_m * built_up_sides / 2


def path_flow_l_s(specific_flow_l_s_m: Number, reduced_length_m: Number) -> Number:
    """Return the flow that residents draw along a pipe (textbook, eq. 3.6)."""
    return specific_flow_l_s_m * reduced_length_m


@dataclass(frozen=True)
class Draws:
    """The water drawn along each pipe and at each node at the peak hour.

    A node's flow is half the path flows of its pipes, plus its own concentrated draw, which is
    negative for an inflow.
    """

    reduced_lengths_m: list[float]
    specific_flow_l_s_m: float
    path_flows_l_s: list[float]
    own_l_s: list[float]
    node_flows_l_s: list[float]
    concentrated_l_s: float
    total_l_s: float
    steps: list[Step]

    @property
    def residents_l_s(self) -> list[float]:
        """The part of each node's flow that the residents along its pipes draw."""
        pairs = zip(self.node_flows_l_s, self.own_l_s, strict=True)
        return [max(flow_l_s - own_l_s, 0.0) for flow_l_s, own_l_s in pairs]


def distribute(project: Project, demand: DemandResult | None) -> Draws:
    """Share the residents' flow among the pipes by reduced length, and lump it at the nodes.

    Raise `MissingInputError` if there is no demand, or no pipe to take it.
    """
    own_l_s = Schedule(project).peak_draws_l_s()
    concentrated_l_s = math.fsum(own_l_s)
    residents_l_s = demand.peak_flow_l_s if demand else 0.0
    lengths_m = [reduced_length_m(pipe.length_m, pipe.frontage) for pipe in project.pipes]
    _require_demand_and_pipes(project, residents_l_s, math.fsum(lengths_m))

    working, specific_l_s_m = Working(), 0.0
    residents = symbols.PEAK_FLOW(residents_l_s)
    if residents_l_s:
        specific_l_s_m = working.let(
            Text("Specific flow"),
            symbols.SPECIFIC_FLOW,
            residents / symbols.REDUCED_TOTAL(math.fsum(lengths_m)),
            units.LITRE_A_SECOND_A_METRE,
            equation("3.5"),
        ).value
    whole = working.let(
        Text("All that the network gives out"),
        symbols.TOTAL_FLOW,
        residents + symbols.CONCENTRATED(concentrated_l_s),
        units.LITRE_A_SECOND,
    )
    path_flows_l_s = [path_flow_l_s(specific_l_s_m, length_m) for length_m in lengths_m]
    at_nodes = {node.id: flow_l_s for node, flow_l_s in zip(project.nodes, own_l_s, strict=True)}
    for pipe, flow_l_s in zip(project.pipes, path_flows_l_s, strict=True):
        at_nodes[pipe.start] += flow_l_s / 2
        at_nodes[pipe.end] += flow_l_s / 2
    return Draws(
        reduced_lengths_m=lengths_m,
        specific_flow_l_s_m=specific_l_s_m,
        path_flows_l_s=path_flows_l_s,
        own_l_s=own_l_s,
        node_flows_l_s=list(at_nodes.values()),
        concentrated_l_s=concentrated_l_s,
        total_l_s=whole.value,
        steps=working.steps,
    )


def work_node_flow(project: Project, draws: Draws, position: int) -> list[Step]:
    """Return the steps of working for one node's flow, starting from the lengths of its pipes."""
    node, working = project.nodes[position], Working()
    pipes = [pipe for pipe in project.pipes if node.id in (pipe.start, pipe.end)]
    flow = 0.5 * total(_work_path_flow(working, pipe, draws) for pipe in pipes)
    working.let(
        Text("{element}: node flow", element=element_name("nodes", node.id)),
        symbols.NODE_FLOW.of(node.id),
        flow + symbols.CONCENTRATED(own_l_s) if (own_l_s := draws.own_l_s[position]) else flow,
        units.LITRE_A_SECOND,
        equation("3.7"),
    )
    return working.steps


def _work_path_flow(working: Working, pipe: Pipe, draws: Draws) -> Expression:
    name = element_name("pipes", pipe.id)
    reduced = working.let(
        Text("{element}: reduced length", element=name),
        symbols.REDUCED_LENGTH.of(pipe.id),
        reduced_length_m(symbols.LENGTH(pipe.length_m), symbols.SIDES(pipe.frontage)),
        units.METRE,
    )
    return working.let(
        Text("{element}: path flow", element=name),
        symbols.PATH_FLOW.of(pipe.id),
        path_flow_l_s(symbols.SPECIFIC_FLOW(draws.specific_flow_l_s_m), reduced),
        units.LITRE_A_SECOND,
        equation("3.6"),
    )


def _require_demand_and_pipes(project: Project, residents_l_s: float, reduced_m: float) -> None:
    has_draws = any(n.demand_l_s is not None or n.demands or n.emitter_l_s for n in project.nodes)
    # In a file from EPANET water may well flow between tanks and reservoirs, with no draw at all.
    if not (residents_l_s or has_draws or project.simulation.as_in_epanet):
        message = Text("Flows need a demand. Add districts, or give nodes their draws.")
        raise MissingInputError(Problem(message, ("demand",)))
    if not project.edges:
        message = Text("Flows need a network. Add its pipes.")
        raise MissingInputError(Problem(message, ("pipes",)))
    if residents_l_s and reduced_m < 1e-6:
        message = Text(
            "The residents' flow has nowhere to go, since no pipe has a built-up side. Mark the"
            " pipes that run along houses."
        )
        raise MissingInputError(Problem(message, ("pipes", 0, "frontage")))
