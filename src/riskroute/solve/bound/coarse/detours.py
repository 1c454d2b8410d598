"""A network in the form that tables are filled from: single precision, and sites in blocks."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray
from scipy import sparse

from riskroute.model.arrays import Ints
from riskroute.solve.bound.coarse.memory import States
from riskroute.solve.bound.network import Network

Singles = NDArray[np.float32]
# Stands for a missing leg. Times any rate, it is still finite in single precision.
FAR = 1e15
_LARGEST_BLOCK = 24


class Detours(NamedTuple):
    """Each leg's (hazard, cost) beyond that of going home at once."""

    states: States
    listed: Singles  # [leg of `states`]
    others: Singles  # [origin, place in `members`]
    members: Ints  # all sites, block by block
    blocks: Ints  # where each begins
    nearest: Ints  # [origin] -> blocks, the likeliest first
    least: Singles  # [origin, place in `nearest`]


class Layout:
    def __init__(self, network: Network) -> None:
        self.members, self._blocks = _blocks_of(network)
        self._places = np.argsort(self.members)
        every = _all_detours(network)
        self.first = every[-1].astype(float)  # from the take-off to each site, and home
        self._every = np.ascontiguousarray(every[:-1, self.members])
        least = np.minimum.reduceat(self._every, self._blocks[:-1], axis=1)
        self._nearest = np.argsort(least.sum(axis=2), axis=1, kind="stable")
        self._least = np.take_along_axis(least, self._nearest[:, :, None], axis=1)

    def detours(self, states: States, tolls: sparse.coo_array) -> Detours:
        """With tolls[origin, destination], none of them negative, as further costs."""
        others, legs = self._every.copy(), (states.origins, self._places[states.destinations])
        others[tolls.row, self._places[tolls.col], 1] += tolls.data
        listed, others[legs] = others[legs], FAR
        return Detours(
            states, listed, others, self.members, self._blocks, self._nearest, self._least
        )


def _blocks_of(network: Network) -> tuple[Ints, Ints]:
    """Sites near each other, found by halving: (members, where each block begins)."""
    apart = np.minimum(network.length[:-1, :-1], network.length[:-1, :-1].T)
    np.fill_diagonal(apart, 0)
    done, waiting = [], [np.arange(len(apart))]
    while waiting:
        sites = waiting.pop()
        if len(sites) <= _LARGEST_BLOCK:
            done.append(sites)
            continue
        one_end = sites[apart[sites[0], sites].argmax()]
        other_end = sites[apart[one_end, sites].argmax()]
        order = np.argsort(apart[one_end, sites] - apart[other_end, sites], kind="stable")
        waiting += np.array_split(sites[order], 2)
    return np.concatenate(done), np.cumsum([0, *map(len, done)])


def _all_detours(network: Network) -> Singles:
    """[origin, site]. The last origin is the take-off."""
    count = len(network.values)
    detours = np.empty((count + 1, count, 2), dtype=np.float32)
    ways = (
        (network.hazard, network.home.hazard, 1.0),
        (network.length, network.home.km, network.profile.km_cost),
    )
    missing = (network.hazard[:-1].T >= FAR) | (network.best_survival == 0)
    for part, (legs, home, price) in enumerate(ways):
        beyond = legs[:-1].T + home - np.append(home, 0.0)[:, None]
        detours[:, :, part] = np.where(missing, FAR, np.clip(price * beyond, 0, FAR))
    return detours
