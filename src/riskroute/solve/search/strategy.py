"""Decides which annealing jobs to run, and combines what they find."""

import math
import os
from collections.abc import Sequence

import numpy as np

from riskroute.solve.search.crew import Crew
from riskroute.solve.search.effort import Effort
from riskroute.solve.search.instance import Instance
from riskroute.solve.search.job import Job, Outcome, build
from riskroute.solve.search.parts import Part, cut, most_parts
from riskroute.solve.search.pool import Pool
from riskroute.solve.search.records import Routes
from riskroute.solve.search.routes import Scored, join, renumber
from riskroute.solve.search.worker import P, Worker


class Strategy:
    def __init__(self, instance: Instance, start: Routes, effort: Effort, crew: Crew) -> None:
        self.instance, self.effort, self.run, self.crew = instance, effort, effort.run, crew
        self.random = np.random.default_rng(self.run.seed)
        self.pool = Pool(instance) if Pool.suits(instance) and P("pool", 1) else None
        self.size = len(instance.sites) * instance.max_visits
        worker = Worker(instance, start, self.random, mend=True)
        build(worker, self.run, self.run.seconds + effort.seconds_left, P("size", 0.8))
        self.best = worker.best()

    def log(self, what):
        if "TRACE" in os.environ:
            print(
                f"{self.run.seconds:.2f} {self.effort.spent:.2f} {what} {self.best.value:.4f} {len(self.best.routes.kinds)}"
            )

    def improve(self) -> Scored:
        effort = self.effort
        depth = effort.total_iterations / self.size
        self.log("built")
        if self.size > P("large", 800) and most_parts(self.instance, self.best.routes) > 1:
            self._cool_in_parts(min(1, max(P("first", 0.5), P("firstdepth", 1000) / depth)))
        else:
            self._start_afresh(P("first", 0.4))
        self.log("first")
        packed = effort.spent
        self._recombine()
        while effort.spent < 0.94:
            self._rework_regions(0.96 - effort.spent)
            self.log("regions")
            if effort.spent - packed > P("packevery", 0.15):
                packed = effort.spent
                self._recombine()
        if effort.spent > packed:
            self._recombine()
        while effort.spent < 1:
            self._polish()
        self.log("end")
        return self.best

    def _start_afresh(self, share: float) -> None:
        each = P("startdepth", 200) * self.size + 500
        rounds = max(1, round(share * self.effort.total_iterations / each / self.run.threads))
        for turn in range(min(rounds, 200)):
            jobs = [self._job(self.instance, None) for _ in range(self.run.threads)]
            if turn == 0 and self.run.start_from:
                jobs[0] = self._job(self.instance, self.best.routes)
            for outcome in self._run(jobs, share / min(rounds, 200)):
                self._offer(outcome.best)
                self._pool(outcome, None)
                self.log(f"  start {outcome.best.value:.4f} {len(outcome.best.routes.kinds)}")

    def _cool_in_parts(self, share: float) -> None:
        """One slow cooling of the whole plan, cut differently at each step."""
        steps = int(np.clip(share * self.effort.total_iterations / self.size / 15, 4, 30))
        heat = np.geomspace(P("hotbig", 0.15), P("cold", 0.005), steps + 1)
        routes = self.best.routes
        for step in range(steps):
            if self.effort.spent >= 1:
                break
            parts = self._cut(routes, 2000)
            jobs = [
                Job(p.instance, p.routes, heat[step], heat[step + 1], self._seed()) for p in parts
            ]
            outcomes = self._run(jobs, share / steps)
            plans = [outcome.best if step == steps - 1 else outcome.last for outcome in outcomes]
            routes = self._merge(parts, plans).routes

    def _rework_regions(self, most: float) -> None:
        size = P("region", 150) * self.random.uniform(0.7, 1.4) * self.instance.max_visits
        parts = self._cut(self.best.routes, size)
        whole = len(parts) == 1
        parts = parts * self.run.threads if whole else parts
        wanted = (P("depth", 150) * self.size + 500) * (len(parts) if whole else 1)
        share = min(max(wanted / self.effort.total_iterations, 0.002), most)
        jobs = [
            self._job(p.instance, None if self.random.random() < P("fresh", 0.5) else p.routes)
            for p in parts
        ]
        plans = []
        for part, outcome in zip(parts, self._run(jobs, share), strict=True):
            before = Worker(part.instance, part.routes, self.random).current()
            plans.append(max(before, outcome.best, key=lambda plan: plan.merit))
            self._pool(outcome, part)
        if whole:
            for plan in plans:
                self._offer(plan)
        else:
            self._merge(parts, plans)

    def _polish(self) -> None:
        parts = self._cut(self.best.routes, 2000)
        jobs = [
            Job(p.instance, p.routes, P("polish", 0.02), 0.001, self._seed(), guided=False)
            for p in parts
        ]
        self._merge(parts, [outcome.best for outcome in self._run(jobs, 1.0)])

    def _recombine(self) -> None:
        if self.pool is not None and self.effort.seconds_left > 0.02:
            routes = self.pool.recombine(self.best.routes, self.effort.seconds_left * 0.5)
            self._offer(Worker(self.instance, routes, self.random).current())
            self.log("packed")

    def _job(self, instance: Instance, start: Routes | None) -> Job:
        hot = P("hot", 0.2) if start is None else P("reheat", 0.15)
        hot *= math.exp(self.random.uniform(-0.5, 0.5))
        return Job(instance, start, hot, P("cold", 0.005), self._seed(), self.pool is not None)

    def _seed(self) -> int:
        return int(self.random.integers(2**62))

    def _cut(self, routes: Routes, size: float) -> list[Part]:
        count, threads = round(self.size / size), self.run.threads
        if self.size > 300:
            count = max(count, threads)
        count = max(1, min(count, most_parts(self.instance, routes)))
        count -= count % threads if count > threads else 0
        return cut(self.instance, routes, count, self.random)

    def _merge(self, parts: Sequence[Part], plans: Sequence[Scored]) -> Scored:
        routes = join(
            [renumber(plan.routes, p.sites) for p, plan in zip(parts, plans, strict=True)]
        )
        merged = Worker(self.instance, routes, self.random).current()
        self._offer(merged)
        return merged

    def _offer(self, plan: Scored) -> None:
        if plan.merit > self.best.merit:
            self.best = plan

    def _pool(self, outcome: Outcome, part: Part | None) -> None:
        if self.pool is not None:
            for columns in outcome.columns:
                routes = columns.routes if part is None else renumber(columns.routes, part.sites)
                self.pool.parts.append(columns._replace(routes=routes))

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
