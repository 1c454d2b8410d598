"""Treats every flight as a drone of its own, and hands such flights back to real drones.

Independent routes can be packed and split into regions, and where risk is small they are worth
nearly the same as routes flown in sequence.
"""

import heapq

import numpy as np

from riskroute.solve.search.state.instance import Instance
from riskroute.solve.search.state.records import (
    Routes,
)
from riskroute.solve.search.state.routes import take
from riskroute.solve.search.strategy.worker import Worker


def as_single_flights(instance: Instance, routes: Routes) -> tuple[Instance, Routes, float]:
    """Also returns the share of the flights of this plan that a loss is expected to call off."""
    flown = Worker(instance, routes, np.random.default_rng(0)).flown()
    profiles = instance.profiles.copy()
    # A lost drone also loses its later flights.
    types = profiles.drone_type[flown.profile]
    later = np.bincount(types, flown.later_value.clip(0), len(profiles))
    later = later / np.bincount(types, minlength=len(profiles)).clip(1)
    profiles.drone_value += later[profiles.drone_type]
    profiles.flights = 1
    drones = instance.drones * instance.profiles.flights[: len(instance.drones)]
    labels = np.arange(len(routes.profiles), dtype=np.int32)
    missed = float(np.sum(1 - flown.start_chance)) / max(len(flown), 1)
    return (
        instance._replace(profiles=profiles, drones=drones),
        routes._replace(drones=labels),
        missed,
    )


def assign_drones(instance: Instance, single: Instance, routes: Routes) -> Routes:
    """Give each route, most value for its risk first, to the drone most likely to be there."""
    profiles = single.profiles.copy()
    profiles.drone_value = instance.profiles.drone_value
    worker = Worker(single._replace(profiles=profiles), routes, np.random.default_rng(0))
    routes, flown = worker.current().routes, worker.flown()
    types = instance.profiles.drone_type[routes.profiles]
    order = np.argsort(-flown.value / (flown.loss + 1e-100), kind="stable")
    drone_of = np.zeros(len(order), dtype=np.int32)
    for drone_type in np.unique(types):
        rows = order[types[order] == drone_type]
        count = min(instance.drones[drone_type], len(rows))
        # Each drone is (-survival so far, flights made, label).
        waiting = [(-1.0, 0, int(label)) for label in np.sort(rows[:count])]
        for row in rows:
            alive, made, drone_of[row] = drone = heapq.heappop(waiting)
            if made + 1 < instance.profiles.flights[drone_type]:
                heapq.heappush(waiting, (alive * (1 - flown.loss[row]), made + 1, drone[2]))
    return take(routes._replace(drones=drone_of), np.argsort(drone_of, kind="stable"))
