"""Write the sheets of reliability: directions, and the nodes and pipes they are summed from."""

from collections.abc import Mapping, Sequence
from typing import NamedTuple

from app.calculation.reliability.detailed.result import DetailedResult
from app.calculation.reliability.detailed.wording import about_pressure
from app.calculation.reliability.indicators import Indicators, Worked
from app.calculation.reliability.norms import Norm
from app.calculation.reliability.textbook import TextbookResult
from app.calculation.reliability.verdict import norm_mark
from app.common.i18n import Listing, Text
from app.common.working import Expression, decay, total
from app.documents.reports.composer import term
from app.documents.reports.workbook.cells import Call, Cell, ratio
from app.documents.reports.workbook.inputs import (
    DOWNTIME_HEAD,
    PIPE_HEADS,
    RATE_HEAD,
    REPAIR_HEAD,
    SharedInputs,
)
from app.documents.reports.workbook.sheet import Book, Head, Line, Sheet
from app.model.network import NONE
from app.model.nodes_and_pipes import Pipe
from app.model.project import Project
from app.model.published import figures_of

INDICATOR_HEADS = (
    RATE_HEAD,
    DOWNTIME_HEAD,
    Head(Text("T, h"), "0.0"),
    REPAIR_HEAD,
    Head(Text("K<sub>A</sub>"), "0.000000"),
    Head(Text("K<sub>U</sub>"), "0.000000"),
    Head("P(t)", "0.0000"),
)


class Sums(NamedTuple):
    """The sums Σω and Σω·T_B, which add up in series."""

    rate: Expression
    downtime: Expression


class EdgeCells(NamedTuple):
    """The cells of the length and the sums of an edge, or of a path from the source."""

    length_m: Cell
    sums: Sums


def write_edges(book: Book, inputs: SharedInputs, project: Project) -> list[EdgeCells]:
    """Write the sheet of pipes and other links, and return the cells of each."""
    sheet = Sheet(book, Text("Pipes"))
    heads = [
        *(Head(Text("Pipe")), Head(term("from")), Head(term("to")), *PIPE_HEADS),
        Head(Text("Valves")),
        RATE_HEAD._replace(title=Text("ω with valves, 1/h")),
        DOWNTIME_HEAD._replace(title=Text("ω·T<sub>B</sub> with valves")),
    ]
    lines, found = sheet.table(None, heads, len(project.edges)), []
    sheet.freeze_head(lines)
    for line, edge in zip(lines, project.edges, strict=True):
        line.add(edge.id, edge.start, edge.end)
        if isinstance(edge, Pipe):
            length_m, own = inputs.add_pipe(line, edge)
        else:
            length_m, figures = line.add(None), figures_of(edge, project)
            own = Worked(
                line.add(None, None, None, figures.failure_rate_per_h), line.add(figures.repair_h)
            )
        of_valves = line.add(len(edge.valves)) * inputs.valve.rate
        sums = Sums(
            line.add(own.rate + of_valves),
            line.add(own.rate * own.repair + of_valves * inputs.valve.repair),
        )
        found.append(EdgeCells(length_m, sums))
    return found


def write_directions(
    book: Book,
    inputs: SharedInputs,
    result: TextbookResult,
    edges: Sequence[EdgeCells],
    at_nodes: Mapping[str, Sequence[Worked]],
) -> None:
    """Write the sheets of nodes and of directions, by the textbook's model.

    Each node adds its pipe to the sums of the node upstream, and a direction takes the sums of its
    last node.
    """
    nodes, directions = Sheet(book, Text("Nodes")), Sheet(book, Text("Directions"))
    tree = result.tree
    heads = [
        Head(Text("Node")),
        Head(Text("Fed from node")),
        Head(Text("Pipe")),
        Head(Text("L, m")),
    ]
    lines = nodes.table(None, [*heads, *INDICATOR_HEADS[:4]], len(tree.order))
    nodes.freeze_head(lines)
    reached: list[EdgeCells] = []
    for rank, (line, upper, edge) in enumerate(zip(lines, tree.upstream, tree.feeder, strict=True)):
        node = tree.node(rank).id
        way = [] if upper == NONE else [reached[upper], edges[edge]]
        line.add(node, *((tree.node(upper).id, tree.edges[edge].id) if way else (None, None)))
        length_m = line.add(total(part.length_m for part in way))
        parts = [part.sums for part in way]
        parts += (Sums(own.rate, own.rate * own.repair) for own in at_nodes.get(node, ()))
        sums = Sums(total(p.rate for p in parts), total(p.downtime for p in parts))
        reached.append(EdgeCells(length_m, add_times(line, sums)[0]))

    heads = [Head(Text("Direction")), Head(Text("L, m")), *INDICATOR_HEADS, Head(Text("Norm"))]
    lines = directions.table(None, heads, len(result.consumers))
    directions.freeze_head(lines)
    for line, rank, direction in zip(lines, result.consumers, result.directions, strict=True):
        line.add(result.direction_name(direction), reached[rank].length_m)
        rate, repair = add_indicators(line, inputs, reached[rank].sums)
        line.add(_verdict(book, inputs, rate, repair, result.norm))


def write_detailed(book: Book, inputs: SharedInputs, result: DetailedResult) -> None:
    """Write the sheet of the detailed model, whose ω and ω·T_B are values and not formulas."""
    about = Text(
        "ω and ω·T<sub>B</sub> are Vodohin's figures: they do not follow the other sheets."
    )
    notes = Listing([about, about_pressure(result)[0]], " ")
    sheet, ranked = Sheet(book, Text("Detailed model"), notes), result.worst_first()
    heads = [Head(Text("Direction")), *INDICATOR_HEADS, Head(Text("Norm"))]
    lines = sheet.table(None, heads, len(ranked))
    for line, direction in zip(lines, ranked, strict=True):
        line.add(result.direction_name(direction))
        if (own := direction.indicators).is_supplied:
            sums = Sums(Expression(own.failure_rate_per_h), Expression(own.downtime))
            line.add(_verdict(book, inputs, *add_indicators(line, inputs, sums), result.norm))
        else:
            line.add(Text("never supplied"))


def add_times(line: Line, sums: Sums) -> tuple[Sums, Cell]:
    """Fill the first four of `INDICATOR_HEADS`. Return the cells of the sums, and of T_B."""
    rate, downtime = line.add(sums.rate), line.add(sums.downtime)
    return Sums(rate, downtime), line.add(
        ratio(1, rate, infinite_at_zero=True), ratio(downtime, rate)
    )


def add_indicators(line: Line, inputs: SharedInputs, sums: Sums) -> Worked:
    """Fill the columns of `INDICATOR_HEADS`, and return the cells of ω and T_B."""
    (rate, downtime), repair = add_times(line, sums)
    # T/(T + T_B), in the form that also holds where T is infinite.
    availability = line.add(1 / (1 + downtime))
    line.add(downtime * availability, decay(rate * inputs.period_h))
    return Worked(rate, repair)


def _verdict(
    book: Book, inputs: SharedInputs, rate: Expression, repair: Expression, norm: Norm
) -> Call:
    yes, no = (book.language.plain(norm_mark(is_met)) for is_met in (True, False))
    is_met = norm.is_met(Indicators(rate.value, repair.value))
    arguments = (rate, inputs.least_mtbf_h, repair, inputs.most_mttr_h, yes, no)
    return Call(0, "IF(AND({}*{}<=1,{}<={}),{},{})", arguments, yes if is_met else no)
