"""One run of the annealer on a problem or a part of one."""

import math
from typing import NamedTuple

import numpy as np

from riskroute.model.arrays import Ints
from riskroute.solve.run import Run
from riskroute.solve.search.anneal import anneal
from riskroute.solve.search.effort import Span
from riskroute.solve.search.greedy import fill, grow_routes
from riskroute.solve.search.instance import Instance
from riskroute.solve.search.pool import Columns, drain
from riskroute.solve.search.records import Routes
from riskroute.solve.search.routes import Scored, no_routes
from riskroute.solve.search.scales import measure_scales
from riskroute.solve.search.worker import P, Worker

BATCH_SECONDS = 0.02
COOLING_STEPS = 40


class Job(NamedTuple):
    instance: Instance
    start: Routes | None  # None builds a new plan
    hot: float  # temperatures, as shares of a typical change in value
    cold: float
    seed: int
    pooling: bool = False
    guided: bool = True


class Outcome(NamedTuple):
    first: Scored
    best: Scored
    last: Scored
    columns: list[Columns]
    iterations: int


def run_job(job: Job, span: Span, run: Run) -> Outcome:
    random = np.random.default_rng(job.seed)
    if job.start is None:
        worker = Worker(job.instance, _bold_start(job, span, run, random), random)
    else:
        worker = Worker(job.instance, job.start, random)
    first = worker.current()
    if job.start is None:
        span = Span(span.iterations * (1 - P("boldshare", 0.25)), span.until)
    done, columns = _cool(worker, job, span, run)
    return Outcome(first, worker.best(), worker.current(), columns, done)


def _bold_start(job: Job, span: Span, run: Run, random: np.random.Generator) -> Routes:
    """Plan as if drones were cheaper: annealing drops surplus routes far more easily than it
    finds a missing one, which is worth nothing until it holds many sites."""
    kinds = job.instance.kinds.copy()
    kinds.drone_value *= random.uniform(P("bold0", 0.55), P("bold1", 0.95))
    worker = Worker(job.instance._replace(kinds=kinds), no_routes(), random)
    build(worker, run, span.until, random.uniform(P("size0", 0.6), P("size1", 1.0)))
    share = P("boldshare", 0.25)
    early = Span(span.iterations * share, run.seconds + (span.until - run.seconds) * share)
    _cool(worker, job._replace(cold=job.hot * P("boldcool", 0.5), pooling=False), early, run)
    return worker.current().routes


def build(worker: Worker, run: Run, until: float, size_factor: float) -> None:
    """Grow routes from seeds, the most promising first, then place the sites left over."""
    instance, random = worker.instance, worker.random
    sites, kinds = instance.sites, instance.kinds
    promise = sites.remoteness * random.uniform(1, P("noise", 1.5), len(sites))
    flights = np.sum(instance.drones * kinds.flights[: len(instance.drones)].astype(float))
    if flights * np.median(sites.route_size) < 0.9 * len(sites):
        nearby = np.where(instance.neighbours >= 0, sites.value[instance.neighbours], 0)
        survival = np.exp(-2 * kinds.hazard_per_km.mean() * sites.remoteness)
        promise = nearby[:, :12].mean(axis=1) * survival * random.uniform(0.3, 1, len(sites))
    order = np.lexsort((-promise, ~sites.required))
    for _ in range(max(instance.max_visits, min(len(kinds), 3))):
        for seeds in _batches(order, run, until):
            grow_routes(
                worker.state, seeds, random.integers(0, len(kinds), len(seeds)), size_factor
            )
    for seeds in _batches(order, run, until):
        fill(worker.state, seeds, False)


def _batches(sites: Ints, run: Run, until: float):
    for first in range(0, len(sites), 256):
        if first and (run.stop.is_set() or run.seconds > until):
            return
        yield sites[first : first + 256]


def _cool(worker: Worker, job: Job, span: Span, run: Run) -> tuple[int, list[Columns]]:
    status, started = worker.status, run.seconds
    scales = measure_scales(worker)
    scale = scales.detour
    if scales.left_out and (scales.fleet_full or worker.random.random() < 0.5):
        status.shadow_price = scales.left_out / scales.spacing_km
        if job.guided:
            status.km_price = P("guide", 0.1) * status.shadow_price
            scale = max(scale, P("scarce", 2) * scales.left_out)
    columns, done, batch = [], 0, 16
    while not run.stop.is_set():
        now = run.seconds
        if done >= span.iterations or now >= span.until:
            break
        progress = (now - started) / (span.until - started)
        if math.isfinite(span.iterations):
            # The temperature changes at fixed counts, so that batch sizes cannot alter the result.
            step = math.ceil(span.iterations / COOLING_STEPS)
            progress = max(progress, done // step / (COOLING_STEPS - 1))
            batch = min(batch, step - done % step, math.ceil(span.iterations) - done)
        status.pooling = job.pooling and progress >= P("poolfrom", 0.3)
        anneal(worker.state, batch, scale * job.hot * (job.cold / job.hot) ** progress)
        done += batch
        aim = min(BATCH_SECONDS, (span.until - started) / COOLING_STEPS)
        batch = max(1, min(4 * batch, int(batch * aim / max(run.seconds - now, 1e-6))))
    return done, [drain(worker.state)]
