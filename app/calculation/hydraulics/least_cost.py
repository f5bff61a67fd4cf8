"""Find the cheapest diameters of a branched network that keep every node's minimum pressure."""

import math
from dataclasses import dataclass
from typing import Literal

from app.calculation.hydraulics.bill import Bill, Length, bill_of, present_bill
from app.calculation.hydraulics.design import Design
from app.calculation.hydraulics.heads import Heads
from app.calculation.hydraulics.linear_program import Option, cheapest_shares
from app.calculation.hydraulics.splitting import Split
from app.calculation.hydraulics.supply import Supply
from app.common.errors import InputError, Problem
from app.common.i18n import Fixed, Text
from app.model.materials import Size
from app.model.network import NONE
from app.model.reshaping import Segment, Sizing

Way = Literal["single", "split"]


@dataclass(frozen=True)
class LeastCost:
    """The cheapest sizes found, by pipe index, and their bill.

    `gap` is the share by which the optimum could be cheaper; it is 0 when this is the optimum,
    and None if a search has found these sizes and nobody knows.
    """

    design: Design
    lengths: dict[int, list[Length]]
    bill: Bill
    gap: float | None

    @property
    def cost(self) -> float:
        """The cost of the new pipes, without valves."""
        return self.bill.pipe_cost or 0.0

    @property
    def present_cost(self) -> float | None:
        """The cost of the same pipes at their present sizes, or None if some have no price.

        A pipe that no source reaches is in neither cost.
        """
        bill = present_bill(self.design, self.lengths)
        return bill.pipe_cost if bill else None

    def sizings(self, *, changed_only: bool = False) -> list[Sizing]:
        """Return the edits that give the new pipes these sizes."""
        sizings = []
        for index, lengths in self.lengths.items():
            pipe = self.design.project.pipes[index]
            is_same = [length.size for length in lengths] == [self.design.sizer.own(pipe)]
            if not (pipe.existing or (changed_only and is_same)):
                segments = (Segment(diameter_mm=s.diameter_mm, length_m=m) for s, m in lengths)
                sizings.append(Sizing(id=pipe.id, segments=tuple(segments)))
        return sizings


def least_cost(design: Design, way: Way) -> LeastCost:
    """Choose the cheapest sizes of a plain tree: one for each pipe, or if "split" up to two.

    The source keeps its given head, or else the one that the present design needs. Raise
    `InputError` if input is missing, or no sizes meet the limits.
    """
    supply, flows, heads = design.supply, design.flows, design.heads
    if not (supply and flows and heads and heads.required):
        raise InputError(*design.why_no_heads)
    assert supply.is_plain_tree

    sizes = {index: _sizes_for(design, index, flow.flow_l_s) for index, flow in flows.pipes.items()}
    if unsized := [index for index, options in sizes.items() if not options]:
        raise InputError(explain_no_sizes(design, unsized))
    options = {index: list(by_size.values()) for index, by_size in sizes.items()}
    options |= {valve: [Option(0.0, 0.0)] for valve in flows.links_l_s}
    min_heads_m, max_heads_m = _head_bounds_m(supply, heads)
    _require_feasible(supply, options, min_heads_m, max_heads_m)
    found = cheapest_shares(supply.forest, options, min_heads_m, max_heads_m, whole=way == "single")

    lengths = {}
    for index, by_size in sizes.items():
        shares = zip(by_size, found.shares[index], strict=True)
        chosen = {size: share for size, share in shares if share > 1e-6}
        wide, narrow = (pick(chosen, key=lambda size: size.bore_mm) for pick in (max, min))
        ends = supply.ends[index][:: 1 if flows.pipes[index].flow_l_s >= 0 else -1]
        laid = Split(design, index, ends, wide, narrow, found.heads_m).lengths(chosen[wide])
        lengths[index] = laid if ends == supply.ends[index] else laid[::-1]
    bill = bill_of((design.project.pipes[index], laid) for index, laid in lengths.items())
    return LeastCost(design, lengths, bill, found.gap)


