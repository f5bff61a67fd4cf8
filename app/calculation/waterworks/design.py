"""Find what a village's designer came for: the pipes, the tower's level and the pumps' heads.

The wells first give their flows from an ample head, so that they do not depend on the tower. The
pipes are sized and the tower is raised until every moment is served, and then each well's head is
read off at the full tank.
"""

from collections.abc import Iterator, Mapping
from dataclasses import replace
from typing import Any

import numpy as np

from app.calculation.hydraulics import symbols
from app.calculation.hydraulics.conduit import Conduit
from app.calculation.hydraulics.design import Design, Found, SourceDuty, design
from app.calculation.hydraulics.engine.stand_ins import with_stand_ins
from app.calculation.hydraulics.flows import PipeFlow
from app.calculation.hydraulics.heads import Heads, least_free_head
from app.calculation.hydraulics.pumps import is_pump_curve
from app.calculation.hydraulics.tower import ASSUMED_DEPTH_M, full_level_m
from app.calculation.waterworks import regime
from app.calculation.waterworks.moments import Moments
from app.common.errors import InputError, Location, MissingInputError
from app.common.i18n import Text, units
from app.common.working import Expression, Working
from app.model.materials import Size
from app.model.project import Project, Tower

_AMPLE_M = 500.0
_MAX_ROUNDS, _FREE_ROUNDS = 25, 8  # after the free ones a pipe only grows, so that the rounds end
_LEVEL_TOLERANCE_M = 2e-3
_Changes = dict[Location, dict[str, Any]]


def design_whole(project: Project) -> Design:
    """Design a project's sources, towers and pipes together, as far as its input allows."""
    base = design(project, up_to_draws=True)
    if not base.draws or not project.sources:
        return design(project)
    try:
        return _Designer(base).design()
    except InputError as error:
        has_failed = not isinstance(error, MissingInputError)
        return replace(base, missing=[*error.problems], has_failed=has_failed)


def levelled_in(project: Project) -> list[Location]:
    """Return the towers whose level is to be found or, with no tower, the source that leads."""
    if project.towers:
        facilities = enumerate(project.facilities)
        return [
            ("facilities", i) for i, f in facilities if isinstance(f, Tower) and f.head_m is None
        ]
    if any(s.head_m is not None or is_pump_curve(s.curve) for s in project.sources):
        return []
    working = [index for index, source in enumerate(project.sources) if not source.is_standby]
    return [("sources", index) for index in working[:1]]


