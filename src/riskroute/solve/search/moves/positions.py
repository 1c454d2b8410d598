"""Where a site could be inserted, and what it would gain. Most of the search's time goes here."""

import math

from riskroute.flight.link import link_gain
from riskroute.flight.segment import (
    Segment,
    call_at,
    join,
    takeoff_and_landing,
    travel,
    without,
)
from riskroute.flight.value import (
    detour_gain,
    least_loss_chance,
    loss_chance,
    within_limits,
)
from riskroute.legs.leg import cruise
from riskroute.legs.lookup import leg_between
from riskroute.legs.profile import Profile
from riskroute.runtime.jit import inline_kernel, optional_kernel
from riskroute.solve.search.state.edit import can_serve, has_extras, head_of, priced_visit
from riskroute.solve.search.state.records import (
    CHAIN,
    NONE,
    Route,
    Site,
    State,
)
from riskroute.solve.search.state.sending import sends_at, trace
from riskroute.solve.search.state.sight import leg_in_sight
from riskroute.solve.search.state.timing import window_cost
from riskroute.solve.search.tuning import (
    NEAREST_PER_BACKUP,
    NEAREST_VISITS,
    WITH_BASE_LEGS,
)


@inline_kernel
def _propose(s: State, index: int, count: int, scan: int) -> int:
    """Add the leg after a node to CHAIN, once, and without a branch to mispredict."""
    node = s.nodes[index]
    s.lists[CHAIN, count] = index
    fresh = node.tried != scan
    node.tried = scan
    return count + fresh


@inline_kernel
def list_nearby_legs(s: State, site: int) -> int:
    """The legs at the nearest visits, and the base legs of the very nearest's routes."""
    status = s.status[0]
    max_visits, scan = status.max_visits, status.scan
    wanted = NEAREST_VISITS + NEAREST_PER_BACKUP * (max_visits - 1)
    count = seen = near = 0
    minutes = s.sites[site].minutes
    for rank in range(1, status.neighbours):
        other = s.neighbours[site, rank]
        if other == NONE:
            continue
        for index in range(other * max_visits, (other + 1) * max_visits):
            slot = s.nodes[index].route
            if slot == NONE:
                continue
            route = s.routes[slot]
            if (route.minutes + minutes) * status.shrink > s.profiles[route.profile].max_minutes:
                seen += 1  # no room for the work alone
            elif max_visits == 1 or s.routes[route.drone].barred != scan:
                count = _propose(s, index, count, scan)
                count = _propose(s, s.nodes[index].before, count, scan)
                if near < WITH_BASE_LEGS:
                    head = head_of(status, slot)
                    count = _propose(s, head, count, scan)
                    count = _propose(s, s.nodes[head + 1].before, count, scan)
                seen, near = seen + 1, near + 1
        if seen >= wanted:
            break
    return count


@inline_kernel
def list_all_legs(s: State) -> int:
    count, scan = 0, s.status[0].scan
    for index in range(len(s.nodes)):
        node = s.nodes[index]
        if node.route != NONE and node.after != NONE:
            route = s.routes[node.route]
            if route.visits and s.routes[route.drone].barred != scan:
                count = _propose(s, index, count, scan)
    return count


@inline_kernel
def _gain(route: Route, profile: Profile, detour: Segment, loss: float, km_price: float) -> float:
    stake = route.worth + profile.drone_value + route.later_value
    gain = detour_gain(1 - route.loss, stake, detour, loss)
    return route.start_chance * gain - km_price * detour.km


@inline_kernel
def _straight_km(s: State, origin: int, destination: int) -> float:
    points = s.legs.points
    dx = points[origin, 0] - points[destination, 0]
    dy = points[origin, 1] - points[destination, 1]
    dz = points[origin, 2] - points[destination, 2]
    square = dx * dx + dy * dy + dz * dz
    return math.sqrt(square) * (1 + s.status[0].arc_term * square)


