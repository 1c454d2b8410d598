"""What the evaluator needs to know of the ground that a flight covers."""

from collections.abc import Sequence
from typing import NamedTuple, Protocol

from riskroute.model.arrays import Bools, Floats, Ints, Via
from riskroute.model.mission import Trace


class Measures(NamedTuple):
    """One entry a leg."""

    length_km: Floats
    extra_hazard: Floats  # from zones or the user's matrix, without the background rate
    forbidden: Bools  # enters a no-fly zone, or is missing from the user's matrix


class Ruler(Protocol):
    def measure(self, origins: Ints, destinations: Ints, via: Sequence[Via]) -> Measures:
        """Measure legs between places, along the given bends."""

    def apart_km(self, one: Floats, other: Floats) -> Floats:
        """In a straight line between positions. The arguments broadcast."""

    def in_space(self, positions: Floats) -> Floats:
        """As points of three coordinates in km, on the globe from its centre."""

    def safest_via(self, origin: int, destination: int, drone_type: int) -> Via:
        """The bends of the path of least hazard; none if there is no path."""

    def trace(self, origins: Ints, destinations: Ints, via: Sequence[Via]) -> list[Trace]:
        """The same legs as `measure` takes, as waypoints."""
