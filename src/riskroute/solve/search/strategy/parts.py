"""Cuts a plan into regions that threads can improve independently."""

from typing import NamedTuple

import numpy as np

from riskroute.geo.distance import between_points
from riskroute.model.arrays import Floats, Ints
from riskroute.solve.search.state.instance import Instance
from riskroute.solve.search.state.records import (
    NONE,
    Routes,
)
from riskroute.solve.search.state.routes import renumber, take
from riskroute.solve.search.strategy.worker import Worker


class Part(NamedTuple):
    instance: Instance
    routes: Routes  # in the part's own numbering
    sites: Ints  # each of its sites' number in the whole


def most_parts(instance: Instance, routes: Routes) -> int:
    """A part needs a few drones to trade sites among, and more if each flies all over the map."""
    if instance.crews is not None:
        return 1
    each = 4 * (instance.max_visits if instance.profiles.flights.max() == 1 else 3)
    return max(1, int(len(np.unique(routes.drones)) / each))


def cut(instance: Instance, routes: Routes, count: int, random: np.random.Generator) -> list[Part]:
    """Each drone and each free visit goes to one part, so that the parts' plans always combine."""
    if count == 1:
        return [Part(instance, routes, np.arange(len(instance.sites)))]
    worker = Worker(instance, routes, random)
    routes = worker.current().routes
    flown = worker.flown()
    misses = np.repeat(1 - flown.start_chance * (1 - flown.loss), routes.sizes)
    misses -= np.repeat(flown.start_chance, routes.sizes) * worker.visits().early
    drone_of_route = np.unique(routes.drones, return_inverse=True)[1]
    drone_of_visit = np.repeat(drone_of_route, routes.sizes)
    part_of_drone, owner = _bisect(instance, routes.sites, drone_of_visit, count, random)
    part_of_visit, part_of_route = part_of_drone[drone_of_visit], part_of_drone[drone_of_route]
    shuffled = random.permutation(len(routes.sites))
    owner[routes.sites[shuffled]] = part_of_visit[shuffled]

    total = len(instance.sites)
    free = instance.sites.capacity - np.bincount(routes.sites, minlength=total)
    log_misses = np.log(np.maximum(misses, 1e-100))
    log_miss = np.bincount(routes.sites, log_misses, total)
    drones = _share_drones(instance, routes, part_of_route, count, random)
    parts = []
    for part in range(count):
        own_visits = np.flatnonzero(part_of_visit == part)
        members = np.union1d(np.flatnonzero(owner == part), routes.sites[own_visits])
        if not len(members):
            continue
        number = np.full(total + 1, NONE, dtype=np.int32)  # the extra entry maps NONE to itself
        number[members] = np.arange(len(members))
        visited, owned = number[routes.sites[own_visits]], owner[members] == part
        sites = instance.sites[members]
        sites.capacity = np.bincount(visited, minlength=len(members)) + owned * free[members]
        sites.required &= owned
        if instance.max_visits > 1:
            own_log_miss = np.bincount(visited, log_misses[own_visits], len(members))
            sites.value *= np.exp(log_miss[members] - own_log_miss)
        inner = instance._replace(
            sites=sites,
            neighbours=number[instance.neighbours[members]],
            drones=drones[part],
            spacing_km=instance.spacing_km[members],
            own_km=instance.own_km[members],
        )
        own_routes = take(routes, np.flatnonzero(part_of_route == part))
        parts.append(Part(inner, renumber(own_routes, number), members))
    return parts


def _bisect(
    instance: Instance, visited: Ints, drone_of_visit: Ints, count: int, random: np.random.Generator
) -> tuple[Ints, Ints]:
    """The part of each drone and of each site, by halving along random directions."""
    weights = np.bincount(drone_of_visit)
    part_of_drone = np.zeros(len(weights), dtype=np.int64)
    part_of_site = np.zeros(len(instance.sites), dtype=np.int64)
    stack = [(np.arange(len(visited)), np.arange(len(instance.sites)), 0, count)]
    while stack:
        visits, sites, first, parts = stack.pop()
        drones, drone = np.unique(drone_of_visit[visits], return_inverse=True)
        if parts == 1 or len(drones) < 2:
            part_of_drone[drones] = part_of_site[sites] = first
            continue
        poles = visited[random.choice(visits, 2, replace=False)]
        centres = np.bincount(drone, along(instance, poles, visited[visits])) / weights[drones]
        order = np.argsort(centres, kind="stable")
        share = parts // 2 / parts * (1 + (parts > 2) * random.uniform(-0.1, 0.1))
        middles = np.cumsum(weights[drones][order]) - weights[drones][order] / 2
        split = np.clip(np.searchsorted(middles, share * len(visits)), 1, len(drones) - 1)
        low_visits = np.argsort(order)[drone] < split
        low_sites = along(instance, poles, sites) < centres[order[split - 1 : split + 1]].mean()
        stack.append((visits[low_visits], sites[low_sites], first, parts // 2))
        stack.append(
            (visits[~low_visits], sites[~low_sites], first + parts // 2, parts - parts // 2)
        )
    return part_of_drone, part_of_site


def along(instance: Instance, poles: Ints, sites: Ints) -> Floats:
    """Position along the line through two sites, from distances alone, so that matrices work."""
    table, places = instance.legs, instance.sites.place
    ends, others = places[poles][:, None], places[sites]
    if len(table.length_km):
        away = np.minimum(table.length_km[0, ends, others], instance.profiles[0].missing_km)
    else:
        away = between_points(table.points[ends], table.points[others], False)
    return away[0] ** 2 - away[1] ** 2


def _share_drones(
    instance: Instance, routes: Routes, part_of_route: Ints, count: int, random: np.random.Generator
) -> Ints:
    """(parts, types): each part's own drones and a random share of the idle ones."""
    first = np.unique(routes.drones, return_index=True)[1]
    drones = np.zeros((count, len(instance.drones)), dtype=np.int64)
    np.add.at(
        drones, (part_of_route[first], instance.profiles.drone_type[routes.profiles[first]]), 1
    )
    idle = instance.drones - drones.sum(axis=0)
    return drones + random.multinomial(idle, np.full(count, 1 / count)).T
