"""Write the workbook's sheets of demand and of flows."""

from collections import defaultdict
from collections.abc import Sequence

from app.calculation.hydraulics.demand import BETA_BY_RESIDENTS, BETA_SOURCE, beta_for
from app.calculation.hydraulics.design import Design
from app.calculation.hydraulics.draws import path_flow_l_s, reduced_length_m
from app.calculation.hydraulics.schedule import Schedule
from app.common.i18n import Listing, Text, units
from app.common.working import Expression
from app.documents.reports.composer import term
from app.documents.reports.workbook.cells import Call, Cell, range_of, ratio, sum_of
from app.documents.reports.workbook.sheet import Book, Head, Line, Sheet
from app.model.demand import Demand
from app.model.network import NONE

_FLOW = "0.000"


def write_demand(book: Book, demand: Demand) -> Cell:
    """Write the sheet of demand, and return the cell of the residents' flow at the peak hour."""
    sheet = Sheet(book, Text("Demand"))
    fields = ("districts", "area_ha", "density_per_ha", "population", "norm_l_per_day")
    heads = [*(Head(term(key)) for key in fields), Head(Text("Mean day, m³/day"), _FLOW)]
    residents, days = [], []
    lines = sheet.table(None, heads, len(demand.districts))
    for number, (line, district) in enumerate(zip(lines, demand.districts, strict=True), 1):
        line.add(district.name or Text("District {number}", number=number))
        if district.population is None:
            residents.append(
                line.add(line.add(district.area_ha) * line.add(district.density_per_ha))
            )
        else:
            residents.append(line.add(None, None, district.population))
        days.append(line.add(line.add(district.norm_l_per_day) * residents[-1] / 1000))

    def figure(title: Text, value: Expression, unit: Text | None = None) -> Cell:
        return sheet.figure(Listing([title, *filter(None, [unit])]), value, _FLOW)

    sheet.skip()
    population = sheet.figure(Text("Residents in all"), sum_of(residents))
    beta = sheet.figure(term("beta"), demand.beta) if demand.beta else _beta(sheet, population)
    k_day, alpha = (
        sheet.figure(term("k_day"), demand.k_day),
        sheet.figure(term("alpha"), demand.alpha),
    )
    mean_day = figure(Text("Mean day"), sum_of(days), units.CUBIC_METRE_A_DAY)
    max_day = figure(Text("Greatest day"), mean_day * k_day, units.CUBIC_METRE_A_DAY)
    k_hour = figure(Text("Hourly peak factor"), alpha * beta)
    peak = figure(
        Text("Peak hour"), k_hour * max_day / units.HOURS_A_DAY, units.CUBIC_METRE_AN_HOUR
    )
    return figure(Text("Residents' flow"), peak / units.M3_H_PER_L_S, units.LITRE_A_SECOND)


def _beta(sheet: Sheet, population: Cell) -> Cell:
    """Write the table of β by population, and return the cell that interpolates in it."""
    lines = sheet.table(BETA_SOURCE, [Head(term("population")), Head("β")], len(BETA_BY_RESIDENTS))
    counts, betas = zip(
        *(
            (line.add(count), line.add(beta))
            for line, (count, beta) in zip(lines, BETA_BY_RESIDENTS, strict=True)
        ),
        strict=True,
    )
    sheet.skip()
    pattern = (
        "IF({0}<={1},{2},IF({0}>={3},{4},FORECAST({0},"
        "OFFSET({2},MATCH({0},{5},1)-1,0,2),OFFSET({1},MATCH({0},{5},1)-1,0,2))))"
    )
    arguments = (population, counts[0], betas[0], counts[-1], betas[-1], range_of(counts))
    return sheet.figure(term("beta"), Call(beta_for(population).value, pattern, arguments), _FLOW)


def write_flows(
    book: Book, design: Design, residents_l_s: Cell | None, lengths_m: Sequence[Cell]
) -> None:
    """Write the sheet of path flows, node flows and pipe flows. `lengths_m` are by edge."""
    project, sheet = design.project, Sheet(book, Text("Flows"))
    if design.supply and not design.supply.is_plain_tree:
        sheet.note(
            Text(
                "With rings, pumps or valves the pipes' flows are Vodohin's figures: they do not"
                " follow the inputs."
            )
        )
    heads = [
        *(Head(Text("Pipe")), Head(term("length_m")), Head(term("frontage"))),
        *(Head(Text("Reduced length, m")), Head(Text("Path flow, l/s"), _FLOW)),
        *(Head(Text("Flow, l/s"), _FLOW), Head(Text("Towards node"))),
    ]
    lines = sheet.table(None, heads, len(project.edges))
    reduced_m = []
    for line, pipe, length_m in zip(lines, project.pipes, lengths_m, strict=False):
        own_m: Expression = line.add(pipe.id, length_m)
        reduced_m.append(line.add(reduced_length_m(own_m, line.add(pipe.frontage))))
    for line, link in zip(lines[len(project.pipes) :], project.links, strict=True):
        line.add(link.id, None, None, None, None)
    sheet.skip()
    whole_m = sheet.figure(Text("Reduced length in all, m"), sum_of(reduced_m))
    specific: Expression = sheet.figure(
        Listing([Text("Specific flow"), units.LITRE_A_SECOND_A_METRE]),
        ratio(residents_l_s or 0.0, whole_m),
        "0.0000000",
    )
    meeting = defaultdict(list)
    for line, pipe, length_m in zip(lines, project.pipes, reduced_m, strict=False):
        flow_l_s = line.add(path_flow_l_s(specific, length_m))
        meeting[pipe.start].append(flow_l_s)
        meeting[pipe.end].append(flow_l_s)

    heads = [Head(Text("Node")), Head(Text("Sum of their path flows, l/s"), _FLOW)]
    heads += [Head(term("demand_l_s")), Head(Text("Node flow, l/s"), _FLOW)]
    node_flows_l_s = []
    node_lines = sheet.table(Text("Node flows"), heads, len(project.nodes))
    draws_l_s = Schedule(project).peak_draws_l_s()
    for line, node, own_l_s in zip(node_lines, project.nodes, draws_l_s, strict=True):
        path_flows_l_s = line.add(node.id, sum_of(meeting[node.id]))
        node_flows_l_s.append(line.add(0.5 * path_flows_l_s + line.add(own_l_s)))
    sheet.figure(Text("In all"), sum_of(node_flows_l_s), _FLOW)
    _pipe_flows(lines, design, node_flows_l_s)


def _pipe_flows(lines: Sequence[Line], design: Design, node_flows_l_s: Sequence[Cell]) -> None:
    if not (design.supply and design.flows):
        return
    forest = design.supply.forest
    if not design.supply.is_plain_tree:
        for index, flow_l_s in design.flows.edges_l_s.items():
            edge = forest.edges[index]
            lines[index].add(Expression(abs(flow_l_s)), edge.end if flow_l_s >= 0 else edge.start)
        return
    onward: defaultdict[int, list[Cell]] = defaultdict(list)
    for rank in reversed(range(len(forest.order))):
        if (index := forest.feeder[rank]) != NONE:
            beyond = sorted(onward[rank], key=lambda cell: cell.row)
            flow = lines[index].add(sum_of([node_flows_l_s[forest.order[rank]], *beyond]))
            lines[index].add(forest.node(rank).id)
            onward[forest.upstream[rank]].append(flow)
