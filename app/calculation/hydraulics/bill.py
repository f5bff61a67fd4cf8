"""Draw up the bill of quantities: the pipes and valves to buy, and their cost."""

from collections import Counter, defaultdict
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from typing import NamedTuple

from app.calculation.hydraulics.design import Design
from app.model.materials import Size
from app.model.nodes_and_pipes import Pipe


class Length(NamedTuple):
    """A length of pipe of one size. A pipe's lengths are listed from its `from` end."""

    size: Size
    length_m: float


@dataclass(frozen=True)
class BillLine:
    """The total pipe length and number of valves of one material and size."""

    material: str
    size: Size
    length_m: float
    valve_count: int

    @property
    def pipe_cost(self) -> float | None:
        """The cost of the pipe, or None if this size has no price."""
        price = self.size.price_per_m
        return None if price is None else price * self.length_m

    @property
    def valve_cost(self) -> float | None:
        """The cost of the valves, or None if there are some and they have no price."""
        price = self.size.valve_price if self.valve_count else 0.0
        return None if price is None else price * self.valve_count


@dataclass(frozen=True)
class Bill:
    """A bill of quantities. A total is None unless everything in it has a price."""

    lines: list[BillLine]

    @property
    def mean_diameter_mm(self) -> float | None:
        """The mean diameter by length, by which bills with no prices can be compared."""
        length_m = sum(line.length_m for line in self.lines)
        whole = sum(line.size.diameter_mm * line.length_m for line in self.lines)
        return whole / length_m if length_m else None

    @property
    def pipe_cost(self) -> float | None:
        return _sum_if_known([line.pipe_cost for line in self.lines])

    @property
    def valve_cost(self) -> float | None:
        return _sum_if_known([line.valve_cost for line in self.lines])


def bill_of(pipes: Iterable[tuple[Pipe, Sequence[Length]]]) -> Bill:
    """Add up pipes and their valves by material and size, leaving out existing pipes."""
    lengths_m: defaultdict[tuple[str, Size], float] = defaultdict(float)
    valves: Counter[tuple[str, Size]] = Counter()
    for pipe, lengths in pipes:
        if pipe.existing:
            continue
        for size, length_m in lengths:
            lengths_m[pipe.material, size] += length_m
        for end in pipe.valves:
            valves[pipe.material, lengths[0 if end == "from" else -1].size] += 1
    keys = sorted(lengths_m, key=lambda key: (key[0], key[1].diameter_mm, key[1].wall_mm))
    return Bill([BillLine(*key, lengths_m[key], valves[key]) for key in keys])


def present_bill(design: Design, pipes: Iterable[int] | None = None) -> Bill | None:
    """Return the bill for the design as it stands, for the given pipe indices or all pipes.

    A pipe with no size of its own takes the suggested one. Return None if a new pipe has neither.
    """
    sized = []
    for index in range(len(design.project.pipes)) if pipes is None else pipes:
        pipe, flow = design.project.pipes[index], design.flow_in(index)
        if size := design.sizer.own(pipe) or (flow and flow.suggested):
            sized.append((pipe, [Length(size, pipe.length_m)]))
        elif not pipe.existing:
            return None
    return bill_of(sized)


def _sum_if_known(costs: Sequence[float | None]) -> float | None:
    """Return the sum of the costs, or None if any is unknown."""
    return None if None in costs else sum(cost or 0.0 for cost in costs)
