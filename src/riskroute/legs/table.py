"""Legs in the form that compiled code reads."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from riskroute.model.arrays import Floats
from riskroute.runtime.records import Records, plain_records


class Crossing:
    """The part of an area that is flown on arriving at a place. Elsewhere it has no length."""

    exit: int  # the place where the drone then is
    km: float
    extra_hazard: float


class LegTable(NamedTuple):
    """Straight legs are computed from `points`; all others are looked up.

    A layer is one choice of path for every pair of places, such as the safest or the shortest.
    Where there is no path, the length is infinite and the extra hazard 0.
    Lengths and hazards are between places. `timing` is from arriving at one place to having
    crossed at the next, as are the legs of `lookup.leg_between`.
    """

    points: Floats  # (places, 3) km: x, y, 0 on a plane, Earth-centred on the globe
    on_globe: bool
    length_km: Floats  # (layers, places, places), or empty for straight legs
    extra_hazard: Floats  # the same shape, or empty where it is 0 throughout
    # (timing layers, places, places, 2): minutes and range used, rounded up; infinite if no leg.
    timing: NDArray[np.float32] = np.zeros((0, 0, 0, 2), np.float32)
    crossings: Records[Crossing] = plain_records(0, Crossing)  # by place; empty without areas


def no_layers() -> Floats:
    return np.zeros((0, 0, 0))
