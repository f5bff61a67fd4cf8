"""Translate a project into the network of an exported EPANET file, whatever the project lacks.

A file from EPANET goes back as it came. A design of our own starts at its peak hour, so that
EPANET's first solution shows the design's heads.
"""

from collections.abc import Iterator
from contextlib import suppress
from dataclasses import replace
from typing import Any

from app.calculation.analysis import Analysis
from app.calculation.epanet.network import ADDED, Junction, PipeLink, PumpLink, Reservoir
from app.calculation.hydraulics import friction
from app.calculation.hydraulics.conduit import Conduit, roughness_of
from app.calculation.hydraulics.engine import feeds
from app.calculation.hydraulics.engine.compiler import compile_network
from app.calculation.hydraulics.engine.switching import add_rules
from app.calculation.hydraulics.heads import least_free_head
from app.calculation.hydraulics.pumps import can_regulate, has_its_own_drive
from app.calculation.hydraulics.schedule import Schedule
from app.calculation.hydraulics.tower import ASSUMED_DEPTH_M, standard_volume_m3
from app.common.errors import InputError, Location
from app.common.i18n import Text
from app.common.i18n.units import HOURS_A_DAY, SECONDS_AN_HOUR
from app.common.lazy import cached_property
from app.model.links import ControlValve
from app.model.materials import Size
from app.model.network import NONE, node_positions, spanning_forest
from app.model.pipe_catalogue import HAZEN_WILLIAMS_C, ROUGHNESS_MM
from app.model.project import Project, Tower

_HOURLY = f"hourly{ADDED}draw"
_SMOOTH = {
    "hazen_williams": HAZEN_WILLIAMS_C["plastic"],
    "darcy_weisbach": ROUGHNESS_MM["plastic"],
    "chezy_manning": 0.011,  # EPANET's manual, for new plastic
    "shevelev": 0.0,
}
_USUAL_VELOCITY_M_S = 0.5  # at which a still pipe's C is matched to Shevelev's loss
_JUST_ABOVE_EMPTY_M = 0.001
_ANY_LIFT_M = 30.0


