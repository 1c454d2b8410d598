"""Prices near a centre at which no known route profits, by Hildreth's method.

It solves the linear programme only roughly, but in a small part of the simplex method's time.
"""

import numpy as np

from riskroute.model.arrays import Floats, Ints
from riskroute.runtime.jit import kernel

_ALL_EVERY = 8


@kernel
def ascend(
    starts: Ints,
    rows: Ints,
    uses: Floats,
    values: Floats,
    give: Floats,
    prices: Floats,
    shares: Floats,
    sweeps: int,
) -> int:
    """Change one route's share at a time. A row's price rises by `give` for each unit used.

    Prices below 0 count as 0. Returns the entries looked at.
    """
    order, live, work, seed = np.arange(len(values)), len(values), 0, 1
    for sweep in range(sweeps):
        count, live = live if sweep % _ALL_EVERY else len(values), 0
        for turn in range(count):
            seed = (seed * 48271) % 2147483647
            other = turn + seed % (count - turn)
            route = order[other]
            order[other], order[turn] = order[turn], route
            profit, stiffness = values[route], 1e-300
            for entry in range(starts[route], starts[route + 1]):
                profit -= uses[entry] * max(prices[rows[entry]], 0.0)
                stiffness += uses[entry] * uses[entry] * give[rows[entry]]
            work += starts[route + 1] - starts[route]
            change = max(profit / stiffness, -shares[route])
            if change:
                shares[route] += change
                for entry in range(starts[route], starts[route + 1]):
                    prices[rows[entry]] += change * uses[entry] * give[rows[entry]]
                order[turn], order[live] = order[live], route
                live += 1
    return work
