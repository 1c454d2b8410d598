"""Flights are shared among the drones so that the day ends soonest, at no cost in value."""

import math
import random
from dataclasses import replace
from itertools import permutations, product

import pytest

from riskroute import Base, Crew, DroneType, Problem, Risk, Sites
from riskroute.legs.scoring import score_flights
from riskroute.model.plan import Flight
from riskroute.planning.finish import finish
from riskroute.solve.day.timetable import timetabled


def out_and_back(minutes, drones, fleet=None, values=100, **more):
    """A site for each flight, which takes so many minutes."""
    sites = Sites([(own / 2, 0) for own in minutes], values)
    types = [DroneType(**{"speed_ms": 1000 / 60, "flights": 9} | (fleet or {}))]
    flights = [Flight((row,), drone=drone) for row, drone in enumerate(drones)]
    return Problem(sites, [Base("base", (0, 0))], types, **more), flights


def random_day(seed, most=5):
    rng = random.Random(seed)
    flights, count = rng.randint(3, most), rng.randint(2, 3)
    batteries = math.ceil(flights / count) + rng.randint(0, 1)
    points = [Base(f"p{n}", (0, n)) for n in range(rng.choice([0, 0, 2]))]
    problem, laid = out_and_back(
        [rng.uniform(2, 30) for _ in range(flights)],
        [1 + row // batteries for row in range(flights)],
        {"count": count, "flights": batteries, "swap_minutes": rng.choice([0, 3, 20])},
        [rng.uniform(20, 100) for _ in range(flights)],
        risk=Risk(survival_per_km=rng.choice([1, 1, 0.9999, 0.99])),
        crew=Crew(
            points,
            setup_minutes=2,
            max_airborne=rng.choice([None, None, 1, 2]),
            hour_cost=rng.choice([0, 0, 10]),
        ),
    )
    if points:
        laid = [replace(own, launch=int(row >= flights // 2)) for row, own in enumerate(laid)]
    return problem, laid


def brute_force(plan):
    """The soonest last landing of all orders and drones that are worth as much as the plan."""
    problem, (day,) = plan.problem, plan.days
    fleet, most = problem.drones[0], problem.crew.max_airborne or 99
    opens = [stop.arrive_min + problem.setup_minutes for stop in day.stops]
    leads = [a - b for a, b in zip(opens, [0, *(s.leave_min for s in day.stops)], strict=False)]
    rate, best = problem.crew.hour_cost / 60, math.inf
    least = sum(r.start_chance * r.value for r in plan.routes) - rate * day.stops[-1].leave_min
    figures = [(route.minutes, route.value, route.survival) for route in plan.routes]
    shares = [
        own
        for own in product(range(fleet.count), repeat=len(figures))
        if not own[0] and max(map(own.count, own)) <= fleet.flights
    ]
    for orders in product(*(permutations(stop.routes) for stop in day.stops)):
        for drones in shares:
            ready, alive, value, end = [0] * fleet.count, [1] * fleet.count, 0, 0
            for lead, rows in zip(leads, orders, strict=True):
                start, landings = end + lead, []
                for row in rows:
                    (minutes, worth, survival), drone = figures[row], drones[row]
                    room = sorted(landings)[-most] if len(landings) >= most else 0
                    start = max(start, ready[drone], room)
                    landings.append(start + minutes)
                    ready[drone] = start + minutes + fleet.swap_minutes
                    value, alive[drone] = value + alive[drone] * worth, alive[drone] * survival
                end = max(landings)
            if value - rate * end >= least - 1e-10:
                best = min(best, end)
    return best


def kept(problem, flights):
    return score_flights(problem, timetabled(problem, flights, keep_drones=True))


@pytest.mark.parametrize("seed", range(30))
def test_small_days_end_as_soon_as_by_brute_force(seed):
    problem, flights = random_day(seed)
    before, after = kept(problem, flights), score_flights(problem, timetabled(problem, flights))
    assert not after.violations
    assert after.expected_value >= before.expected_value - 1e-9
    assert {(r.sites, r.launch) for r in after.routes} == {
        (r.sites, r.launch) for r in before.routes
    }
    # Under a cost for time, each gain raises the mark, so none sooner is worth as much as this.
    mark = after if problem.crew.hour_cost or problem.risk.survival_per_km < 1 else before
    assert after.days[0].stops[-1].leave_min == pytest.approx(brute_force(mark))


def test_it_beats_dealing_the_longest_first():
    # That gives 3 + 2 + 2 and 3 + 2; the best is 3 + 3 and 2 + 2 + 2.
    problem, flights = out_and_back([3, 3, 2, 2, 2], [1] * 5, {"count": 2})
    assert finish(problem, flights).crew_minutes == pytest.approx(6)
    assert kept(problem, flights).crew_minutes == pytest.approx(12)


def test_no_value_is_given_up_unless_the_time_saved_pays_for_it():
    # The two valuable flights are short. Each is safest as its drone's first.
    job = [20, 10, 10], [1, 1, 2], {"count": 2}, [10, 1000, 1000]
    problem, flights = out_and_back(*job, risk=Risk(survival_per_km=0.9999))
    flights = [flights[1], flights[0], flights[2]]
    assert finish(problem, flights).crew_minutes == pytest.approx(30)
    assert finish(replace(problem, crew=Crew(hour_cost=60)), flights).crew_minutes == pytest.approx(
        20
    )


def test_a_backup_stays_with_another_drone():
    problem, _ = out_and_back(
        [10, 20], [], {"count": 2}, risk=Risk(survival_per_km=0.99), max_visits=2
    )
    flights = [Flight((0,), drone=1), Flight((0,), drone=2), Flight((1,), drone=2)]
    assert finish(problem, flights).expected_value == kept(problem, flights).expected_value


def test_flights_that_name_no_drone_each_keep_their_own():
    problem, flights = out_and_back([1, 1, 9], [None] * 3, {"count": 2})
    assert finish(problem, flights).violations == ("3 drones of type 'drone' fly; there are 2",)


@pytest.mark.parametrize("most", [None, 3])
def test_a_large_day_comes_close_to_an_even_share(most):
    rng = random.Random(1)
    minutes = [rng.uniform(5, 30) for _ in range(60)]
    fleet, drones = {"count": 7, "flights": 10}, [1 + row // 10 for row in range(60)]
    problem, flights = out_and_back(minutes, drones, fleet, crew=Crew(max_airborne=most))
    plan = finish(problem, flights)
    assert not plan.violations
    assert plan.crew_minutes < 1.01 * sum(minutes) / (most or 7)
    assert timetabled(problem, flights) == timetabled(problem, flights)
