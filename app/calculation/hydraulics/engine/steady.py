"""Solve single moments of a project: the peak hour, and cases with other draws, levels or links."""

from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass, field

from app.calculation.epanet.network import ADDED, PipeLink, PumpLink, Reservoir
from app.calculation.epanet.toolkit import Floats
from app.calculation.hydraulics.conduit import Conduit
from app.calculation.hydraulics.engine import feeds
from app.calculation.hydraulics.engine.compiler import Compiled, compile_network
from app.calculation.hydraulics.engine.solver import Solution, Solver
from app.calculation.hydraulics.engine.switching import set_for_the_peak
from app.calculation.hydraulics.pumps import Duty, Fault, end_of_curve_l_s
from app.calculation.hydraulics.schedule import Schedule
from app.common.errors import Location
from app.model.project import Project, Tower, Well
from app.model.simulation import Convergence

_FINE = Convergence(accuracy=1e-6)
_TOLERANCE_M = 1e-5


@dataclass(frozen=True)
class Case:
    """One moment to solve. Edges go by position, and sources, towers and stations by location.

    `levels_m` are the heads of towers that are not at their lowest usable level. With
    `full_draw_heads_m`, a node whose free head is lower gets only a part of its draw.
    """

    draws_l_s: Sequence[float] | Floats
    shut_edges: Collection[int] = ()
    stopped: Collection[Location] = ()
    levels_m: Mapping[Location, float] = field(default_factory=dict)
    full_draw_heads_m: Sequence[float] | Floats | None = None
    started: Collection[Location] = ()  # the standby sources that run


def compile_steady(
    project: Project,
    conduits: Mapping[int, Conduit],
    *,
    one_way_sources: bool = False,
    convergence: Convergence = _FINE,
) -> Compiled:
    """Translate a project at its peak hour, in which each tower with a level holds its lowest."""
    compiled = compile_network(project, conduits)
    network, schedule = compiled.network, Schedule(project)
    network.settings = project.simulation.model_copy(update={"convergence": convergence})
    set_for_the_peak(compiled)
    levels_m: dict[str, float] = {}
    for index, tower in enumerate(project.facilities):
        if isinstance(tower, Tower) and tower.head_m is not None:
            store = Reservoir(
                f"{tower.id}{ADDED}tank", levels_m.setdefault(tower.node, tower.head_m)
            )
            node = compiled.position[tower.node]
            feeds.hang_store(compiled, ("facilities", index), store, node)
    has_rivals = len(project.sources) + len(levels_m) > 1  # which could push water into a well
    for index, source in enumerate(project.sources):
        one_way = one_way_sources or (isinstance(source, Well) and has_rivals)
        feeds.hang_source(compiled, index, compiled.position[source.node], one_way=one_way)
        store = network.nodes[compiled.stores["sources", index]]  # type: ignore[assignment]
        store.head_m, store.pattern = store.head_m * schedule.at_peak(store.pattern), None
        if (
            source.node in levels_m
            and not source.flow_l_s
            and ("sources", index) not in compiled.pumps
        ):
            store.head_m = levels_m[source.node]  # any other would drive an endless flow
    for link in network.links[: len(project.pipes)]:
        if isinstance(link, PipeLink) and link.has_check_valve:
            # EPANET cannot shut a pipe that has a check valve, so the valve gets a pipe of its own.
            name, end = f"{link.name}{ADDED}check", link.end
            link.end, link.has_check_valve = network.add_junction_beside(end, name), False
            network.add_link(network.short_pipe(name, link.end, end, one_way=True))
    return compiled


class SteadyNetwork:
    """A project that has been compiled once, for solving many cases."""

    def __init__(self, compiled: Compiled, tolerance_m: float = _TOLERANCE_M) -> None:
        self.compiled = compiled
        self._solver = Solver(compiled, tolerance_m)
        self._moved: Collection[Location] = ()
        sources = enumerate(compiled.project.sources)
        self._standby = {("sources", index) for index, source in sources if source.is_standby}

    def resize(self, pipe: int, conduit: Conduit) -> None:
        """Give a pipe another size of the same material, for all later cases."""
        self._solver.resize(pipe, conduit.bore_m)

    def solve(self, case: Case, *, finds_cut_off: bool = True) -> Solution:
        """Solve a case, or raise `InputError` if the equations have no solution.

        A caller that gives no draws to what is cut off can do without `finds_cut_off`.
        """
        compiled, solver, engine = self.compiled, self._solver, self._solver.engine
        for location in {*self._moved, *case.levels_m}:
            store = compiled.stores[location]
            engine.set_head(store, case.levels_m.get(location, compiled.network.elevation_m(store)))
        self._moved = case.levels_m
        engine.restart()
        idle = (*case.stopped, *self._standby.difference(case.started))
        stopped = (compiled.gates.get(each, compiled.pumps.get(each)) for each in idle)
        for link in (*case.shut_edges, *stopped):
            if link is not None:
                engine.shut(link)
        required_m = case.full_draw_heads_m
        return solver.solve(
            solver.padded(case.draws_l_s),
            None if required_m is None else solver.padded(required_m),
            finds_cut_off=finds_cut_off,
        )

    def solve_afresh(self, case: Case) -> Solution:
        """Solve a case as if no other had been solved before it."""
        self._solver.engine.forget_flows()
        return self.solve(case, finds_cut_off=False)

    def duties(self, solution: Solution) -> list[Duty]:
        """Return where each pump works in the case that was solved last."""
        project, duties = self.compiled.project, []
        pumps = self.compiled.pumps
        cannot_lift = self._solver.engine.pump_states(list(pumps.values())).cannot_lift
        for (location, index), is_stalled in zip(pumps.items(), cannot_lift, strict=True):
            pump = self.compiled.network.links[index]
            assert isinstance(pump, PumpLink)
            if pump.is_closed or solution.is_cut_off[pump.start] or location in self._standby:
                continue
            flow_l_s = float(solution.flows_l_s[index])
            fault: Fault | None = None
            if is_stalled:
                fault = "cannot_lift"
            elif flow_l_s > pump.speed * end_of_curve_l_s(pump.curve):
                fault = "beyond_curve"
            lift_m = float(solution.heads_m[pump.end] - solution.heads_m[pump.start])
            duties.append(Duty(location, project.element_at(location).id, flow_l_s, lift_m, fault))
        return duties
