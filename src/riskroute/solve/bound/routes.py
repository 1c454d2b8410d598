"""Many routes in arrays."""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np
from scipy import sparse

from riskroute.flight.segment import Segment
from riskroute.flight.value import flight_value, loss_chance, within_limits
from riskroute.legs.leg import Leg
from riskroute.model.arrays import Bools, Floats, Ints
from riskroute.solve.bound.network import NO_LEG, Network, flight_of


class Routes(NamedTuple):
    stops: Ints  # a row a route, padded with -1; a route from labelling may repeat a site
    types: Ints
    values: Floats

    def take(self, which: Ints | Bools | slice) -> "Routes":
        return Routes(self.stops[which], self.types[which], self.values[which])

    def visits(self, sites: int) -> sparse.csc_array:
        return visits_of(self.stops, sites)

    def repeats(self) -> Bools:
        ordered = np.sort(self.stops, axis=1)
        return np.any((ordered[:, 1:] == ordered[:, :-1]) & (ordered[:, 1:] >= 0), axis=1)

    def best_of_each_set(self) -> "Routes":
        """Of routes with the same type and sites, the most valuable."""
        random = np.random.default_rng(0)
        hashes = np.append(random.integers(1 << 62, size=self.stops.max(initial=0) + 1), 0)
        order = np.argsort(-self.values, kind="stable")
        keys = hashes[self.stops].sum(axis=1) + self.types
        return self.take(order[np.unique(keys[order], return_index=True)[1]])


def visits_of(stops: Ints, sites: int) -> sparse.csc_array:
    """(sites, routes): how often each route visits each site."""
    route, position = np.nonzero(stops >= 0)
    entries = np.ones(len(route)), (stops[route, position], route)
    return sparse.csc_array(entries, shape=(sites, len(stops)))


def joined(parts: Sequence[Routes]) -> Routes:
    width = max((part.stops.shape[1] for part in parts), default=1)
    stops = np.full((sum(len(part.values) for part in parts), width), -1, dtype=np.int32)
    row = 0
    for part in parts:
        stops[row : row + len(part.values), : part.stops.shape[1]] = part.stops
        row += len(part.values)
    types = np.concatenate([np.zeros(0, dtype=np.int64), *(part.types for part in parts)])
    return Routes(stops, types, np.concatenate([np.zeros(0), *(part.values for part in parts)]))


def segments_of(network: Network, stops: Ints) -> Segment:
    path = np.pad(stops, ((0, 0), (1, 1)), constant_values=-1)
    origins, destinations = path[:, :-1], path[:, 1:]
    flown = (origins >= 0) | (destinations >= 0)
    matrices = network.length, network.minutes, network.range_km, network.hazard
    way = Leg._make(np.sum(each[destinations, origins], axis=1, where=flown) for each in matrices)
    data = np.sum(network.values[stops], axis=1, where=stops >= 0)
    return flight_of(network.profile, way, data, (stops >= 0).sum(axis=1))


def cycles_of(stops: Ints) -> Iterator[tuple[int, Ints]]:
    """Each repeated site, with the stops since its last visit."""
    for position, site in enumerate(stops[stops >= 0].tolist()):
        if len(earlier := np.flatnonzero(stops[:position] == site)):
            yield site, stops[earlier[-1] : position]


def measured(network: Network, drone_type: int, stops: Ints) -> Routes:
    """These routes with their values, which are very low for those that break a limit."""
    flights = segments_of(network, stops)
    values = flight_value(network.profile, flights, loss_chance(flights))
    fits = within_limits(network.profile, flights)
    types = np.full(len(stops), drone_type, dtype=np.int64)
    return Routes(stops.astype(np.int32), types, np.where(fits, values, -NO_LEG))
