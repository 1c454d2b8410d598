"""The linear programme that packs the routes found so far."""

from typing import NamedTuple

import highspy
import numpy as np
from scipy import sparse

from riskroute.model.arrays import Bools, Floats
from riskroute.solve.bound.cuts import Cuts, no_cuts
from riskroute.solve.bound.effort import Effort
from riskroute.solve.bound.routes import Routes, joined
from riskroute.solve.highs import DUAL_SIMPLEX, PRIMAL_SIMPLEX, Highs
from riskroute.solve.packing import Packing, add_columns


class Prices(NamedTuple):
    """Any prices give a bound, so long as only those of required sites are negative."""

    sites: Floats
    flights: Floats  # one for each drone type
    cuts: Cuts
    of_cuts: Floats

    def total(self, fleet: Floats) -> float:
        """No plan is worth more than this plus the profits of its routes."""
        return float(self.sites.sum() + self.flights @ fleet + self.of_cuts.sum())

    def profits(self, routes: Routes) -> Floats:
        paid = np.append(self.sites, 0.0)[routes.stops].sum(axis=1) + self.flights[routes.types]
        return routes.values - paid - self.cuts.paid(routes, self.of_cuts)


def packing_of(routes: Routes, fleet: Floats, cuts: Cuts) -> Packing:
    """Rows for the sites, then the drone types, then the cuts."""
    sites, count = cuts.sites.shape[1], len(routes.values)
    types = sparse.csc_array(
        (np.ones(count), (routes.types, np.arange(count))), shape=(len(fleet), count)
    )
    uses = sparse.vstack([routes.visits(sites), types, cuts.uses(routes)], format="csc")
    capacities = np.concatenate([np.ones(sites), fleet, np.ones(len(cuts.sites))])
    return Packing(routes.values, uses, capacities)


class Master:
    """Two columns a site come before the routes: they hold its price in a box, when one is set."""

    def __init__(self, fleet: Floats, required: Bools, start: Routes) -> None:
        """`start` holds every required site once; it stays, so that there is always a solution."""
        sites = len(required)
        self.routes, self.cuts = joined([]), no_cuts(sites)
        self.shares = np.zeros(0)
        self.prices = Prices(np.zeros(sites), np.zeros(len(fleet)), self.cuts, np.zeros(0))
        self._sites, self._fleet, self._required = sites, fleet, required
        self._highs = Highs(presolve="off", dual_feasibility_tolerance=1e-9)
        self._add_rows(np.append(np.ones(sites), fleet), sparse.csr_array((sites + len(fleet), 0)))
        identity = sparse.eye_array(sites + len(fleet), sites)
        add_columns(
            self._highs, np.zeros(2 * sites), sparse.hstack([identity, -identity], format="csc")
        )
        self.box(np.zeros(sites), 0.0, 0.0)
        for site in np.flatnonzero(required).tolist():
            self._highs.changeRowBounds(site, 1.0, 1.0)
        self.add(start)
        self._kept = len(start.values)

    def box(self, centre: Floats, width: Floats | float, strength: float) -> None:
        """Charge `strength` for each unit that a price strays beyond `width` from `centre`."""
        count = 2 * self._sites
        columns = np.arange(count, dtype=np.int32)
        self._highs.changeColsCost(count, columns, np.append(width - centre, centre + width))
        self._highs.changeColsBounds(count, columns, np.zeros(count), np.full(count, strength))

    def add(self, routes: Routes) -> None:
        add_columns(self._highs, routes.values, packing_of(routes, self._fleet, self.cuts).uses)
        self.routes = joined([self.routes, routes])
        self.shares = np.append(self.shares, np.zeros(len(routes.values)))
        self._highs.setOptionValue("simplex_strategy", PRIMAL_SIMPLEX)

    def drop(self, which: Bools) -> None:
        which = which & (np.arange(len(which)) >= self._kept)
        columns = (2 * self._sites + np.flatnonzero(which)).astype(np.int32)
        self._highs.deleteCols(len(columns), columns)
        self.routes, self.shares = self.routes.take(~which), self.shares[~which]

    def prune(self, most: int) -> None:
        """Once there are more than `most` routes, drop the worse half."""
        if len(self.shares) > most:
            profits = self.prices.profits(self.routes)
            self.drop(profits < min(np.sort(profits)[-most // 2], -1e-6))

    def add_cuts(self, cuts: Cuts) -> None:
        before = sparse.csr_array((len(cuts.sites), 2 * self._sites))
        uses = sparse.hstack([before, cuts.uses(self.routes)], format="csr")
        self._add_rows(np.ones(len(cuts.sites)), uses)
        self.cuts = Cuts(*map(np.vstack, zip(self.cuts, cuts, strict=True)))
        self._highs.setOptionValue("simplex_strategy", DUAL_SIMPLEX)

    def drop_slack_cuts(self) -> None:
        first = self._sites + len(self._fleet)
        statuses = self._highs.getBasis().row_status[first:]
        slack = np.array([s == highspy.HighsBasisStatus.kBasic for s in statuses], dtype=bool)
        rows = (first + np.flatnonzero(slack)).astype(np.int32)
        self._highs.deleteRows(len(rows), rows)
        self.cuts = self.cuts.take(~slack)

    def solve(self, effort: Effort) -> bool:
        if not effort.solve(self._highs):
            return False
        solution, first = self._highs.getSolution(), self._sites + len(self._fleet)
        self.shares = np.array(solution.col_value)[2 * self._sites :]
        sites, flights, cuts = np.split(-np.array(solution.row_dual), [self._sites, first])
        sites, charged = np.where(self._required, sites, np.maximum(sites, 0)), cuts > 1e-12
        self.prices = Prices(sites, np.maximum(flights, 0), self.cuts.take(charged), cuts[charged])
        return True

    def _add_rows(self, capacities: Floats, uses: sparse.csr_array) -> None:
        count = len(capacities)
        limits = np.full(count, -np.inf), capacities
        self._highs.addRows(count, *limits, uses.nnz, uses.indptr, uses.indices, uses.data)
