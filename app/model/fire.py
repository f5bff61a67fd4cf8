"""Define how a village fights fire. The defaults are second-hand: see docs/design-method.md."""

from typing import Annotated, Literal

from app.common.i18n import Text, units
from app.model.base import Diameter, Hours, Model, NotNegative, Positive
from app.model.fields import Term


class Fire(Model):
    """The water for fires. Without `flow_l_s`, the flow follows the residents and the storeys.

    `least_diameter_mm` and `longest_dead_end_m` are unverified, and give only warnings.
    """

    supply: Literal["hydrants", "reservoirs"]
    flow_l_s: Positive | None = None
    duration_h: Hours = 3.0
    least_free_head_m: NotNegative = 10.0
    hose_m: Annotated[Positive, Term(Text("reach of a hose"), units.METRE)] = 200.0
    reservoir_m3: Annotated[
        Positive | None, Term(Text("volume of each reservoir"), units.CUBIC_METRE)
    ] = None
    least_diameter_mm: Diameter = 75.0
    longest_dead_end_m: Annotated[
        Positive, Term(Text("longest dead end with a hydrant"), units.METRE)
    ] = 200.0
