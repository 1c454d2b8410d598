"""The search with time windows: against brute force, the evaluator and the simulation."""

import math
from dataclasses import replace

import numpy as np
import pytest

from riskroute import Crew, DroneType, Sites, load_plan, plan, save_plan, simulate
from riskroute.model.plan import work_starts
from tests.day.brute_days import best_by_days
from tests.day.crews import two_stops
from tests.day.test_planning_days import reloaded
from tests.day.test_real_days import driven_job
from tests.flight.real_jobs import real_job
from tests.search.test_bookkeeping import built
from tests.survey.surveys import laid_job
from tests.windows.jobs import alone, mixed, with_windows
from tests.windows.test_scoring import line


def check_flyable(result):
    assert not result.violations
    assert "missed" not in {site.kind for site in result.skipped}
    sites = result.problem.sites
    for route in result.routes:
        rows, starts = [sites.index[site] for site in route.sites], np.array(work_starts(route))
        assert np.all(
            (sites.earliest[rows] - 1e-6 <= starts) & (starts <= sites.latest[rows] + 1e-6)
        )


@pytest.mark.parametrize("seed", range(10))
@pytest.mark.parametrize(("make", "sites", "visits"), [(alone, 5, 1), (alone, 3, 2), (mixed, 4, 1)])
def test_equals_brute_force(seed, make, sites, visits):
    problem = make(seed, sites, visits)
    result = plan(problem, iterations=4000, threads=1)
    check_flyable(result)
    assert result.expected_value == pytest.approx(best_by_days(problem), abs=1e-6)


@pytest.mark.parametrize("seed", range(16))
def test_running_values_equal_the_evaluators_after_many_hot_moves(seed):
    problem = (mixed if seed % 4 else alone)(seed, 40, 1 + seed % 2)
    worker = built(problem, seed)
    worker.anneal(1000, 3.0)
    for kept in (worker.current(), worker.best()):
        loaded, scored = reloaded(problem, worker, kept)
        assert not scored.violations
        # Two stops in a row at one launch point are really one, which spares its set-up.
        assert kept.value == pytest.approx(loaded.status.value, abs=1e-4)
        assert scored.expected_value >= kept.value - 1e-4
        assert problem.crew.hour_cost or scored.expected_value == pytest.approx(
            kept.value, abs=1e-4
        )


def swapping(seed, count):
    problem = real_job(seed, count)
    drones = [replace(own, count=3, flights=1 + seed % 3, swap_minutes=2) for own in problem.drones]
    return replace(problem, drones=drones)


def strips(seed):
    parts = [[[(0.1, 0.02 * row), (0.5, 0.02 * row)]] for row in range(12)]
    drone = {"count": 2, "flights": 1 + seed % 2, "endurance_min": 12}
    return laid_job(parts, [(0.6, 0.1), (0.3, 0.4)], drone=drone)


@pytest.mark.parametrize("seed", [0, 1, 7, 14])
@pytest.mark.parametrize("kind", ["heights", "crew", "areas"])
def test_real_flights_meet_their_windows_and_keep_apart(seed, kind, tmp_path):
    problem = {
        "heights": lambda: swapping(seed, 24),
        "crew": lambda: driven_job(seed),
        "areas": lambda: strips(seed),
    }[kind]()
    result = plan(
        with_windows(problem, seed, 90 if kind == "crew" else 25), iterations=2000, threads=1
    )
    check_flyable(result)
    assert result.routes
    save_plan(result, tmp_path / "plan.json")
    again = load_plan(tmp_path / "plan.json")
    assert not again.violations
    assert [own.end_min for own in again.routes] == pytest.approx(
        [r.end_min for r in result.routes]
    )


def test_a_crew_comes_back_to_a_launch_point_for_a_later_window():
    problem = two_stops()
    sites = Sites([(10, 1), (20, 1), (10, -1)], 500, earliest=[0, 42, 60], latest=[25, 50, 90])
    problem = replace(problem, sites=sites, drones=[replace(problem.drones[0], flights=3)])
    result = plan(problem, iterations=3000, threads=1)
    assert [stop.at for stop in result.days[0].stops] == [(10, 0), (20, 0), (10, 0)]


def test_the_simulations_mean_agrees_with_the_evaluator():
    result = plan(mixed(3, 16, 2), iterations=2000, threads=1)
    assert any(route.survival < 1 for route in result.routes)
    flown = simulate(result, trials=40_000)
    assert flown.mean == pytest.approx(result.expected_value, abs=4 * flown.standard_error)


@pytest.mark.parametrize(
    ("problem", "kind", "words"),
    [
        (line(0, [9, 1.5]), "time_window", "until 08:01:30, and a drone gets there at 08:02"),
        (
            line([0, 58], math.inf, day_minutes=60),
            "time_window",
            "out until 09:01, and the day ends",
        ),
        (line(5, 5.5, {"count": 1}), "no_drone", "in its time window, from 08:05 until 08:05:30"),
        (
            replace(
                line(5, 5.5), crew=Crew(max_airborne=1), drones=[DroneType(speed_ms=1000 / 60)]
            ),
            "no_time",
            "in its time window",
        ),
    ],
)
def test_a_site_that_cannot_be_reached_in_its_window_says_so(problem, kind, words):
    (skipped,) = plan(problem, iterations=500, threads=1).skipped
    assert (skipped.id, skipped.kind) == ("B", kind)
    assert words in skipped.reason


def test_a_pilot_is_told_of_a_tight_window_and_of_a_wait_that_no_battery_limits():
    result = plan(line([1, 30], [1, 31], {"count": 1, "range_km": 9}), iterations=500, threads=1)
    notes = " ".join(result.notes)
    assert "would make flight 1 miss a time window" in notes
    assert "must wait in the air for up to 27 min" in notes
