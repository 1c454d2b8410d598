"""A bound that always finishes: improves prices against walks, and checks them now and then."""

import math
from typing import NamedTuple

import numpy as np

from riskroute.model.arrays import Floats
from riskroute.solve.bound.coarse.crowds import crowds_in
from riskroute.solve.bound.coarse.limit_walker import LimitWalker, tightest_limit
from riskroute.solve.bound.coarse.load_walker import LoadWalker
from riskroute.solve.bound.coarse.market import IN_USE, Market
from riskroute.solve.bound.coarse.memory import Memory
from riskroute.solve.bound.coarse.walker import Walker
from riskroute.solve.bound.relaxation import Relaxation
from riskroute.solve.bound.routes import cycles_of
from riskroute.solve.bound.standing import Standing

# How far prices move in a round, at the start and the end of a stage.
_FIRST_GIVE, _LAST_GIVE = 0.1, 0.01
_FIRST_PACE = 0.1
_LEARN_EVERY = 2
_LEARNING = (0.1, 0.85)  # the part of a stage in which cycles are ruled out
_DESCENDING = 0.7  # of the time; the rest is for checking the last prices
_SITES_FOR_ALL_ROUNDS = 30
_NEGLIGIBLE = 1e-3


class Stage(NamedTuple):
    rounds: int
    grades: range  # walks are sought at the first, and prices checked at each in turn


ROUGH = Stage(80, range(3))
FINE = Stage(200, range(2, 5))


class Descent:
    def __init__(self, relaxation: Relaxation, standing: Standing) -> None:
        self._relaxation, self._standing, self._effort = relaxation, standing, standing.effort
        start = relaxation.routes_of(standing.flights)
        self._market = market = Market(relaxation, start)
        self._walkers: list[Walker] = []
        for row, network in enumerate(relaxation.networks):
            if relaxation.fleet[row] and network.best_survival.any():
                basics = network, row, market.bend, self._effort
                limit = tightest_limit(network, start.stops[start.types == row])
                self._walkers.append(LimitWalker(*basics, limit) if limit else LoadWalker(*basics))
        apart = np.min([network.length[:-1, :-1] for network in relaxation.networks], axis=0)
        np.fill_diagonal(apart, np.inf)
        self._memory = Memory(np.argsort(apart, axis=1, kind="stable")[:, :-1])

    def run(self, stage: Stage) -> None:
        """A later stage carries on from the prices of the one before."""
        if not self._walkers:
            return
        self._descend(stage)
        before = math.inf
        for grade in stage.grades:
            excess = 0.0 if self._is_over else self._certify(grade)
            if min(excess, before - excess) <= _NEGLIGIBLE * self._market.total():
                return
            before = excess

    @property
    def _is_over(self) -> bool:
        return self._effort.over or self._standing.closed

    def _descend(self, stage: Stage) -> None:
        effort, sites = self._effort, len(self._relaxation.rows)
        rounds = math.ceil(stage.rounds * min(1, sites / _SITES_FOR_ALL_ROUNDS))
        began, whole, checked = effort.spent, effort.left, stage.grades[0] > 0
        checking = max(walker.ROUNDS_A_CHECK for walker in self._walkers)
        for turn in range(rounds + 1):
            if self._is_over:
                return
            allowed = _DESCENDING * whole
            done = min(1.0, max(turn / rounds, (effort.spent - began) / allowed))
            # With time for few rounds, few walks are known, and prices must not stray from them.
            pace = turn / rounds / done if turn else _FIRST_PACE
            give = _FIRST_GIVE ** (1 - done) * _LAST_GIVE**done * pace**1.3
            effort.count(self._market.adjust(give))
            if done == 1 or (turn and effort.left < checking * (effort.spent - began) / turn):
                return
            # A bound on the way, in case the run is cut short.
            if done > 0.4 and pace > 0.9 and not checked:
                checked = True
                self._certify(0)
            if turn % _LEARN_EVERY == 0 and _LEARNING[0] <= done <= _LEARNING[1]:
                self._rule_out_cycles()
            self._add_walks(turn, stage.grades[0])

    def _add_walks(self, turn: int, grade: int) -> None:
        market = self._market
        tariff, flown = market.tariff, market.flown
        for walker in self._walkers:
            found = walker.good_walks(self._memory.states, tariff, flown, turn, grade)
            for stops in found:
                market.add(stops, walker.drone_type)
            if len(found) > 1:
                market.add_blends(found[0], found[1], walker.drone_type)
            self._effort.count(2_000_000 + 100 * market.walks.stops.size)

    def _rule_out_cycles(self) -> None:
        market, sites = self._market, len(self._relaxation.rows)
        walks, shares = market.walks, market.shares
        market.add_crowds(crowds_in(walks.stops[shares > 1e-3], shares[shares > 1e-3], sites))
        circling = walks.stops[(shares > IN_USE) & walks.repeats()]
        cycles = [c for stops in circling for _, c in cycles_of(stops) if len(set(c)) == len(c)]
        tariff, flown = market.tariff, market.flown
        room = min(walker.most_moves(tariff, flown) for walker in self._walkers)
        if self._memory.learn(sorted(cycles, key=len), room):
            market.keep(self._memory.allows(walks.stops))
        self._effort.count(30_000 * sites + 1000 * len(self._memory.states.leg))

    def _certify(self, grade: int) -> float:
        """Tighten the bound. Returns what the routes' profits added to it, or 0 if time ran out."""
        tariff, flown, found, by_fleet = self._market.tariff, self._market.flown, [], 0.0
        for walker in self._walkers:
            own = walker.profits(self._memory.states, tariff, flown, grade)
            if own is None:
                return 0.0
            found.append(own)
            by_fleet += self._relaxation.fleet[walker.drone_type] * own.most.max(initial=0.0)
        profits, loads = map(np.hstack, zip(*found, strict=True))
        by_site = shared_out(profits, loads, tariff.loads.sum(), self._standing.problem.max_visits)
        excess = min(by_site, by_fleet)
        self._standing.tighten(self._relaxation.unit * (self._market.total() + excess))
        return excess


def shared_out(profits: Floats, loads: Floats, all_loads: float, visits: int) -> float:
    """The most that routes can make together, if only so many share a first site or any load."""
    return visits * min(
        float(price * all_loads + np.max(profits - price * loads, axis=1, initial=0.0).sum())
        for price in (0.0, *np.geomspace(1e-6, 1, 60))
    )
