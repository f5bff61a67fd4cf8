"""Define pipe materials: how they fail, how rough they are and in which sizes they come."""

import re
from typing import Annotated, Literal, Self

from pydantic import Field, field_validator, model_validator

from app.common.i18n import Text, units
from app.model.base import Diameter, Hours, Model, NotNegative, Positive, Rate, broken_rule
from app.model.evidence import Evidence
from app.model.fields import FORMAT_2, Term

MaterialKind = Literal["plastic", "steel", "cast_iron", "asbestos_cement"]
MIN_C, MAX_C, MAX_ROUGHNESS_MM = 1, 1000, 15
HazenWilliamsC = Annotated[float, Field(strict=True, ge=MIN_C, le=MAX_C)]
Roughness = Annotated[float, Field(strict=True, ge=0, le=MAX_ROUGHNESS_MM)]

WALL_TOO_THICK = Text("must be less than half the diameter")

_NAME_PATTERNS: dict[MaterialKind, str] = {
    "asbestos_cement": r"asbest|а[зс]бест|\bа/ц\b",
    "cast_iron": r"iron|чавун|чугун|вчшг|\b(чав|чуг)\b",
    "steel": r"steel|стал|^ст\b",
    "plastic": r"poly|plast|пол[иі]|пласт|\bп/[еэ]\b"
    r"|(?<![^\W_])(pe|hdpe|pvc|пе|пэ|пнд|пнт|пвх)(?![^\W\d_])",
}


class FailureLaw(Model):
    """Failures per km and year = per_km_year · D^exponent, with the diameter D in mm."""

    per_km_year: Annotated[NotNegative, Term(Text("coefficient"), units.PER_KM_YEAR)]
    exponent: Annotated[float, Field(strict=True, ge=-5, le=5), Term(Text("exponent"))]


class Size(Model):
    """One line of a pipe catalogue. Prices are in whatever currency the user keeps to."""

    diameter_mm: Diameter
    wall_mm: NotNegative = 0.0
    limiting_flow_l_s: Annotated[
        Positive | None, Term(Text("limiting flow"), units.LITRE_A_SECOND)
    ] = None
    price_per_m: Annotated[NotNegative | None, Term(Text("price a metre"))] = None
    valve_price: Annotated[NotNegative | None, Term(Text("price of a valve"))] = None

    @model_validator(mode="after")
    def _has_a_bore(self) -> Self:
        if self.bore_mm <= 0:
            raise broken_rule(Text("the wall {fault}", fault=WALL_TOO_THICK))
        return self

    @property
    def bore_mm(self) -> float:
        """The inner diameter."""
        return self.diameter_mm - 2 * self.wall_mm


class Material(Model):
    failure_rate_per_km_h: Rate | None = None
    failure_law: Annotated[FailureLaw | None, Term(Text("failure law"))] = None
    repair_h: Hours
    evidence: Evidence | None = None
    kind: MaterialKind | None = None
    hazen_williams_c: HazenWilliamsC | None = None
    roughness_mm: Roughness | None = None
    pressure_class_bar: Annotated[
        Positive | None, Term(Text("pressure class"), units.BAR), FORMAT_2
    ] = None
    sdr: Annotated[Literal[17, 11], Term(Text("SDR"))] = 17
    sizes: Annotated[tuple[Size, ...], Field(max_length=100), Term(Text("size"))] = ()

    @model_validator(mode="after")
    def _has_one_rate(self) -> Self:
        if (self.failure_rate_per_km_h is None) == (self.failure_law is None):
            raise broken_rule(
                Text("give either a failure rate (failure_rate_per_km_h) or a law (failure_law)")
            )
        return self

    @field_validator("sizes")
    @classmethod
    def _each_size_once(cls, sizes: tuple[Size, ...]) -> tuple[Size, ...]:
        if len({size.diameter_mm for size in sizes}) < len(sizes):
            raise broken_rule(Text("the same diameter is listed twice"))
        return sizes

    @property
    def estimate(self) -> Evidence | None:
        """The evidence for the rate or the law, or None if there is none or they have changed."""
        law, evidence = self.failure_law, self.evidence
        figures = (law.per_km_year, law.exponent) if law else (self.failure_rate_per_km_h, None)
        return evidence if evidence and evidence.holds_for(*figures) else None

    def with_rate(self, rate: float) -> Self:
        """Return a copy with another failure rate or, if it has a law, another coefficient."""
        if law := self.failure_law:
            return self.model_copy(
                update={"failure_law": law.model_copy(update={"per_km_year": rate})}
            )
        return self.model_copy(update={"failure_rate_per_km_h": rate})

    def fails_like(self, other: "Material") -> bool:
        """Whether another material has the same failure rate or law, and the same repair time."""
        figures = ("failure_rate_per_km_h", "failure_law", "repair_h")
        return all(getattr(self, figure) == getattr(other, figure) for figure in figures)


def kind_by_name(name: str) -> MaterialKind | None:
    """Return the kind of material that a Ukrainian, Russian or English name suggests, if any.

    >>> [kind_by_name(name) for name in ("ПЕ100", "Сірий чавун", "type 2", "ПЕ у сталевій трубі")]
    ['plastic', 'cast_iron', None, 'plastic']
    """
    found = {kind: re.search(words, name, re.IGNORECASE) for kind, words in _NAME_PATTERNS.items()}
    starts = {kind: match.start() for kind, match in found.items() if match}
    return min(starts, key=starts.__getitem__, default=None)
