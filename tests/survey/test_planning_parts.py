"""Parts of areas in the fast flight model and the search, against the evaluator and brute force."""

from dataclasses import replace

import numpy as np
import pytest

from riskroute import Risk, Sites, evaluate, plan
from riskroute.flight.solo import solo
from riskroute.legs.choose import legs_for
from riskroute.legs.scoring import score_flights
from riskroute.model.plan import Flight, entries_of, mission_of
from riskroute.solve.search.convert import to_flights
from riskroute.solve.search.moves.anneal import anneal
from tests.brute_force import best_value
from tests.flight.real_jobs import HOME, real_job
from tests.search.test_bookkeeping import built
from tests.survey.surveys import CAMERA, HEIGHT_M, laid_job, survey


def mixed_job(seed, parts, points, max_visits=1):
    """Wind, hills, tall things or zones, and parts of which some start at another's end."""
    job, random = real_job(seed, points, max_visits), np.random.default_rng(seed)
    lines, end = [], None
    for _ in range(parts):
        start = HOME + random.uniform(-0.008, 0.008, 2) if end is None else end
        path = start + np.cumsum([[0, 0], *random.normal(0, 0.0008, (3, 2))], axis=0)
        lines.append([[path[:2]], [path], [path[:2], path[2:]]][random.integers(3)])
        end = lines[-1][-1][-1] if random.random() < 0.5 else None
    laid = laid_job(lines, job.sites.positions.tolist(), (47, 8), True)
    sites = Sites(
        laid.sites.positions,
        random.lognormal(4, 0.7, parts + points),
        ids=laid.sites.ids,
        geographic=True,
        **{
            name: np.append(np.zeros(parts), getattr(job.sites, name))
            for name in ("minutes", "heights_m", "radii_m")
        },
    )
    return replace(
        job,
        sites=sites,
        drones=[replace(drone, altitude_m=HEIGHT_M) for drone in job.drones],
        survey=survey(replace(CAMERA, min_interval_s=random.choice([1.0, 2.5]))),
        areas=laid.areas,
    )


@pytest.mark.parametrize("seed", range(16))
def test_fast_legs_give_the_evaluators_figures_whichever_way_parts_are_flown(seed):
    problem, random, compared = mixed_job(seed, 6, 2), np.random.default_rng(seed), 0
    orders = [range(6), range(5, -1, -1), *(random.permutation(8)[:4] for _ in range(10))]
    ways = [[], range(6), *(np.flatnonzero(random.random(6) < 0.5) for _ in range(10))]
    for order, way in zip(orders, ways, strict=True):
        flight = Flight(tuple(map(int, order)), backwards=frozenset(order) & frozenset(way))
        scored, profile = score_flights(problem, [flight]), legs_for(problem).profiles(0)[0]
        stops = np.array([profile.takeoff, *entries_of(problem, flight), profile.landing])
        legs, route = legs_for(problem).flown(profile, stops[:-1], stops[1:]), scored.routes[0]
        barred = any("between" in each for each in scored.violations)
        assert (legs.range_km.max() >= profile.missing_km) == barred
        if not barred:
            compared += 1
            assert legs.km == pytest.approx(route.leg_lengths_km, rel=1e-6, abs=1e-9)
            assert legs.minutes == pytest.approx(mission_of(route).leg_minutes, rel=1e-6)
            assert legs.range_km == pytest.approx(mission_of(route).leg_ranges_km, rel=1e-6)
            assert legs.hazard == pytest.approx(route.leg_hazards, rel=1e-3)
    assert compared


@pytest.mark.parametrize("seed", range(8))
def test_equal_to_brute_force(seed):
    problem = mixed_job(seed, 2 + seed % 2, 1, 1 + (seed == 2))
    result = plan(problem, iterations=5000, threads=1)
    assert not result.violations
    # Going round a tall thing, which brute force does not try, may gain a little.
    assert -1e-5 < result.expected_value - best_value(problem) < (0.1 if seed & 4 else 1e-5)


@pytest.mark.parametrize("seed", range(16))
def test_running_values_equal_the_evaluators_after_many_hot_moves(seed):
    problem = mixed_job(seed, 25, 5, 1 + seed % 3)
    worker = built(problem, seed)
    anneal(worker.state, 1000, 5.0)
    for kept in (worker.current(), worker.best()):
        scored = score_flights(problem, to_flights(problem, worker.instance, kept.routes))
        assert not scored.violations
        assert kept.value == pytest.approx(scored.expected_value, rel=1e-5)


@pytest.mark.parametrize("seed", [1, 7, 15])
def test_no_skipped_part_would_have_paid(seed):
    result = plan(mixed_job(seed, 40, 5), iterations=3000, threads=2)
    assert result.skipped
    assert not result.violations
    assert "missed" not in {site.kind for site in result.skipped}


def test_lines_laid_all_one_way_are_flown_back_and_forth():
    lines = [[[(1.0, 0.02 * n), (1.3, 0.02 * n)]] for n in range(12)]
    problem = replace(laid_job(lines, drone={"count": 1}), risk=Risk(loss_per_hour=0.01))
    (route,) = plan(problem, iterations=3000, threads=1).routes
    assert len(route.backwards) == 6
    assert route.minutes <= evaluate(problem, [problem.sites.ids]).routes[0].minutes + 1e-6


def test_a_part_is_in_reach_if_it_can_be_flown_either_way():
    # The camera slows the line more than the wind does, so it is best flown into the wind.
    problem = laid_job(
        [[[(0.1, 0.0), (2.0, 0.0)]]], survey=survey(replace(CAMERA, min_interval_s=3))
    )
    windy = replace(problem, weather=replace(problem.weather, wind_ms=6.0, wind_from_deg=270.0))
    out, back = (
        score_flights(windy, [Flight((0,), backwards=frozenset(way))]).routes[0].minutes
        for way in ((), (0,))
    )
    drone = replace(windy.drones[0], endurance_min=(out + back) / 2, reserve=0.0)
    alone = solo(replace(windy, drones=[drone]), 0, np.array([0]))
    assert back < out
    assert alone.in_range[0]
    assert alone.minutes[0] == pytest.approx(back)
