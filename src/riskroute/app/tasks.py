"""One search or sweep at a time, in the background."""

import math
import threading
import time
from collections.abc import Callable, Sequence
from dataclasses import replace
from typing import Any

import numpy as np

from riskroute.app.changes.values import is_blank, number
from riskroute.app.work.draft import Table
from riskroute.app.work.reading import attempt
from riskroute.app.work.refusal import RefusalError, at_field
from riskroute.model import checks
from riskroute.model.fleet import Base, DroneType
from riskroute.model.plan import Flight, Plan
from riskroute.model.problem import Problem
from riskroute.model.sites import Sites
from riskroute.planning.planner import MAX_THREADS, checked_run, plan, plan_with
from riskroute.report.map.data import routes_data
from riskroute.runtime.cores import usable_cores
from riskroute.runtime.errors import collected_warnings
from riskroute.runtime.jit import is_compiling
from riskroute.solve.run import Progress

COMPILING_PAUSE_SECONDS = 2.0  # between one kernel and the next
_SECONDS = checks.Rule("above 0 and at most a day", lambda s: 0 < s <= 86_400)


def search_threads() -> int:
    """One core is left to the browser."""
    return min(max(usable_cores() - 1, 1), MAX_THREADS)


def seconds_in(request: Table) -> float | None:
    if is_blank(seconds := request.get("seconds")):
        return None
    with at_field("seconds"):
        return checks.number(number(seconds, "The time", "s"), _SECONDS, "The time in seconds")


class Task:
    """Written by its own thread, and read by any."""

    def __init__(self, id: int, kind: str | None, job: str = "") -> None:
        self.id, self.kind, self.job, self.running = id, kind, job, kind is not None
        self.stop = threading.Event()
        self.started = self.ended = time.monotonic()
        self.progress = Progress("preparing", 0.0)
        self.sketch: tuple[int, Problem, Sequence[Flight], float] | None = None
        self.error: str | None = None

    def report(self, progress: Progress) -> None:
        self.progress = progress

    def search(self, problem: Problem, seconds: float | None, earlier: Plan | None) -> Plan:
        def watch(flights: Sequence[Flight], value: float) -> None:
            # Numbers never repeat, so that a page cannot take a new sketch for one it has seen.
            serial = self.sketch[0] + 1 if self.sketch else self.id * 1_000_000
            self.sketch = serial, problem, flights, value

        run = checked_run(problem, seconds, None, self.id - 1, search_threads(), self.report)
        return plan_with(problem, replace(run, stop=self.stop, watch=watch), earlier)


class Tasks:
    def __init__(self) -> None:
        self.task = Task(0, None)
        self._thread: threading.Thread | None = None
        self._last_compiling = -math.inf

    def start(self, kind: str, job: str, work: Callable[[Task], object]) -> None:
        if self.task.running:
            raise RefusalError("a search is running; stop it first", 409)
        task = self.task = Task(self.task.id + 1, kind, job)

        def run() -> None:
            try:
                _, task.error = attempt(lambda: work(task))
            finally:
                task.ended, task.running = time.monotonic(), False

        self._thread = threading.Thread(target=run, name=kind, daemon=True)
        self._thread.start()

    def stop(self, wait_seconds: float = 0.0) -> None:
        self.task.stop.set()
        if self._thread is not None:
            self._thread.join(wait_seconds)

    def view(self, job: str, seen: str | None = None) -> dict[str, Any]:
        """A task of any other job than this is stopped, and its routes are not shown."""
        task, now = self.task, time.monotonic()
        if task.job != job:
            task.stop.set()
        running, sketch, progress = task.running, task.sketch, task.progress
        self._last_compiling = now if is_compiling() else self._last_compiling
        view: dict[str, Any] = {
            "id": task.id,
            "kind": task.kind,
            "running": running,
            "stage": "stopping" if running and task.stop.is_set() else progress.stage,
            "compiling": now - self._last_compiling < COMPILING_PAUSE_SECONDS,
            "seconds": (now if running else task.ended) - task.started,
            "fraction": progress.fraction,
            "value": progress.value,
            "sketch": 0,
            "flights": 0,
            "error": task.error,
        }
        if sketch is not None and task.job == job:
            serial, problem, flights, value = sketch
            view |= {"sketch": serial, "flights": len(flights), "value": value}
            if seen is not None and seen != str(serial):
                view["routes"] = routes_data(problem, flights)
        return view


def warm_up() -> None:
    """Loads the compiled search, or compiles it, while the user is still choosing a file."""
    positions = 52 + np.random.default_rng(0).uniform(0, 0.02, (30, 2))
    drone = DroneType(model="mavic3e", value=1, flights=2)
    problem = Problem(Sites(positions, geographic=True), [Base("base", (52, 52))], [drone])
    with collected_warnings():
        plan(problem, iterations=2000, threads=1)
