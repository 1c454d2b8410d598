"""Crews together with heights, wind, hills, zones, tall things, areas and backups."""

from dataclasses import replace

import numpy as np
import pytest
from shapely import box

from riskroute import Base, Crew, DroneType, Problem, Risk, Sites, Zone, evaluate, plan
from tests.day.brute_days import day_problem
from tests.day.crews import two_stops
from tests.flight.real_jobs import HOME, real_job
from tests.survey.test_planning_parts import mixed_job


def driven_job(seed, count=24):
    random, visits = np.random.default_rng(seed), 1 + (seed % 5 == 0)
    job = (
        mixed_job(seed, count // 3, count // 2, visits)
        if seed % 3 == 0
        else real_job(seed, count, visits)
    )
    points = HOME + random.uniform(-0.012, 0.012, (count // 2 * (seed % 7 > 0), 2))
    radius_km = random.choice([None, 0.6, 1.0])
    drones = [
        replace(drone, base=base, lands_at=None, flights=4, radius_km=radius_km, swap_minutes=2)
        for drone, base in zip(job.drones, ["a", random.choice(["a", "b"])], strict=False)
    ]
    launch_points = [Base(str(row), tuple(at)) for row, at in enumerate(points)]
    return replace(
        job,
        drones=drones,
        crew=Crew(launch_points, hour_cost=random.choice([0, 60]), setup_minutes=3),
        days=int(random.integers(1, 3)),
        day_minutes=random.choice([None, 30, 60]),
    )


@pytest.mark.parametrize("seed", [*range(16), 28, 31, 92])
def test_every_rule_is_kept_and_no_easy_gain_is_left(seed):
    result = plan(driven_job(seed), iterations=1500, threads=1)
    assert result.routes
    assert not result.violations
    assert "missed" not in {site.kind for site in result.skipped}


def test_no_flight_starts_in_a_no_fly_zone():
    zone = Zone(box(9.5, -0.5, 10.5, 0.5), no_fly=True)
    result = plan(replace(two_stops(), risk=Risk(zones=[zone])), iterations=200)
    assert [route.launch.name for route in result.routes] == ["far"]
    assert result.skipped[0].reason == (
        "out of range: it is 10.05 km from launch point 'far', and the radius is 2 km"
    )


def test_a_way_round_a_zone_counts_towards_the_radius():
    wall = Zone(box(-3, 0.9, 3, 1.1), no_fly=True)
    drones = [DroneType(radius_km=radius) for radius in (3.0, 3.3)]
    jobs = [
        Problem(Sites([(0, 2)]), [Base("a", (0, 0))], [own], Risk(zones=[wall])) for own in drones
    ]
    near, far = (plan(job, iterations=50) for job in jobs)
    assert "its path strays from the base" in near.skipped[0].reason
    assert len(far.routes) == 1


def test_a_radius_needs_no_crew():
    sites = Sites([(1, 0), (0, 1.9), (0, 2.1)])
    result = plan(Problem(sites, [Base("a", (0, 0))], [DroneType(radius_km=2)]), iterations=200)
    assert [(site.id, site.kind) for site in result.skipped] == [(sites.ids[2], "out_of_range")]


def test_each_crew_takes_the_stop_near_its_base():
    drones = [replace(two_stops().drones[0], name=name, base=name) for name in "we"]
    problem = replace(two_stops(), bases=[Base("w", (9, 0)), Base("e", (22, 0))], drones=drones)
    result = plan(problem, iterations=500)
    # Set-up and flight take 12 minutes, and the drives 2 and 4.
    assert [(day.base, day.minutes) for day in result.days] == [
        ("w", pytest.approx(14)),
        ("e", pytest.approx(16)),
    ]


def test_routes_given_by_hand_leave_from_the_nearest_launch_point():
    problem = replace(two_stops(), drones=[replace(two_stops().drones[0], count=2)])
    result = evaluate(problem, [[site] for site in problem.sites.ids])
    assert (result.expected_value, result.violations) == (pytest.approx(136), ())


@pytest.mark.filterwarnings("ignore:the fleet has no drone")
@pytest.mark.parametrize("seed", [1, 2, 3, 4])
def test_an_earlier_plan_is_taken_over_whole_and_cut_to_a_shorter_day(seed):
    problem = replace(day_problem(seed, 40, 12), days=2, day_minutes=100)
    first = plan(problem, iterations=3000, threads=1)
    again = plan(problem, iterations=0, start_from=first)
    assert again.expected_value >= first.expected_value - 1e-6
    points = problem.crew.launch_points[3:]
    crew = replace(problem.crew, launch_points=points, drive_minutes=None)
    changed = plan(
        replace(problem, days=1, day_minutes=60, crew=crew), iterations=0, start_from=first
    )
    assert changed.routes
    assert not changed.violations
