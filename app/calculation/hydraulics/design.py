"""Run the hydraulic design in order: demand, draws, flows and diameters, then heads."""

from dataclasses import dataclass

from app.calculation.hydraulics import cautions
from app.calculation.hydraulics.demand import DemandResult, assess_demand
from app.calculation.hydraulics.draws import Draws, distribute
from app.calculation.hydraulics.flows import Flows, PipeFlow, tree_flows
from app.calculation.hydraulics.heads import Heads, NodeHead, RequiredHeads, find_heads
from app.calculation.hydraulics.sizing import Sizer
from app.calculation.hydraulics.supply import Supply, supply_of
from app.calculation.hydraulics.tower import TowerVolume, regulate
from app.common.errors import InputError, MissingInputError, Problem
from app.model.project import Project
from app.model.reshaping import Segment, Sizing

_UNKNOWN = NodeHead(None, None, None, None)


@dataclass(frozen=True)
class Design:
    """The results of every step of the hydraulic design.

    A step that lacks its input is None, as are those after it, and `missing` says why.
    """

    project: Project
    sizer: Sizer
    demand: DemandResult | None
    draws: Draws | None
    tower: TowerVolume | None
    supply: Supply | None
    flows: Flows | None
    heads: Heads | None
    missing: list[Problem]
    cautions: list[Problem]
    has_failed: bool  # the flows did not converge, as opposed to input being missing

    @classmethod
    def blank(cls, project: Project) -> "Design":
        """Return a design in which nothing has been calculated."""
        return cls(project, Sizer(project), None, None, None, None, None, None, [], [], False)

    @property
    def required(self) -> RequiredHeads | None:
        """The heads that the source and towers must provide, if they could be found."""
        return self.heads.required if self.heads else None

    def flow_in(self, pipe: int) -> PipeFlow | None:
        """Return the flow in the pipe with this index, or None if it was not calculated."""
        return self.flows.pipes.get(pipe) if self.flows else None

    def head_at(self, node: int) -> NodeHead:
        """Return the heads at the node with this index. All are None if not calculated."""
        return self.heads.nodes.get(node, _UNKNOWN) if self.heads else _UNKNOWN

    def suggested_changes(self) -> list[Sizing]:
        """Return a new sizing for each pipe whose diameter is not the suggested one."""
        return [
            Sizing(id=pipe.id, segments=(Segment(diameter_mm=mm, length_m=pipe.length_m),))
            for index, flow in (self.flows.pipes if self.flows else {}).items()
            if flow.suggested
            and (mm := flow.suggested.diameter_mm)
            != (pipe := self.project.pipes[index]).diameter_mm
        ]


def design(project: Project) -> Design:
    """Design a project as far as its input allows, and list any problems in the result."""
    sizer = Sizer(project)
    demand = assess_demand(project.demand) if project.demand and project.demand.districts else None
    draws = tower = supply = flows = heads = None
    missing: list[Problem] = []
    noted = [*cautions.about_frontage(project)] if demand else []
    has_failed = False
    try:
        draws = distribute(project, demand)
        max_day_m3 = demand.max_day_m3 if demand else 0.0
        tower = regulate(project.hydraulics, max_day_m3, max(draws.concentrated_l_s, 0.0))
        supply = supply_of(project)
        noted += [*cautions.about_supply(supply), *cautions.about_valves(project)]
        tree = tree_flows(supply, draws.node_flows_l_s, sizer)
        flows = tree if supply.is_branched else None  # these stand even if no head can be found
        if not supply.is_plain_tree:
            from app.calculation.hydraulics.engine.peak import solve_peak

            flows = solve_peak(supply, draws.node_flows_l_s, sizer, tree)
        assert flows
        noted += [*cautions.about_materials(sizer), *cautions.about_pipes(supply, flows, sizer)]
        noted += [*cautions.about_sizes(flows, sizer), *flows.assumed, *flows.cautions]
        noted += cautions.about_pumps(flows.duties)
        missing += flows.missing
        heads = find_heads(supply, draws.node_flows_l_s, flows)
        missing += heads.notes
        noted += cautions.about_heads(supply, heads)
    except InputError as error:
        missing += error.problems
        has_failed = not isinstance(error, MissingInputError)
    return Design(
        project, sizer, demand, draws, tower, supply, flows, heads, missing, noted, has_failed
    )
