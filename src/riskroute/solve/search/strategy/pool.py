"""A pool of good routes, and their recombination into one plan by set packing."""

import time
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from scipy import sparse

from riskroute.model.arrays import Floats, Ints
from riskroute.solve.packing import Packing, loaded, pack
from riskroute.solve.search.state.instance import Instance
from riskroute.solve.search.state.records import (
    NONE,
    Routes,
    State,
)
from riskroute.solve.search.state.routes import join, make_routes, no_routes, renumber, spans, take
from riskroute.solve.search.strategy.worker import Worker

# Few columns and few nodes: more rounds of the search gain more than a proof of one packing.
BRANCH_NODES = 30


class Pool(NamedTuple):
    routes: Routes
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


def empty_pool() -> Pool:
    return Pool(no_routes(), np.zeros(0, dtype=np.uint64), np.zeros(0), np.zeros(0))


def can_pool(instance: Instance) -> bool:
    """Backups, days and sequences of flights make routes' values depend on each other."""
    alone = instance.max_visits == 1 and instance.profiles.flights.max() == 1
    return bool(alone and instance.crews is None)


def pool_of(state: State) -> Pool:
    pooled = state.pool[state.pool.visits > 0]
    sites, places = state.pooled_sites[spans(pooled.start, pooled.visits)].T
    routes = make_routes(sites, places, pooled.visits, pooled.profile, np.arange(len(pooled)))
    return Pool(routes, pooled.key, pooled.value, state.status[0].best_value - pooled.plan_value)


def merge_pools(pools: Sequence[Pool], most: int) -> Pool:
    """The most valuable order of each route, for the routes of least regret."""
    routes, *columns = zip(*pools, strict=True)
    keys, values, regrets = map(np.concatenate, columns)
    if not len(keys):
        return empty_pool()
    order = np.lexsort((-values, keys))
    first = np.unique(keys[order], return_index=True)[1]
    least = np.minimum.reduceat(regrets[order], first)
    kept = np.argsort(least, kind="stable")[:most]
    merged = Pool(join(routes), keys, values, regrets).take(order[first[kept]])
    return merged._replace(regrets=least[kept])


def recombine(
    instance: Instance, best: Routes, pools: Sequence[Pool], seconds: float
) -> tuple[Routes, Pool]:
    """A plan at least as good as `best`, and the routes that came closest to being in it."""
    deadline, sites = time.monotonic() + seconds, len(instance.sites)
    own = _pool_of_plan(instance, best)
    pool = merge_pools([own, *pools], 1500 + 4 * sites)
    if len(pool.keys) == 0 or seconds <= 0:
        return best, own
    packing, start = _packing(instance, pool), np.flatnonzero(np.isin(pool.keys, own.keys))
    highs = loaded(packing, integer=False, presolve="off")
    if not highs.solve(seconds):
        return best, own
    solution = highs.getSolution()
    # Only routes whose reduced cost is within the relaxation's lead can be in a better plan.
    reduced, amounts = np.array(solution.col_dual), np.array(solution.col_value)
    lead = packing.values @ amounts - packing.values[start].sum()
    order = np.argsort(reduced, kind="stable")
    promising = pool.take(order[: 300 + sites])
    promising = promising._replace(regrets=np.zeros(len(promising.keys)))
    chosen = np.flatnonzero(amounts > 0.5)
    whole = np.all(np.minimum(amounts, abs(1 - amounts)) < 1e-6)
    if lead < 1e-7:
        chosen = start
    elif not whole:
        rows = order[: 200 + sites // 2]
        rows = np.union1d(rows[reduced[rows] < lead], start)
        small = Packing(packing.values[rows], packing.uses[:, rows], packing.capacities)
        chosen = rows[
            pack(
                small,
                np.searchsorted(rows, start),
                deadline - time.monotonic(),
                BRANCH_NODES,
            )
        ]
    return take(pool.routes, chosen), promising


def _pool_of_plan(instance: Instance, routes: Routes) -> Pool:
    worker = Worker(instance, routes, np.random.default_rng(0))
    flown = worker.flown()
    keys = flown.key ^ flown.profile.astype(np.uint64)
    return Pool(worker.current().routes, keys, flown.value, np.full(len(keys), -1.0))


def _packing(instance: Instance, pool: Pool) -> Packing:
    routes, count, sites = pool.routes, len(pool.keys), instance.sites
    owner = np.repeat(np.arange(count), routes.sizes)
    rows = np.concatenate(
        [routes.sites, len(sites) + instance.profiles.drone_type[routes.profiles]]
    )
    uses = sparse.csc_array(
        (np.ones(len(rows)), (rows, np.concatenate([owner, np.arange(count)]))),
        shape=(len(sites) + len(instance.drones), count),
    )
    values = 10 * pool.values / max(np.abs(pool.values).max(), 1e-300)
    values += 100 * np.bincount(owner, sites.required[routes.sites], count)
    return Packing(values, uses, np.concatenate([np.ones(len(sites)), instance.drones]))
