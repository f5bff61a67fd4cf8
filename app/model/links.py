"""Define the links, which join two nodes as pipes do: pumps and stand-alone valves."""

from typing import Annotated, ClassVar, Literal

from pydantic import AfterValidator, Field

from app.common.i18n import Text, units
from app.model.base import (
    Diameter,
    Flag,
    Hours,
    Id,
    Named,
    NotNegative,
    Positive,
    Rate,
    Signed,
    broken_rule,
)
from app.model.evidence import Evidence
from app.model.fields import Term

NODE_HEADINGS = "вуз(ол|л[аиі]в?)|уз(ел|л[аы]|лов)|nodes?"

PipeEnd = Literal["from", "to"]
Control = Literal["PRV", "PSV", "PBV", "FCV", "TCV", "GPV", "PCV"]  # as EPANET names them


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
    failure_rate_per_h: Rate | None = None
    repair_h: Hours | None = None
    evidence: Evidence | None = None


class Pump(_Link):
    """Its curve, as pairs of l/s and m, and its power are kept only to be written for EPANET."""

    one_way: ClassVar[bool] = True

    kind: Literal["pump"]
    curve: Annotated[
        tuple[tuple[NotNegative, NotNegative], ...],
        Field(max_length=200),
        Term(Text("pump curve"), cell="points"),
    ] = ()
    power_kw: Annotated[Positive | None, Term(Text("power"), units.KILOWATT)] = None


class IsolatingValve(_Link):
    one_way: ClassVar[bool] = False

    kind: Literal["valve"]
    diameter_mm: Diameter | None = None


class ControlValve(_Link):
    """`setting` is in m for a pressure, in l/s for a flow, and else a loss coefficient."""

    kind: Literal["control_valve"]
    diameter_mm: Diameter | None = None
    control: Annotated[Control, Term(Text("type"))] = "PRV"
    setting: Annotated[Signed | None, Term(Text("setting"))] = None

    @property
    def one_way(self) -> bool:
        """Whether water passes in one direction only, as in a PRV or a PSV."""
        return self.control in ("PRV", "PSV")


Link = Annotated[Pump | IsolatingValve | ControlValve, Field(discriminator="kind")]
