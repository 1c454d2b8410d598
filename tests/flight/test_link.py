"""A radio link in the evaluator, the search, the explanations and the simulation."""

import itertools
import math
from dataclasses import replace

import numpy as np
import pytest

import riskroute
from riskroute import Base, DroneType, InputError, Problem, Risk, Sites, evaluate, plan, simulate
from riskroute.flight.prospects import Prospects
from riskroute.legs.scoring import score_flights
from riskroute.model.plan import Flight, deliveries, flights_of
from riskroute.solve.search.convert import to_flights
from tests.day.brute_days import day_problem
from tests.day.test_real_days import driven_job
from tests.random_problems import field_problem
from tests.search.test_bookkeeping import built


def near_and_far(link_km):
    drone = DroneType(value=1, count=1, link_km=link_km)
    sites = Sites([(1, 0), (3, 0)], ids=["A", "B"])
    return Problem(sites, [Base("base", (0, 0))], [drone], Risk(survival_per_km=0.9))


def linked(problem, seed):
    """The first type has a link that reaches some sites or all; others may have none."""
    places = problem.places * (100 if problem.geographic else 1)
    away = np.linalg.norm(places[: len(problem.sites)] - places[problem.first_base], axis=1)
    reaches = [float(np.median(away)) * 1.01, math.inf, None]
    drones = [
        replace(drone, link_km=reaches[(seed % 3 == 0) + row if row < 2 else 0])
        for row, drone in enumerate(problem.drones)
    ]
    return replace(problem, drones=drones)


def best_with_link(problem):
    """Every way to give each drone its flights, in every order of sites."""
    count, values = len(problem.sites), problem.sites.values
    orders = [o for size in range(count) for o in itertools.permutations(range(count), size + 1)]
    jobs = []
    for row, drone in enumerate(problem.drones):
        plans = {order: score_flights(problem, [Flight(order, row)]) for order in orders}
        routes = {order: own.routes[0] for order, own in plans.items() if not own.violations}
        for size in range(1, drone.flights + 1):
            for sequence in itertools.permutations(routes, size):
                rows = list(itertools.chain(*sequence))
                if len(set(rows)) == len(rows):
                    miss, alive, cost = np.ones(count), 1.0, 0.0
                    for order in sequence:
                        miss[list(order)] = 1 - alive * np.array(deliveries(routes[order]))
                        alive, cost = (
                            alive * routes[order].survival,
                            cost + alive * routes[order].cost,
                        )
                    jobs.append((row, np.bincount(rows, minlength=count), miss, cost))
    if not jobs:
        return 0.0
    types, visits, misses, costs = map(np.array, zip(*jobs, strict=True))

    def extend(first, left, seen, miss):
        best = values @ (1 - miss)
        fits = (seen + visits[first:] <= problem.max_visits).all(axis=1) & (left[types[first:]] > 0)
        for job in first + np.flatnonzero(fits):
            fewer = left - (np.arange(len(left)) == types[job])
            best = max(
                best, extend(job, fewer, seen + visits[job], miss * misses[job]) - costs[job]
            )
        return best

    counts = np.array([99 if drone.count is None else drone.count for drone in problem.drones])
    return extend(0, counts, np.zeros(count), np.ones(count))


def small_job(seed, max_visits):
    problem = linked(field_problem(seed, 5 - max_visits, max_visits), seed)
    return replace(problem, sites=replace(problem.sites, required=False))


@pytest.mark.parametrize(
    ("link_km", "order", "value"),
    [
        (None, "AB", 0.594323),
        (1.5, "AB", 0.962882),  # 0.9 + 0.9**6 - (1 - 0.9**6)
        (1.5, "BA", 0.712421),  # 2 * 0.9**5 - (1 - 0.9**6)
        (math.inf, "AB", 1.160441),  # 0.9 + 0.9**3 - (1 - 0.9**6)
    ],
)
def test_data_is_safe_from_the_first_stop_in_range(link_km, order, value):
    scored = evaluate(near_and_far(link_km), [list(order)])
    assert (scored.expected_value, scored.routes[0].value) == pytest.approx(
        (value, value), abs=1e-6
    )


