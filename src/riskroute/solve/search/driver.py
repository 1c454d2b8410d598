"""The default method, from a problem to flights."""

import math
from concurrent.futures import ThreadPoolExecutor

import numpy as np

from riskroute.model.problem import Problem
from riskroute.solve.run import Run, Solution
from riskroute.solve.search.convert import to_flights, to_routes
from riskroute.solve.search.effort import Effort, default_seconds
from riskroute.solve.search.greedy import fill
from riskroute.solve.search.instance import prepare
from riskroute.solve.search.strategy import Strategy
from riskroute.solve.search.worker import Worker


def search(problem: Problem, run: Run) -> Solution:
    count = len(problem.sites)
    if count == 0:
        return Solution([])
    instance = prepare(problem, run.threads)
    seconds = run.time_limit
    if seconds is None:
        seconds = default_seconds(count, problem.max_visits) if run.iterations is None else math.inf
    effort = Effort(run, seconds)
    with ThreadPoolExecutor(run.threads) as threads:
        best = Strategy(instance, to_routes(instance, run.start_from), effort, threads).improve()
    worker = Worker(instance, best.routes, np.random.default_rng(0))
    while fill(worker.state, np.arange(count), count < 3000):
        pass
    flights = to_flights(problem, instance, worker.best().routes)
    return Solution(flights, details={"iterations": effort.iterations_done})
