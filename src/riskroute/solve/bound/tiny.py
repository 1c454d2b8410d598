"""The best plan for a handful of sites under every rule, by branching over what each drone does."""

import math
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from riskroute.flight.value import expected_cost, loss_chance, within_limits
from riskroute.legs.leg import Leg
from riskroute.model.arrays import Floats, Ints
from riskroute.model.plan import Flight
from riskroute.model.problem import Problem
from riskroute.solve.bound.effort import Effort
from riskroute.solve.bound.network import Network, flight_of, network_of
from riskroute.solve.bound.standing import Standing

MOST_SITES = 10
_MOST_DUTIES = 300_000


class _Path(NamedTuple):
    hazard: float
    length: float
    sites: tuple[int, ...]


class _Duty(NamedTuple):
    """All that one drone does."""

    drone_type: int
    flights: tuple[tuple[int, ...], ...]
    visits: tuple[int, ...]
    delivery: tuple[float, ...]  # each site's chance
    alive: float
    cost: float


def solve_tiny(standing: Standing) -> bool:
    """Offer the best plan and prove it, unless the effort runs out. Did it finish?"""
    problem, effort = standing.problem, standing.effort
    duties: list[_Duty] = []
    for row, drone in enumerate(problem.drones):
        for duty in _duties(problem, row, effort) if drone.count != 0 else ():
            duties.append(duty)
            if len(duties) > _MOST_DUTIES:
                return False
    if not effort.over and duties:
        _Search(standing, duties).run()
    if not effort.over:
        standing.tighten(standing.value)
    return not effort.over


def _undominated(paths: list[_Path]) -> list[_Path]:
    kept: list[_Path] = []
    for path in sorted(paths):
        if not kept or path.length < kept[-1].length * (1 - 1e-13):
            kept.append(path)
    return kept


def _routes(network: Network, effort: Effort) -> Iterator[tuple[int, _Path, float]]:
    """Every set of sites as bits, each order that none beats on hazard and length, and its cost."""
    hazards, lengths, profile = network.hazard.tolist(), network.length.tolist(), network.profile
    base = len(network.values)

    def onward(paths: list[_Path], stop: int) -> list[_Path]:
        longer = []
        for hazard, length, sites in paths:
            last = sites[-1] if sites else base
            hazard, length = hazard + hazards[stop][last], length + lengths[stop][last]
            if hazard <= profile.max_hazard and length <= profile.max_range_km:
                longer.append(_Path(hazard, length, sites if stop == base else (*sites, stop)))
        effort.count(1500 * len(paths))
        return _undominated(longer)

    by_set = [[_Path(0.0, 0.0, ())]]
    for bits in range(1, 1 << base):
        members = [site for site in range(base) if bits >> site & 1]
        if effort.over:
            return
        fits = len(members) <= profile.max_sites
        by_set.append(
            [p for last in members if fits for p in onward(by_set[bits ^ 1 << last], last)]
        )
        for path in onward(by_set[bits], base):
            stops = np.array([base, *path.sites, base])
            minutes = network.minutes[stops[1:], stops[:-1]].sum()
            flight = flight_of(profile, Leg(path.length, minutes, path.length, path.hazard), 0, 0)
            if within_limits(profile, flight):
                yield bits, path, float(expected_cost(profile, flight, loss_chance(flight)))


def _duties(problem: Problem, row: int, effort: Effort) -> Iterator[_Duty]:
    drone, count = problem.drones[row], len(problem.sites)
    routes = list(_routes(network_of(problem, row, np.arange(count), 1.0), effort))
    # A drone's second visit delivers nothing new, but in a matrix it may be the best way through.
    own_visits = 1 if problem.matrices is None else problem.max_visits

    def longer(duty: _Duty) -> Iterator[_Duty]:
        full = sum(1 << site for site in range(count) if duty.visits[site] == own_visits)
        effort.count(40 * len(routes))
        for _, path, cost in (route for route in routes if not route[0] & full):
            if effort.over:
                return
            effort.count(5000)
            alive = duty.alive * math.exp(-path.hazard)
            visits, delivery = list(duty.visits), list(duty.delivery)
            for site in path.sites:
                visits[site], delivery[site] = visits[site] + 1, max(delivery[site], alive)
            flights = (*duty.flights, path.sites)
            after = _Duty(
                row, flights, tuple(visits), tuple(delivery), alive, duty.cost + duty.alive * cost
            )
            yield after
            if len(flights) < drone.flights:
                yield from longer(after)

    return longer(_Duty(row, (), (0,) * count, (0.0,) * count, 1.0, 0.0))


