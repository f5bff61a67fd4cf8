"""Define the links, which join two nodes as pipes do: pumps and stand-alone valves."""

from typing import Annotated, ClassVar, Literal

from pydantic import AfterValidator, Field

from app.common.i18n import Text, units
from app.model.base import (
    Count,
    Flag,
    Hours,
    Id,
    Named,
    NotNegative,
    Positive,
    Rate,
    Signed,
    Unchecked,
    broken_rule,
)
from app.model.evidence import Evidence
from app.model.fields import FORMAT_2, Choice, Term
from app.model.pumping import Curve, Pumping

NODE_HEADINGS = "вуз(ол|л[аиі]в?)|уз(ел|л[аы]|лов)|nodes?"

PipeEnd = Literal["from", "to"]
Control = Literal["PRV", "PSV", "PBV", "FCV", "TCV", "GPV", "PCV"]  # as EPANET names them
_CONTROLS = (
    Choice("PRV", Text("reduces the pressure after it (PRV)")),
    Choice("PSV", Text("sustains the pressure before it (PSV)")),
    Choice("PBV", Text("loses a set head (PBV)")),
    Choice("FCV", Text("limits the flow (FCV)")),
    Choice("TCV", Text("throttles by a coefficient (TCV)")),
    Choice("GPV", Text("loses head by a curve (GPV)")),
    Choice("PCV", Text("is partly open (PCV)")),
)


def _one_valve_per_end(valves: tuple[PipeEnd, ...]) -> tuple[PipeEnd, ...]:
    if len(set(valves)) < len(valves):
        raise broken_rule(Text("the same end is listed twice"))
    return tuple(sorted(valves))


ValveEnds = Annotated[tuple[PipeEnd, ...], AfterValidator(_one_valve_per_end)]


class BetweenNodes(Named):
    """An element that joins two nodes: the base of pipes and links."""

    start: Annotated[
        Id,
        Term(
            Text("start node"),
            headings=rf"від|от|з|from|start|почат\w+|начал\w+|({NODE_HEADINGS}) ?1",
        ),
    ] = Field(alias="from")
    end: Annotated[
        Id,
        Term(
            Text("end node"),
            headings=rf"до|to|end|кін(ець|цевий)|кон(ец|ечный)|({NODE_HEADINGS}) ?2",
        ),
    ] = Field(alias="to")

    def other_end(self, node: str) -> str:
        return self.start if node == self.end else self.end

    def end_at(self, node: str) -> PipeEnd:
        """Return which end, "from" or "to", is at a node."""
        return "from" if node == self.start else "to"


class _Link(BetweenNodes):
    """The base of pumps and valves.

    A link without failure data of its own has those of its kind: see `published.figures_of`.
    """

    section: ClassVar[str] = "links"
    length_m: ClassVar[float] = 0.0
    vertices: ClassVar[tuple[tuple[float, float], ...]] = ()

    valves: ValveEnds = ()
    closed: Flag = False
    starts_closed: Annotated[Flag, FORMAT_2] = False
    failure_rate_per_h: Rate | None = None
    repair_h: Hours | None = None
    evidence: Evidence | None = None


class Pump(Pumping, _Link):
    """A pump in line. Without a curve it gives the water a constant `power_kw`, if it has that.

    `efficiency_curve` holds pairs of l/s and percent. A `speed_pattern` replaces `speed`.
    """

    one_way: ClassVar[bool] = True

    kind: Literal["pump"]
    curve: Curve = ()  # unlike a source's, it is in format 1
    power_kw: Annotated[Positive | None, Term(Text("power"), units.KILOWATT)] = None
    standby: Annotated[Count, FORMAT_2] = 0
    speed: Annotated[Positive, Term(Text("relative speed")), FORMAT_2] = 1.0
    speed_pattern: Annotated[Id | None, Term(Text("pattern of speed")), FORMAT_2] = None
    efficiency_curve: Annotated[Curve, Term(Text("efficiency curve"), cell="points"), FORMAT_2] = ()


class _Valve(_Link):
    """The base of valves. `loss_coefficient` is that of the valve when it is fully open."""

    diameter_mm: Unchecked | None = None
    loss_coefficient: Annotated[NotNegative, FORMAT_2] = 0.0


class IsolatingValve(_Valve):
    one_way: ClassVar[bool] = False

    kind: Literal["valve"]


class ControlValve(_Valve):
    """A valve that holds a pressure or a flow, or that loses a set head.

    `setting` is in m for a pressure, in l/s for a flow, in percent open for a PCV, and a loss
    coefficient for a TCV. `valve_curve` holds pairs of l/s and metres lost for a GPV, and of
    percent open and percent of the full flow for a PCV.
    """

    kind: Literal["control_valve"]
    control: Annotated[Control, Term(Text("type"), choices=_CONTROLS)] = "PRV"
    setting: Annotated[Signed | None, Term(Text("setting"))] = None
    valve_curve: Annotated[Curve, Term(Text("valve curve"), cell="points"), FORMAT_2] = ()
    held_open: Annotated[Flag, Term(Text("held fully open")), FORMAT_2] = False

    @property
    def one_way(self) -> bool:
        """Whether water passes in one direction only, as in a PRV or a PSV."""
        return self.control in ("PRV", "PSV") and not self.held_open


Link = Annotated[Pump | IsolatingValve | ControlValve, Field(discriminator="kind")]
