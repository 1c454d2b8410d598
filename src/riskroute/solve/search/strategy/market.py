"""Prices sites by a linear programme over pooled routes, and combines those routes into plans.

The programme covers every site, or pays its value, at the least shortfall. A site's price is what
the routes that compete for it would pay. A route that beats its sites' prices fits in with others
as no plan in hand does, which annealing a whole plan is slow to find.
"""

import math

import numpy as np
from scipy import sparse

from riskroute.model.arrays import Floats, Ints
from riskroute.solve.highs import PRIMAL_SIMPLEX
from riskroute.solve.packing import Packing, add_columns, loaded, pack
from riskroute.solve.search.state.instance import Instance
from riskroute.solve.search.state.records import Routes
from riskroute.solve.search.state.routes import keep_visits, take
from riskroute.solve.search.strategy.pool import (
    Pool,
    concatenate,
    distinct,
    empty_pool,
    merge_pools,
)

# In routes for every site.
FIRST_ENTERING, ENTERING, IN_PROGRAMME, ARCHIVED = 3, 0.5, 2.5, 40
ARCHIVE_EVERY = 4  # solves
KEPT_SHARE = 0.75  # of a route's sites, when a plan is drawn and others have taken the rest
DRAW_NOISE = 0.7
BRANCH_NODES = 100
REQUIRED = 10.0  # times the worth or cost of the largest route


