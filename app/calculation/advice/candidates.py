"""List the measures that a project allows, each with a rough guess at what it saves.

A guess is the fall in the system's mean unavailability, the fraction of time without water. It only
decides which measures are recalculated first, and is never shown.
"""

import heapq
import math
from collections.abc import Iterator

from app.calculation.advice import measures
from app.calculation.advice.measures import Measure
from app.calculation.advice.widening import widenings
from app.calculation.hydraulics.power import flows_by_gravity, grids_of
from app.calculation.reliability.detailed.result import DetailedResult
from app.calculation.reliability.detailed.segments import segments_of
from app.calculation.reliability.pipes import rate_per_km_h
from app.calculation.reliability.pressure.basis import Basis
from app.common.i18n.units import HOURS_A_YEAR
from app.common.lazy import cached_property
from app.model import published
from app.model.geometry import given_points, is_to_scale
from app.model.links import Pump
from app.model.materials import Material
from app.model.network import NONE, spanning_forest
from app.model.nodes_and_pipes import Pipe
from app.model.project import PumpStation, Tower
from app.model.reshaping import free_id, source_mains

Guesses = Iterator[tuple[Measure, float]]

_MAX_OF_A_KIND = 60
_MAX_SITES = 8
_NEIGHBOURS = 2
_MAX_STANDBY = 3


def candidates_of(result: DetailedResult, basis: Basis) -> dict[Measure, float]:
    """Return the measures worth trying, each with a guess at the unavailability that it saves."""
    survey = _Survey(result)
    kinds = (
        survey.valves(),
        survey.pipes(),
        survey.standby(),
        survey.generators(),
        widenings(result, basis),
        survey.towers(),
        survey.sites(),
        survey.loops(),
    )
    return {measure: guess for kind in kinds for measure, guess in kind}