@inline_kernel
def rough_gain(s: State, facts: Site, worth: float, after: int, km_price: float) -> float:
    """For straight legs of a route in use, without branches or calls; only used to rank."""
    origin = s.nodes[after]
    route = s.routes[origin.route]
    profile = s.profiles[route.profile]
    km = _straight_km(s, origin.place, facts.place) - origin.km
    km += _straight_km(s, facts.place, s.nodes[origin.after].place)
    detour = join(travel(profile, cruise(profile, km, 0.0)), priced_visit(facts, worth))
    loss = least_loss_chance(detour.hazard if detour.hazard < 3.0 else 3.0)
    gain = _gain(route, profile, detour, loss, km_price)
    if s.status[0].limited:
        allowed = within_limits(profile, join(route, detour), s.status[0].shrink)
        allowed &= can_serve(s, route, facts)
        return gain if allowed else -math.inf
    return gain


@inline_kernel
def _time_cost(s: State, slot: int, minutes: float) -> float:
    """Of a longer flight. The crew waits only for its last drone. Infinite if the day is full."""
    status, stop = s.status[0], s.stops[s.routes[slot].stop]
    longer = max(s.duties[s.duties[slot].lead].load + minutes - stop.minutes, 0.0)
    if longer > 0 and s.days[stop.day].minutes + longer > status.day_limit:
        return math.inf
    return status.crew_price * longer + status.minute_price * minutes


@inline_kernel
def exact_gain(
    s: State, facts: Site, place: int, worth: float, after: int, km_price: float, floor: float
) -> float:
    """The gain from a visit that begins at this place; at most `floor` if it is no better.

    Minus infinity means that there is no room for it.
    """
    status, origin = s.status[0], s.nodes[after]
    route = s.routes[origin.route]
    profile, destination = s.profiles[route.profile], s.nodes[origin.after].place
    if not can_serve(s, route, facts):
        return -math.inf
    there = leg_between(s.legs, profile, origin.place, place)
    onward = leg_between(s.legs, profile, place, destination)
    time_cost, extras = 0.0, has_extras(s)
    if extras and status.windowed:
        time_cost = window_cost(s, after, facts, there.minutes, onward.minutes)
        if time_cost == math.inf:
            return -math.inf
    detour = without(
        call_at(profile, there, priced_visit(facts, worth), onward), travel(profile, origin)
    )
    if route.visits == 0:
        detour = join(detour, takeoff_and_landing(profile))
    least = min(detour.hazard, 1.0)
    if extras and status.timed and not status.windowed:
        time_cost = _time_cost(s, origin.route, detour.minutes)
    hopeful = _gain(route, profile, detour, least - least * least / 2, km_price) - time_cost
    if detour.hazard >= 0 and hopeful <= floor and not (extras and status.linked):
        return floor
    # Where legs break the triangle inequality, another site can mend an overlong route.
    if not within_limits(profile, join(route, detour), status.shrink) and (
        min(detour.range_km, detour.hazard) >= 0 or within_limits(profile, route)
    ):
        return -math.inf
    if (
        extras
        and status.bent
        and not (
            leg_in_sight(s, origin.route, origin.place, place)
            and leg_in_sight(s, origin.route, place, destination)
        )
    ):
        return -math.inf
    loss = max(loss_chance(detour), -1e13)
    if extras and status.linked:
        gain = _linked_gain(s, after, facts, place, detour, loss, there.hazard + facts.hazard)
        return route.start_chance * gain - km_price * detour.km - time_cost
    return _gain(route, profile, detour, loss, km_price) - time_cost


@optional_kernel(lambda: 0.0)
def _linked_gain(
    s: State, after: int, facts: Site, place: int, detour: Segment, loss: float, hazard_there: float
) -> float:
    slot = s.nodes[after].route
    route, leg = s.routes[slot], s.exposures[after]
    profile = s.profiles[route.profile]
    if route.visits == 0:  # the detour holds the take-off
        leg.alive, leg.held, leg.delivery, leg.ahead = math.exp(-profile.flight_hazard), 0, 1, 0  # type: ignore[misc]
    elif not route.traced:
        trace(s, slot)
    sending = sends_at(s, slot, facts, place)
    data = link_gain(leg, detour, loss, sending, math.exp(-hazard_there) if sending else 0.0)
    return data - (1 - route.loss) * (profile.drone_value + route.later_value) * loss - detour.cost
