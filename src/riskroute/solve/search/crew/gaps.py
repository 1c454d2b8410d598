"""With time windows: where in a day there is room for a flight, and which flight is in the way."""

import math

from riskroute.flight.windows import ON_TIME, airborne_minutes, release
from riskroute.runtime.jit import inner_kernel
from riskroute.solve.search.crew.turns import turn_at
from riskroute.solve.search.state.chance import below, uniform
from riskroute.solve.search.state.crews import Crews, drive
from riskroute.solve.search.state.edit import touch_route
from riskroute.solve.search.state.records import NONE, Day, State
from riskroute.solve.search.state.timing import timing_of


@inner_kernel
def aim_at_site(s: State, site: int, profile: int) -> None:
    """Say when the next flight on offer should take off."""
    status, facts = s.status[0], s.sites[site]
    way = facts.remoteness * s.profiles[profile].minutes_per_km + s.profiles[profile].climb_minutes
    status.wanted_from, status.wanted_by = facts.earliest - way, facts.latest - way


@inner_kernel
def aim_at_flight(s: State, slot: int) -> None:
    if s.status[0].windowed:
        flight = timing_of(s, slot)
        s.status[0].wanted_from, s.status[0].wanted_by = release(flight), flight.starts_by


@inner_kernel
def some_turn(s: State, at: int) -> int:
    """One at this stop, at the time wanted. The first and the last get a fair share."""
    status, stop = s.status[0], s.stops[at]
    first = max(status.wanted_from, stop.begins)
    last = max(min(status.wanted_by, stop.begins + stop.minutes), first)
    return turn_at(first + (last - first) * max(1.4 * uniform(status) - 0.2, 0.0)) - below(
        status, 2
    )


@inner_kernel
def fit_stop(s: State, c: Crews, day: Day, before: int, after: int, launch: int) -> float:
    """Time the stop on offer between two others, of which either may be NONE. Gives `misfit`."""
    offered = s.stops[day.new_stop]
    here, left = day.home, 0.0
    if before != NONE:
        here, left = s.stops[before].launch, s.stops[before].begins + s.stops[before].minutes
    offered.begins = left + drive(c, here, launch) + c.setup_minutes
    offered.leave_by, offered.closing_tail = math.inf, drive(c, launch, day.home) + day.delay
    if after != NONE:
        lead = drive(c, launch, s.stops[after].launch) + c.setup_minutes
        offered.leave_by = s.stops[after].begin_by - lead
        offered.closing_tail = s.stops[after].opening_tail + lead
    return misfit(s, day.new_stop)


@inner_kernel
def misfit(s: State, at: int) -> float:
    """The minutes by which a stop misses the time wanted."""
    status, stop = s.status[0], s.stops[at]
    start = max(stop.begins, status.wanted_from)
    return max(start - min(status.wanted_by, stop.leave_by), 0.0)


@inner_kernel
def room_for(s: State, c: Crews, slot: int, at: int, turn: int, lane: int) -> float:
    """Note what the other flights leave an empty slot that takes this turn. Returns the minutes."""
    status, stop, duty = s.status[0], s.stops[at], s.duties[slot]
    duty.opens, duty.back_by, duty.tail = stop.begins, stop.leave_by, stop.closing_tail
    drone, other = s.routes[slot].drone, stop.first_duty
    while other != NONE:
        route, its = s.routes[other], s.duties[other]
        queued = stop.drones >= c.most_airborne and its.lane == lane
        if route.visits and (route.drone == drone or queued):
            swap = s.profiles[route.profile].swap_minutes * (route.drone == drone)
            flight = timing_of(s, other)
            minutes = airborne_minutes(flight)
            if (int(route.haste), other) < (turn, slot):
                duty.opens = max(duty.opens, its.start + minutes + swap)
            else:
                starts_by = min(flight.starts_by, its.back_by - minutes)
                duty.back_by = min(duty.back_by, starts_by - swap)
                duty.tail = max(duty.tail, its.tail + minutes + swap)
        other = its.following
    start = max(duty.opens, status.wanted_from)
    if start > status.wanted_by:
        return status.wanted_by - start
    return min(duty.back_by, c.day_minutes - duty.tail, 1e6 - duty.tail) - start


@inner_kernel
def change_turn(s: State, slot: int) -> None:
    aim_at_flight(s, slot)
    touch_route(s, slot).haste = some_turn(s, s.routes[slot].stop)


@inner_kernel
def in_the_way(s: State, c: Crews, day: Day, edited: int) -> int:
    """A flight that is late or makes a later one so, or the day too long; mostly the edited one."""
    status, found, seen = s.status[0], NONE, 0
    for at in range(day.first_stop, day.first_stop + day.stops):
        slot = s.stops[at].first_duty
        while slot != NONE:
            duty, flight = s.duties[slot], timing_of(s, slot)
            end = duty.start + airborne_minutes(flight)
            late = max(duty.start - flight.starts_by, end - duty.back_by) > ON_TIME
            if late or end + duty.tail > c.day_minutes - ON_TIME:
                if slot == edited and uniform(status) < 0.7:
                    return slot
                seen += 1
                found = slot if uniform(status) * seen < 1 else found
            slot = duty.following
    return found