def test_the_plan_flies_the_way_that_sends_sooner_and_survives_storage(tmp_path):
    riskroute.save_plan(plan(near_and_far(math.inf), iterations=200), tmp_path / "plan.json")
    loaded = riskroute.load_plan(tmp_path / "plan.json")
    assert (loaded.routes[0].sites, loaded.routes[0].sends) == (("A", "B"), ("A", "B"))
    assert loaded.problem.drones[0].link_km == math.inf


@pytest.mark.parametrize("link", ["inf", "1.5"])
def test_the_flag_and_the_scenario_key(cli, tmp_path, link):
    (tmp_path / "sites.csv").write_text("x,y\n1,0\n3,0\n")
    (tmp_path / "job.toml").write_text(
        f"sites = 'sites.csv'\n[[bases]]\nat = [0, 0]\n[[drones]]\nlink_km = {link}\n"
    )
    assert riskroute.read_problem(tmp_path / "job.toml").drones[0].link_km == float(link)
    flags = f"--base 0,0 --drones 1 --drone-value 1 --survival-per-km 0.9 --link {link} --json"
    done = cli("plan", tmp_path / "sites.csv", *flags.split(), "--iterations", 100)
    assert {"inf": "1.16044", "1.5": "0.96288"}[link] in done.out


def test_bounds_and_bills_refuse_a_link_by_name():
    with pytest.raises(InputError, match="link_km"):
        plan(near_and_far(2), prove=True)


@pytest.mark.parametrize("seed", range(16))
def test_small_jobs_equal_brute_force(seed):
    problem = small_job(seed, 1 + seed % 2)
    found = plan(problem, iterations=4000, threads=1).expected_value
    assert found == pytest.approx(best_with_link(problem), abs=1e-6)


@pytest.mark.parametrize("seed", range(12))
def test_running_values_equal_the_evaluators_after_many_hot_moves(seed):
    problem = linked(field_problem(seed, 60, 1 + seed % 3), seed // 3)
    worker = built(problem, seed)
    worker.anneal(1500, 0.3)
    for kept in (worker.current(), worker.best()):
        scored = score_flights(problem, to_flights(problem, worker.instance, kept.routes))
        assert kept.value == pytest.approx(scored.expected_value, abs=1e-4)


@pytest.mark.parametrize("seed", [0, 1, 2, 3, 4, 6, 7])
def test_a_detours_prospect_is_its_real_gain(seed):
    problem = linked(field_problem(seed, 30), seed)
    earlier = flights_of(plan(problem, iterations=200, threads=1))
    row = max(earlier, key=lambda own: len(own.sites)).sites[1]
    flights = [
        replace(own, sites=tuple(s for s in own.sites if s != row), via=None, start_min=None)
        for own in earlier
    ]
    before, gains = score_flights(problem, flights), [-math.inf]
    for at, own in enumerate(flights):
        for leg in range(len(own.sites) + 1):
            longer = replace(own, sites=(*own.sites[:leg], row, *own.sites[leg:]))
            after = score_flights(problem, [*flights[:at], longer, *flights[at + 1 :]])
            gains += [] if after.violations else [after.expected_value - before.expected_value]
    assert Prospects(before).detour(np.array([row]))[0] == pytest.approx(max(gains), abs=1e-7)


@pytest.mark.parametrize("seed", range(1, 9))
def test_with_crews_and_areas_the_simulation_agrees_and_no_gain_is_left(seed):
    job = driven_job(3 * seed) if seed % 2 else day_problem(seed, 30, 8, 2)
    problem = linked(replace(job, risk=replace(job.risk, loss_per_flight=0.05)), seed)
    result = plan(problem, iterations=1500, threads=1)
    assert not result.violations
    assert "missed" not in {site.kind for site in result.skipped}
    outcome = simulate(result, trials=20_000)
    assert abs(outcome.mean - result.expected_value) < 4 * outcome.standard_error + 1e-9
    delivered = problem.sites.values @ np.array(list(outcome.delivery.values()))
    assert delivered == pytest.approx(result.expected_data)
