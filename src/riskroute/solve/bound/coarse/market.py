"""The walks found so far, how much each is flown, and the prices that follow."""

from typing import Any

import numpy as np
from scipy import sparse

from riskroute.flight.segment import Segment
from riskroute.flight.value import expected_cost, loss_chance
from riskroute.model.arrays import Bools, Floats, Ints
from riskroute.solve.bound.coarse.ascent import ascend
from riskroute.solve.bound.coarse.crowds import Crowds, no_crowds
from riskroute.solve.bound.coarse.pay import Pay
from riskroute.solve.bound.coarse.walker import Flown, Tariff
from riskroute.solve.bound.relaxation import Relaxation
from riskroute.solve.bound.routes import Routes, joined, segments_of, visits_of

# Just short of 1, so that a visit without any risk is still paid a finite amount.
_BEND = 0.999
IN_USE = 0.02  # the least share of a walk that counts as flown
_SWEEPS = 40
_WALKS_A_SITE = 10
_CROWD_GIVE = 3.0
_BLENDS = (0.2, 0.5, 0.8)

# Values, survivals and rows used.
_Columns = tuple[Floats, Floats, sparse.csc_array]


def _trimmed(stops: Ints) -> Ints:
    return stops[:, : (stops >= 0).sum(axis=1).max(initial=1)]


