import threading
from dataclasses import replace

import numpy as np
import pytest
import shapely

import riskroute
from benchmarks.common import uniform
from riskroute import Base, DroneType, Problem, Risk, Sites, Weather, Zone
from riskroute.legs.scoring import score_flights
from riskroute.model.plan import Flight
from riskroute.runtime.errors import FalseBoundError
from riskroute.solve.bound import closing, tiny
from riskroute.solve.bound.coarse.descent import Stage
from riskroute.solve.bound.prove import prove
from riskroute.solve.run import Run, Solution
from tests.bound.every_set import best_plan_value, clustered
from tests.brute_force import best_value
from tests.random_problems import basic_problem, field_problem, windy_problem

KINDS = {
    "basic": lambda seed: basic_problem(seed, 6),
    "field": lambda seed: field_problem(seed, 5),
    "matrices": lambda seed: field_problem(seed, 5, matrices=True),
    "backups": lambda seed: basic_problem(seed, 3, max_visits=2 + seed % 2),
    "field backups": lambda seed: field_problem(seed, 3, 2, matrices=seed % 3 == 0),
}


def proven(problem, flights=(), **controls):
    solution = prove(problem, Run(**controls), Solution(flights))
    plan = score_flights(problem, solution.flights)
    assert not plan.violations
    return replace(plan, upper_bound=solution.upper_bound, notes=solution.notes), solution


class StopAfter(threading.Event):
    """Ctrl-C at the given look at the flag."""

    def __init__(self, looks):
        super().__init__()
        self.looks = looks

    def is_set(self):
        self.looks -= 1
        return self.looks < 0


@pytest.mark.parametrize("kind", KINDS)
@pytest.mark.parametrize("seed", range(12))
def test_every_means_of_bounding_agrees_with_brute_force(kind, seed, monkeypatch):
    problem = KINDS[kind](seed)
    best = best_value(problem)
    plan, solution = proven(problem)
    assert (plan.expected_value, plan.upper_bound) == pytest.approx((best, best), abs=1e-7)
    assert proven(problem, time_limit=0.0)[0].upper_bound >= best - 1e-9
    # The same problem as if it were too large to enumerate.
    monkeypatch.setattr(tiny, "MOST_SITES", 0)
    for stage in "ROUGH", "FINE":
        monkeypatch.setattr(f"riskroute.solve.bound.prove.{stage}", Stage(20, range(1)))
    plan, _ = proven(problem, solution.flights if problem.sites.required.any() else ())
    assert plan.upper_bound >= best - 1e-9
    assert plan.gap == 0 or "loose" in plan.notes[0]


@pytest.mark.parametrize("seed", range(9))
def test_clustered_sites_are_solved_from_nothing(seed):
    problem = clustered(seed, 12)
    plan, _ = proven(problem)
    assert (plan.expected_value, plan.gap) == (pytest.approx(best_plan_value(problem)), 0)


@pytest.mark.parametrize("seed", [1, 2, 4])
def test_the_bound_holds_wherever_the_run_is_stopped(seed):
    problem = clustered(seed, 12)
    best, counter = best_plan_value(problem), StopAfter(10**9)
    proven(problem, stop=counter)
    gaps = set()
    for looks in np.geomspace(1, 10**9 - counter.looks, 10).astype(int):
        plan, _ = proven(problem, stop=StopAfter(looks))
        assert plan.upper_bound >= best - 1e-9
        gaps.add(plan.gap)
    assert len(gaps) > 1


def test_cuts_and_enumeration_each_close_the_same_gap(monkeypatch):
    problem, listed = uniform(30, 1, 1), []
    by_cuts, _ = proven(problem)
    enumerate_rest = closing.enumerate_rest
    monkeypatch.setattr(closing, "MOST_CUTS", 0)
    monkeypatch.setattr(
        closing, "enumerate_rest", lambda *a, **k: listed.append(1) or enumerate_rest(*a, **k)
    )
    by_listing, _ = proven(problem)
    assert listed
    assert by_cuts.gap == by_listing.gap == 0
    assert by_cuts.expected_value == pytest.approx(by_listing.expected_value)


def test_threads_do_not_change_the_result_and_progress_only_improves():
    problem, reports = uniform(25, 2, 2), []
    _, alone = proven(problem, progress=reports.append)
    assert proven(problem, threads=2)[1] == alone
    bounds = [report.upper_bound for report in reports]
    assert bounds == sorted(bounds, reverse=True)
    assert bounds[0] > bounds[-1] == pytest.approx(alone.upper_bound)


def test_a_required_site_is_served_at_a_loss():
    # 100 km there and back at 0.99: 0.366 * 1 - 5 * 0.634 = -2.804.
    sites = Sites([(50, 0), (-50, 0)], required=[True, False])
    problem = Problem(sites, [Base("b", (0, 0))], [DroneType(value=5)], Risk(survival_per_km=0.99))
    plan, _ = proven(problem, [Flight((0,))])
    assert (plan.upper_bound, plan.gap) == (pytest.approx(-2.8038, abs=1e-4), 0)