class Market:
    def __init__(self, instance: Instance, pool: Pool, random: np.random.Generator) -> None:
        """The pool must have a route."""
        self.instance, self.random, sites = instance, random, instance.sites
        self._archive, self._offered, self._solves = empty_pool(), [pool], 0
        shortfalls = np.abs(self._shortfalls(pool))
        self._unit = max(np.median(shortfalls), 1e-4 * sites.value.mean(), 1e-300)
        largest = max(shortfalls.max(), np.abs(pool.values).max(), self._unit)
        self._penalties = sites.value + REQUIRED * largest * sites.required
        self._programme, self._amounts = empty_pool(), np.zeros(0)
        self._duals = np.zeros(len(sites) + len(instance.drones))
        self._duals[: len(sites)] = self._penalties
        # The first columns each leave a site out.
        model = Packing(
            -self._penalties / self._unit,
            -sparse.eye_array(len(self._duals), len(sites), format="csc"),
            np.concatenate([np.full(len(sites), -1.0), instance.drones]),
        )
        # Unequal demands keep the simplex method from stalling.
        model.capacities[: len(sites)] *= random.uniform(1 - 1e-5, 1, len(sites))
        # New columns leave the last solution feasible, which suits the primal method.
        self._highs = loaded(model, integer=False, presolve="off", simplex_strategy=PRIMAL_SIMPLEX)
        self._enter(merge_pools([pool], FIRST_ENTERING * len(sites)))

    @property
    def prices(self) -> Floats:
        return self.instance.sites.value - self._duals[: len(self.instance.sites)]

    def offer(self, pool: Pool) -> None:
        self._offered.append(pool)

    def update(self, seconds: float) -> None:
        """Take in the most profitable routes on offer, and find the prices again."""
        count, self._solves = len(self.instance.sites), self._solves + 1
        fresh = self._offered[-1] if self._solves % ARCHIVE_EVERY else self._archived()
        if self._solves > 1:
            self._enter(self.best_of(fresh, int(ENTERING * count) + 20, 1e-6 * self._unit))
        if self._highs.solve(seconds):
            solution = self._highs.getSolution()
            self._duals = -self._unit * np.array(solution.row_dual)
            self._amounts = np.array(solution.col_value)[count:]
            self._drop_idle(int(IN_PROGRAMME * count) + 50)

    def draw(self) -> Routes:
        """A plan of the programme's routes, favouring those that it flies most."""
        flown = np.flatnonzero(self._amounts > 1e-3)
        odds = self._amounts[flown] * self.random.lognormal(0, DRAW_NOISE, len(flown))
        return self._disjoint(take(self._programme.routes, flown[np.argsort(-odds)]))

    def promising(self, most: int) -> Pool:
        return self.best_of(self._archived(), most)

    def best_of(self, pool: Pool, most: int, floor: float = -math.inf) -> Pool:
        """The routes that come closest to paying their prices."""
        profits = self._profits(pool)
        rows = np.argsort(-profits, kind="stable")[:most]
        return pool.take(rows[profits[rows] > floor])

    def pack(self, plan: Pool, others: Pool, seconds: float) -> Routes:
        """The best plan found among the routes of both, which is no worse than `plan`."""
        pool = distinct(concatenate([plan, others]))
        planned = np.isin(pool.keys, plan.keys)
        profits, count = self._profits(pool), len(self.instance.sites)
        missed = np.bincount(plan.routes.sites, minlength=count) == 0
        # A route that loses more than the plan lags behind the programme is in no better plan.
        lag = self._shortfalls(plan).sum() + self._penalties[missed].sum()
        lag -= self._duals[:count].sum() - self._duals[count:] @ self.instance.drones
        useful = planned | (profits > -lag - np.sort(profits.clip(0))[-len(plan.keys) :].sum())
        pool, start = pool.take(np.flatnonzero(useful)), np.flatnonzero(planned[useful])
        # HiGHS branches far better where routes may not overlap.
        values, uses = self._columns(pool)
        values += pool.totals(self._penalties) / self._unit
        capacities = np.concatenate([np.ones(count), self.instance.drones], dtype=float)
        packing = Packing(10 * values / max(np.abs(values).max(), 1e-300), abs(uses), capacities)
        return take(pool.routes, pack(packing, start, seconds, BRANCH_NODES))

    def _shortfalls(self, pool: Pool) -> Floats:
        return pool.totals(self.instance.sites.value) - pool.values

    def _fleets(self, routes: Routes) -> Ints:
        return self.instance.profiles.drone_type[routes.profiles]

    def _profits(self, pool: Pool) -> Floats:
        rent = self._duals[len(self.instance.sites) + self._fleets(pool.routes)]
        return pool.values - pool.totals(self.prices) - rent

    def _archived(self) -> Pool:
        self._archive = distinct(concatenate([self._archive, *self._offered]))
        self._offered, most = [empty_pool()], ARCHIVED * len(self.instance.sites)
        if len(self._archive.keys) > 1.5 * most:
            self._archive = self.best_of(self._archive, most)
        return self._archive

    def _columns(self, pool: Pool) -> tuple[Floats, sparse.csc_array]:
        """Covering a site is using -1 of a capacity of -1."""
        routes, count = pool.routes, len(self.instance.sites)
        rows = np.insert(routes.sites, routes.starts[1:], count + self._fleets(routes))
        starts = routes.starts + np.arange(len(routes.starts))
        uses = (np.where(rows < count, -1.0, 1.0), rows, starts)
        shape = len(self._duals), len(pool.keys)
        return -self._shortfalls(pool) / self._unit, sparse.csc_array(uses, shape=shape)

    def _enter(self, entering: Pool) -> None:
        add_columns(self._highs, *self._columns(entering))
        self._programme = concatenate([self._programme, entering])
        self._amounts = np.pad(self._amounts, (0, len(entering.keys)))

    def _drop_idle(self, most: int) -> None:
        if len(self._amounts) > 1.3 * most:
            order = np.lexsort((-self._profits(self._programme), self._amounts <= 0))
            kept, idle = np.sort(order[:most]), np.sort(order[most:]) + len(self.instance.sites)
            self._highs.deleteCols(len(idle), idle.astype(np.int32))
            self._programme, self._amounts = self._programme.take(kept), self._amounts[kept]

    def _disjoint(self, routes: Routes) -> Routes:
        """Each route in turn keeps the sites that are still free, if they are enough."""
        free, idle = np.ones(len(self.instance.sites), bool), self.instance.drones.copy()
        kept, starts = np.zeros(len(routes.sites), bool), routes.starts.tolist()
        for row, fleet in enumerate(self._fleets(routes).tolist()):
            if idle[fleet]:
                own = slice(starts[row], starts[row + 1])
                left = free[routes.sites[own]]
                if np.count_nonzero(left) >= max(KEPT_SHARE * len(left), 1):
                    kept[own], free[routes.sites[own]] = left, False
                    idle[fleet] -= 1
        return keep_visits(routes, kept)
