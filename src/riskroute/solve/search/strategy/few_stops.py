"""A first plan from the fewest launch points that have every site in reach.

Annealing opens and moves stops readily, but rarely finds the shifts of many that spare one.
"""

import math
from collections.abc import Iterator

import numpy as np

from riskroute.flight.launching import drives, sees, usable_launch_points
from riskroute.flight.solo import solo
from riskroute.legs.choose import legs_for
from riskroute.legs.leg import reach_km
from riskroute.model.arrays import Bools, Floats, Ints
from riskroute.model.plan import Flight
from riskroute.model.problem import Problem
from riskroute.solve.covering import smallest_cover
from riskroute.solve.search.state.instance import Instance
from riskroute.solve.search.strategy.dealing import deal

MOST_PAIRS = 30_000_000
# A site farther than this share of a battery's reach leaves little for the work.
FARTHEST = 0.25


def from_few_stops(problem: Problem, instance: Instance, seed: int, work: float) -> list[Flight]:
    """`work` is that of `smallest_cover`."""
    usable, legs, sites = usable_launch_points(problem), legs_for(problem), instance.sites
    if not 0 < len(usable) * len(sites) <= MOST_PAIRS:
        return []
    rows, fleet = np.arange(len(sites)), np.flatnonzero(instance.drones).tolist()
    km = np.vstack([legs.between(at, rows, legs.shortest_layer())[0].astype("f4") for at in usable])
    near = np.array([_near(problem, instance, drone_type, km) for drone_type in fleet])
    near &= sites.required | (sites.value > 0)
    if not near.any():
        return []
    chosen = smallest_cover(near.any(axis=0), seed, work)
    near, places = near[:, chosen], usable[chosen]
    served = near.any(axis=(0, 1))
    nearest = np.where(near.any(axis=0), km[chosen], np.inf).argmin(axis=0)
    own = near & served & (nearest == np.arange(len(chosen))[:, None])
    # A stop goes to the type that can serve most of it, and then to the nearest crew.
    away = drives(problem, instance.profiles.takeoff[fleet][:, None], places)
    type_of = (own.sum(axis=2) - away / (1 + away.max())).argmax(axis=0)
    flights: list[Flight] = []
    for at, drone_type in enumerate(fleet):
        stops = np.flatnonzero(type_of == at)
        ends = np.append(instance.profiles.takeoff[drone_type], places[stops])
        listed = [
            flight
            for stop in stops[_nearest_first(drives(problem, ends[:, None], ends))]
            for flight in _flights(problem, instance, drone_type, places[stop], rows[own[at, stop]])
        ]
        flights += deal(problem, instance, listed)
    return flights


def _near(problem: Problem, instance: Instance, drone_type: int, km: Floats) -> Bools:
    rows, usable = np.arange(km.shape[1]), usable_launch_points(problem)
    seen = (
        sees(problem, drone_type, usable[:, None], rows) & solo(problem, drone_type, rows).allowed
    )
    nearest = km.min(axis=0, where=seen, initial=np.inf)
    return seen & (km <= np.maximum(FARTHEST * reach_km(instance.profiles[drone_type]), nearest))


def _nearest_first(apart: Floats) -> Ints:
    """From the first of a square table through all the others, which are numbered from 0."""
    left, order = np.arange(len(apart)) > 0, [0]
    while left.any():
        order.append(int(np.flatnonzero(left)[apart[order[-1], left].argmin()]))
        left[order[-1]] = False
    return np.array(order[1:], np.int64) - 1


def _flights(
    problem: Problem, instance: Instance, drone_type: int, launch: int, rows: Ints
) -> Iterator[Flight]:
    """One tour, in pieces that about fit a battery and, if time counts, keep all drones busy."""
    if not len(rows):
        return
    legs, profile = legs_for(problem), legs_for(problem).profiles(drone_type)[0]
    ends = np.append(launch, rows)
    apart = legs.between(ends[:, None], ends, profile.layer)[0]
    rows = rows[_nearest_first(apart)]
    minutes = legs.flown(profile, np.append(launch, rows[:-1]), rows).minutes
    minutes = np.cumsum(minutes + instance.sites.minutes[rows])
    usable = min(profile.max_minutes, profile.max_range_km * profile.minutes_per_km)
    usable -= profile.flight_minutes + 2 * apart[0].mean() * profile.minutes_per_km
    count = max(
        math.ceil(minutes[-1] / max(usable, 1e-3)), math.ceil(len(rows) / profile.max_sites)
    )
    if problem.crew.hour_cost or problem.day_minutes is not None:
        abreast = min(instance.drones[drone_type], problem.crew.max_airborne or len(rows), 8)
        count = math.ceil(count / abreast) * abreast
    count = min(count, len(rows))
    for piece in np.split(
        rows, np.searchsorted(minutes, minutes[-1] * np.arange(1, count) / count)
    ):
        if len(piece):
            yield Flight(
                tuple(piece.tolist()), drone_type, launch=int(launch) - problem.first_launch
            )
