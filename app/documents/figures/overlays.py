"""Build the overlays that show results on a plan of the network: colours, arrows and marks."""

import math
from collections.abc import Callable, Collection, Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import NamedTuple

from app.calculation.hydraulics.design import Design
from app.calculation.hydraulics.heads import least_free_head
from app.calculation.reliability.detailed.result import DetailedResult
from app.calculation.reliability.directions import Directions, NodeResult
from app.calculation.reliability.siting import Siting
from app.calculation.reliability.verdict import CENTURY_H
from app.calculation.waterworks import fire
from app.common.i18n import Fixed, Language, Text
from app.documents.figures import colour_scales
from app.documents.figures.colour_scales import Band, Scale
from app.model.project import Project
from app.model.reshaping import OnPipeSite

UNKNOWN_COLOUR = "#8795a3"
_NORM = Text("norm not met")
FREE_HEAD_LABEL, FLOW_LABEL = Text("H = {value} m"), Text("q = {value} l/s")
_DIAMETER_LABEL = Text("Ø {value} mm")


class Badge(NamedTuple):
    """A number at a node, or at a share of an edge's length from its start."""

    number: int
    id: str
    share: float | None = None


@dataclass(frozen=True)
class Overlay:
    """The values, labels and highlights to draw over a network, keyed by node or pipe id.

    Colours come from `pipe_values` if there are any, and otherwise from the nodes' `values`.
    `lit_node` and `lit_pipes` are highlighted, and `failure` says what is wrong with the `failing`
    nodes. `node_wording` and `pipe_wording` turn a `{value}` into a label that says what it is.
    """

    title: Text | None = None
    values: Mapping[str, float] = field(default_factory=dict)
    pipe_values: Mapping[str, float] = field(default_factory=dict)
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
    scale: Scale | None = None  # without one, the values are neither good nor bad
    node_wording: Text | None = None
    pipe_wording: Text | None = None
    marked: Collection[str] = ()  # the nodes that have what `mark` names
    mark: Text | None = None
    badges: Sequence[Badge] = ()
    named: Collection[str] | None = None  # the only nodes to label, if not all that have room
    ceiling: float = math.inf  # for hours: above it, a label says that they are over a century

    def colours(self, project: Project) -> tuple[list[Band], dict[str, str], dict[str, str]]:
        """Return the legend, the colours of nodes and the colours of pipes.

        When the values belong to nodes, a pipe takes the colour of its worse end.
        """
        values = self.pipe_values or self.values
        scale = self.scale or colour_scales.neutral(values.values())
        colours = {key: scale.colour_of(value) for key, value in values.items()}
        legend = scale.legend if values else []
        if self.pipe_values:
            return legend, {}, colours
        rank = {colour: colour_scales.severity(colour) for colour in scale.colours}
        by_pipe = {
            edge.id: max(colours[edge.start], colours[edge.end], key=rank.__getitem__)
            for edge in project.edges
            if edge.start in colours and edge.end in colours
        }
        return legend, colours, by_pipe

    def node_labels(self, language: Language) -> dict[str, str]:
        """Return each node's value in words, such as «T = 6540 год»."""
        write, beyond = _writer(self.node_wording, language), language.plain(Text("T > 100 years"))
        return {
            node: beyond if value > self.ceiling else write(language.fixed(value, self.decimals))
            for node, value in self.values.items()
        }

    def edge_labels(self, language: Language) -> dict[str, str]:
        """Return each pipe's label in words, such as «Ø 110 мм»."""
        write = _writer(self.pipe_wording, language)
        return {pipe: write(language.plain(label)) for pipe, label in self.pipe_labels.items()}


def _writer(wording: Text | None, language: Language) -> Callable[[str], str]:
    """Return a function that puts a figure into a label. A large plan translates it only once."""
    return language.plain(Text(wording.template, value="{}")).format if wording else str


def by_mtbf(result: Directions | None, lit: str | None = None) -> Overlay:
    """Colour nodes by mean time between failures, and highlight the path to the consumer `lit`."""
    if result is None:
        return Overlay()
    values = {node.id: node.indicators.mtbf_h for node in _supplied(result)}
    return Overlay(
        title=Text("T, h"),
        ceiling=CENTURY_H,
        values=values,
        scale=colour_scales.more_is_better(values.values(), result.norm.least_mtbf_h, CENTURY_H),
        node_wording=Text("T = {value} h"),
        consumers={direction.id for direction in result.directions},
        failing={direction.id for direction in result.failing},
        lit_node=lit,
        lit_pipes={pipe.id for pipe, _ in result.path_to(lit)} if lit else (),
    )


def by_mttr(result: Directions) -> Overlay:
    """Colour nodes by mean time to restore."""
    values = {node.id: node.indicators.mttr_h for node in _supplied(result)}
    return replace(
        by_mtbf(result),
        title=Text("Time to restore, h"),
        values=values,
        decimals=1,
        scale=colour_scales.more_is_worse(values.values(), result.norm.most_mttr_h),
        node_wording=Text("off for {value} h"),
    )


def _supplied(result: Directions) -> list[NodeResult]:
    return [node for node in result.nodes.values() if node.indicators.is_supplied]


