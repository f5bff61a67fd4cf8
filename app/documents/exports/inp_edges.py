"""Pipes, pumps and valves as EPANET takes them."""

import itertools
from collections.abc import Container
from functools import cached_property

from app.calculation.hydraulics import friction
from app.calculation.hydraulics.design import Design
from app.common.i18n import Text
from app.documents.exports.inp_rows import Rows
from app.documents.formats.epanet import STAND_IN
from app.model.links import ControlValve, Link, Pump
from app.model.nodes_and_pipes import Pipe
from app.model.pipe_catalogue import HAZEN_WILLIAMS_C, ROUGHNESS_MM


class Edges:
    """`feeds` are the nodes that are written as reservoirs or tanks."""

    def __init__(self, out: Rows, design: Design, feeds: Container[str]) -> None:
        self.out, self.design, self.project, self.feeds = out, design, design.project, feeds

    def write_pipe(self, position: int, pipe: Pipe) -> None:
        settings, sizer, flow = (
            self.project.hydraulics,
            self.design.sizer,
            self.design.flow_in(position),
        )
        catalogue, size = sizer.catalogues[pipe.material], sizer.own(pipe)
        if size is None:
            size = flow.suggested if flow else None
            self.out.tell(
                Text("Pipes without a diameter get the suggested one, or else the least: {items}."),
                pipe.id,
            )
        if settings.formula == "darcy_weisbach":
            known = (pipe.roughness_mm, catalogue.roughness_mm, ROUGHNESS_MM["plastic"])
            roughness = max(next(mm for mm in known if mm is not None), 1e-6)  # EPANET refuses 0
        else:
            roughness = (
                pipe.hazen_williams_c or catalogue.hazen_williams_c or HAZEN_WILLIAMS_C["plastic"]
            )
        coefficient = pipe.loss_coefficient
        if (
            settings.local_loss_percent
            and flow
            and flow.conduit
            and (velocity_m_s := flow.velocity_m_s)
        ):
            share_m = (
                flow.conduit.gradient(flow.flow_l_s)
                * pipe.length_m
                * settings.local_loss_percent
                / 100
            )
            coefficient += float(f"{share_m * 2 * friction.GRAVITY_M_S2 / velocity_m_s**2:.5g}")
        status = "Closed" if pipe.closed else "CV" if pipe.one_way else "Open"
        bore_mm = size.bore_mm if size else settings.least_diameter_mm
        self.out.row(
            "PIPES", *self._ends(pipe), pipe.length_m, bore_mm, roughness, coefficient, status
        )

    def _ends(self, edge: Pipe | Link) -> tuple[str, str, str]:
        return (
            self.out.edge_ids[edge.id],
            self.out.node_ids[edge.start],
            self.out.node_ids[edge.end],
        )

    def write_link(self, link: Link) -> None:
        if isinstance(link, Pump):
            self.out.row("PUMPS", *self._ends(link), *self._drive(link))
        else:
            control, setting = "TCV", 0.0
            if isinstance(link, ControlValve) and self._may_control(link):
                control, setting = link.control, link.setting or 0.0
            elif isinstance(link, ControlValve):
                self.out.tell(
                    Text(
                        "Control valves that EPANET would refuse as they are become open valves:"
                        " {items}."
                    ),
                    link.id,
                )
            self.out.row(
                "VALVES",
                *self._ends(link),
                link.diameter_mm or self._widest_mm,
                control,
                setting,
                0,
            )
        if link.closed:
            self.out.row("STATUS", self.out.edge_ids[link.id], "Closed")

    @cached_property
    def _widest_mm(self) -> float:
        return max((pipe.diameter_mm or 100.0 for pipe in self.project.pipes), default=100.0)

    @cached_property
    def _controlled(self) -> dict[str, ControlValve]:
        """The first regulating valve at each node. EPANET refuses most pairs that share one."""
        valves = (
            v
            for v in reversed(self.project.links)
            if isinstance(v, ControlValve) and v.control in ("PRV", "PSV", "FCV")
        )
        return {node: valve for valve in valves for node in _held_nodes(valve)}

    def _may_control(self, valve: ControlValve) -> bool:
        if valve.setting is None or valve.setting < 0 or valve.control in ("GPV", "PCV"):
            return False
        if valve.control in ("PBV", "TCV"):
            return True
        ends = (valve.start, valve.end)
        is_at_feed = any(node in self.feeds for node in ends)
        return not is_at_feed and all(self._controlled.get(node, valve) is valve for node in ends)

    def _drive(self, pump: Pump) -> tuple[object, object]:
        points, name = pump.curve, f"curve-{len(self.out.rows['PUMPS']) + 1}"
        is_falling = all(a[0] < b[0] and a[1] > b[1] for a, b in itertools.pairwise(points))
        if not (points and is_falling and points[-1][0] and points[0][1]):
            if pump.power_kw:
                return "POWER", pump.power_kw
            total_l_s = self.design.draws.total_l_s if self.design.draws else 0.0
            points, name = ((total_l_s or 1.0, 30.0),), STAND_IN + name
            self.out.tell(Text("These pumps have no curve, and get a stand-in: {items}."), pump.id)
        for point in points:
            self.out.row("CURVES", name, *point)
        return "HEAD", name


def _held_nodes(valve: ControlValve) -> tuple[str, ...]:
    """Where a valve holds the pressure."""
    return {"PRV": (valve.end,), "PSV": (valve.start,)}.get(valve.control, ())
