"""One thread's search state, driven from Python in short batches."""

import numpy as np

from riskroute.model.arrays import Ints
from riskroute.runtime.records import Records
from riskroute.solve.search.crew.anneal import anneal_days
from riskroute.solve.search.crew.greedy import fill_days, grow_flights, start_days
from riskroute.solve.search.moves.anneal import anneal
from riskroute.solve.search.moves.greedy import extend
from riskroute.solve.search.moves.transfer import list_visits, load_routes
from riskroute.solve.search.state import records as layout
from riskroute.solve.search.state.empty import empty_state, schedule_slots, slots_for
from riskroute.solve.search.state.instance import Instance
from riskroute.solve.search.state.records import (
    Node,
    Route,
    Routes,
)
from riskroute.solve.search.state.routes import Scored, make_routes
from riskroute.solve.search.tuning import BOLDNESS


class Worker:
    def __init__(
        self, instance: Instance, start: Routes, random: np.random.Generator, mend: bool = False
    ) -> None:
        self.instance = instance
        self.random = random
        self.state = empty_state(instance, start)
        self.status = self.state.status[0]
        self.status.random = np.uint64(random.integers(1, 2**63))
        slots = slots_for(instance, self.state.profiles, start)
        if instance.crews is not None:
            schedule_slots(self.state, instance.crews, slots, start.schedule)
        load_routes(self.state, start, slots, mend)
        if instance.crews is not None:
            start_days(self.state, instance.crews, mend)

    def anneal(self, iterations: int, temperature: float) -> None:
        if self.instance.crews is None:
            anneal(self.state, iterations, temperature)
        else:
            anneal_days(self.state, self.instance.crews, iterations, temperature, BOLDNESS)

    def grow(self, seeds: Ints, profiles: Ints, size_factor: float) -> None:
        if self.instance.crews is None:
            extend(self.state, seeds, profiles, size_factor, False)
        else:
            grow_flights(self.state, self.instance.crews, seeds, profiles, size_factor)

    def fill(self, sites: Ints, everywhere: bool) -> None:
        if self.instance.crews is None:
            extend(self.state, sites, sites[:0], 0.0, everywhere)
        else:
            fill_days(self.state, self.instance.crews, sites, everywhere)

    def current(self) -> Scored:
        nodes, routes = self.state.nodes, self.state.routes
        after = np.ascontiguousarray(nodes.after)
        listed = self._routes(
            after, nodes.place, routes.profile, routes.order, routes.stop, routes.haste
        )
        return Scored(int(self.status.served), float(self.status.value), listed)

    def flown(self) -> Records[Route]:
        """The records of the routes of `current`, in the same order."""
        return self.state.routes[self.slots()]

    def visits(self) -> Records[Node]:
        """The records of the visits of `current`, in the same order."""
        heads = self.status.first_head + 2 * self.slots()
        return self.state.nodes[self._walk(np.ascontiguousarray(self.state.nodes.after), heads)[0]]

    def _walk(self, after: Ints, heads: Ints) -> tuple[Ints, Ints]:
        """The nodes of these routes, and where each route's begin."""
        nodes = np.empty(self.status.first_head, dtype=np.int32)
        starts = np.zeros(len(heads) + 1, dtype=np.int32)
        list_visits(after, np.ascontiguousarray(self.state.nodes.site), heads, nodes, starts)
        return nodes[: starts[-1]], starts

    def slots(self) -> Ints:
        """Those of the routes of `current`, in the same order."""
        slots, routes = np.flatnonzero(self.state.routes.visits), self.state.routes
        return slots[np.lexsort((routes.order[slots], routes.drone[slots]))]

    def best(self) -> Scored:
        rows = [layout.BEST_AFTER, layout.BEST_PLACE, layout.BEST_PROFILE, layout.BEST_ORDER]
        listed = self._routes(*self.state.lists[[*rows, layout.BEST_STOP, layout.BEST_HASTE]])
        return Scored(int(self.status.best_served), float(self.status.best_value), listed)

    def _routes(
        self, after: Ints, places: Ints, profiles: Ints, order: Ints, stops: Ints, haste: Ints
    ) -> Routes:
        drones = self.state.routes.drone
        heads = self.status.first_head + 2 * np.arange(len(drones))
        slots = np.flatnonzero(after[heads] != heads + 1)
        slots = slots[np.lexsort((order[slots], drones[slots]))]
        (nodes, starts), sites, schedule = (
            self._walk(after, heads[slots]),
            self.state.nodes.site,
            None,
        )
        if self.instance.crews is not None:
            days = self.state.days[self.state.duties.day[slots]]
            ranks = stops[slots] - days.first_stop
            schedule = np.column_stack([days.number, ranks, places[heads[slots]], haste[slots]])
        return make_routes(
            sites[nodes], places[nodes], np.diff(starts), profiles[slots], drones[slots], schedule
        )
