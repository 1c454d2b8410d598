"""Sets of sites in which walks go round more often than their entries allow.

A true route visits at most all of a set for each time that it enters. So a fee for each visit,
with that for the whole set paid back at each entry, costs it nothing, and costs a circling walk.
"""

import heapq
from typing import NamedTuple

import numpy as np
from scipy import sparse

from riskroute.model.arrays import Floats, Ints

_LEAST_VIOLATION = 0.1
_LARGEST = 100


class Crowds(NamedTuple):
    members: sparse.csr_array  # (sites, crowds)

    @property
    def _relief(self) -> Floats:
        return 1 - 1 / self.members.sum(axis=0)

    def uses(self, stops: Ints) -> sparse.csc_array:
        """(crowds, routes): visits as a share of the crowd, less entries."""
        route, position = np.nonzero(stops >= 0)
        here, before = self.members[stops[route, position]], stops[route, position - 1]
        stays = sparse.diags_array(1.0 * (position > 0)) @ here.multiply(self.members[before])
        ones = np.ones(len(route)), (route, np.arange(len(route)))
        by_route = sparse.csr_array(ones, shape=(len(stops), len(route)))
        return (by_route @ (stays - here @ sparse.diags_array(self._relief))).T.tocsc()

    def charges(self, prices: Floats) -> tuple[sparse.coo_array, Floats]:
        """The same as tolls on the legs inside crowds, and rebates at their sites."""
        charged = self.members[:, prices > 0]
        tolls = charged @ sparse.diags_array(prices[prices > 0]) @ charged.T
        return tolls.tocoo(), self.members @ (prices * self._relief)


def no_crowds(sites: int) -> Crowds:
    return Crowds(sparse.csr_array((sites, 0)))


def crowds_in(stops: Ints, shares: Floats, sites: int) -> Crowds:
    """Those met while joining, again and again, the two groups with most flow between them."""
    route, position = np.nonzero(stops >= 0)
    site, share, later = stops[route, position], shares[route], position > 0
    legs = site[later], stops[route, position - 1][later]
    flow = sparse.csr_array((share[later], legs), shape=(sites, sites))
    flow = (flow + flow.T).tocoo()
    visits = np.bincount(site, share, sites).tolist()
    entries, groups = visits.copy(), [[each] for each in range(sites)]
    links: list[dict[int, float]] = [{} for _ in groups]
    queue, found = [], []
    for a, b, amount in zip(flow.row.tolist(), flow.col.tolist(), flow.data.tolist(), strict=True):
        links[a][b] = amount
        if a < b:
            queue.append((-amount / (entries[a] + entries[b]), a, b))
    heapq.heapify(queue)
    while queue:
        _, a, b = heapq.heappop(queue)
        if not groups[a] or not groups[b] or len(groups[a]) + len(groups[b]) > _LARGEST:
            continue
        new, group = len(groups), groups[a] + groups[b]
        groups[a], groups[b] = [], []
        groups.append(group)
        visits.append(visits[a] + visits[b])
        entries.append(entries[a] + entries[b] - links[a][b])
        links.append({})
        for other, amount in (*links[a].items(), *links[b].items()):
            if groups[other]:
                links[new][other] = links[other][new] = links[new].get(other, 0.0) + amount
        for other, amount in links[new].items():
            heapq.heappush(queue, (-amount / (entries[new] + entries[other]), other, new))
        if visits[new] / len(group) > entries[new] + _LEAST_VIOLATION:
            found.append(group)
    members = np.zeros((sites, len(found)))
    for crowd, group in enumerate(found):
        members[group, crowd] = 1
    return Crowds(sparse.csr_array(members))