class Market:
    """Its rows are the sites' visits, the fleets, the sites' loads and the crowds.

    With one visit a site, a load is the site's value. With backups it is a price too, which the
    site pays its visits, and the site keeps the rest of its worth.
    """

    def __init__(self, relaxation: Relaxation, start: Routes) -> None:
        self._relaxation, self._visits = relaxation, relaxation.problem.max_visits
        self._values = values = relaxation.networks[0].values
        self.bend = _BEND * (self._visits > 1)
        self._per_load = Pay(0.0, self.bend).per_load
        survival = np.max([network.best_survival for network in relaxation.networks], axis=0)
        self._most_cover = self._visits * self._per_load(survival)
        self._cuts = np.cumsum([len(values), len(relaxation.fleet), len(values)])
        self.crowds, self.walks = no_crowds(len(values)), joined([])
        self.shares, self.survivals = np.zeros(0), np.zeros(0)
        self._uses = sparse.csc_array((self._cuts[-1], 0))
        for row in range(len(relaxation.fleet)):
            self.add(start.stops[start.types == row], row)
        self.shares += 1
        self._prices = self._likely_prices(start)

    @property
    def tariff(self) -> Tariff:
        prices, flights, loads, crowds = np.split(self._prices, self._cuts)
        return Tariff(
            loads if self.bend else self._values, prices, flights, *self.crowds.charges(crowds)
        )

    @property
    def flown(self) -> Flown:
        used = self.shares > IN_USE
        loads = np.append(self.tariff.loads, 0.0)[self.walks.stops[used]].sum(axis=1)
        return Flown(loads, self.survivals[used], self.walks.types[used])

    def total(self) -> float:
        """No plan is worth more than this plus the profits of its routes."""
        prices, flights, loads, _ = np.split(self._prices, self._cuts)
        total = self._visits * prices.sum() + flights @ self._relaxation.fleet
        if self.bend:
            cover = self._cover_wanted(loads)
            total -= np.sum(self._values * np.expm1(-self.bend * cover) / self.bend + loads * cover)
        return float(total)

    def adjust(self, give: float) -> int:
        """Move the prices by `give` for each visit too many or too few. Returns the work done."""
        fleet, sites = self._relaxation.fleet, len(self._values)
        by_site = give * np.maximum(self._values, 0.3) / self._visits
        by_load, cover = np.zeros(sites), np.zeros(sites)
        if self.bend:
            # The cover that a site wants falls as its load rises, which stiffens that price.
            loads = np.split(self._prices, self._cuts)[2]
            np.maximum(loads, self._values * np.exp(-self.bend * self._most_cover), out=loads)
            by_load, cover = by_site * loads / (by_site + loads), self._cover_wanted(loads)
        crowds = np.zeros(self.crowds.members.shape[1])
        gives = np.concatenate([by_site, give + 0 * fleet, by_load, crowds + _CROWD_GIVE * give])
        room = np.concatenate([np.full(sites, self._visits), fleet, -cover, crowds])
        uses = self._uses
        prices = self._prices + gives * (uses @ self.shares - room)
        columns = uses.indptr.astype(np.int64), uses.indices.astype(np.int32), uses.data
        work = ascend(*columns, self.walks.values, gives, prices, self.shares, _SWEEPS)
        self._prices = np.maximum(prices, 0)
        profits = np.where(self.shares > 0, np.inf, self.walks.values - self._prices @ uses)
        self.keep(np.argsort(-profits, kind="stable")[: _WALKS_A_SITE * sites])
        return 4 * work + 40 * uses.nnz

    def keep(self, which: Ints | Bools) -> None:
        self.walks, self._uses = self.walks.take(which), self._uses[:, which]
        self.shares, self.survivals = self.shares[which], self.survivals[which]

    def add(self, stops: Ints, drone_type: int) -> None:
        stops = _trimmed(stops[stops[:, 0] >= 0])
        self._store(stops, drone_type, self._columns(self._sums(stops, drone_type), drone_type))

    def add_blends(self, first: Ints, second: Ints, drone_type: int) -> None:
        """Flights that have the mean figures of two walks, and may be worth more than their mean.

        Nobody can fly them, but the bound is tighter at prices that leave them no profit.
        """
        both = (first[:, 0] >= 0) & (second[:, 0] >= 0) & (first != second).any(axis=1)
        pair = [_trimmed(stops[both]) for stops in (first, second)]
        one, other = (self._sums(stops, drone_type) for stops in pair)
        for share in _BLENDS if both.any() else ():
            mean = [(1 - share) * a + share * b for a, b in zip(one, other, strict=True)]
            values, survivals, uses = self._columns(mean, drone_type)
            good = values > self._prices @ uses
            columns = values[good], survivals[good], uses[:, good]
            self._store(pair[share > 0.5][good], drone_type, columns)

    def _sums(self, stops: Ints, drone_type: int) -> list[Any]:
        """All that adds up along these walks."""
        flights = np.array(segments_of(self._relaxation.networks[drone_type], stops))
        return [flights, visits_of(stops, len(self._values)), self.crowds.uses(stops)]

    def _columns(self, sums: list[Any], drone_type: int) -> _Columns:
        flights, visits, crowds = Segment(*sums[0]), sums[1], sums[2]
        loss, profile = loss_chance(flights), self._relaxation.networks[drone_type].profile
        data = 0.0 if self.bend else (1 - loss) * flights.worth
        cover = visits @ sparse.diags_array(-self._per_load(1 - loss) * bool(self.bend))
        fleet = np.zeros((len(self._relaxation.fleet), len(loss)))
        fleet[drone_type] = 1
        uses = sparse.vstack([visits, sparse.csc_array(fleet), cover, crowds], format="csc")
        uses.eliminate_zeros()
        return data - expected_cost(profile, flights, loss), 1 - loss, uses

    def _store(self, stops: Ints, drone_type: int, columns: _Columns) -> None:
        values, survivals, uses = columns
        self.walks = joined([self.walks, Routes(stops, np.full(len(stops), drone_type), values)])
        self._uses = sparse.hstack([self._uses, uses], format="csc")
        self.shares = np.append(self.shares, np.zeros(len(stops)))
        self.survivals = np.append(self.survivals, survivals)

    def add_crowds(self, new: Crowds) -> None:
        """Those without a price make way."""
        kept = self._prices > 0
        kept[: self._cuts[-1]] = True
        members = self.crowds.members[:, kept[self._cuts[-1] :]]
        self.crowds = Crowds(sparse.hstack([members, new.members], format="csr"))
        self._uses = sparse.vstack([self._uses[kept], new.uses(self.walks.stops)], format="csc")
        self._prices = np.append(self._prices[kept], np.zeros(new.members.shape[1]))

    def _cover_wanted(self, loads: Floats) -> Floats:
        """The sum of its visits' `per_load` that leaves a site most."""
        ratio = np.maximum(self._values, 1e-300) / np.maximum(loads, 1e-200)
        return np.clip(np.log(ratio) / self.bend, 0, self._most_cover)

    def _likely_prices(self, start: Routes) -> Floats:
        sites, flights = len(self._values), np.zeros(len(self._relaxation.fleet))
        if not self.bend:
            return np.concatenate(
                [self._relaxation.likely_prices(start).clip(0), flights, np.zeros(sites)]
            )
        visits, _, less_cover, _ = np.split(self._uses @ self.shares, self._cuts)
        prices = np.concatenate(
            [0 * visits, flights, self._values * np.exp(self.bend * less_cover)]
        )
        # Each route's profit is shared among those of its sites that can take no more visits.
        full, holds = visits >= self._visits, self._uses[:sites]
        profits = np.maximum(self.walks.values - prices @ self._uses, 0)
        prices[:sites] = full * (holds @ (profits / np.maximum(full @ holds, 1))) / self._visits
        return prices
