"""Build the overlays that show results on a plan of the network: colours, arrows and marks."""

import bisect
import itertools
import math
from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import partial
from typing import NamedTuple

from app.calculation.hydraulics.design import Design
from app.calculation.reliability.detailed.result import DetailedResult
from app.calculation.reliability.directions import Directions, NodeResult
from app.calculation.reliability.siting import Siting
from app.calculation.reliability.verdict import CENTURY_H, OVER_A_CENTURY
from app.calculation.waterworks import fire
from app.common.i18n import Fixed, Listing, Text
from app.model.project import Project
from app.model.reshaping import OnPipeSite

UNKNOWN_COLOUR = "#8795a3"
# From the least value to the greatest. Lightness falls steadily, so they also differ in grey print.
_COLOURS = ("#e8930c", "#c4562f", "#8e3b72", "#41459a", "#12263f")
_NORM = Text("norm not met")


class Band(NamedTuple):
    """One entry of a legend: a colour and the range of values that it stands for."""

    colour: str
    text: Listing


class Badge(NamedTuple):
    """A number at a node, or at a share of an edge's length from its start."""

    number: int
    id: str
    share: float | None = None


class Scale(NamedTuple):
    """Fixed bands of colour, for values that change with time. Each limit starts the next band."""

    limits: Sequence[float]
    colours: Sequence[str] = _COLOURS

    def apply(self, values: Mapping[str, float]) -> tuple[list[Band], dict[str, str]]:
        """Return the legend and each key's colour."""
        spans = [Listing([low, high], "–") for low, high in itertools.pairwise(self.limits)]
        texts = [Listing(["<", self.limits[0]], " "), *spans, Listing([">", self.limits[-1]], " ")]
        colours = {key: self.colours[bisect.bisect(self.limits, v)] for key, v in values.items()}
        return [Band(*band) for band in zip(self.colours, texts, strict=False)], colours


