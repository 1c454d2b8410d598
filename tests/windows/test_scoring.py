"""Waits, take-offs and broken windows, for routes given by hand. A drone flies 1 km a minute."""

import math
from dataclasses import replace

import numpy as np
import pytest

from riskroute import Base, DroneType, InputError, Problem, Sites, evaluate, plan, price
from riskroute.legs.scoring import ruler_of, score_flights
from riskroute.model.day.motion import TIME, motions_of
from riskroute.model.mission import mission_seconds
from riskroute.model.plan import Flight, mission_of, work_starts
from tests.survey.surveys import laid_job


def line(earliest, latest, drone=None, **more):
    """A and B lie 1 and 2 km from the base, and each takes a minute."""
    sites = Sites([[1, 0], [2, 0]], 5, ids=["A", "B"], minutes=1, earliest=earliest, latest=latest)
    return Problem(
        sites, [Base("base", (0, 0))], [DroneType(speed_ms=1000 / 60, **drone or {})], **more
    )


def test_a_drone_waits_on_the_ground_where_it_can():
    (route,) = evaluate(line([10, 20], math.inf), [["A", "B"]]).routes
    # B is reached 3 minutes after the take-off.
    assert (route.start_min, route.minutes, *route.waits) == pytest.approx((17, 6, 0, 0))


def test_and_else_in_the_air_on_its_battery():
    problem = line([10, 20], [12, math.inf], {"endurance_min": 11})
    scored = evaluate(problem, [["A", "B"]])
    (route,) = scored.routes
    # A starts at 12 and ends at 13; leaving at 19 reaches B at 20.
    assert (route.start_min, route.minutes, *route.waits) == pytest.approx((11, 12, 0, 6))
    assert work_starts(route) == pytest.approx([12, 20])
    assert route.battery_used == pytest.approx(12 / 11)
    assert "6 of them waiting for time windows" in scored.violations[0]


def test_a_window_that_has_closed_is_a_broken_rule():
    scored = evaluate(line([10, 20], [12, math.inf]), [["B", "A"]])
    assert scored.violations == (
        "route 1 reaches site 'A' at 08:22; its time window closes at 08:12",
    )


def test_a_given_start_is_kept():
    (route,) = score_flights(line([10, 0], math.inf), [Flight((0,), start_min=2.0)]).routes
    assert (route.start_min, *route.waits, route.end_min) == pytest.approx((2, 7, 12))


@pytest.mark.parametrize("opens", [0.001, 0.05, 5.0])
def test_a_mission_takes_its_routes_minutes_even_with_a_halt_after_a_part(opens):
    problem = laid_job([[[(0.1, 0), (0.4, 0)]]], [(0.6, 0.1)])
    (free,) = evaluate(problem, [["field#1", "p1"]]).routes
    timed = replace(problem, sites=replace(problem.sites, latest=[99, 99]))
    first, second = work_starts(evaluate(timed, [["field#1", "p1"]]).routes[0])
    sites = replace(problem.sites, earliest=[0, second + opens], latest=[first, math.inf])
    timed = replace(problem, sites=sites)
    scored = evaluate(timed, [["field#1", "p1"]])
    (route,) = scored.routes
    assert not scored.violations
    assert route.minutes >= free.minutes + opens - 1e-9
    waypoints = mission_of(route).waypoints
    assert mission_seconds(problem.drones[0], waypoints) == pytest.approx(60 * route.minutes)
    (motion,) = motions_of(timed, [route], ruler_of(timed))
    assert np.diff(motion[:, TIME]).max() >= max(own.wait_s for own in waypoints) >= 1 - 1e-9


def test_a_window_must_open_before_it_closes():
    with pytest.raises(InputError, match="site 'B': earliest, 9, is after latest, 8"):
        line([0, 9], 8)


def test_bounds_bills_and_baselines_refuse_windows_by_name():
    problem = line(0, 50)
    for refused in (
        lambda: plan(problem, prove=True),
        lambda: plan(problem, "exact"),
        lambda: plan(problem, "prc"),
        lambda: price(evaluate(problem, [["A"]])),
    ):
        with pytest.raises(InputError, match="time windows"):
            refused()
