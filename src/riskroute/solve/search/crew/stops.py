"""Finds a stop and a drone for a new flight, and keeps a day's stops numbered in order."""

import math

from riskroute.legs.lookup import leg_length
from riskroute.runtime.jit import inline_kernel, inner_kernel
from riskroute.solve.search.crew.clock import retime, slots_on, stagger
from riskroute.solve.search.crew.gaps import aim_at_site, fit_stop, misfit, room_for, some_turn
from riskroute.solve.search.state.chance import below, uniform
from riskroute.solve.search.state.crews import Crews, drive
from riskroute.solve.search.state.edit import head_of, touch_node, touch_route
from riskroute.solve.search.state.records import NONE, ORDER, Day, State

# With time windows: the odds of a second stop at a launch point whose first would do, and what a
# minute outside the time wanted counts for against one of driving.
RETURN_ODDS = 0.2
MISFIT_WEIGHT = 10.0


@inline_kernel
def launch_near(s: State, c: Crews, place: int) -> int:
    """A launch point for a site or near another, favouring the nearest. NONE if there is none."""
    rank = int(c.width * uniform(s.status[0]) ** 2)
    while rank and c.near[place, rank] == NONE:
        rank = below(s.status[0], rank)
    return c.near[place, rank]


@inline_kernel
def sees(s: State, c: Crews, launch: int, drone_type: int, site: int) -> bool:
    """Whether the type has the sensor, and the site is within its radius."""
    column = s.sites[site].sensor
    return (
        column == NONE or s.carries[(launch - c.first_launch) * c.sight_rows + drone_type, column]
    )


@inner_kernel
def stop_at(s: State, c: Crews, index: int, launch: int) -> int:
    """The day's stop at this launch point. If it has none, one is offered where it fits best.

    That one's minutes are minus what it adds to the day, and `renumbered` is its rank.
    With time windows a stop must suit the time wanted, and the crew may come back to a place.
    """
    day = s.days[index]
    offered, here, rank, least = s.stops[day.new_stop], day.home, 0, math.inf
    status, before, best_before, best_after, added = s.status[0], NONE, NONE, NONE, 0.0
    again = status.windowed and c.width > 0 and uniform(status) < RETURN_ODDS
    for at in range(day.first_stop, day.first_stop + day.stops + 1):
        last = at == day.first_stop + day.stops
        if last or s.stops[at].first_duty != NONE:
            there = day.home if last else s.stops[at].launch
            if there == launch and not last and not (again or _is_untimely(s, c, at)):
                return at
            longer = drive(c, here, launch) + drive(c, launch, there) - drive(c, here, there)
            cost, after = longer, NONE if last else at
            if status.windowed:
                cost += MISFIT_WEIGHT * fit_stop(s, c, day, before, after, launch)
                cost += max(status.wanted_from + offered.closing_tail - day.minutes, 0.0)
                cost = cost * (1 + uniform(status))
                cost += 1e9 * again * ((here == launch) | (there == launch))
            if cost < least:
                least, added, offered.renumbered = cost, longer, rank
                best_before, best_after = before, after
            here, rank, before = there, rank + 1, at
    if status.windowed:
        for side in range(2):
            at = best_after if side else best_before
            if at != NONE and s.stops[at].launch == launch:
                return at
        fit_stop(s, c, day, best_before, best_after, launch)
    offered.launch, offered.drones, offered.minutes = launch, 0, -(added + c.setup_minutes)
    return day.new_stop


@inner_kernel
def _is_untimely(s: State, c: Crews, at: int) -> bool:
    return s.status[0].windowed and c.width > 0 and misfit(s, at) > 0


@inner_kernel
def stop_on_some_day(s: State, c: Crews, home: int, launch: int, minutes: float, but: int) -> int:
    """Mostly on the day to which a flight of so many minutes from there adds least. Or NONE."""
    status, best, least, idle_seen = s.status[0], NONE, math.inf, False
    at_random = uniform(status) < 0.15
    for index in range(len(s.days)):
        day = s.days[index]
        if day.home != home or index == but or (idle_seen and day.stops == 0):
            continue
        idle_seen |= day.stops == 0
        stop = stop_at(s, c, index, launch)
        longer = max(-s.stops[stop].minutes, 0.0)
        over = max(day.minutes + longer + minutes - c.day_minutes, 0.0)
        over += misfit(s, stop) if status.windowed else 0.0
        cost = uniform(status) if at_random else longer + 10 * over + 1e6 * (day.free_slots == 0)
        if cost < least:
            best, least = stop, cost
    return best


