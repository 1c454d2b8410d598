"""A label is the start of a route, kept as a record.

Each label has an interval of final stakes at which it may begin the best route. Completion bounds
and other labels both trim it, and the label dies when nothing is left.
"""

import math
from typing import Annotated, NamedTuple

import numpy as np

from riskroute.model.arrays import Floats, Ints
from riskroute.runtime.jit import inline_kernel
from riskroute.runtime.records import Records
from riskroute.solve.bound.labelling.completion import Completion

CUT_WORDS = 3
WORD_BITS = 62


class Label:
    memory: int  # a bit for each neighbour that may not come next
    paid: float  # all prices and km costs so far
    hazard: float
    log_worth: float
    survival: float
    worth: float
    length: float
    range_km: float
    minutes: float
    cuts: Annotated[Ints, (np.int64, CUT_WORDS)]  # a bit for each that its next site will charge
    low: float
    high: float
    first_rate: int
    last_rate: int
    gain: float  # the profit of landing now
    site: int
    parent: int
    set_hash: int


class Labels(NamedTuple):
    rows: Records[Label]
    starts: Ints  # [sites visited, site]: where that bucket begins; the next entry is its end


class Rules(NamedTuple):
    """What one pass charges and forbids."""

    bounds: Completion  # at these prices
    prices: Floats
    flight_price: float  # with the drone's value and the flight's cost
    cut_prices: Floats
    cut_sites: Ints  # (sites, words): the cuts that count the site
    cut_memory: Ints  # (sites, words): the cuts that keep their count across the site
    neighbours: Ints  # [site, bit] -> the site that the bit stands for
    remembers: Ints  # [site, other] -> the bit, or -1
    hashes: Ints
    floor: float  # routes with less profit do not matter
    beam: int  # labels kept in a bucket
    longest_entry: Floats  # longer legs from other sites are not tried
    every_set: bool  # keep the best order of every set of distinct sites


@inline_kernel
def lowest_bit(bits: int) -> int:
    return math.frexp(float(bits & -bits))[1] - 1
