"""The flights of a day that have their starts, and the earliest room for one more."""

import heapq
import math
from bisect import bisect_left, insort
from collections.abc import Mapping
from operator import itemgetter

from riskroute.model.arrays import Floats
from riskroute.model.day.separation import VERTICAL_M
from riskroute.model.problem import Problem
from riskroute.solve.day import encounters
from riskroute.solve.day.layers import Version

# Enough for the flights that are up together, and for the trials of a stop.
_MOST_TREES_BYTES = 50_000_000
_MOST_PAIRS = 50_000
_MARGIN_MIN = 2 * encounters.MARGIN_S / 60


class Sky:
    def __init__(self, problem: Problem, drones: Mapping[int, object]) -> None:
        """`drones` has one for each row: a drone keeps no margin from itself."""
        self._drones, self._scratch = drones, encounters.scratch()
        self._limits = (
            problem.separation_m + encounters.MARGIN_SIDEWAYS_M,
            VERTICAL_M + encounters.MARGIN_HEIGHT_M,
            problem.geographic,
        )
        self._placed: list[tuple[float, float, Version]] = []  # by start, with the end
        self._longest = 0.0
        self._trees: dict[object, Floats] = {}
        self._tree_bytes = 0
        self._spans: dict[object, tuple[float, list[list[float]]]] = {}
        self.pairs_met = 0

    def place(self, version: Version, start: float) -> None:
        if version.motion is not None:
            insort(self._placed, (start, start + version.minutes, version), key=itemgetter(0))
            self._longest = max(self._longest, version.minutes)

    def remove(self, version: Version, start: float) -> None:
        if version.motion is not None:
            at = bisect_left(self._placed, start, key=itemgetter(0))
            while self._placed[at][2] is not version:
                at += 1
            del self._placed[at]

    def earliest(self, version: Version, ready: float, latest: float = math.inf) -> float:
        """The first clear start from `ready` on, or any after `latest` if there is none before."""
        if version.motion is None:
            return ready
        start, minutes, placed = ready, version.minutes, self._placed
        forbidden: list[tuple[float, float]] = []
        first = bisect_left(placed, ready - self._longest - _MARGIN_MIN, key=itemgetter(0))
        for at in range(first, len(placed)):
            begins, ends, other = placed[at]
            if start > latest or begins > start + minutes + _MARGIN_MIN:
                break
            if ends + _MARGIN_MIN <= start or self._drones[other.row] == self._drones[version.row]:
                continue
            for low, high in self._between(other, version, 60 * (start - begins)):
                heapq.heappush(forbidden, (begins + low / 60, begins + high / 60))
            while forbidden and forbidden[0][0] < start:
                start = max(start, heapq.heappop(forbidden)[1])
        return start

    def _between(self, one: Version, other: Version, least_s: float) -> list[list[float]]:
        self.pairs_met += 1
        key = one.key, other.key
        known = self._spans.get(key)
        if known is None or known[0] > least_s:
            if len(self._spans) > _MOST_PAIRS:
                self._spans.clear()
            # A pair that is met again will be met often.
            least_s = -math.inf if known else least_s
            count = encounters.forbidden_spans(
                self._tree(one), self._tree(other), *self._limits, least_s, *self._scratch
            )
            known = self._spans[key] = least_s, self._scratch.spans[:count].tolist()
        return known[1]

    def _tree(self, version: Version) -> Floats:
        tree = self._trees.get(key := version.key)
        if tree is None:
            assert version.motion is not None
            while self._tree_bytes > _MOST_TREES_BYTES:
                self._tree_bytes -= self._trees.pop(next(iter(self._trees))).nbytes
            tree = self._trees[key] = encounters.tree_of(version.motion)
            self._tree_bytes += tree.nbytes
        return tree
