"""The only changes made to routes: link a visit, unlink one. Both are journalled for undo."""

import math
from typing import Any

import numpy as np

from riskroute.flight.segment import (
    Segment,
    call_at,
    join,
    nothing,
    store,
    takeoff_and_landing,
    travel,
    visit,
    without,
)
from riskroute.flight.value import (
    flight_value,
    loss_chance,
)
from riskroute.legs.leg import Leg
from riskroute.legs.lookup import leg_between
from riskroute.legs.profile import Profile
from riskroute.runtime.formulas import formula
from riskroute.runtime.jit import inline_kernel, inner_kernel, optional_kernel
from riskroute.runtime.records import Records
from riskroute.solve.search.state.records import (
    CHANGED_NODES,
    CHANGED_ROUTES,
    NONE,
    QUEUE,
    Node,
    Route,
    Site,
    State,
    Status,
)


@optional_kernel(lambda: False)
def has_extras(s: State) -> bool:
    """False for a `PlainState`, which lets the compiler drop the tests for them from hot loops."""
    return True


@inline_kernel
def head_of(status: Status, route: int) -> int:
    return status.first_head + 2 * route


@formula
def priced_visit(facts: Site, worth: float) -> Segment:
    stop = visit(facts, worth)
    return Segment(0.0, stop.minutes, 0.0, stop.hazard, np.float64(facts.price), stop.worth, 1)


@inline_kernel
def touch_node(s: State, index: int) -> Node:
    status, node = s.status[0], s.nodes[index]
    if node.stamp != status.stamp:
        s.old_nodes[status.changed_nodes] = node
        s.lists[CHANGED_NODES, status.changed_nodes] = index
        status.changed_nodes += 1
        node.stamp = status.stamp
    return node


@inline_kernel
def touch_route(s: State, index: int) -> Route:
    status, route = s.status[0], s.routes[index]
    if route.stamp != status.stamp:
        s.old_routes[status.changed_routes] = route
        s.lists[CHANGED_ROUTES, status.changed_routes] = index
        status.changed_routes += 1
        route.stamp = status.stamp
    return route


@inline_kernel
def refresh_loss(route: Route) -> None:
    # From here on, the quicker function is as exact.
    route.loss = 1 - math.exp(-route.hazard) if route.hazard > 0.1 else loss_chance(route)


@inline_kernel
def own_value(route: Route, profile: Profile) -> float:
    return flight_value(profile, route, route.loss) + route.sent_value


@inline_kernel
def count_visits(nodes: Records[Node], max_visits: int, site: int) -> int:
    visits = 0
    for index in range(site * max_visits, (site + 1) * max_visits):
        visits += nodes[index].route != NONE
    return visits


@inline_kernel
def failure_chance(node: Node, route: Route) -> float:
    return 1 - route.start_chance * (1 - route.loss + node.early)


@inline_kernel
def miss_chance(
    nodes: Records[Node], routes: Records[Route], max_visits: int, site: int, but: int
) -> float:
    """The chance that all visits to the site fail, leaving out the node `but`."""
    miss = 1.0
    for index in range(site * max_visits, (site + 1) * max_visits):
        if index != but and nodes[index].route != NONE:
            miss *= failure_chance(nodes[index], routes[nodes[index].route])
    return miss


@inline_kernel
def can_serve(s: State, route: Route, facts: Site) -> bool:
    profile = s.profiles[route.profile]
    has_sensor = facts.sensor == NONE or s.carries[route.sight + profile.drone_type, facts.sensor]
    return has_sensor & (route.visits < profile.max_sites)


@inline_kernel
def may_hold(s: State, route: Route, site: int) -> bool:
    """Whether the route has room, the sensor and sight of it, and its drone does not go there."""
    if not can_serve(s, route, s.sites[site]):
        return False
    max_visits = s.status[0].max_visits
    if max_visits > 1:
        for index in range(site * max_visits, (site + 1) * max_visits):
            other = s.nodes[index].route
            if other != NONE and s.routes[other].drone == route.drone:
                return False
    return True


@inline_kernel
def other_end(facts: Site, place: int) -> int:
    return facts.place + facts.far_place - place


@inline_kernel
def enqueue(s: State, site: int) -> None:
    """Put a site on the list of those to insert."""
    status = s.status[0]
    if s.sites[site].queued != status.stamp:
        s.sites[site].queued = status.stamp
        s.lists[QUEUE, status.queued] = site
        status.queued += 1


@inline_kernel
def _set_leg(node: Any, leg: Leg) -> None:
    node.km, node.minutes, node.range_km, node.hazard = leg


@inline_kernel
def _connect(s: State, profile: Profile, first: int, second: int) -> None:
    origin, destination = touch_node(s, first), touch_node(s, second)
    origin.after, destination.before = second, first
    _set_leg(origin, leg_between(s.legs, profile, origin.place, destination.place))


@inner_kernel
def link(s: State, site: int, place: int, after: int) -> int:
    """Visit the site from this end right after a node. Returns the node; leaves `loss` stale."""
    status, facts, previous = s.status[0], s.sites[site], s.nodes[after]
    index = site * status.max_visits
    while s.nodes[index].route != NONE:
        index += 1
    node, route = touch_node(s, index), touch_route(s, previous.route)
    node.worth = facts.value * miss_chance(s.nodes, s.routes, status.max_visits, site, index)
    if facts.required:
        status.served += count_visits(s.nodes, status.max_visits, site) == 0
        route.required += 1
    node.route, node.place, profile = previous.route, place, s.profiles[route.profile]
    rest = (
        without(route, travel(profile, previous)) if route.visits else takeoff_and_landing(profile)
    )
    _connect(s, profile, index, previous.after)
    _connect(s, profile, after, index)
    store(route, join(rest, call_at(profile, previous, priced_visit(facts, node.worth), node)))
    route.key ^= facts.key
    route.traced, route.clocked, node.early = False, False, 0.0
    return index


@inner_kernel
def unlink(s: State, index: int) -> int:
    """Drop a visit, and return its site. Leaves `loss` stale."""
    status, node = s.status[0], touch_node(s, index)
    facts, route = s.sites[node.site], touch_route(s, node.route)
    previous, profile = s.nodes[node.before], s.profiles[route.profile]
    rest = without(route, call_at(profile, previous, priced_visit(facts, node.worth), node))
    _connect(s, profile, node.before, node.after)
    store(route, join(rest, travel(profile, previous)))
    node.route, route.traced, route.clocked = NONE, False, False
    route.key ^= facts.key
    if facts.required:
        status.served -= count_visits(s.nodes, status.max_visits, node.site) == 0
        route.required -= 1
    if route.visits == 0:
        # An empty route is not flown, even from one base to another.
        _set_leg(previous, Leg(0.0, 0.0, 0.0, 0.0))
        store(route, nothing())
        route.loss = route.sent_value = 0.0
    return node.site


@inner_kernel
def clear(s: State, route: int) -> None:
    """Empty a route into the queue."""
    head = s.nodes[head_of(s.status[0], route)]
    while s.routes[route].visits:
        enqueue(s, unlink(s, head.after))
