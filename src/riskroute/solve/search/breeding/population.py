"""Breeds a population of plans, with a soft limit that is priced and tightened as it goes."""

from collections.abc import Sequence
from concurrent.futures import Executor

import numpy as np

from riskroute.model.arrays import Ints
from riskroute.runtime.records import records
from riskroute.solve.search.breeding.child import NEIGHBOURS_TRIED
from riskroute.solve.search.breeding.generation import FITNESS, GAINED, TOTAL_USE, breed, count_legs
from riskroute.solve.search.breeding.outline import Outline
from riskroute.solve.search.breeding.records import GAIN, Nursery, Terms
from riskroute.solve.search.state.records import NONE, Routes

CHILDREN = 20
# At firmness 1, the price of use would triple on a route of twice the limit.
FIRST_FIRMNESS, FIRMING, LAST_FIRMNESS = 5.0, 1.02, 60.0
FIRST_PRICE, PRICE_STEP = 0.7, 0.3
# A population has settled when so many generations add this share of what all have added.
QUIET_GENERATIONS, QUIET_SHARE = 10, 1e-3
MOST_GENERATIONS = 400


class Population:
    def __init__(
        self, outline: Outline, plans: Sequence[Routes], lanes: int, random: np.random.Generator
    ) -> None:
        self.outline, self.random = outline, random
        self._plans = np.array([outline.links_of(plan) for plan in plans])
        self._scores = np.zeros((len(plans), 3))
        self._routes = (len(outline.legs) - len(outline.instance.sites)) // 2
        worth = np.mean([outline.visits[plan.sites, GAIN].sum() for plan in plans])
        self._rate = max(worth, 1e-300) / self._routes / outline.limit
        self._price, self._firmness = FIRST_PRICE * self._rate, FIRST_FIRMNESS
        self._gains: list[float] = []
        self.settled = False
        self._flown = np.zeros(2**17, np.int16)
        self._nurseries = [self._nursery() for _ in range(lanes)]

    def advance(self, threads: Executor) -> int:
        """By a generation, whatever the number of lanes. Returns the children made."""
        limit, plans, heirs = self.outline.limit, self._plans, np.empty_like(self._plans)
        order = self.random.permutation(len(plans))
        pairs = np.column_stack([order, np.roll(order, 1)])
        seeds = self.random.integers(1, 2**63, len(plans), np.uint64)
        stiffness = 2 * self._firmness * self._rate / limit
        self._flown[:] = 0
        count_legs(plans, self._flown)

        def work(nursery: Nursery, rows: Ints) -> int:
            nursery.terms[0].price, nursery.terms[0].stiffness = self._price, stiffness
            return breed(nursery, plans, pairs[rows], seeds[rows], CHILDREN, heirs, self._scores)

        lanes = np.array_split(np.arange(len(plans)), len(self._nurseries))
        children = sum(threads.map(work, self._nurseries, lanes))
        self._plans = heirs
        fitter = self._scores[:, FITNESS] >= np.median(self._scores[:, FITNESS])
        excess = self._scores[fitter, TOTAL_USE].mean() / self._routes - limit
        self._price = max(self._price + PRICE_STEP * stiffness * excess, 0.0)
        self._gains.append(self._scores[:, GAINED].mean())
        quiet = sum(self._gains[-QUIET_GENERATIONS:]) <= QUIET_SHARE * sum(self._gains)
        self.settled = bool(quiet and self._firmness == LAST_FIRMNESS)
        self.settled |= len(self._gains) >= MOST_GENERATIONS  # the price may swing for ever
        self._firmness = min(self._firmness * (1.2 if quiet else FIRMING), LAST_FIRMNESS)
        return children

    def halve(self) -> None:
        """Keep the fitter plans, which then settle sooner."""
        rows = np.argsort(-self._scores[:, FITNESS], kind="stable")[: max(len(self._plans) // 2, 8)]
        self._plans, self._scores = self._plans[rows], self._scores[rows]

    def fittest(self, count: int) -> list[Routes]:
        """No two are equally fit."""
        rows = np.unique(-self._scores[:, FITNESS], return_index=True)[1]
        return [self.outline.routes_of(self._plans[row]) for row in rows[:count]]

    def _nursery(self) -> Nursery:
        outline, nodes, instance = self.outline, len(self.outline.legs), self.outline.instance
        terms = records(1, Terms)
        terms.sites, terms.round_trips, terms.limit = (
            len(instance.sites),
            outline.round_trips,
            outline.limit,
        )
        shares = np.arange(len(self._plans) + 2) / len(self._plans)
        near = instance.neighbours[:, 1 : NEIGHBOURS_TRIED + 1]

        def numbers(*shape: int) -> Ints:
            return np.zeros(shape, np.int32)

        return Nursery(
            outline.legs,
            outline.visits,
            np.ascontiguousarray(instance.sites.required),
            np.ascontiguousarray(np.where(near == NONE, instance.neighbours[:, :1], near)),
            self._flown,
            -shares * np.log(shares.clip(1e-9)),
            terms,
            child=numbers(nodes, 2),
            mate=numbers(nodes, 2),
            unused=numbers(nodes, 2, 2),
            depths=numbers(nodes, 2),
            walk=numbers(2 * nodes, 3),
            cycles=numbers(2 * nodes, 3),
            cycle_starts=numbers(nodes + 1),
            cycle_changes=np.zeros((nodes, 2)),
            labels=np.zeros(nodes, np.int64),
            stamps=np.zeros(nodes, np.int64),
            changed=numbers(nodes),
            members=numbers(nodes),
        )
