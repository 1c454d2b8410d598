"""Recombines the routes of many runs into one plan, by set packing."""

from typing import NamedTuple

import numpy as np
from scipy import sparse

from riskroute.model.arrays import Floats, Ints
from riskroute.solve.packing import Packing, load, pack, quiet_highs
from riskroute.solve.search.instance import UNLIMITED, Instance
from riskroute.solve.search.records import NONE, Routes, State
from riskroute.solve.search.routes import join, make_routes, no_routes, spans, take
from riskroute.solve.search.worker import P, Worker


class Columns(NamedTuple):
    routes: Routes
    keys: Ints  # equal for the same sites and kind
    values: Floats
    regrets: Floats  # how far the best plan that held the route was from its run's best

    def take(self, rows: Ints) -> "Columns":
        return Columns(take(self.routes, rows), *(column[rows] for column in self[1:]))


def drain(state: State) -> Columns:
    pooled = state.pool[state.pool.visits > 0]
    sites = state.pooled_sites[spans(pooled.start, pooled.visits)]
    routes = make_routes(sites, pooled.visits, pooled.kind, np.arange(len(pooled)))
    return Columns(routes, pooled.key, pooled.value, state.status[0].best_value - pooled.plan_value)


def _merged(parts: list[Columns]) -> Columns:
    """The most valuable order of each route, with its least regret."""
    keys, values, regrets = (np.concatenate([part[k] for part in parts]) for k in (1, 2, 3))
    order = np.lexsort((-values, keys))
    _, first = np.unique(keys[order], return_index=True)
    merged = Columns(join([part.routes for part in parts]), keys, values, regrets).take(
        order[first]
    )
    return merged._replace(regrets=np.minimum.reduceat(regrets[order], first))


class Pool:
    def __init__(self, instance: Instance) -> None:
        self.instance = instance
        self.parts: list[Columns] = []

    @staticmethod
    def suits(instance: Instance) -> bool:
        """Backups and sequences of flights make routes' values depend on each other."""
        return instance.max_visits == 1 and instance.kinds.flights.max() == 1

    def recombine(self, best: Routes, seconds: float) -> Routes:
        own = self._columns_of(best)
        if not sum(len(part.keys) for part in self.parts) or not len(own.keys):
            return best
        sites = len(self.instance.sites)
        columns = _merged([own, *self.parts])
        columns = columns.take(
            np.argsort(columns.regrets, kind="stable")[: int(P("lpcols", 3000) + 5 * sites)]
        )
        packing = self._packing(columns)
        start = np.flatnonzero(np.isin(columns.keys, own.keys))
        highs = quiet_highs(seconds)
        highs.setOptionValue("presolve", "off")
        highs.setOptionValue("simplex_strategy", int(P("simplex", 1)))
        load(highs, packing, integer=False)
        highs.run()
        solution = highs.getSolution()
        if not solution.dual_valid:
            return best
        reduced = np.array(solution.col_dual)
        room = -highs.getObjectiveValue() - packing.values[start].sum()
        order = np.argsort(reduced, kind="stable")
        kept = columns.take(order[: int(P("keep", 500) + sites)])
        self.parts = [kept._replace(regrets=np.zeros(len(kept.keys)))]
        if room < 1e-7:
            return best
        amounts = np.array(solution.col_value)
        if np.all(np.minimum(amounts, abs(1 - amounts)) < 1e-6):
            return take(columns.routes, np.flatnonzero(amounts > 0.5))
        rows = order[: int(P("mipcols", 300) + sites)]
        rows = np.union1d(rows[reduced[rows] < room], start)
        small = Packing(packing.values[rows], packing.uses[:, rows], packing.capacities)
        chosen = pack(
            small, np.searchsorted(rows, start), seconds - highs.getRunTime(), int(P("nodes", 50))
        )
        return take(columns.routes, rows[chosen])

    def _columns_of(self, routes: Routes) -> Columns:
        worker = Worker(self.instance, routes, np.random.default_rng(0))
        flown = worker.state.routes[worker.state.routes.visits > 0]
        keys = flown.key ^ flown.kind.astype(np.uint64)
        return Columns(worker.current().routes, keys, flown.value, np.full(len(keys), -1.0))

    def _packing(self, columns: Columns) -> Packing:
        instance, routes = self.instance, columns.routes
        count, sites = len(columns.keys), instance.sites
        owner = np.repeat(np.arange(count), routes.sizes)
        rows = np.concatenate([routes.sites, len(sites) + instance.kinds.drone_type[routes.kinds]])
        uses = sparse.csc_array(
            (np.ones(len(rows)), (rows, np.concatenate([owner, np.arange(count)]))),
            shape=(len(sites) + len(instance.drones), count),
        )
        values = columns.values / max(np.abs(columns.values).max(), 1e-300) * 10
        values += 100 * np.bincount(owner, sites.required[routes.sites], count)
        return Packing(values, uses, np.concatenate([np.ones(len(sites)), instance.drones]))
