"""The one plain scorer of every method's paths."""

import math
import sys
from collections.abc import Iterable

import numpy as np

from riskroute.model.arrays import Floats, Ints
from riskroute.seek.front import ROUNDING, FrontPoint
from riskroute.seek.instance import Candidate
from riskroute.seek.problem import SeekProblem, legs_of

SMALLEST_FAILURE = sys.float_info.min


class Evaluator:
    """Paths are rows of the problem."""

    def __init__(self, problem: SeekProblem) -> None:
        self._problem = problem
        self._legs = legs_of(problem)
        self._ids = np.array(problem.ids, dtype=object)
        self._counts = np.array([len(odds.costs) for odds in problem.odds], dtype=np.int64)
        self._firsts = np.cumsum(self._counts) - self._counts
        self._costs = np.array([cost for odds in problem.odds for cost in odds.costs])
        self._misses = np.array([miss for odds in problem.odds for miss in odds.misses])

    def point(self, path: Ints, budget: float) -> FrontPoint:
        """The path's failure with this budget, and the least budget that does as well."""
        stops = np.append(len(self._ids), path)
        travel = np.cumsum(np.append(0.0, self._km(stops[:-1], stops[1:])))
        if self._problem.destination is not None:
            travel += self._km(stops, len(self._ids) + 1)
        counts = self._counts[path]
        visit = np.repeat(np.arange(len(path)), counts)
        level = np.arange(len(visit)) + (self._firsts[path] - np.cumsum(counts) + counts)[visit]
        needs = travel[1:][visit] + self._costs[level]
        paid = needs <= max(budget, travel[-1]) * (1 + ROUNDING)
        misses = np.ones(len(path))
        np.minimum.at(misses, visit[paid], self._misses[level[paid]])
        # Only a site that cannot fail may make the failure 0; underflow must not.
        failure = max(float(misses.prod()), math.ulp(0.0)) if misses.all() else 0.0
        least = float(needs[paid].max(initial=travel[-1]))
        return FrontPoint(least, failure, tuple(self._ids[path]), float(travel[-1]))

    def front(self, candidates: Iterable[Candidate]) -> tuple[FrontPoint, ...]:
        """The undominated ones among the candidates and the empty path."""
        points = [self.point(np.zeros(0, dtype=np.int64), 0.0)]
        points += (self.point(path, budget) for budget, path in candidates)
        kept: list[FrontPoint] = []
        for point in sorted(points, key=lambda p: (p.budget, p.failure, len(p.sites))):
            if kept and not _fails_less(point.failure, kept[-1].failure):
                continue
            while kept and point.budget <= kept[-1].budget * (1 + ROUNDING):
                kept.pop()
            kept.append(point)
        return tuple(kept)

    def _km(self, origins: Ints, destinations: Ints | int) -> Floats:
        return self._legs.between(origins, destinations, self._legs.shortest_layer())[0]


def _fails_less(failure: float, other: float) -> bool:
    if other < SMALLEST_FAILURE:
        return failure == 0 < other
    # Near 1, products carry no rounding to speak of, and a tiny chance of success must count.
    return failure < other * (1 - ROUNDING * min(1 - other, 1.0))