class ExportedNetwork:
    """A project as an EPANET network. `changes` lists the elements that each remark applies to."""

    def __init__(self, project: Project) -> None:
        self.changes: dict[Text, list[object]] = {}
        self._analysis = Analysis(project)
        self._design = self._analysis.design
        if self._design.found and (completed := self._design.found.project):
            project = completed
            self.tell(
                Text(
                    "The sources and towers get the flows, levels and volumes that the design"
                    " finds."
                )
            )
        self._given = project
        project = project.with_changed(dict((*self._source_heads(), *self._tower_sizes())))
        self._project = _starting_at_the_peak(project)
        conduits = {index: self._conduit(index) for index in range(len(project.pipes))}
        self._compiled = compile_network(self._project, conduits)
        self.network = self._compiled.network
        for index, conduit in conduits.items():
            self._write_losses(index, conduit)
        self._write_draws()
        self._write_feeds()
        feeds.stop_standby_sources(self._compiled)
        self._write_stand_in_curves()
        add_rules(self._compiled)
        self.network.make_solvable()
        self._tell_about_elements()
        self._tell_about_settings()

    def tell(self, what: Text, item: object = "") -> None:
        """Record a remark, and the element that it applies to."""
        self.changes.setdefault(what, []).append(item)

    @cached_property
    def _simulated(self) -> Project:
        """The project with the stand-ins that a simulation takes, if it can be simulated."""
        with suppress(InputError):
            return self._analysis.plant.project
        return self._given

    def _source_heads(self) -> Iterator[tuple[Location, dict[str, Any]]]:
        """Give each source with no head the one that it needs, or one that reaches every node."""
        project = self._given
        highest_m = max((node.elevation_m or 0.0 for node in project.nodes), default=0.0)
        for index, source in enumerate(project.sources):
            if feeds.given_head_m(project, source) is not None or has_its_own_drive(source):
                continue
            head_m = self._design.head_at(node_positions(project)[source.node]).head_m
            if not feeds.is_plain(source):
                head_m = self._simulated.sources[index].head_m
            what = Text(
                "These sources have no head of their own, and get the one that the design needs:"
                " {items}."
            )
            if head_m is None:
                head_m = highest_m + 2 * least_free_head(project.hydraulics).value
                what = Text("These sources have no head, and get a stand-in: {items}.")
            self.tell(what, source.id)
            yield ("sources", index), {"head_m": head_m}

    def _tower_sizes(self) -> Iterator[tuple[Location, dict[str, Any]]]:
        for index, tower in enumerate(self._given.facilities):
            if not isinstance(tower, Tower):
                continue
            if tower.head_m is None:
                self.tell(Text("These towers have no level, and are left out: {items}."), tower.id)
            elif tower.depth_m is None or (tower.depth_m and not tower.volume_m3):
                self.tell(Text("These towers get an assumed depth or volume: {items}."), tower.id)
                needed_m3 = self._design.tower.regulating_m3 if self._design.tower else 0.0
                sizes = {"volume_m3": tower.volume_m3 or standard_volume_m3(needed_m3)}
                if tower.depth_m is None:
                    sizes |= {"depth_m": ASSUMED_DEPTH_M, "start_level_m": _JUST_ABOVE_EMPTY_M}
                yield ("facilities", index), sizes

    def _conduit(self, index: int) -> Conduit:
        pipe, settings, sizer = (
            self._project.pipes[index],
            self._project.hydraulics,
            self._design.sizer,
        )
        flow, catalogue = self._design.flow_in(index), sizer.catalogues[pipe.material]
        size = sizer.own(pipe)
        if size is None:
            what = Text(
                "Pipes without a diameter get the suggested one, or else a neighbour's: {items}."
            )
            self.tell(what, pipe.id)
            size = flow.conduit.size if flow and flow.conduit else sizer.of_neighbour(pipe)
        roughness = roughness_of(pipe, catalogue, settings)
        if roughness is None:
            self.tell(Text("Pipes without a roughness get that of new plastic: {items}."), pipe.id)
            roughness = _SMOOTH[settings.formula]
        size = size or Size(diameter_mm=settings.least_diameter_mm)
        kind = catalogue.kind if size.bore_mm > 2 else "plastic"  # deposits must leave a bore
        return Conduit(size, pipe.length_m, kind, roughness, settings, pipe.loss_coefficient)

    def _write_losses(self, index: int, conduit: Conduit) -> None:
        """Keep a pipe's true length and bore, and match the rest to its loss at the peak."""
        pipe, link, flow = (
            self._project.pipes[index],
            self.network.links[index],
            self._design.flow_in(index),
        )
        assert isinstance(link, PipeLink)
        link.length_m, link.bore_mm = pipe.length_m, conduit.size.bore_mm
        link.leak_area_mm2, link.leak_expansion_mm2 = pipe.leak_area_mm2, pipe.leak_expansion_mm2
        peak_l_s = abs(flow.flow_l_s) if flow and abs(flow.flow_l_s) > 1e-3 else 0.0
        flow_l_s = peak_l_s or _USUAL_VELOCITY_M_S / conduit.velocity_m_s(1.0)
        gradient, bore_m = conduit.gradient(flow_l_s), link.bore_mm / 1000
        if conduit.settings.formula == "shevelev":
            link.roughness = float(
                f"{friction.equivalent_c(gradient, flow_l_s / 1000, bore_m):.6g}"
            )
        if peak_l_s and (share := conduit.settings.local_loss_percent / 100):
            velocity_m_s = replace(conduit, kind="plastic").velocity_m_s(peak_l_s)
            velocity_head_m = velocity_m_s**2 / (2 * friction.GRAVITY_M_S2)
            link.loss_coefficient += float(
                f"{share * gradient * pipe.length_m / velocity_head_m:.5g}"
            )

    def _write_draws(self) -> None:
        project, draws, schedule = self._project, self._design.draws, Schedule(self._project)
        as_in_epanet = project.simulation.as_in_epanet
        self.network.patterns = dict(schedule.patterns)
        residents_l_s = (
            draws.residents_l_s if draws and self._design.demand else [0.0] * len(project.nodes)
        )
        fed = spanning_forest(project, [feed.node for feed in (*project.sources, *project.towers)])
        for index, (node, junction) in enumerate(
            zip(project.nodes, self.network.nodes, strict=False)
        ):
            assert isinstance(junction, Junction)
            by_pattern: dict[str | None, float] = {_HOURLY: residents_l_s[index]}
            for flow_l_s, pattern in schedule.draws[index]:
                is_hourly = not (pattern or as_in_epanet or flow_l_s < 0)
                followed = _HOURLY if is_hourly else pattern
                by_pattern[followed] = by_pattern.get(followed, 0.0) + flow_l_s
            junction.demands = [(flow_l_s, by) for by, flow_l_s in by_pattern.items() if flow_l_s]
            if junction.demands and fed.rank[index] == NONE and not as_in_epanet:
                junction.demands = ()
                self.tell(_NO_DRAW, node.id)
            if by_pattern[_HOURLY] and _HOURLY not in self.network.patterns:
                step_s = round(project.simulation.pattern_step_min * 60)
                start_s = round(project.simulation.pattern_start_h * SECONDS_AN_HOUR)
                times_s = range(-start_s, HOURS_A_DAY * SECONDS_AN_HOUR - start_s, step_s)
                self.network.patterns[_HOURLY] = [
                    schedule.hourly_factor(time_s) for time_s in times_s
                ]

    def _write_feeds(self) -> None:
        """Make each source and tower its node, as EPANET's users expect, wherever that can be."""
        project, compiled, network = self._project, self._compiled, self.network
        plain = {s.node for s in project.sources} - {
            s.node for s in project.sources if not feeds.is_plain(s)
        }
        for index, source in enumerate(project.sources):
            node = compiled.position[source.node]
            if source.node not in plain:
                feeds.hang_source(compiled, index, node, one_way=True)
            elif isinstance(junction := network.nodes[node], Junction):
                if junction.demands or junction.emitter_l_s:
                    self.tell(_NO_DRAW, source.node)
                reservoir = Reservoir(
                    "", feeds.given_head_m(project, source) or 0.0, source.head_pattern
                )
                feeds.put_in_line(compiled, ("sources", index), reservoir, node)
        for index, tower in enumerate(project.facilities):
            if not isinstance(tower, Tower) or tower.head_m is None or tower.node in plain:
                continue
            node, location = compiled.position[tower.node], ("facilities", index)
            tank, junction = (
                feeds.tank_of(tower, project.nodes[node].elevation_m),
                network.nodes[node],
            )
            if not isinstance(junction, Junction) or any(
                s.node == tower.node for s in project.sources
            ):
                feeds.hang_store(compiled, location, tank, node)
                continue
            feeds.put_in_line(compiled, location, tank, node)
            if junction.demands or junction.emitter_l_s:  # a tank can have no draw of its own
                junction.name = f"{ADDED}draw {node}"
                network.add_link(
                    network.short_pipe(junction.name, node, network.add_node(junction))
                )

    def _write_stand_in_curves(self) -> None:
        for location, index in self._compiled.pumps.items():
            pump = self.network.links[index]
            if isinstance(pump, PumpLink) and pump.is_curve_assumed:
                found = self._simulated.element_at(location)
                total_l_s = max(self._design.draws.total_l_s if self._design.draws else 0.0, 1.0)
                pump.curve = (
                    found.curve if has_its_own_drive(found) else ((total_l_s, _ANY_LIFT_M),)
                )
                self.tell(Text("These pumps have no curve, and get a stand-in: {items}."), found.id)

    def _tell_about_elements(self) -> None:
        project = self._project
        for node, written in zip(project.nodes, self.network.nodes, strict=False):
            if node.elevation_m is None and isinstance(written, Junction):
                self.tell(Text("Nodes without an elevation get 0: {items}."), node.id)
        for link in project.links:
            if isinstance(link, ControlValve) and not can_regulate(link):
                self.tell(
                    Text("Control valves without a setting become open valves: {items}."), link.id
                )
        for tie in self.network.links:
            if tie.name.startswith(f"{ADDED}anchor"):
                what = Text(
                    "Parts that no source reaches are tied to stand-in reservoirs by closed"
                    " pipes, at nodes {items}."
                )
                self.tell(what, self.network.nodes[tie.end].name.replace(ADDED, " "))
        written_rules = {rule.id for rule in self.network.rules if not rule.is_off}
        for rule in project.rules:
            if rule.id not in written_rules:
                self.tell(
                    Text(
                        "Rules that are switched off, or cannot be followed, are left out: {items}."
                    ),
                    rule.id,
                )

    def _tell_about_settings(self) -> None:
        settings = self._project.hydraulics
        if self._project.consumers or self._project.fire:
            self.tell(
                Text(
                    "Consumers become demands with patterns, and the fire's settings are left out."
                )
            )
        if self._design.demand:
            self.tell(
                Text("The districts' flow at the peak hour is written as demands at the nodes.")
            )
        if settings.formula == "shevelev":
            self.tell(
                Text(
                    "EPANET lacks Shevelev's formulas. Each pipe gets the Hazen-Williams C that"
                    " loses"
                    " the same head at the peak hour, so at other hours the heads differ a little."
                )
            )
        if settings.local_loss_percent:
            self.tell(
                Text(
                    "Local losses are written as each pipe's coefficient at the peak hour, where"
                    " its flow is known."
                )
            )


_NO_DRAW = Text("Draws at a source, or where no water comes, are left out: {items}.")


def _starting_at_the_peak(project: Project) -> Project:
    """Return a design of our own with its clock at the peak hour, and its draws taken in full."""
    if project.simulation.as_in_epanet:
        return project
    changed: dict[str, object] = {"draws": "in_full"}
    if not (project.patterns or project.rules):  # whose times count from the start
        shares = project.hydraulics.hourly_draw_percent
        changed["start_clock_h"] = float(shares.index(max(shares)))
    return project.model_copy(update={"simulation": project.simulation.model_copy(update=changed)})
