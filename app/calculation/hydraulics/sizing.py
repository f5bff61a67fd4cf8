"""Suggest pipe diameters by their limiting flows, and explain why a pipe has no usable size."""

from collections import deque
from collections.abc import Iterator
from dataclasses import dataclass

from app.calculation.hydraulics.conduit import MIN_BORE_MM, Conduit, roughness_of
from app.common.errors import Problem
from app.common.i18n import Listing, Text
from app.common.lazy import cached_property
from app.model.materials import Size
from app.model.network import edges_at_nodes
from app.model.nodes_and_pipes import Pipe
from app.model.pipe_catalogue import Catalogue, catalogues_of
from app.model.project import Project

_NO_ROUGHNESS = Text("Losses need the roughness of these pipes' material: {pipes}.")


@dataclass(frozen=True)
class Sizer:
    """A chooser of pipe sizes from a project's catalogues."""

    project: Project

    @cached_property
    def catalogues(self) -> dict[str, Catalogue]:
        """The catalogue of sizes for each material, by the material's id."""
        return catalogues_of(self.project)

    def own(self, pipe: Pipe) -> Size | None:
        """Return the size that the project gives a pipe, or None if it has no diameter."""
        return self.catalogues[pipe.material].size_of(pipe)

    def choices(self, pipe: Pipe) -> Iterator[Size]:
        """Return the sizes that a new pipe may have, the smallest first."""
        min_diameter_mm = self.project.hydraulics.least_diameter_mm if pipe.role == "network" else 0
        sizes = self.catalogues[pipe.material].sizes.values()
        return (size for size in sizes if size.diameter_mm >= min_diameter_mm)

    def suggest(self, pipe: Pipe, flow_l_s: float) -> Size | None:
        """Return the smallest size whose limiting flow is not exceeded, or None if there is none.

        An existing pipe keeps its own size.
        """
        if pipe.existing:
            return self.own(pipe)
        carried_l_s = abs(flow_l_s) - 1e-9  # a sum of draws that just reaches a limit is within it
        for size in self.choices(pipe):
            if size.limiting_flow_l_s and carried_l_s <= size.limiting_flow_l_s:
                return size
        return None

    def of_neighbour(self, pipe: Pipe) -> Size | None:
        """Return the size of the nearest pipe that has one, to stand in for a pipe's own."""
        return self._nearest_sizes.get(pipe.start) or self._nearest_sizes.get(pipe.end)

    @cached_property
    def _nearest_sizes(self) -> dict[str, Size]:
        """For each node, the size of the widest among the nearest pipes that have one."""
        sized = [(size, pipe) for pipe in self.project.pipes if (size := self.own(pipe))]
        sized.sort(key=lambda pair: pair[0].bore_mm)
        sizes = {node: size for size, pipe in sized for node in (pipe.start, pipe.end)}
        edges_at, waiting = edges_at_nodes(self.project), deque(sizes)
        while waiting:
            for edge in edges_at[node := waiting.popleft()]:
                if (other := edge.other_end(node)) not in sizes:
                    sizes[other] = sizes[node]
                    waiting.append(other)
        return sizes

    def conduit(self, pipe: Pipe, size: Size | None) -> Conduit | None:
        """Return a pipe's model of head loss; None if too narrow, or with no size or roughness."""
        catalogue, settings = self.catalogues[pipe.material], self.project.hydraulics
        roughness = roughness_of(pipe, catalogue, settings)
        min_bore_mm = 0.0 if self.project.simulation.as_in_epanet else MIN_BORE_MM
        if size is None or roughness is None or size.bore_mm < min_bore_mm:
            return None
        return Conduit(
            size, pipe.length_m, catalogue.kind, roughness, settings, pipe.loss_coefficient
        )

    def problem_for_pipes(self, pipes: list[int], cause: Text) -> Problem:
        """Make a problem that lists the pipes in `{pipes}` and points at the first's diameter."""
        names = Listing([self.project.pipes[pipe].id for pipe in pipes])
        return Problem(Text(cause.template, pipes=names), ("pipes", pipes[0], "diameter_mm"))

    def obstacles(self, pipes: list[int]) -> list[Problem]:
        """Explain why these pipes have no conduit, with one problem for each cause."""
        by_cause: dict[Text, list[int]] = {}
        for index in pipes:
            by_cause.setdefault(self._cause(self.project.pipes[index]), []).append(index)
        problems = {
            cause: self.problem_for_pipes(indices, cause) for cause, indices in by_cause.items()
        }
        if smooth := problems.get(_NO_ROUGHNESS):
            material = self.project.pipes[by_cause[_NO_ROUGHNESS][0]].material
            problems[_NO_ROUGHNESS] = Problem(smooth.message, ("materials", material, "kind"))
        return list(problems.values())

    def _cause(self, pipe: Pipe) -> Text:
        if roughness_of(pipe, self.catalogues[pipe.material], self.project.hydraulics) is None:
            return _NO_ROUGHNESS
        if pipe.diameter_mm is None:
            return Text(
                "Losses need a diameter for these pipes, and the catalogue suggests none: {pipes}."
            )
        return Text("These pipes are too narrow inside; are their diameters in mm? {pipes}.")
