"""The default search against brute force and known answers."""

import math

import numpy as np
import pytest
from shapely import box

from riskroute import Base, DroneType, Problem, Risk, Sites, Zone, plan
from tests.brute_force import best
from tests.random_problems import basic_problem, field_problem

NO_FLY = [Zone(box(16, 12, 22, 28), no_fly=True)]
DANGER = [Zone(box(10, 15, 30, 22), loss_per_km=0.03)]

FAMILIES = {
    "basic": (300, lambda seed: basic_problem(seed, 1 + seed % 8)),
    "backups": (90, lambda seed: basic_problem(seed, *[(4, 2), (3, 3), (3, 2)][seed % 3])),
    "field": (150, lambda seed: field_problem(seed, 2 + seed % 5)),
    "field with backups": (60, lambda seed: field_problem(seed, 2 + seed % 2, 2)),
    "matrices": (60, lambda seed: field_problem(seed, 2 + seed % 5, matrices=True)),
    "no-fly zones": (40, lambda seed: field_problem(seed, 2 + seed % 5, zones=NO_FLY)),
}


def solved(problem, iterations=5000):
    result = plan(problem, iterations=iterations, threads=1)
    assert not result.violations
    assert "missed" not in {site.kind for site in result.skipped}
    visited = {problem.sites.index[site] for route in result.routes for site in route.sites}
    assert len(visited) + len(result.skipped) == len(problem.sites)
    return problem.sites.required[list(visited)].sum(), result.expected_value


@pytest.mark.parametrize("half", [0, 1])
@pytest.mark.parametrize("family", FAMILIES)
def test_equal_to_brute_force(family, half):
    count, make = FAMILIES[family]
    for seed in range(half * count // 2, (half + 1) * count // 2):
        problem = make(seed)
        assert solved(problem) == pytest.approx(best(problem), abs=1e-6), f"seed {seed}"


def test_with_hazard_zones_shorter_legs_only_add_to_brute_force_on_the_safest():
    for seed in range(40):
        problem = field_problem(seed, 2 + seed % 4, zones=NO_FLY + DANGER)
        served, value = best(problem)
        found = solved(problem)
        assert found >= (served, value - 1e-6), f"seed {seed}"
        if all((d.range_km, d.endurance_min) == (None, None) for d in problem.drones):
            assert found == pytest.approx((served, value), abs=1e-6), f"seed {seed}"


@pytest.mark.parametrize(("theta", "sites"), list(enumerate([6, 5, 4, 3, 0])))
def test_figure_2_2(theta, sites):
    ring = [(math.cos(k * math.pi / 3), math.sin(k * math.pi / 3)) for k in range(6)]
    problem = Problem.from_arrays(
        ring, base=(0, 0), survival_per_km=0.85, drone_value=theta, drones=1
    )
    assert 6 - len(plan(problem, iterations=2000).skipped) == sites


def test_worthless_drones_fly_to_one_site_each():
    positions = np.random.default_rng(0).uniform(0, 100, (60, 2))
    problem = Problem.from_arrays(positions, base=(50, 50), survival_per_km=0.99)
    alone = 0.99 ** (2 * np.linalg.norm(positions - 50, axis=1))
    assert plan(problem, iterations=20_000).expected_value == pytest.approx(alone.sum())


@pytest.mark.parametrize("risk", [Risk(), Risk(loss_per_hour=1e-6)])
def test_with_no_risk_to_speak_of_routes_are_still_short(risk):
    grid = [(x, y) for x in range(8) for y in range(8)][1:]
    problem = Problem(Sites(grid), [Base("a", (0, 0))], [DroneType(count=1)], risk)
    assert plan(problem, iterations=60_000).length_km == pytest.approx(64)


def test_equal_value_goes_to_fewer_flights_before_fewer_kilometres():
    # Sites on opposite sides cost the same distance alone or together.
    problem = Problem.from_arrays([(-5, 0), (5, 0), (0, 0)], base=(0, 0))
    result = plan(problem, iterations=1000)
    assert (len(result.routes), result.expected_value, result.length_km) == (1, 3, 20)


def test_a_far_cluster_is_found_though_no_site_of_it_pays_alone():
    cluster = np.random.default_rng(0).normal((60, 0), 0.3, (40, 2))
    problem = Problem.from_arrays(cluster, base=(0, 0), survival_per_km=0.99, drone_value=12)
    (route,) = plan(problem, iterations=5000).routes
    assert len(route.sites) == 40


def test_the_flight_with_most_value_for_its_risk_goes_first():
    sites = Sites([(0, 0), (0, 0)], [4, 2], risks=[0.5, 0.1])
    problem = Problem(sites, [Base("a", (0, 0))], [DroneType(value=1, count=1, flights=2)])
    result = plan(problem, iterations=1000)
    assert [route.sites for route in result.routes] == [("2",), ("1",)]
    assert result.expected_value == pytest.approx(3.05)


def test_a_site_that_only_a_riskier_leg_reaches_is_served_as_safely_as_range_allows():
    danger = Zone(box(4, -3, 6, 3), loss_per_km=0.2)
    risk = Risk(survival_per_km=0.999, zones=[danger])
    # Straight there is 10 km and round the zone 12, so one of the two legs can go round.
    problem = Problem(Sites([(10, 0)]), [Base("a", (0, 0))], [DroneType(range_km=22.5)], risk)
    (route,) = plan(problem, iterations=500).routes
    assert sorted(route.leg_lengths_km) == pytest.approx([10, 12], rel=1e-3)