def by_outage(result: DetailedResult) -> Overlay:
    """Colour lines by the minutes of supply a year that their bursts cost the mean resident."""
    minutes = {pipe.id: 60 * hours for line, hours in result.hours_by_line for pipe in line.pipes}
    labels = {pipe: Fixed(value, 1) for pipe, value in minutes.items()}
    return Overlay(
        pipe_values=minutes,
        pipe_labels=labels,
        scale=colour_scales.more_is_worse(minutes.values()),
        pipe_wording=Text("{value} min a year"),
    )


def by_failures(counts: Mapping[str, int]) -> Overlay:
    """Colour and label the pipes that have failures in a log by their number."""
    return Overlay(
        pipe_values=counts,
        pipe_labels=counts,
        scale=colour_scales.more_is_worse(counts.values()),
        pipe_wording=Text("failures: {value}"),
    )


def by_length(project: Project) -> Overlay:
    """Colour and label pipes by length."""
    lengths_m = {pipe.id: pipe.length_m for pipe in project.pipes}
    labels = {
        pipe: Fixed(length_m, 0 if length_m >= 10 else 1) for pipe, length_m in lengths_m.items()
    }
    return Overlay(pipe_values=lengths_m, pipe_labels=labels, pipe_wording=Text("L = {value} m"))


def by_diameter(project: Project) -> Overlay:
    """Colour and label pipes by diameter."""
    diameters_mm = {pipe.id: pipe.diameter_mm for pipe in project.pipes if pipe.diameter_mm}
    return Overlay(pipe_values=diameters_mm, pipe_labels=diameters_mm, pipe_wording=_DIAMETER_LABEL)


def by_elevation(project: Project) -> Overlay:
    """Colour and label nodes by the elevation of the ground."""
    values = {node.id: node.elevation_m for node in project.nodes if node.elevation_m is not None}
    return Overlay(
        values=values,
        decimals=1,
        scale=colour_scales.even(min(values.values(), default=0), max(values.values(), default=0)),
        node_wording=Text("ground {value} m"),
    )


def by_flow(design: Design) -> Overlay:
    """Colour and label pipes by flow, with arrows for its direction."""
    flows = (
        [(design.project.pipes[i], f) for i, f in design.flows.pipes.items()]
        if design.flows
        else []
    )
    return Overlay(
        title=Text("Flow, l/s"),
        pipe_values={pipe.id: abs(flow.flow_l_s) for pipe, flow in flows},
        decimals=2,
        pipe_title=Text("flow, l/s") if flows else None,
        pipe_wording=FLOW_LABEL,
        pipe_labels={pipe.id: Fixed(abs(flow.flow_l_s), 2) for pipe, flow in flows},
        flows_to={pipe.id: flow.towards(pipe) for pipe, flow in flows},
    )


def free_head_scale(project: Project, *, in_a_fire: bool = False) -> Scale:
    """Return the colours of free heads, which change at the project's limits."""
    fire_m = project.fire.least_free_head_m if in_a_fire and project.fire else None
    least_m = least_free_head(project.hydraulics).value if fire_m is None else fire_m
    return colour_scales.between(least_m, project.hydraulics.most_free_head_m)


def by_free_head(design: Design, *, in_a_fire: bool = False) -> Overlay:
    """Colour nodes by free head, highlight the dictating node, and label pipes by diameter."""
    nodes, pipes = design.project.nodes, design.project.pipes
    heads = {nodes[i].id: head for i, head in design.heads.nodes.items()} if design.heads else {}
    flows = design.flows.pipes.items() if design.flows else ()
    required, dry = design.required, design.dry_consumers
    return Overlay(
        title=Text("Free head, m"),
        # The dictating node has the least head only to within the design's tolerance.
        values={n: round(h.free_head_m, 2) for n, h in heads.items() if h.free_head_m is not None},
        decimals=1,
        scale=free_head_scale(design.project, in_a_fire=in_a_fire),
        node_wording=FREE_HEAD_LABEL,
        pipe_wording=_DIAMETER_LABEL,
        failing={*dry, *(node for node, head in heads.items() if head.is_low or head.is_high)},
        failure=Text("no water, or free head out of limits")
        if dry
        else Text("free head out of limits"),
        lit_node=nodes[required.dictating].id if required else None,
        pipe_title=Text("diameter, mm") if flows else None,
        pipe_labels={
            pipes[i].id: flow.conduit.size.diameter_mm for i, flow in flows if flow.conduit
        },
    )


def by_fire(project: Project) -> Overlay:
    """Mark the hydrants or the reservoirs, and highlight the streets that no hose reaches."""
    gaps_m = fire.out_of_reach_m(project)
    return Overlay(
        marked=set(fire.water_points(project)),
        mark=Text("hydrant")
        if project.fire and project.fire.supply == "hydrants"
        else Text("fire reservoir"),
        lit_pipes=gaps_m.keys() | set(),
        pipe_title=Text("metres that no hose reaches") if gaps_m else None,
        pipe_labels={pipe: Fixed(gap_m, 0) for pipe, gap_m in gaps_m.items()},
    )


def by_site(siting: Siting, lit: str | None) -> Overlay:
    """Colour nodes by the least T with the well sited there, and highlight the node `lit`."""
    return Overlay(
        title=Text("Least T with the well there, h"),
        values=siting.mtbf_h,
        scale=colour_scales.more_is_better(
            siting.mtbf_h.values(), siting.present.norm.least_mtbf_h, CENTURY_H
        ),
        failing={node.id for node in siting.present.project.nodes if node.site_ruled_out},
        failure=Text("ruled out"),
        lit_node=lit,
        centre=siting.centre,
    )
