"""Takes the search's days to a real timetable, in which drones also keep clear of each other."""

import math
from dataclasses import replace

import numpy as np

from riskroute.flight.windows import release
from riskroute.legs.scoring import score_flights
from riskroute.model.day.timetable import ROUNDING_MIN
from riskroute.model.plan import Flight, Plan, flights_of
from riskroute.model.problem import Problem
from riskroute.solve.day.timetable import timetabled
from riskroute.solve.run import Run
from riskroute.solve.search.convert import to_flights
from riskroute.solve.search.last_steps import fill_up, last_touches
from riskroute.solve.search.narrowing import narrowed
from riskroute.solve.search.state.crews import Crews
from riskroute.solve.search.state.instance import Instance
from riskroute.solve.search.state.records import DAY, Routes
from riskroute.solve.search.strategy.cooling import Cooling, cool
from riskroute.solve.search.strategy.effort import Span
from riskroute.solve.search.strategy.scales import measure_scales, steer_days
from riskroute.solve.search.strategy.worker import Worker

TIDYING_STEPS = 8
TIDYING_PER_FLIGHT = 40  # iterations a step
MOST_TIDYING = 2_000
ROUNDS_TIMES_SITES = 2_000
FIRST_MARGIN_MINUTES = 0.02
RETIMINGS = 3
MENDING = 1_000  # iterations
GROWTH = 1.3


def flights_by_day(
    problem: Problem, instance: Instance, crews: Crews, routes: Routes
) -> list[Flight]:
    """With their starts."""
    for _ in range(1 + ROUNDS_TIMES_SITES // len(problem.sites)):  # tidying may make room for more
        routes = _tidy(instance, crews, routes)
        visits, routes = len(routes.sites), fill_up(problem, instance, routes)
        if len(routes.sites) == visits:
            break
    return on_time(problem, instance, _best_days_first(instance, routes))


def on_time(problem: Problem, instance: Instance, routes: Routes) -> list[Flight]:
    """A day or a time window that is overrun is made that much shorter, until all hold."""
    margin = FIRST_MARGIN_MINUTES
    while True:
        worker = Worker(instance, routes, np.random.default_rng(0))
        sent, plan = _on_the_clock(problem, worker)
        stricter = _with_shorter_days(worker, plan, margin)
        stricter = narrowed(stricter, sent, plan, 5 * margin) if instance.windowed else stricter
        if stricter is instance:
            return flights_of(plan)
        instance, margin = stricter, margin * (GROWTH if instance.windowed else 2)
        worker = Worker(instance, routes, worker.random, mend=True)
        if instance.windowed:  # another order often spares the visit that was cut
            cool(worker, Cooling(1e-3, 1e-4, guided=False), Span(MENDING, math.inf), Run())
        routes = fill_up(problem, instance, worker.best().routes)


def _with_shorter_days(worker: Worker, plan: Plan, margin: float) -> Instance:
    problem, instance, crews = plan.problem, worker.instance, worker.instance.crews
    limit = math.inf if problem.day_minutes is None else problem.day_minutes
    late = [day for day in plan.days if day.minutes > limit + ROUNDING_MIN]
    if not late:
        return instance
    if crews is None:
        over = max(day.minutes for day in late) - limit
        return instance._replace(longest_day=instance.longest_day - over - margin)
    names, delays, own = (
        [base.name for base in problem.bases],
        crews.delays.copy(),
        worker.state.days,
    )
    for day in late:
        base = names.index(day.base)
        which = (own.home == problem.first_base + base) & (own.number == day.day - 1)
        delays[base, day.day - 1] += max(day.minutes - own.minutes[which][0], 0) + margin
    return instance._replace(crews=crews._replace(delays=delays))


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
    if worker.instance.crews is None:
        landings = worker.status.first_head + 2 * worker.slots() + 1
        starts = np.maximum(release(worker.state.timings[2 * landings]), 0.0).tolist()
    else:
        starts = np.maximum(worker.state.duties.start[worker.slots()], 0.0).tolist()
    return [replace(own, start_min=start) for own, start in zip(flights, starts, strict=True)]


def _timed(problem: Problem, flights: list[Flight]) -> Plan:
    """A flight that has to take off later can make up for that by waiting less in the air."""
    best = None
    for _ in range(RETIMINGS):
        plan = score_flights(problem, timetabled(problem, flights))
        best = plan if best is None or len(plan.violations) < len(best.violations) else best
        if not (plan.violations and any(any(route.waits) for route in plan.routes)):
            break
        flights = [replace(own, waits=(), altitude_m=None) for own in flights_of(plan)]
    return best or plan


def _on_the_clock(problem: Problem, worker: Worker) -> tuple[list[Flight], Plan]:
    """With the safer legs that the batteries allow, unless those cost too much time."""
    flights = to_flights(problem, worker.instance, worker.current().routes)
    plans = []
    for safer in (False, True) if any(own.via is not None for own in flights) else (False,):
        sent = with_starts(last_touches(problem, flights, safer), worker)
        plans.append((sent, _timed(problem, sent)))
    return max(plans, key=lambda own: (not own[1].violations, own[1].expected_value))
