"""Makes new plans for a problem or a region, and recombines them with the plan in hand."""

import numpy as np

from riskroute.solve.run import Run
from riskroute.solve.search.state.routes import better, no_routes
from riskroute.solve.search.strategy.bidding import plan_from
from riskroute.solve.search.strategy.build import build
from riskroute.solve.search.strategy.cooling import Cooling, cool
from riskroute.solve.search.strategy.effort import Span
from riskroute.solve.search.strategy.market import Market
from riskroute.solve.search.strategy.pool import (
    FINISHED,
    Pool,
    can_pool,
    concatenate,
    empty_pool,
    pool_of,
    pool_of_plan,
)
from riskroute.solve.search.strategy.scales import measure_scales
from riskroute.solve.search.strategy.worker import Worker

OPENING_STARTS = 2  # that give a market its first routes
# In routes for every site.
OLD_FINISHED, PACKED, CARRIED = 0.5, 3, 8
MOST_ROUTES_PACKED = 28  # in a larger plan, HiGHS is quick only among the routes of finished plans


class Restarts:
    def __init__(self, worker: Worker, pool: Pool, run: Run) -> None:
        """The pool has routes from earlier turns."""
        self.instance, self.random, self.run = worker.instance, worker.random, run
        self.best, self.iterations = worker.current(), 0
        self._scales, self._pool = measure_scales(worker), pool
        self._market: Market | None = None
        self._finished: list[Pool] = []

    def make(self, count: int, cooling: Cooling, bidding_odds: float, span: Span) -> None:
        run, pooled = self.run, can_pool(self.instance)
        met = [pool_of_plan(self.instance, self.best.routes), self._pool] if pooled else []
        opening = OPENING_STARTS * (len(self._pool.keys) < len(self.instance.sites))
        for made in range(count):
            if made and (run.stop.is_set() or run.seconds > span.until):
                break
            own, span = span.divide(1 / (count - made), run.seconds)
            scarce = self._scales.left_out > 0 and self._scales.fleet_full
            bidding = scarce and made >= opening and self.random.random() < bidding_odds
            if bidding and (market := self._trade(met)):
                worker, iterations = plan_from(market, self._scales, own, run)
            else:
                worker, iterations = self._afresh(cooling, own)
            found, self.iterations = worker.best(), self.iterations + iterations
            if bidding_odds and found.merit > self.best.merit:
                self._scales = measure_scales(worker)
            self.best = better(self.best, found)
            if pooled:
                self._finished.append(pool_of_plan(self.instance, found.routes))
                met += [self._finished[-1], pool_of(worker.state)]
        self._trade(met)

    def recombine(self, seconds: float) -> Pool:
        """Improve the best plan with the routes of others, and return those worth keeping."""
        if (market := self._market) is None or self.run.stop.is_set():
            return empty_pool()
        count, until = len(self.instance.sites), self.run.seconds + seconds
        old = self._pool.take(np.flatnonzero(self._pool.regrets < 0))
        finished = concatenate([market.best_of(old, int(OLD_FINISHED * count)), *self._finished])
        self._pack(market, finished, until)
        if len(self.best.routes.profiles) <= MOST_ROUTES_PACKED:
            self._pack(market, concatenate([finished, market.promising(PACKED * count)]), until)
        others = market.promising(CARRIED * count)
        return concatenate([finished.with_regret(FINISHED), others.with_regret(0.0)])

    def _pack(self, market: Market, others: Pool, until: float) -> None:
        if self.run.seconds < until and len(self.best.routes.sites):
            own = pool_of_plan(self.instance, self.best.routes)
            packed = market.pack(own, others, until - self.run.seconds)
            worker = Worker(self.instance, packed, self.random, mend=True)
            self.best = better(self.best, worker.current())

    def _trade(self, met: list[Pool]) -> Market | None:
        """Move these routes to the market. There is none until a route has been met."""
        if any(len(pool.keys) for pool in met):
            pool = concatenate(met)
            if self._market is None:
                self._market = Market(self.instance, pool, self.random)
                self._market.update(self.run.seconds_left)
            self._market.offer(pool)
            self._market.update(self.run.seconds_left)
            met.clear()
        return self._market

    def _afresh(self, cooling: Cooling, span: Span) -> tuple[Worker, int]:
        instance, run, random = self.instance, self.run, self.random
        early, late = span.divide(0.25, run.seconds)
        cooling = cooling._replace(hot=cooling.hot * random.uniform(0.7, 1.4))
        # Planning as if drones were cheaper yields more routes. Annealing drops a surplus route
        # far more easily than it finds a missing one, which is worth nothing until it is full.
        profiles = instance.profiles.copy()
        profiles.drone_value *= random.uniform(
            *((0.6, 1.1) if instance.max_visits == 1 else (0.5, 0.9))
        )
        worker = Worker(instance._replace(profiles=profiles), no_routes(), random)
        build(worker, run, span.until, random.uniform(0.7, 1.2))
        done = cool(worker, cooling._replace(cold=cooling.hot / 2), early, run)
        worker = Worker(instance, worker.current().routes, random)
        return worker, done + cool(worker, cooling, late, run, pooling=can_pool(instance))
