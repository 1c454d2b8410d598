"""The coarse bound against every route of small problems, and against the best plans."""

import itertools
from dataclasses import replace

import numpy as np
import pytest
from scipy import sparse

import riskroute
from benchmarks.common import uniform
from riskroute.model.plan import flights_of
from riskroute.solve.bound.coarse.crowds import Crowds, crowds_in, no_crowds
from riskroute.solve.bound.coarse.descent import Descent, Stage, shared_out
from riskroute.solve.bound.coarse.limit_walker import LimitWalker, tightest_limit
from riskroute.solve.bound.coarse.load_walker import LoadWalker
from riskroute.solve.bound.coarse.memory import Memory
from riskroute.solve.bound.coarse.walker import Flown, Tariff
from riskroute.solve.bound.effort import effort_for
from riskroute.solve.bound.network import network_of
from riskroute.solve.bound.relaxation import relax
from riskroute.solve.bound.standing import Standing
from riskroute.solve.run import Run
from tests.bound.every_set import best_plan_value, clustered
from tests.bound.test_prove import StopAfter
from tests.brute_force import best_value, routes_of
from tests.random_problems import basic_problem, field_problem, windy_problem

SITES = 6
EVERY = np.arange(SITES)


def memory_of(random, cycles):
    memory = Memory(np.array([random.permutation(np.delete(EVERY, site))[:1] for site in EVERY]))
    memory.learn([random.permutation(SITES)[: random.integers(2, 7)] for _ in range(cycles)], 1e9)
    return memory


def true_profits(problem, tariff, bend):
    """(sites, load, profit) of every route of the first drone type."""
    theta = problem.drones[0].value
    for bits, orders in routes_of(problem, 0).items():
        sites = EVERY[bits >> EVERY & 1 > 0]
        load, price = tariff.loads[sites].sum(), tariff.prices[sites].sum() + tariff.flights[0]
        for survival, paid in orders:
            pay = -np.log1p(-bend * survival) / bend if bend else survival
            yield sites, load, load * pay - theta * (1 - survival) - paid - price


@pytest.mark.parametrize("bend", [0, 0.999])
@pytest.mark.parametrize("seed", range(30))
def test_no_route_makes_more_than_the_tables_say(seed, bend):
    random = np.random.default_rng(seed)
    problem = field_problem(seed, SITES, matrices=seed % 3 == 0)
    if seed % 3 == 1:
        problem = basic_problem(seed, SITES) if seed % 2 else clustered(seed, SITES)
    if seed % 10 == 4:  # far beyond what single precision can hold next to a site's value
        dear = replace(problem.drones[0], value=1e8)
        problem = replace(problem, drones=[dear], risk=riskroute.Risk())
    network = network_of(problem, 0, EVERY, 1.0)
    loads = network.values * (random.random(SITES) > 0.1)
    crowds = Crowds(sparse.csr_array(1.0 * random.permuted([EVERY < 2, EVERY < 4], axis=1).T))
    prices = loads * network.best_survival * random.uniform(0, 0.8, SITES)
    charges = crowds.charges(random.uniform(0, 0.3, 2) * (seed % 2))
    tariff = Tariff(loads, prices, random.uniform(0, 0.1, 1), *charges)
    # What is in use only guides the tables, so even nonsense must do.
    flown = Flown(random.uniform(0, 6, 2), random.uniform(0.3, 1, 2), np.zeros(2, int))
    with effort_for(Run(), 1e9) as effort:
        walkers = [LoadWalker(network, 0, bend, effort)]
        if limit := tightest_limit(network, EVERY[None]):
            walkers.append(LimitWalker(network, 0, bend, effort, limit))
        states = memory_of(random, seed % 8).states
        found = [walker.profits(states, tariff, flown, seed % 2) for walker in walkers]
    for sites, load, profit in true_profits(problem, tariff, bend):
        for most, least_load in found if profit > 0 else ():
            assert np.any((most[sites] >= profit) & (least_load[sites] <= load * (1 + 1e-12)))


