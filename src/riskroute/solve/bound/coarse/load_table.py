"""The most that a walk can still earn, by load and state, at sixteen rates at once.

Levels of load are filled from the highest down. Entries leave out the way straight home.
"""

from typing import NamedTuple

import numpy as np

from riskroute.model.arrays import Floats, Ints
from riskroute.runtime.formulas import Amount
from riskroute.runtime.jit import inline_kernel, inner_kernel, kernel
from riskroute.runtime.lanes import LANES, any_higher, keep_higher
from riskroute.solve.bound.coarse.detours import Detours, Singles

_REFINEMENTS = 4


class LoadTable(NamedTuple):
    """The last axis is that of the rates."""

    rates: Singles
    steps: Floats  # each site's load, in levels
    prices: Singles
    landed: Singles  # [level]: the height of the line
    bulge: Singles  # [level]: 1 / (8 * softness)
    beyond: Singles  # the most that a level of load adds past the last
    best: Singles  # [level, state]; only the lowest levels are kept, in a ring
    tops: Singles  # [level, block]: the most that entering one of its sites can bring


@inline_kernel
def _between(lower: float, upper: float, share: Amount, bulge: float) -> Amount:
    """A bound between two levels (Hoeffding's lemma)."""
    rise = upper - lower
    return min(max(lower, upper), lower + rise * (share + rise * bulge))


@inner_kernel
def _enter(
    detours: Detours, table: LoadTable, level: int, site: int, first_time: bool, entered: Singles
) -> None:
    """What each state of the site is worth to a walk that comes with this level of load."""
    top, kept = len(table.landed) - 1, len(table.best)
    place = level + table.steps[site]
    low = int(min(place, top))
    share, price = np.float32(place - low), table.prices[site]
    # A light site leads back into the level being filled, which is worth no more than the next.
    lower = table.best[(low + (low == level and first_time)) % kept]
    upper, bulge = table.best[(low + 1) % kept], table.bulge[low]
    for state in range(detours.states.of_site[site], detours.states.of_site[site + 1]):
        if low == top or share == 0:
            keep_higher(entered[state], entered[-1], lower[state], table.beyond, -share, price)
        else:
            for lane in range(len(bulge)):
                worth = _between(lower[state, lane], upper[state, lane], share, bulge[lane])
                entered[state, lane] = worth - price


@inner_kernel
def _forget(
    detours: Detours, table: LoadTable, level: int, origin: int, entered: Singles, best: Singles
) -> int:
    """The best of landing and of the legs that forget everything. Returns the legs tried."""
    tops, rates, tried = table.tops[level % len(table.tops)], table.rates, 0
    keep_higher(best, table.landed[level], table.landed[level], rates, 0.0, 0.0)
    for turn, block in enumerate(detours.nearest[origin]):
        least = detours.least[origin, turn]
        if any_higher(best, tops[block], rates, least[0], least[1]):
            for place in range(detours.blocks[block], detours.blocks[block + 1]):
                leg, state = (
                    detours.others[origin, place],
                    detours.states.of_site[detours.members[place]],
                )
                keep_higher(best, best, entered[state], rates, leg[0], leg[1])
                tried += 1
    return tried + len(tops)


@inner_kernel
def _leave(
    detours: Detours, table: LoadTable, level: int, site: int, entered: Singles, spare: Singles
) -> int:
    states, now = detours.states, table.best[level % len(table.best)]
    tried = _forget(detours, table, level, site, entered, spare)
    for state in range(states.of_site[site], states.of_site[site + 1]):
        best = now[state]
        keep_higher(best, spare, spare, table.rates, 0.0, 0.0)
        for move in range(states.moves[state], states.moves[state + 1]):
            leg = detours.listed[states.leg[move]]
            keep_higher(best, best, entered[states.onward[move]], table.rates, leg[0], leg[1])
        tried += 3 + states.moves[state + 1] - states.moves[state]
    return tried


@kernel
def fill(detours: Detours, table: LoadTable, high: int, low: int, entered: Singles) -> int:
    """Fill the levels below `high`, down to `low`. Returns the legs tried.

    `entered` has a row for each state and a last one of -FAR. It is left as for the level `low`.
    """
    sites, spare, tried = len(table.steps), np.empty(LANES, dtype=np.float32), 0
    refinements = 0
    for steps in table.steps:
        refinements = _REFINEMENTS if steps < 1 else refinements
    for level in range(high - 1, low - 1, -1):
        tops = table.tops[level % len(table.tops)]
        for sweep in range(refinements + 2):
            for site in range(sites):
                light = table.steps[site] < 1
                if sweep and light != (sweep > refinements):
                    tried += _leave(detours, table, level, site, entered, spare)
                if not sweep or (light and sweep <= refinements):
                    _enter(detours, table, level, site, not sweep, entered)
            for block in range(len(tops) if sweep <= refinements else 0):
                best = entered[-1]
                for place in range(detours.blocks[block], detours.blocks[block + 1]):
                    state = detours.states.of_site[detours.members[place]]
                    keep_higher(tops[block], best, entered[state], table.rates, 0.0, 0.0)
                    best = tops[block]
    return tried


@inner_kernel
def _worth(table: LoadTable, load: float, site: int, state: int, lane: int) -> float:
    """Of entering the state with this load, as nearly as the levels kept can say."""
    place = load + table.steps[site]
    low = int(min(place, len(table.best) - 2))
    lower, upper = table.best[low, state, lane], table.best[low + 1, state, lane]
    return lower + (place - low) * (upper - lower) - table.prices[site]


@kernel
def trace(detours: Detours, table: LoadTable, lanes: Ints, stops: Ints) -> None:
    """Continue each row of `stops` from its first site, in the best way at the rate of its lane."""
    states, last = detours.states, len(table.best) - 2
    for row, lane in enumerate(lanes):
        site, load, rate = stops[row, 0], 0.0, table.rates[lane]
        state = states.of_site[site]
        for position in range(1, stops.shape[1]):
            load += table.steps[site]
            if load > last:
                break
            level = int(load)
            share, origin = load - level, site
            best = (1 - share) * table.landed[level, lane] + share * table.landed[level + 1, lane]
            moves, site = range(states.moves[state], states.moves[state + 1]), -1
            for move in moves:
                leg, onward = states.leg[move], states.onward[move]
                worth = _worth(table, load, states.destinations[leg], onward, lane)
                worth -= rate * detours.listed[leg, 0] + detours.listed[leg, 1]
                if worth > best:
                    best, site, state = worth, states.destinations[leg], onward
            for turn, block in enumerate(detours.nearest[origin]):
                top = table.tops[level, block, lane]
                top += share * (table.tops[level + 1, block, lane] - top)
                if (
                    top - rate * detours.least[origin, turn, 0] - detours.least[origin, turn, 1]
                    < best
                ):
                    continue
                for place in range(detours.blocks[block], detours.blocks[block + 1]):
                    other, costs = detours.members[place], detours.others[origin, place]
                    worth = _worth(table, load, other, states.of_site[other], lane)
                    worth -= rate * costs[0] + costs[1]
                    if worth > best:
                        best, site, state = worth, other, states.of_site[other]
            if site < 0:
                break
            stops[row, position] = site
