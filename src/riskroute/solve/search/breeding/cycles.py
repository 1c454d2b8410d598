"""Splits the difference between two plans into cycles, whose legs come from each in turn.

Swapping a cycle's legs leaves every site with two neighbours or none. A run of sites that only one
plan visits counts as one leg, so a cycle can bring in or give up a whole cluster.
"""

from riskroute.model.arrays import Ints
from riskroute.runtime.jit import inline_kernel, inner_kernel
from riskroute.solve.search.breeding.records import DESTINATION, GAIN, ORIGIN, PARENT, USE, Nursery
from riskroute.solve.search.state.chance import below
from riskroute.solve.search.state.records import NONE


@inner_kernel
def take_mate(s: Nursery, plans: Ints, row: int) -> None:
    """Copy it, with the ends of its routes numbered as the child's are wherever the legs agree."""
    terms, nodes = s.terms[0], len(s.child)
    sites, ends, number = terms.sites, nodes - terms.sites, s.members
    terms.label += 1
    for node in range(nodes):
        number[node] = node if node < sites else NONE
    for matching in range(2):
        for end in range(sites, nodes):
            offset = below(terms, ends)
            for step in range(ends):
                own = sites + (offset + step) % ends
                alike = terms.round_trips or (own - end) % 2 == 0
                free = number[end] == NONE and s.labels[own] != terms.label
                if alike and free and (matching or s.child[own, 0] == plans[row, end, 0]):
                    number[end], s.labels[own] = own, terms.label
    for node in range(nodes):
        for side in range(2):
            other = plans[row, node, side]
            s.mate[number[node], side] = NONE if other == NONE else number[other]


@inner_kernel
def find_cycles(s: Nursery) -> int:
    """Between the child and the mate. Returns how many there are."""
    for node in range(len(s.child)):
        for side in range(2):
            own, other = s.child[node, side], s.mate[node, side]
            shared = own == s.mate[node, 0] or own == s.mate[node, 1]
            s.unused[node, 0, side] = NONE if shared else own
            shared = other == s.child[node, 0] or other == s.child[node, 1]
            s.unused[node, 1, side] = NONE if shared else other
            s.depths[node, side] = NONE
    count = 0
    for start in range(len(s.child)):
        node, parent, depth = start, 0, 0
        while depth or (_in_both(s, node) and max(s.unused[node, 0, 0], s.unused[node, 0, 1]) >= 0):
            following = _take_leg(s, node, parent)
            s.walk[depth, ORIGIN], s.walk[depth, DESTINATION] = node, following
            s.walk[depth, PARENT], s.depths[node, parent] = parent, depth
            node, depth = following, depth + 1
            if _in_both(s, node):
                parent = 1 - parent
                if s.depths[node, parent] != NONE:
                    depth, count = _close(s, count, s.depths[node, parent], depth), count + 1
    return count


@inline_kernel
def _in_both(s: Nursery, node: int) -> bool:
    return s.child[node, 0] != NONE and s.mate[node, 0] != NONE


@inline_kernel
def _take_leg(s: Nursery, node: int, parent: int) -> int:
    side = below(s.terms[0], 2)
    side = 1 - side if s.unused[node, parent, side] == NONE else side
    other, s.unused[node, parent, side] = s.unused[node, parent, side], NONE
    s.unused[other, parent, 0 if s.unused[other, parent, 0] == node else 1] = NONE
    return other


@inline_kernel
def _close(s: Nursery, cycle: int, first: int, stop: int) -> int:
    """Move the end of the walk to a cycle, and return the walk's new length."""
    stored, use, gain = s.cycle_starts[cycle], 0.0, 0.0
    for depth in range(first, stop):
        one, other, parent = (
            s.walk[depth, ORIGIN],
            s.walk[depth, DESTINATION],
            s.walk[depth, PARENT],
        )
        s.cycles[stored, ORIGIN], s.cycles[stored, DESTINATION] = one, other
        s.cycles[stored, PARENT], s.depths[one, parent] = parent, NONE
        stored, sign = stored + 1, 2 * parent - 1
        use += sign * (s.legs[one, other, USE] + (s.visits[one, USE] + s.visits[other, USE]) / 2)
        gain += sign * (
            s.legs[one, other, GAIN] + (s.visits[one, GAIN] + s.visits[other, GAIN]) / 2
        )
    s.cycle_starts[cycle + 1] = stored
    s.cycle_changes[cycle, USE], s.cycle_changes[cycle, GAIN] = use, gain
    return first
