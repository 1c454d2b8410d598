"""Lays out the search's arrays for an instance, with room for a given plan."""

import numpy as np

from riskroute.flight.link import Exposure
from riskroute.flight.windows import Timing
from riskroute.geo.distance import ARC_TERM
from riskroute.legs.leg import reach_km
from riskroute.legs.profile import ANY_HAZARD
from riskroute.model.arrays import Ints
from riskroute.runtime.records import Records, records
from riskroute.solve.search.state import records as layout
from riskroute.solve.search.state.crews import Crews, empty_days
from riskroute.solve.search.state.instance import Instance
from riskroute.solve.search.state.records import (
    DAY,
    HASTE,
    LAUNCH,
    NONE,
    RANK,
    FleetProfile,
    Node,
    PlainState,
    Pooled,
    Route,
    Routes,
    State,
    Status,
)
from riskroute.solve.search.tuning import USUAL, WITH_WINDOWS, Manner

POOLED_ROUTES = 2**13
POOLED_SITES = 2**17


def empty_state(instance: Instance, start: Routes) -> State:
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
    set_manner(status[0], WITH_WINDOWS if instance.windowed else USUAL)
    status.straight = instance.straight
    status.two_ended = np.any(sites.far_place != sites.place)
    status.linked = linked = bool(profiles.link_km.max() >= 0)
    status.windowed, status.down_by = instance.windowed, instance.longest_day
    status.timed = instance.crews is not None
    status.bent = instance.crews is not None and instance.crews.bent
    status.arc_term = ARC_TERM * instance.legs.on_globe
    lists = np.zeros((layout.LISTS, len(nodes) + 1), dtype=np.int32)
    lists[layout.BEST_AFTER, :-1] = nodes.after
    return (PlainState if instance.is_plain else State)(
        instance.legs,
        instance.neighbours,
        instance.carries,
        sites,
        profiles,
        nodes,
        records(len(nodes) * linked, Exposure),
        records(2 * len(nodes) * instance.windowed, Timing),
        routes,
        *empty_days(instance.crews, profiles[:types]),
        status,
        records(len(nodes), Node),
        records(len(routes), Route),
        lists,
        np.zeros(len(nodes)),
        records(POOLED_ROUTES, Pooled),
        np.zeros((POOLED_SITES, 2), dtype=np.int32),
    )


def set_manner(status: Status, manner: Manner) -> None:
    for name, setting in manner._asdict().items():
        setattr(status, name, setting)


def _with_slots(instance: Instance, start: Routes, visits: int) -> Records[FleetProfile]:
    """Give each type slots. Many unlimited types share a budget, which grows with their use."""
    profiles, types = instance.profiles.copy(), len(instance.drones)
    flights = profiles.flights[:types]
    flown = np.bincount(profiles.drone_type[start.profiles], minlength=types)
    room = 2 * flown + np.maximum(2 * visits // (types * flights), 50)
    days = 1 if instance.crews is None else instance.crews.days
    if instance.crews is not None:
        # Every slot of a day is looked at often, so a plan that is under way gets few to spare.
        room = room // days + 8
        if len(start.profiles):
            daily = np.zeros((types, days), np.int64)
            np.add.at(daily, (profiles.drone_type[start.profiles], start.schedule[:, DAY]), 1)
            room = 2 * daily.max(axis=1) + 8
    slots = np.minimum(instance.drones, np.minimum(room, visits)) * flights * days
    profiles.slots = slots[profiles.drone_type]
    profiles.first_slot = (np.cumsum(slots) - slots)[profiles.drone_type]
    return profiles


def slots_for(instance: Instance, profiles: Records[FleetProfile], routes: Routes) -> Ints:
    slots = np.zeros(len(routes.profiles), np.int64)
    days = 1 if instance.crews is None else instance.crews.days
    fleets = profiles.drone_type[routes.profiles] * days + routes.schedule[:, DAY]
    for fleet in np.unique(fleets):
        rows, profile = np.flatnonzero(fleets == fleet), profiles[fleet // days]
        _, first, drone = np.unique(routes.drones[rows], return_index=True, return_inverse=True)
        slots[rows] = drone * profile.flights + np.arange(len(rows)) - first[drone]
        slots[rows] += profile.first_slot + fleet % days * (profile.slots // days)
    return slots


def schedule_slots(state: State, crews: Crews, slots: Ints, schedule: Ints) -> None:
    """Put these empty slots at their stops, which are numbered afresh in each day."""
    days = state.duties.day[slots]
    keys = days.astype(np.int64) * 2**31 + schedule[:, RANK]
    stops = np.unique(keys)
    ranks = np.searchsorted(stops, keys) - np.searchsorted(stops, keys - schedule[:, RANK])
    state.routes.stop[slots] = state.days.first_stop[days] + ranks
    state.routes.haste[slots] = schedule[:, HASTE]
    if crews.width:
        heads, launches = state.status[0].first_head + 2 * slots, schedule[:, LAUNCH]
        state.nodes.place[heads] = state.nodes.place[heads + 1] = launches
        state.routes.sight[slots] = (launches - crews.first_launch) * crews.sight_rows
