"""With time windows, a route's timings are worked out anew when they are needed after an edit."""

import math

from riskroute.flight.windows import (
    ON_TIME,
    Timing,
    airborne_minutes,
    climbing,
    landing,
    loaded,
    meets_windows,
    release,
    store_timing,
    then,
    working,
)
from riskroute.runtime.jit import inline_kernel, optional_kernel
from riskroute.solve.search.state.edit import head_of
from riskroute.solve.search.state.records import Site, State


@inline_kernel
def task_timing(facts: Site) -> Timing:
    return working(facts.minutes, facts.earliest, facts.latest)


@inline_kernel
def timing_of(s: State, slot: int) -> Timing:
    """Of the whole flight. This brings its nodes' timings up to date."""
    head = head_of(s.status[0], slot)
    # An empty slot may have changed its profile.
    if not s.routes[slot].clocked or s.routes[slot].visits == 0:
        clock_around(s, slot, head, head + 1)
    return s.timings[2 * (head + 1)]


@optional_kernel(lambda: None)
def clock_around(s: State, slot: int, before: int, after: int) -> None:
    """For a route that has changed only between these two nodes since it was last clocked."""
    profile, head = s.profiles[s.routes[slot].profile], head_of(s.status[0], slot)
    last = landing(profile, s.status[0].down_by)
    store_timing(s.timings[2 * head], climbing(profile))
    store_timing(s.timings[2 * head + 3], last)
    node, timing = s.nodes[before], loaded(s.timings[2 * before])
    while node.after != head + 1:
        index = node.after
        timing = then(timing, node.minutes, task_timing(s.sites[s.nodes[index].site]))
        store_timing(s.timings[2 * index], timing)
        node = s.nodes[index]
    store_timing(s.timings[2 * head + 2], then(timing, node.minutes, last))
    index, timing = s.nodes[after].before, loaded(s.timings[2 * after + 1])
    while index != head:
        node = s.nodes[index]
        timing = then(task_timing(s.sites[node.site]), node.minutes, timing)
        store_timing(s.timings[2 * index + 1], timing)
        index = node.before
    s.routes[slot].clocked = True


@optional_kernel(lambda: True)
def in_its_windows(s: State, slot: int) -> bool:
    """Whatever the other flights do."""
    route = s.routes[slot]
    return route.visits == 0 or meets_windows(s.profiles[route.profile], timing_of(s, slot), 0.0)


@optional_kernel(lambda: 0.0)
def window_cost(s: State, after: int, facts: Site, there: float, onward: float) -> float:
    """Of the time that a visit after this node takes. Infinite if any window would be missed."""
    status, slot = s.status[0], s.nodes[after].route
    before = timing_of(s, slot)
    reached = then(s.timings[2 * after], there, task_timing(facts))
    flight = then(reached, onward, s.timings[2 * s.nodes[after].after + 1])
    profile, leeway = s.profiles[s.routes[slot].profile], status.leeway
    if not meets_windows(profile, flight, leeway):
        return math.inf
    if not status.timed:
        return 0.0
    duty, minutes = s.duties[slot], airborne_minutes(flight)
    start = max(duty.opens, release(flight))
    if max(start - flight.starts_by, start + minutes - duty.back_by) > ON_TIME + leeway:
        return math.inf
    day = s.days[duty.day]
    longer = max(start + minutes + duty.tail - day.minutes, 0.0)
    if longer > 0 and day.minutes + longer > status.day_limit:
        return math.inf
    return status.crew_price * longer + status.minute_price * (flight.minutes - before.minutes)
