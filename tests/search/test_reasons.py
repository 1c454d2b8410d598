"""Every skipped site has its reason, and odd problems give the right answer."""

import numpy as np
import pytest
from shapely import box

from riskroute import Base, DroneType, Problem, Risk, Sites, Zone, evaluate, plan
from riskroute.model.plan import Flight, flights_of
from riskroute.solve.finish import score_flights
from riskroute.solve.prospects import Prospects
from tests.random_problems import field_problem


def planned(positions, values=1.0, **settings):
    settings = {"survival_per_km": 0.99, "drone_value": 1, **settings}
    return plan(Problem.from_arrays(positions, values, base=(0, 0), **settings), iterations=1000)


def test_a_site_on_the_base_is_free():
    result = planned([(0, 0)], 3, drone_value=1000)
    assert (result.expected_value, result.length_km) == (3, 0)


def test_many_sites_at_one_position_share_a_flight():
    result = planned([(5, 0)] * 120)
    assert len(result.routes) == 1
    assert result.expected_value == pytest.approx(121 * 0.99**10 - 1)


@pytest.mark.parametrize(
    ("positions", "settings", "why"),
    [
        ([], {}, "there are no sites"),
        ([(1, 0)], {"drones": 0}, "there are no drones"),
        ([(1, 0)], {"values": 0}, "every site's value is 0"),
        ([(9, 0)], {"range_km": 5}, "out of range (1 site)"),
        ([(90, 0)], {}, "not worth the risk (1 site)"),
    ],
)
def test_an_empty_plan_says_why(positions, settings, why):
    result = planned(positions, **settings)
    assert (result.routes, result.expected_value) == ((), 0)
    assert why in result.notes[0]


def test_a_site_not_worth_the_risk_says_by_how_much():
    (site,) = planned([(50, 0)]).skipped
    assert site.reason.endswith(f"loses {1 - 2 * 0.99**100:.5g}")


def test_a_site_of_no_value_is_not_worth_a_detour_even_without_risk():
    result = planned([(1, 0), (0, 1)], [1, 0], survival_per_km=1)
    assert [(site.id, site.kind) for site in result.skipped] == [("2", "not_worth")]


def test_each_obstacle_is_named_and_the_rest_is_still_planned():
    sites = Sites(
        [(4, 0), (-4, 0), (30, 0), (1, 1), (0, 3), (0, -1)],
        ids=["near", "other side", "far", "hot", "inside", "cliff"],
        values=[9, 5, 9, 9, 9, 9],
        sensors=["", "", "", "heat", "", ""],
        risks=[0, 0, 0, 0, 0, 0.5],
        required=[0, 0, 1, 0, 0, 0],
    )
    risk = Risk(survival_per_km=0.99, zones=[Zone(box(-1, 2, 1, 4), no_fly=True, name="prison")])
    drone = DroneType(count=1, range_km=10)
    problem = Problem(sites, [Base("a", (0, 0))], [drone], risk, min_survival=0.8)
    result = plan(problem, iterations=1000)
    assert [route.sites for route in result.routes] == [("near",)]
    assert {site.id: site.kind for site in result.skipped} == {
        "other side": "no_drone",
        "far": "out_of_range",
        "hot": "no_sensor",
        "inside": "no_fly",
        "cliff": "too_risky",
    }
    assert "'prison'" in result.skipped[3].reason
    assert "Required site 'far' is not served (out of range" in result.notes[0]
    assert not result.violations


def test_a_required_site_is_served_at_a_loss():
    problem = Problem(
        Sites([(50, 0)], 0, required=True),
        [Base("a", (0, 0))],
        [DroneType(value=10)],
        Risk(survival_per_km=0.99),
    )
    assert plan(problem, iterations=100).expected_value == pytest.approx(-10 * (1 - 0.99**100))


def test_a_backup_that_would_pay_is_pointed_out():
    # With S = 0.99^20, a second flight gains S * (1 - S) * value - (1 - S).
    assert "--max-visits 2" in planned([(10, 0)], 2).notes[0]
    assert not planned([(10, 0)], 1.2).notes


def test_a_plan_made_by_hand_lists_the_sites_that_would_add_value():
    problem = Problem.from_arrays([(1, 0), (2, 0)], base=(0, 0))
    assert evaluate(problem, [[1]]).skipped[0].kind == "missed"


@pytest.mark.parametrize("seed", range(20))
def test_the_predicted_gain_of_a_detour_is_the_evaluators(seed):
    problem = field_problem(seed, 12, 1 + seed % 2)
    full = flights_of(plan(problem, iterations=300, threads=1))
    flights = [Flight(tuple(s for s in f.sites if s), f.drone_type, f.drone) for f in full]
    flights = [flight for flight in flights if flight.sites]
    before, gains = score_flights(problem, flights), [-np.inf]
    for row, flight in enumerate(flights):
        for at in range(len(flight.sites) + 1):
            sites = (*flight.sites[:at], 0, *flight.sites[at:])
            longer = Flight(sites, flight.drone_type, flight.drone)
            after = score_flights(problem, [*flights[:row], longer, *flights[row + 1 :]])
            if not after.violations:
                gains.append(after.expected_value - before.expected_value)
    assert Prospects(before).detour(np.array([0]))[0] == pytest.approx(max(gains), abs=1e-9)
