"""Find the nodes that no open link joins to a reservoir or a tank."""

from typing import Any

import numpy as np
from scipy.sparse import csr_array
from scipy.sparse.csgraph import connected_components

from app.calculation.epanet.network import Junction, Network, PipeLink
from app.calculation.epanet.toolkit import Flags


class Reach:
    """The connections of a network. `ends` holds the links' start nodes and end nodes.

    Most links are plain pipes, which stay open. The parts that they form are found once, and each
    question then only has to join those parts by the few links that can close.
    """

    def __init__(self, network: Network, ends: Any) -> None:
        self._ends = ends
        self._is_fixed = np.array([not isinstance(node, Junction) for node in network.nodes])
        ruled = {link for rule in network.rules for link in rule.links}
        is_plain = [
            isinstance(link, PipeLink)
            and not (link.is_closed or link.has_check_valve or link.name in ruled)
            for link in network.links
        ]
        self._stays_open = np.array(is_plain) & ~self._is_fixed[ends].any(axis=0)
        self._part_of = self.parts(self._stays_open)
        self._switched = np.flatnonzero(~self._stays_open)
        self._fed_parts = set(self._part_of[self._is_fixed].tolist())
        self._onward: list[list[tuple[int, int]]] = [[] for _ in range(self._part_of.max() + 1)]
        for number, (start, end) in enumerate(self._part_of[ends[:, self._switched]].T.tolist()):
            self._onward[start].append((end, number))
            self._onward[end].append((start, number))
        self._last: tuple[bytes, Flags] | None = None

    def cut_off(self, is_open: Flags) -> Flags:
        """Return, for each node, whether it is cut off while only these links are open."""
        if not (self._last and self._last[0] == is_open.tobytes()):
            if (self._stays_open & ~is_open).any():
                parts = self.parts(is_open)
                is_fed = np.zeros(len(parts), bool)
                is_fed[parts[self._is_fixed]] = True
            else:
                parts, is_fed = self._part_of, self._fed(is_open[self._switched].tolist())
            self._last = is_open.tobytes(), ~is_fed[parts]
        return self._last[1]

    def parts(self, is_open: Flags) -> Any:
        """Return, for each node, the number of the connected part that it is in."""
        size, (starts, ends) = len(self._is_fixed), self._ends[:, is_open]
        graph = csr_array((np.ones(len(starts)), (starts, ends)), shape=(size, size))
        return connected_components(graph, directed=False)[1]

    def _fed(self, is_open: list[bool]) -> Flags:
        fed, waiting = set(self._fed_parts), list(self._fed_parts)
        while waiting:
            for part, link in self._onward[waiting.pop()]:
                if is_open[link] and part not in fed:
                    fed.add(part)
                    waiting.append(part)
        is_fed = np.zeros(len(self._onward), bool)
        is_fed[list(fed)] = True
        return is_fed
