"""Judge the curves of pumps and valves, and describe where on its curve a pump works."""

import itertools
import math
from collections.abc import Iterator
from typing import Literal, NamedTuple

from app.calculation.epanet.network import Points
from app.common.errors import Location, Problem
from app.common.i18n import Text
from app.model.links import ControlValve, Pump
from app.model.project import Project
from app.model.pumping import Pumping

_TINY = 1e-4
_MAX_EXPONENT = 20  # of the curve that EPANET fits through three points

Fault = Literal["cannot_lift", "beyond_curve"]


class Duty(NamedTuple):
    """The point at which a pump works. `location` is where it is in the project."""

    location: Location
    id: str
    flow_l_s: float
    lift_m: float
    fault: Fault | None


def is_rising(points: Points) -> bool:
    """Whether a curve has points, in strict order of their first figures."""
    return bool(points) and all(a[0] < b[0] for a, b in itertools.pairwise(points))


def is_pump_curve(points: Points) -> bool:
    """Whether EPANET takes these points: one duty point, or a head that falls as the flow grows."""
    if len(points) == 1:
        return min(points[0]) > _TINY
    pairs = itertools.pairwise(points)
    if not (points and all(b[0] - a[0] > _TINY and a[1] - b[1] > _TINY for a, b in pairs)):
        return False
    if len(points) == 3 and points[0][0] == 0:
        (_, shut_off_m), (low_l_s, high_m), (high_l_s, low_m) = points
        drop = (shut_off_m - low_m) / (shut_off_m - high_m)
        return math.log(drop) / math.log(high_l_s / low_l_s) <= _MAX_EXPONENT
    return True


def has_constant_power(link: object) -> bool:
    """Whether a link is a pump that is given by its power, for lack of a curve."""
    return isinstance(link, Pump) and bool(link.power_kw) and not is_pump_curve(link.curve)


def has_its_own_drive(unit: Pumping) -> bool:
    """Whether a pump has a usable curve or a power, and so needs no stand-in."""
    return is_pump_curve(unit.curve) or has_constant_power(unit)


def doubts_about_curves(project: Project) -> Iterator[Problem]:
    """Yield a problem for each pump's curve that is given, but cannot be used."""
    for section in ("sources", "links"):
        for index, unit in enumerate(getattr(project, section)):
            if isinstance(unit, Pumping) and unit.curve and not is_pump_curve(unit.curve):
                message = Text(
                    "The curve of “{pump}” is not used, because a pump's head has to fall"
                    " steadily as its flow grows.",
                    pump=project.element_at((section, index)).id,
                )
                yield Problem(message, (section, index, "curve"))


def can_regulate(valve: ControlValve) -> bool:
    """Whether a control valve has the setting or the curve that its type needs."""
    return is_rising(valve.valve_curve) if valve.control == "GPV" else valve.setting is not None


def end_of_curve_l_s(points: Points) -> float:
    """Return the flow at which a curve ends, which for a single point is twice its flow."""
    if not points:
        return math.inf
    return points[-1][0] * (2 if len(points) == 1 else 1) * (1 + 1e-3)
