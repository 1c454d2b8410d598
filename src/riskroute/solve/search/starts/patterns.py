"""A first plan that flies the areas' patterns one after another, cut into the best flights.

This is route first, cluster second (Beasley, 1983). Inserting parts one at a time rarely finds a
whole pattern again, and starting from this the search cannot end below it.
"""

from collections.abc import Iterator
from itertools import groupby

import numpy as np

from riskroute.flight.launching import sees, usable_launch_points
from riskroute.flight.segment import Segment, join, takeoff_and_landing, travel, visit, without
from riskroute.flight.solo import solo
from riskroute.flight.value import flight_value, loss_chance, within_limits
from riskroute.legs.choose import legs_for
from riskroute.legs.leg import reach_km
from riskroute.legs.profile import Profile
from riskroute.legs.straight import Legs
from riskroute.model.arrays import Bools, Floats, Ints
from riskroute.model.plan import Flight
from riskroute.model.problem import Problem
from riskroute.solve.search.starts.dealing import deal
from riskroute.solve.search.state.instance import Instance


def along_patterns(problem: Problem, instance: Instance) -> list[Flight]:
    """Each type in turn takes its best flights over the parts that are left."""
    legs, rows = legs_for(problem), np.arange(len(problem.sites))
    left, flights = np.ones(len(rows), bool), []
    for drone_type in range(len(problem.drones)):
        profile = Profile._make(instance.profiles[name][drone_type] for name in Profile._fields)
        tour = _tour(legs, profile, left & solo(problem, drone_type, rows).allowed)
        own = []
        for launch, stops in _by_launch(problem, drone_type, tour):
            if launch is not None:
                place = problem.first_launch + launch
                profile = profile._replace(takeoff=place, landing=place)
            for places in _split(legs, instance, profile, stops):
                sites = tuple(_sites_at(problem, places).tolist())
                backwards = frozenset(sites).difference(places.tolist())
                own.append(Flight(sites, drone_type, backwards=backwards, launch=launch))
        for flight in deal(problem, instance, own):
            left[list(flight.sites)] = False
            flights.append(flight)
    return flights


def _by_launch(problem: Problem, drone_type: int, tour: Ints) -> Iterator[tuple[int | None, Ints]]:
    """Runs of the tour, each from the launch point in the midst of as much of an area as can be."""
    if not problem.crew.launch_points:
        yield None, tour
        return
    usable, legs = usable_launch_points(problem), legs_for(problem)
    reach = reach_km(legs.profiles(drone_type)[0])
    ids = problem.sites.ids
    areas = [ids[row].rpartition("#")[0] for row in _sites_at(problem, tour)]
    for _, own in groupby(range(len(tour)), areas.__getitem__):
        stops = tour[list(own)]
        km = legs.between(usable[:, None], stops, legs.shortest_layer())[0]
        seen = sees(problem, drone_type, usable[:, None], _sites_at(problem, stops))
        seen &= km <= max(reach / 4, 2 * km.min(axis=0).max())
        while seen.any():
            run = seen[:, seen.any(axis=0).argmax() :].cumprod(axis=1).sum(axis=1)
            best = np.lexsort((np.where(seen, km, 0).sum(axis=1), -run))[0]
            yield int(usable[best]) - problem.first_launch, stops[seen[best]]
            seen &= ~seen[best]


def _sites_at(problem: Problem, places: Ints) -> Ints:
    return np.minimum(places, problem.other_ends[places])


def _tour(legs: Legs, profile: Profile, wanted: Bools) -> Ints:
    """The places of arrival along every pattern, going on to the nearest end of another."""
    problem, tour, here = legs.problem, [np.zeros(0, np.int64)], profile.takeoff
    index, other_ends = problem.sites.index, problem.other_ends
    listed = (
        np.array([index[part.id] for part in area.parts if part.id in index], np.int64)
        for area in problem.areas
    )
    patterns = [rows[wanted[rows]] for rows in listed if wanted[rows].any()]
    ways = [way for rows in patterns for way in (rows, other_ends[rows[::-1]])]
    firsts, taken = np.array([way[0] for way in ways], np.int64), np.zeros(len(ways), bool)
    while not taken.all():
        free = np.flatnonzero(~taken)
        way = free[legs.between(here, firsts[free], profile.layer)[0].argmin()]
        taken[[way, way ^ 1]], here = True, other_ends[ways[way][-1]]
        tour.append(ways[way])
    return np.concatenate(tour)


def _split(legs: Legs, instance: Instance, profile: Profile, tour: Ints) -> list[Ints]:
    """The best flights over consecutive stops, each flown either way; the most valuable first."""
    back = legs.problem.other_ends[tour[::-1]]
    forwards, backwards = (_Runs(legs, instance, profile, stops) for stops in (tour, back))
    count = len(tour)
    best, last_flight = np.zeros(count + 1), [(0.0, 0, tour[:0])]
    for stop in range(1, count + 1):
        firsts = np.arange(stop)
        values = np.array(
            [forwards.values(firsts, stop), backwards.values(count - stop, count - firsts)]
        )
        turned, first = divmod(int((best[:stop] + values).argmax()), stop)
        flight = back[count - stop : count - first] if turned else tour[first:stop]
        best[stop] = best[first] + values[turned, first]
        last_flight.append((values[turned, first], first, flight))
        if best[stop] <= best[stop - 1]:
            best[stop], last_flight[stop] = best[stop - 1], (0.0, stop - 1, tour[:0])
    flights = []
    while count:
        value, count, flight = last_flight[count]
        flights.append((value, flight))
    return [flight for _, flight in sorted(flights, key=lambda each: -each[0]) if len(flight)]


class _Runs:
    """Flights over any run of these stops, from sums along them."""

    def __init__(self, legs: Legs, instance: Instance, profile: Profile, stops: Ints) -> None:
        tasks = instance.sites[_sites_at(legs.problem, stops)]
        at_stop = visit(tasks, tasks.value)
        out, onward, home = (
            travel(profile, legs.flown(profile, a, b))
            for a, b in (
                (profile.takeoff, stops),
                (np.roll(stops, 1), stops),
                (stops, profile.landing),
            )
        )
        steps = np.array(np.broadcast_arrays(*join(onward, at_stop)))
        steps[:, :1] = 0
        so_far = Segment._make(steps.cumsum(axis=1))
        opening = without(join(takeoff_and_landing(profile), join(out, at_stop)), so_far)
        self._opening, self._closing = np.array(opening), np.array(join(so_far, home))
        self._profile = profile

    def values(self, first: Ints | int, stop: Ints | int) -> Floats:
        opening, closing = self._opening[:, first], self._closing[:, stop - 1]
        flights = join(Segment._make(opening), Segment._make(closing))
        values = flight_value(self._profile, flights, loss_chance(flights))
        return np.where(within_limits(self._profile, flights), values, -np.inf)
