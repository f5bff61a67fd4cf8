"""Make each student's variant of the starting project.

Each figure is drawn from a hash of the seed, the variant's number and the figure's name, so that a
variant is the same on every machine and in every release.
"""

import hashlib
from dataclasses import dataclass
from typing import Annotated, Any

from pydantic import ConfigDict, Field

from app.common.errors import InputError, Problem
from app.common.i18n import Text
from app.model import scheme_catalogue
from app.model.base import Model
from app.model.checks import parse_project
from app.model.project import Project, PumpStation

Percent = Annotated[float, Field(strict=True, ge=10, le=1000)]
UNCHANGED = (100.0, 100.0)


class Ranges(Model):
    """The ranges, in percent, within which variants differ, and the station schemes to deal out."""

    model_config = ConfigDict(defer_build=False)

    length_percent: tuple[Percent, Percent] = UNCHANGED
    population_percent: tuple[Percent, Percent] = UNCHANGED
    schemes: Annotated[tuple[int, ...], Field(max_length=scheme_catalogue.LAST_NUMBER)] = ()


@dataclass(frozen=True)
class Variants:
    """The numbered variants of a starting project, determined by the ranges and a seed."""

    starting: Project
    ranges: Ranges
    seed: str

    def require_possible(self) -> None:
        """Raise `InputError` if the ranges are invalid or do not suit the starting project."""
        project, ranges = self.starting, self.ranges
        for field in ("length_percent", "population_percent"):
            low, high = getattr(ranges, field)
            if low > high:
                raise InputError(
                    Problem(Text("A range goes from the least to the most."), (field,))
                )
        if ranges.population_percent != UNCHANGED and not (
            project.demand and project.demand.districts
        ):
            message = Text(
                "The starting project has no residents to vary. Add its districts first."
            )
            raise InputError(Problem(message, ("population_percent",)))
        if ranges.schemes and not any(isinstance(s, PumpStation) for s in project.sources):
            message = Text("The starting project has no pump station as its source.")
            raise InputError(Problem(message, ("schemes",)))
        for fault in filter(None, map(scheme_catalogue.fault_of, ranges.schemes)):
            message = Text("{subject}: {fault}.", subject=Text("Scheme"), fault=fault)
            raise InputError(Problem(message, ("schemes",)))
        self.make(1)

    def make(self, number: int) -> Project:
        """Return the variant with this number, counting from 1."""
        data, ranges = self.starting.to_data(), self.ranges
        if ranges.length_percent != UNCHANGED:
            for section in ("pipes", "cooling_elements"):
                for pipe in (each for each in data.get(section, ()) if "length_m" in each):
                    factor = self._factor(ranges.length_percent, number, section, pipe["id"])
                    pipe["length_m"] = _rounded(pipe["length_m"] * factor)
                    pipe.pop("length_is_drawn", None)
        if ranges.population_percent != UNCHANGED:
            # One factor for all, or the districts would even each other out.
            factor = self._factor(ranges.population_percent, number, "residents")
            for district in data["demand"]["districts"]:
                _scale_population(district, factor)
        if ranges.schemes:
            # Dealt out like cards, so that none comes twice before all have come.
            dealt = sorted({*ranges.schemes}, key=lambda scheme: self._uniform("schemes", scheme))
            for source in data["sources"]:
                if source["kind"] == "pump_station":
                    source["scheme"] = dealt[(number - 1) % len(dealt)]
        return parse_project(data)

    def _factor(self, percent: tuple[float, float], *name: object) -> float:
        """Return the multiplier for a named figure, within a range given in percent."""
        low, high = percent
        return (low + (high - low) * self._uniform(*name)) / 100

    def _uniform(self, *name: object) -> float:
        """Return a number in [0, 1) that depends only on the seed and the name."""
        digest = hashlib.sha256("/".join(map(str, (self.seed, *name))).encode()).digest()
        return int.from_bytes(digest[:6]) / 2**48


def _scale_population(district: dict[str, Any], factor: float) -> None:
    """Scale a district's population, or its density if it has no population."""
    if district.get("population") is not None:
        district["population"] = float(round(district["population"] * factor))
    else:
        district["density_per_ha"] = float(f"{district['density_per_ha'] * factor:.3g}")


def _rounded(length_m: float) -> float:
    """Round a length to a figure that is convenient for calculating by hand."""
    return float(round(length_m)) if length_m >= 10 else float(f"{length_m:.2g}")
