"""Edge assembly crossover, against a plain reading of its plans."""

from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace

import numpy as np
import pytest

from riskroute import Base, DroneType, Problem, Risk, Sites, plan
from riskroute.legs.scoring import score_flights
from riskroute.solve.run import Run
from riskroute.solve.search.breeding.generation import FITNESS
from riskroute.solve.search.breeding.outline import outline_of
from riskroute.solve.search.breeding.population import Population
from riskroute.solve.search.breeding.records import GAIN, USE
from riskroute.solve.search.convert import to_flights
from riskroute.solve.search.state.instance import prepare
from riskroute.solve.search.strategy import crossing
from riskroute.solve.search.strategy.cooling import Cooling
from riskroute.solve.search.strategy.effort import Span
from riskroute.solve.search.strategy.sampling import sample
from riskroute.solve.search.strategy.worker import Worker


def clusters(seed, sites, drones, range_km, landing=None, required=0):
    random = np.random.default_rng(seed)
    centres = random.uniform(0, 100, (sites // 20, 2))
    positions = random.normal(centres[random.integers(len(centres), size=sites)], 1.5)
    return Problem(
        Sites(positions, random.uniform(1, 9, sites), required=np.arange(sites) < required),
        [Base("home", (50, 50)), Base("away", (60, 40))],
        [DroneType(count=drones, range_km=range_km, base="home", lands_at=landing, km_cost=0.01)],
        Risk(survival_per_km=1.0),
    )


def population_of(problem, lanes=1):
    instance, random = prepare(problem), np.random.default_rng(0)
    plans, _ = sample(instance, Cooling(0.1, 0.01), 60, random, Span(1200, np.inf), Run())
    plans = [own.routes for own in plans if own.served == problem.sites.required.sum()]
    outline = outline_of(
        instance, Worker(instance, plans[0], random).flown(), problem.drones[0].count
    )
    return Population(outline, plans, lanes, random), plans


def totals(outline, routes):
    """The use of each route, and the gain of all."""
    first, rows = len(outline.instance.sites), []
    for sites in np.split(routes.sites, routes.starts[1:-1]):
        path = [first, *sites, first + 1]
        rows.append(outline.legs[path[:-1], path[1:]].sum(0, float) + outline.visits[path].sum(0))
    return np.array(rows)[:, USE], np.array(rows)[:, GAIN].sum()


@pytest.mark.parametrize("seed", range(6))
def test_heirs_are_whole_plans_that_keep_required_sites_and_score_as_the_evaluator_does(seed):
    problem = clusters(seed, 120, 1 + seed % 3, 190, "away" if seed % 2 else None, seed // 3 * 2)
    population, plans = population_of(problem)
    outline = population.outline
    with ThreadPoolExecutor(1) as threads:
        while not population.settled:
            population.advance(threads)
            for links in population._plans[:4]:
                heir = outline.routes_of(links)
                assert sorted(heir.sites) == np.flatnonzero(links[:120, 0] >= 0).tolist()
                assert set(np.flatnonzero(problem.sites.required)) <= set(heir.sites)
    (heir,) = population.fittest(1)
    scored = score_flights(problem, to_flights(problem, outline.instance, heir))
    uses, gain = totals(outline, heir)
    assert sorted(uses) == pytest.approx(sorted(own.length_km for own in scored.routes), rel=1e-5)
    assert gain == pytest.approx(scored.expected_value, rel=1e-5)
    assert uses.max() < 1.05 * 190  # the limit is soft
    assert gain > max(totals(outline, own)[1] for own in plans)


def test_the_number_of_lanes_changes_nothing():
    scores = []
    for lanes in (1, 3):
        population, _ = population_of(clusters(1, 120, 2, 150), lanes)
        with ThreadPoolExecutor(lanes) as threads:
            for _ in range(10):
                population.advance(threads)
        scores.append(population._scores[:, FITNESS].tolist())
    assert scores[0] == scores[1]


def test_crossover_beats_annealing_alone_on_clusters(monkeypatch):
    problem = clusters(2, 500, 1, 330)
    crossed = plan(problem, iterations=150_000, threads=1)
    monkeypatch.setattr(crossing, "MOST_ROUTES", 0)
    assert not crossed.violations
    assert crossed.expected_value > plan(problem, iterations=150_000, threads=1).expected_value


def test_a_tour_of_a_grid_with_no_limit_is_the_shortest():
    grid = [(x, y) for x in range(12) for y in range(12)]
    problem = Problem.from_arrays(grid[1:], base=grid[0], survival_per_km=1.0)
    problem = replace(problem, drones=[DroneType(count=1)])
    (route,) = plan(problem, iterations=60_000, threads=2).routes
    assert (len(route.sites), route.length_km) == (143, pytest.approx(144))
