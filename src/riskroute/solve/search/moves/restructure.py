"""Moves on whole routes, which inserting one site at a time would rarely find."""

from riskroute.flight.segment import join, nothing, travel, without
from riskroute.flight.value import fits_battery
from riskroute.legs.lookup import leg_between
from riskroute.runtime.jit import inline_kernel, inner_kernel
from riskroute.solve.search.moves.insertion import offer_slot
from riskroute.solve.search.moves.ruin import visit_of
from riskroute.solve.search.state.chance import below, uniform
from riskroute.solve.search.state.edit import (
    clear,
    count_visits,
    enqueue,
    head_of,
    link,
    may_hold,
    other_end,
    own_value,
    refresh_loss,
    touch_route,
    unlink,
)
from riskroute.solve.search.state.records import CHAIN, CHAIN_PLACES, CHANGED_ROUTES, NONE, State
from riskroute.solve.search.tuning import LARGEST_REBUILT_ROUTE


@inner_kernel
def cut_chain(s: State, index: int, forward: bool, count: int) -> int:
    """Move the visits from a node to one end of its route into CHAIN, and return its new length.

    CHAIN_PLACES holds the end of each that faces the start of the chain.
    """
    while s.nodes[index].site != NONE:
        node = s.nodes[index]
        following = node.after if forward else node.before
        place = node.place if forward else other_end(s.sites[node.site], node.place)
        s.lists[CHAIN, count], s.lists[CHAIN_PLACES, count] = unlink(s, index), place
        count += 1
        index = following
    return count


@inner_kernel
def paste_chain(s: State, first: int, stop: int, slot: int, at_end: bool) -> None:
    """Extend one end of a route by part of CHAIN. Sites that it may not hold are queued."""
    head, route = head_of(s.status[0], slot), s.routes[slot]
    for entry in range(first, stop):
        site, place = s.lists[CHAIN, entry], s.lists[CHAIN_PLACES, entry]
        if may_hold(s, route, site):
            place = place if at_end else other_end(s.sites[site], place)
            link(s, site, place, s.nodes[head + 1].before if at_end else head)
        else:
            enqueue(s, site)
    refresh_loss(route)


@inner_kernel
def exchange_ends(s: State, first: int, second: int) -> None:
    """Make two visits of different routes adjacent by trading an end of each; this may merge."""
    status = s.status[0]
    one, other = s.nodes[first].route, s.nodes[second].route
    forward, other_forward = uniform(status) < 0.5, uniform(status) < 0.5
    if status.windowed and uniform(status) < 0.8:  # an end that is turned round is rarely in time
        other_forward = forward
    middle = cut_chain(s, s.nodes[first].after if forward else s.nodes[first].before, forward, 0)
    stop = cut_chain(s, second, other_forward, middle)
    paste_chain(s, middle, stop, one, forward)
    paste_chain(s, 0, middle, other, other_forward)


@inner_kernel
def reverse_between(s: State, first: int, second: int) -> None:
    """Make two visits of one route adjacent by reversing the stretch between them."""
    ahead = behind = first
    while second != ahead and second != behind:
        if s.nodes[ahead].site != NONE:
            ahead = s.nodes[ahead].after
        if s.nodes[behind].site != NONE:
            behind = s.nodes[behind].before
    if second == behind:
        first, second = second, first
    if uniform(s.status[0]) < 0.5:
        first, second = s.nodes[first].before, s.nodes[second].before
    stop, count = s.nodes[second].after, 0
    while s.nodes[first].after != stop:
        s.lists[CHAIN_PLACES, count] = s.nodes[s.nodes[first].after].place
        s.lists[CHAIN, count] = unlink(s, s.nodes[first].after)
        count += 1
    for entry in range(count):
        site = s.lists[CHAIN, entry]
        link(s, site, other_end(s.sites[site], s.lists[CHAIN_PLACES, entry]), first)
    route = s.routes[s.nodes[first].route]
    refresh_loss(route)


@inner_kernel
def split(s: State, index: int, profile: int) -> None:
    """Give the visits from this one to an end of its route to a new route."""
    slot, old = offer_slot(s, profile), s.routes[s.nodes[index].route]
    if slot != NONE:
        forward = uniform(s.status[0]) < 0.5
        paste_chain(s, 0, cut_chain(s, index, forward, 0), slot, forward)
        refresh_loss(old)


@inner_kernel
def reassign(s: State, slot: int, profile_index: int) -> None:
    """Hand a route to a drone of this profile, taking that drone's route in return if need be."""
    status, profile = s.status[0], s.profiles[profile_index]
    if profile.slots == 0:
        return
    other = offer_slot(s, profile_index) if uniform(status) < 0.4 else NONE
    if other == NONE:
        other = profile.first_slot + below(status, profile.slots)
    middle = cut_chain(s, s.nodes[head_of(status, slot)].after, True, 0)
    stop = cut_chain(s, s.nodes[head_of(status, other)].after, True, middle)
    touch_route(s, other).profile = profile_index
    paste_chain(s, 0, middle, other, uniform(status) < 0.5)
    paste_chain(s, middle, stop, slot, uniform(status) < 0.5)


@inner_kernel
def open_route(s: State, site: int, profile: int) -> bool:
    """Start a route at this site whatever it costs, displacing a poor one if the fleet is full."""
    status = s.status[0]
    if s.profiles[profile].slots == 0 or s.sites[site].capacity == 0:
        return False
    if offer_slot(s, profile) == NONE:
        poor = _poor_route(s, profile)
        if s.routes[poor].visits > 3 * LARGEST_REBUILT_ROUTE:
            return False
        clear(s, poor)
        offer_slot(s, profile)
    if count_visits(s.nodes, status.max_visits, site) >= s.sites[site].capacity:
        index = visit_of(s, site)
        old = s.routes[s.nodes[index].route]
        unlink(s, index)
        refresh_loss(old)
    slot = status.spare
    s.lists[CHAIN, 0], s.lists[CHAIN_PLACES, 0] = site, s.sites[site].place
    paste_chain(s, 0, 1, slot, True)
    return s.routes[slot].visits > 0


@inline_kernel
def _poor_route(s: State, profile_index: int) -> int:
    profile = s.profiles[profile_index]
    poorest = profile.first_slot + below(s.status[0], profile.slots)
    for _ in range(below(s.status[0], 4)):
        slot = profile.first_slot + below(s.status[0], profile.slots)
        if own_value(s.routes[slot], profile) < own_value(s.routes[poorest], profile):
            poorest = slot
    return poorest


@inner_kernel
def prefer_safest_legs(s: State) -> None:
    """Shorter, riskier legs are only for routes that the safest ones would put out of range."""
    status = s.status[0]
    for entry in range(status.changed_routes):
        slot = s.lists[CHANGED_ROUTES, entry]
        route = s.routes[slot]
        if route.visits and route.profile >= status.types:
            drone_type, head = s.profiles[route.profile].drone_type, s.nodes[head_of(status, slot)]
            safest, node, flight = s.profiles[drone_type], head, join(route, nothing())
            while node.after != NONE:
                leg = leg_between(s.legs, safest, node.place, s.nodes[node.after].place)
                flight = join(without(flight, travel(safest, node)), travel(safest, leg))
                node = s.nodes[node.after]
            if fits_battery(safest, flight):
                count = cut_chain(s, head.after, True, 0)
                route.profile = drone_type
                paste_chain(s, 0, count, slot, True)
