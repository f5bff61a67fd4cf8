"""Describe a direction as a chain of stages in series, for its table row, working and diagram."""

import math
from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass, replace
from enum import Enum

from app.calculation.reliability import symbols
from app.calculation.reliability.continuity import work_continuity
from app.calculation.reliability.indicators import Indicators, Worked, conclude_series, mean_repair
from app.calculation.reliability.pipes import own_indicators, work_pipe_rate
from app.calculation.reliability.textbook import TextbookResult
from app.common.i18n import Text, units
from app.common.working import Expression, Step, Working, equation, total
from app.model.cooling import CoolingPipe
from app.model.equipment import Element
from app.model.glossary import element_name
from app.model.network import NONE
from app.model.nodes_and_pipes import Edge, Pipe
from app.model.project import Project
from app.model.published import valve_of

_MAX_SHOWN_SINGLY = 20  # stages; a designer's own short chain is shown as it was entered


class Group(Enum):
    """A kind of element whose failure rates are summed into one term.

    The terms are the textbook's for a direction (eq. 4.10), and those of a cooling circuit.
    """

    SOURCE = Text("Source"), Text("src")
    MAIN = Text("Main"), Text("mn")
    NETWORK = Text("Network"), Text("net")
    PIPES = Text("Pipelines"), Text("pp")
    VALVES = Text("Valves"), Text("vlv")
    FACILITIES = Text("Facilities"), Text("fac")
    CHAMBERS = Text("Chambers"), Text("ch")
    PUMP_GROUPS = Text("Pump groups"), Text("pg")
    COOLING_TOWERS = Text("Cooling towers"), Text("ct")

    def __init__(self, title: Text, subscript: Text) -> None:
        self.title = title
        self.subscript = subscript


@dataclass(frozen=True)
class Stage:
    """One element of a chain.

    `label` is the node at which it ends, if any, or its number in a cooling circuit.
    """

    group: Group
    name: Text | str
    indicators: Indicators
    label: str | None = None
    pipe: Pipe | CoolingPipe | None = None
    is_line: bool = False  # whether `pipe` stands for several equal pieces in a row
    steps: tuple[Step, ...] = ()  # the working of its ω, if the chain's working should show it

    @property
    def length_m(self) -> float:
        return self.pipe.length_m if self.pipe else 0.0


Chain = Sequence[Stage]


def direction_chain(result: TextbookResult, consumer: str) -> list[Stage]:
    """Return the stages from the source to a node, in the order in which water passes them."""
    source = result.source
    name = element_name("sources", source.id)
    facilities_at = defaultdict(list)
    for facility, indicators in result.facilities:
        stage = Stage(Group.FACILITIES, element_name("facilities", facility.id), indicators)
        facilities_at[facility.node].append(stage)

    def arriving(node: str, stages: list[Stage]) -> list[Stage]:
        """Append the facilities at a node, and label the last stage with that node."""
        *earlier, last = stages + facilities_at[node]
        return [*earlier, replace(last, label=node)]

    chain = arriving(source.node, [Stage(Group.SOURCE, name, result.source_result.indicators)])
    for edge, node in result.tree.path_to(consumer):
        chain += arriving(node, _edge_stages(result.project, edge, node))
    return _by_lines(chain, result) if len(chain) > _MAX_SHOWN_SINGLY else chain


def _by_lines(chain: Chain, result: TextbookResult) -> list[Stage]:
    """Join the pieces of each line, where they are alike, into one stage with the same sums."""
    runs: list[list[Stage]] = []
    for stage in chain:
        last = runs[-1][-1] if runs else stage
        if (
            last.label in result.inner_nodes
            and (make := _make_of(stage))
            and make == _make_of(last)
        ):
            runs[-1].append(stage)
        else:
            runs.append([stage])
    return [run[0] if len(run) == 1 else _joined(run) for run in runs]


def _make_of(stage: Stage) -> tuple[object, ...] | None:
    return (stage.group, stage.pipe.material, stage.pipe.diameter_mm) if stage.pipe else None


def _joined(run: Chain) -> Stage:
    first, last = run[0].pipe, run[-1].pipe
    assert isinstance(first, Pipe)
    assert isinstance(last, Pipe)
    length_m = round(math.fsum(stage.length_m for stage in run), 6)
    whole = first.model_copy(update={"id": f"{first.id} … {last.id}", "length_m": length_m})
    name = element_name("pipes", whole.id)
    return replace(run[-1], name=name, indicators=in_series(run), pipe=whole, is_line=True)


