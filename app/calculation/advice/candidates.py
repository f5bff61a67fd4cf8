"""The measures that a project allows, each with a rough guess at the share of time that it saves.

A guess only decides which are recalculated first. None is ever shown.
"""

import heapq
import math
from collections.abc import Iterator
from functools import cached_property

from app.calculation.advice import measures
from app.calculation.advice.measures import Measure
from app.calculation.reliability.detailed.result import DetailedResult
from app.calculation.reliability.detailed.segments import segments_of
from app.calculation.reliability.pipes import rate_per_km_h
from app.common.i18n.units import HOURS_A_YEAR
from app.model import published
from app.model.geometry import given_points, is_to_scale
from app.model.materials import Material
from app.model.network import NONE, spanning_forest
from app.model.project import Pipe, PumpStation, Tower
from app.model.reshaping import free_id, source_mains

Guesses = Iterator[tuple[Measure, float]]

_MAX_OF_A_KIND = 60
_MAX_SITES = 8
_NEIGHBOURS = 2


def candidates_of(result: DetailedResult) -> dict[Measure, float]:
    survey = _Survey(result)
    kinds = (
        survey.valves(),
        survey.pipes(),
        survey.sources(),
        survey.towers(),
        survey.sites(),
        survey.rings(),
    )
    return {measure: guess for kind in kinds for measure, guess in kind}


class _Survey:
    """Looks at the network as the tree that grows from its sources."""

    def __init__(self, result: DetailedResult) -> None:
        self.result, self.project = result, result.project
        self.tree = spanning_forest(self.project, [source.node for source in self.project.sources])
        self.lost = {pipe: hours / HOURS_A_YEAR for pipe, hours in result.hours_by_pipe.items()}
        self.whole = result.totals.hours / HOURS_A_YEAR
        self.beyond = [result.loads.shares[node] for node in self.tree.order]  # by rank
        for rank in reversed(range(len(self.beyond))):
            if self.tree.upstream[rank] != NONE:
                self.beyond[self.tree.upstream[rank]] += self.beyond[rank]

    def valves(self) -> Guesses:
        """A valve spares the rest of its segment the bursts beyond it."""
        if self.project.isolation != "valves":
            return
        project, tree, segment = self.project, self.tree, segments_of(self.project)
        first_edge, behind = len(project.nodes), [0.0] * len(tree.order)  # Σρ within the segment
        lower_end = {edge: rank for rank, edge in enumerate(tree.feeder)}
        guesses = []
        for edge in [*tree.chords, *reversed([edge for edge in tree.feeder if edge != NONE])]:
            if not isinstance(pipe := tree.edges[edge], Pipe):
                continue
            own = _load(project.materials[pipe.material], pipe) or 0.0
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
                0 if is_chord else self.beyond[lower]
            )
            for rank, load in ((upper, own + below), (lower, below)):
                if (end := pipe.end_at(tree.node(rank).id)) not in pipe.valves:
                    guesses.append((load * spared, pipe.id, end))
        for guess, name, end in heapq.nlargest(_MAX_OF_A_KIND, guesses):
            yield measures.AddValve(pipe=name, end=end), guess

    def pipes(self) -> Guesses:
        guesses = []
        for pipe in self.project.pipes:
            material, load = self._best_material(pipe)
            own = _load(self.project.materials[pipe.material], pipe) or 0.0
            if load < 0.99 * own:
                guesses.append((self.lost[pipe.id] * (1 - load / own), pipe.id, material))
        for guess, name, material in heapq.nlargest(_MAX_OF_A_KIND, guesses):
            yield measures.ReplacePipe(pipe=name, material=material), guess

    def sources(self) -> Guesses:
        """A pump station's spare pumps are in its scheme."""
        harm = self.result.solution.harm
        felt = {(c.kind, c.members[0].id): c.weight.real * share for c, share in harm.items()}
        for source in self.project.sources:
            if not isinstance(source, PumpStation) and source.standby < 3:
                yield (
                    measures.AddStandby(source=source.id),
                    felt.get(("source", source.id), self.whole / 100),
                )
            if source.power_cuts and not source.has_generator:
                yield (
                    measures.AddGenerator(source=source.id),
                    felt.get(("power", source.id), self.whole / 100),
                )

    def towers(self) -> Guesses:
        for tower in self.project.facilities:
            if isinstance(tower, Tower) and self.result.loads.has_reserve(tower):
                figures = self.result.nodes[tower.node].indicators
                if figures.is_supplied:
                    share = self.beyond[self.tree.rank_of(tower.node)]
                    yield (
                        measures.DoubleTower(tower=tower.id),
                        figures.unavailability * (share + 0.01) / 2,
                    )

    def sites(self) -> Guesses:
        """Each pipe towards a site serves the consumers on its near side, instead of its far."""
        project, tree = self.project, self.tree
        if len(project.sources) > 1 or isinstance(project.sources[0], PumpStation):
            return
        if any(edge.one_way for edge in project.edges):
            return
        saved = [0.0] * len(tree.edges)
        for rank, edge in enumerate(tree.feeder):
            if edge != NONE and isinstance(pipe := tree.edges[edge], Pipe):
                saved[edge] = (_load(project.materials[pipe.material], pipe) or 0) * (
                    2 * self.beyond[rank] - 1
                )
        sums = tree.sum_down(0.0, saved)
        allowed = [rank for rank in range(1, len(sums)) if not tree.node(rank).site_ruled_out]
        if len(source_mains(project)) == len(project.edges):  # at their end, no network is left
            allowed = [rank for rank in allowed if rank < len(sums) - 1]
        for rank in heapq.nlargest(_MAX_SITES, allowed, sums.__getitem__):
            yield measures.MoveSource(node=tree.node(rank).id), sums[rank]

    def rings(self) -> Guesses:
        """At best, a ring makes up for all the bursts on the old way between its ends."""
        lost = self.tree.sum_down(0.0, [self.lost.get(edge.id, 0.0) for edge in self.tree.edges])
        upstream, guesses = self.tree.upstream, []
        for ends, length_m in self._near_dead_ends().items():
            one, other = ends
            while one != other and NONE not in (one, other):  # up to where their ways part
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
        """Pairs of ranks, in the project's order, with the straight distance between them."""
        tree, places = self.tree, given_points(self.project)
        ends = [r for r in tree.dead_ends() if tree.node(r).id in places and tree.feeder[r] != NONE]
        if len(ends) < 2 or not is_to_scale(self.project):
            return {}
        import numpy as np
        from scipy.spatial import KDTree

        points = np.array([places[tree.node(rank).id] for rank in ends])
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
        new = free_id(measures.POLYETHYLENE, self.project.materials)
        return self.project.materials | {new: published.MATERIALS["pe"].material}

    def _best_material(self, pipe: Pipe) -> tuple[str, float]:
        """Of equally good ones, the project's own."""
        loads = {name: _load(material, pipe) for name, material in self._materials.items()}
        return min(
            ((n, load) for n, load in loads.items() if load is not None), key=lambda pair: pair[1]
        )


def _load(material: Material, pipe: Pipe) -> float | None:
    """ρ = ω·T_B of a pipe, if it were of this material."""
    if material.failure_law and pipe.diameter_mm is None:
        return None
    return rate_per_km_h(material, pipe.diameter_mm) * pipe.length_m / 1000 * material.repair_h
