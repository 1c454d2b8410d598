"""The arrays that crossover works on.

A plan is the two neighbours of every node. The sites come first, then a take-off and a landing for
each route, which have one neighbour. A site that is left out has none.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from riskroute.model.arrays import Bools, Floats, Ints
from riskroute.runtime.jit import inline_kernel
from riskroute.runtime.records import Bits, Index, Records

# Every leg and site takes some of a route's tightest limit, and gains or costs some value.
USE, GAIN = range(2)
# The columns of a listed leg. Its parent is 0 for the child's own, and 1 for the mate.
ORIGIN, DESTINATION, PARENT = range(3)


class Terms:
    random: Bits
    stamp: int  # of the child
    label: int  # the last one given
    sites: Index
    changed: Index
    round_trips: bool  # whether routes end where they begin
    limit: float
    price: float  # of use, at the limit
    stiffness: float  # how fast that price rises beyond it
    use: float  # the child's, over all routes


class Nursery(NamedTuple):
    """The first six are shared by all threads."""

    legs: NDArray[np.float32]  # (nodes, nodes, USE and GAIN), the same both ways
    visits: Floats  # (nodes, USE and GAIN)
    required: Bools
    neighbours: Ints
    flown: Ints  # by `leg_key`: how many plans have the leg
    entropies: Floats  # by that number
    terms: Records[Terms]  # one record
    child: Ints
    mate: Ints
    unused: Ints  # (nodes, parent, side): legs that only one parent has, and that are in no cycle
    depths: Ints  # (nodes, parent): where the walk left it by that parent's leg
    walk: Ints  # listed legs
    cycles: Ints  # listed legs
    cycle_starts: Ints
    cycle_changes: Floats  # (cycles, USE and GAIN)
    labels: Ints  # equal along a closed tour, or along all routes
    stamps: Ints
    changed: Ints  # nodes where the child differs from its parent
    members: Ints


@inline_kernel
def leg_key(flown: Ints, one: int, other: int) -> int:
    """A clash only makes two legs count as one."""
    return ((int(min(one, other)) * 40503 + int(max(one, other))) * 2654435761 >> 9) & (
        len(flown) - 1
    )


@inline_kernel
def penalty(terms: Terms, use: float) -> float:
    """About what it costs to bring a route to its limit; below 0 for room to spare."""
    price = max(terms.price + terms.stiffness * (use - terms.limit), 0.0)
    return (price * price - terms.price * terms.price) / (2 * terms.stiffness)
