"""Shares out a search's budget, which is in seconds, in iterations or both."""

import math
from dataclasses import dataclass

from riskroute.solve.run import Run
from riskroute.solve.search.state.instance import Instance
from riskroute.solve.search.state.records import Routes

# Used to plan a timed search before the real rate is known.
ASSUMED_ITERATIONS_PER_SECOND = 150_000
PRIOR_SECONDS = 0.1
LEAST_ROUND_SECONDS = 0.06  # a shorter round is spent on setting up its turns


@dataclass(frozen=True)
class Span:
    """One turn's share. It ends at whichever comes first."""

    iterations: float
    until: float  # on the run's clock

    def divide(self, share: float, now: float) -> tuple["Span", "Span"]:
        """The first share of what is left at this time, and the rest."""
        first = Span(self.iterations * share, now + (self.until - now) * share)
        return first, Span(self.iterations * (1 - share), self.until)


def default_seconds(sites: int, max_visits: int, with_days: bool = False) -> float:
    """About 2 s for 100 sites, and under a minute for any number."""
    visits = sites * min(max_visits, 2)
    return min((1 + with_days) * min(0.1 + 0.02 * visits, 2 * (visits / 100) ** 0.7), 50.0)


def busy_size(instance: Instance, routes: Routes) -> float:
    """The visits that iterations are spread over. Those not made count for little."""
    made = len(routes.sites)
    return made + 0.3 * (len(instance.sites) * instance.max_visits - made)


class Effort:
    def __init__(self, run: Run, seconds: float) -> None:
        self.run = run
        self.iterations_done = 0
        self._iterations = math.inf if run.iterations is None else run.iterations
        self._start = run.seconds
        self._seconds = max(seconds - self._start, 1e-9)
        self._iterations_given = 0.0

    @property
    def spent(self) -> float:
        """The share of the budget that is gone, from 0 to 1."""
        if self.run.stop.is_set() or self._iterations_given + 0.5 > self._iterations:
            return 1.0
        by_time = (self.run.seconds - self._start) / self._seconds
        return min(max(by_time, self._iterations_given / self._iterations), 1.0)

    @property
    def least_share(self) -> float:
        return max(0.01, LEAST_ROUND_SECONDS / self._seconds)

    @property
    def seconds_left(self) -> float:
        return 0.0 if self.run.stop.is_set() else self._start + self._seconds - self.run.seconds

    @property
    def total_iterations(self) -> float:
        """Over all threads; an estimate where the budget is in seconds."""
        if self.iterations_done and math.isfinite(self._seconds):
            # The first moments go to setting up, so the assumed rate counts for a while too.
            prior = min(PRIOR_SECONDS, 0.05 * self._seconds)
            done = self.iterations_done + prior * ASSUMED_ITERATIONS_PER_SECOND * self.run.threads
            return self._at(done / (self.run.seconds - self._start + prior))
        return self.assumed_iterations

    @property
    def assumed_iterations(self) -> float:
        """The same at a usual rate, for work that is unlike what has been done so far."""
        return self._at(ASSUMED_ITERATIONS_PER_SECOND * self.run.threads)

    def _at(self, rate: float) -> float:
        return max(min(self._iterations, rate * self._seconds), 1.0)

    def keep(self, seconds: float) -> None:
        """Have at least this long left, counting from now."""
        if self.seconds_left < seconds:
            self._start, self._seconds = self.run.seconds, seconds

    def leave(self, seconds: float) -> None:
        """End this much sooner, for work that follows the search."""
        self._seconds = max(self._seconds - seconds, 1e-9)

    def charge(self, iterations: int) -> None:
        """For work done outside any span."""
        self.iterations_done += iterations
        self._iterations_given += iterations

    def share_out(self, share: float, lanes: list[list[float]]) -> list[list[Span]]:
        """Spans for turns of the given weights, where each lane is one thread's sequence."""
        left = 1 - self.spent
        share = min(share, left)
        iterations = math.inf
        if math.isfinite(self._iterations):
            iterations = max(share * self._iterations, 1.0)
            self._iterations_given += iterations
        seconds = share * self._seconds if math.isfinite(self._seconds) else math.inf
        now, weight = self.run.seconds, sum(map(sum, lanes))
        spans: list[list[Span]] = []
        for lane in lanes:
            spans.append([])
            for turn, own in enumerate(lane, 1):
                until = now + seconds * sum(lane[:turn]) / sum(lane)
                spans[-1].append(Span(iterations * own / weight, until))
        return spans
