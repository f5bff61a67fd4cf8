"""Put the blackouts' results into words."""

from __future__ import annotations

import math
from collections.abc import Sequence
from typing import TYPE_CHECKING

from app.calculation.hydraulics.power import Span, powered_units
from app.common.i18n import Fixed, Listing, Text
from app.common.i18n.units import HOURS_A_DAY
from app.model.editing.blackouts import MINUTES_A_DAY, clock
from app.model.power import DAY_NAMES
from app.model.project import Project

if TYPE_CHECKING:
    from app.calculation.blackouts.endurance import Endurance
    from app.calculation.blackouts.remedies import Remedy

METHOD = Text(
    "The schedule is simulated until one day or week repeats the last. A consumer is without water"
    " when it gets under 70 % of its draw. A generator with limited hours runs at the end of each"
    " blackout."
)


def when(spells: Sequence[Span], hours: int) -> Listing:
    """List some times by the clock, with their days if they span a week."""
    written: list[object] = []
    for start_h, end_h in spells:
        start, end = round(60 * start_h), round(60 * end_h)
        times = f"{clock(start % MINUTES_A_DAY)}–{clock((end - 1) % MINUTES_A_DAY + 1)}"
        first, last = (DAY_NAMES[m // MINUTES_A_DAY % len(DAY_NAMES)] for m in (start, end - 1))
        days = first if first == last else Listing([first, last], "–")
        written.append(Listing([days, times], " ") if hours > HOURS_A_DAY else times)
    return Listing(written, ", ", limit=4)


def about_endurance(endurance: Endurance, project: Project) -> Text:
    """Say how long a blackout may be."""
    if math.isinf(endurance.hours):
        return Text("Every consumer keeps its water through a week without power.")
    if endurance.hours < 0.05:
        if project.towers:
            return Text(
                "Consumer {node} loses its water as soon as the power goes.", node=endurance.first
            )
        return Text("With no tower, the water stops as soon as the power goes.")
    return Text(
        "Full towers ride through a blackout of {hours} h, if it starts at the worst time, {time}."
        " Consumer {node} is the first to go dry.",
        hours=Fixed(math.floor(10 * endurance.hours) / 10, 1),
        time=clock(60 * endurance.start_h),
        node=endurance.first,
    )


def about_remedy(remedy: Remedy) -> Text:
    """Say how much of a remedy is needed, or that none is enough."""
    volume, flow = remedy.volume_m3, remedy.flow_l_s
    match remedy.kind, bool(remedy.changes):
        case "tower", True:
            return Text("Towers of {volume} m³ in all, with the present pumps.", volume=volume)
        case "tower", False:
            return Text("No larger tower is enough with the present pumps.")
        case "pump", True:
            return Text("Pumps of {flow} l/s in all, with the present towers.", flow=flow)
        case "pump", False:
            return Text("No stronger pump is enough with the present towers, within the yield.")
        case "both", True:
            return Text(
                "The least of both: pumps of {flow} l/s with towers of {volume} m³.",
                flow=flow,
                volume=volume,
            )
        case "both", False:
            return Text("Nor are both together enough.")
        case _, True:
            return Text("A generator at each pump for {hours} h a day.", hours=remedy.generator_h)
    return Text("No generator is enough.")


def what_stops(project: Project) -> Listing:
    """Say which sources and pumps the blackouts stop, and which give their water by gravity."""
    units, sentences = powered_units(project), []
    if stopped := [project.element_at(at).id for at, u in units.items() if u.covered_h < math.inf]:
        sentences.append(Text("A blackout stops: {names}.", names=Listing(stopped, limit=6)))
    if kept := [project.element_at(at).id for at, u in units.items() if u.covered_h == math.inf]:
        sentences.append(
            Text("A generator keeps these running: {names}.", names=Listing(kept, limit=6))
        )
    if springs := [s.id for i, s in enumerate(project.sources) if ("sources", i) not in units]:
        message = Text(
            "These are taken to flow by gravity: {names}.", names=Listing(springs, limit=6)
        )
        sentences.append(message)
    return Listing(sentences, " ")
