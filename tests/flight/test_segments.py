"""The fast flight model against the plain evaluator, compiled and on whole arrays."""

import math

import numpy as np
import pytest
from shapely import box

from riskroute import Zone
from riskroute.flight.course import courses_of, flight_over
from riskroute.flight.solo import solo
from riskroute.flight.tasks import flights_flown
from riskroute.flight.value import flight_value, least_loss_chance, loss_chance, within_limits
from riskroute.legs.scoring import score_flights
from riskroute.model.plan import Flight
from tests.random_problems import field_problem

ZONES = [Zone(box(15, 15, 20, 25), no_fly=True), Zone(box(22, 5, 30, 30), loss_per_km=0.02)]


@pytest.fixture(params=range(30))
def problem(request):
    return field_problem(
        request.param, 7, **[{}, {"matrices": True}, {"zones": ZONES}][request.param % 3]
    )


def test_a_segment_gives_the_evaluators_figures_and_verdict(problem):
    random = np.random.default_rng(0)
    for row in random.integers(len(problem.drones), size=12).tolist():
        tour, course = random.permutation(7)[: random.integers(1, 5)], courses_of(problem, row)[0]
        scored = score_flights(problem, [Flight(tuple(tour.tolist()), row)])
        (route,), flight = scored.routes, flight_over(course, tour)
        assert within_limits(course.profile, flight) == (not scored.violations)
        if not scored.violations:
            for profile, own in (course.profile, flight), flights_flown(scored):
                figures = own.km, own.minutes, flight_value(profile, own, loss_chance(own))
                expected = route.length_km, route.minutes, route.value
                assert np.ravel(figures) == pytest.approx(expected, rel=1e-6, abs=1e-6)


def test_a_lone_flight_costs_what_the_evaluator_says(problem):
    alone = solo(problem, 0, np.arange(7))
    for site in range(7):
        scored = score_flights(problem, [Flight((site,))])
        if not scored.violations:
            assert alone.allowed[site]
            assert alone.cost[site] == pytest.approx(scored.routes[0].cost, rel=1e-6)
        elif not problem.risk.zones:  # the shortest legs may still do
            assert not alone.allowed[site]


@pytest.mark.parametrize("hazard", [1e-12, 1e-3, 0.3, 3, 50])
def test_the_quick_chance_of_loss_is_never_too_high(hazard):
    exact = -math.expm1(-hazard)
    assert exact * (0.97 if hazard <= 3 else 0) < least_loss_chance(hazard) <= exact * (1 + 1e-15)
