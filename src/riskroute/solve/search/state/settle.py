"""Ends an iteration: find the exact change in value, then keep or undo it."""

import math

from riskroute.flight.value import (
    expected_cost,
    within_limits,
)
from riskroute.runtime.jit import inline_kernel, inner_kernel
from riskroute.solve.search.state.edit import miss_chance, own_value, refresh_loss, touch_route
from riskroute.solve.search.state.records import (
    BEST_AFTER,
    BEST_HASTE,
    BEST_ORDER,
    BEST_PLACE,
    BEST_PROFILE,
    BEST_STOP,
    CHANGED_NODES,
    CHANGED_ROUTES,
    CHANGED_SITES,
    NONE,
    ORDER,
    UNSAVED,
    State,
    Status,
)
from riskroute.solve.search.state.sending import credit_sending
from riskroute.solve.search.state.timing import in_its_windows
from riskroute.solve.search.tuning import OVERFILL_SHARE


@inline_kernel
def begin(status: Status) -> None:
    status.stamp += 1
    status.filling += 1
    status.changed_nodes = status.changed_routes = status.changed_sites = status.queued = 0
    status.served_before = status.served
    status.spare = NONE
    overfill(status, 0.0)


@inline_kernel
def overfill(status: Status, degree: float) -> None:
    """From 0 to 1: how far insertions may break limits, for routes to be cut back afterwards."""
    status.shrink, status.leeway = 1 - OVERFILL_SHARE * degree, status.visit_minutes * degree


@inner_kernel
def settle(s: State) -> None:
    """Set `feasible`, `value_change` and `km_change` for what this iteration did."""
    status = s.status[0]
    edited = status.changed_routes
    status.feasible = True
    status.scan += 1
    for entry in range(edited):
        route = s.routes[s.lists[CHANGED_ROUTES, entry]]
        refresh_loss(route)
        status.feasible &= within_limits(s.profiles[route.profile], route)
    for entry in range(edited if status.windowed else 0):
        status.feasible &= in_its_windows(s, s.lists[CHANGED_ROUTES, entry])
    if status.linked:
        credit_sending(s)
    for entry in range(edited):
        route = s.routes[s.lists[CHANGED_ROUTES, entry]]
        if s.profiles[route.profile].flights > 1 and s.routes[route.drone].barred != status.scan:
            s.routes[route.drone].barred = status.scan
            _order_flights(s, route.drone, s.profiles[route.profile].flights)
    status.value_change = status.km_change = 0.0
    for entry in range(status.changed_routes):
        route, old = s.routes[s.lists[CHANGED_ROUTES, entry]], s.old_routes[entry]
        profile = s.profiles[route.profile]
        # With backups the data's value is counted by site, since routes share it.
        alone = (
            own_value(route, profile)
            if status.max_visits == 1
            else -expected_cost(profile, route, route.loss)
        )
        route.value = route.start_chance * alone
        status.value_change += route.value - old.value
        status.km_change += route.km - old.km
    if status.max_visits > 1:
        status.value_change += _data_change(s)


@inner_kernel
def _order_flights(s: State, first_slot: int, flights: int) -> None:
    """Fly a drone's routes at each stop by falling value over loss, which is the best order.

    With time windows they are flown in their turns instead.
    """
    flown = 0
    for slot in range(first_slot, first_slot + flights):
        route = touch_route(s, slot)
        if route.visits:
            value = own_value(route, s.profiles[route.profile])
            ratio = value / route.loss if route.loss > 0 else math.copysign(math.inf, value)
            ratio = -float(slot) if s.status[0].order_given else ratio
            ratio = -float(route.haste) if s.status[0].windowed else ratio
            at = flown
            while at and (s.routes[s.lists[ORDER, at - 1]].stop, ratio) > (
                route.stop,
                s.keys[at - 1],
            ):
                s.lists[ORDER, at], s.keys[at] = s.lists[ORDER, at - 1], s.keys[at - 1]
                at -= 1
            s.lists[ORDER, at], s.keys[at] = slot, ratio
            flown += 1
    alive, later = 1.0, 0.0
    for at in range(flown):
        route = s.routes[s.lists[ORDER, at]]
        route.order, route.start_chance = at, alive
        alive *= 1 - route.loss
        route = s.routes[s.lists[ORDER, flown - 1 - at]]
        route.later_value = later
        later = own_value(route, s.profiles[route.profile]) + (1 - route.loss) * later
    for slot in range(first_slot, first_slot + flights):
        if s.routes[slot].visits == 0:
            s.routes[slot].start_chance, s.routes[slot].later_value = alive, 0.0


