"""A job as crossover sees it: one limit, legs that are the same both ways, and a linear value.

That is exact for orienteering. Elsewhere it is close near the plan in hand, and the annealer has
the last word.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from riskroute.legs.lookup import legs_between
from riskroute.model.arrays import Floats, Ints
from riskroute.runtime.records import Records
from riskroute.solve.search.breeding.records import GAIN, USE
from riskroute.solve.search.state.instance import Instance
from riskroute.solve.search.state.records import NONE, Route, Routes
from riskroute.solve.search.state.routes import make_routes

_PAIRS_AT_ONCE = 50_000


class Outline(NamedTuple):
    instance: Instance
    profile: int
    legs: NDArray[np.float32]
    visits: Floats
    limit: float

    @property
    def round_trips(self) -> bool:
        profile = self.instance.profiles[self.profile]
        return bool(profile.takeoff == profile.landing)

    def links_of(self, routes: Routes) -> Ints:
        links, sites = np.full((len(self.legs), 2), NONE, np.int32), len(self.instance.sites)
        own = np.split(routes.sites, routes.starts[1:])
        for row, takeoff in enumerate(range(sites, len(links), 2)):
            path = np.concatenate([[takeoff], own[min(row, len(own) - 1)], [takeoff + 1]])
            links[path[1:], 0], links[path[1:-1], 1], links[takeoff, 0] = (
                path[:-1],
                path[2:],
                path[1],
            )
        return links

    def routes_of(self, links: Ints) -> Routes:
        count, pairs, done, paths = len(self.instance.sites), links.tolist(), set(), []
        for start in (*range(count, len(links), 2), *range(count + 1, len(links), 2)):
            if start not in done:
                path = [start, pairs[start][0]]
                while path[-1] < count:
                    path.append(sum(pairs[path[-1]]) - path[-2])
                done.add(path[-1])
                paths += [path[1:-1]] * (len(path) > 2)
        sites = np.array([site for path in paths for site in path], int)
        places, sizes = self.instance.sites.place[sites], [len(path) for path in paths]
        return make_routes(sites, places, sizes, [self.profile] * len(paths), range(len(paths)))


def outline_of(instance: Instance, flown: Records[Route], most_routes: int) -> Outline:
    """Near these routes, which are of one drone type."""
    row = int(np.bincount(flown.profile).argmax())
    profile, sites, count = instance.profiles[row], instance.sites, len(instance.sites)
    # In the order of a leg's minutes, range and hazard.
    limits = np.array([profile.max_minutes, profile.max_range_km, profile.max_hazard])
    used = np.array([flown.minutes.max(), flown.range_km.max(), flown.hazard.max()])
    tightest = int(np.argmax(used / limits.clip(1e-300)))
    fixed = profile.flight_minutes, 0.0, profile.flight_hazard
    survival = float(np.mean(1 - flown.loss))
    stake = survival * (flown.worth.mean() + profile.drone_value)
    weights = np.zeros((4, 2))
    weights[1 + tightest, USE] = 1
    weights[:, GAIN] = -profile.km_cost, -profile.minute_cost, 0.0, -stake

    places = np.concatenate([sites.place, [profile.takeoff, profile.landing] * most_routes])
    legs = _weighed_legs(instance, row, places.astype(np.int64), weights)
    legs[count:, count:] = 0  # a route with no site is not flown
    half_flight = (profile.flight_cost + stake * profile.flight_hazard) / 2
    legs[:count, count:, GAIN] -= half_flight
    legs[count:, :count, GAIN] -= half_flight
    visits = np.zeros((len(places), 2))
    visits[:count, USE] = (sites.minutes, 0.0, sites.hazard)[tightest]
    visits[:count, GAIN] = survival * sites.value - stake * sites.hazard
    limit = min(limits[tightest] - fixed[tightest], 1e3 * used[tightest] + 1e-9)
    return Outline(instance, row, legs, visits, float(limit))


def _weighed_legs(
    instance: Instance, profile: int, places: Ints, weights: Floats
) -> NDArray[np.float32]:
    nodes, record = len(places), instance.profiles[profile]
    legs = np.empty((nodes, nodes, 2), np.float32)
    step = max(_PAIRS_AT_ONCE // nodes, 1)
    for first in range(0, nodes, step):
        origins = places[first : first + step]
        found = np.empty((4, len(origins) * nodes))
        legs_between(
            instance.legs, record, np.repeat(origins, nodes), np.tile(places, len(origins)), found
        )
        own = legs[first : first + step]
        own[:] = np.einsum("kp,kc->pc", found.clip(max=1e15), weights).reshape(own.shape)
    for first in range(0, nodes, 256):
        band = slice(first, first + 256)
        mean = (legs[band, first:] + legs[first:, band].transpose(1, 0, 2)) / 2
        legs[band, first:], legs[first:, band] = mean, mean.transpose(1, 0, 2)
    return legs
