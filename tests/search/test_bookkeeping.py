"""The search's running sums against the evaluator, on problems too large for brute force."""

import os
import subprocess
import sys
from dataclasses import replace

import numpy as np
import pytest

from riskroute import Base, DroneType, Problem, Risk, Sites, plan
from riskroute.legs.scoring import score_flights
from riskroute.solve.run import Run
from riskroute.solve.search.convert import to_flights
from riskroute.solve.search.moves.anneal import anneal
from riskroute.solve.search.state.instance import prepare
from riskroute.solve.search.state.routes import no_routes
from riskroute.solve.search.strategy.build import build
from riskroute.solve.search.strategy.parts import cut
from riskroute.solve.search.strategy.worker import Worker
from tests.random_problems import basic_problem, field_problem


def built(problem, seed=0):
    worker = Worker(prepare(problem), no_routes(), np.random.default_rng(seed))
    build(worker, Run(), np.inf, 1.0)
    return worker


@pytest.mark.parametrize("seed", range(24))
def test_running_values_equal_the_evaluators_after_many_hot_moves(seed):
    problem = field_problem(seed, 60, 1 + seed % 3, matrices=seed % 4 == 0)
    worker = built(problem, seed)
    anneal(worker.state, 2000, 0.3)
    for kept in (worker.current(), worker.best()):
        scored = score_flights(problem, to_flights(problem, worker.instance, kept.routes))
        assert not scored.violations
        assert kept.value == pytest.approx(scored.expected_value, abs=1e-4)


@pytest.mark.parametrize("seed", range(4))
def test_a_plan_with_backups_and_swaps_keeps_its_value_when_it_is_loaded_again(seed):
    drone = DroneType(value=0.2, count=6, flights=3, range_km=120)
    worker = built(replace(basic_problem(seed, 60, 3), drones=[drone]), seed)
    anneal(worker.state, 3000, 0.01)
    kept = worker.current()
    again = Worker(worker.instance, kept.routes, np.random.default_rng(0)).current()
    assert again.value == pytest.approx(kept.value, abs=1e-9)


@pytest.mark.parametrize("seed", range(6))
def test_parts_share_out_every_visit_and_drone_exactly_once(seed):
    problem = basic_problem(seed, 300, 1 + seed % 3)
    problem = replace(problem, drones=[DroneType(value=0.5, count=40, range_km=50)])
    worker = built(problem)
    parts = cut(worker.instance, worker.current().routes, 4, np.random.default_rng(seed))
    capacity = np.zeros(300)
    for part in parts:
        capacity[part.sites] += part.instance.sites.capacity
    assert (capacity == problem.max_visits).all()
    assert sum(part.instance.drones[0] for part in parts) == 40


@pytest.mark.parametrize("seed", range(6))
def test_large_mixed_problems_keep_every_rule_and_leave_no_easy_gain(seed):
    problem = field_problem(seed, 900, 1 + seed % 2)
    drones = [replace(drone, count=drone.count and 15 * drone.count) for drone in problem.drones]
    result = plan(replace(problem, drones=drones), iterations=20_000, threads=2)
    assert not result.violations
    assert "missed" not in {site.kind for site in result.skipped}


def test_many_unlimited_types_do_not_cap_the_one_that_is_best():
    sites = Sites(np.random.default_rng(0).uniform(-9, 9, (400, 2)))
    drones = [DroneType(str(k), value=100 * k) for k in range(20)]
    problem = Problem(sites, [Base("a", (0, 0))], drones, Risk(survival_per_km=0.9))
    alone = 0.9 ** (2 * np.linalg.norm(sites.positions, axis=1))
    assert plan(problem, iterations=100_000).expected_value == pytest.approx(alone.sum(), rel=1e-3)


def test_without_the_jit_indices_stay_in_bounds_and_plans_stay_optimal():
    script = """
import riskroute
from tests.brute_force import best_value
from tests.random_problems import field_problem
for seed in range(4):
    problem = field_problem(seed, 3, 1 + seed % 2)
    found = riskroute.plan(problem, iterations=400, threads=1).expected_value
    assert abs(found - best_value(problem)) < 1e-6, seed
"""
    environment = {**os.environ, "NUMBA_DISABLE_JIT": "1"}
    done = subprocess.run([sys.executable, "-c", script], env=environment, capture_output=True)
    assert done.returncode == 0, done.stderr.decode()