def test_sites_on_the_globe():
    positions = np.random.default_rng(0).uniform(-0.2, 0.2, (6, 2)) + np.array([60, 10])
    problem = Problem.from_arrays(
        positions, base=(60, 10), geographic=True, drone_value=1, survival_per_km=0.99, range_km=60
    )
    assert proven(problem)[0].upper_bound == pytest.approx(best_value(problem))


@pytest.mark.parametrize("seed", range(4))
@pytest.mark.parametrize("kind", [{"no_fly": True}, {"loss_per_km": 0.05}])
def test_zones(seed, kind):
    problem = field_problem(seed, 4, zones=[Zone(shapely.box(12, 15, 24, 22), **kind)])
    plan, _ = proven(problem)
    assert plan.upper_bound >= best_value(problem) - 1e-9
    assert plan.gap == 0 or ("loss_per_km" in kind and "loose" in plan.notes[0])


@pytest.mark.parametrize("seed", range(8))
def test_wind_and_heights(seed):
    kind = [{"no_fly": True}, {"loss_per_km": 0.05}][seed % 2]
    zones = [Zone(shapely.box(12, 15, 24, 22), **kind)] * (seed > 4)
    problem = windy_problem(seed, 4, zones=zones)
    best, (plan, _) = best_value(problem), proven(problem)
    assert proven(problem, time_limit=0.0)[0].upper_bound >= best - 1e-9
    assert plan.upper_bound >= best - 1e-9
    assert plan.gap < 1e-6 or "loose" in plan.notes[0]


@pytest.mark.parametrize(("minutes", "best"), [(2.81, 100), (2.8, 0)])
def test_a_battery_must_last_through_the_climb_and_the_landing(minutes, best):
    # 27 s up, 42.04 each way, 1 at the site and 56.33 down make 2.807 minutes.
    drone = DroneType(altitude_m=60, endurance_min=minutes, reserve=0)
    problem = Problem(Sites([(0.4, 0)], 100), [Base("home", (0, 0))], [drone])
    plan, _ = proven(problem)
    assert (plan.expected_value, plan.upper_bound) == (best, best)


def test_a_type_without_a_height_does_not_hold_for_a_second():
    # A km each way at a km a minute leaves no time at all.
    level = DroneType("level", speed_ms=1000 / 60, endurance_min=2)
    drones = [level, DroneType("high", altitude_m=60, count=0)]
    plan, _ = proven(Problem(Sites([(1, 0)]), [Base("home", (0, 0))], drones))
    assert plan.upper_bound == 1


@pytest.mark.parametrize("max_visits", [1, 2])
def test_a_type_that_stays_down_adds_nothing(max_visits):
    drones = [DroneType("light", max_wind_ms=3), DroneType("heavy", range_km=3, count=1)]
    sites, bases = Sites([(0, 1), (0, -1)]), [Base("home", (0, 0))]
    problem = Problem(sites, bases, drones, weather=Weather(5, 90), max_visits=max_visits)
    assert 1 <= proven(problem)[0].upper_bound < 2


def test_tall_sites_are_refused():
    problem = Problem(
        Sites([(1, 0)], heights_m=90), [Base("b", (0, 0))], [DroneType(altitude_m=60)]
    )
    with pytest.raises(riskroute.InputError, match="tall sites"):
        proven(problem)


def test_thousands_of_sites_get_a_loose_bound_that_knows_the_fleet():
    grid = np.stack(np.divmod(np.arange(4900), 70), axis=1)
    problem = Problem.from_arrays(grid, base=(35.5, 35.5), drones=2, range_km=100)
    plan, _ = proven(problem)
    # Sites are 1 km apart, so each drone collects about 100.
    assert 200 <= plan.upper_bound <= 202
    assert "loose" in plan.notes[0]


@pytest.mark.parametrize(
    ("positions", "changes"),
    [([], {}), ([(1, 1)], {"drones": 0}), ([(9, 9)], {"range_km": 1}), ([(1, 1)], {"values": 0})],
)
def test_nothing_to_gain(positions, changes):
    plan, _ = proven(Problem.from_arrays(positions, base=(0, 0), **changes))
    assert (plan.upper_bound, plan.gap, plan.notes) == (0, 0, ())


@pytest.mark.parametrize("scale", [1e-9, 1e9])
def test_the_unit_of_money_does_not_matter(scale):
    positions = np.random.default_rng(3).uniform(0, 40, (14, 2))

    def bound(unit):
        problem = Problem.from_arrays(
            positions, unit, base=(20, 20), drone_value=2 * unit, survival_per_km=0.99
        )
        return proven(problem)[0].upper_bound / unit

    assert bound(scale) == pytest.approx(bound(1.0))


def test_a_bound_below_the_plans_value_is_an_error_and_no_proof(monkeypatch):
    problem = uniform(12, 1, 1)
    good = riskroute.plan(problem, iterations=500)
    with pytest.raises(FalseBoundError):
        _ = replace(good, upper_bound=0.99 * good.expected_value).gap
    monkeypatch.setattr("riskroute.solve.bound.prove.simple_bound", lambda *_: 0.01)
    with pytest.raises(FalseBoundError, match=r"the upper bound 0\.01 is below"):
        riskroute.plan(problem, iterations=500, prove=True)
