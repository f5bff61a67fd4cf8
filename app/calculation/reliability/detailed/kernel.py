"""A block with rings, reduced to its junctions. Each chain between two becomes one place."""

import statistics
from collections.abc import Container, Iterator
from dataclasses import dataclass, field
from typing import NamedTuple

from app.calculation.reliability.detailed.blocks import Block
from app.calculation.reliability.detailed.system import Cause, System

ENTRY = 0


@dataclass
class Unit:
    """All the causes that shut the same places of a kernel. Units fail independently.

    Those of a chain are in their order along it.
    """

    shuts: tuple[int, ...]
    causes: list[Cause] = field(default_factory=list)

    @property
    def weight(self) -> complex:
        return sum((cause.weight for cause in self.causes), 0j)


class Chain(NamedTuple):
    """`places` are the system's, from the first end; `ends` and `number` are the kernel's."""

    number: int
    ends: tuple[int, int]
    places: list[int]


class Kernel:
    """Its places are numbered from the entry: first the `junctions`, and then the `chains`."""

    def __init__(self, system: System, block: Block, kept: Container[int]) -> None:
        """The places to be `kept` are junctions whatever their shape."""
        self._inside = inside = {block.entry, *block.places}
        self._ties = {place: [t for t in system.ties[place] if t in inside] for place in inside}
        # Given water at the entry, whatever would shut the entry is working.
        self.causes_at = {
            place: [cause for cause in system.causes_at[place] if block.entry not in cause.places]
            for place in block.places
        }
        self._system = system
        self.junctions = [
            block.entry,
            *(p for p in block.places if p in kept or not self._is_plain(p)),
        ]
        self._numbers = {place: number for number, place in enumerate(self.junctions)}
        self.arcs = [
            [self._numbers[t] for t in system.arcs[p] if t in self._numbers] for p in self.junctions
        ]
        self.chains = list(self._chains())
        self.units = self._units()
        self.own_unit = {
            unit.shuts[0]: n for n, unit in enumerate(self.units) if len(unit.shuts) == 1
        }

    def _is_plain(self, place: int) -> bool:
        """Two neighbours, both ways, and no cause that shuts more than it and one of them."""
        ties, arcs = self._ties[place], self._system.arcs
        if len(ties) != 2 or not all(t in arcs[place] and place in arcs[t] for t in ties):
            return False
        others = (
            (cause.places & self._inside) - {place}
            for cause in self.causes_at[place]
            if len(cause.places) > 1
        )
        return all(len(shut) < 2 and shut <= {*ties} for shut in others)

    def _chains(self) -> Iterator[Chain]:
        for start, junction in enumerate(self.junctions):
            for place in self._ties[junction]:
                number, before, places = len(self.arcs), junction, []
                while place not in self._numbers:
                    places.append(place)
                    before, place = place, sum(self._ties[place]) - before
                if places:
                    ends = start, self._numbers[place]
                    self._numbers |= dict.fromkeys(places, number)
                    self.arcs.append([*ends])
                    for end in ends:
                        self.arcs[end].append(number)
                    yield Chain(number, ends, places)

    def _units(self) -> list[Unit]:
        """A valve between a junction and a chain goes with the junction, which it shuts."""
        units: dict[tuple[int, ...], Unit] = {}
        places = (*self.junctions[1:], *(place for chain in self.chains for place in chain.places))
        order = {place: index for index, place in enumerate(places)}

        def along(cause: Cause) -> float:
            return statistics.fmean([order[place] for place in cause.places if place in order])

        causes = dict.fromkeys(cause for place in order for cause in self.causes_at[place])
        for cause in sorted(causes, key=along):
            numbers = sorted(
                {self._numbers[place] for place in cause.places if place in self._numbers}
            )
            shuts = tuple(n for n in numbers if n < len(self.junctions)) or tuple(numbers)
            units.setdefault(shuts, Unit(shuts)).causes.append(cause)
        return [*units.values()]