def _head_bounds_m(supply: Supply, heads: Heads) -> tuple[dict[int, float], dict[int, float]]:
    """Return the minimum heads and the maximum heads of the nodes that have them."""
    nodes = supply.project.nodes
    min_heads_m = {
        node: ground_m + head.min_free_head_m
        for node, head in heads.nodes.items()
        if head.min_free_head_m is not None and (ground_m := nodes[node].elevation_m) is not None
    }
    max_heads_m = {node: heads.nodes[node].head_m or 0.0 for node in supply.feeds}
    held = list(supply.feeds)
    if supply.datum:  # the tower keeps its level, and the pump may give less than now
        held = [supply.forest.position[supply.datum.node]]
        max_heads_m[held[0]] = heads.nodes[held[0]].head_m or 0.0
    return min_heads_m | {
        node: max(max_heads_m[node], min_heads_m.get(node, -math.inf)) for node in held
    }, max_heads_m


def _sizes_for(design: Design, index: int, flow_l_s: float) -> dict[Size, Option]:
    """Return the priced sizes that keep a pipe within the limits, with their loss and cost.

    An existing pipe has only its own size, at no cost.
    """
    pipe, sizer, limits = design.project.pipes[index], design.sizer, design.project.hydraulics
    if pipe.existing and (own := sizer.conduit(pipe, sizer.own(pipe))):
        return {own.size: Option(own.loss_m(flow_l_s), 0.0)}
    options: dict[Size, Option] = {}
    for size in sizer.choices(pipe):
        conduit = sizer.conduit(pipe, size)
        if conduit is None or size.price_per_m is None or not conduit.carries(flow_l_s):
            continue
        # The smallest size that is left stays, however slow: the end of a street has no other.
        if conduit.velocity_m_s(flow_l_s) >= (limits.least_velocity_m_s or 0) or not options:
            options[size] = Option(conduit.loss_m(flow_l_s), size.price_per_m * pipe.length_m)
    return options


def explain_no_sizes(design: Design, pipes: list[int]) -> Problem:
    first = design.project.pipes[pipes[0]]
    if all(size.price_per_m is None for size in design.sizer.choices(first)):
        message = Text("Give the prices of material {id} in the pipe catalogue.", id=first.material)
        return Problem(message, ("materials", first.material, "sizes"))
    cause = Text(
        "No priced size keeps the limits of velocity and gradient in these pipes: {pipes}."
    )
    return design.sizer.problem_for_pipes(pipes, cause)


def _require_feasible(
    supply: Supply,
    options: dict[int, list[Option]],
    min_heads_m: dict[int, float],
    max_heads_m: dict[int, float],
) -> None:
    """Raise `InputError` if a node lacks head even with the smallest loss in every pipe."""
    forest, best_m = supply.forest, dict(max_heads_m)
    for node, upper, pipe in zip(forest.order, forest.upstream, forest.feeder, strict=True):
        if upper != NONE:
            reached_m = best_m[forest.order[upper]] - min(o.loss_m for o in options[pipe])
            best_m[node] = min(reached_m, max_heads_m.get(node, math.inf))
    shortfalls_m = {node: needed_m - best_m[node] for node, needed_m in min_heads_m.items()}
    worst = max(shortfalls_m, key=shortfalls_m.__getitem__, default=None)
    if worst is not None and shortfalls_m[worst] > 1e-7:
        message = Text(
            "Even with the widest pipes allowed, node {id} lacks {metres} m of head. Raise the"
            " source's head, or ease the limits.",
            id=supply.project.nodes[worst].id,
            metres=Fixed(math.ceil(shortfalls_m[worst] * 100 - 1e-6) / 100, 2),
        )
        raise InputError(Problem(message, ("nodes", worst, "elevation_m")))
