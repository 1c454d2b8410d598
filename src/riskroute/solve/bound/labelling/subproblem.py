"""Finds the routes that make most profit at given prices, or all that lose little."""

import math
from typing import NamedTuple

import numpy as np

from riskroute.model.arrays import Bools, Ints
from riskroute.solve.bound.effort import Effort
from riskroute.solve.bound.labelling.completion import Completion, completion_for
from riskroute.solve.bound.labelling.labels import CUT_WORDS, WORD_BITS, Rules
from riskroute.solve.bound.labelling.levels import Labelling
from riskroute.solve.bound.labelling.walks import surroundings_of
from riskroute.solve.bound.master import Prices
from riskroute.solve.bound.network import Network
from riskroute.solve.bound.routes import Routes, cycles_of, joined, measured

EXACT = 1 << 30  # a beam that cuts nothing off
MOST_CUTS = CUT_WORDS * WORD_BITS
_FIRST_NEIGHBOURS, _MOST_NEIGHBOURS = 8, 40
_QUICK_LEGS = 40  # into each site, where a beam is in use anyway


class Found(NamedTuple):
    routes: Routes
    most_profit: float  # no route makes more
    complete: bool  # whether the pass missed nothing


class RouteFinder:
    """Prices one drone type's ng-routes, which repeat a site only after moving away from it."""

    def __init__(self, network: Network, drone_type: int, effort: Effort, at_a_loss: bool) -> None:
        """`at_a_loss` says that a best plan may hold a route of negative value."""
        self.network, self.drone_type = network, drone_type
        self._effort, self._at_a_loss = effort, at_a_loss
        count = len(network.values)
        apart = network.length[:-1, :-1] + network.length[:-1, :-1].T
        np.fill_diagonal(apart, -1)
        nearest = np.argsort(apart, axis=1, kind="stable")[:, :_FIRST_NEIGHBOURS]
        self._neighbours = np.full((count + 1, _MOST_NEIGHBOURS), -1)
        self._neighbours[:-1, : nearest.shape[1]] = nearest
        self._remembers = np.full((count + 1, count + 1), -1, dtype=np.int8)
        self._remembers[np.arange(count)[:, None], nearest] = np.arange(nearest.shape[1])
        self._around = surroundings_of(network, nearest[:, 1:6])
        rank = min(_QUICK_LEGS, count)
        self._near = np.partition(network.length[:-1], rank, axis=1)[:, rank].copy()
        self._hashes = np.random.default_rng(0).integers(1 << 62, size=count)
        self._tables: tuple[Prices, float, Completion] | None = None

    def forbid_cycles(self, stops: Ints) -> bool:
        """Make the sites inside this route's cycles remember the one repeated. Did any learn?"""
        learnt = False
        for site, cycle in cycles_of(stops):
            for inside in cycle:
                bit = np.count_nonzero(self._neighbours[inside] >= 0)
                if self._remembers[inside, site] < 0 and bit < _MOST_NEIGHBOURS:
                    self._neighbours[inside, bit], self._remembers[inside, site] = site, bit
                    learnt = True
        return learnt

    def allows(self, stops: Ints) -> bool:
        """Whether labelling could still produce this route."""
        return all(self._remembers[cycle, site].min() < 0 for site, cycle in cycles_of(stops))

    def best(self, prices: Prices, beam: int) -> Found:
        """Profitable routes, the best of each length and last site."""
        return self._price(prices, 0.0, beam, every_set=False)

    def every_set(self, prices: Prices, loss: float) -> Found:
        """If complete, all routes of a best plan that lose at most this much."""
        return self._price(prices, -loss, EXACT, every_set=True)

    def _price(self, prices: Prices, floor: float, beam: int, every_set: bool) -> Found:
        network = self.network
        fixed = network.profile.drone_value + network.profile.flight_cost
        flight_price = fixed + float(prices.flights[self.drone_type])
        least_stake = 0.0 if self._at_a_loss else max(fixed, flight_price + floor)
        bounds = self._completion(prices, least_stake, flight_price + floor)
        if bounds is None:
            return Found(joined([]), math.inf, False)
        sparse = beam != EXACT and len(network.values) > 3 * _QUICK_LEGS
        rules = Rules(
            bounds,
            prices.sites,
            flight_price,
            prices.of_cuts,
            _words(prices.cuts.sites),
            _words(prices.cuts.memory),
            self._neighbours,
            self._remembers,
            self._hashes,
            floor - 1e-10,
            beam,
            self._near if sparse else np.full(len(network.values), np.inf),
            every_set,
        )
        labelling = Labelling(network, rules, self._effort)
        stops, profits = labelling.run()
        most = float(profits.max(initial=floor))
        complete = labelling.complete and not sparse
        if not complete:
            most = max(floor, _most_stake(network, prices, bounds) - flight_price)
        self._effort.count(3_000_000 + 100 * stops.size)
        routes = measured(network, self.drone_type, stops).best_of_each_set()
        return Found(routes, most, complete)

    def _completion(self, prices: Prices, least_stake: float, floor: float) -> Completion | None:
        if self._tables is None or self._tables[0] is not prices or self._tables[1] != floor:
            made = completion_for(
                self.network, self._around, prices.sites, least_stake, floor, self._effort
            )
            if made is None:
                return None
            self._tables = prices, floor, made
        return self._tables[2]


def _words(flags: Bools) -> Ints:
    """(cuts, sites) flags as (sites, words) bits."""
    padded = np.zeros((MOST_CUTS, flags.shape[1]), dtype=np.int64)
    padded[: len(flags)] = flags
    bits = padded.T.reshape(-1, CUT_WORDS, WORD_BITS) << np.arange(WORD_BITS)
    return np.ascontiguousarray(bits.sum(axis=2))


def _most_stake(network: Network, prices: Prices, bounds: Completion) -> float:
    """The tables' own bound on any route's stake less what it pays for sites and kilometres."""
    most = float(bounds.rates[-1] - np.minimum(prices.sites, 0).sum())
    if bounds.by_range.size:
        most = min(most, network.profile.drone_value + float(bounds.by_range[-1, -1]))
    if bounds.by_worth.size:
        first = bounds.by_worth[-1, 0]
        most = min(most, float(np.max(np.maximum(first[:-1], first[1:]) + bounds.overshoot)))
    return most
