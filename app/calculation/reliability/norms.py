"""Define the reliability norms: how often and for how long a supply may be interrupted.

The categories are the textbook's table 1.2: its authors' classification, not a clause of the
building code.
"""

from dataclasses import dataclass

from app.calculation.reliability.indicators import Indicators

# A mean that equals its limit must not fail on the last bit of floating-point arithmetic.
_ROUNDING = 1e-12


@dataclass(frozen=True)
class Norm:
    """The minimum MTBF (mean time between failures) and maximum MTTR (mean time to restore)."""

    least_mtbf_h: float
    most_mttr_h: float

    def too_often(self, indicators: Indicators) -> bool:
        """Whether outages are too frequent: the MTBF is below the norm's minimum."""
        return indicators.mtbf_h < self.least_mtbf_h * (1 - _ROUNDING)

    def too_long(self, indicators: Indicators) -> bool:
        """Whether outages last too long: the MTTR is above the norm's maximum."""
        return indicators.mttr_h > self.most_mttr_h * (1 + _ROUNDING)

    def is_met(self, indicators: Indicators) -> bool:
        return not (self.too_often(indicators) or self.too_long(indicators))


CATEGORIES = {1: Norm(2160.0, 3.0), 2: Norm(360.0, 6.0), 3: Norm(360.0, 24.0)}

# Resolution 630, as the textbook quotes it. It appears to have been replaced, so it is shown for
# comparison and never decides a verdict.
SERVICE_RULES_2005 = Norm(360.0, 6.0)

# The ДБН's own limits by category, as table 1 of the siting paper quotes them: the days for which
# supply may be cut by up to 30 %.
REDUCED_DAYS = {1: 3, 2: 10, 3: 15}
