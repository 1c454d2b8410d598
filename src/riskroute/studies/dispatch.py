"""Runs jobs on local processes or a Dask cluster, and hands back rows as they arrive."""

import logging
from collections.abc import Callable, Iterable, Iterator
from concurrent.futures import FIRST_COMPLETED, Future, wait
from contextlib import contextmanager
from itertools import islice
from typing import NamedTuple

from riskroute.errors import InputError
from riskroute.solve.cluster import connect, worker_threads
from riskroute.studies.description import Job, Row
from riskroute.studies.experiments.table import run_job
from riskroute.studies.processes import Submit, local_processes
from riskroute.studies.record import Key

_PATIENCE_S = 5.0
_RESUME = "run the same command again to resume"


class Crew(NamedTuple):
    submit: Submit
    size: Callable[[], int]  # how many jobs it can run at once just now
    losses: tuple[type[Exception], ...] = ()  # errors that mean that the cluster failed


@contextmanager
def hire(workers: int, scheduler: str | None) -> Iterator[Crew]:
    if scheduler is None:
        with local_processes(workers) as submit:
            yield Crew(submit, lambda: workers)
        return
    with connect(scheduler) as client:
        from distributed import KilledWorker
        from distributed.client import ClosedClientError, FutureCancelledError

        executor = client.get_executor(pure=False)

        def size() -> int:
            if client.status != "running":
                raise OSError("the scheduler is gone")
            return worker_threads(client)

        yield Crew(
            lambda job: executor.submit(run_job, job),
            size,
            (OSError, KilledWorker, ClosedClientError, FutureCancelledError),
        )


def arrivals(crew: Crew, jobs: Iterable[tuple[Key, Job]]) -> Iterator[tuple[Key, Row]]:
    """Rows in the order that they are finished. Only a few jobs a worker are out at a time."""
    waiting = iter(jobs)
    out: dict[Future[Row], tuple[Key, Job]] = {}
    try:
        size = crew.size()
        while True:
            for key, job in islice(waiting, max(0, 4 * size + 8 - len(out))):
                out[crew.submit(job)] = key, job
            if not out:
                return
            done, _ = wait(out, _PATIENCE_S, FIRST_COMPLETED)
            if not done:
                before, size = size, crew.size()
                if before and not size:
                    logging.getLogger("riskroute").info("Every worker has left; waiting for one.")
            # Good rows first, so that a failure loses none.
            for future in sorted(done, key=lambda each: each.cancelled() or bool(each.exception())):
                key, job = out.pop(future)
                yield key, _row(future, job)
    except crew.losses as error:
        raise InputError(f"the cluster failed: {error}; {_RESUME}") from None


def _row(future: Future[Row], job: Job) -> Row:
    if future.cancelled():
        raise InputError(f"the cluster failed: the scheduler is gone; {_RESUME}")
    try:
        return future.result()
    except InputError as error:
        setting = ", ".join(f"{name} = {value}" for name, value in job.setting.items())
        raise InputError(f"{job.method.label} at {setting}, seed {job.seed}: {error}") from None