def rates_by_group_down(result: TextbookResult) -> list[dict[Group, float]]:
    """Return `rates_by_group_per_h` for every node's chain, by its `Forest` rank, in one pass."""
    tree, at_node = result.tree, defaultdict(list)
    at_node[result.source.node].append((Group.SOURCE, result.source_result.indicators))
    for facility, indicators in result.facilities:
        at_node[facility.node].append((Group.FACILITIES, indicators))
    sums: list[dict[Group, float]] = []
    for rank, (upper, edge) in enumerate(zip(tree.upstream, tree.feeder, strict=True)):
        node = tree.node(rank).id
        stages = [] if upper == NONE else _edge_stages(result.project, tree.edges[edge], node)
        rates = {} if upper == NONE else dict(sums[upper])
        for group, indicators in [*((s.group, s.indicators) for s in stages), *at_node[node]]:
            rates[group] = rates.get(group, 0.0) + indicators.failure_rate_per_h
        sums.append(rates)
    return sums


def in_series(chain: Chain) -> Indicators:
    """Combine the stages of a chain, any one of which stops the supply."""
    return Indicators.of_sums(
        math.fsum(stage.indicators.failure_rate_per_h for stage in chain),
        math.fsum(stage.indicators.downtime for stage in chain),
    )


def _edge_stages(project: Project, edge: Edge, towards: str) -> list[Stage]:
    """Return the stages of a pipe or a link and the valves at its ends, in the order of flow."""
    before, after = (
        [_valve_stage(valve_of(project), node)] if edge.end_at(node) in edge.valves else []
        for node in (edge.other_end(towards), towards)
    )
    return [*before, _own_stage(project, edge), *after]


def _own_stage(project: Project, edge: Edge) -> Stage:
    name, indicators = element_name(edge.section, edge.id), own_indicators(project, edge)
    if isinstance(edge, Pipe):
        group = Group.MAIN if edge.role == "main" else Group.NETWORK
        return Stage(group, name, indicators, pipe=edge)
    group = Group.FACILITIES if edge.kind == "pump" else Group.VALVES
    return Stage(group, name, indicators)


def _valve_stage(valve: Element, node: str) -> Stage:
    indicators = Indicators(valve.failure_rate_per_h, valve.repair_h)
    return Stage(Group.VALVES, Text("Valve at node {node}", node=node), indicators)


def by_group(chain: Chain) -> dict[Group, list[Stage]]:
    """Sort the stages into their groups, leaving out the empty groups."""
    groups = {group: [stage for stage in chain if stage.group is group] for group in Group}
    return {group: stages for group, stages in groups.items() if stages}


def rates_by_group_per_h(chain: Chain) -> dict[Group, float]:
    """Return the summed failure rate of each group in a chain."""
    return {
        group: math.fsum(stage.indicators.failure_rate_per_h for stage in stages)
        for group, stages in by_group(chain).items()
    }


def work_chain(project: Project, chain: Chain) -> Working:
    """Write a chain's working: each pipe, each group, then the whole (textbook, section 4.8)."""
    working = Working()
    groups = [
        _work_group(working, project, group, stages) for group, stages in by_group(chain).items()
    ]
    working.steps += work_continuity(conclude_series(working, groups), project.period_h)
    return working


def _work_group(working: Working, project: Project, group: Group, stages: Chain) -> Worked:
    rate_symbol, repair_symbol = symbols.RATE.of(group.subscript), symbols.MTTR.of(group.subscript)
    first = stages[0].indicators
    members = [_work_stage(working, project, stage, n) for n, stage in enumerate(stages, 1)]
    rates = total(member.rate for member in members)
    if group is Group.VALVES and all(stage.indicators == first for stage in stages):
        rates = symbols.COUNT(len(stages)) * symbols.RATE.of(1)(first.failure_rate_per_h)
    elif len(stages) == 1 and not (stages[0].pipe or stages[0].steps):
        rates = Expression(first.failure_rate_per_h)
    title = Text("{element}: failure rate", element=group.title)
    rate = working.let(title, rate_symbol, rates, units.PER_HOUR)

    alike = all(stage.indicators.mttr_h == first.mttr_h for stage in stages)
    repair = Expression(first.mttr_h) if alike else mean_repair(members, rate)
    title = Text("{element}: time to restore", element=group.title)
    source = None if alike else equation("2.3")
    return Worked(rate, working.let(title, repair_symbol, repair, units.HOUR, source))


def _work_stage(working: Working, project: Project, stage: Stage, number: int) -> Worked:
    # A network's pipe goes by its id, and a circuit's element by its number in the list.
    is_listed = stage.group in (Group.PIPES, Group.CHAMBERS, Group.PUMP_GROUPS)
    subscript = stage.label if is_listed and stage.label else str(number)
    if pipe := stage.pipe:
        subscript = pipe.id if isinstance(pipe, Pipe) else subscript
        material = project.materials[pipe.material]
        rate = work_pipe_rate(working, pipe, material, stage.name, subscript)
    elif stage.steps:
        working.steps += stage.steps
        rate = stage.steps[-1].result
    else:
        rate = symbols.RATE.of(subscript)(stage.indicators.failure_rate_per_h)
    return Worked(rate, symbols.MTTR.of(subscript)(stage.indicators.mttr_h))
