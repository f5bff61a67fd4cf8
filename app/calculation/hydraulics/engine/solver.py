"""Solve a compiled network, and add by iteration the three things that EPANET lacks.

Shevelev's formulas: each pipe gets the Hazen-Williams C that loses the same head at its flow.
A least free head for each node: EPANET has one for all, so the other nodes' draws are scaled.
Cut-off nodes: EPANET would draw their water through closed pipes, so their draws are taken away.
"""

from typing import Any, NamedTuple, get_args

import numpy as np

from app.calculation.epanet.inp import MIN_HEAD_RANGE_M
from app.calculation.epanet.toolkit import Engine, Flags, Floats, SingularError, State
from app.calculation.hydraulics import friction
from app.calculation.hydraulics.conduit import velocity_m_s
from app.calculation.hydraulics.engine.compiler import Compiled
from app.calculation.hydraulics.engine.reach import Reach
from app.common.errors import InputError, Problem
from app.common.i18n import Text
from app.common.lazy import cached_property
from app.model.materials import MaterialKind

_MAX_ROUNDS = 40
_MIN_VELOCITY_M_S = 1e-3  # a still pipe has no equivalent C
_SCALE_TOLERANCE = 1e-5

NO_CONVERGENCE = Problem(
    Text(
        "The flows in the network did not converge, so there is no result. Look for a length, a"
        " diameter, a draw or a head that is far off the others."
    ),
    ("pipes",),
)


class Solution(NamedTuple):
    """The heads and flows at one moment, by the indices of the network's nodes and links.

    `outflows_l_s` is all that leaves at a node; it is negative where a reservoir or a tank feeds.
    """

    heads_m: Floats
    flows_l_s: Floats
    outflows_l_s: Floats
    is_cut_off: Flags
    has_converged: bool


class Solver:
    """A compiled network in the engine. `tolerance_m` bounds the error of Shevelev's losses."""

    def __init__(self, compiled: Compiled, tolerance_m: float, *, is_firm: bool = True) -> None:
        network = compiled.network
        network.make_solvable()
        self.engine, self._settings = Engine(network, is_firm=is_firm), network.settings
        self.elevations_m = np.array([network.elevation_m(n) for n in range(len(network.nodes))])
        self.ends = np.array([(link.start, link.end) for link in network.links]).T
        is_shevelev = compiled.project.hydraulics.formula == "shevelev" and compiled.conduits
        self._shevelev = _Shevelev(compiled, self.engine, tolerance_m) if is_shevelev else None
        self._network, self._nobody = network, np.zeros(len(network.nodes), bool)

    @cached_property
    def _reach(self) -> Reach:
        return Reach(self._network, self.ends)

    def resize(self, pipe: int, bore_m: float) -> None:
        self.engine.set_bore(pipe, 1000 * bore_m)
        if self._shevelev:
            self._shevelev.resize(pipe, bore_m)

    def padded(self, by_project_node: Any) -> Floats:
        """Return values for the project's nodes, followed by zeros for the added nodes."""
        values = np.zeros(len(self.elevations_m))
        values[: len(by_project_node)] = by_project_node
        return values

    def solve(
        self,
        draws_l_s: Floats,
        full_draw_heads_m: Floats | None = None,
        *,
        finds_cut_off: bool = True,
    ) -> Solution:
        """Solve for the engine's present time, or raise `InputError` if that is impossible.

        With `full_draw_heads_m`, a node whose free head is lower gets only a part of its draw.
        """
        try:
            state = self._balanced(draws_l_s, full_draw_heads_m)
            is_cut_off = self._reach.cut_off(state.is_open) if finds_cut_off else self._nobody
            if draws_l_s[is_cut_off].any():
                state = self._balanced(np.where(is_cut_off, 0.0, draws_l_s), full_draw_heads_m)
                self._drain(state, is_cut_off, draws_l_s)
        except SingularError:
            raise InputError(NO_CONVERGENCE) from None
        return Solution(
            state.heads_m, state.flows_l_s, state.outflows_l_s, is_cut_off, state.has_converged
        )

    def _balanced(self, draws_l_s: Floats, full_draw_heads_m: Floats | None) -> State:
        """Solve until the pipes' equivalent C and the scaling of the draws have settled."""
        if full_draw_heads_m is None and not self._shevelev:
            self.engine.set_full_draw_head(None)
            self.engine.set_draws(draws_l_s)
            return self.engine.solve()
        scales = np.ones(len(draws_l_s))
        is_drawing = draws_l_s > 0
        required_m = None if full_draw_heads_m is None else full_draw_heads_m[is_drawing]
        greatest_m = None if required_m is None else required_m.max(initial=0)
        is_uneven = required_m is not None and required_m.min(initial=np.inf) < greatest_m
        self.engine.set_full_draw_head(greatest_m)
        for _ in range(_MAX_ROUNDS):
            self.engine.set_draws(draws_l_s * scales)
            state = self.engine.solve()
            is_settled = not self._shevelev or self._shevelev.adjust(state.flows_l_s)
            if is_uneven and required_m is not None:
                free_m = (state.heads_m - self.elevations_m)[is_drawing]
                before, scales[is_drawing] = scales[is_drawing], self._scales(free_m, required_m)
                is_settled &= bool(np.allclose(scales[is_drawing], before, rtol=_SCALE_TOLERANCE))
            if is_settled or not state.has_converged:
                break
        return state

    def _scales(self, free_m: Floats, required_m: Floats) -> Floats:
        """Return the factors that make draws full at their own heads, not at the greatest."""
        stop_m = self._settings.no_draw_head_m
        own_m = np.maximum(required_m - stop_m, MIN_HEAD_RANGE_M)
        common_m = own_m.max()
        scales: Floats = (
            common_m / np.clip(free_m - stop_m, own_m, common_m)
        ) ** self._settings.draw_exponent
        return scales

    def _drain(self, state: State, is_cut_off: Flags, draws_l_s: Floats) -> None:
        """Take the pressure out of the cut-off parts that have a draw. The others keep theirs."""
        parts = self._reach.parts(is_cut_off[self.ends].all(axis=0) & state.is_open)
        is_drained = np.isin(parts, parts[is_cut_off & (draws_l_s > 0)])
        state.heads_m[is_drained] = self.elevations_m[is_drained]


