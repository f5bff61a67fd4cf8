"""What a plan shows beside the network itself: colours, arrows and marks."""

from collections.abc import Collection, Mapping
from dataclasses import dataclass, field

from app.hydraulics.design import Design
from app.i18n import Fixed, Text
from app.model.reshaping import OnPipeSite
from app.reliability.siting import Siting
from app.reliability.textbook import TextbookResult

_NORM = Text("norm not met")


@dataclass(frozen=True)
class Overlay:
    """Nodes and pipes go by id. A pipe takes the colour of its end with the lesser value."""

    title: Text | None = None
    values: Mapping[str, float] = field(default_factory=dict)
    decimals: int = 0
    consumers: Collection[str] = ()
    failing: Collection[str] = ()
    failure: Text = _NORM
    lit_node: str | None = None
    lit_pipes: Collection[str] = ()
    pipe_title: Text | None = None
    pipe_labels: Mapping[str, Fixed | float] = field(default_factory=dict)
    flows_to: Mapping[str, str | None] = field(default_factory=dict)
    centre: OnPipeSite | None = None


def by_mtbf(result: TextbookResult | None, lit: str | None = None) -> Overlay:
    """`lit` is the consumer whose direction stands out."""
    if result is None:
        return Overlay()
    return Overlay(
        title=Text("T, h"),
        values={node.id: node.indicators.mtbf_h for node in result.nodes.values()},
        consumers={direction.id for direction in result.directions},
        failing={direction.id for direction in result.failing},
        lit_node=lit,
        lit_pipes={pipe.id for pipe, _ in result.tree.path_to(lit)} if lit else (),
    )


def by_flow(design: Design) -> Overlay:
    flows = (
        [(design.project.pipes[i], f) for i, f in design.flows.pipes.items()]
        if design.flows
        else []
    )
    return Overlay(
        pipe_title=Text("flow, l/s") if flows else None,
        pipe_labels={pipe.id: Fixed(abs(flow.flow_l_s), 2) for pipe, flow in flows},
        flows_to={pipe.id: flow.towards(pipe) for pipe, flow in flows},
    )


def by_free_head(design: Design) -> Overlay:
    nodes, pipes = design.project.nodes, design.project.pipes
    heads = {nodes[i].id: head for i, head in design.heads.nodes.items()} if design.heads else {}
    flows = design.flows.pipes.items() if design.flows else ()
    need = design.need
    return Overlay(
        title=Text("Free head, m"),
        values={n: head.free_head_m for n, head in heads.items() if head.free_head_m is not None},
        decimals=1,
        failing={node for node, head in heads.items() if head.is_low or head.is_high},
        failure=Text("free head out of limits"),
        lit_node=nodes[need.dictating].id if need else None,
        pipe_title=Text("diameter, mm") if flows else None,
        pipe_labels={
            pipes[i].id: flow.conduit.size.diameter_mm for i, flow in flows if flow.conduit
        },
    )


def by_site(siting: Siting, lit: str | None) -> Overlay:
    return Overlay(
        title=Text("Least T with the well there, h"),
        values=siting.mtbf_h,
        failing={node.id for node in siting.present.project.nodes if node.site_ruled_out},
        failure=Text("ruled out"),
        lit_node=lit,
        centre=siting.centre,
    )
