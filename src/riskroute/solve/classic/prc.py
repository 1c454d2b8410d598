"""Progressive risk-aware clustering: merge the clusters of highest estimated gain."""

from typing import Any, NamedTuple

import numpy as np

from riskroute.jit import inline_kernel, inner_kernel, lean_kernel
from riskroute.legs.lookup import leg_length
from riskroute.model.arrays import Floats, Ints
from riskroute.model.problem import Problem
from riskroute.solve.classic.routing import clusters_of, paying, route_clusters, solution
from riskroute.solve.classic.terms import (
    Job,
    Load,
    Terms,
    joined,
    load_of,
    merge_gain,
    prepare,
    read_load,
    shortfall,
    write_load,
)
from riskroute.solve.run import Run, Solution

MOST_SITES = 15_000  # the links between clusters then take 0.9 GB
PAIRS_AT_ONCE = 500_000


def prc(problem: Problem, run: Run) -> Solution:
    """A cluster's route is estimated as its tree plus the ways to its nearest and farthest site."""
    return solution(*prc_tours(prepare(problem, "prc", MOST_SITES), run))


def prc_printed(problem: Problem, run: Run) -> Solution:
    """Equation 3.3 as printed: the tree plus twice the way to the nearest site."""
    return solution(*prc_tours(prepare(problem, "prc-printed", MOST_SITES), run, printed=True))


class Outcome(NamedTuple):
    tours: list[Ints]
    finished: bool
    notes: tuple[str, ...]
    details: dict[str, Any]


class _Forest(NamedTuple):
    """Clusters, each in the row of one of its sites.

    Every pair's gain is at most the `gain` of one of the two, so a cluster whose partner has
    merged need only look for another when its old gain is the highest of all.
    """

    printed: bool
    links: Floats  # the shortest leg between each pair, as a condensed matrix
    loads: Floats  # a `Load` a row, whose length is the tree's
    nearest: Floats
    farthest: Floats
    shortfalls: Floats
    gain: Floats
    partner: Ints  # -1 if it has merged since
    alive: Ints  # the rows still in use come first, in order
    pairs: Ints  # the rows of each merge so far; the first lives on
    gains: Floats


