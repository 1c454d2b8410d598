"""Names for the array types used throughout."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

Floats = NDArray[np.float64]
Ints = NDArray[np.integer[Any]]
Bools = NDArray[np.bool_]

# x, y in kilometres on a plane; latitude, longitude in degrees on the globe.
Point = tuple[float, float]
# The points at which a leg bends, without its two ends.
Via = tuple[Point, ...]
