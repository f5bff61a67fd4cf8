"""Write the workbook's sheets of heads, and of the day's balance."""

import math
from collections.abc import Mapping, Sequence

from app.calculation.hydraulics.balance import WaterBalance
from app.calculation.hydraulics.design import Design
from app.common.i18n import Text
from app.common.i18n.units import HOURS_A_DAY
from app.common.working import Expression
from app.documents.reports.composer import term
from app.documents.reports.workbook.cells import Call, Cell, range_of, ratio, sum_of
from app.documents.reports.workbook.sheet import Book, Head, Sheet
from app.documents.tables import result_columns as columns
from app.model.network import NONE

_METRES = "0.00"
_FIXED = Text(
    "The gradients and the feed's head are Vodohin's figures. The losses and the heads follow"
    " from them."
)
_ALL_FIXED = Text(
    "With rings, pumps or valves the heads are Vodohin's figures: they do not follow the inputs."
)


def write_heads(book: Book, design: Design, lengths_m: Sequence[Cell]) -> None:
    """Write the losses and the heads at the peak hour. In a tree the heads are formulas."""
    assert design.supply
    project, forest, is_tree = design.project, design.supply.forest, design.supply.is_plain_tree
    sheet = Sheet(book, Text("Heads"), _FIXED if is_tree else _ALL_FIXED)
    losses_m = _write_losses(sheet, design, lengths_m)
    heads = [
        Head(Text("Node")),
        Head(term("elevation_m"), _METRES),
        *(Head(c.heading, _METRES) for c in columns.NODE_HEADS),
    ]
    lines = sheet.table(Text("Heads at the nodes"), heads, len(forest.order))
    heads_m: dict[int, Cell] = {}
    for rank, (line, node) in enumerate(zip(lines, forest.order, strict=True)):
        ground_m, head_m = project.nodes[node].elevation_m, design.head_at(node).head_m
        ground = line.add(project.nodes[node].id, ground_m)
        if head_m is None:
            continue
        upper, pipe = forest.upstream[rank], forest.feeder[rank]
        head = Expression(head_m)
        if is_tree and pipe != NONE and upper in heads_m and pipe in losses_m:
            falling = heads_m[upper] - losses_m[pipe]
            head = falling if math.isclose(falling.value, head_m, abs_tol=1e-6) else head
        heads_m[rank] = line.add(head)
        if ground_m is not None:
            line.add(heads_m[rank] - ground)


def _write_losses(sheet: Sheet, design: Design, lengths_m: Sequence[Cell]) -> Mapping[int, Cell]:
    project = design.project
    share = sheet.figure(term("local_loss_percent"), project.hydraulics.local_loss_percent)
    titles = (
        columns.DIAMETER.heading,
        columns.FLOW.heading,
        columns.VELOCITY.heading,
        columns.GRADIENT.heading,
        Text("Loss in fittings, m"),
        columns.HEAD_LOSS.heading,
    )
    heads = [
        Head(Text("Pipe")),
        Head(term("length_m")),
        *(Head(title, _METRES) for title in titles),
    ]
    losses_m = {}
    for index, line in enumerate(sheet.table(None, heads, len(project.pipes))):
        length_m = line.add(project.pipes[index].id, lengths_m[index])
        if (flow := design.flow_in(index)) and (conduit := flow.conduit):
            flow_l_s = abs(flow.flow_l_s)
            figures = (
                conduit.size.diameter_mm,
                flow_l_s,
                conduit.velocity_m_s(flow_l_s),
                1000 * conduit.gradient(flow_l_s),
            )
            friction_m = line.add(*map(Expression, figures)) * length_m / 1000 * (1 + share / 100)
            fittings_m = line.add(Expression(round(conduit.loss_m(flow_l_s) - friction_m.value, 9)))
            losses_m[index] = line.add(friction_m + fittings_m)
    return losses_m


def write_balance(book: Book, balance: WaterBalance) -> None:
    """Write each use of the greatest day hour by hour, with the totals as formulas."""
    sheet = Sheet(book, Text("Balance"), Text("Use in each hour of the greatest day, m³"))
    heads = [
        Head(Text("Hour")),
        *(Head(use.name, "0.000") for use in balance.uses),
        Head(Text("In all"), "0.000"),
        Head(Text("Share, %"), _METRES),
    ]
    *lines, last = sheet.table(None, heads, HOURS_A_DAY + 1)
    rows = []
    for hour, line in enumerate(lines):
        line.add(f"{hour}–{hour + 1}")
        uses_m3 = [line.add(use.hourly_m3[hour]) for use in balance.uses]
        rows.append([*uses_m3, line.add(sum_of(uses_m3))])
    last.add(Text("In all"))
    *_, day_m3 = (last.add(sum_of(column)) for column in zip(*rows, strict=True))
    for line, row in zip(lines, rows, strict=True):
        line.add(100 * ratio(row[-1], day_m3))
    hours_m3 = [row[-1] for row in rows]
    sheet.skip()
    sheet.figure(
        Text("Greatest hour, m³/h"),
        Call(max(balance.hourly_m3), "MAX({})", (range_of(hours_m3),)),
        "0.000",
    )
