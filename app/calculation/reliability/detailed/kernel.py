"""Reduce a block with loops to its kernel: the junctions, and one vertex for each chain.

A chain is a run of vertices in series between two junctions. `mesh` has a worked example.
"""

from collections.abc import Container, Iterable, Iterator, Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

from app.calculation.reliability.detailed.blocks import Block
from app.calculation.reliability.detailed.system import Cause, System

ENTRY = 0


@dataclass
class Unit:
    """A group of all the causes that shut the same vertices of a kernel.

    Units fail independently. The causes of a chain's unit are in their order along the chain.
    """

    shuts: tuple[int, ...]
    causes: list[Cause] = field(default_factory=list)

    @property
    def weight(self) -> complex:
        """The sum of its causes' weights (`weights.py`): it is down while any cause is."""
        return sum((cause.weight for cause in self.causes), 0j)


class Chain(NamedTuple):
    """A run of vertices in series between two junctions.

    `vertices` are numbered as in the system, and listed from the first end. `ends` and the chain's
    own `number` are vertices of the kernel.
    """

    number: int
    ends: tuple[int, int]
    vertices: list[int]


class Kernel:
    """The graph of a block in which each chain is reduced to one vertex.

    Its vertices are numbered from the entry: first the `junctions`, and then the `chains`.
    `own_unit` gives, for a vertex, the index of the unit that shuts it and no other.
    """

    def __init__(self, system: System, block: Block, kept: Container[int]) -> None:
        """Reduce the block. The vertices in `kept` stay junctions, even with two neighbours."""
        self._inside = inside = {block.entry, *block.vertices}
        self._neighbours = {
            vertex: [t for t in system.neighbours[vertex] if t in inside] for vertex in inside
        }
        # Given water at the entry, whatever would shut the entry is working.
        self.causes_at = {
            vertex: [
                cause for cause in system.causes_at[vertex] if block.entry not in cause.vertices
            ]
            for vertex in block.vertices
        }
        self._system = system
        self.junctions = [
            block.entry,
            *(v for v in block.vertices if v in kept or not self._is_in_chain(v)),
        ]
        self._numbers = {vertex: number for number, vertex in enumerate(self.junctions)}
        self.arcs = [
            [self._numbers[t] for t in system.arcs[v] if t in self._numbers] for v in self.junctions
        ]
        self.chains = list(self._chains())
        self.units = self._units()
        self.own_unit = {
            unit.shuts[0]: n for n, unit in enumerate(self.units) if len(unit.shuts) == 1
        }

    def states_shutting(self, states_of_units: Sequence[Iterable[int]]) -> dict[int, set[int]]:
        """Return the states that shut each vertex, given those in which each unit is down."""
        shutting: dict[int, set[int]] = {}
        for unit, states in zip(self.units, states_of_units, strict=True):
            for vertex in unit.shuts:
                shutting.setdefault(vertex, set()).update(states)
        return shutting

    def _is_in_chain(self, vertex: int) -> bool:
        """Whether a vertex can be part of a chain.

        It must have two neighbours, pass water both ways, and have no cause that shuts more than
        itself and one of them.
        """
        neighbours, arcs = self._neighbours[vertex], self._system.arcs
        if len(neighbours) != 2 or not all(
            t in arcs[vertex] and vertex in arcs[t] for t in neighbours
        ):
            return False
        others = (
            (cause.vertices & self._inside) - {vertex}
            for cause in self.causes_at[vertex]
            if len(cause.vertices) > 1
        )
        return all(len(shut) < 2 and shut <= {*neighbours} for shut in others)

    def _chains(self) -> Iterator[Chain]:
        """Yield the chains, and add each to the kernel as a vertex with arcs to its ends."""
        for start, junction in enumerate(self.junctions):
            for vertex in self._neighbours[junction]:
                number, before, vertices = len(self.arcs), junction, []
                while vertex not in self._numbers:
                    vertices.append(vertex)
                    before, vertex = vertex, sum(self._neighbours[vertex]) - before
                if vertices:
                    ends = start, self._numbers[vertex]
                    self._numbers |= dict.fromkeys(vertices, number)
                    self.arcs.append([*ends])
                    for end in ends:
                        self.arcs[end].append(number)
                    yield Chain(number, ends, vertices)

    def _units(self) -> list[Unit]:
        """Group the causes into units by the kernel's vertices that they shut.

        A valve between a junction and a chain goes with the junction, which it shuts.
        """
        units: dict[tuple[int, ...], Unit] = {}
        vertices = (
            *self.junctions[1:],
            *(vertex for chain in self.chains for vertex in chain.vertices),
        )
        order = {vertex: index for index, vertex in enumerate(vertices)}

        def along(cause: Cause) -> float:
            places = [order[vertex] for vertex in cause.vertices if vertex in order]
            return sum(places) / len(places)

        causes = dict.fromkeys(cause for vertex in order for cause in self.causes_at[vertex])
        for cause in sorted(causes, key=along):
            numbers = sorted(
                {self._numbers[vertex] for vertex in cause.vertices if vertex in self._numbers}
            )
            shuts = tuple(n for n in numbers if n < len(self.junctions)) or tuple(numbers)
            units.setdefault(shuts, Unit(shuts)).causes.append(cause)
        return [*units.values()]
