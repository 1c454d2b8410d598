"""The greedy method of Team Surviving Orienteers."""

import itertools
import math
from dataclasses import replace

import pytest

from benchmarks.link import orienteers
from riskroute import DroneType, InputError, plan
from riskroute.legs.scoring import score_flights
from riskroute.model.plan import Flight, flights_of
from riskroute.research.baselines.routing import STOPPED_EARLY
from tests.baselines.obvious import honoured_problem
from tests.baselines.test_every_method import small


@pytest.mark.parametrize(
    ("seed", "link_km", "max_visits"),
    [(1, math.inf, 3), (2, math.inf, 2), (3, 35, 3), (4, None, 1)],
)
def test_each_flight_is_the_best_addition_to_those_before(seed, link_km, max_visits):
    drone = DroneType(count=3, value=0.2, link_km=link_km)
    problem = replace(orienteers(4, seed, 3, 0.65), drones=[drone], max_visits=max_visits)
    result = plan(problem, "tso-greedy", iterations=3000, threads=1)
    flights = flights_of(result)
    orders = [o for size in range(4) for o in itertools.permutations(range(4), size + 1)]
    assert len(flights) > 1
    for done in range(3):
        choices = [flights[:done], *([*flights[:done], Flight(order)] for order in orders)]
        longer = [score_flights(problem, own) for own in choices]
        best = max(own.expected_value for own in longer if not own.violations)
        assert score_flights(problem, flights[: done + 1]).expected_value == pytest.approx(best)


def test_no_rule_is_broken():
    flown = 0
    for seed in range(12):
        problem = honoured_problem(seed, 25, 1 + seed % 3, landing_base=True)
        drone = replace(problem.drones[0], count=3, link_km=[None, 10, math.inf][seed // 4])
        result = plan(replace(problem, drones=[drone]), "tso-greedy", iterations=300, threads=1)
        assert result.violations == ()
        flown += bool(result.routes)
    assert flown >= 8


def test_what_it_cannot_honour_is_refused_by_name():
    with pytest.raises(InputError, match="fixed fleet; give --drones"):
        plan(small([(1, 0)]), "tso-greedy")
    drones = [DroneType(count=1, flights=2, radius_km=3)]
    with pytest.raises(InputError, match=r"'tso-greedy' .* several flights a drone, radius_km"):
        plan(replace(small([(1, 0)]), drones=drones), "tso-greedy")


def test_nothing_to_fly_and_no_time():
    for problem in (small([], drones=2), small([(1, 0)], drones=0), small([(1e9, 0)], drones=2)):
        assert plan(problem, "tso-greedy", iterations=10).routes == ()
    assert STOPPED_EARLY in plan(small([(1, 0)], drones=1), "tso-greedy", time_limit=0).notes
