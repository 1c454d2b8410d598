"""Edits a child: swaps in a cycle, and deals with the closed tours that this leaves."""

import math

from riskroute.runtime.jit import inline_kernel, inner_kernel
from riskroute.solve.search.breeding.records import (
    DESTINATION,
    GAIN,
    ORIGIN,
    PARENT,
    USE,
    Nursery,
    penalty,
)
from riskroute.solve.search.state.records import NONE

NEIGHBOURS_TRIED = 12


@inner_kernel
def _relink(s: Nursery, node: int, old: int, new: int) -> None:
    terms = s.terms[0]
    if s.stamps[node] != terms.stamp:
        s.stamps[node], s.changed[terms.changed] = terms.stamp, node
        terms.changed += 1
    s.child[node, 0 if s.child[node, 0] == old else 1] = new


@inline_kernel
def _onward(s: Nursery, last: int, node: int) -> int:
    return s.child[node, 0] + s.child[node, 1] - last


@inner_kernel
def swap_cycle(s: Nursery, cycle: int) -> None:
    for parent in range(2):
        for row in range(s.cycle_starts[cycle], s.cycle_starts[cycle + 1]):
            one, other = s.cycles[row, ORIGIN], s.cycles[row, DESTINATION]
            if s.cycles[row, PARENT] == parent:
                _relink(s, one, NONE if parent else other, other if parent else NONE)
                _relink(s, other, NONE if parent else one, one if parent else NONE)


@inner_kernel
def fitness(s: Nursery) -> float:
    """Of the child's routes, which it labels. Minus infinity if one ends at the wrong base."""
    terms, fit = s.terms[0], 0.0
    terms.label += 1
    label, terms.use = terms.label, 0.0
    for start in range(terms.sites, len(s.child)):
        if s.labels[start] != label:
            last, node, use, gain = NONE, start, 0.0, 0.0
            while last == NONE or node < terms.sites:
                last, node = node, _onward(s, last, node)
                s.labels[last] = s.labels[node] = label
                use += s.legs[last, node, USE] + s.visits[node, USE]
                gain += s.legs[last, node, GAIN] + s.visits[node, GAIN]
            if not terms.round_trips and (node - start) % 2 == 0:
                return -math.inf
            fit += gain - penalty(terms, use)
            terms.use += use
    return fit


@inner_kernel
def mend(s: Nursery, price: float) -> float:
    """Join each closed tour to another or to a route, or drop it. Returns the fitness then."""
    terms, fit = s.terms[0], fitness(s)
    routes, entry, mended = terms.label, 0, False
    while entry < terms.changed and fit > -math.inf:
        start = s.changed[entry]
        if s.child[start, 0] == NONE or s.labels[start] == routes:
            entry += 1
            continue
        terms.label += 1
        last, node, size, worth = s.child[start, 0], start, 0, 0.0
        while size == 0 or node != start:
            worth += s.visits[node, GAIN] - price * s.visits[node, USE]
            worth += math.inf if s.required[node] else -_cost(s, last, node, price)
            s.members[size], s.labels[node] = node, terms.label
            last, node, size = node, _onward(s, last, node), size + 1
        _join_or_drop(s, size, worth, price, routes)
        mended = True
    return fitness(s) if mended else fit


@inline_kernel
def _cost(s: Nursery, one: int, other: int, price: float) -> float:
    return price * s.legs[one, other, USE] - s.legs[one, other, GAIN]


@inner_kernel
def _join_or_drop(s: Nursery, size: int, worth: float, price: float, routes: int) -> None:
    """The tour is in `members`. Joining swaps a leg of it and a leg of the other for two new."""
    label, least, best = s.terms[0].label, math.inf, (0, 0, 0, 0)
    longest, loosest = -math.inf, 0
    for entry in range(size + 2):
        # A whole cluster has no neighbour outside it. Then its longest leg is tried everywhere.
        everywhere = entry >= size
        if entry == size and least < math.inf:
            break
        node = s.members[(loosest + entry) % size if everywhere else entry]
        ahead = _cost(s, node, s.members[(entry + 1) % size], price)
        if not everywhere and ahead > longest:
            longest, loosest = ahead, entry
        for rank in range(len(s.child) if everywhere else NEIGHBOURS_TRIED):
            other = rank if everywhere else s.neighbours[node, rank]
            if s.labels[other] == label or s.child[other, 0] == NONE:
                continue
            new = _cost(s, node, other, price)
            for side in range(4):
                beside, beyond = s.child[node, side & 1], s.child[other, side >> 1]
                if beyond != NONE:
                    cost = new + _cost(s, beside, beyond, price)
                    cost -= _cost(s, node, beside, price) + _cost(s, other, beyond, price)
                    if cost < least:
                        least, best = cost, (node, beside, other, beyond)
    node, beside, other, beyond = best
    if worth < least:
        for entry in range(size):
            node = s.members[entry]
            _relink(s, node, s.child[node, 0], NONE)
            s.child[node, 1] = NONE
        return
    _relink(s, node, beside, other)
    _relink(s, beside, node, beyond)
    _relink(s, other, beyond, node)
    _relink(s, beyond, other, beside)
    for entry in range(size if s.labels[other] == routes else 0):
        s.labels[s.members[entry]] = routes
