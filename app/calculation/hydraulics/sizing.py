"""Diameters by limiting flows, and what stands in for a pipe that has no diameter yet."""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property

from app.calculation.hydraulics.conduit import NARROWEST_MM, Conduit, roughness_of
from app.common.errors import Problem
from app.common.i18n import Listing, Text
from app.model.materials import Size
from app.model.pipe_catalogue import Catalogue, catalogues_of
from app.model.project import Pipe, Project

_NO_ROUGHNESS = Text("Losses need the roughness of these pipes' material: {pipes}.")


@dataclass(frozen=True)
class Sizer:
    project: Project

    @cached_property
    def catalogues(self) -> dict[str, Catalogue]:
        return catalogues_of(self.project)

    def own(self, pipe: Pipe) -> Size | None:
        return self.catalogues[pipe.material].size_of(pipe)

    def choices(self, pipe: Pipe) -> Iterator[Size]:
        """The sizes that a new pipe may have, the smallest first."""
        least_mm = self.project.hydraulics.least_diameter_mm if pipe.role == "network" else 0
        sizes = self.catalogues[pipe.material].sizes.values()
        return (size for size in sizes if size.diameter_mm >= least_mm)

    def suggest(self, pipe: Pipe, flow_l_s: float) -> Size | None:
        """The first size whose limiting flow is not exceeded. An existing pipe keeps its own."""
        if pipe.existing:
            return self.own(pipe)
        carried_l_s = abs(flow_l_s) - 1e-9  # a sum of draws that just reaches a limit is within it
        rated = (size for size in self.choices(pipe) if size.limiting_flow_l_s)
        return next((size for size in rated if carried_l_s <= (size.limiting_flow_l_s or 0)), None)

    def conduit(self, pipe: Pipe, size: Size | None) -> Conduit | None:
        catalogue, settings = self.catalogues[pipe.material], self.project.hydraulics
        roughness = roughness_of(pipe, catalogue, settings)
        if size is None or roughness is None or size.bore_mm < NARROWEST_MM:
            return None
        return Conduit(
            size, pipe.length_m, catalogue.kind, roughness, settings, pipe.loss_coefficient
        )

    def explain(self, pipes: list[int], cause: Text) -> Problem:
        """Fill the `{pipes}` of a message, and point at the first one's diameter."""
        names = Listing([self.project.pipes[pipe].id for pipe in pipes])
        return Problem(Text(cause.template, pipes=names), ("pipes", pipes[0], "diameter_mm"))

    def obstacles(self, pipes: list[int]) -> list[Problem]:
        """Why these pipes have no conduit."""
        by_cause: dict[Text, list[int]] = {}
        for index in pipes:
            by_cause.setdefault(self._cause(self.project.pipes[index]), []).append(index)
        problems = {cause: self.explain(indices, cause) for cause, indices in by_cause.items()}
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
