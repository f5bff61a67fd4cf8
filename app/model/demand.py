"""Define the water demand: who draws water, and how unevenly."""

from typing import Annotated, Self

from pydantic import Field, model_validator

from app.common.i18n import Text, units
from app.model.base import Model, Name, NotNegative, Positive, broken_rule
from app.model.fields import Term

Coefficient = Annotated[float, Field(strict=True, gt=0, le=100)]


class District(Model):
    """A part of the village. Its residents are given by head count, or by area and density."""

    name: Name | None = None
    population: Annotated[
        NotNegative | None,
        Term(
            Text("residents"),
            headings=r"(кількість |число |количество )?(жител\w+|мешканц\w+)|населенн?[яи]е?"
            "|residents|population|n",
        ),
    ] = None
    area_ha: Annotated[
        NotNegative | None, Term(Text("area"), units.HECTARE, headings="площа|площадь|area|f")
    ] = None
    density_per_ha: Annotated[
        NotNegative | None,
        Term(
            Text("density"),
            units.PER_HECTARE,
            headings="щільність( населення)?|плотность( населения)?|density( per)?",
        ),
    ] = None
    norm_l_per_day: Annotated[
        Positive,
        Term(Text("use per resident"), units.LITRE_A_DAY, headings="норма|norm|use per resident"),
    ]

    @model_validator(mode="after")
    def _has_residents(self) -> Self:
        if self.population is None and None in (self.area_ha, self.density_per_ha):
            raise broken_rule(
                Text("give a head count (population), or an area (area_ha) and a density")
            )
        return self


class Demand(Model):
    districts: Annotated[tuple[District, ...], Term(Text("district"))]
    k_day: Annotated[Coefficient, Term(Text("coefficient K<sub>day</sub>"))]
    alpha: Annotated[Coefficient, Term(Text("coefficient α"))]
    beta: Annotated[Coefficient | None, Term(Text("coefficient β"))] = None
