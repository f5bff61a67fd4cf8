"""Set a design's cases side by side: the peak hour, the least draw, filling and the worst fire."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from typing import Literal, NamedTuple

from app.calculation.hydraulics.design import Design
from app.calculation.hydraulics.flows import PipeFlow
from app.calculation.hydraulics.heads import Heads, NodeHead
from app.common.i18n import Text
from app.model.project import Project

Kind = Literal["peak", "busy_hour", "least_draw", "filling", "mean", "fire"]


class Extreme(NamedTuple):
    """The node at which some figure in metres is least or greatest, and that figure."""

    node: int
    metres: float


@dataclass(frozen=True)
class DesignCase:
    """The flows and heads of one case. `at` is the hydrant's node, or the hour of the day.

    `least_spare` is the least head above what a node needs, and `highest` the greatest free head
    of a consumer. The flows from sources and towers into the network go by their ids.
    """

    kind: Kind
    at: int | None
    draw_l_s: float
    heads_m: Sequence[float]
    needed_m: Sequence[float]
    flows_l_s: Sequence[float]
    least_spare: Extreme | None
    highest: Extreme | None
    from_sources_l_s: dict[str, float] = field(default_factory=dict)
    from_towers_l_s: dict[str, float] = field(default_factory=dict)

    def name(self, project: Project) -> Text:
        if self.kind == "fire":
            return Text("fire at node {id}", id=project.nodes[self.at or 0].id)
        return {
            "peak": Text("peak hour"),
            "busy_hour": Text(
                "the pattern's hour {start}–{end}", start=self.at, end=(self.at or 0) + 1
            ),
            "least_draw": Text("least draw"),
            "filling": Text("filling the tower"),
            "mean": Text("mean draw"),
        }[self.kind]


class HydrantResult(NamedTuple):
    """The free head at a hydrant with the fire there, and the least spare head in the network."""

    node: int
    free_head_m: float | None
    least_spare: Extreme | None


@dataclass(frozen=True)
class DesignCases:
    """The cases of a design. `mean` is not shown: it tells what the sources give through a day."""

    design: Design
    shown: dict[Kind, DesignCase]
    mean: DesignCase | None = None
    hydrants: list[HydrantResult] = field(default_factory=list)

    def as_design(self, kind: Kind) -> Design:
        """Return the design with the flows and heads of one case, for its plan and its profile."""
        design, case = self.design, self.shown[kind]
        assert design.flows
        assert design.heads
        pipes = {
            i: PipeFlow(case.flows_l_s[i], f.suggested, f.conduit)
            for i, f in design.flows.pipes.items()
        }
        links_l_s = {index: case.flows_l_s[index] for index in design.flows.links_l_s}
        heads = {}
        for index, at_peak in design.heads.nodes.items():
            head_m, ground_m = case.heads_m[index], design.project.nodes[index].elevation_m
            free_m, min_m = (
                (None, None)
                if ground_m is None
                else (head_m - ground_m, case.needed_m[index] - ground_m)
            )
            max_m = None if kind == "fire" else at_peak.max_free_head_m
            heads[index] = NodeHead(head_m, free_m, None if min_m == -math.inf else min_m, max_m)
        required = (
            design.required
            and case.least_spare
            and replace(design.required, dictating=case.least_spare.node)
        )
        flows = replace(design.flows, pipes=pipes, links_l_s=links_l_s)
        return replace(design, flows=flows, heads=Heads(heads, required or None, []))
