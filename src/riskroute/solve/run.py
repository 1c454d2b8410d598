"""What every method is given and gives back."""

import threading
import time
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any

from riskroute.model.plan import Flight
from riskroute.model.problem import Problem
from riskroute.runtime.jit import seconds_compiling


def finishing_seconds(problem: Problem) -> float:
    """Scoring and explaining a plan takes about this long, which a method must leave over."""
    return (12e-6 if problem.is_steady else 120e-6) * len(problem.sites) * problem.max_visits


@dataclass(frozen=True)
class Progress:
    """A running method's report. `value` is the best expected value so far."""

    stage: str
    seconds: float
    fraction: float | None = None
    value: float | None = None
    upper_bound: float | None = None


def clock() -> float:
    """Seconds that stand still while kernels compile."""
    return time.monotonic() - seconds_compiling()


@dataclass(frozen=True)
class Run:
    """The budget and controls of one call. Ctrl-C sets `stop`, so methods need not catch it."""

    seed: int = 0
    threads: int = 1
    time_limit: float | None = None
    iterations: int | None = None
    start_from: Sequence[Flight] = ()
    scheduler: str | None = None
    progress: Callable[[Progress], object] | None = None
    # Is given the best flights so far, without their starts, and their expected value.
    watch: Callable[[Sequence[Flight], float], object] | None = None
    stop: threading.Event = field(default_factory=threading.Event)
    started: float = field(default_factory=clock)

    @property
    def seconds(self) -> float:
        return clock() - self.started

    @property
    def seconds_left(self) -> float:
        if self.stop.is_set():
            return 0.0
        return float("inf") if self.time_limit is None else max(0.0, self.time_limit - self.seconds)

    @property
    def over(self) -> bool:
        return self.seconds_left <= 0

    def report(
        self,
        stage: str,
        fraction: float | None = None,
        value: float | None = None,
        upper_bound: float | None = None,
    ) -> None:
        if self.progress is not None:
            self.progress(Progress(stage, self.seconds, fraction, value, upper_bound))


@dataclass(frozen=True)
class Solution:
    flights: Sequence[Flight]
    upper_bound: float | None = None
    notes: tuple[str, ...] = ()  # sentences for the summary
    details: Mapping[str, Any] = field(default_factory=dict)  # JSON values, kept in the plan
