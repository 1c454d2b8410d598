"""A first plan from few, well-chosen launch points.

Annealing opens and moves stops readily, but rarely finds the shifts of many that spare one, or the
better valley for a whole day.
"""

from bisect import bisect_left
from collections.abc import Iterator
from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace

import numpy as np

from riskroute.flight.launching import sees, usable_launch_points
from riskroute.flight.solo import solo
from riskroute.legs.choose import legs_for
from riskroute.legs.leg import reach_km
from riskroute.legs.scoring import score_flights
from riskroute.model.arrays import Bools, Floats, Ints
from riskroute.model.plan import Flight
from riskroute.model.problem import Problem
from riskroute.solve.run import Run
from riskroute.solve.search.starts.covering import smallest_cover
from riskroute.solve.search.starts.dealing import to_drones
from riskroute.solve.search.starts.sketching import improved, sketch_of, value_of
from riskroute.solve.search.state.instance import Instance

MOST_PAIRS = 30_000_000
MOST_IN_REACH = 6_000_000  # of those pairs
MOST_LAUNCH_POINTS = 3_000
MOST_AT_A_STOP = 3_000  # sites; with more, the choice of stops is the least of the job
# A site farther than this share of a battery's reach leaves little for the work.
FARTHEST = 0.25
OPERATIONS_PER_SECOND = 8e8


def from_few_stops(problem: Problem, instance: Instance, run: Run, seconds: float) -> list[Flight]:
    """It takes at most about so many seconds, which it counts in operations."""
    usable, legs, sites = usable_launch_points(problem), legs_for(problem), instance.sites
    random = np.random.default_rng(run.seed)
    most = min(MOST_LAUNCH_POINTS, MOST_PAIRS // (len(sites) * len(instance.drones)))
    places = np.sort(random.permutation(usable)[:most])
    rows, fleet = np.arange(len(sites)), np.flatnonzero(instance.drones).tolist()
    km = np.array([legs.between(at, rows, legs.shortest_layer())[0].astype("f4") for at in places])
    near = np.zeros((len(instance.drones), len(places), len(sites)), bool)
    for row in fleet if len(places) else ():
        near[row] = _near(problem, instance, row, places, km) & (sites.required | (sites.value > 0))
    reached, work = np.any(near, axis=0), seconds * OPERATIONS_PER_SECOND / 3
    if not reached.any() or reached.sum(axis=1).max() > MOST_AT_A_STOP:
        return []
    if reached.sum() > MOST_IN_REACH:
        kept = np.sort(random.permutation(len(places))[: MOST_IN_REACH // MOST_AT_A_STOP])
        places, km, near, reached = places[kept], km[kept], near[:, kept], reached[kept]

    def flights_from(stop: int, own: Ints, types: list[int], counts: range) -> list[Flight]:
        row = max(types, key=lambda row: (near[row, stop, own].sum(), instance.drones[row]))
        own = own[near[row, stop, own]]
        return list(_flights(problem, instance, row, places[stop], own, counts))

    cover = smallest_cover(reached, int(random.integers(2**31)), work)
    owners = cover[np.where(reached[cover], km[cover], np.inf).argmin(axis=0)]
    sample = [
        flight
        for stop in cover
        for flight in flights_from(
            stop, rows[reached[stop] & (owners == stop)], fleet, range(1, len(rows) + 1)
        )
    ]
    sketch = sketch_of(instance, score_flights(problem, sample), places, reached, cover)
    seeds = random.integers(2**62, size=run.threads).tolist()
    with ThreadPoolExecutor(run.threads) as pool:
        sketch = max(
            pool.map(lambda seed: improved(sketch, seed, 2 * work, run), seeds), key=value_of
        )
    flights: list[Flight] = []
    for index, shift in enumerate(sketch.shifts[:]):
        home, day = problem.first_base + shift.home - len(places), shift.number + 1
        types = [row for row in fleet if instance.profiles[row].takeoff == home]
        stops = sketch.tours[index, : shift.stops]
        own = np.flatnonzero(np.isin(sketch.owners, stops))
        if not len(own):
            continue
        pairs = np.ix_(stops, own)
        nearest = np.where(reached[pairs], km[pairs], np.inf).argmin(axis=0)
        share = max(int(min(shift.flights / shift.stops, len(rows))), 1)
        hurried = problem.crew.hour_cost or problem.day_minutes is not None
        abreast = min(int(shift.abreast), share) if hurried else 1
        # If the batteries run out, no stop gets more than its share of them.
        for most in (len(rows) + abreast, share):
            listed = [
                replace(flight, day=day, start_min=rank)
                for rank, stop in enumerate(stops)
                for flight in flights_from(
                    stop, own[nearest == rank], types, range(abreast, most + 1, abreast)
                )
            ]
            if len(listed) <= shift.flights:
                break
        flights += to_drones(instance, listed)
    return flights


def _near(problem: Problem, instance: Instance, drone_type: int, places: Ints, km: Floats) -> Bools:
    rows = np.arange(km.shape[1])
    seen = (
        sees(problem, drone_type, places[:, None], rows) & solo(problem, drone_type, rows).allowed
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
    problem: Problem, instance: Instance, drone_type: int, launch: int, rows: Ints, counts: range
) -> Iterator[Flight]:
    """One tour, cut into the least of these numbers of pieces that about fit a battery."""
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
    needed = max(minutes[-1] / max(usable, 1e-3), len(rows) / profile.max_sites)
    count = min(counts[min(bisect_left(counts, needed), len(counts) - 1)], len(rows))
    cuts, row = np.searchsorted(minutes, minutes[-1] * np.arange(1, count) / count), int(launch)
    for piece in filter(len, np.split(rows, cuts)):
        yield Flight(tuple(piece.tolist()), drone_type, launch=row - problem.first_launch)
