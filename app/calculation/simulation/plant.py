"""Make a project ready to be followed through time, with a marked stand-in for each gap."""

from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass
from typing import Any

from app.calculation.epanet.network import Reservoir
from app.calculation.hydraulics import cautions
from app.calculation.hydraulics.conduit import Conduit
from app.calculation.hydraulics.demand import DemandResult
from app.calculation.hydraulics.design import Design
from app.calculation.hydraulics.draws import Draws, distribute
from app.calculation.hydraulics.engine import feeds
from app.calculation.hydraulics.engine.compiler import Compiled, compile_network
from app.calculation.hydraulics.engine.stand_ins import with_stand_ins
from app.calculation.hydraulics.engine.switching import add_rules
from app.calculation.hydraulics.pumps import has_its_own_drive
from app.calculation.hydraulics.sizing import Sizer
from app.calculation.hydraulics.supply import boosters_in_line, supply_of
from app.calculation.hydraulics.tower import ASSUMED_DEPTH_M, standard_volume_m3
from app.calculation.waterworks.regime import is_designed_whole
from app.common.errors import Location, MissingInputError, Problem
from app.common.i18n import Fixed, Listing, Text
from app.model.links import Pump
from app.model.network import node_positions
from app.model.project import Project, Tower, Well

_OVER_FULL_M = 0.01  # with no pipe between them, a source needs this to keep its tower full
_Changes = dict[Location, dict[str, Any]]


@dataclass(frozen=True)
class Plant:
    """A project in which every pipe has a size, every pump a duty and every tower a tank.

    `max_day_m3` is what the residents draw in a day, and `assumed` says what was filled in.
    """

    project: Project
    conduits: Mapping[int, Conduit]
    draws: Draws
    max_day_m3: float
    assumed: list[Problem]


def plant_of(project: Project, demand: DemandResult | None, design: Callable[[], Design]) -> Plant:
    """Fill a project's gaps, or raise `MissingInputError` for one that nothing can stand in for.

    The design is asked for only if there is a gap, since a large one takes as long as a day's run.
    """
    draws = distribute(project, demand)
    if is_designed_whole(project):
        return _as_designed(design(), draws)
    if not project.sources or any(source.head_m is None for source in project.sources):
        _, undetermined = supply_of(project).undetermined()
        if undetermined:
            raise MissingInputError(*undetermined)
    conduits, assumed = _conduits(project, design)
    assumed += cautions.about_valves(project)
    changes: _Changes = {}
    for index, tower in enumerate(project.facilities):
        if isinstance(tower, Tower) and (found := _tower_gaps(project, tower, design)):
            changes["facilities", index] = found
            assumed.append(_about_tower(tower, found, index))
    completed = project.with_changed(changes)
    completed = completed.with_changed(dict(_sources_at_towers(completed, draws)))
    if _needs_stand_ins(completed):
        completed, lifted = with_stand_ins(completed, conduits, draws.node_flows_l_s)
        assumed += lifted
    return Plant(completed, conduits, draws, demand.max_day_m3 if demand else 0.0, assumed)


def _as_designed(design: Design, draws: Draws) -> Plant:
    """Return a plant with the pipes, the tower and the wells' duties that its design has found."""
    if not (design.found and design.found.project and design.flows):
        raise MissingInputError(*design.missing)
    given, project, conduits = design.project, design.found.project, design.flows.conduits
    assumed = [*cautions.about_sizes(design.flows, design.sizer, is_design=False)]
    assumed += cautions.about_valves(project)
    for index, tower in enumerate(given.facilities):
        if isinstance(tower, Tower):
            blanks = (
                key for key in ("head_m", "depth_m", "volume_m3") if getattr(tower, key) is None
            )
            if found := {key: getattr(project.facilities[index], key) for key in blanks}:
                assumed.append(_about_tower(tower, found, index))
    for index, (source, completed) in enumerate(zip(given.sources, project.sources, strict=True)):
        has_blanks = source.head_m is None or source.flow_l_s is None
        if has_blanks and completed.flow_l_s and not has_its_own_drive(source):
            message = Text(
                "“{source}” gives up to {flow} l/s at a head of up to {head} m, as the design"
                " finds.",
                source=source.id,
                flow=Fixed(completed.flow_l_s, 2),
                head=Fixed(completed.head_m or 0.0, 2),
            )
            assumed.append(Problem(message, ("sources", index, "curve")))
    at_towers = {tower.node for tower in given.towers}
    project = project.with_changed(
        {
            ("sources", index): {"head_m": source.head_m + _OVER_FULL_M}
            for index, source in enumerate(project.sources)
            if source.node in at_towers and source.head_m and given.sources[index].head_m is None
        }
    )
    if _needs_stand_ins(project):
        project, lifted = with_stand_ins(project, conduits, draws.node_flows_l_s)
        assumed += lifted
    return Plant(
        project, conduits, draws, design.demand.max_day_m3 if design.demand else 0.0, assumed
    )


