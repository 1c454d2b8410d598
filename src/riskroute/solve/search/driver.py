"""The default method, from a problem to flights."""

import math
from concurrent.futures import ThreadPoolExecutor
from contextlib import ExitStack
from dataclasses import replace

from riskroute.model.problem import Problem
from riskroute.solve.run import Run, Solution
from riskroute.solve.search.convert import to_flights, to_routes
from riskroute.solve.search.crew import local_crew
from riskroute.solve.search.effort import Effort, default_seconds
from riskroute.solve.search.instance import prepare
from riskroute.solve.search.last_steps import fill_up, take_safer_legs
from riskroute.solve.search.strategy import Strategy


def search(problem: Problem, run: Run) -> Solution:
    if not len(problem.sites):
        return Solution([])
    run.report("preparing")
    instance = prepare(problem, run.threads)
    with ExitStack() as resources:
        crew = local_crew(resources.enter_context(ThreadPoolExecutor(run.threads)), run)
        if run.scheduler is not None:
            from riskroute.solve.cluster import connect, worker_threads
            from riskroute.solve.search.cluster_crew import cluster_crew, warm_up

            client = resources.enter_context(connect(run.scheduler))
            threads, before = worker_threads(client), run.seconds
            warm_up(client, run.stop)
            run = replace(run, threads=max(threads, 1), started=run.started + run.seconds - before)
            here = local_crew(resources.enter_context(ThreadPoolExecutor(run.threads)), run)
            crew = cluster_crew(client, instance.legs, run, here)
        effort = Effort(run, _seconds(problem, run))
        strategy = Strategy(instance, to_routes(problem, instance, run.start_from), effort, crew)
        best = strategy.improve()
    flights = to_flights(problem, instance, fill_up(instance, best.routes))
    return Solution(
        take_safer_legs(problem, flights),
        details={"seed": run.seed, "threads": run.threads, "iterations": effort.iterations_done},
    )


def _seconds(problem: Problem, run: Run) -> float:
    if run.time_limit is not None:
        return run.time_limit
    if run.iterations is not None:
        return math.inf
    # Slow preparation, as with many zones, comes on top, within a minute in all.
    return min(run.seconds + default_seconds(len(problem.sites), problem.max_visits), 52.0)
