"""Every skipped site has its reason, and odd problems give the right answer."""

import numpy as np
import pytest
from shapely import box

from riskroute import Base, DroneType, Problem, Risk, Sites, Zone, evaluate, plan
from riskroute.flight.prospects import Prospects
from riskroute.legs.scoring import score_flights
from riskroute.model.plan import Flight, flights_of
from riskroute.solve.search import last_steps
from riskroute.solve.search.state.instance import prepare
from riskroute.solve.search.state.routes import no_routes
from tests.random_problems import field_problem


def planned(positions, values=1.0, **settings):
    settings = {"survival_per_km": 0.99, "drone_value": 1, **settings}
    return plan(Problem.from_arrays(positions, values, base=(0, 0), **settings), iterations=1000)


def test_a_site_on_the_base_is_free():
    result = planned([(0, 0)], 3, drone_value=1000)
    assert (result.expected_value, result.length_km) == (3, 0)


def test_thousands_of_sites_at_one_position_are_not_split_into_many_flights():
    assert max(len(route.sites) for route in planned([(5, 0)] * 5000).routes) > 4950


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
        sensors=["", "", "", "cooling", "", ""],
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


def test_a_backup_of_no_consequence_is_not_advised():
    # It gains S * (1 - S) of the value, which is 0.02% of the plan.
    assert not planned([(10, 0)], 1000, survival_per_km=0.99999, drone_value=0).notes


def test_backups_that_only_matter_together_are_advised():
    # Each of 200 lone flights has S = 0.99^20; its backup gains S * (1 - S) = 0.149, or 0.09%.
    problem = Problem.from_arrays([(10, 0)] * 200, base=(0, 0), survival_per_km=0.99)
    (note,) = evaluate(problem, [[site] for site in problem.sites.ids]).notes
    assert "add up to about 30. Try --max-visits 2" in note


@pytest.mark.parametrize(
    ("values", "settings", "words"),
    [
        (1, {"value": 2000}, "default value of 1, while a drone is worth 2,000."),
        (1, {"flight_cost": 5}, "default value of 1, while a flight costs 5."),
        ([3, 5], {"value": 2000}, "No site's value is above 5, while a drone is worth 2,000"),
    ],
)
def test_values_that_are_slight_beside_the_costs_are_named(values, settings, words):
    sites, risk = Sites([(10, 0), (0, 10)], values=values), Risk(survival_per_km=0.99)
    problem = Problem(sites, [Base("a", (0, 0))], [DroneType(**settings)], risk)
    empty, cause = plan(problem, iterations=10).notes
    assert empty.startswith("The plan is empty: not worth the risk")
    assert words in cause


def test_values_are_blamed_only_where_they_are_the_cause():
    assert len(planned([(10, 0)], drone_value=2000, range_km=1).notes) == 1
    assert not planned([(0.001, 0)], drone_value=2000).notes
    assert "default value" in planned([(0.001, 0), (9, 0), (0, 9)], drone_value=2000).notes[0]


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


@pytest.mark.parametrize("survival", [1, 0.99])
def test_a_site_of_slight_value_among_precious_ones_is_still_served(survival):
    positions = [(10, 0), (0, 10), (-10, 0), (0, -10)]
    result = planned(positions, [1e9, 1e9, 1e9, 1e-3], survival_per_km=survival, drone_value=0)
    assert not result.skipped


def test_a_negligible_gain_is_not_called_a_loss():
    (site,) = planned([(1, 0), (50, 0)], survival_per_km=0.5, drone_value=0).skipped
    assert (site.kind, "less than a millionth" in site.reason) == ("not_worth", True)


def test_more_visits_than_are_allowed_are_never_advised():
    result = planned([(10, 0)], survival_per_km=0.9, drone_value=0, max_visits=10)
    assert (len(result.routes), result.notes) == (10, ())


@pytest.mark.parametrize("settings", [{"drones": 0}, {"range_km": 1}])
def test_no_search_is_made_where_nothing_can_fly(settings):
    problem = Problem.from_arrays([(5, 0), (0, 5)], base=(0, 0), **settings)
    assert "iterations" not in plan(problem, iterations=1000).details


def test_spare_range_makes_as_many_legs_safer_as_it_can():
    # Straight through the zone is 10 km and round it 2 + 2 * sqrt(17), which fits one way only.
    risk = Risk(survival_per_km=0.999, zones=[Zone(box(4, -1, 6, 1), loss_per_km=0.2)])
    problem = Problem(Sites([(10, 0)]), [Base("a", (0, 0))], [DroneType(range_km=20.3)], risk)
    length = 12 + 2 * 17**0.5
    result = plan(problem, iterations=100)
    assert result.length_km == pytest.approx(length, rel=1e-5)
    assert result.expected_value == pytest.approx(0.999**length * 0.8**2, rel=1e-5)


def test_a_detour_is_found_among_crowds_at_one_position():
    problem = Problem.from_arrays([(5, 0)] * 3000, base=(0, 0), survival_per_km=0.99, drones=1)
    result = evaluate(problem, [range(1, 1501)])
    assert {site.reason for site in result.skipped} == {
        f"would add value: adding it would gain {0.99**10:.5g}"
    }


@pytest.mark.parametrize("km", range(1, 8))
def test_a_flight_exactly_at_the_survival_floor_is_made(km):
    risk, floor = Risk(survival_per_km=0.99), 0.99 ** (2 * km)
    problem = Problem(Sites([(km, 0)]), [Base("a", (0, 0))], risk=risk, min_survival=floor)
    assert plan(problem, iterations=10).routes


def test_a_sparse_plan_is_filled_without_scanning_all_legs_for_every_site(monkeypatch):
    scanned, fill = [], last_steps.Worker.fill

    def counting(state, rows, every_leg):
        scanned.append(len(rows) * every_leg)
        return fill(state, rows, every_leg)

    monkeypatch.setattr(last_steps.Worker, "fill", counting)
    positions = np.random.default_rng(0).uniform(-50, 50, (8000, 2))
    result = planned(positions, drones=1, range_km=20)
    assert sum(scanned) < 100
    assert "missed" not in {site.kind for site in result.skipped}


def test_a_large_plan_is_filled_with_first_visits_only():
    positions = np.random.default_rng(0).uniform(-20, 20, (2100, 2))
    problem = Problem.from_arrays(positions, base=(0, 0), survival_per_km=0.99, max_visits=10)
    routes = last_steps.fill_up(problem, prepare(problem), no_routes())
    assert sorted(routes.sites) == list(range(2100))
