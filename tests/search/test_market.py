"""The market of routes, against every packing of a small pool."""

from dataclasses import replace
from itertools import combinations

import numpy as np
import pytest

from riskroute import DroneType
from riskroute.legs.scoring import score_flights
from riskroute.solve.run import Run
from riskroute.solve.search.convert import to_flights
from riskroute.solve.search.state.instance import prepare
from riskroute.solve.search.state.routes import make_routes, take
from riskroute.solve.search.strategy.bidding import plan_from
from riskroute.solve.search.strategy.effort import Span
from riskroute.solve.search.strategy.market import Market
from riskroute.solve.search.strategy.pool import concatenate, distinct, pool_of_plan
from riskroute.solve.search.strategy.scales import measure_scales
from riskroute.solve.search.strategy.worker import Worker
from tests.random_problems import basic_problem


def market_of(seed, sites, range_km=None):
    problem = basic_problem(seed, sites, 1)
    problem = replace(problem, drones=[DroneType(value=0.1, count=3, range_km=range_km)])
    instance, random, pools = prepare(problem), np.random.default_rng(seed), []
    for _ in range(25):
        own = random.choice(sites, random.integers(1, 4), replace=False)
        routes = make_routes(own, own, [len(own)], [0], [0])
        pools.append(
            pool_of_plan(instance, Worker(instance, routes, random, True).current().routes)
        )
    pool = distinct(concatenate(pools))
    market = Market(instance, pool, random)
    for _ in range(4):
        market.update(10.0)
    return problem, market, pool


def value(problem, instance, routes):
    routes = routes._replace(drones=np.arange(len(routes.drones)))
    scored = score_flights(problem, to_flights(problem, instance, routes))
    return -np.inf if scored.violations else scored.expected_value


@pytest.mark.parametrize("seed", range(5))
def test_packing_finds_the_best_plan_in_the_pool(seed):
    problem, market, pool = market_of(seed, 9)
    sites = np.split(pool.routes.sites, pool.routes.starts[1:-1])
    best = max(
        (
            list(rows)
            for count in (1, 2, 3)
            for rows in combinations(range(len(sites)), count)
            if np.bincount(np.concatenate([sites[row] for row in rows])).max() == 1
        ),
        key=lambda rows: pool.values[rows].sum(),
    )
    packed = market.pack(pool.take(np.array([0])), pool, 10.0)
    expected = value(problem, market.instance, take(pool.routes, np.array(best)))
    assert value(problem, market.instance, packed) == pytest.approx(expected)


@pytest.mark.parametrize("seed", range(3))
def test_routes_found_against_prices_are_offered_at_their_true_values(seed):
    problem, market, _ = market_of(seed, 40, range_km=110)
    instance = market.instance
    scales = measure_scales(Worker(instance, market.draw(), market.random))
    worker, _ = plan_from(market, scales._replace(left_out=0.5), Span(2000, np.inf), Run())
    assert value(problem, instance, worker.best().routes) == pytest.approx(
        worker.best().value, abs=1e-4
    )
    offered = market.promising(30)
    assert offered.routes.sizes.max() > 3  # so some are new
    true = [value(problem, instance, take(offered.routes, np.array([row]))) for row in range(30)]
    assert offered.values == pytest.approx(true, abs=1e-4)