@pytest.mark.parametrize("seed", range(4))
def test_a_memory_bars_the_cycles_that_it_learns_and_no_true_route(seed):
    random = np.random.default_rng(seed)
    memory, cycle = memory_of(random, 5), random.permutation(SITES)
    circling = np.append(cycle, cycle[0])[None]
    assert memory_of(random, 0).allows(circling).all()
    memory.learn([cycle], 1e9)
    assert not memory.allows(circling).any()
    assert memory.allows(np.array(list(itertools.permutations(EVERY)))).all()


def test_a_crowd_charges_a_circling_walk_and_no_true_route():
    circling = np.array([[4, 0, 1, 2, 0, 1, 2, 0, 1, 2]])
    crowds = crowds_in(circling, np.array([1 / 3]), 5)
    # Nine visits to three sites, from one entry: 9 / 3 - 1.
    assert crowds.uses(circling).max() == pytest.approx(2)
    assert crowds.uses(np.array(list(itertools.permutations(range(5), 4)))).max() < 1e-12


def coarse_bound(problem, flights=(), rounds=4, **controls):
    sites = len(problem.sites)
    with effort_for(Run(**controls), 1e9) as effort:
        standing = Standing(problem, flights, effort)
        relaxation = relax(problem, np.arange(sites), np.zeros(sites, dtype=bool))
        Descent(relaxation, standing).run(Stage(rounds * 30 // sites, range(1, 2)))
    return standing.bound


@pytest.mark.parametrize("seed", range(4))
@pytest.mark.parametrize(
    "kind",
    [
        lambda seed: field_problem(seed, 5, matrices=seed % 2),
        lambda seed: windy_problem(seed, 3, 1 + seed % 2),
        lambda seed: basic_problem(seed, 1 + seed, max_visits=2),
    ],
    ids=["field", "windy", "backups"],
)
def test_no_plan_beats_the_coarse_bound(kind, seed):
    problem = kind(seed)
    assert coarse_bound(problem) >= best_value(problem) - 1e-9


@pytest.mark.parametrize("seed", [1, 8])
def test_the_coarse_bound_comes_near_the_best_plan(seed):
    problem = clustered(seed, 12)
    best = best_plan_value(problem)
    assert best <= coarse_bound(problem, rounds=30) <= 1.05 * best


def test_the_coarse_bound_holds_wherever_it_is_stopped_and_ignores_threads():
    problem, counter = clustered(2, 8), StopAfter(10**9)
    best, whole = best_plan_value(problem), coarse_bound(problem, rounds=2, stop=counter)
    assert coarse_bound(problem, rounds=2, threads=2) == whole < np.inf
    for looks in np.linspace(1, 10**9 - counter.looks, 5).astype(int):
        assert coarse_bound(problem, rounds=2, stop=StopAfter(looks)) >= best


def test_a_flight_far_heavier_than_any_in_use_is_covered():
    # Fifty sites in one place, and just the range to get there and back.
    problem = riskroute.Problem.from_arrays(
        [(10, 0)] * 50, base=(0, 0), drone_value=1, survival_per_km=0.99, range_km=20
    )
    network, nothing = network_of(problem, 0, np.arange(50), 1.0), np.zeros(50)
    tariff = Tariff(network.values, nothing, nothing, *no_crowds(50).charges(np.zeros(0)))
    states = Memory(np.roll(np.arange(50), 1)[:, None]).states
    flown, limit = Flown(np.ones(1), np.full(1, 0.8), nothing[:1]), tightest_limit(network, [])
    with effort_for(Run(), 1e9) as effort:
        for walker in LoadWalker(network, 0, 0, effort), LimitWalker(network, 0, 0, effort, limit):
            assert walker.profits(states, tariff, flown, 0).most.max() >= 0.99**20 * 51 - 1


def test_each_backup_may_make_a_profit():
    # One site, three visits, and prices at which a flight makes 0.1.
    profits, loads = np.array([[0.1]]), np.array([[1.0]])
    assert shared_out(profits, loads, 1.0, visits=3) == pytest.approx(0.3)


def test_backups_are_bounded_closely():
    problem = uniform(12, 1, 0.2, max_visits=2)
    plan = riskroute.plan(problem, iterations=3000, threads=1)
    assert (
        plan.expected_value
        <= coarse_bound(problem, flights_of(plan), 30)
        <= 1.03 * plan.expected_value
    )
