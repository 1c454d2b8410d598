"""The most that a walk can still earn at one rate, by state and by what is left of a limit.

Every leg between sites takes at least `LANES` steps of the limit, so that many are filled at once.
Entries leave out the way straight home.
"""

from typing import NamedTuple

import numpy as np

from riskroute.model.arrays import Ints
from riskroute.runtime.jit import inner_kernel, kernel
from riskroute.runtime.lanes import LANES, keep_higher
from riskroute.solve.bound.coarse.detours import FAR, Detours, Singles


class Steps(NamedTuple):
    """How much of the limit each leg takes."""

    between: Ints  # [origin, site]
    nearest: Ints  # [origin] -> places in `Detours.members`, by rising steps
    home: Ints  # the least from each site to the landing
    most_left: Ints  # at each site, by any way there


class LimitTable(NamedTuple):
    steps: Steps
    rates: Singles  # `LANES` times the same
    gains: Singles  # of each site
    entered: Singles  # [state, LANES + steps left]: its site's gain and the best that can follow


@inner_kernel
def _forget(detours: Detours, table: LimitTable, left: int, origin: int, best: Singles) -> int:
    """The best of landing and of the legs that forget everything. Returns the legs tried."""
    steps, tried = table.steps, 0
    for lane in range(LANES):
        best[lane] = 0.0 if left + lane >= steps.home[origin] else -FAR
    for place in steps.nearest[origin]:
        site, leg = detours.members[place], detours.others[origin, place]
        column = LANES + left - steps.between[origin, site]
        if column <= 0:
            break
        if column > steps.home[site]:
            onward = table.entered[detours.states.of_site[site], column:]
            keep_higher(best, best, onward, table.rates, leg[0], leg[1])
            tried += 1
    return tried


@kernel
def fill(detours: Detours, table: LimitTable, low: int, high: int) -> int:
    """Fill the entries with `low` to `high` steps left. Returns the legs tried."""
    states, steps, rates, entered = detours.states, table.steps, table.rates, table.entered
    spare, tried = np.empty(LANES, dtype=np.float32), 0
    for left in range(low, high, LANES):
        for site, gain in enumerate(table.gains):
            if left + LANES <= steps.home[site] or left > steps.most_left[site]:
                continue
            tried += _forget(detours, table, left, site, spare)
            for state in range(states.of_site[site], states.of_site[site + 1]):
                best = entered[state, LANES + left :]
                keep_higher(best, spare, spare, rates, 0.0, -gain)
                for move in range(states.moves[state], states.moves[state + 1]):
                    leg = states.leg[move]
                    column = max(LANES + left - steps.between[site, states.destinations[leg]], 0)
                    hazard, cost = detours.listed[leg, 0], detours.listed[leg, 1] - gain
                    keep_higher(
                        best, best, entered[states.onward[move], column:], rates, hazard, cost
                    )
                tried += 3 + states.moves[state + 1] - states.moves[state]
    return tried


@kernel
def trace(detours: Detours, table: LimitTable, lefts: Ints, stops: Ints) -> None:
    """Continue each row of `stops` in the best way from its first site, with so many steps left."""
    states, between, rate = detours.states, table.steps.between, table.rates[0]
    for row, left in enumerate(lefts):
        site = stops[row, 0]
        state = states.of_site[site]
        for position in range(1, stops.shape[1] if site >= 0 else 0):
            origin, site, best = site, -1, 0.0
            first, last = states.moves[state], states.moves[state + 1]
            for move in range(first, last + len(between)):
                if move < last:
                    other, onward = states.destinations[states.leg[move]], states.onward[move]
                    leg = detours.listed[states.leg[move]]
                else:
                    other, leg = detours.members[move - last], detours.others[origin, move - last]
                    onward = states.of_site[other]
                worth = table.entered[onward, max(LANES + left - between[origin, other], 0)]
                worth -= rate * leg[0] + leg[1]
                if worth > best:
                    best, site, state = worth, other, onward
            if site < 0:
                break
            stops[row, position], left = site, left - between[origin, site]
