"""Works out a day's stops and minutes from its routes."""

import math

from riskroute.runtime.jit import inline_kernel, inner_kernel
from riskroute.solve.search.crew.turns import time_turns
from riskroute.solve.search.state.crews import Crews, drive
from riskroute.solve.search.state.edit import head_of, own_value
from riskroute.solve.search.state.records import (
    CHANGED_ROUTES,
    NONE,
    Day,
    FleetProfile,
    State,
    Stop,
)


@inline_kernel
def slots_on(c: Crews, profile: FleetProfile, day: Day) -> tuple[int, int]:
    """The first of the type's slots on this day, and how many; none if it has another crew."""
    count = profile.slots // c.days
    return profile.first_slot + day.number * count, count if profile.takeoff == day.home else 0


@inner_kernel
def retime_changed(s: State, c: Crews) -> None:
    status = s.status[0]
    status.scan += 1
    for entry in range(status.changed_routes):
        day = s.duties[s.lists[CHANGED_ROUTES, entry]].day
        if s.days[day].timed != status.scan:
            s.days[day].timed = status.scan
            retime(s, c, day, False)


@inner_kernel
def retime(s: State, c: Crews, index: int, with_starts: bool) -> None:
    day = s.days[index]
    _list_duties(s, c, day)
    if s.status[0].windowed:
        time_turns(s, c, day)
        return
    here, now = day.home, 0.0
    for at in range(day.first_stop, day.first_stop + day.stops):
        stop = s.stops[at]
        if stop.first_duty != NONE:
            now, here = now + drive(c, here, stop.launch) + c.setup_minutes, stop.launch
            if with_starts or c.slow_swaps or stop.drones > c.most_airborne:
                _dispatch(s, c, stop, now)
            if stop.drones > 1:
                stop.minutes = max(stop.minutes, stop.flights * c.turnover_minutes)
            now += stop.minutes
    day.minutes = now + drive(c, here, day.home) + day.delay * (day.stops > 0)


@inline_kernel
def _list_duties(s: State, c: Crews, day: Day) -> None:
    """A stop's minutes are right if no drone has to wait for anything but its next battery."""
    for at in range(day.first_stop, day.first_stop + day.stops):
        s.stops[at].first_duty = NONE
    day.stops = day.free_slots = 0
    for drone_type in range(s.status[0].types):
        profile = s.profiles[drone_type]
        first, count = slots_on(c, profile, day)
        for slot in range(first, first + count):
            route, duty = s.routes[slot], s.duties[slot]
            duty.ready = 0.0
            if route.visits == 0:
                day.free_slots += 1
                continue
            stop = s.stops[route.stop]
            if stop.first_duty == NONE:
                stop.launch = s.nodes[head_of(s.status[0], slot)].place
                stop.drones, stop.last_drone, stop.minutes, stop.value = 0, NONE, 0.0, 0.0
                stop.flights = 0
                day.stops = max(day.stops, route.stop - day.first_stop + 1)
            if stop.last_drone == route.drone:
                duty.lead = s.duties[stop.first_duty].lead
                s.duties[duty.lead].load += profile.swap_minutes + route.minutes
            else:
                duty.lead, duty.load = slot, stagger(c, stop) + route.minutes
                stop.drones, stop.last_drone = stop.drones + 1, route.drone
            duty.following, stop.first_duty = stop.first_duty, slot
            stop.minutes = max(stop.minutes, s.duties[duty.lead].load)
            stop.flights += 1
            stop.value += own_value(route, profile)


@inline_kernel
def stagger(c: Crews, stop: Stop) -> float:
    """The wait of one more drone at this stop."""
    return c.stagger_minutes * min(stop.drones, c.most_airborne - 1)


@inner_kernel
def _dispatch(s: State, c: Crews, stop: Stop, begins: float) -> None:
    """Whenever another drone may go up, send the one that is ready and has most left to fly."""
    lanes, slot, number = min(stop.drones, c.most_airborne), stop.first_duty, stop.drones
    for lane in range(lanes):
        s.keys[lane] = begins
    while slot != NONE:
        duty = s.duties[slot]
        duty.start = math.inf
        if duty.lead == slot:
            number -= 1
            wait, drone = c.stagger_minutes * min(number, lanes - 1), s.duties[s.routes[slot].drone]
            duty.unflown, drone.ready = duty.load - wait, max(drone.ready, begins + wait)
        slot = duty.following
    stop.minutes = 0.0
    while True:
        lane = 0
        for other in range(1, lanes):
            lane = other if s.keys[other] < s.keys[lane] else lane
        slot = _next_up(s, stop, s.keys[lane])
        if slot == NONE:
            break
        route, duty = s.routes[slot], s.duties[slot]
        drone, lead = s.duties[route.drone], s.duties[duty.lead]
        duty.start = max(s.keys[lane], drone.ready)
        s.keys[lane] = duty.start + route.minutes
        drone.ready = s.keys[lane] + s.profiles[route.profile].swap_minutes
        lead.unflown, lead.load = lead.unflown - (drone.ready - duty.start), s.keys[lane] - begins
        stop.minutes = max(stop.minutes, lead.load)
    slot = stop.first_duty if stop.drones > lanes else NONE
    while slot != NONE:  # where drones queue, any longer flight may hold up the last
        s.duties[slot].load, slot = stop.minutes, s.duties[slot].following


@inline_kernel
def _next_up(s: State, stop: Stop, free: float) -> int:
    best, best_key, slot = NONE, (math.inf, 0.0, 0.0), stop.first_duty
    while slot != NONE:
        route, duty = s.routes[slot], s.duties[slot]
        urgency = s.duties[duty.lead].unflown + s.routes[duty.lead].haste
        key = max(free, s.duties[route.drone].ready), -urgency, float(route.order)
        if duty.start == math.inf and key < best_key:
            best, best_key = slot, key
        slot = duty.following
    return best
