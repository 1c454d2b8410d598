"""The last steps for a plan with days: it ends as soon as it can, and its best days come first."""

import numpy as np

from riskroute.model.plan import Flight
from riskroute.model.problem import Problem
from riskroute.solve.run import Run
from riskroute.solve.search.last_steps import fill_up
from riskroute.solve.search.on_time import on_time
from riskroute.solve.search.state.crews import Crews
from riskroute.solve.search.state.instance import Instance
from riskroute.solve.search.state.records import DAY, Routes
from riskroute.solve.search.strategy.scales import measure_scales, steer_days
from riskroute.solve.search.strategy.worker import Worker

TIDYING_STEPS = 8
TIDYING_PER_FLIGHT = 40  # iterations a step
MOST_TIDYING = 2_000
ROUNDS_TIMES_SITES = 2_000


def flights_by_day(
    problem: Problem, instance: Instance, crews: Crews, routes: Routes, run: Run
) -> list[Flight]:
    """With their starts."""
    for _ in range(1 + ROUNDS_TIMES_SITES // len(problem.sites)):  # tidying may make room for more
        routes = _tidy(instance, crews, routes)
        visits, routes = len(routes.sites), fill_up(problem, instance, routes)
        if len(routes.sites) == visits:
            break
    return on_time(problem, instance, _best_days_first(instance, routes), run)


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
