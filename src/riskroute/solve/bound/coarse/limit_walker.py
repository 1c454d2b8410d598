"""Prices walks that one limit keeps short, such as the battery. It ignores the other limits."""

from itertools import product
from typing import NamedTuple

import numpy as np

from riskroute.model.arrays import Floats, Ints
from riskroute.runtime.lanes import LANES
from riskroute.solve.bound.coarse.detours import FAR, Detours
from riskroute.solve.bound.coarse.limit_table import LimitTable, Steps, fill, trace
from riskroute.solve.bound.coarse.memory import States
from riskroute.solve.bound.coarse.walker import (
    LONGEST_WALK,
    MOVES_A_STATE,
    NEARLY_PROFITABLE,
    ROUNDING,
    Flown,
    Profits,
    Tariff,
    Walker,
    shifts,
)
from riskroute.solve.bound.effort import Effort
from riskroute.solve.bound.network import Network, shortest_ways
from riskroute.solve.bound.routes import segments_of

_STEPS = 1024
# Walks are sought in so many bands of rates, at hazards this factor below and above a band's own.
_BANDS, _SPREAD = 6, 1.7
_TIGHT = 0.8
# With less than this over its whole range, risk does not keep a flight short.
_LITTLE_HAZARD = 0.5
_MOST_ENTRIES = 50_000_000  # steps times states: 200 MB
_LEGS_A_CALL = 50_000_000


class Limit(NamedTuple):
    """In whole steps, rounded so that every true route fits."""

    legs: Ints  # [to, from], as in a network
    total: int


def tightest_limit(network: Network, stops: Ints) -> Limit | None:
    """The limit that these routes come nearest to, if it matters and steps can follow it."""
    profile, sites = network.profile, len(network.values)
    if not len(stops):
        stops = np.flatnonzero(network.best_survival)[:, None]
    flights, visits = segments_of(network, stops), np.ones_like(network.hazard)
    visits[-1] = 0
    limits = (
        (
            flights.minutes - profile.flight_minutes,
            network.minutes,
            profile.max_minutes - profile.flight_minutes,
        ),
        (flights.range_km, network.range_km, profile.max_range_km),
        (flights.hazard, network.hazard, profile.max_hazard),
        (flights.visits, visits, profile.max_sites if profile.max_sites < sites else np.inf),
    )
    shares = [np.minimum(used / max(most, 1e-100), 1).sum() for used, _, most in limits]
    _, uses, most = limits[np.argmax(shares)]
    safe = profile.hazard_per_km < _LITTLE_HAZARD / max(profile.max_range_km, 1e-100)
    if max(shares) <= (0 if safe else _TIGHT * len(stops)) or most <= 0:
        return None
    legs = np.minimum(uses * (_STEPS * (1 - 1e-12) / most), 4 * _STEPS).astype(np.int32)
    # Short legs are lengthened, and the limit by the most that this can add to a route.
    added = np.sort(np.maximum(LANES - legs[:-1, :-1].min(axis=1), 0))[-profile.max_sites :].sum()
    np.maximum(legs[:-1, :-1], LANES, out=legs[:-1, :-1])
    return Limit(legs, _STEPS + int(added)) if added < _STEPS else None


def _hazard_span(survivals: Floats) -> tuple[float, float]:
    """From the least of these flights' to well beyond the greatest."""
    hazards = np.maximum(-np.log(survivals), 1e-9)
    return hazards.min(), min(4 * hazards.max(), hazards.max() + 1)


