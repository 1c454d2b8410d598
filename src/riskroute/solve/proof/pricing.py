"""Finds the routes that make most profit at given prices, or all that lose little."""

import math
from typing import NamedTuple

import numpy as np

from riskroute.model.arrays import Bools, Floats, Ints
from riskroute.solve.proof import labels as label
from riskroute.solve.proof.completion import LOW_RISK, Completion, completion_for
from riskroute.solve.proof.effort import Effort
from riskroute.solve.proof.labels import Labels, Rules, grow
from riskroute.solve.proof.master import Prices
from riskroute.solve.proof.network import Network
from riskroute.solve.proof.routes import Routes, joined, measured
from riskroute.solve.proof.walks import surroundings_of

EXACT = 1 << 30  # a beam that cuts nothing off
MOST_CUTS = label.CUT_WORDS * label.WORD_BITS
_FIRST_NEIGHBOURS, _MOST_NEIGHBOURS = 8, 40
_MOST_LABELS = 3_000_000
# Compiled code cannot be interrupted, so one call gets about a quarter of a second.
_WORK_PER_CALL = 80_000_000


class Priced(NamedTuple):
    routes: Routes
    most_profit: float  # no route makes more
    complete: bool  # whether the pass missed nothing


class Pricer:
    """Prices one drone type's ng-routes, which repeat a site only after leaving its surroundings."""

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
        self._hashes = np.random.default_rng(0).integers(1 << 62, size=count)
        self._tables: tuple[Prices, float, Completion] | None = None
        self._real = np.empty((1024, label.REALS))
        self._whole = np.empty((1024, label.WHOLES), dtype=np.int64)

    def forbid_cycles(self, stops: Ints) -> bool:
        """Make the sites inside this route's cycles remember the one repeated. Did any learn?"""
        learnt, last_seen = False, {}
        for position, site in enumerate(stops[stops >= 0].tolist()):
            for inside in stops[last_seen.get(site, position) : position]:
                bit = np.count_nonzero(self._neighbours[inside] >= 0)
                if self._remembers[inside, site] < 0 and bit < _MOST_NEIGHBOURS:
                    self._neighbours[inside, bit], self._remembers[inside, site] = site, bit
                    learnt = True
            last_seen[site] = position
        return learnt

    def allows(self, stops: Ints) -> bool:
        """Whether pricing could still produce this route."""
        last_seen: dict[int, int] = {}
        for position, site in enumerate(stops[stops >= 0].tolist()):
            if (
                site in last_seen
                and self._remembers[stops[last_seen[site] : position], site].min() >= 0
            ):
                return False
            last_seen[site] = position
        return True

    def best(self, prices: Prices, beam: int) -> Priced:
        """Profitable routes, the best of each length and last site."""
        return self._price(prices, 0.0, beam, every_set=False)

    def every_set(self, prices: Prices, loss: float) -> Priced:
        """If complete, all routes of a best plan that lose at most this much."""
        return self._price(prices, -loss, EXACT, every_set=True)

    def _price(self, prices: Prices, floor: float, beam: int, every_set: bool) -> Priced:
        network = self.network
        fixed = network.drone_value + network.flight_cost
        flight_price = fixed + float(prices.flights[self.drone_type])
        least_stake = 0.0 if self._at_a_loss else max(fixed, flight_price + floor)
        bounds = self._completion(prices, least_stake, flight_price + floor)
        if bounds is None:
            return Priced(joined([]), math.inf, False)
        plain = network.least_survival <= LOW_RISK and np.ptp(network.values) == 0
        rules = Rules(
            np.ascontiguousarray(prices.sites),
            flight_price,
            prices.of_cuts,
            _words(prices.cuts.sites),
            _words(prices.cuts.memory),
            self._neighbours,
            self._remembers,
            self._hashes,
            floor - 1e-10,
            beam,
            1 if plain else network.limits.sites,
            every_set,
        )
        complete, picks = self._label(rules, bounds)
        gains = self._real[picks, label.GAIN]
        most = (
            gains.max(initial=floor)
            if complete
            else _most_stake(network, prices, bounds) - flight_price
        )
        if every_set and not complete:
            picks = picks[:0]
        routes = measured(network, self.drone_type, self._stops(picks)).best_of_each_set()
        return Priced(routes, max(float(most), floor), complete)

    def _completion(self, prices: Prices, least_stake: float, floor: float) -> Completion | None:
        if self._tables is None or self._tables[0] is not prices or self._tables[1] != floor:
            sites, effort = np.ascontiguousarray(prices.sites), self._effort
            made = completion_for(
                self.network, self._around, sites, self._remembers, least_stake, floor, effort.map
            )
            if made is None:
                return None
            effort.count(
                len(sites) * (3 * made.by_worth.size / 100 + made.by_range.size)
                + 4 * made.by_worth.size
            )
            self._tables = prices, floor, made
        return self._tables[2]

    def _label(self, rules: Rules, bounds: Completion) -> tuple[bool, Ints]:
        """Whether no label was missed, and those worth landing."""
        sites, most_sites = len(self.network.values), self.network.limits.sites
        starts = np.zeros((most_sites + 1, sites + 2), dtype=np.int64)
        starts[0, -1] = count = 1
        self._real[0], self._whole[0] = 0, 0
        self._real[0, [label.SURVIVAL, label.WORTH]] = 1, self.network.drone_value
        self._real[0, [label.LOW, label.HIGH]] = bounds.rates[0], bounds.rates[-1]
        self._whole[0, [label.SITE, label.LAST_RATE]] = sites, len(bounds.rates) - 1
        complete, picks = True, [np.zeros(0, dtype=np.int64)]
        for level in range(1, most_sites + 1):
            begin = count
            parts = self._grow(rules, bounds, Labels(self._real, self._whole, starts), level)
            if parts is None:
                return False, np.concatenate(picks)
            for real, whole, cut_off in parts:
                self._store(count, real, whole)
                count, complete = count + len(real), complete and not cut_off
            if count == begin:
                break
            ends, gains = self._whole[begin:count, label.SITE], self._real[begin:count, label.GAIN]
            starts[level] = begin + np.searchsorted(ends, np.arange(sites + 2))
            good = np.flatnonzero(gains >= rules.floor)
            if not rules.every_set:
                good = good[np.argsort(-gains[good], kind="stable")]
                good = good[np.unique(ends[good], return_index=True)[1]]
            picks.append(begin + good)
        return complete, np.concatenate(picks)

    def _grow(
        self, rules: Rules, bounds: Completion, labels: Labels, level: int
    ) -> list[tuple[Floats, Ints, bool]] | None:
        sites = len(self.network.values)
        first, stored = labels.starts[level - 1, [0, -1]].tolist()
        parents = stored - first
        calls = min(
            sites, 1 + parents * sites // 100_000, 2 + parents * sites // 500_000 + parents // 300
        )
        room = [_MOST_LABELS - stored]

        def call(ends: Ints) -> tuple[Floats, Ints, bool, int] | None:
            size = min(len(ends) * min(parents, rules.beam), room[0])
            if size <= 0:
                return None
            out = np.empty((size, label.REALS)), np.empty((size, label.WHOLES), dtype=np.int64)
            count, work, cut_off = grow(
                self.network, rules, bounds, labels, level, ends, out, _WORK_PER_CALL
            )
            room[0] -= count if count >= 0 else _MOST_LABELS
            return out[0][: max(count, 0)].copy(), out[1][: max(count, 0)].copy(), cut_off, work

        parts = self._effort.map(call, np.array_split(np.arange(sites), calls))
        if len(parts) < calls or room[0] <= 0:
            # What the threads did before they noticed differs from run to run.
            self._effort.count(_WORK_PER_CALL + parents * sites)
            return None
        self._effort.count(sum(part[3] for part in parts) + 30_000)
        return [part[:3] for part in parts]

    def _store(self, at: int, real: Floats, whole: Ints) -> None:
        end = at + len(real)
        if end > len(self._real):
            size = min(4 * end, _MOST_LABELS)
            old_real, old_whole = self._real[:at], self._whole[:at]
            self._real = np.empty((size, label.REALS))
            self._whole = np.empty((size, label.WHOLES), dtype=np.int64)
            self._real[:at], self._whole[:at] = old_real, old_whole
        self._real[at:end], self._whole[at:end] = real, whole

    def _stops(self, rows: Ints) -> Ints:
        backwards = [np.full(len(rows), -1)]
        while rows.any():
            backwards.append(np.where(rows > 0, self._whole[rows, label.SITE], -1))
            rows = self._whole[rows, label.PARENT]
        stops = np.stack(backwards, axis=1)
        place = (stops >= 0).sum(axis=1)[:, None] - np.arange(max(stops.shape[1] - 1, 1))
        return np.take_along_axis(stops, np.maximum(place, 0), axis=1)


def _words(flags: Bools) -> Ints:
    """(cuts, sites) flags as (sites, words) bits."""
    padded = np.zeros((MOST_CUTS, flags.shape[1]), dtype=np.int64)
    padded[: len(flags)] = flags
    bits = padded.T.reshape(-1, label.CUT_WORDS, label.WORD_BITS) << np.arange(label.WORD_BITS)
    return np.ascontiguousarray(bits.sum(axis=2))


def _most_stake(network: Network, prices: Prices, bounds: Completion) -> float:
    """The tables' own bound on any route's stake less what it pays for sites and kilometres."""
    most = float(bounds.rates[-1] - np.minimum(prices.sites, 0).sum())
    if bounds.by_range.size:
        most = min(most, network.drone_value + float(bounds.by_range[-1, -1]))
    if bounds.by_worth.size:
        first = bounds.by_worth[-1, 0]
        most = min(most, float(np.max(np.maximum(first[:-1], first[1:]) + bounds.overshoot)))
    return most
