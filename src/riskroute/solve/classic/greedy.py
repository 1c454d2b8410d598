"""Adds the visit of highest gain, again and again: the engine of `sg`, `sg-gain` and `prc-r`.

A route remembers only a bound on its best gain, and looks through the sites when that bound is
the highest. The last route is kept empty, as the candidate for a new one.
"""

import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from riskroute.jit import inline_kernel, inner_kernel, lean_kernel
from riskroute.legs.lookup import leg_extra_hazard, leg_length
from riskroute.model.arrays import Floats, Ints
from riskroute.solve.classic.terms import (
    Job,
    Load,
    Terms,
    fits,
    hazard,
    read_load,
    write_load,
)
from riskroute.solve.run import Run
from riskroute.solve.tours import Course, detour_cost

REMEMBERED_POSITIONS = 8_000_000
SITES_AT_ONCE = 50_000


class _Routes(NamedTuple):
    """Linked lists. Node r is the start of route r, and the last node every route's end.

    Of n sites, the k-th visit to site s is node `first_visit + k * n + s`.
    """

    place: Ints
    following: Ints
    first_visit: int
    loads: Floats  # a `Load` a row
    loss: Floats  # the chance of not coming back
    stake: Floats  # what would go with the drone: itself, and data that no other route delivers
    bound: Floats
    visits: Ints  # by site, as are the next two
    holders: Ints
    open_value: Floats  # the value times the chance that all its routes fail


class _Positions(NamedTuple):
    """Where each site fits best in some of the routes: route r may use row r modulo the rows."""

    owner: Ints
    behind: Ints  # -1 if out of date
    added: Floats  # the cost that the site adds there; a lower bound if out of date


