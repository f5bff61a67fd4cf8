"""Define the settings of the hydraulic design. Their defaults are part of format 1."""

from typing import Annotated, Literal

from pydantic import AfterValidator, Field

from app.common.i18n import Text, units
from app.common.i18n.units import HOURS_A_DAY
from app.model.base import Diameter, Model, NotNegative, Positive, broken_rule
from app.model.fields import FORMAT_2, Choice, SinceFormat, Term

Formula = Literal["shevelev", "hazen_williams", "darcy_weisbach", "chezy_manning"]


def _whole_day(shares: tuple[float, ...]) -> tuple[float, ...]:
    if len(shares) != HOURS_A_DAY:
        raise broken_rule(Text("give a figure for each of the 24 hours; write 0 for none"))
    if sum(shares) < 1e-6:
        raise broken_rule(Text("at least one hour must be greater than 0"))
    return shares


DayPattern = Annotated[tuple[NotNegative, ...], AfterValidator(_whole_day)]

# Not from any norm: a village's day with a morning and an evening peak, for the user to replace.
ILLUSTRATIVE_DRAW_PERCENT = (
    *(0.6, 0.6, 1.2, 2.0, 3.5, 3.5, 4.5, 10.2, 8.8, 6.5, 4.1, 4.1),
    *(3.5, 3.5, 4.7, 6.2, 10.4, 9.4, 7.3, 1.6, 1.6, 1.0, 0.6, 0.6),
)


class Hydraulics(Model):
    supply: Annotated[
        Literal["peak", "tower"] | None,
        Term(
            Text("supply"),
            choices=(
                Choice("peak", Text("the sources give the whole peak flow")),
                Choice("tower", Text("the sources pump steadily, and towers cover the peak")),
                Choice("hydrants", Text("from hydrants")),
                Choice("reservoirs", Text("from fire reservoirs")),
            ),
        ),
        FORMAT_2,
    ] = None
    formula: Annotated[
        Formula,
        Term(
            Text("loss formula"),
            choices=(
                Choice("shevelev", Text("Shevelev")),
                Choice("hazen_williams", Text("Hazen-Williams")),
                Choice("darcy_weisbach", Text("Darcy-Weisbach")),
                Choice("chezy_manning", Text("Chezy-Manning")),
            ),
        ),
        SinceFormat(2, only=("chezy_manning",)),
    ] = "shevelev"
    local_loss_percent: Annotated[
        float, Field(strict=True, ge=0, le=1000), Term(Text("local losses"), units.PERCENT)
    ] = 10.0
    # EPANET's figure for water at 20 °C: 1.1·10⁻⁵ ft²/s.
    viscosity_m2_s: Annotated[
        float,
        Field(strict=True, ge=1e-8, le=1e-2),
        Term(Text("viscosity"), units.SQUARE_METRE_A_SECOND),
    ] = 1.022e-6
    storeys: Annotated[int, Field(strict=True, ge=1, le=100), Term(Text("storeys"))] = 1
    least_free_head_m: NotNegative | None = None
    most_free_head_m: Annotated[Positive, Term(Text("greatest free head"), units.METRE)] = 60.0
    least_diameter_mm: Annotated[
        Diameter, Term(Text("least diameter in a street"), units.MILLIMETRE)
    ] = 63.0
    least_velocity_m_s: Annotated[
        Positive | None, Term(Text("least velocity"), units.METRE_A_SECOND)
    ] = None
    most_velocity_m_s: Annotated[
        Positive | None, Term(Text("greatest velocity"), units.METRE_A_SECOND)
    ] = None
    most_gradient_m_km: Annotated[
        Positive | None, Term(Text("greatest gradient"), units.METRE_A_KM)
    ] = None
    hourly_draw_percent: Annotated[DayPattern, Term(Text("draw in hour"), units.PERCENT)] = (
        ILLUSTRATIVE_DRAW_PERCENT
    )
    hourly_inflow: Annotated[DayPattern, Term(Text("inflow in hour"))] = (1.0,) * HOURS_A_DAY
