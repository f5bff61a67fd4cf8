"""Record where estimated failure data come from, and how far off they may be."""

from datetime import date
from typing import Annotated

from pydantic import Field

from app.common.i18n import Text
from app.model.base import Hours, Model, Name, NotNegative, Positive


class Evidence(Model):
    """The origin of an estimated figure. It counts only while the figure keeps that value.

    `rate` and the ends of its 95 % interval are in the figure's own unit; for a law, they are its
    coefficient's. `exposure` is in km·years or unit·years.
    """

    log: Name
    since: date
    until: date
    failures: Annotated[int, Field(strict=True, ge=0)]
    exposure: Positive
    rate: NotNegative
    low: NotNegative
    high: NotNegative
    exponent: Annotated[float, Field(strict=True, ge=-5, le=5)] | None = None
    repair_h: Hours | None = None
    repair_high_h: Hours | None = None

    def holds_for(self, rate: float | None, exponent: float | None = None) -> bool:
        """Whether this rate and exponent are still the ones that were estimated."""
        return (self.rate, self.exponent) == (rate, exponent)

    @property
    def in_words(self) -> Text:
        """A phrase that names the failure log, its period and the number of failures."""
        origin = Text(
            "estimated from the log “{log}”, {since} to {until}; failures: {count}",
            log=self.log,
            since=self.since,
            until=self.until,
            count=float(self.failures),
        )
        return (
            origin
            if self.failures
            else Text("{origin}, so the upper bound is taken", origin=origin)
        )
