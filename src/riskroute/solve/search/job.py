"""One thread's turn at a problem or a region of one."""

from typing import NamedTuple

import numpy as np

from riskroute.solve.run import Run
from riskroute.solve.search.build import build
from riskroute.solve.search.cooling import Heat, cool
from riskroute.solve.search.effort import Span
from riskroute.solve.search.instance import Instance
from riskroute.solve.search.pool import Pool, can_pool, empty_pool, pool_of, recombine
from riskroute.solve.search.records import Routes
from riskroute.solve.search.routes import Scored, better, no_routes
from riskroute.solve.search.worker import Worker

# Of a job with new starts; the rest recombines and anneals.
STARTS_SHARE = 0.7


class Job(NamedTuple):
    instance: Instance
    plan: Routes
    heat: Heat
    seed: int
    starts: int = 0  # new plans to make and recombine with the given one, before that is annealed
    pool: Pool = empty_pool()


class Outcome(NamedTuple):
    best: Scored  # no worse than the job's plan
    last: Scored
    pool: Pool
    iterations: int


def run_job(job: Job, span: Span, run: Run) -> Outcome:
    random = np.random.default_rng(job.seed)
    worker = Worker(job.instance, job.plan, random)
    pool, iterations, heat = empty_pool(), 0, job.heat
    if job.starts and run.seconds < span.until:
        heat = Heat(heat.hot * 0.25, heat.cold / 2)
        early, span = span.divide(STARTS_SHARE, run.seconds)
        best, pools, iterations = _start_afresh(job, early, run, random)
        best = better(worker.current(), best)
        worker = Worker(job.instance, best.routes, random)
        if can_pool(job.instance) and not run.stop.is_set():
            seconds = min(0.8 * (span.until - run.seconds) + 0.1, run.seconds_left)
            packed, pool = recombine(job.instance, best.routes, [job.pool, *pools], seconds)
            rival = Worker(job.instance, packed, random)
            worker = rival if rival.current().merit > best.merit else worker
    iterations += cool(worker, heat, span, run)
    return Outcome(worker.best(), worker.current(), pool, iterations)


def _start_afresh(
    job: Job, span: Span, run: Run, random: np.random.Generator
) -> tuple[Scored, list[Pool], int]:
    plans: list[Scored] = []
    pools, iterations = [], 0
    for left in range(job.starts, 0, -1):
        if plans and (run.stop.is_set() or run.seconds > span.until):
            break
        own, span = span.divide(1 / left, run.seconds)
        early, late = own.divide(0.25, run.seconds)
        heat = job.heat._replace(hot=job.heat.hot * random.uniform(0.7, 1.4))
        # Planning as if drones were cheaper yields more routes. Annealing drops a surplus route
        # far more easily than it finds a missing one, which is worth nothing until it is full.
        kinds = job.instance.kinds.copy()
        kinds.drone_value *= random.uniform(
            *((0.6, 1.1) if job.instance.max_visits == 1 else (0.5, 0.9))
        )
        worker = Worker(job.instance._replace(kinds=kinds), no_routes(), random)
        build(worker, run, span.until, random.uniform(0.7, 1.2))
        iterations += cool(worker, heat._replace(cold=heat.hot / 2), early, run)
        worker = Worker(job.instance, worker.current().routes, random)
        iterations += cool(worker, heat, late, run, pooling=can_pool(job.instance))
        plans.append(worker.best())
        pools.append(pool_of(worker.state))
    return better(*plans), pools, iterations
