"""Run the hydraulic design in order: demand, draws, flows and diameters, then heads."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

from app.calculation.hydraulics import cautions
from app.calculation.hydraulics.balance import WaterBalance, balance_of
from app.calculation.hydraulics.demand import DemandResult, demand_of
from app.calculation.hydraulics.draws import Draws, distribute
from app.calculation.hydraulics.flows import Flows, PipeFlow, tree_flows
from app.calculation.hydraulics.heads import Heads, NodeHead, RequiredHeads, find_heads
from app.calculation.hydraulics.sizing import Sizer
from app.calculation.hydraulics.supply import Supply, supply_of
from app.calculation.hydraulics.tower import TowerVolume, regulate
from app.common.errors import InputError, Location, MissingInputError, Problem
from app.common.i18n import Text
from app.common.working import Step
from app.model.project import Project
from app.model.reshaping import Segment, Sizing

_UNKNOWN = NodeHead(None, None, None, None)


class SourceDuty(NamedTuple):
    """What the source at this position gives, what it has to give, and at which heads."""

    position: int
    flow_l_s: float
    needed_l_s: float
    head_m: float | None
    pumping_level_m: float | None
    pump_head_m: float | None = None
    steps: Sequence[Step] = ()


class Found(NamedTuple):
    """What a whole design has found.

    `project` has it in place of the blanks of sources and towers, unless the levels are unknown.
    `levelled` are the towers, or else the source, whose level was found.
    """

    project: Project | None
    levelled: list[Location]
    duties: list[SourceDuty]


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
    balance: WaterBalance | None = None
    found: Found | None = None

    @classmethod
    def blank(cls, project: Project) -> "Design":
        """Return a design in which nothing has been calculated."""
        return cls(project, Sizer(project), None, None, None, None, None, None, [], [], False)

    @property
    def required(self) -> RequiredHeads | None:
        """The heads that the source and towers must provide, if they could be found."""
        return self.heads.required if self.heads else None

    @property
    def why_no_heads(self) -> list[Problem]:
        """The reasons why `required` is None."""
        no_limits = Problem(Text("No node has a least free head to keep."), ("nodes",))
        return self.missing or [no_limits]

    @property
    def dry_consumers(self) -> list[str]:
        """The consumers that are cut off, or that their source cannot give enough."""
        if not (self.draws and self.supply and self.flows):
            return []
        dry = sorted({*self.supply.forest.unreached(), *self.flows.dry})
        return [self.project.nodes[node].id for node in dry if self.draws.node_flows_l_s[node] > 0]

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


def design(project: Project, *, up_to_draws: bool = False) -> Design:
    """Design a project in the textbook's sequence, as far as its input allows.

    Any problems are listed in the result. `waterworks.design` finds wells and a tower as well.
    """
    sizer = Sizer(project)
    demand = demand_of(project)
    balance = balance_of(project, demand)
    draws = tower = supply = flows = heads = None
    missing: list[Problem] = []
    noted = [*cautions.about_frontage(project)] if demand else []
    has_failed = False
    try:
        draws = distribute(project, demand)
        tower = regulate(project.hydraulics, balance, demand)
        if up_to_draws:
            raise MissingInputError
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
        project,
        sizer,
        demand,
        draws,
        tower,
        supply,
        flows,
        heads,
        missing,
        noted,
        has_failed,
        balance,
    )