@inline_kernel
def _note_site(s: State, site: int) -> None:
    status = s.status[0]
    if site != NONE and s.sites[site].reached != status.scan:
        s.sites[site].reached = status.scan
        s.lists[CHANGED_SITES, status.changed_sites] = site
        status.changed_sites += 1


@inner_kernel
def _data_change(s: State) -> float:
    status = s.status[0]
    status.scan += 1
    status.changed_sites = 0
    for entry in range(status.changed_nodes):
        _note_site(s, s.nodes[s.lists[CHANGED_NODES, entry]].site)
    for entry in range(status.changed_routes):
        slot, old = s.lists[CHANGED_ROUTES, entry], s.old_routes[entry]
        if s.routes[slot].loss != old.loss or s.routes[slot].start_chance != old.start_chance:
            node = s.nodes[s.nodes[status.first_head + 2 * slot].after]
            while node.site != NONE:
                _note_site(s, node.site)
                node = s.nodes[node.after]
    change = 0.0
    for entry in range(status.changed_sites):
        site = s.lists[CHANGED_SITES, entry]
        miss = miss_chance(s.nodes, s.routes, status.max_visits, site, NONE)
        change += s.sites[site].value * (s.sites[site].miss - miss)
    return change


@inner_kernel
def undo(s: State) -> None:
    status = s.status[0]
    for entry in range(status.changed_nodes):
        s.nodes[s.lists[CHANGED_NODES, entry]] = s.old_nodes[entry]
    for entry in range(status.changed_routes):
        s.routes[s.lists[CHANGED_ROUTES, entry]] = s.old_routes[entry]
        route = s.routes[s.lists[CHANGED_ROUTES, entry]]
        route.traced = route.clocked = False
    status.served = status.served_before


@inner_kernel
def keep(s: State) -> None:
    status = s.status[0]
    status.value += status.value_change
    for entry in range(status.changed_nodes):
        _mark_unsaved(s, s.lists[CHANGED_NODES, entry])
    for entry in range(status.changed_routes):
        slot = s.lists[CHANGED_ROUTES, entry]
        _mark_unsaved(s, status.first_head + 2 * slot)
        flown = int(s.routes[slot].visits > 0) - int(s.old_routes[entry].visits > 0)
        s.profiles[s.profiles[s.routes[slot].profile].drone_type].flown += flown
    for entry in range(status.changed_sites):
        site = s.lists[CHANGED_SITES, entry]
        s.sites[site].miss = miss_chance(s.nodes, s.routes, status.max_visits, site, NONE)
        for index in range(site * status.max_visits, (site + 1) * status.max_visits):
            node = s.nodes[index]
            if node.route != NONE:
                others = miss_chance(s.nodes, s.routes, status.max_visits, site, index)
                s.routes[node.route].worth += s.sites[site].value * others - node.worth  # type: ignore[misc]
                node.worth, s.routes[node.route].traced = s.sites[site].value * others, False
    if (status.served, status.value) > (status.best_served, status.best_value):
        _save_best(s)


@inline_kernel
def _mark_unsaved(s: State, index: int) -> None:
    if not s.nodes[index].unsaved:
        s.nodes[index].unsaved = True
        s.lists[UNSAVED, s.status[0].unsaved_nodes] = index
        s.status[0].unsaved_nodes += 1


@inline_kernel
def _save_best(s: State) -> None:
    """Copy only what changed since the last best, so that the cost does not grow with the plan."""
    status = s.status[0]
    for entry in range(status.unsaved_nodes):
        index = s.lists[UNSAVED, entry]
        node = s.nodes[index]
        node.unsaved = False
        s.lists[BEST_AFTER, index], s.lists[BEST_PLACE, index] = node.after, node.place
        if node.site == NONE:
            s.lists[BEST_PROFILE, node.route] = s.routes[node.route].profile
            s.lists[BEST_ORDER, node.route] = s.routes[node.route].order
            s.lists[BEST_STOP, node.route] = s.routes[node.route].stop
            s.lists[BEST_HASTE, node.route] = s.routes[node.route].haste
    status.unsaved_nodes = 0
    status.best_served, status.best_value = status.served, status.value
