"""Decides which jobs to run, and combines what they find."""

import math
import os
from collections.abc import Sequence

import numpy as np

from riskroute.solve.search.build import build
from riskroute.solve.search.cooling import Heat
from riskroute.solve.search.crew import Crew
from riskroute.solve.search.effort import Effort
from riskroute.solve.search.instance import Instance
from riskroute.solve.search.job import Job, Outcome
from riskroute.solve.search.parts import Part, cut, most_parts
from riskroute.solve.search.pool import can_pool, empty_pool, merge_pools
from riskroute.solve.search.records import NONE, Routes
from riskroute.solve.search.routes import Scored, better, join, renumber
from riskroute.solve.search.scales import measure_scales
from riskroute.solve.search.worker import P, Worker


class Strategy:
    def __init__(self, instance: Instance, start: Routes, effort: Effort, crew: Crew) -> None:
        self.instance, self.effort, self.run, self.crew = instance, effort, effort.run, crew
        self.random = np.random.default_rng(self.run.seed)
        self.size = len(instance.sites) * instance.max_visits
        self.pool = empty_pool()
        worker = Worker(instance, start, self.random, mend=True)
        build(worker, self.run, self.run.seconds + effort.seconds_left, P("size", 0.9))
        self.best = worker.best()
        self.scarce = measure_scales(worker).left_out > 0

    def log(self, what):
        if "TRACE" in os.environ:
            print(
                f"{self.run.seconds:.2f} {self.effort.spent:.2f} {what} {self.best.value:.4f} {len(self.best.routes.kinds)}"
            )

    def improve(self) -> Scored:
        self.log("built")
        if self.size > P("large", 800):
            share = max(P("first", 0.1), 4 * self._start_depth() / self._depth())
            self._cool_slowly(min(share, 0.95))
        self.log("first")
        while self.effort.spent < 0.92:
            self._rework_regions(0.95 - self.effort.spent)
            self.log("regions")
        while self.effort.spent < 1:
            self._polish()
        self.log("end")
        return self.best

    def _depth(self) -> float:
        """The whole budget, in iterations for each possible visit."""
        return self.effort.total_iterations / self.size

    def _start_depth(self) -> float:
        """The iterations a visit that a new plan needs to be of use. Long routes settle slowly."""
        routes = self.best.routes
        typical = len(routes.sites) / max(len(routes.kinds), 1)
        depth = P("depth", 25) + typical**2 / P("long", 50) + 300 / self.size
        return depth * (P("nopool", 4) if self.scarce or not can_pool(self.instance) else 1)

    def _cool_slowly(self, share: float) -> None:
        """One cooling of the whole plan, cut differently at each step."""
        steps = int(np.clip(share * self._depth() / 15, 3, 24))
        heats = np.geomspace(P("hotbig", 0.3), P("cold", 0.01), steps + 1)
        routes = self.best.routes
        for step in range(steps):
            if self.effort.spent >= 1:
                break
            parts, heat = self._cut(routes, 2000), Heat(heats[step], heats[step + 1])
            outcomes = self._run([self._job(part, heat) for part in parts], share / steps)
            plans = [outcome.best if step == steps - 1 else outcome.last for outcome in outcomes]
            routes = self._merge(parts, plans)

    def _rework_regions(self, most: float) -> None:
        """Plan each region afresh several times, and recombine those plans with the best."""
        size = P("region", 400) * math.exp(self.random.uniform(-0.5, 0.5))
        parts = self._cut(self.best.routes, size)
        copies = sum(len(part.sites) for part in parts) / len(self.instance.sites)
        per_start = self._start_depth() * copies / self._depth() / P("startshare", 0.7)
        starts = int(
            min(P("starts", 8) if can_pool(self.instance) else P("starts2", 1), most / per_start)
        )
        heat = Heat(P("after", 0.06), P("cold", 0.01) / 2)
        share = min(max(starts * per_start, 0.01), most) if starts else most
        if not starts or self.random.random() < (
            P("reheats", 0) if can_pool(self.instance) else P("reheats2", 0.5)
        ):
            starts, heat = 0, Heat(P("reheat", 0.2) * self.random.uniform(0.5, 1.5), heat.cold)
        outcomes = self._run([self._job(part, heat, starts) for part in parts], share)
        self._merge(parts, [outcome.best for outcome in outcomes])
        found = [o.pool.renumbered(part.sites) for part, o in zip(parts, outcomes, strict=True)]
        aged = self.pool._replace(regrets=self.pool.regrets + 1e-9)
        self.pool = merge_pools([aged, *found], int(P("poolsize", 4) * (self.size + 200)))

    def _polish(self) -> None:
        parts, heat = (
            self._cut(self.best.routes, 2000),
            Heat(P("polish", 0.03), 0.001, guided=False),
        )
        outcomes = self._run([self._job(part, heat) for part in parts], 1.0)
        self._merge(parts, [outcome.best for outcome in outcomes])

    def _job(self, part: Part, heat: Heat, starts: int = 0) -> Job:
        job = Job(part.instance, part.routes, heat, int(self.random.integers(2**62)), starts)
        if not starts:
            return job
        number = np.full(len(self.instance.sites), NONE)
        number[part.sites] = np.arange(len(part.sites))
        return job._replace(pool=self.pool.renumbered(number))

    def _cut(self, routes: Routes, size: float) -> list[Part]:
        """Parts of about this many visits; where there are too few, each goes to several threads."""
        threads, count = self.run.threads, round(self.size / size)
        if self.size > 800:
            count = max(count, min(threads, self.size // 200))
        count = max(1, min(count, most_parts(self.instance, routes)))
        count -= count % threads if count > threads else 0
        parts = cut(self.instance, routes, count, self.random)
        return parts * max(1, threads // len(parts))

    def _merge(self, parts: Sequence[Part], plans: Sequence[Scored]) -> Routes:
        """Join each part's best plan, and keep the result if it is the best so far."""
        best: dict[int, tuple[Part, Scored]] = {}
        for part, plan in zip(parts, plans, strict=True):
            best[id(part)] = part, better(best.get(id(part), (part, plan))[1], plan)
        routes = join([renumber(plan.routes, part.sites) for part, plan in best.values()])
        merged = Worker(self.instance, routes, self.random).current()
        self.best = better(self.best, merged)
        return merged.routes

    def _run(self, jobs: Sequence[Job], share: float) -> list[Outcome]:
        """Run the jobs within a share of the budget. Which thread runs which changes nothing."""
        lanes = [jobs[lane :: self.run.threads] for lane in range(min(self.run.threads, len(jobs)))]
        weights = [[float(len(job.instance.sites)) for job in lane] for lane in lanes]
        spans = self.effort.share_out(share, weights)
        results = self.crew(
            [list(zip(*pair, strict=True)) for pair in zip(lanes, spans, strict=True)],
            lambda: self.run.report("searching", self.effort.spent, self.best.value),
        )
        outcomes = [results[job % len(lanes)][job // len(lanes)] for job in range(len(jobs))]
        self.effort.iterations_done += sum(outcome.iterations for outcome in outcomes)
        return outcomes
