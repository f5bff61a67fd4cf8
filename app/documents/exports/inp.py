"""An EPANET file that opens and solves, with stand-ins for what the project has yet to say."""

import math

from app.calculation.analysis import Analysis
from app.calculation.hydraulics.heads import least_free_head
from app.common.errors import InputError
from app.common.i18n import Language, Text
from app.documents.exports.inp_edges import Edges
from app.documents.exports.inp_rows import Rows
from app.documents.figures.layout import plan_points
from app.documents.formats.earth import onto_earth
from app.documents.formats.epanet import STAND_IN
from app.model.geometry import Point, given_points
from app.model.hydraulics import Hydraulics
from app.model.network import NONE, edges_at_nodes, node_positions, spanning_forest
from app.model.project import Project, Tower

_TANK_DEPTH_M = 2.0


def write_inp(project: Project, _: Language) -> bytes:
    if not project.edges:
        raise InputError(Text("EPANET needs at least one pipe."))
    return _Network(project).out.text().encode()


def losses(project: Project) -> list[Text]:
    return (
        _Network(project).out.losses()
        if project.edges
        else [Text("EPANET needs at least one pipe.")]
    )


class _Network:
    def __init__(self, project: Project) -> None:
        self.project, self.design = project, Analysis(project).design
        self.nodes = {node.id: node for node in project.nodes}
        self.out = Rows(project)
        self.heads_m = self._source_heads_m()
        towers = (f for f in project.facilities if isinstance(f, Tower) and f.head_m is not None)
        self.tanks = {t.node: t for t in towers if t.node not in self.heads_m}
        self._write_nodes()
        edges = Edges(self.out, self.design, {*self.heads_m, *self.tanks})
        for position, pipe in enumerate(project.pipes):
            edges.write_pipe(position, pipe)
        for link in project.links:
            edges.write_link(link)
        self._write_places()
        self._write_options()

    def _source_heads_m(self) -> dict[str, float]:
        """Its own; or the one that the design needs; or enough to reach the highest node."""
        project = self.project
        highest_m = max((node.elevation_m or 0.0 for node in project.nodes), default=0.0)
        position = node_positions(project)
        heads_m = {s.node: s.head_m for s in project.sources if s.head_m is not None}
        for source in project.sources:
            if source.node not in heads_m:
                found_m = self.design.head_at(position[source.node]).head_m
                what = Text(
                    "These sources have no head of their own, and get the one that the design"
                    " needs: {items}."
                )
                if found_m is None:
                    found_m = highest_m + 2 * least_free_head(project.hydraulics).value
                    what = Text("These sources have no head, and get a stand-in: {items}.")
                heads_m[source.node] = found_m
                self.out.tell(what, source.id)
        return heads_m

    def _write_nodes(self) -> None:
        project, draws = self.project, self.design.draws
        fed = spanning_forest(project, [*self.heads_m, *self.tanks])
        if self.design.demand:
            self.out.tell(
                Text("The districts' flow at the peak hour is written as demands at the nodes.")
            )
        for position, node in enumerate(project.nodes):
            name, flow_l_s = (
                self.out.node_ids[node.id],
                draws.node_flows_l_s[position] if draws else node.demand_l_s or 0.0,
            )
            is_dry = fed.rank[position] == NONE
            if flow_l_s and (is_dry or node.id in self.heads_m or node.id in self.tanks):
                self.out.tell(
                    Text(
                        "Draws at a source, at a tower or where no water comes are left out:"
                        " {items}."
                    ),
                    node.id,
                )
            if node.id in self.heads_m:
                self.out.row("RESERVOIRS", name, self.heads_m[node.id])
            elif node.id in self.tanks:
                self._write_tank(name, self.tanks[node.id], node.elevation_m)
            else:
                self.out.row("JUNCTIONS", name, node.elevation_m or 0.0, 0 if is_dry else flow_l_s)
                if node.elevation_m is None:
                    self.out.tell(Text("Nodes without an elevation get 0: {items}."), node.id)
        self._anchor_loose_parts()
        self._join_lone_feeds()

    def _write_tank(self, name: str, tower: Tower, ground_m: float | None) -> None:
        """A tank stands on the ground, with its usable volume around its level."""
        head_m = tower.head_m or 0.0
        bottom_m = (
            ground_m if ground_m is not None and ground_m < head_m else head_m - _TANK_DEPTH_M / 2
        )
        least_m = max(head_m - bottom_m - _TANK_DEPTH_M / 2, 0.0)
        across_m = math.sqrt(4 * (tower.volume_m3 or 1.0) / (math.pi * _TANK_DEPTH_M))
        self.out.row(
            "TANKS",
            name,
            bottom_m,
            head_m - bottom_m,
            least_m,
            least_m + _TANK_DEPTH_M,
            across_m,
            0,
        )
        self.out.tell(
            Text(
                "Towers keep their level and volume, or get 1 m³, but their shape is a stand-in:"
                " {items}."
            ),
            tower.id,
        )

    def _anchor_loose_parts(self) -> None:
        """EPANET solves no part without a fixed head, so each gets one behind a shut pipe."""
        forest = spanning_forest(self.project, [*self.heads_m, *self.tanks, *self.nodes])
        roots = (forest.node(rank) for rank, upper in enumerate(forest.upstream) if upper == NONE)
        loose = [
            node for node in roots if node.id not in self.heads_m and node.id not in self.tanks
        ]
        for node in loose:
            self.out.tell(
                Text(
                    "Parts that no source reaches are tied to stand-in reservoirs by closed"
                    " pipes, at nodes {items}."
                ),
                node.id,
            )
        for number, node in enumerate(loose, 1):
            name = f"{STAND_IN}{number}"
            self.out.row("RESERVOIRS", name, node.elevation_m or 0.0)
            self.out.row("PIPES", name, name, self.out.node_ids[node.id], 1, 100, 1, 0, "Closed")

    def _join_lone_feeds(self) -> None:
        """EPANET takes no node without a link, and no network without a junction."""
        joined, feeds = edges_at_nodes(self.project), [*self.heads_m, *self.tanks]
        lone = [node for node in feeds if not joined[node]]
        for number, node in enumerate(
            lone or (feeds[:1] if len(feeds) == len(self.nodes) else []), 1
        ):
            name = f"{STAND_IN}end-{number}"
            self.out.row("JUNCTIONS", name, self.nodes[node].elevation_m or 0.0, 0)
            self.out.row("PIPES", name, name, self.out.node_ids[node], 1, 100, 1, 0, "Open")

    def _write_places(self) -> None:
        project = self.project
        places = plan_points(project) | given_points(project)
        mapped = onto_earth(project.origin) if project.origin else list[Point]
        for node, place in zip(
            self.nodes, mapped([places[node] for node in self.nodes]), strict=True
        ):
            self.out.row("COORDINATES", self.out.node_ids[node], *place)
        for pipe in project.pipes:
            for place in mapped(pipe.vertices) if pipe.vertices else ():
                self.out.row("VERTICES", self.out.edge_ids[pipe.id], *place)
        self.out.row("BACKDROP", "UNITS", "Degrees" if project.origin else "Meters")

    def _write_options(self) -> None:
        settings = self.project.hydraulics
        self.out.row("OPTIONS", "UNITS", "LPS")
        self.out.row(
            "OPTIONS", "HEADLOSS", "D-W" if settings.formula == "darcy_weisbach" else "H-W"
        )
        self.out.row("OPTIONS", "VISCOSITY", settings.viscosity_m2_s / Hydraulics().viscosity_m2_s)
        self.out.row("OPTIONS", "UNBALANCED", "CONTINUE", 10)
        self.out.row("TIMES", "DURATION", 0)
        if settings.formula == "shevelev":
            self.out.tell(
                Text(
                    "EPANET lacks Shevelev's formulas and takes Hazen-Williams, so its heads will"
                    " differ a little."
                )
            )
        if settings.local_loss_percent:
            self.out.tell(
                Text(
                    "Local losses are written as each pipe's coefficient at the peak hour, where"
                    " its flow is known."
                )
            )
