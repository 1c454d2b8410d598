"""One thread's search state, driven from Python in short batches."""

import numpy as np

from riskroute.geo.distance import ARC_TERM
from riskroute.legs.leg import reach_km
from riskroute.legs.profile import ANY_HAZARD
from riskroute.model.arrays import Ints
from riskroute.runtime.records import Records, records
from riskroute.solve.search.moves.transfer import list_visits, load_routes
from riskroute.solve.search.state import records as layout
from riskroute.solve.search.state.instance import Instance
from riskroute.solve.search.state.records import (
    NONE,
    FleetProfile,
    Node,
    Pooled,
    Route,
    Routes,
    State,
    Status,
)
from riskroute.solve.search.state.routes import Scored, make_routes

POOLED_ROUTES = 2**13
POOLED_SITES = 2**17


class Worker:
    def __init__(
        self, instance: Instance, start: Routes, random: np.random.Generator, mend: bool = False
    ) -> None:
        self.instance = instance
        self.random = random
        self.state = _empty_state(instance, start)
        self.status = self.state.status[0]
        self.status.random = np.uint64(random.integers(1, 2**63))
        load_routes(self.state, start, _slots(self.state.profiles, start), mend)

    def current(self) -> Scored:
        nodes, routes = self.state.nodes, self.state.routes
        after = np.ascontiguousarray(nodes.after)
        listed = self._routes(after, nodes.place, routes.profile, routes.order)
        return Scored(int(self.status.served), float(self.status.value), listed)

    def flown(self) -> Records[Route]:
        """The records of the routes of `current`, in the same order."""
        routes = self.state.routes[self.state.routes.visits > 0]
        return routes[np.lexsort((routes.order, routes.drone))]

    def best(self) -> Scored:
        rows = [layout.BEST_AFTER, layout.BEST_PLACE, layout.BEST_PROFILE, layout.BEST_ORDER]
        listed = self._routes(*self.state.lists[rows])
        return Scored(int(self.status.best_served), float(self.status.best_value), listed)

    def _routes(self, after: Ints, places: Ints, profiles: Ints, order: Ints) -> Routes:
        drones = self.state.routes.drone
        heads = self.status.first_head + 2 * np.arange(len(drones))
        slots = np.flatnonzero(after[heads] != heads + 1)
        slots = slots[np.lexsort((order[slots], drones[slots]))]
        nodes = np.empty(self.status.first_head, dtype=np.int32)
        starts = np.zeros(len(slots) + 1, dtype=np.int32)
        sites = np.ascontiguousarray(self.state.nodes.site)
        list_visits(after, sites, heads[slots], nodes, starts)
        nodes = nodes[: starts[-1]]
        return make_routes(
            sites[nodes], places[nodes], np.diff(starts), profiles[slots], drones[slots]
        )


def _empty_state(instance: Instance, start: Routes) -> State:
    sites, types = instance.sites.copy(), len(instance.drones)
    sites.miss = 1.0
    visits = len(sites) * instance.max_visits
    profiles = _with_slots(instance, start, visits)
    routes = records(int(profiles.slots[:types].sum()), Route)
    routes.profile = np.repeat(np.arange(types), profiles.slots[:types])
    slots = np.arange(len(routes))
    routes.drone = (
        slots - (slots - profiles.first_slot[routes.profile]) % profiles.flights[routes.profile]
    )
    routes.start_chance = 1.0

    nodes = records(visits + 2 * len(routes), Node)
    nodes.route = nodes.site = nodes.before = nodes.after = NONE
    own, heads, tails = nodes[:visits], nodes[visits::2], nodes[visits + 1 :: 2]
    own.site = np.repeat(np.arange(len(sites)), instance.max_visits)
    own.place = sites.place[own.site]
    heads.route = tails.route = slots
    heads.place, tails.place = profiles.takeoff[routes.profile], profiles.landing[routes.profile]
    heads.after, tails.before = visits + 2 * slots + 1, visits + 2 * slots

    status = records(1, Status)
    status.max_visits, status.first_head, status.types = instance.max_visits, visits, types
    status.neighbours = instance.neighbours.shape[1]
    status.limited = reach_km(profiles[:]).min() < np.inf or profiles.max_hazard.min() < ANY_HAZARD
    status.limited |= profiles.max_sites.min() < len(sites) or instance.carries.size > 0
    status.straight = instance.straight
    status.two_ended = np.any(sites.far_place != sites.place)
    status.arc_term = ARC_TERM * instance.legs.on_globe
    lists = np.zeros((layout.LISTS, len(nodes) + 1), dtype=np.int32)
    lists[layout.BEST_AFTER, :-1] = nodes.after
    return State(
        instance.legs,
        instance.neighbours,
        instance.carries,
        sites,
        profiles,
        nodes,
        routes,
        status,
        records(len(nodes), Node),
        records(len(routes), Route),
        lists,
        np.zeros(len(nodes)),
        records(POOLED_ROUTES, Pooled),
        np.zeros((POOLED_SITES, 2), dtype=np.int32),
    )


def _with_slots(instance: Instance, start: Routes, visits: int) -> Records[FleetProfile]:
    """Give each type slots. Many unlimited types share a budget, which grows with their use."""
    profiles, types = instance.profiles.copy(), len(instance.drones)
    flights = profiles.flights[:types]
    flown = np.bincount(profiles.drone_type[start.profiles], minlength=types)
    room = 2 * flown + np.maximum(2 * visits // (types * flights), 50)
    slots = np.minimum(instance.drones, np.minimum(room, visits)) * flights
    profiles.slots = slots[profiles.drone_type]
    profiles.first_slot = (np.cumsum(slots) - slots)[profiles.drone_type]
    return profiles


def _slots(profiles: Records[FleetProfile], routes: Routes) -> Ints:
    slots = np.zeros(len(routes.profiles), dtype=np.int64)
    types = profiles.drone_type[routes.profiles]
    for drone_type in np.unique(types):
        rows = np.flatnonzero(types == drone_type)
        _, first, drone = np.unique(routes.drones[rows], return_index=True, return_inverse=True)
        profile = profiles[drone_type]
        slots[rows] = (
            profile.first_slot + drone * profile.flights + np.arange(len(rows)) - first[drone]
        )
    return slots
