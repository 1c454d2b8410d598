"""Seeds, stopping, warm starts and clusters."""

import signal
import time
from dataclasses import replace
from types import SimpleNamespace

import numpy as np
import pytest

from riskroute import DroneType, InputError, InputWarning, Problem, Sites, evaluate, plan
from riskroute.planning.warm_start import carry_over
from riskroute.solve.search.strategy import rounds
from riskroute.solve.search.strategy.effort import Effort
from tests.dask_cluster import dask_cluster


def uniform(sites, **settings):
    positions = np.random.default_rng(1).uniform(0, 100, (sites, 2))
    return Problem.from_arrays(
        positions, base=(50, 50), survival_per_km=0.99, drone_value=2, **settings
    )


@pytest.mark.parametrize(("sites", "threads"), [(100, 1), (100, 3), (1200, 2)])
def test_the_same_seed_iterations_and_threads_give_the_same_plan(sites, threads):
    first, second = (plan(uniform(sites), iterations=30_000, threads=threads) for _ in "ab")
    assert first.routes == second.routes


def test_another_seed_takes_another_path():
    first, second = (plan(uniform(300), iterations=2000, seed=seed) for seed in (1, 2))
    assert first.routes != second.routes


@pytest.mark.parametrize("budget", [{"iterations": 0}, {"iterations": 1}, {"time_limit": 0}, {}])
def test_any_budget_gives_a_plan(budget):
    result = plan(uniform(30), **budget)
    assert result.expected_value > 0
    assert not result.violations


def test_ctrl_c_returns_the_best_plan_so_far_and_restores_the_handler():
    before, values = signal.getsignal(signal.SIGINT), []

    def press_once(progress):
        if progress.value is not None and not values:
            values.append(progress.value)
            signal.raise_signal(signal.SIGINT)

    result = plan(uniform(200), iterations=10**12, progress=press_once)
    assert result.expected_value >= values[0] > 0
    assert result.notes[0].startswith("Interrupted")
    assert signal.getsignal(signal.SIGINT) is before


@pytest.mark.parametrize(
    ("arguments", "words"),
    [
        ({"time_limit": -1}, "time limit"),
        ({"time_limit": float("nan")}, "time limit"),
        ({"threads": 0}, "threads"),
        ({"seed": -1}, "seed"),
        ({"start_from": "plan.json"}, "start_from must be a riskroute.Plan"),
        ({"method": "prx"}, "did you mean 'prc'"),
        ({"population": 3}, "no option 'population'"),
        ({"method": "prc", "scheduler": "127.0.0.1:1"}, "cannot use a cluster"),
    ],
)
def test_bad_arguments_are_named(arguments, words):
    with pytest.raises(InputError, match=words):
        plan(uniform(3), **arguments)


def test_a_warm_start_is_never_worse_than_the_plan_it_starts_from():
    earlier = plan(uniform(200), iterations=100_000)
    assert plan(earlier.problem, iterations=100).expected_value < earlier.expected_value
    later = plan(earlier.problem, iterations=100, start_from=earlier)
    assert later.expected_value >= earlier.expected_value - 1e-6


def test_a_warm_start_is_cut_to_a_smaller_fleet_a_shorter_range_and_fewer_sites():
    earlier = plan(uniform(120, max_visits=2), iterations=5000)
    changed = replace(
        uniform(120),
        sites=earlier.problem.sites.take(np.arange(0, 120, 2)),
        drones=[DroneType("new", value=1, count=2, range_km=60)],
    )
    with pytest.warns(InputWarning, match="no drone for"):
        later = plan(changed, iterations=0, start_from=earlier)
    assert later.routes
    assert not later.violations


def test_a_smaller_fleet_keeps_the_flights_that_collect_most():
    sites = Sites([(1, 0), (0, 1), (-1, 0)], values=[1, 9, 5], ids=list("abc"))
    problem = replace(uniform(1), sites=sites, drones=[DroneType(count=3)])
    earlier = evaluate(problem, [["a"], ["b"], ["c"]])
    with pytest.warns(InputWarning, match="no drone for 1 route"):
        flights = carry_over(earlier, replace(problem, drones=[DroneType(count=2)]))
    assert [own.sites for own in flights] == [(1,), (2,)]


def test_a_warm_start_from_other_sites_is_reported():
    other = replace(uniform(1), sites=Sites([(50, 51)], ids=["elsewhere"]))
    with pytest.warns(InputWarning, match="none of these sites"):
        plan(uniform(5), iterations=10, start_from=evaluate(other, [["elsewhere"]]))


def test_a_cluster_gives_the_plan_of_as_many_threads_even_when_it_loses_workers(tmp_path):
    problem = uniform(1200)
    here = plan(problem, iterations=200_000, threads=2)
    with dask_cluster(tmp_path, workers=2) as cluster:

        def planned_killing_worker(number):
            killed = []

            def kill_midway(progress):
                if (progress.fraction or 0) > 0.3 and not killed:
                    killed.append(True)
                    cluster.kill_worker(number)

            result = plan(
                problem, iterations=200_000, scheduler=cluster.address, progress=kill_midway
            )
            assert killed
            return result

        assert planned_killing_worker(0).routes == here.routes
        with pytest.warns(InputWarning, match="no workers left"):
            alone = planned_killing_worker(1)
    assert alone.expected_value == pytest.approx(here.expected_value, rel=0.01)


def test_a_slow_start_does_not_use_up_the_default_effort(monkeypatch):
    build = rounds.build
    monkeypatch.setattr(rounds, "build", lambda *given: (time.sleep(0.4), build(*given)))
    assert plan(uniform(6)).details["iterations"] > 0


def test_a_first_round_that_only_set_up_does_not_shrink_the_expected_iterations():
    run = SimpleNamespace(seconds=0.0, iterations=None, threads=2)
    effort = Effort(run, 2.0)
    run.seconds = 0.02
    effort.charge(30)
    assert effort.total_iterations > 0.7 * effort.assumed_iterations
    run.seconds = 1.9
    effort.charge(19_000)
    assert effort.total_iterations < 0.1 * effort.assumed_iterations
