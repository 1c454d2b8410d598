"""Takes the search's days to a real timetable, in which drones also keep clear of each other."""

from dataclasses import replace

import numpy as np

from riskroute.legs.scoring import score_flights
from riskroute.model.day.timetable import ROUNDING_MIN
from riskroute.model.plan import Flight, Plan, flights_of
from riskroute.model.problem import Problem
from riskroute.solve.day.timetable import timetabled
from riskroute.solve.search.convert import to_flights
from riskroute.solve.search.last_steps import fill_up, last_touches
from riskroute.solve.search.state.crews import Crews
from riskroute.solve.search.state.instance import Instance
from riskroute.solve.search.state.records import DAY, Routes
from riskroute.solve.search.strategy.scales import measure_scales, steer_days
from riskroute.solve.search.strategy.worker import Worker

TIDYING_STEPS = 8
TIDYING_PER_FLIGHT = 40  # iterations a step
MOST_TIDYING = 2_000
ROUNDS_TIMES_SITES = 2_000
FIRST_MARGIN_MINUTES = 0.02


def flights_by_day(
    problem: Problem, instance: Instance, crews: Crews, routes: Routes
) -> list[Flight]:
    """A day that turns out too long is given that much less time, until every day fits."""
    for _ in range(1 + ROUNDS_TIMES_SITES // len(problem.sites)):  # tidying may make room for more
        routes = _tidy(instance, crews, routes)
        visits, routes = len(routes.sites), fill_up(problem, instance, routes)
        if len(routes.sites) == visits:
            break
    routes, margin = _best_days_first(instance, routes), FIRST_MARGIN_MINUTES
    names, limit = [base.name for base in problem.bases], problem.day_minutes
    while True:
        worker = Worker(instance, routes, np.random.default_rng(0))
        plan = _on_the_clock(problem, worker)
        late = [
            day for day in plan.days if limit is not None and day.minutes > limit + ROUNDING_MIN
        ]
        if limit is None or not late:
            return flights_of(plan)
        delays, own = crews.delays.copy(), worker.state.days
        for day in late:
            base = names.index(day.base)
            which = (own.home == problem.first_base + base) & (own.number == day.day - 1)
            delays[base, day.day - 1] += max(day.minutes - own.minutes[which][0], 0) + margin
        crews, margin = crews._replace(delays=delays), 2 * margin
        instance = instance._replace(crews=crews)
        routes = Worker(instance, routes, worker.random, mend=True).current().routes
        routes = fill_up(problem, instance, routes)


def _tidy(instance: Instance, crews: Crews, routes: Routes) -> Routes:
    """Of plans of equal value, find the one that ends soonest. Its flights stay as they are."""
    worker = Worker(instance, routes, np.random.default_rng(0))
    scales = measure_scales(worker)
    scale = steer_days(worker, crews, scales, scales.detour or 1e-9, False)
    worker.status.tidying = True
    kept, least = routes, worker.state.days.minutes.sum()
    for warmth in np.geomspace(1.0, 1e-3, TIDYING_STEPS):
        worker.anneal(min(TIDYING_PER_FLIGHT * len(routes.profiles), MOST_TIDYING), warmth * scale)
        if (minutes := worker.state.days.minutes.sum()) <= least:
            kept, least = worker.current().routes, minutes
    return kept


def _best_days_first(instance: Instance, routes: Routes) -> Routes:
    """So that idle days come last, and least is lost if the weather ends the job early."""
    worker = Worker(instance, routes, np.random.default_rng(0))
    routes, days = worker.current().routes, worker.state.days
    day_of = worker.state.duties.day[worker.slots()]
    worth = np.bincount(day_of, worker.flown().worth, len(days))
    numbers = np.empty(len(days), np.int32)
    numbers[np.lexsort((-worth, days.stops == 0, days.home))] = days.number
    routes.schedule[:, DAY] = numbers[day_of]
    return routes


def with_starts(flights: list[Flight], worker: Worker) -> list[Flight]:
    """The current flights of a worker that has just been loaded, as it would send them up."""
    starts = worker.state.duties.start[worker.slots()].tolist()
    return [replace(own, start_min=start) for own, start in zip(flights, starts, strict=True)]


def _on_the_clock(problem: Problem, worker: Worker) -> Plan:
    """With the safer legs that the batteries allow, unless those cost too much time."""
    flights = to_flights(problem, worker.instance, worker.current().routes)
    plans = []
    for safer in (False, True) if any(own.via is not None for own in flights) else (False,):
        timed = timetabled(problem, with_starts(last_touches(problem, flights, safer), worker))
        plans.append(score_flights(problem, timed))
    return max(plans, key=lambda plan: (not plan.violations, plan.expected_value))
