"""The search with crews, days and a radius."""

from dataclasses import replace

import pytest

from riskroute import plan
from riskroute.legs.scoring import score_flights
from riskroute.solve.search.convert import to_flights
from riskroute.solve.search.on_time import with_starts
from riskroute.solve.search.strategy.worker import Worker
from tests.day.brute_days import best_by_days, day_problem
from tests.day.crews import two_stops
from tests.search.test_bookkeeping import built


def test_two_stops_are_worth_their_drive_unless_the_day_is_too_short():
    both, first = (plan(two_stops(day_minutes=own), iterations=500) for own in (None, 60))
    assert (both.expected_value, both.crew_minutes) == pytest.approx((136, 64))
    assert (first.expected_value, first.crew_minutes) == pytest.approx((68, 32))
    assert [site.kind for site in first.skipped] == ["no_time"]


@pytest.mark.parametrize("seed", range(16))
def test_small_days_equal_brute_force(seed):
    problem = day_problem(seed, 3 + seed % 2)
    found = plan(problem, iterations=4000, threads=1)
    assert not found.violations
    assert found.expected_value == pytest.approx(best_by_days(problem), abs=1e-6)


def reloaded(problem, worker, kept):
    """A fresh worker with these routes, and their plan as it would send them up."""
    loaded = Worker(worker.instance, kept.routes, worker.random)
    flights = to_flights(problem, worker.instance, loaded.current().routes)
    scored = score_flights(problem, with_starts(flights, loaded))
    return loaded, scored


@pytest.mark.parametrize("seed", range(18))
def test_running_values_equal_the_evaluators_after_many_hot_moves(seed):
    problem = replace(day_problem(seed, 60, 15, 1 + seed % 2), days=1 + seed % 3)
    problem = problem if problem.plans_days else replace(problem, day_minutes=200)
    worker = built(problem, seed)
    worker.anneal(2000, 3.0)
    for kept in (worker.current(), worker.best()):
        _, scored = reloaded(problem, worker, kept)
        assert not scored.violations
        assert kept.value == pytest.approx(scored.expected_value, abs=1e-3)
