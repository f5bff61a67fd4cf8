"""Put the reliability verdict into words."""

import math
from collections.abc import Sequence

from app.calculation.reliability.circuits import CircuitResult
from app.calculation.reliability.directions import Directions
from app.calculation.reliability.indicators import Indicators
from app.calculation.reliability.norms import Norm
from app.common.i18n import Fixed, Listing, Text
from app.common.i18n.units import HOURS_A_DAY, HOURS_A_MONTH, HOURS_A_YEAR
from app.model.glossary import ASSUMED
from app.model.project import Project

DISPUTED = Text("That is by the detailed model. The textbook's, which counts less, meets the norm.")
CENTURY_H = 100.0 * HOURS_A_YEAR
OVER_A_CENTURY = Text("> 100 years")


def headline(meets_norm: bool) -> Text:
    """Say in a sentence whether the norm is met."""
    return Text("The norm is met.") if meets_norm else Text("The norm is not met.")


def norm_mark(is_met: bool) -> Text:
    """Return "met" or "not met", for a table cell."""
    return Text("met") if is_met else Text("not met")


def explanation(result: Directions) -> Listing:
    """Describe the worst direction, the worst breach of each limit, and consumers with
    no supply.
    """
    name, sentences = result.direction_name, []
    if worst := result.worst:
        sentences.append(
            Text(
                "Worst direction {direction}: {outages}.",
                direction=name(worst),
                outages=outages(worst.indicators),
            )
        )
    if worst and (failing := [d for d in result.failing if d.indicators.is_supplied]):
        longest = max(failing, key=lambda direction: direction.indicators.mttr_h)
        sentences += breaches(
            result.norm, (name(worst), worst.indicators), (name(longest), longest.indicators)
        )
    if dry := [d.id for d in result.failing if not d.indicators.is_supplied]:
        sentences.insert(
            0,
            Text(
                "No source reaches the consumers at these nodes: {nodes}.",
                nodes=Listing(dry, limit=4),
            ),
        )
    return Listing(sentences, " ")


def caveat(project: Project) -> Text:
    """Say which kinds of failure data are assumed."""
    kinds = Listing([ASSUMED[kind] for kind in dict.fromkeys(project.assumed)])
    return Text("The failure data are assumed for: {kinds}.", kinds=kinds)


def cooling_explanation(circuits: Sequence[CircuitResult]) -> Text:
    """Describe the least reliable circuit. The textbook sets no norm for a cooling system."""
    worst = max(circuits, key=lambda circuit: circuit.indicators.failure_rate_per_h)
    return Text(
        "The least reliable circuit is “{circuit}”: {outages}.",
        circuit=worst.name,
        outages=outages(worst.indicators),
    )


def breaches(
    norm: Norm, most_frequent: tuple[str, Indicators], longest: tuple[str, Indicators]
) -> list[Text]:
    """Return a sentence for each limit of the norm that is broken.

    The pairs are the name and indicators of what has the most frequent and the longest outages.
    """
    sentences = []
    name, indicators = most_frequent
    if norm.too_often(indicators):
        sentences.append(
            Text(
                "Outages are too frequent in {name}: T = {value} h, and at least {limit} h is"
                " required.",
                name=name,
                value=beside_limit(indicators.mtbf_h, norm.least_mtbf_h, 0),
                limit=norm.least_mtbf_h,
            )
        )
    name, indicators = longest
    if norm.too_long(indicators):
        sentences.append(
            Text(
                "Outages are too long in {name}: T<sub>B</sub> = {value} h, and at most {limit} h"
                " is allowed.",
                name=name,
                value=beside_limit(indicators.mttr_h, norm.most_mttr_h, 1),
                limit=norm.most_mttr_h,
            )
        )
    return sentences


def outages(indicators: Indicators) -> Text:
    """Say how often outages occur, and how long they last."""
    if math.isinf(indicators.mtbf_h):
        return Text("no outages")
    return Text(
        "an outage once in {interval}, for {hours} h",
        interval=_interval(indicators.mtbf_h),
        hours=Fixed(indicators.mttr_h, 1),
    )


def beside_limit(value: float, limit: float, decimals: int) -> Fixed:
    """Round a figure, but not so far that one beyond the limit would seem to equal it."""
    while round(value, decimals) == limit and not math.isclose(value, limit, rel_tol=1e-12):
        decimals += 1
    return Fixed(value, decimals)


def within_a_century(mtbf_h: float, decimals: int, limit_h: float = 0.0) -> Fixed | Text:
    """Round T as `beside_limit` does, or say that it is over a century."""
    return (
        OVER_A_CENTURY if CENTURY_H < mtbf_h < math.inf else beside_limit(mtbf_h, limit_h, decimals)
    )


def about_the_mean(result: Directions) -> Text | None:
    """Explain it if a consumer fails on T_B although one that passes is dry for longer."""
    norm, supplied = result.norm, [d for d in result.directions if d.indicators.is_supplied]
    by_hours = sorted(supplied, key=lambda direction: direction.indicators.hours_a_year)
    passing = next((d for d in reversed(by_hours) if norm.is_met(d.indicators)), None)
    failing = next((d for d in by_hours if norm.too_long(d.indicators)), None)
    if (
        not (passing and failing)
        or failing.indicators.hours_a_year >= passing.indicators.hours_a_year
    ):
        return None
    return Text(
        "T<sub>B</sub> is a mean. A consumer that is spared the short outages keeps only the long"
        " ones, and can miss the norm though it is better served: {failing} is without water for"
        " {fewer} h a year and misses it, while {passing} is for {more} h and meets it.",
        failing=failing.id,
        fewer=Fixed(failing.indicators.hours_a_year, 2),
        passing=passing.id,
        more=Fixed(passing.indicators.hours_a_year, 2),
    )


def _interval(hours: float) -> Text:
    """Express a number of hours in hours, days, months or years."""
    # Always with one decimal, after which a Ukrainian noun has a single form.
    if hours < 2 * HOURS_A_DAY:
        return Text("{hour} h", hour=Fixed(hours, 1))
    if hours < HOURS_A_MONTH:
        return Text("{count} days", count=Fixed(hours / HOURS_A_DAY, 1))
    if hours < 2 * HOURS_A_YEAR:
        return Text("{count} months", count=Fixed(hours / HOURS_A_MONTH, 1))
    if hours > CENTURY_H:
        return Text("over a century")
    return Text("{count} years", count=Fixed(hours / HOURS_A_YEAR, 1))
