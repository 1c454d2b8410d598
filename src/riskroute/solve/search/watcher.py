"""Shows a search's best flights so far to whoever watches the run, without changing the search."""

from collections.abc import Callable, Sequence

import numpy as np

from riskroute.model.problem import Problem
from riskroute.solve.run import Run
from riskroute.solve.search.convert import to_flights, to_routes
from riskroute.solve.search.state.instance import Instance
from riskroute.solve.search.state.routes import Scored
from riskroute.solve.search.strategy.build import build
from riskroute.solve.search.strategy.rounds import LEAST_BUILD_SECONDS, Strategy
from riskroute.solve.search.strategy.turn import Lane, Outcome, Runner
from riskroute.solve.search.strategy.worker import Worker

# Showing takes at most about one part in this many of the time.
PAUSE_FACTOR = 20


class Watcher:
    def __init__(self, problem: Problem, instance: Instance, run: Run) -> None:
        self._problem, self._instance, self._run = problem, instance, run
        self._strategy: Strategy | None = None
        self._seen: Scored | None = None
        self._due = 0.0
        if run.watch is not None and problem.crew.launch_points:
            # Choosing the first stops takes long, so a rough plan is shown meanwhile.
            start = to_routes(problem, instance, run.start_from)
            worker = Worker(instance, start, np.random.default_rng(0), mend=True)
            build(worker, run, run.seconds + LEAST_BUILD_SECONDS, 0.9)
            self._show(worker.best())

    def follow(self, strategy: Strategy) -> None:
        self._strategy = strategy
        self._look()

    def watching(self, runner: Runner) -> Runner:
        def work(lanes: Sequence[Lane], tick: Callable[[], None]) -> list[list[Outcome]]:
            def tick_and_look() -> None:
                tick()
                self._look()

            return runner(lanes, tick_and_look)

        return work

    def _look(self) -> None:
        strategy, run = self._strategy, self._run
        if run.watch is None or strategy is None or (started := run.seconds) < self._due:
            return
        if strategy.latest is not self._seen:
            self._seen = strategy.latest
            self._show(strategy.so_far())
            self._due = started + min(PAUSE_FACTOR * (run.seconds - started), 2.0)

    def _show(self, best: Scored) -> None:
        assert self._run.watch is not None
        self._run.watch(to_flights(self._problem, self._instance, best.routes), best.value)
