"""Decide whether a project's reliability can be judged by pressure, and hold what that needs."""

from __future__ import annotations

from collections.abc import Sequence
from typing import TYPE_CHECKING

from app.calculation.hydraulics.design import Design
from app.calculation.hydraulics.heads import no_elevations
from app.calculation.reliability.pressure.layout import Layout
from app.common.errors import Problem
from app.common.i18n import Text
from app.common.lazy import cached_property

if TYPE_CHECKING:  # the engine loads NumPy, which the textbook's tree does without
    from app.calculation.reliability.pressure.effects import Failures

NOT_ASKED = Problem(Text("Only connection was asked for."), ("pipes",))
UNSOLVED = Problem(Text("The flows did not converge for this failure."), ("pipes",))


class Basis:
    """A design whose heads are known, or else the problems that are `missing` for that.

    It keeps what each failure does, so variants with the same hydraulics can share it.
    """

    def __init__(self, design: Design) -> None:
        self.design = design
        self.missing: Sequence[Problem] = _missing(design)
        self._failures: Failures | None = None

    @cached_property
    def layout(self) -> Layout:
        assert self.design.draws
        return Layout(self.design.project, self.design.draws.node_flows_l_s)

    @property
    def work(self) -> int:
        """What has been solved so far, as `Failures.work` counts it."""
        return self._failures.work if self._failures else 0

    def failures(self, mean_draws_m3_h: Sequence[float]) -> Failures:
        """Return the network in the engine. Raise `InputError` if it cannot be solved whole."""
        from app.calculation.reliability.pressure.effects import Failures

        if self._failures is None:
            self._failures = Failures(self.design, self.layout, mean_draws_m3_h)
        return self._failures


def _missing(design: Design) -> list[Problem]:
    if not (design.required and design.draws and design.heads):
        return design.why_no_heads
    assert design.supply
    assert design.flows
    nodes, dry = design.project.nodes, {*design.flows.dry}
    drawing = [n for n in design.supply.forest.order if design.draws.node_flows_l_s[n] > 0]
    if groundless := sorted(node for node in drawing if nodes[node].elevation_m is None):
        return [no_elevations(design.project, groundless)]
    has_gaps = any(node not in design.heads.nodes and node not in dry for node in drawing)
    return design.missing if has_gaps else []
