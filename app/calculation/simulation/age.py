"""Find the age that water reaches if a simulation's flows go on repeating.

A day's simulation cannot show water older than a day, and a dead end's is often a week old. So the
age is found from the mean flows: each node mixes what comes to it, and each pipe and tank adds its
volume divided by the flow through it.
"""

import math
from typing import Any, NamedTuple

import numpy as np

from app.calculation.epanet.toolkit import Flags, Floats
from app.common.i18n.units import HOURS_A_YEAR

_STILL_M3_H = 1e-3


class MeanFlows(NamedTuple):
    """The mean flows along and against each link in m³/h, and the volumes that hold the water.

    `entering_m3_h` is the fresh water that enters at each node, and `is_source` marks reservoirs.
    """

    ends: Any
    forward_m3_h: Floats
    backward_m3_h: Floats
    link_volumes_m3: Floats
    node_volumes_m3: Floats
    entering_m3_h: Floats
    is_source: Flags


def mean_ages_h(flows: MeanFlows) -> list[float]:
    """Return the mean age of the water at each node, or infinity where it is over a year."""
    from scipy.sparse import csc_array, diags_array
    from scipy.sparse.linalg import spsolve

    size = len(flows.node_volumes_m3)
    starts, ends = np.concatenate([flows.ends, flows.ends[::-1]], axis=1)
    rates = np.concatenate([flows.forward_m3_h, flows.backward_m3_h])
    through = np.tile(np.maximum(flows.forward_m3_h + flows.backward_m3_h, _STILL_M3_H), 2)
    rates[flows.is_source[ends]] = 0.0  # a source's own water is new, whatever flows into it
    held_m3 = np.bincount(ends, np.tile(flows.link_volumes_m3, 2) * rates / through, size)
    arriving = np.bincount(ends, rates, size) + flows.entering_m3_h
    # A tank that only empties gives water of unknown age, which counts from the tank.
    passing = np.maximum(arriving, np.bincount(starts, rates, size))
    is_still = (passing < _STILL_M3_H) & ~flows.is_source
    mixing = diags_array(passing * (1 + 1e-12) + 1e-12) - csc_array(
        (rates, (ends, starts)), shape=(size, size)
    )
    ages_h = spsolve(csc_array(mixing), held_m3 + flows.node_volumes_m3)
    ages: list[float] = np.where(is_still | (ages_h > HOURS_A_YEAR), math.inf, ages_h).tolist()
    return ages
