"""A pool of good routes, from which plans can be put together."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from riskroute.model.arrays import Floats, Ints
from riskroute.solve.search.state.instance import Instance
from riskroute.solve.search.state.records import (
    NONE,
    Routes,
    State,
)
from riskroute.solve.search.state.routes import make_routes, no_routes, renumber, spans, take
from riskroute.solve.search.strategy.worker import Worker

FINISHED = -1.0  # the regret of a route of a finished plan


class Pool(NamedTuple):
    routes: Routes  # whose drones mean nothing
    keys: Ints  # equal for the same sites and profile
    values: Floats
    regrets: Floats  # how far the best plan that held the route was from its run's best

    def take(self, rows: Ints) -> "Pool":
        return Pool(take(self.routes, rows), self.keys[rows], self.values[rows], self.regrets[rows])

    def renumbered(self, new_number: Ints) -> "Pool":
        """Without the routes that hold a site whose new number is NONE."""
        routes = renumber(self.routes, new_number)
        outside = np.concatenate([[0], np.cumsum(routes.sites == NONE)])[routes.starts]
        return self._replace(routes=routes).take(np.flatnonzero(np.diff(outside) == 0))

    def with_regret(self, regret: float) -> "Pool":
        return self._replace(regrets=np.full(len(self.keys), regret))

    def totals(self, by_site: Floats) -> Floats:
        """For each route, over its sites."""
        return np.add.reduceat(by_site[self.routes.sites], self.routes.starts[:-1], dtype=float)


def empty_pool() -> Pool:
    return Pool(no_routes(), np.zeros(0, dtype=np.uint64), np.zeros(0), np.zeros(0))


def can_pool(instance: Instance) -> bool:
    """Backups, days and sequences of flights make routes' values depend on each other."""
    alone = instance.max_visits == 1 and instance.profiles.flights.max() == 1
    return bool(alone and instance.crews is None)


def pool_of(state: State) -> Pool:
    """The routes met while annealing."""
    pooled = state.pool[np.flatnonzero(state.pool.visits)]
    sites, places = state.pooled_sites[spans(pooled.start, pooled.visits)].T
    routes = make_routes(sites, places, pooled.visits, pooled.profile, np.arange(len(pooled)))
    return Pool(routes, pooled.key, pooled.value, state.status[0].best_value - pooled.plan_value)


def pool_of_plan(instance: Instance, routes: Routes) -> Pool:
    worker = Worker(instance, routes, np.random.default_rng(0))
    flown = worker.flown()
    keys = flown.key ^ flown.profile.astype(np.uint64)
    return Pool(worker.current().routes, keys, flown.value, np.full(len(keys), FINISHED))


def concatenate(pools: Sequence[Pool]) -> Pool:
    parts, *columns = zip(*pools, strict=True)
    sites, places, sizes, profiles = (
        np.concatenate([getattr(part, name) for part in parts])
        for name in ("sites", "places", "sizes", "profiles")
    )
    routes = make_routes(sites, places, sizes, profiles, np.arange(len(sizes)))
    return Pool(routes, *map(np.concatenate, columns))


def distinct(pool: Pool) -> Pool:
    """The most valuable order of each route, with the least of its regrets."""
    if not len(pool.keys):
        return pool
    order = np.argsort(pool.keys, kind="stable")
    keys, values = pool.keys[order], pool.values[order]
    new = np.concatenate([[True], keys[1:] != keys[:-1]])
    first, group = np.flatnonzero(new), np.cumsum(new) - 1
    top = np.flatnonzero(values == np.maximum.reduceat(values, first)[group])
    top = top[np.diff(group[top], prepend=-1) > 0]
    return pool.take(order[top])._replace(regrets=np.minimum.reduceat(pool.regrets[order], first))


def merge_pools(pools: Sequence[Pool], most: int) -> Pool:
    """The routes of least regret."""
    pool = distinct(concatenate(pools))
    return pool.take(np.argsort(pool.regrets, kind="stable")[:most])
