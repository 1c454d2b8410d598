"""Looks for routes that beat a market's prices, and makes a plan of them.

This is column generation, in which a short annealing stands in for exact pricing. It pays where a
full fleet must leave sites out.
"""

from riskroute.solve.run import Run
from riskroute.solve.search.state.empty import set_manner
from riskroute.solve.search.strategy.build import build
from riskroute.solve.search.strategy.cooling import POOL_FROM, anneal_for
from riskroute.solve.search.strategy.effort import Span
from riskroute.solve.search.strategy.market import Market
from riskroute.solve.search.strategy.pool import pool_of
from riskroute.solve.search.strategy.scales import Scales
from riskroute.solve.search.strategy.worker import Worker
from riskroute.solve.search.tuning import BIDDING, GUIDING_PRICE, SMALL_STEPS, Manner

BIDDING_SHARE = 0.4
DEPTH = 8  # iterations a visit between two sets of prices
SMOOTHING = 0.5  # the share of the last prices that stays, since the programme's own jump about
SHADOW_SHARE = 0.7
SUBSIDY = 30  # temperatures


def plan_from(market: Market, scales: Scales, span: Span, run: Run) -> tuple[Worker, int]:
    """A worker that has annealed a plan of the market's routes, and the iterations made."""
    early, late = span.divide(BIDDING_SHARE, run.seconds)
    done, random = _bid(market, scales, early, run), market.random
    worker = Worker(market.instance, market.draw(), random, mend=True)
    build(worker, run, span.until, random.uniform(0.7, 1.2))
    _steer(worker, scales, SMALL_STEPS)
    worker.status.km_price = GUIDING_PRICE * scales.left_out / scales.visit_km
    hot = max(0.3 * scales.left_out, 0.25 * scales.detour) * random.uniform(0.7, 1.4)
    return worker, done + anneal_for(worker, hot, hot / 5, late, run, POOL_FROM)


def _bid(market: Market, scales: Scales, span: Span, run: Run) -> int:
    """Offer the market new routes for the span, and return the number of iterations."""
    instance, prices, done = market.instance, market.prices, 0
    temperature = max(0.4 * scales.left_out, 0.3 * scales.detour)
    while done < span.iterations and run.seconds < span.until and not run.stop.is_set():
        routes, prices = market.draw(), SMOOTHING * prices + (1 - SMOOTHING) * market.prices
        if not len(routes.sites):
            break
        sites, profiles = instance.sites.copy(), instance.profiles.copy()
        sites.price, sites.required = prices, False
        # At these prices a good route only breaks even. The subsidy keeps it from being dropped.
        subsidy = SUBSIDY * temperature
        profiles.flight_cost -= subsidy
        priced = instance._replace(sites=sites, profiles=profiles)
        worker = Worker(priced, routes, market.random, mend=True)
        _steer(worker, scales, BIDDING)
        own = Span(min(DEPTH * len(routes.sites) + 100, span.iterations - done), span.until)
        done += anneal_for(worker, temperature, temperature, own, run, 0.0)
        found = pool_of(worker.state)
        market.offer(found._replace(values=found.values + found.totals(sites.price) - subsidy))
        market.update(run.seconds_left)
    return done


def _steer(worker: Worker, scales: Scales, manner: Manner) -> None:
    set_manner(worker.status, manner)
    worker.status.shadow_price = SHADOW_SHARE * scales.left_out / scales.visit_km
    worker.status.work_km, worker.status.visit_minutes = scales.work_km, scales.visit_minutes