class _Search:
    """Depth first over sets of duties, bounded because a duty's gain only falls as others join."""

    def __init__(self, standing: Standing, duties: list[_Duty]) -> None:
        self.standing, self.problem, self.duties = standing, standing.problem, duties
        self.types = np.array([duty.drone_type for duty in duties])
        self.visits = np.array([duty.visits for duty in duties], dtype=np.int8)
        self.delivery = np.array([duty.delivery for duty in duties])
        self.costs = np.array([duty.cost for duty in duties])

    def run(self) -> None:
        count = len(self.problem.sites)
        drones = np.array([math.inf if d.count is None else d.count for d in self.problem.drones])
        slots = np.full(count, self.problem.max_visits)
        self._branch([], np.arange(len(self.duties)), slots, drones, self.problem.sites.values, 0.0)

    def _branch(
        self,
        chosen: list[int],
        open_: Ints,
        slots: Ints,
        drones: Floats,
        worth: Floats,
        value: float,
    ) -> None:
        """`worth` is each site's value times the chance that the chosen duties all miss it."""
        standing, required = self.standing, self.problem.sites.required
        waiting = required & (slots == self.problem.max_visits)
        served = int(required.sum() - waiting.sum())
        if (served, value) > (standing.served, standing.value):
            standing.offer(self._flights(chosen))
        open_ = open_[(self.visits[open_] <= slots).all(axis=1) & (drones[self.types[open_]] > 0)]
        gains = self.delivery[open_] @ worth - self.costs[open_]
        useful = (gains > 0) | self.visits[open_][:, waiting].any(axis=1)
        standing.effort.count(100_000 + 200 * len(open_))
        if not useful.any():
            return
        open_, gains = open_[useful], gains[useful]
        # Branch on one site: each duty that holds it in turn, best first, and then none.
        visits = self.visits[open_]
        site = np.argmax(visits.any(axis=0) * (worth + 1 + waiting * (worth.max() + 1)))
        order = np.lexsort((-gains, visits[:, site] == 0))
        open_, gains, visits = open_[order], np.maximum(gains[order], 0), visits[order]
        weights = self.delivery[open_] * worth
        shares = weights * (gains / np.maximum(weights.sum(axis=1), 1e-300))[:, None]
        by_site = _best_from_here(shares) @ slots
        by_drone = _best_from_here(gains) * min(drones.sum(), slots.sum())
        hopes = value + np.minimum(by_site, by_drone)
        can_serve = served + _best_from_here(visits[:, waiting] > 0).sum(axis=1)
        for turn, duty in enumerate(open_.tolist()):
            to_beat = standing.served, standing.value + 1e-10 * abs(standing.value)
            if standing.effort.over or (can_serve[turn], hopes[turn]) <= to_beat:
                return
            if not visits[turn, site]:
                self._branch(chosen, open_[turn:], slots, drones, worth, value)
                return
            self._branch(
                [*chosen, duty],
                open_[turn:],
                slots - self.visits[duty],
                drones - (np.arange(len(drones)) == self.types[duty]),
                worth * (1 - self.delivery[duty]),
                value + float(self.delivery[duty] @ worth - self.costs[duty]),
            )

    def _flights(self, chosen: list[int]) -> list[Flight]:
        return [
            Flight(sites, self.duties[duty].drone_type, drone)
            for drone, duty in enumerate(chosen)
            for sites in self.duties[duty].flights
        ]


def _best_from_here(rows: Floats) -> Floats:
    return np.maximum.accumulate(rows[::-1], axis=0)[::-1]