def grow_greedily(
    job: Job,
    run: Run,
    *,
    tours: Sequence[Ints] = (),
    max_visits: int = 1,
    least_gain: float = 0.0,
) -> tuple[list[Ints], bool]:
    """The tours once no visit gains more than `least_gain`, and whether there was time for that."""
    count = len(job.terms.values)
    most = min(job.terms.most_routes, len(job.sites) * max_visits)
    if most == 0:
        return [], True
    place = np.concatenate(
        [np.full(most, job.course.start), np.tile(np.arange(count), max_visits), [job.course.end]]
    )
    routes = _Routes(
        place=place,
        following=np.full(len(place), len(place) - 1),
        first_visit=most,
        loads=np.zeros((most, len(Load._fields))),
        loss=np.zeros(most),
        stake=np.zeros(most),
        bound=np.full(most, np.inf),
        visits=np.zeros(count, np.int64),
        holders=np.zeros((count, max_visits), np.int64),
        open_value=job.terms.values.copy(),
    )
    rows = min(most, REMEMBERED_POSITIONS // count)
    positions = _Positions(
        np.full(rows, -1), np.empty((rows, count), np.int64), np.empty((rows, count))
    )
    for route, tour in enumerate(tours):
        _load_tour(job, routes, route, tour)
    used, finished = len(tours), False
    steps = max(2, SITES_AT_ONCE // len(job.sites))
    while not finished and not run.over:
        run.report("Adding visits", float(routes.visits.sum()) / (len(job.sites) * max_visits))
        used, finished = _add_some(job, routes, positions, used, least_gain, steps)
    return [_tour(routes, route) for route in range(used)], finished


def _tour(routes: _Routes, route: int) -> Ints:
    nodes = [routes.following[route]]
    while nodes[-1] != len(routes.place) - 1:
        nodes.append(routes.following[nodes[-1]])
    return routes.place[nodes[:-1]]


@lean_kernel
def _load_tour(job: Job, routes: _Routes, route: int, tour: Ints) -> None:
    node = route
    for site in tour:
        _insert(job.course, job.terms, routes, route, site, node)
        node = routes.following[node]
    _revalue(job.terms, routes, route)


@lean_kernel
def _add_some(
    job: Job, routes: _Routes, positions: _Positions, used: int, least_gain: float, steps: int
) -> tuple[int, bool]:
    """The number of routes in use, and whether no visit is left to add."""
    course, terms, _ = job
    route = _most_promising(routes, used)
    for _step in range(steps):
        if routes.bound[route] <= least_gain:
            return used, True
        scanned = route
        site, before = _best_visit(job, routes, positions, route)
        route = _most_promising(routes, used)
        if route != scanned or routes.bound[route] <= least_gain:
            continue
        _insert(course, terms, routes, route, site, before)
        _revalue(terms, routes, route)
        _update_positions(job, routes, positions, route, before)
        used = max(used, route + 1)
        for visit in range(routes.visits[site]):
            routes.bound[routes.holders[site, visit]] = math.inf  # their stake has fallen
        if routes.holders.shape[1] > 1:
            _raise_bounds(job, routes, positions, route, used)
    return used, False


@inline_kernel
def _most_promising(routes: _Routes, used: int) -> int:
    best = 0
    for route in range(min(used + 1, len(routes.bound))):
        if routes.bound[route] > routes.bound[best]:
            best = route
    return best


@inline_kernel
def _may_join(routes: _Routes, route: int, site: int) -> bool:
    if routes.visits[site] == routes.holders.shape[1]:
        return False
    held = False
    for visit in range(routes.visits[site]):
        held |= routes.holders[site, visit] == route
    return not held


@inline_kernel
def _step(
    course: Course, routes: _Routes, route: int, site: int, before: int
) -> tuple[float, float]:
    """The length and extra hazard that the legs to and from a site add."""
    table, layer = course.table, course.layer
    first, last = routes.place[before], routes.place[routes.following[before]]
    length = leg_length(table, layer, first, site) + leg_length(table, layer, site, last)
    extra = leg_extra_hazard(table, layer, first, site) + leg_extra_hazard(table, layer, site, last)
    if read_load(routes.loads, route).sites:
        length -= leg_length(table, layer, first, last)
        extra -= leg_extra_hazard(table, layer, first, last)
    return length, extra


@inline_kernel
def _with_site(terms: Terms, load: Load, site: int, length: float, extra: float) -> Load:
    return Load(
        load.value + terms.values[site],
        load.length + length,
        load.extra_hazard + extra + terms.site_hazards[site],
        load.minutes + terms.site_minutes[site],
        load.sites + 1,
    )


@inline_kernel
def _gain(terms: Terms, routes: _Routes, route: int, site: int, km: float, extra: float) -> float:
    """Equation 3.34 with the added risk to the drone. Without backups, the route value gained."""
    load = read_load(routes.loads, route)
    if not fits(terms, _with_site(terms, load, site, km, extra)):
        return -math.inf
    risk, cost = terms.hazard_per_km * km + extra + terms.site_hazards[site], terms.km_cost * km
    survival = math.exp(-hazard(terms, load))
    if not load.sites:
        risk, cost, survival = risk + terms.hazard_per_flight, cost + terms.flight_cost, 1.0
    kept = routes.open_value[site] * math.exp(-risk)
    return survival * (kept + routes.stake[route] * math.expm1(-risk)) - cost


@inner_kernel
def _best_position(course: Course, routes: _Routes, route: int, site: int) -> tuple[int, float]:
    best, least, node = route, math.inf, route
    while node != len(routes.place) - 1:
        after = routes.following[node]
        cost = detour_cost(course, routes.place[node], site, routes.place[after])
        if cost < least:
            best, least = node, cost
        node = after
    return best, least


@inner_kernel
def _best_visit(job: Job, routes: _Routes, positions: _Positions, route: int) -> tuple[int, int]:
    """The route's best site and the node to put it behind. The route's bound becomes exact."""
    course, terms, sites = job
    straight = course.table.length_km.shape[0] == 0
    row = route % len(positions.owner)
    behind, added = positions.behind[row], positions.added[row]
    if positions.owner[row] != route:
        positions.owner[row] = route
        for site in sites:
            behind[site], added[site] = -1, 0.0 if straight else -math.inf
    _restake(terms, routes, route)
    best, highest = 0, -math.inf
    for site in sites:
        if not _may_join(routes, route, site):
            continue
        if straight and _gain(terms, routes, route, site, added[site], 0.0) <= highest:
            continue
        if behind[site] < 0:
            behind[site], added[site] = _best_position(course, routes, route, site)
        km, extra = _step(course, routes, route, site, behind[site])
        gain = _gain(terms, routes, route, site, km, extra)
        if gain > highest:
            best, highest = site, gain
    routes.bound[route] = highest
    return best, behind[best]


@inner_kernel
def _insert(
    course: Course, terms: Terms, routes: _Routes, route: int, site: int, before: int
) -> None:
    km, extra = _step(course, routes, route, site, before)
    load = _with_site(terms, read_load(routes.loads, route), site, km, extra)
    write_load(routes.loads, route, load)
    routes.loss[route] = -math.expm1(-hazard(terms, load))
    node = routes.first_visit + routes.visits[site] * len(routes.visits) + site
    routes.following[node], routes.following[before] = routes.following[before], node
    routes.holders[site, routes.visits[site]] = route
    routes.visits[site] += 1


@inline_kernel
def _undelivered(terms: Terms, routes: _Routes, site: int, without: int) -> float:
    value = terms.values[site]
    for visit in range(routes.visits[site]):
        if routes.holders[site, visit] != without:
            value *= routes.loss[routes.holders[site, visit]]
    return value


@inner_kernel
def _revalue(terms: Terms, routes: _Routes, route: int) -> None:
    node = routes.following[route]
    while node != len(routes.place) - 1:
        site = routes.place[node]
        routes.open_value[site] = _undelivered(terms, routes, site, -1)
        node = routes.following[node]


@inner_kernel
def _restake(terms: Terms, routes: _Routes, route: int) -> None:
    routes.stake[route] = terms.drone_value
    node = routes.following[route]
    while node != len(routes.place) - 1:
        routes.stake[route] += _undelivered(terms, routes, routes.place[node], route)
        node = routes.following[node]


@inner_kernel
def _update_positions(
    job: Job, routes: _Routes, positions: _Positions, route: int, before: int
) -> None:
    """Offer every site the two legs that replace the one behind `before`."""
    row = route % len(positions.owner)
    behind, added = positions.behind[row], positions.added[row]
    for site in job.sites:
        if not _may_join(routes, route, site):
            continue
        if behind[site] == before:
            behind[site] = -1
        for node in (before, routes.following[before]):
            after = routes.place[routes.following[node]]
            cost = detour_cost(job.course, routes.place[node], site, after)
            if cost <= added[site]:
                behind[site], added[site] = node, cost


@inner_kernel
def _raise_bounds(
    job: Job, routes: _Routes, positions: _Positions, changed: int, used: int
) -> None:
    """A longer route fails more often, so its sites are worth more to every other route."""
    course, terms, _ = job
    for route in range(min(used + 1, len(routes.bound))):
        row = route % len(positions.owner)
        node = routes.following[changed]
        while node != len(routes.place) - 1 and routes.bound[route] < math.inf:
            site, node = routes.place[node], routes.following[node]
            if routes.open_value[site] <= routes.bound[route] or not _may_join(routes, route, site):
                continue
            if positions.owner[row] == route:
                km = positions.added[row, site]
            else:
                km = _best_position(course, routes, route, site)[1]
            routes.bound[route] = max(
                routes.bound[route], _gain(terms, routes, route, site, km, 0.0)
            )