@inner_kernel
def stop_for(s: State, c: Crews, site: int, profile_index: int, new_odds: float) -> int:
    """Where a new flight to this site might take off: an open stop, or one on offer. Or NONE."""
    status, profile, place = s.status[0], s.profiles[profile_index], s.sites[site].place
    best, least = NONE, profile.max_range_km
    aim_at_site(s, site, profile_index)
    for index in range(len(s.days) if c.width and uniform(status) >= new_odds else 0):
        day = s.days[index]
        for at in range(day.first_stop, day.first_stop + day.stops * (day.home == profile.takeoff)):
            stop = s.stops[at]
            if stop.first_duty != NONE and sees(s, c, stop.launch, profile.drone_type, site):
                km = leg_length(s.legs, profile.layer, stop.launch, place)
                in_reach = 2 * km * profile.minutes_per_km < profile.max_minutes
                if in_reach and not _is_untimely(s, c, at):
                    km = (km + 1e-6) * (1 + uniform(status))
                    best, least = (at, km) if km < least else (best, least)
    if best != NONE:
        return best
    launch = launch_near(s, c, place) if c.width else profile.takeoff
    if launch == NONE or not sees(s, c, launch, profile.drone_type, site):
        return NONE
    return stop_on_some_day(s, c, profile.takeoff, launch, profile.flight_minutes + 1, NONE)


@inner_kernel
def offer_flight(s: State, c: Crews, profile_index: int, at: int) -> int:
    """Offer insertions an empty slot at this stop, mostly of its least busy drone. Or NONE."""
    status, profile = s.status[0], s.profiles[profile_index]
    status.spare = NONE
    if at == NONE:
        return NONE
    first, count = slots_on(c, profile, s.days[s.stops[at].day])
    if status.windowed:
        return _offer_turn(s, c, profile_index, at, first, count)
    drones, least, best_load = count // profile.flights, math.inf, 0.0
    offset, at_random = below(status, drones), uniform(status) < 0.2
    for turn in range(drones):
        drone, free, load = first + (offset + turn) % drones * profile.flights, NONE, -1.0
        for slot in range(drone, drone + profile.flights):
            if s.routes[slot].visits == 0:
                free = slot
            elif s.routes[slot].stop == at:
                load = s.duties[s.duties[slot].lead].load
        if free != NONE and load < least:
            status.spare, least = free, load
            best_load = stagger(c, s.stops[at]) if load < 0 else load + profile.swap_minutes
            if load < 0 or at_random:
                break
    if status.spare != NONE:
        if s.stops[at].drones >= c.most_airborne:
            best_load = max(best_load, s.stops[at].minutes)
        assign(s, c, status.spare, at, s.stops[at].launch)
        s.routes[status.spare].profile = profile_index
        s.duties[status.spare].lead, s.duties[status.spare].load = status.spare, best_load
    return status.spare


@inner_kernel
def _offer_turn(s: State, c: Crews, profile_index: int, at: int, first: int, count: int) -> int:
    """Mostly of the drone that has most room at the time wanted."""
    status, flights = s.status[0], s.profiles[profile_index].flights
    drones, turn, most = count // flights, some_turn(s, at), -math.inf
    offset, at_random = below(status, drones), uniform(status) < 0.3
    lane = below(status, min(c.most_airborne, max(s.stops[at].drones, 1)))
    for step in range(drones):
        drone, free = first + (offset + step) % drones * flights, NONE
        for slot in range(drone, drone + flights):
            free = slot if s.routes[slot].visits == 0 else free
        room = -math.inf if free == NONE else room_for(s, c, free, at, turn, lane)
        if room > most:
            status.spare, most = free, room
            if at_random and room > 0:
                break
    if status.spare != NONE:
        assign(s, c, status.spare, at, s.stops[at].launch)
        s.routes[status.spare].profile, s.routes[status.spare].haste = profile_index, turn
    return status.spare


@inner_kernel
def assign(s: State, c: Crews, slot: int, at: int, launch: int) -> None:
    """Put an empty slot at a stop."""
    route, head = touch_route(s, slot), head_of(s.status[0], slot)
    route.stop = at
    if c.width:
        route.sight = (launch - c.first_launch) * c.sight_rows
        touch_node(s, head).place = launch
        touch_node(s, head + 1).place = launch


@inner_kernel
def confirm(s: State, c: Crews, at: int) -> None:
    """After flights were added to this stop, which may be one that was on offer."""
    day = s.days[s.stops[at].day]
    if at == day.new_stop:
        count, rank = list_stops(s, day), s.stops[at].renumbered
        for entry in range(count, rank, -1):
            s.lists[ORDER, entry] = s.lists[ORDER, entry - 1]
        s.lists[ORDER, rank] = at
        reorder(s, c, s.stops[at].day, count + 1)
    else:
        retime(s, c, s.stops[at].day, False)


@inline_kernel
def list_stops(s: State, day: Day) -> int:
    """Put those that have flights into ORDER, and count them."""
    count = 0
    for at in range(day.first_stop, day.first_stop + day.stops):
        s.lists[ORDER, count] = at
        count += s.stops[at].first_duty != NONE
    return count


@inner_kernel
def reorder(s: State, c: Crews, index: int, count: int) -> None:
    """Give the day the stops in ORDER."""
    day = s.days[index]
    for rank in range(count):
        s.stops[s.lists[ORDER, rank]].renumbered = day.first_stop + rank
    for drone_type in range(s.status[0].types):
        first, slots = slots_on(c, s.profiles[drone_type], day)
        for slot in range(first, first + slots):
            route = s.routes[slot]
            if route.visits and s.stops[route.stop].renumbered != route.stop:
                touch_route(s, slot).stop = s.stops[route.stop].renumbered
    retime(s, c, index, False)
