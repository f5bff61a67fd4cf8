"""Declare each column of results once: its key, its heading, its digits and its value.

The JSON replies, the map layer, the commands' tables, the pages and the note are all made from
the lists in this module. A new result is a new `Column` in the lists that should show it.
"""

import math
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, replace
from typing import Any, Generic, NamedTuple, TypeVar

from app.calculation.hydraulics.design import Design
from app.calculation.hydraulics.flows import PipeFlow
from app.calculation.reliability import continuity
from app.calculation.reliability.indicators import Indicators
from app.common.i18n import Fixed, Text, units

Row = TypeVar("Row")


@dataclass(frozen=True)
class Column(Generic[Row]):
    """One result for each row of a table.

    `key` names it in JSON, where it has the type `json_type` and is never rounded. People see it
    multiplied by `scale` and rounded to `decimals`, or as it is if that is None.
    """

    key: str
    heading: Text | str
    value: Callable[[Row], float | str | None]
    decimals: int | None = 2
    scale: float = 1.0
    json_type: Any = float | None
    is_key: bool = False  # whether a page highlights it

    def shown(self, row: Row, decimals: int | None = None) -> Fixed | float | str | None:
        """Return the row's value as people see it, with other decimals if they are given."""
        value = self.value(row)
        if value is None or isinstance(value, str) or self.decimals is None:
            return value
        return Fixed(value * self.scale, self.decimals if decimals is None else decimals)


def headings(columns: Iterable[Column[Any]]) -> list[Text | str]:
    """Return the columns' headings, for the first row of a table."""
    return [column.heading for column in columns]


def cells(columns: Iterable[Column[Row]], row: Row, decimals: int | None = None) -> list[object]:
    """Return one row of a table as people see it. What is not known is None."""
    return [column.shown(row, decimals) for column in columns]


def json_of(columns: Iterable[Column[Row]], row: Row) -> dict[str, Any]:
    """Return one row as a JSON object. JSON has no infinity, so that is null."""
    values = {column.key: column.value(row) for column in columns}
    return {key: finite(v) if isinstance(v, float) else v for key, v in values.items()}


def finite(value: float) -> float | None:
    """Return a number for JSON: None if it is infinite or undefined."""
    return value if math.isfinite(value) else None


class Designed(NamedTuple):
    """A pipe or a node of a design, by its index in the project."""

    design: Design
    position: int


def _from_flow(read: Callable[[PipeFlow], float | None]) -> Callable[[Designed], float | None]:
    return lambda row: read(flow) if (flow := row.design.flow_in(row.position)) else None


def _flows_to(row: Designed) -> str | None:
    flow = row.design.flow_in(row.position)
    return flow.towards(row.design.project.pipes[row.position]) if flow else None


def _path_flow_l_s(row: Designed) -> float | None:
    return row.design.draws.path_flows_l_s[row.position] if row.design.draws else None


def _node_flow_l_s(row: Designed) -> float | None:
    return row.design.draws.node_flows_l_s[row.position] if row.design.draws else None


PATH_FLOW = Column("path_flow_l_s", Text("Path flow, l/s"), _path_flow_l_s)
FLOW = Column("flow_l_s", Text("Flow, l/s"), _from_flow(lambda flow: abs(flow.flow_l_s)))
FLOWS_TO = Column("flows_to", Text("Towards node"), _flows_to, json_type=str | None)
SUGGESTED = Column(
    "suggested_diameter_mm",
    Text("Suggested, mm"),
    _from_flow(lambda flow: flow.suggested.diameter_mm if flow.suggested else None),
    decimals=None,
)
_ASSUMED_MM = _from_flow(
    lambda f: size.diameter_mm if (size := f.suggested or (f.conduit and f.conduit.size)) else None
)
DIAMETER: Column[Designed] = Column(
    "diameter_mm",
    Text("D, mm"),
    lambda row: row.design.project.pipes[row.position].diameter_mm or _ASSUMED_MM(row),
    decimals=None,
)
VELOCITY = Column("velocity_m_s", Text("v, m/s"), _from_flow(lambda flow: flow.velocity_m_s))
GRADIENT = Column("gradient_m_km", "1000i", _from_flow(lambda flow: flow.gradient_m_km))
HEAD_LOSS = Column(
    "head_loss_m", Text("Loss, m"), _from_flow(lambda flow: flow.head_loss_m), is_key=True
)

PIPES_IN_JSON = (PATH_FLOW, FLOW, FLOWS_TO, SUGGESTED, DIAMETER, VELOCITY, HEAD_LOSS)
PIPES_IN_TERMINAL = (PATH_FLOW, FLOW, DIAMETER, SUGGESTED, VELOCITY, HEAD_LOSS)
PIPE_IN_PANEL = (FLOW, VELOCITY, HEAD_LOSS)  # beside the plan
PIPE_LOSSES = (VELOCITY, GRADIENT, HEAD_LOSS)  # on the Hydraulics tab and in the note

NODE_FLOW = Column("demand_l_s", Text("Node flow, l/s"), _node_flow_l_s)
NODE_HEADS: Sequence[Column[Designed]] = (
    Column("head_m", Text("Head, m"), lambda row: row.design.head_at(row.position).head_m),
    Column(
        "free_head_m",
        Text("Free head, m"),
        lambda row: row.design.head_at(row.position).free_head_m,
        is_key=True,
    ),
)
NODES = (NODE_FLOW, *NODE_HEADS)


def _if_supplied(read: Callable[[Indicators], float]) -> Callable[[Indicators], float | None]:
    return lambda figures: read(figures) if figures.is_supplied else None


FAILURE_RATE = Column(
    "failure_rate_per_h", Text("ω, 10⁻⁴/h"), _if_supplied(lambda f: f.failure_rate_per_h), 4, 1e4
)
MTBF = Column("mtbf_h", Text("T, h"), _if_supplied(lambda figures: figures.mtbf_h), 1, is_key=True)
MTBF_MONTHS = replace(MTBF, heading=Text("T, months"), scale=1 / units.HOURS_A_MONTH, is_key=False)
MTTR = Column(
    "mttr_h", Text("T<sub>B</sub>, h"), _if_supplied(lambda figures: figures.mttr_h), is_key=True
)
AVAILABILITIES: Sequence[Column[Indicators]] = (
    Column("availability", Text("K<sub>A</sub>"), lambda f: f.availability, 6, json_type=float),
    Column("unavailability", Text("K<sub>U</sub>"), lambda f: f.unavailability, 6, json_type=float),
)

INDICATORS_IN_JSON = (FAILURE_RATE, MTBF, MTTR, *AVAILABILITIES)
INDICATORS = (FAILURE_RATE, MTBF, MTBF_MONTHS, MTTR, *AVAILABILITIES)


def continuity_columns(period_h: float) -> Sequence[Column[Indicators]]:
    """Return the columns of P(t) over the given period, and of the operational availability."""
    return (
        Column(
            "failure_free_probability",
            "P(t)",
            lambda figures: continuity.failure_free_probability(figures, period_h),
            4,
            json_type=float,
        ),
        Column(
            "operational_availability",
            Text("K<sub>OA</sub>"),
            continuity.operational_availability,
            6,
            json_type=float,
        ),
    )