class LimitWalker(Walker):
    """A table pays each load at one assumed survival, which bounds the line at any other."""

    ROUNDS_A_CHECK = 15

    def __init__(
        self, network: Network, drone_type: int, bend: float, effort: Effort, limit: Limit
    ) -> None:
        super().__init__(network, drone_type, bend, effort)
        legs, self._total = limit
        between = np.ascontiguousarray(legs[:-1, :-1].T)
        nearest = np.argsort(between[:, self._layout.members], axis=1, kind="stable")
        home = shortest_ways(between, legs[-1, :-1])
        most_left = self._total - shortest_ways(between.T, legs[:-1, -1])
        self._steps = Steps(between, nearest.astype(np.int32), home, most_left)
        self._balanced: dict[int, float] = {}
        self._first_left = np.maximum(self._total - legs[:-1, -1], -1)

    def good_walks(
        self, states: States, tariff: Tariff, flown: Flown, turn: int, grade: int
    ) -> list[Ints]:
        """From each first site, the best walks at one rate and two assumed survivals.

        The band's next turn starts from the survival that gave the lower bound.
        """
        loads, survivals = self._own(tariff, flown)
        high = self._pay.rate(loads, survivals).max()
        place = shifts(turn)[0]
        rate, band = self._usual_rates(tariff, high, 100)[int(100 * place)], int(_BANDS * place)
        hazard = self._balanced.get(band) or -np.log(np.median(survivals))
        detours, best = self._layout.detours(states, tariff.tolls), np.inf
        found: list[Ints] = []
        for tried in hazard / _SPREAD, hazard * _SPREAD:
            survival = np.exp(-tried)
            table = self._table(detours, tariff, rate, survival)
            lines, work = self._fill(detours, table)
            self._effort.count(work)
            if lines is None:
                return []
            lines += self._pay.line(0.0, rate, survival)
            if lines.max() < best:
                best, self._balanced[band] = lines.max(), np.clip(tried, *_hazard_span(survivals))
            sites = np.flatnonzero(lines > self._fixed(tariff) - NEARLY_PROFITABLE)
            stops = np.full((len(lines), min(self._total // LANES + 1, LONGEST_WALK)), -1, np.int32)
            stops[sites, 0] = sites
            trace(detours, table, self._first_left, stops)
            self._effort.count(5 * len(lines) * int(np.sum(stops >= 0)) + detours.others.size)
            found.append(stops)
        return found

    def profits(self, states: States, tariff: Tariff, flown: Flown, grade: int) -> Profits | None:
        loads, survivals = self._own(tariff, flown)
        rates = self._usual_rates(tariff, self._pay.rate(loads, survivals).max(), 4 << grade)
        rates = np.append(rates, self._high_rates(tariff, rates[-1], 3 + grade))
        hazards = np.geomspace(*_hazard_span(survivals), 4 + 3 * grade)
        assumed = np.unique([*np.exp(-hazards), self._survival.max()])
        detours = self._layout.detours(states, tariff.tolls)

        def at(point: tuple[float, float]) -> tuple[Floats | None, int]:
            return self._fill(detours, self._table(detours, tariff, *point))

        parts = self._effort.map(at, product(rates, assumed))
        self._effort.count(sum(work for _, work in parts))
        lines = [own for own, _ in parts if own is not None]
        if len(lines) < len(rates) * len(assumed):
            return None
        by_point = np.reshape(lines, (len(rates), len(assumed), -1))
        return self._profits(tariff, *self._between(rates, assumed, by_point))

    def _between(self, rates: Floats, assumed: Floats, tables: Floats) -> tuple[Floats, Floats]:
        """Finer rates, and the best lines by [first site, rate], from [rate, survival, first site].

        An entry is convex in the rate and in the pay for a load, so it lies under its chords.
        """
        shares = np.linspace(0, 1, max(4, 256 // len(rates)), endpoint=False)
        survivals = np.append(
            assumed[:-1] + shares[:: len(shares) // 4, None] * np.diff(assumed), assumed[-1]
        )
        at, paid = self._pay.per_load(survivals), self._pay.per_load(assumed)
        tables = np.column_stack([np.interp(at, paid, unit) for unit in np.eye(len(paid))]) @ tables
        points = [(low, share) for low in range(len(rates) - 1) for share in shares]
        finer, lines = [], []
        for low, share in (*points, (len(rates) - 2, 1.0)):
            finer.append((1 - share) * rates[low] + share * rates[low + 1])
            chord = (1 - share) * tables[low] + share * tables[low + 1]
            lines.append(np.min(chord.T + self._pay.line(0.0, finer[-1], survivals), axis=1))
        self._effort.count(len(lines) * (30_000 + 5 * tables[0].size))
        return np.array(finer), np.column_stack(lines)

    def most_moves(self, tariff: Tariff, flown: Flown) -> float:
        return MOVES_A_STATE * _MOST_ENTRIES / self._total

    def _own(self, tariff: Tariff, flown: Flown) -> tuple[Floats, Floats]:
        """Loads and survivals of this type's walks in use, or else of the safest flight."""
        own = (flown.types == self.drone_type) & (flown.survivals > 1e-100)
        if not own.any():
            return tariff.loads.max(keepdims=True), self._survival.max(keepdims=True).clip(1e-100)
        return flown.loads[own], flown.survivals[own]

    def _table(self, detours: Detours, tariff: Tariff, rate: float, survival: float) -> LimitTable:
        paid = tariff.loads * self._pay.per_load(survival) + tariff.rebates
        longest = min(self.network.profile.max_sites, self._total // LANES + 1)
        slack = ROUNDING * np.sort(paid)[-longest:].sum()
        size = detours.states.of_site[-1], self._total + 2 * LANES
        return LimitTable(
            self._steps,
            np.full(LANES, rate, dtype=np.float32),
            (paid - tariff.prices + slack).astype(np.float32),
            np.full(size, -FAR, dtype=np.float32),
        )

    def _fill(self, detours: Detours, table: LimitTable) -> tuple[Floats | None, int]:
        """The most from each first site, unless time ran out, and the work done."""
        work = 200_000 + table.entered.size // 2
        at_once = LANES * (1 + _LEGS_A_CALL // (detours.others.size + len(detours.states.leg)))
        for low in range(0, self._total + 1, at_once):
            if self._effort.over:
                return None, work
            work += 7 * fill(detours, table, low, min(low + at_once, self._total + 1))
        entered = table.entered[detours.states.of_site[:-1], LANES + self._first_left]
        return self._after_take_off(entered[:, None], table.rates[:1])[:, 0], work
