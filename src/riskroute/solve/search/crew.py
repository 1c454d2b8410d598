"""Runs lanes of jobs side by side on this machine's threads."""

from collections.abc import Callable, Sequence
from concurrent.futures import Executor, wait

from riskroute.solve.run import Run
from riskroute.solve.search.effort import Span
from riskroute.solve.search.job import Job, Outcome, run_job

Lane = Sequence[tuple[Job, Span]]
# Takes the lanes, and a function to call now and then while they run.
Crew = Callable[[Sequence[Lane], Callable[[], None]], list[list[Outcome]]]


def run_lane(lane: Lane, run: Run) -> list[Outcome]:
    return [run_job(job, span, run) for job, span in lane]


def local_crew(threads: Executor, run: Run) -> Crew:
    def work(lanes: Sequence[Lane], tick: Callable[[], None]) -> list[list[Outcome]]:
        futures = [threads.submit(run_lane, lane, run) for lane in lanes]
        try:
            tick()
            while wait(futures, timeout=0.2).not_done:
                tick()
        except BaseException:
            run.stop.set()
            raise
        return [future.result() for future in futures]

    return work