@dataclass(frozen=True)
class Overlay:
    """The values, labels and highlights to draw over a network, keyed by node or pipe id.

    Colours come from `pipe_values` if there are any, and otherwise from the nodes' `values`.
    `lit_node` and `lit_pipes` are highlighted, and `failure` says what is wrong with the `failing`
    nodes.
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
    scale: Scale | None = None
    marked: Collection[str] = ()  # the nodes that have what `mark` names
    mark: Text | None = None
    badges: Sequence[Badge] = ()
    named: Collection[str] | None = None  # the only nodes to label, if not all that have room
    ceiling: float = math.inf  # for hours: above it, the legend says that they are over a century

    def colours(self, project: Project) -> tuple[list[Band], dict[str, str], dict[str, str]]:
        """Return the legend, the colours of nodes and the colours of pipes.

        When the values belong to nodes, a pipe takes the colour of its end with the lower value.
        """
        coloured = (
            self.scale.apply
            if self.scale
            else partial(_coloured, decimals=self.decimals, ceiling=self.ceiling)
        )
        if self.pipe_values:
            legend, by_pipe = coloured(self.pipe_values)
            return legend, {}, by_pipe
        legend, by_node = coloured(self.values)
        known = (p for p in project.edges if p.start in by_node and p.end in by_node)
        lesser = {p.id: min(p.start, p.end, key=self.values.__getitem__) for p in known}
        return legend, by_node, {pipe: by_node[node] for pipe, node in lesser.items()}


def _coloured(
    values: Mapping[str, float], decimals: int, ceiling: float
) -> tuple[list[Band], dict[str, str]]:
    """Split values into colour bands, and return the legend and each key's colour.

    The bands hold about equally many values. With equal widths, the source's high T alone would use
    up most of them.
    """
    shown = {
        key: round(2 * ceiling if ceiling < value < math.inf else value, decimals)
        for key, value in values.items()
    }
    ordered = sorted({value for value in shown.values() if math.isfinite(value)})
    if not ordered:
        return [], {}
    count = min(len(_COLOURS), len(ordered))
    legend, tops = [], []
    for band in range(count):
        inside = ordered[band * len(ordered) // count : (band + 1) * len(ordered) // count]
        ends: list[Fixed | Text] = [Fixed(end, decimals) for end in sorted({inside[0], inside[-1]})]
        colour = _COLOURS[band * (len(_COLOURS) - 1) // max(count - 1, 1)]
        if inside[-1] > ceiling:
            ends = [
                Text("{value} and more", value=ends[0]) if inside[0] <= ceiling else OVER_A_CENTURY
            ]
        legend.append(Band(colour, Listing(ends, "…" if inside[0] < 0 else "–")))
        tops.append(inside[-1])
    return legend, {k: legend[bisect.bisect_left(tops[:-1], v)].colour for k, v in shown.items()}


def by_mtbf(result: Directions | None, lit: str | None = None) -> Overlay:
    """Colour nodes by mean time between failures, and highlight the path to the consumer `lit`."""
    if result is None:
        return Overlay()
    return Overlay(
        title=Text("T, h"),
        ceiling=CENTURY_H,
        values={node.id: node.indicators.mtbf_h for node in _supplied(result)},
        consumers={direction.id for direction in result.directions},
        failing={direction.id for direction in result.failing},
        lit_node=lit,
        lit_pipes={pipe.id for pipe, _ in result.path_to(lit)} if lit else (),
    )


def by_mttr(result: Directions | None) -> Overlay:
    """Colour nodes by mean time to repair."""
    values = {node.id: node.indicators.mttr_h for node in _supplied(result)} if result else {}
    return replace(by_mtbf(result), title=Text("T<sub>B</sub>, h"), values=values, decimals=2)


def _supplied(result: Directions) -> list[NodeResult]:
    return [node for node in result.nodes.values() if node.indicators.is_supplied]


def by_outage(result: DetailedResult) -> Overlay:
    """Colour lines by the minutes of supply a year that their bursts cost the mean resident."""
    minutes = {pipe.id: 60 * hours for line, hours in result.hours_by_line for pipe in line.pipes}
    labels = {pipe: Fixed(value, 1) for pipe, value in minutes.items()}
    return Overlay(pipe_values=minutes, decimals=1, pipe_labels=labels)


def by_failures(counts: Mapping[str, int]) -> Overlay:
    """Colour and label the pipes that have failures in a log by their number."""
    return Overlay(pipe_values=counts, pipe_labels=counts)


def by_length(project: Project) -> Overlay:
    """Colour and label pipes by length."""
    lengths_m = {pipe.id: pipe.length_m for pipe in project.pipes}
    return Overlay(
        pipe_values=lengths_m, pipe_labels={p: round(m, 1) for p, m in lengths_m.items()}
    )


def by_diameter(project: Project) -> Overlay:
    """Colour and label pipes by diameter."""
    diameters_mm = {pipe.id: pipe.diameter_mm for pipe in project.pipes if pipe.diameter_mm}
    return Overlay(pipe_values=diameters_mm, pipe_labels=diameters_mm)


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
        pipe_labels={pipe.id: Fixed(abs(flow.flow_l_s), 2) for pipe, flow in flows},
        flows_to={pipe.id: flow.towards(pipe) for pipe, flow in flows},
    )


def by_free_head(design: Design) -> Overlay:
    """Colour nodes by free head, highlight the dictating node, and label pipes by diameter."""
    nodes, pipes = design.project.nodes, design.project.pipes
    heads = {nodes[i].id: head for i, head in design.heads.nodes.items()} if design.heads else {}
    flows = design.flows.pipes.items() if design.flows else ()
    required = design.required
    return Overlay(
        title=Text("Free head, m"),
        values={n: head.free_head_m for n, head in heads.items() if head.free_head_m is not None},
        decimals=1,
        failing={node for node, head in heads.items() if head.is_low or head.is_high},
        failure=Text("free head out of limits"),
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
        failing={node.id for node in siting.present.project.nodes if node.site_ruled_out},
        failure=Text("ruled out"),
        lit_node=lit,
        centre=siting.centre,
    )
