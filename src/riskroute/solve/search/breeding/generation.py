"""Replaces each plan by its best child with the next, keeping the population varied."""

from riskroute.model.arrays import Floats, Ints
from riskroute.runtime.by_reference import by_reference
from riskroute.runtime.jit import inline_kernel, inner_kernel, lean_kernel
from riskroute.solve.search.breeding.child import fitness, mend, swap_cycle
from riskroute.solve.search.breeding.cycles import find_cycles, take_mate
from riskroute.solve.search.breeding.records import GAIN, USE, Nursery, leg_key, penalty
from riskroute.solve.search.state.chance import below, uniform
from riskroute.solve.search.state.records import NONE

FITNESS, TOTAL_USE, GAINED = range(3)  # the columns of `scores`
_STRIDE = 7919  # a prime above any number of cycles, so that steps of it reach them all


@lean_kernel
def breed(
    nursery: Nursery,
    plans: Ints,
    pairs: Ints,
    seeds: Ints,
    children: int,
    heirs: Ints,
    scores: Floats,
) -> int:
    """Put the heir of the first of each pair in its row of `heirs` and `scores`; count children."""
    s, made = by_reference(nursery), 0
    for pair in range(len(pairs)):
        s.terms[0].random = seeds[pair]
        made += _cross(s, plans, pairs[pair, 0], pairs[pair, 1], children, heirs, scores)
    return made


@inner_kernel
def _cross(
    s: Nursery, plans: Ints, row: int, mate: int, children: int, heirs: Ints, scores: Floats
) -> int:
    terms = s.terms[0]
    for node in range(len(s.child)):
        s.child[node, 0], s.child[node, 1] = plans[row, node, 0], plans[row, node, 1]
    _save(s, heirs, row)
    take_mate(s, plans, mate)
    count, parent = find_cycles(s), fitness(s)
    use, best, made, first = terms.use, 0.0, 0, below(terms, count)
    scores[row, FITNESS], scores[row, TOTAL_USE], scores[row, GAINED] = parent, use, 0
    for step in range(count):
        cycle = (first + step * _STRIDE) % count
        partner = _partner(s, cycle, count, use) if uniform(terms) < 0.5 else NONE
        if _promise(s, cycle, partner, use) <= 0:
            continue
        fit = _make_child(s, cycle, partner, use)
        if fit > parent + 1e-12 * abs(parent):
            merit = (fit - parent) / max(_lost_entropy(s, plans, row), 1e-9)
            if merit > best:
                best, scores[row, FITNESS], scores[row, TOTAL_USE] = merit, fit, terms.use
                scores[row, GAINED] = fit - parent
                _save(s, heirs, row)
        for entry in range(terms.changed):
            node = s.changed[entry]
            s.child[node, 0], s.child[node, 1] = plans[row, node, 0], plans[row, node, 1]
        made += 1
        if made == children:
            break
    return made + 1


@lean_kernel
def count_legs(plans: Ints, flown: Ints) -> None:
    for row in range(len(plans)):
        for node in range(plans.shape[1]):
            for side in range(2):
                if plans[row, node, side] > node:
                    key = leg_key(flown, node, plans[row, node, side])
                    flown[key] = min(flown[key] + 1, len(plans))


@inner_kernel
def _save(s: Nursery, heirs: Ints, row: int) -> None:
    for node in range(len(s.child)):
        heirs[row, node, 0], heirs[row, node, 1] = s.child[node, 0], s.child[node, 1]


@inline_kernel
def _change(s: Nursery, cycle: int, partner: int, column: int) -> float:
    return s.cycle_changes[cycle, column] + (
        0.0 if partner == NONE else s.cycle_changes[partner, column]
    )


@inline_kernel
def _promise(s: Nursery, cycle: int, partner: int, use: float) -> float:
    """What they would add, if they left no closed tour and the routes were equally long."""
    terms = s.terms[0]
    routes = (len(s.child) - terms.sites) / 2
    after = penalty(terms, (use + _change(s, cycle, partner, USE)) / routes)
    return _change(s, cycle, partner, GAIN) - routes * (after - penalty(terms, use / routes))


@inner_kernel
def _partner(s: Nursery, cycle: int, count: int, use: float) -> int:
    """A cycle that gives back much of the range that this one takes, or the reverse; or NONE."""
    best, most, own = NONE, _promise(s, cycle, NONE, use), s.cycle_changes[cycle, USE]
    for _ in range(min(count, 30)):
        other = below(s.terms[0], count)
        if abs(own + s.cycle_changes[other, USE]) < 0.7 * abs(own):
            promise = _promise(s, cycle, other, use)
            if promise > most:
                best, most = other, promise
    return best


@inline_kernel
def _make_child(s: Nursery, cycle: int, partner: int, use: float) -> float:
    terms = s.terms[0]
    terms.stamp, terms.changed = terms.stamp + 1, 0
    swap_cycle(s, cycle)
    if partner != NONE:
        swap_cycle(s, partner)
    each = 2 * (use + _change(s, cycle, partner, USE)) / (len(s.child) - terms.sites)
    price = terms.price + terms.stiffness * (each - terms.limit) / 2
    return mend(s, max(price, terms.price / 2))


@inner_kernel
def _lost_entropy(s: Nursery, plans: Ints, row: int) -> float:
    """Of the population's legs, if the child took its parent's place."""
    lost = 0.0
    for entry in range(s.terms[0].changed):
        node = s.changed[entry]
        for side in range(2):
            old, new = plans[row, node, side], s.child[node, side]
            if old > node and old != s.child[node, 0] and old != s.child[node, 1]:
                flown = s.flown[leg_key(s.flown, node, old)]
                lost += s.entropies[flown] - s.entropies[flown - 1]
            if new > node and new != plans[row, node, 0] and new != plans[row, node, 1]:
                flown = s.flown[leg_key(s.flown, node, new)]
                lost += s.entropies[flown] - s.entropies[flown + 1]
    return lost
