"""The CPU time of a method, without compiling, imports or loading kernels."""

import time
from collections.abc import Callable
from typing import TypeVar

from riskroute.jit import seconds_compiling
from riskroute.studies.description import Job

Result = TypeVar("Result")

CPU_SECONDS = {"cpu_seconds": "CPU time (s)"}

_rehearsed: set[tuple[str, str]] = set()


def timed(
    job: Job, work: Callable[[], Result], rehearse: Callable[[], object]
) -> tuple[Result, float]:
    """The result of `work` and its CPU seconds. `rehearse` does the same on a tiny instance."""
    if (job.experiment, job.method.label) not in _rehearsed:
        rehearse()
        _rehearsed.add((job.experiment, job.method.label))
    while True:
        # The thread's clock, because a Dask worker may run several jobs at once.
        compiled, started = seconds_compiling(), time.thread_time()
        result = work()
        seconds = time.thread_time() - started
        # Otherwise the real instance reached a kernel that the tiny one did not.
        if seconds_compiling() == compiled:
            return result, round(seconds, 6)
