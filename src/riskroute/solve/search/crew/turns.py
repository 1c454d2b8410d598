"""Times a day whose flights have time windows. Each takes off in its turn, as soon as it may."""

import math

from riskroute.flight.windows import ON_TIME, airborne_minutes, release
from riskroute.runtime.jit import inline_kernel, inner_kernel
from riskroute.solve.search.state.crews import Crews, drive
from riskroute.solve.search.state.edit import touch_route
from riskroute.solve.search.state.records import LAST_TURN, NONE, TURNS_PER_MINUTE, Day, State, Stop
from riskroute.solve.search.state.timing import timing_of


@inner_kernel
def time_turns(s: State, c: Crews, day: Day) -> None:
    """Also notes for each flight how much room the others leave it."""
    here, now, day.late = day.home, 0.0, False
    for at in range(day.first_stop, day.first_stop + day.stops):
        stop = s.stops[at]
        if stop.first_duty != NONE:
            stop.begins, here = now + drive(c, here, stop.launch) + c.setup_minutes, stop.launch
            _sort_turns(s, c, stop)
            day.late |= _send_up(s, c, stop)
            now = stop.begins + stop.minutes
    delay = day.delay * (day.stops > 0)
    day.minutes = now + drive(c, here, day.home) + delay
    there, arrive_by, tail = day.home, math.inf, delay
    for at in range(day.first_stop + day.stops - 1, day.first_stop - 1, -1):
        stop = s.stops[at]
        if stop.first_duty != NONE:
            onward, there = drive(c, stop.launch, there), stop.launch
            stop.leave_by, stop.closing_tail = arrive_by - onward, tail + onward
            _look_back(s, c, stop)
            arrive_by, tail = stop.begin_by - c.setup_minutes, stop.opening_tail + c.setup_minutes


@inline_kernel
def lanes_at(c: Crews, stop: Stop) -> int:
    """0 if drones do not queue."""
    return c.most_airborne if stop.drones > c.most_airborne else 0


@inline_kernel
def _rank(s: State, slot: int, queueing: bool) -> tuple[int, int, int]:
    """Where drones do not queue, only each one's own order matters, which is quicker to sort."""
    return int(s.routes[slot].drone) * (not queueing), int(s.routes[slot].haste), slot


@inline_kernel
def _sort_turns(s: State, c: Crews, stop: Stop) -> None:
    slot, stop.first_duty, queueing = stop.first_duty, NONE, lanes_at(c, stop) > 0
    while slot != NONE:
        duty, before, after = s.duties[slot], NONE, stop.first_duty
        while after != NONE and _rank(s, after, queueing) < _rank(s, slot, queueing):
            before, after = after, s.duties[after].following
        if before == NONE:
            stop.first_duty = slot
        else:
            s.duties[before].following = slot
        slot, duty.following = duty.following, after


@inline_kernel
def _send_up(s: State, c: Crews, stop: Stop) -> bool:
    """Says whether a flight is late."""
    lanes, slot, before = lanes_at(c, stop), stop.first_duty, NONE
    for lane in range(lanes):
        s.keys[lane] = stop.begins
    late, others, stop.minutes = False, -1, 0.0
    while slot != NONE:
        route, duty, flight = s.routes[slot], s.duties[slot], timing_of(s, slot)
        drone, duty.lane = s.duties[route.drone], 0
        others += before == NONE or s.routes[before].drone != route.drone
        staggered = stop.begins + c.stagger_minutes * min(others, c.most_airborne - 1)
        for lane in range(1, lanes):
            duty.lane = lane if s.keys[lane] < s.keys[duty.lane] else duty.lane
        duty.opens = max(staggered, drone.ready, s.keys[duty.lane] if lanes else 0.0)
        duty.start = max(duty.opens, release(flight))
        late |= duty.start > flight.starts_by + ON_TIME
        s.keys[duty.lane] = end = duty.start + airborne_minutes(flight)
        drone.ready = end + s.profiles[route.profile].swap_minutes
        drone.next_by, drone.next_tail = math.inf, -math.inf
        stop.minutes = max(stop.minutes, end - stop.begins)
        duty.preceding, before, slot = before, slot, duty.following
    stop.last_duty = before
    return late


@inline_kernel
def _look_back(s: State, c: Crews, stop: Stop) -> None:
    lanes, slot = lanes_at(c, stop), stop.last_duty
    for lane in range(lanes):
        s.keys[lane], s.keys[lanes + lane] = stop.leave_by, stop.closing_tail
    stop.begin_by, stop.opening_tail = stop.leave_by, stop.closing_tail
    while slot != NONE:
        route, duty, flight = s.routes[slot], s.duties[slot], timing_of(s, slot)
        drone, swap = s.duties[route.drone], s.profiles[route.profile].swap_minutes
        duty.back_by = min(drone.next_by - swap, s.keys[duty.lane] if lanes else stop.leave_by)
        duty.tail = s.keys[lanes + duty.lane] if lanes else stop.closing_tail
        duty.tail = max(duty.tail, drone.next_tail + swap)
        drone.next_by = min(flight.starts_by, duty.back_by - airborne_minutes(flight))
        drone.next_tail = duty.tail + airborne_minutes(flight)
        if lanes:
            s.keys[duty.lane], s.keys[lanes + duty.lane] = drone.next_by, drone.next_tail
        stop.begin_by = min(stop.begin_by, drone.next_by)
        stop.opening_tail, slot = max(stop.opening_tail, drone.next_tail), duty.preceding


@inline_kernel
def turn_at(minute: float) -> int:
    return int(min(minute * TURNS_PER_MINUTE, LAST_TURN))


@inner_kernel
def note_turns(s: State, c: Crews, day: Day) -> None:
    """Bring the turns to the starts, in the same order, so that a new flight finds its place."""
    for at in range(day.first_stop, day.first_stop + day.stops):
        slot, turn = s.stops[at].first_duty, NONE
        while slot != NONE:
            duty = s.duties[slot]
            turn = max(turn_at(duty.start), turn + 1)
            if s.routes[slot].haste != turn:
                touch_route(s, slot).haste = turn
            slot, drone = duty.following, s.routes[slot].drone
            if slot != NONE and s.routes[slot].drone != drone and not lanes_at(c, s.stops[at]):
                turn = NONE
