"""Find where to join the two sizes of a split pipe.

The linear program gives a whole pipe one flow. Once it is cut, the new node draws its share of the
path flow: the part above carries more, and the node needs a free head of its own. So the joint
moves downstream until the cut pipe keeps every limit, which the wider size alone always does.
"""

import math
from collections.abc import Mapping
from dataclasses import dataclass, replace

from app.calculation.hydraulics.bill import Length
from app.calculation.hydraulics.design import Design
from app.calculation.hydraulics.heads import least_free_head
from app.model.materials import Size

_JOINT_POSITIONS = 50


@dataclass(frozen=True)
class Split:
    """A pipe that is to be laid in two sizes, the wider one upstream."""

    design: Design
    pipe: int
    ends: tuple[int, ...]  # the upper node and the lower
    wide: Size
    narrow: Size
    heads_m: Mapping[int, float]  # as the linear program found them

    def lengths(self, wide_share: float) -> list[Length]:
        """Return the length of each size, the wider first and rounded up to a decimetre.

        The wider size takes at least `wide_share` of the pipe, and all of it if no joint will do.
        """
        length_m = self.design.project.pipes[self.pipe].length_m
        for step in range(_JOINT_POSITIONS if self.wide != self.narrow else 0):
            share = wide_share + (1 - wide_share) * step / _JOINT_POSITIONS
            wide_m = math.ceil(round(share * length_m * 10, 4)) / 10
            if 0 < wide_m <= length_m - 0.1 and self._meets_limits(wide_m):
                return [Length(self.wide, wide_m), Length(self.narrow, round(length_m - wide_m, 9))]
        return [Length(self.wide, length_m)]

    def _meets_limits(self, wide_m: float) -> bool:
        """Whether the pipe keeps its limits and heads if the wider size is this long."""
        design, pipe = self.design, self.design.project.pipes[self.pipe]
        flow, wide = design.flow_in(self.pipe), design.sizer.conduit(pipe, self.wide)
        assert design.draws
        assert flow
        assert wide
        share, path_l_s = wide_m / pipe.length_m, design.draws.path_flows_l_s[self.pipe]
        above = replace(wide, length_m=wide_m)
        above_l_s = abs(flow.flow_l_s) + path_l_s * (1 - share) / 2
        below = replace(wide, size=self.narrow, length_m=pipe.length_m - wide_m)
        below_l_s = abs(flow.flow_l_s) - path_l_s * share / 2

        upper_m, lower_m = (self.heads_m[node] for node in self.ends)
        joint_m = upper_m - above.loss_m(above_l_s)
        if not above.carries(above_l_s) or joint_m - below.loss_m(below_l_s) < lower_m - 1e-4:
            return False
        high_m, low_m = (design.project.nodes[node].elevation_m for node in self.ends)
        if high_m is None or low_m is None:
            return True
        min_free_head_m = least_free_head(design.project.hydraulics).value if path_l_s else 0.0
        return joint_m >= high_m + (low_m - high_m) * share + min_free_head_m