def compile_over_time(plant: Plant, *, tanks_in_line: bool) -> Compiled:
    """Translate a plant with its tanks, patterns and rules.

    A tank that is not in line hangs from its node, behind a float valve.
    """
    project = plant.project
    compiled = compile_network(project, plant.conduits)
    fed_at = [feed.node for feed in (*project.sources, *project.towers)]

    def may_be_in_line(node: int) -> bool:
        at = project.nodes[node]
        is_alone = fed_at.count(at.id) == 1 and not (at.draws or at.emitter_l_s)
        is_as_imported = project.simulation.as_in_epanet and (
            tanks_in_line or not project.blackouts
        )
        return is_as_imported and is_alone and not plant.draws.node_flows_l_s[node]

    inlets = {}
    for index, tower in enumerate(project.facilities):
        if isinstance(tower, Tower):
            node, location = compiled.position[tower.node], ("facilities", index)
            tank = feeds.tank_of(tower, project.nodes[node].elevation_m)
            if tanks_in_line and may_be_in_line(node):
                feeds.put_in_line(compiled, location, tank, node)
                continue
            if not (tower.overflows or node in inlets):
                inlets[node] = feeds.add_float_valve(compiled, location, tank, node)
            feeds.hang_store(compiled, location, tank, node)
    for index, source in enumerate(project.sources):
        node = compiled.position[source.node]
        takes_water_back = project.simulation.as_in_epanet and not isinstance(source, Well)
        if takes_water_back and feeds.is_plain(source) and may_be_in_line(node):
            reservoir = Reservoir(source.node, source.head_m or 0.0, source.head_pattern)
            feeds.put_in_line(compiled, ("sources", index), reservoir, node)
        else:
            feeds.hang_source(compiled, index, inlets.get(node, node), one_way=not takes_water_back)
    if project.blackouts:  # refilling between them is when a well is drawn hardest
        feeds.limit_to_yields(compiled)
    feeds.stop_standby_sources(compiled)
    add_rules(compiled)
    return compiled


def _conduits(
    project: Project, design: Callable[[], Design]
) -> tuple[dict[int, Conduit], list[Problem]]:
    sizer = Sizer(project)
    conduits = {
        index: conduit
        for index, pipe in enumerate(project.pipes)
        if (conduit := sizer.conduit(pipe, sizer.own(pipe)))
    }
    lacking = [i for i, pipe in enumerate(project.pipes) if not (i in conduits or pipe.closed)]
    if not lacking:
        return conduits, []
    flows, supply = design().flows, design().supply
    if not (flows and supply):
        raise MissingInputError(*design().missing)
    conduits |= flows.conduits
    if unsized := [index for index in lacking if index not in conduits and supply.reaches(index)]:
        raise MissingInputError(*sizer.obstacles(unsized))
    return conduits, list(cautions.about_sizes(flows, sizer, is_design=False))


def _tower_gaps(project: Project, tower: Tower, design: Callable[[], Design]) -> dict[str, float]:
    """Return a level, a depth and a volume for a tower, as far as it has none."""
    found = {}
    if tower.head_m is None:
        head_m = design().head_at(node_positions(project)[tower.node]).head_m
        if head_m is None:
            message = Text("“{tower}” needs the lowest level of its water.", tower=tower.id)
            location = ("facilities", project.facilities.index(tower), "head_m")
            raise MissingInputError(*design().missing or [Problem(message, location)])
        required = design().required
        is_shiftable = required and tower.id in required.tower_heights_m
        found["head_m"] = head_m - max((required and is_shiftable and required.surplus_m) or 0, 0)
    if tower.depth_m is None:
        found["depth_m"] = ASSUMED_DEPTH_M
    if tower.volume_m3 is None and tower.depth_m != 0:
        needed = design().tower
        found["volume_m3"] = standard_volume_m3(needed.regulating_m3 if needed else 0.0)
    return found


def _about_tower(tower: Tower, found: Mapping[str, float], index: int) -> Problem:
    wording = {
        "head_m": Text("a lowest level of {value} m, as the design needs"),
        "depth_m": Text("a depth of {value} m"),
        "volume_m3": Text("a standard tank of {value} m³"),
    }
    figures = [
        Text(wording[key].template, value=Fixed(value, 2) if key == "head_m" else value)
        for key, value in found.items()
    ]
    message = Text(
        "For “{tower}” these are assumed: {figures}.",
        tower=tower.id,
        figures=Listing(figures, "; "),
    )
    return Problem(message, ("facilities", index, next(iter(found))))


def _sources_at_towers(project: Project, draws: Draws) -> Iterator[tuple[Location, dict[str, Any]]]:
    """Give each source that stands at a tower the peak flow, and leave its head to be found.

    Its given head is the tower's, with which it could not fill the tank, and no pipe limits it.
    """
    towers = {tower.node for tower in project.towers}
    for index, source in enumerate(project.sources):
        if source.node in towers and not has_its_own_drive(source):
            flow_l_s = source.flow_l_s or max(sum(q for q in draws.node_flows_l_s if q > 0), 0.1)
            yield ("sources", index), {"head_m": None, "flow_l_s": flow_l_s}


def _needs_stand_ins(project: Project) -> bool:
    pumps = [link for link in project.links if isinstance(link, Pump) and not link.closed]
    sources = [source for source in project.sources if source.head_m is None]
    boosters = [station for _, station in boosters_in_line(project)]
    return not all(map(has_its_own_drive, (*pumps, *sources, *boosters)))