class _Survey:
    """The guesses for each kind of measure, from the tree that grows from the sources.

    `share_beyond` sums `Loads.shares` over a node and all below it, by the node's rank in `Forest`.
    """

    def __init__(self, result: DetailedResult) -> None:
        self.result, self.project = result, result.project
        self.tree = spanning_forest(self.project, [source.node for source in self.project.sources])
        self.lost = {pipe: hours / HOURS_A_YEAR for pipe, hours in result.hours_by_pipe.items()}
        self.whole = result.totals.hours / HOURS_A_YEAR
        self.share_beyond = [result.loads.shares[node] for node in self.tree.order]  # by rank
        for rank in reversed(range(len(self.share_beyond))):
            if self.tree.upstream[rank] != NONE:
                self.share_beyond[self.tree.upstream[rank]] += self.share_beyond[rank]

    def valves(self) -> Guesses:
        """Yield valves to add. A valve spares the rest of its segment the bursts beyond it."""
        if self.project.isolation != "valves":
            return
        project, tree, segment = self.project, self.tree, segments_of(self.project)
        first_edge, behind = len(project.nodes), [0.0] * len(tree.order)  # Σρ within the segment
        lower_end = {edge: rank for rank, edge in enumerate(tree.feeder)}
        guesses = []
        for edge in [*tree.chords, *reversed([edge for edge in tree.feeder if edge != NONE])]:
            if not isinstance(pipe := tree.edges[edge], Pipe):
                continue
            own = _downtime(project.materials[pipe.material], pipe) or 0.0
            lower = lower_end.get(edge, tree.rank_of(pipe.end))
            upper = tree.rank_of(pipe.other_end(tree.node(lower).id))
            is_chord = edge not in lower_end
            below = (
                behind[lower]
                if not is_chord and segment[tree.order[lower]] == segment[first_edge + edge]
                else 0.0
            )
            if segment[tree.order[upper]] == segment[first_edge + edge]:
                behind[upper] += own + below
            spared = (self.lost[pipe.id] / own if own else 0.0) - (
                0 if is_chord else self.share_beyond[lower]
            )
            for rank, downtime in ((upper, own + below), (lower, below)):
                if (end := pipe.end_at(tree.node(rank).id)) not in pipe.valves:
                    guesses.append((downtime * spared, pipe.id, end))
        for guess, name, end in heapq.nlargest(_MAX_OF_A_KIND, guesses):
            yield measures.AddValve(pipe=name, end=end), guess

    def pipes(self) -> Guesses:
        """Yield the pipes and lines to lay anew, each in the best material for it."""
        guesses: list[tuple[float, tuple[str, ...], str]] = []
        for line, _ in self.result.hours_by_line:
            by_material: dict[str, dict[str, float]] = {}
            for pipe in line.pipes:
                material, downtime = self._best_material(pipe)
                own = _downtime(self.project.materials[pipe.material], pipe) or 0.0
                if downtime < 0.99 * own:
                    saved = self.lost[pipe.id] * (1 - downtime / own)
                    by_material.setdefault(material, {})[pipe.id] = saved
            guesses += (
                (sum(saved.values()), (*saved,), name) for name, saved in by_material.items()
            )
        for guess, pieces, material in heapq.nlargest(_MAX_OF_A_KIND, guesses):
            yield measures.ReplacePipe(pipe=pieces[0], along=pieces[1:], material=material), guess

    def standby(self) -> Guesses:
        """Yield standby units for sources, and for pumps in line.

        A pump station gets none, since its spare pumps are in its scheme. Nor does a spring.
        """
        project = self.project
        for source in project.sources:
            can_have_one = not (
                isinstance(source, PumpStation) or flows_by_gravity(project, source)
            )
            if can_have_one and source.standby < _MAX_STANDBY:
                yield measures.AddStandby(source=source.id), self._lost_to("source", source.id)
        for pump in project.links:
            if isinstance(pump, Pump) and not pump.closed and pump.standby < _MAX_STANDBY:
                yield measures.AddStandbyPump(pump=pump.id), self._lost_to("pumps", pump.id)

    def generators(self) -> Guesses:
        """Yield a generator for each source and pump that power cuts stop."""
        for section, index in (at for grid in grids_of(self.project) for at in grid.stopped):
            name = self.project.element_at((section, index)).id
            if section == "sources":
                yield measures.AddGenerator(source=name), self._lost_to("power", name)
            else:
                measure = measures.AddPumpGenerator.model_validate(
                    {"section": section, "pump": name}
                )
                yield measure, self._lost_to("power", name)

    def _lost_to(self, kind: str, name: str) -> float:
        return self._lost_by_member.get((kind, name)) or self.whole / 100

    @cached_property
    def _lost_by_member(self) -> dict[tuple[str, str], float]:
        return {
            (cause.kind, member.id): cause.weight.real * share
            for cause, share in self.result.affected_share.items()
            if cause.kind in ("source", "power", "pumps")
            for member in cause.members
        }

    def towers(self) -> Guesses:
        """Yield the towers whose reserve could be doubled."""
        for tower in self.project.facilities:
            if isinstance(tower, Tower) and self.result.loads.has_reserve(tower):
                figures = self.result.nodes[tower.node].indicators
                if figures.is_supplied:
                    share = self.share_beyond[self.tree.rank_of(tower.node)]
                    yield (
                        measures.DoubleTower(tower=tower.id),
                        figures.unavailability * (share + 0.01) / 2,
                    )

    def sites(self) -> Guesses:
        """Yield the nodes to which a single source could move.

        After a move, each pipe on the way to the new site serves the consumers on its near side,
        instead of those on its far side.
        """
        project, tree = self.project, self.tree
        [source, *others] = project.sources
        if others or isinstance(source, PumpStation) or flows_by_gravity(project, source):
            return
        if any(edge.one_way for edge in project.edges):
            return
        saved = [0.0] * len(tree.edges)
        for rank, edge in enumerate(tree.feeder):
            if edge != NONE and isinstance(pipe := tree.edges[edge], Pipe):
                saved[edge] = (_downtime(project.materials[pipe.material], pipe) or 0) * (
                    2 * self.share_beyond[rank] - 1
                )
        sums = tree.sum_down(0.0, saved)
        allowed = [rank for rank in range(1, len(sums)) if not tree.node(rank).site_ruled_out]
        if len(source_mains(project)) == len(project.edges):  # at their end, no network is left
            allowed = [rank for rank in allowed if rank < len(sums) - 1]
        for rank in heapq.nlargest(_MAX_SITES, allowed, sums.__getitem__):
            yield measures.MoveSource(node=tree.node(rank).id), sums[rank]

    def loops(self) -> Guesses:
        """Yield new pipes that close a loop between two dead ends.

        At best, a loop makes up for all the bursts on the old path between its ends.
        """
        lost = self.tree.sum_down(0.0, [self.lost.get(edge.id, 0.0) for edge in self.tree.edges])
        upstream, guesses = self.tree.upstream, []
        for ends, length_m in self._near_dead_ends().items():
            one, other = ends
            while one != other and NONE not in (one, other):  # climb to where their paths part
                one, other = upstream[max(one, other)], min(one, other)
            shared = lost[one] if one == other else 0.0
            guesses.append((lost[ends[0]] + lost[ends[1]] - 2 * shared, ends, length_m))
        for guess, ends, length_m in heapq.nlargest(_MAX_OF_A_KIND, guesses):
            pipes = [
                p for rank in ends if isinstance(p := self.tree.edges[self.tree.feeder[rank]], Pipe)
            ]
            if pipes:
                narrower = min(pipes, key=lambda pipe: pipe.diameter_mm or math.inf)
                nodes = self.tree.node(ends[0]).id, self.tree.node(ends[1]).id
                material = self._best_material(narrower)[0]
                yield (
                    measures.CloseRing(
                        nodes=nodes,
                        length_m=length_m,
                        material=material,
                        diameter_mm=narrower.diameter_mm,
                    ),
                    guess,
                )

    def _near_dead_ends(self) -> dict[tuple[int, int], float]:
        """Return the straight distance in metres for each pair of nearby dead ends.

        A pair is two ranks in the tree, in the project's order.
        """
        tree, points_by_id = self.tree, given_points(self.project)
        ends = [
            r
            for r in tree.dead_ends()
            if tree.node(r).id in points_by_id and tree.feeder[r] != NONE
        ]
        if len(ends) < 2 or not is_to_scale(self.project):
            return {}
        # Imported here so that NumPy and SciPy are loaded only when there are dead ends to pair.
        import numpy as np
        from scipy.spatial import KDTree

        points = np.array([points_by_id[tree.node(rank).id] for rank in ends])
        found = KDTree(points).query(
            points, _NEIGHBOURS + 1, distance_upper_bound=self.project.costs.longest_ring_m
        )
        pairs = {}
        for one, (distances_m, others) in enumerate(zip(*found, strict=True)):
            for distance_m, other in zip(distances_m.tolist(), others.tolist(), strict=True):
                if other not in (one, len(ends)):
                    pairs[ends[min(one, other)], ends[max(one, other)]] = max(
                        round(distance_m, 1), 0.1
                    )
        return pairs

    @cached_property
    def _materials(self) -> dict[str, Material]:
        """The project's materials, and the textbook's polyethylene."""
        new = free_id(measures.POLYETHYLENE, self.project.materials)
        return self.project.materials | {new: published.MATERIALS["pe"].material}

    def _best_material(self, pipe: Pipe) -> tuple[str, float]:
        """Return the material that gives a pipe the least downtime ρ, and that ρ.

        Among equally good materials, the project's own is chosen.
        """
        downtimes = {name: _downtime(material, pipe) for name, material in self._materials.items()}
        return min(
            ((n, downtime) for n, downtime in downtimes.items() if downtime is not None),
            key=lambda pair: pair[1],
        )


def _downtime(material: Material, pipe: Pipe) -> float | None:
    """Return a pipe's ρ = ω·T_B in this material, or None if that needs a missing diameter."""
    if material.failure_law and pipe.diameter_mm is None:
        return None
    return rate_per_km_h(material, pipe.diameter_mm) * pipe.length_m / 1000 * material.repair_h
