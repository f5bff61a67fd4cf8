"""Define things that fail and are repaired: elements, and the parts of a structure."""

from typing import Annotated, Self

from pydantic import Field, model_validator

from app.common.i18n import Text, units
from app.model.base import Hours, Model, Name, Positive, Rate, broken_rule
from app.model.evidence import Evidence
from app.model.fields import Term


class Element(Model):
    failure_rate_per_h: Annotated[Rate, Term(Text("failure rate"), units.PER_HOUR)]
    repair_h: Annotated[Hours, Term(Text("repair time"), units.HOUR)]
    evidence: Annotated[Evidence | None, Term(Text("origin of the estimate"))] = None

    @property
    def estimate(self) -> Evidence | None:
        """The evidence for the failure rate, or None if there is none or the rate has changed."""
        evidence = self.evidence
        return evidence if evidence and evidence.holds_for(self.failure_rate_per_h) else None

    def with_rate(self, rate: float) -> Self:
        return self.model_copy(update={"failure_rate_per_h": rate})


class Part(Model):
    """One of the parts in series that make up a structure. A pipe is given by its length."""

    name: Annotated[Name, Term(Text("name"))]
    failure_rate_per_h: Rate | None = None
    failure_rate_per_km_h: Annotated[
        Rate | None, Term(Text("failure rate per km"), units.PER_KM_HOUR)
    ] = None
    length_m: Positive | None = None
    repair_h: Hours | None = None

    @model_validator(mode="after")
    def _has_one_rate(self) -> Self:
        by_length = self.failure_rate_per_km_h is not None
        by_piece = self.failure_rate_per_h is not None
        if by_length == by_piece or by_length != (self.length_m is not None):
            raise broken_rule(
                Text(
                    "give either a failure rate (failure_rate_per_h), or a rate per km"
                    " (failure_rate_per_km_h) together with a length (length_m)"
                )
            )
        return self


class Assembly(Model):
    """A structure of parts in series.

    The repair time is given for the whole, or for each part that fails.
    """

    parts: Annotated[tuple[Part, ...], Field(min_length=1, max_length=100), Term(Text("part"))]
    repair_h: Hours | None = None

    @model_validator(mode="after")
    def _has_repair_time(self) -> Self:
        failing = (p for p in self.parts if p.failure_rate_per_h or p.failure_rate_per_km_h)
        if self.repair_h is None and any(part.repair_h is None for part in failing):
            raise broken_rule(Text("give a repair time (repair_h) for the whole or for every part"))
        return self
