"""The default method, from a problem to flights. It supports every feature."""

import math
from concurrent.futures import ThreadPoolExecutor
from contextlib import ExitStack
from dataclasses import replace

import numpy as np

from riskroute.flight.launching import usable_launch_points
from riskroute.flight.solo import solo
from riskroute.model.plan import Flight
from riskroute.model.problem import Problem
from riskroute.solve.run import Run, Solution, finishing_seconds
from riskroute.solve.search.convert import to_flights, to_routes
from riskroute.solve.search.last_days import flights_by_day
from riskroute.solve.search.last_steps import fill_up, last_touches
from riskroute.solve.search.on_time import on_time
from riskroute.solve.search.parallel.threads import on_threads
from riskroute.solve.search.starts.few_stops import from_few_stops
from riskroute.solve.search.starts.patterns import along_patterns
from riskroute.solve.search.state.instance import Instance, prepare
from riskroute.solve.search.state.records import Routes
from riskroute.solve.search.strategy.effort import (
    ASSUMED_ITERATIONS_PER_SECOND,
    Effort,
    default_seconds,
)
from riskroute.solve.search.strategy.rounds import Strategy
from riskroute.solve.search.watcher import Watcher
from riskroute.style.wording import counted

# Scoring a plan takes about this long, beyond the time that `plan` keeps for its visits.
FINISH_SECONDS_PER_FLIGHT = 45e-6
TIMETABLE_SECONDS_PER_FLIGHT = 2e-3
MENDING_SECONDS_PER_FLIGHT = 0.08  # of time windows that keeping drones apart would miss
# For choosing the first stops. An iteration with days takes about four times the usual.
STOPS_SHARE, STOPS_SECONDS = 0.4, 60.0

NO_TIME = "There was no time left to improve the first plan; allow a longer time limit."
NOTABLE_LOSS = 0.03
CROWDED = (
    "Keeping the drones apart would have made flights miss their time windows, which cost {}. "
    "Fewer drones at once (--drones), another base or wider windows may do better."
)


def search(problem: Problem, run: Run) -> Solution:
    run.report("preparing")
    if not _any_site_in_reach(problem):
        return Solution([])
    instance = prepare(problem, run.threads)
    with ExitStack() as resources:
        runner = on_threads(resources.enter_context(ThreadPoolExecutor(run.threads)), run)
        if run.scheduler is not None:
            from riskroute.runtime.cluster import connect, worker_threads
            from riskroute.solve.search.parallel.cluster import on_cluster, warm_up

            client = resources.enter_context(connect(run.scheduler))
            threads, before = worker_threads(client), run.seconds
            warm_up(client, run.stop, instance.is_plain)
            run = replace(run, threads=max(threads, 1), started=run.started + run.seconds - before)
            here = on_threads(resources.enter_context(ThreadPoolExecutor(run.threads)), run)
            runner = on_cluster(client, instance.legs, run, here)
        effort = Effort(run, _seconds(problem, run))
        watcher = Watcher(problem, instance, run)
        runner = watcher.watching(runner)
        strategy = Strategy(instance, _starts(problem, instance, effort), effort, runner)
        watcher.follow(strategy)
        if run.time_limit is None and run.iterations is None:
            # Loading compiled code takes longer than a small job's whole search.
            effort.keep(min(_usual_seconds(problem), 2.0))
        each = FINISH_SECONDS_PER_FLIGHT if instance.crews is None else TIMETABLE_SECONDS_PER_FLIGHT
        flown = len(strategy.best.routes.profiles)
        effort.leave(each * flown)
        if instance.windowed and problem.keeps_apart:
            effort.leave(min(MENDING_SECONDS_PER_FLIGHT * flown, 0.4 * effort.seconds_left))
        best = strategy.improve()
    flights = _finished(problem, instance, best.routes, run)
    notes = [NO_TIME] * (run.time_limit is not None and not effort.iterations_done)
    lost = len(best.routes.sites) - sum(len(flight.sites) for flight in flights)
    if instance.windowed and problem.keeps_apart and lost > NOTABLE_LOSS * len(best.routes.sites):
        notes.append(CROWDED.format(counted(lost, "visit")))
    return Solution(
        flights,
        notes=tuple(notes),
        details={"seed": run.seed, "threads": run.threads, "iterations": effort.iterations_done},
    )


def _finished(problem: Problem, instance: Instance, routes: Routes, run: Run) -> list[Flight]:
    if instance.crews is not None:
        return flights_by_day(problem, instance, instance.crews, routes, run)
    routes = fill_up(problem, instance, routes)
    if instance.windowed:
        return on_time(problem, instance, routes, run)
    return last_touches(problem, to_flights(problem, instance, routes))


def _starts(problem: Problem, instance: Instance, effort: Effort) -> list[Routes]:
    run, made = effort.run, []
    if problem.parts:
        made.append(along_patterns(problem, instance))
    if problem.crew.launch_points:
        seconds = effort.total_iterations / run.threads / ASSUMED_ITERATIONS_PER_SECOND
        seconds *= STOPS_SHARE * (1 if run.iterations is None else 4)
        made.append(from_few_stops(problem, instance, run, min(seconds, STOPS_SECONDS)))
    return [to_routes(problem, instance, own) for own in (run.start_from, *filter(None, made))]


def _any_site_in_reach(problem: Problem) -> bool:
    """False only if no flight can be made, which needs no search to find out."""
    rows = np.arange(len(problem.sites))
    for drone_type, drone in enumerate(problem.drones):
        if drone.count != 0 and len(rows):
            alone = solo(problem, drone_type, rows)
            # In a matrix, the best way to a site may lead through others.
            near = alone.in_sight & alone.in_range & (alone.safe_enough | bool(problem.risk.zones))
            # Nor need the nearest launch point be the one with the best way there.
            near |= problem.matrices is not None or len(usable_launch_points(problem)) > 1
            if np.any(alone.has_sensor & near):
                return True
    return False


def _seconds(problem: Problem, run: Run) -> float:
    if run.time_limit is not None:
        return run.time_limit
    if run.iterations is not None:
        return math.inf
    # Slow preparation, as with many zones, comes on top, within a minute in all.
    latest = max(53.0 - finishing_seconds(problem), 40.0)
    return min(run.seconds + _usual_seconds(problem), latest)


def _usual_seconds(problem: Problem) -> float:
    return default_seconds(len(problem.sites), problem.max_visits, problem.plans_days)
