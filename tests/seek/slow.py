"""Slow, obvious versions of everything, written from the definitions."""

import math
from itertools import pairwise, permutations
from typing import NamedTuple

import numpy as np
import pytest
from hypothesis import strategies as st

from riskroute.seek.problem import SeekProblem


class Case(NamedTuple):
    sites: dict  # id -> (position, [(cost, probability), ...])
    origin: tuple = (0, 0)
    end: tuple | None = (0, 0)

    def problem(self):
        rows = [(name, at, *pair) for name, (at, pairs) in self.sites.items() for pair in pairs]
        return SeekProblem(
            [row[1] for row in rows],
            [row[3] for row in rows],
            costs=[row[2] for row in rows],
            ids=[row[0] for row in rows],
            origin=self.origin,
            destination=self.end,
            open_path=self.end is None,
        )

    def length(self, path):
        stops = [self.origin, *(self.sites[name][0] for name in path)]
        if self.end is not None:
            stops.append(self.end)
        return sum(math.dist(a, b) for a, b in pairwise(stops))

    def failure(self, path, budget):
        assert self.length(path) <= budget + 1e-9
        failure = 1.0
        for stop, name in enumerate(path, 1):
            left = budget - self.length(path[:stop]) + 1e-9
            failure *= 1 - sum(p for cost, p in self.sites[name][1] if cost <= left)
        return failure

    def points(self, path):
        length = self.length(path)
        budgets = {length} | {
            max(length, self.length(path[:stop]) + cost)
            for stop, name in enumerate(path, 1)
            for cost, _ in self.sites[name][1]
        }
        return [(budget, self.failure(path, budget)) for budget in budgets]

    def front_of(self, paths):
        kept = []
        for budget, failure in sorted(point for path in paths for point in self.points(path)):
            if not kept or failure < kept[-1][1] * (1 - 1e-10):
                while kept and budget <= kept[-1][0] + 1e-9:
                    kept.pop()
                kept.append((budget, failure))
        return kept

    def best_front(self):
        sizes = range(len(self.sites) + 1)
        return self.front_of(path for size in sizes for path in permutations(self.sites, size))

    def prefix_front(self, order):
        return self.front_of(order[:stops] for stops in range(len(order) + 1))

    def check(self, front):
        """Every point is true, and none dominates another."""
        for point in front:
            assert len(set(point.sites)) == len(point.sites)
            assert point.length_km == pytest.approx(self.length(point.sites))
            true = self.failure(point.sites, point.budget)
            assert point.failure == pytest.approx(true, rel=1e-9, abs=0)
        for a, b in pairwise(front):
            assert a.budget < b.budget
            assert a.failure > b.failure


EXAMPLE = Case({"A": ((3, 0), [(0, 0.5), (8, 0.3)]), "B": ((3, 4), [(0, 0.6)])})


def assert_same(front, expected):
    assert [point.budget for point in front] == pytest.approx([b for b, _ in expected])
    failures = pytest.approx([failure for _, failure in expected], rel=1e-9, abs=0)
    assert [point.failure for point in front] == failures


def scattered(sites, seed, costs=0, end=(50, 50)):
    rng = np.random.default_rng(seed)

    def odds():
        if not costs:
            return [(0, rng.uniform(0.02, 0.6))]
        return list(
            zip(rng.uniform(0, 120, costs), rng.uniform(0, 0.8 / costs, costs), strict=True)
        )

    return Case(
        {f"s{k}": (tuple(rng.uniform(0, 100, 2)), odds()) for k in range(sites)}, (50, 50), end
    )


@st.composite
def awkward(draw, most, costs):
    """Small grids, so full of ties, shared positions, and probabilities of 0 and 1."""
    spot = st.tuples(st.integers(-3, 3), st.integers(-3, 3))
    sites = {}
    for number in range(draw(st.integers(0, most))):
        left, pairs = 16, []
        for _ in range(draw(st.integers(1, 3)) if costs else 1):
            share = draw(st.integers(0, left))
            left -= share
            pairs.append((draw(st.integers(0, 12)) if costs else 0, share / 16))
        sites[f"s{number}"] = (draw(spot), pairs)
    origin = draw(spot)
    return Case(sites, origin, draw(st.one_of(st.just(origin), st.none(), spot)))
