"""Who draws water, and how unevenly."""

from typing import Annotated, Self

from pydantic import Field, model_validator

from app.common.i18n import Text
from app.model.base import Model, Name, NotNegative, Positive, broken_rule

Coefficient = Annotated[float, Field(strict=True, gt=0, le=100)]


class District(Model):
    """Residents are given by head count, or else by area and density."""

    name: Name | None = None
    population: NotNegative | None = None
    area_ha: NotNegative | None = None
    density_per_ha: NotNegative | None = None
    norm_l_per_day: Positive

    @model_validator(mode="after")
    def _has_residents(self) -> Self:
        if self.population is None and None in (self.area_ha, self.density_per_ha):
            raise broken_rule(
                Text("give a head count (population), or an area (area_ha) and a density")
            )
        return self


class Demand(Model):
    districts: tuple[District, ...]
    k_day: Coefficient
    alpha: Coefficient
    beta: Coefficient | None = None
