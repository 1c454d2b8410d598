"""Straight legs, on a plane or the globe. The other kinds of leg refine this class."""

import math
from collections.abc import Sequence
from functools import cached_property
from itertools import pairwise

import numpy as np

from riskroute.geo.distance import between_points, distance_km, to_points
from riskroute.legs.leg import Leg, cruise, reach_km
from riskroute.legs.profile import Profile, profile_of
from riskroute.legs.table import LegTable, no_layers
from riskroute.model.arrays import Floats, Ints, Via
from riskroute.model.evaluation.ruler import Measures
from riskroute.model.problem import Problem


class Legs:
    """The legs between a problem's places (rows of `problem.places`)."""

    def __init__(self, problem: Problem) -> None:
        self.problem = problem
        self.points = to_points(problem.places, problem.geographic)

    @cached_property
    def table(self) -> LegTable:
        return LegTable(self.points, self.problem.geographic, no_layers(), no_layers())

    def safest_layer(self, drone_type: int) -> int:
        """The table's layer of least hazard for this type, the shorter path on a tie."""
        return 0

    def shortest_layer(self) -> int:
        """The table's layer of least length, for flights that the safest would put out of range."""
        return 0

    def profiles(self, drone_type: int) -> list[Profile]:
        """The type on its safest legs, and then on the shortest if those can be of use."""
        plain = profile_of(self.problem, drone_type)
        safest = plain._replace(
            layer=int(self.safest_layer(drone_type)),
            missing_km=self._missing_km,
            max_range_km=min(plain.max_range_km, self._missing_km / 2),
        )
        if safest.layer == self.shortest_layer() or reach_km(plain) == math.inf:
            return [safest]
        return [safest, safest._replace(layer=self.shortest_layer())]

    @cached_property
    def _missing_km(self) -> float:
        """Twice as long as any real flight, or infinite if every leg exists."""
        longest, missing = 1.0, False
        for layer in self.table.length_km:
            real = np.isfinite(layer)
            missing |= not real.all()
            longest = max(longest, float(layer.max(where=real, initial=0.0)))
        return 2 * longest * (len(self.points) + 1) if missing else math.inf

    def flown(self, profile: Profile, origins: Ints | int, destinations: Ints | int) -> Leg:
        """`lookup.leg_between` for whole arrays. The arguments broadcast."""
        km, extra_hazard = self.between(origins, destinations, profile.layer)
        return cruise(profile, np.minimum(km, profile.missing_km), extra_hazard)

    def via(self, origin: int, destination: int, layer: int) -> Via:
        """The bends of the path behind an entry of the table; none if there is no path."""
        return ()

    def bend_positions(self, layer: int) -> Floats:
        """Where the legs of a layer may bend."""
        return np.zeros((0, 2))

    def bends_from(self, source: int, layer: int) -> Ints:
        """A row for each later place: the bends from there back to the source, padded with -1.

        Bends are numbered on from the places, in the order of `bend_positions`.
        """
        return np.zeros((len(self.points) - source - 1, 0), np.int64)

    def vias(self, profile: Profile, stops: Sequence[int]) -> tuple[Via, ...] | None:
        """The bends of a flight arriving at these places; None, as implied, on the safest legs."""
        if profile.layer == self.safest_layer(profile.drone_type):
            return None
        legs, exits = pairwise((profile.takeoff, *stops, profile.landing)), self.problem.other_ends
        return tuple(self.via(int(exits[a]), b, profile.layer) for a, b in legs)

    def safest_via(self, origin: int, destination: int, drone_type: int) -> Via:
        return self.via(origin, destination, self.safest_layer(drone_type))

    def barrier(
        self, drone_type: int, takeoff: int, site: int, no_leg: bool
    ) -> tuple[str, str] | None:
        """What, beyond zones and limits, keeps this type from the site: a kind and a reason."""
        return None

    def obstruction(self, place: int) -> str | None:
        """Why no leg can touch this place, as in "inside no-fly zone 'airport'"."""
        return None

    def measure(self, origins: Ints, destinations: Ints, via: Sequence[Via]) -> Measures:
        """Measure legs along the given bends, without the table."""
        places, geographic = self.problem.places, self.problem.geographic
        lengths = between_points(self.points[origins], self.points[destinations], geographic)
        for leg, bends in enumerate(via):
            if bends:
                path = np.vstack([places[origins[leg]], bends, places[destinations[leg]]])
                lengths[leg] = distance_km(path[:-1], path[1:], geographic).sum()
        return Measures(lengths, np.zeros(len(lengths)), np.zeros(len(lengths), dtype=bool))

    def between(
        self, origins: Ints | int, destinations: Ints | int, layer: int = 0
    ) -> tuple[Floats, Floats]:
        """Length and extra hazard as the table has them. The arguments broadcast."""
        table = self.table
        if len(table.length_km):
            lengths = table.length_km[layer, origins, destinations]
        else:
            lengths = between_points(
                self.points[origins], self.points[destinations], table.on_globe
            )
        if len(table.extra_hazard):
            return lengths, table.extra_hazard[layer, origins, destinations]
        return lengths, np.zeros_like(lengths)
