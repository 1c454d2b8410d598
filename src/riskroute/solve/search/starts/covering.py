"""The fewest sets that hold every member, by row weighting local search (Gao and others, 2015)."""

from typing import NamedTuple

import numpy as np

from riskroute.model.arrays import Bools, Ints
from riskroute.runtime.jit import inner_kernel, kernel

# A search ends after so many steps, for each set of its cover, that found no smaller one.
PATIENCE = 600
MULTIPLIER, MODULUS = 48_271, 2**31 - 1  # of Lehmer's random numbers


class _Cover(NamedTuple):
    set_starts: Ints
    members: Ints
    member_starts: Ints
    sets: Ints
    chosen: Ints
    scores: Ints  # the weight that a set alone holds; or, if it is not chosen, would add
    moved: Ints  # the step at which a set last came or went
    holders: Ints  # by member
    weights: Ints


def smallest_cover(holds: Bools, seed: int, work: float) -> Ints:
    """Rows of `holds` that leave no column out, within about `work` simple operations."""
    holds = holds[:, holds.any(axis=0)]
    chosen, moved, holders = (np.zeros(count, np.int64) for count in (len(holds), *holds.shape))
    state = chosen, holds.sum(axis=1, dtype=np.int64), moved, holders, holders + 1
    return np.flatnonzero(
        _search(
            _Cover(*listed(holds), *listed(holds.T), *state), 1 + seed % (MODULUS - 1), float(work)
        )
    )


def listed(holds: Bools) -> tuple[Ints, Ints]:
    """Where each row's entries start, and then their columns."""
    starts = np.append(0, holds.sum(axis=1).cumsum())
    return starts.astype(np.int64), np.ascontiguousarray(np.nonzero(holds)[1], np.int64)


@inner_kernel
def _flip(c: _Cover, row: int, step: int) -> int:
    """Choose a set or drop it. Returns the operations that this took."""
    change, work = 1 - 2 * c.chosen[row], 0
    c.chosen[row], c.moved[row] = 1 - c.chosen[row], step
    for entry in range(c.set_starts[row], c.set_starts[row + 1]):
        member = c.members[entry]
        others = c.holders[member] - (change < 0)
        c.holders[member] += change
        if others <= 1:
            # With no other holder, it counts for every set; with one, for that one.
            for at in range(c.member_starts[member], c.member_starts[member + 1]):
                other = c.sets[at]
                c.scores[other] -= (
                    change * c.weights[member] * (c.chosen[other] == others and other != row)
                )
            work += c.member_starts[member + 1] - c.member_starts[member]
    return work


@inner_kernel
def _least_needed(c: _Cover, but: int) -> int:
    best = -1
    for row in range(len(c.chosen)):
        sooner = best < 0 or (c.scores[row], c.moved[row]) < (c.scores[best], c.moved[best])
        best = row if c.chosen[row] and row != but and sooner else best
    return but if best < 0 else best


@inner_kernel
def _most_needed(c: _Cover, member: int, but: int) -> int:
    best = but
    for at in range(c.member_starts[member], c.member_starts[member + 1]):
        row = c.sets[at]
        if row != but and (
            best == but or (c.scores[row], -c.moved[row]) > (c.scores[best], -c.moved[best])
        ):
            best = row
    return best


@kernel
def _search(c: _Cover, seed: int, work: float) -> Ints:
    """Keep one set too few, swap one at each step, and weigh more what is still left out."""
    best, size, least = c.chosen.copy(), 0, len(c.chosen) + 1
    step = found = 0
    added = dropped = -1
    while least > len(c.chosen) or (work > 0 and least > 1 and step - found < PATIENCE * least):
        step += 1
        if size + 1 >= least:
            dropped = _least_needed(c, added)
            work, size = work - _flip(c, dropped, step), size - 1
        left, pick = 0, -1
        for member in range(len(c.holders)):
            if c.holders[member] == 0:
                left, seed = left + 1, seed * MULTIPLIER % MODULUS
                pick = member if seed * left < MODULUS else pick
        if left and size + 1 < least:
            added = _most_needed(c, pick, dropped)
            work, size = work - _flip(c, added, step), size + 1
        left, work = 0, work - len(c.chosen) - 2 * len(c.holders)
        for member in range(len(c.holders)):
            if c.holders[member] == 0:
                left += 1
                if least <= len(c.chosen):
                    c.weights[member] += 1
                    for at in range(c.member_starts[member], c.member_starts[member + 1]):
                        c.scores[c.sets[at]] += 1
                    work -= c.member_starts[member + 1] - c.member_starts[member]
        if left == 0:
            best, least, found = c.chosen.copy(), size, step
            if size > 1:
                work, size = work - _flip(c, _least_needed(c, -1), step), size - 1
    return best
