"""Takes the search's plan to a real timetable, in which drones also keep clear of each other."""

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
from riskroute.solve.search.state.instance import Instance
from riskroute.solve.search.state.records import Routes
from riskroute.solve.search.strategy.cooling import Cooling, cool
from riskroute.solve.search.strategy.effort import Span
from riskroute.solve.search.strategy.worker import Worker

FIRST_MARGIN_MINUTES = 0.02  # and twice that each time
# Time windows are many, and each round finds others that are missed, so their margin grows slowly.
WINDOW_MARGIN_MINUTES, WINDOW_MARGIN_GROWTH = 0.1, 1.3
MENDING_ITERATIONS = 1_000
RETIMINGS = 3
MOST_FLIGHTS_TIMED = 600


def on_time(problem: Problem, instance: Instance, routes: Routes, run: Run) -> list[Flight]:
    """A day or a time window that is overrun is made that much shorter, until all hold.

    With time windows, what was cut is put back elsewhere for only as long as there is time.
    """
    margin, timed = WINDOW_MARGIN_MINUTES if instance.windowed else FIRST_MARGIN_MINUTES, 0
    while True:
        worker = Worker(instance, routes, np.random.default_rng(0))
        careful = instance.windowed and timed < MOST_FLIGHTS_TIMED and not run.over
        sent, plan = _on_the_clock(problem, worker, RETIMINGS if careful else 1)
        stricter = _with_shorter_days(worker, plan, margin)
        stricter = narrowed(stricter, sent, plan, margin) if instance.windowed else stricter
        if stricter is instance:
            return flights_of(plan)
        instance, timed = stricter, timed + len(sent)
        margin *= WINDOW_MARGIN_GROWTH if careful else 2
        worker = Worker(instance, routes, worker.random, mend=True)
        if careful:  # another order often spares the visit that was cut
            span = Span(MENDING_ITERATIONS, math.inf)
            cool(worker, Cooling(1e-3, 1e-4, guided=False), span, run)
        routes = worker.best().routes
        if careful or not instance.windowed:
            routes = fill_up(problem, instance, routes)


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


def with_starts(flights: list[Flight], worker: Worker) -> list[Flight]:
    """The current flights of a worker that has just been loaded, as it would send them up."""
    if worker.instance.crews is None:
        landings = worker.status.first_head + 2 * worker.slots() + 1
        starts = np.maximum(release(worker.state.timings[2 * landings]), 0.0).tolist()
    else:
        starts = np.maximum(worker.state.duties.start[worker.slots()], 0.0).tolist()
    return [replace(own, start_min=start) for own, start in zip(flights, starts, strict=True)]


def _on_the_clock(problem: Problem, worker: Worker, tries: int) -> tuple[list[Flight], Plan]:
    """With the safer legs that the batteries allow, unless those cost too much time."""
    flights = to_flights(problem, worker.instance, worker.current().routes)
    plans = []
    for safer in (False, True) if any(own.via is not None for own in flights) else (False,):
        sent = with_starts(last_touches(problem, flights, safer), worker)
        plans.append((sent, _timed(problem, sent, tries)))
    return max(plans, key=lambda own: (not own[1].violations, own[1].expected_value))


def _timed(problem: Problem, flights: list[Flight], tries: int) -> Plan:
    """A flight that has to take off later can make up for that by waiting less in the air."""
    best = None
    for _ in range(tries):
        plan = score_flights(problem, timetabled(problem, flights))
        best = plan if best is None or len(plan.violations) < len(best.violations) else best
        if not (plan.violations and any(any(route.waits) for route in plan.routes)):
            break
        flights = [replace(own, waits=(), altitude_m=None) for own in flights_of(plan)]
    return best or plan