def prc_tours(job: Job, run: Run, printed: bool = False) -> Outcome:
    count = len(job.sites)
    nearest, farthest, shortfalls, gain, gains = np.zeros((5, count))
    forest = _Forest(
        printed=printed,
        links=np.empty(count * (count - 1) // 2),
        loads=np.zeros((count, len(Load._fields))),
        nearest=nearest,
        farthest=farthest,
        shortfalls=shortfalls,
        gain=gain,
        partner=np.full(count, -1),
        alive=np.arange(count),
        pairs=np.zeros((count, 2), np.int64),
        gains=gains,
    )
    batch = max(1, PAIRS_AT_ONCE // max(count, 1))
    unplanted, merges, finished = count, 0, count == 0
    while unplanted and not run.over:
        _plant(job, forest, max(unplanted - batch, 0), unplanted)
        unplanted = max(unplanted - batch, 0)
    while not finished and not run.over:
        run.report("Merging clusters", merges / count)
        merges, finished = _merge_some(job.terms, forest, merges, batch)
    labels = np.arange(count)
    for kept, absorbed in forest.pairs[:merges][::-1].tolist():
        labels[absorbed] = labels[kept]
    tours, routed = route_clusters(job, run, clusters_of(job.sites, labels))
    tours, notes = paying(job, tours)
    history = merge_history(job, forest.pairs[:merges].tolist(), gains[:merges].tolist())
    return Outcome(tours, finished and routed, notes, {"merges": history})


def merge_history(job: Job, pairs: list[list[int]], gains: list[float]) -> list[dict[str, Any]]:
    """Clusters are numbered as in SciPy: the n sites from 0, and then merge k makes n + k."""
    numbers, sizes = job.sites.tolist(), [1] * len(job.sites)
    history: list[dict[str, Any]] = []
    for (kept, absorbed), gain in zip(pairs, gains, strict=True):
        sizes[kept] += sizes[absorbed]
        clusters = [numbers[kept], numbers[absorbed]]
        numbers[kept] = len(job.terms.values) + len(history)
        history.append({"clusters": clusters, "gain": gain, "size": sizes[kept]})
    return history


@inline_kernel
def _link(forest: _Forest, first: int, second: int) -> int:
    low, high = min(first, second), max(first, second)
    return low * (2 * len(forest.gain) - low - 3) // 2 + high - 1


@inline_kernel
def _merged(forest: _Forest, first: int, second: int, with_base: bool) -> Load:
    one, other = read_load(forest.loads, first), read_load(forest.loads, second)
    length = one.length + other.length + forest.links[_link(forest, first, second)]
    if with_base:
        nearest = min(forest.nearest[first], forest.nearest[second])
        farthest = max(forest.farthest[first], forest.farthest[second])
        length += nearest + (nearest if forest.printed else farthest)
    return joined(one, other, length)


@inner_kernel
def _choose_partner(terms: Terms, forest: _Forest, row: int, candidates: Ints) -> None:
    best, highest = -1, 0.0
    for other in candidates:
        if other != row:
            apart = forest.shortfalls[row] + forest.shortfalls[other]
            gain = merge_gain(terms, _merged(forest, row, other, True), apart)
            if gain > highest:
                best, highest = other, gain
    forest.partner[row], forest.gain[row] = best, highest


@lean_kernel
def _plant(job: Job, forest: _Forest, first: int, end: int) -> None:
    """Make these rows single sites. The later rows must be planted already."""
    course, terms, sites = job
    for row in range(end - 1, first - 1, -1):
        load = load_of(course, terms, sites[row : row + 1])
        write_load(forest.loads, row, Load(load.value, 0.0, load.extra_hazard, load.minutes, 1))
        forest.nearest[row] = forest.farthest[row] = load.length / 2
        forest.shortfalls[row] = shortfall(terms, load)
        for other in range(row + 1, len(sites)):
            length = leg_length(course.table, course.layer, sites[row], sites[other])
            forest.links[_link(forest, row, other)] = length
        _choose_partner(terms, forest, row, forest.alive[row + 1 :])


@lean_kernel
def _merge_some(terms: Terms, forest: _Forest, merges: int, steps: int) -> tuple[int, bool]:
    """The number of merges made in all, and whether no gain is left."""
    for _ in range(steps):
        alive = forest.alive[: len(forest.alive) - merges]
        row = alive[0]
        for other in alive:
            if forest.gain[other] > forest.gain[row]:
                row = other
        if forest.gain[row] <= 0:
            return merges, True
        if forest.partner[row] >= 0:
            forest.gains[merges] = forest.gain[row]
            row, absorbed = min(row, forest.partner[row]), max(row, forest.partner[row])
            forest.pairs[merges, 0], forest.pairs[merges, 1] = row, absorbed
            _merge(terms, forest, alive, row, absorbed)
            merges, alive = merges + 1, alive[:-1]
        _choose_partner(terms, forest, row, alive)
    return merges, False


@inner_kernel
def _merge(terms: Terms, forest: _Forest, alive: Ints, row: int, absorbed: int) -> None:
    forest.shortfalls[row] = shortfall(terms, _merged(forest, row, absorbed, True))
    write_load(forest.loads, row, _merged(forest, row, absorbed, False))
    forest.nearest[row] = min(forest.nearest[row], forest.nearest[absorbed])
    forest.farthest[row] = max(forest.farthest[row], forest.farthest[absorbed])
    for at in range(len(alive)):
        other = alive[at]
        if other > absorbed:
            alive[at - 1] = other
        if other != row and other != absorbed:
            link = _link(forest, row, other)
            forest.links[link] = min(
                forest.links[link], forest.links[_link(forest, absorbed, other)]
            )
            if forest.partner[other] == row or forest.partner[other] == absorbed:
                forest.partner[other] = -1