class _Designer:
    def __init__(self, base: Design) -> None:
        assert base.draws
        assert base.balance
        self._base, self._draws, self._project = base, base.draws, base.project
        project, peak_l_s = base.project, base.draws.total_l_s
        self._flows_l_s = regime.shared_flows_l_s(project, base.balance, peak_l_s)
        self._storage = regime.storage_of(project, base.demand, peak_l_s)
        self._levelled = levelled_in(project)
        grounds_m = [node.elevation_m or 0.0 for node in project.nodes]
        self._level_m = max(grounds_m) + 2 * least_free_head(project.hydraulics).value
        self._heads_m: dict[int, float] = {}  # of the sources that have none of their own
        self._pumped_l_s = dict(self._flows_l_s)  # which for a pump with a curve is its duty

    def design(self) -> Design:
        base, sizer = self._base, self._base.sizer
        sizes = {
            index: sizer.own(pipe) or next(sizer.choices(pipe), None) or sizer.of_neighbour(pipe)
            for index, pipe in enumerate(self._project.pipes)
        }
        for done in range(_MAX_ROUNDS):
            moments = self._moments(sizes)
            before = self._level_m, dict(self._pumped_l_s)
            suggested = self._suggested(self._serve(moments))
            wanted = {i: self._next_size(i, sizes[i], suggested[i], done) for i in sizes}
            duties = [*self._duties(moments)]
            if wanted == sizes and (not self._depends_on_level or self._is_settled(*before)):
                break
            sizes = wanted if done + 1 < _MAX_ROUNDS else sizes
        self._heads_m = {duty.position: duty.head_m for duty in duties if duty.head_m is not None}
        completed = self._completed()
        unsized = (i for i, pipe in enumerate(completed.pipes) if pipe.diameter_mm is None)
        laid = {("pipes", i): size for i in unsized if (size := sizes[i])}
        keys = {"diameter_mm", "wall_mm"}
        peak = design(
            completed.with_changed({at: s.model_dump(include=keys) for at, s in laid.items()})
        )
        flows = peak.flows and replace(
            peak.flows,
            pipes={
                i: PipeFlow(f.flow_l_s, suggested[i], f.conduit)
                for i, f in peak.flows.pipes.items()
            },
        )
        is_level_known = peak.required is not None or not self._levelled
        if not is_level_known:
            duties = [duty._replace(head_m=None, pump_head_m=None, steps=[]) for duty in duties]
        return replace(
            peak,
            project=self._project,
            sizer=sizer,
            tower=self._storage.day,
            flows=flows,
            heads=self._heads(peak, completed, duties) if is_level_known else None,
            found=Found(completed if is_level_known else None, self._levelled, duties),
            balance=base.balance,
        )

    @property
    def _depends_on_level(self) -> bool:
        """Whether a pump's curve or a stand-in makes another round worth the while."""
        project = self._project
        has_curves = any(is_pump_curve(source.curve) for source in project.sources)
        return has_curves or len(project.facilities) > len(project.towers) or bool(project.links)

    def _is_settled(self, level_m: float, pumped_l_s: Mapping[int, float]) -> bool:
        changes = (abs(flow_l_s - pumped_l_s[i]) for i, flow_l_s in self._pumped_l_s.items())
        return abs(level_m - self._level_m) < _LEVEL_TOLERANCE_M and max(changes) < 2e-3

    def _completed(self) -> Project:
        """Return the project with the present flows, levels and tanks in place of its blanks."""
        project, changes = self._project, _Changes()
        for index, tower in enumerate(project.facilities):
            if isinstance(tower, Tower):
                changes["facilities", index] = {
                    "head_m": self._level_m if tower.head_m is None else tower.head_m,
                    "depth_m": ASSUMED_DEPTH_M if tower.depth_m is None else tower.depth_m,
                    "volume_m3": self._storage.volumes_m3[tower.id],
                }
        ample_m = _AMPLE_M + max([self._level_m, *(t.head_m or 0.0 for t in project.towers)])
        for index, source in enumerate(project.sources):
            found = {"water_level_m": source.pumping_level_m(self._pumped_l_s[index])}
            if ("sources", index) in self._levelled:
                found["head_m"] = self._level_m
            elif not is_pump_curve(source.curve):
                head_m = (
                    self._heads_m.get(index, ample_m) if source.head_m is None else source.head_m
                )
                found |= {"flow_l_s": self._flows_l_s[index], "head_m": head_m}
            changes["sources", index] = found
        return project.with_changed(changes)

    def _moments(self, sizes: Mapping[int, Size | None]) -> Moments:
        base, pipes = self._base, self._project.pipes
        conduits: dict[int, Conduit] = {
            i: conduit
            for i, size in sizes.items()
            if (conduit := base.sizer.conduit(pipes[i], size))
        }
        if unsized := [i for i in sizes if not (i in conduits or pipes[i].closed)]:
            raise MissingInputError(*base.sizer.obstacles(unsized))
        project = self._completed()
        if self._depends_on_level:
            project = with_stand_ins(project, conduits, self._draws.node_flows_l_s).project
        storage = self._storage if regime.is_by_tower(self._project) else None
        return Moments(project, conduits, self._draws, base.demand, storage)

    def _serve(self, moments: Moments) -> list[float]:
        """Set the level at the least that serves every moment. Return the pipes' greatest flows."""
        zone, raised_m = moments.zone_of(self._levelled), 0.0
        floors_m = [
            moments.ground_m[moments.compiled.position[self._project.element_at(at).node]]
            for at in self._levelled
            if at[0] == "facilities"
        ]
        solved = {moment: moments.solve(moment) for moment in moments.demanding}
        for _ in range(_MAX_ROUNDS if zone else 0):
            spares_m = {
                m: moments.spare_m(m, solution)[zone].min() for m, solution in solved.items()
            }
            worst = min(spares_m, key=spares_m.__getitem__)
            # A tank may stand on the ground, but not below it.
            step_m = float(
                np.nanmax([-spares_m[worst], *(m - self._level_m - raised_m for m in floors_m)])
            )
            if not _LEVEL_TOLERANCE_M / 2 < abs(step_m) < _AMPLE_M * 1e3:
                break
            raised_m += step_m
            moments.raised_m = dict.fromkeys(self._levelled, raised_m)
            if not self._has_fixed_heads and raised_m < _AMPLE_M / 2:
                break  # then all heads have risen alike, and no flow has changed
            if raised_m > _AMPLE_M / 2:
                break  # the next round starts from there, with the wells' heads above it
            solved = {moment: moments.solve(moment) for moment in solved}
        self._level_m += raised_m
        solutions = (*solved.values(), moments.solve(moments.filling))
        greatest_l_s = np.max([np.abs(solution.flows_l_s) for solution in solutions], axis=0)
        return [
            round(flow_l_s, 4) for flow_l_s in greatest_l_s[: len(self._project.pipes)].tolist()
        ]

    @property
    def _has_fixed_heads(self) -> bool:
        feeds = (*self._project.sources, *self._project.towers)
        return self._depends_on_level or any(feed.head_m is not None for feed in feeds)

    def _suggested(self, greatest_l_s: list[float]) -> list[Size | None]:
        pairs = zip(self._project.pipes, greatest_l_s, strict=True)
        return [self._base.sizer.suggest(pipe, flow_l_s) for pipe, flow_l_s in pairs]

    def _next_size(
        self, pipe: int, size: Size | None, wanted: Size | None, done: int
    ) -> Size | None:
        if self._project.pipes[pipe].diameter_mm or not (size and wanted):
            return size
        return wanted if done < _FREE_ROUNDS else max(size, wanted, key=lambda s: s.bore_mm)

    def _duties(self, moments: Moments) -> Iterator[SourceDuty]:
        """Yield each source's flow and head when it lifts the highest: into a full tank."""
        project = self._project
        working = [("sources", i) for i, s in enumerate(project.sources) if not s.is_standby]
        highest = [moments.least_draw] if project.towers else moments.demanding
        usual = [moments.solve(moment) for moment in highest]
        for index, source in enumerate(project.sources):
            at, node, solutions = ("sources", index), moments.compiled.position[source.node], usual
            if source.is_standby:
                solutions = [
                    moments.solve(m, working[-1:], [at]) for m in highest if project.towers
                ] or usual
            head_m = max(solution.heads_m.item(node) for solution in solutions)
            flow_l_s = self._flows_l_s[index]
            if is_pump_curve(source.curve) or at in self._levelled:
                flow_l_s = max(0.0, *(moments.inflow_l_s(solution, at) for solution in solutions))
                self._pumped_l_s[index] = flow_l_s
            level_m = source.pumping_level_m(flow_l_s)
            duty = SourceDuty(index, flow_l_s, self._flows_l_s[index], head_m, level_m)
            yield _with_pump_head(duty, self._completed(), project.nodes[node].elevation_m)

    def _heads(self, peak: Design, completed: Project, duties: list[SourceDuty]) -> Heads | None:
        """Return the heads at the peak hour, with the towers' heights and the first pump's head."""
        if not (peak.heads and peak.required and peak.supply):
            return peak.heads
        working, heights_m = Working([*peak.required.steps]), {}
        for tower in completed.towers:
            ground_m = completed.nodes[peak.supply.forest.position[tower.node]].elevation_m
            if ground_m is not None and tower.head_m is not None:
                height = symbols.HEAD.of(tower.id)(tower.head_m) - symbols.ELEVATION.of(tower.node)(
                    ground_m
                )
                title = Text("{element}: height to the bottom of the tank", element=tower.id)
                heights_m[tower.id] = working.let(
                    title, symbols.TOWER_HEIGHT, height, units.METRE
                ).value
        required = replace(
            peak.required,
            source_head_m=duties[0].head_m or 0.0,
            pump_head_m=duties[0].pump_head_m,
            tower_heights_m=heights_m,
            steps=working.steps,
        )
        return replace(peak.heads, required=required)


def _with_pump_head(duty: SourceDuty, completed: Project, ground_m: float | None) -> SourceDuty:
    """Add a pump's head, counted from the water or else from the ground, with its working."""
    source, working = completed.sources[duty.position], Working()
    from_m = ground_m if duty.pumping_level_m is None else duty.pumping_level_m
    if from_m is None or duty.head_m is None:
        return duty
    top_m = max(map(full_level_m, completed.towers), default=duty.head_m)
    lift: Expression = (symbols.FULL_LEVEL if completed.towers else symbols.HEAD.of(source.node))(
        top_m
    )
    lift = lift - symbols.WATER_LEVEL(from_m)
    formula = lift + symbols.TOTAL_LOSS(duty.head_m - top_m) if completed.towers else lift
    title = Text("{element}: pump head", element=source.id)
    head = working.let(title, symbols.PUMP_HEAD, formula, units.METRE)
    return duty._replace(pump_head_m=head.value, steps=working.steps)