class _Shevelev:
    """The Hazen-Williams C that stands for Shevelev's formula in each pipe."""

    def __init__(self, compiled: Compiled, engine: Engine, tolerance_m: float) -> None:
        self._engine, self._tolerance_m = engine, tolerance_m
        conduits, links = compiled.conduits, compiled.network.links
        self._pipes = np.array(list(conduits))
        self._bores_m: Any = np.array([conduit.bore_m for conduit in conduits.values()])
        self._lengths_m = np.array([conduit.length_m for conduit in conduits.values()])
        kinds = np.array([conduit.kind for conduit in conduits.values()])
        self._kinds = {kind: kinds == kind for kind in get_args(MaterialKind) if kind in kinds}
        self._min_flows_m3_s = _MIN_VELOCITY_M_S * np.pi * self._bores_m**2 / 4
        self._by_link = np.ones(len(links))
        self._c: Any = np.array([getattr(links[pipe], "roughness", 1.0) for pipe in conduits])

    def resize(self, pipe: int, bore_m: float) -> None:
        self._bores_m[self._pipes == pipe] = bore_m

    def adjust(self, flows_l_s: Floats) -> bool:
        """Fit each C to these flows. Return whether the last ones were already close enough."""
        flows: Any = np.maximum(np.abs(flows_l_s[self._pipes]) / 1000, self._min_flows_m3_s)
        velocities: Any = velocity_m_s(flows, self._bores_m, np.pi)
        gradients: Any = np.empty_like(flows)
        for kind, is_of_kind in self._kinds.items():
            for is_fast in (False, True):
                among = is_of_kind & ((velocities >= friction.FULLY_ROUGH_FROM_M_S) == is_fast)
                gradients[among] = friction.shevelev_in_regime(
                    kind, velocities[among], self._bores_m[among], is_fast=is_fast
                )
        solved = friction.hazen_williams(flows, self._bores_m, self._c)
        errors_m = np.abs(solved - gradients) * self._lengths_m
        if errors_m.sum() <= self._tolerance_m:
            return True
        self._c = self._by_link[self._pipes] = friction.equivalent_c(
            gradients, flows, self._bores_m
        )
        self._engine.set_roughness(self._by_link)
        return False
