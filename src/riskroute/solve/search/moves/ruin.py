"""Takes visits out around a site, and queues them with the unvisited sites nearby."""

import math

from riskroute.flight.value import (
    within_limits,
)
from riskroute.flight.windows import ON_TIME
from riskroute.legs.lookup import leg_between
from riskroute.runtime.jit import inline_kernel, inner_kernel, optional_kernel
from riskroute.solve.search.state.chance import below, uniform
from riskroute.solve.search.state.edit import (
    clear,
    count_visits,
    enqueue,
    head_of,
    own_value,
    refresh_loss,
    unlink,
)
from riskroute.solve.search.state.records import (
    CHANGED_ROUTES,
    FRONTIER,
    NONE,
    State,
)
from riskroute.solve.search.state.sending import credit_sending
from riskroute.solve.search.state.timing import in_its_windows, timing_of
from riskroute.solve.search.tuning import SPARE_MIDDLE_ODDS


@inline_kernel
def visit_of(s: State, site: int) -> int:
    """One of the site's visits at random, or NONE."""
    max_visits = s.status[0].max_visits
    offset = below(s.status[0], max_visits) if max_visits > 1 else 0
    for _ in range(max_visits):
        if s.nodes[site * max_visits + offset].route != NONE:
            return site * max_visits + offset
        offset = offset + 1 if offset + 1 < max_visits else 0
    return NONE


@inner_kernel
def remove_strings(s: State, centre: int, strings: int, longest: int, unvisited: int) -> None:
    """Remove runs of consecutive visits near the centre, mostly one from each route."""
    status = s.status[0]
    status.scan += 1
    for rank in range(status.neighbours):
        site = s.neighbours[centre, rank]
        if site == NONE or s.sites[site].queued == status.stamp:
            continue
        visits = count_visits(s.nodes, status.max_visits, site)
        if unvisited > 0 and visits < s.sites[site].capacity:
            enqueue(s, site)
            unvisited -= 1
        for _ in range(visits):
            index = visit_of(s, site)
            if strings > 0 and index != NONE:
                route = s.nodes[index].route
                head = s.nodes[head_of(status, route)]
                # A long route passes the same spot several times.
                if head.tried != status.scan or s.routes[route].visits > 4 * longest:
                    head.tried = status.scan
                    _remove_string(s, index, longest)
                    strings -= 1
        if strings <= 0 and (unvisited <= 0 or rank > status.unvisited_rank):
            break


@inline_kernel
def _remove_string(s: State, index: int, longest: int) -> None:
    status, route = s.status[0], s.routes[s.nodes[index].route]
    length = 1 + below(status, min(longest, route.visits))
    spared = 0
    if 1 < length < route.visits and uniform(status) < SPARE_MIDDLE_ODDS:
        spared = 1 + below(status, min(route.visits - length, longest))
    first = last = index
    for _ in range(length + spared - 1):
        before, after = s.nodes[first].before, s.nodes[last].after
        if s.nodes[after].site == NONE or (s.nodes[before].site != NONE and uniform(status) < 0.5):
            first = before
        else:
            last = after
    gap = 1 + below(status, length - 1) if spared else length
    for step in range(length + spared):
        following = s.nodes[first].after
        if not gap <= step < gap + spared:
            enqueue(s, unlink(s, first))
        first = following
    refresh_loss(route)


@inner_kernel
def gather(s: State, centre: int, wanted: int, steal_odds: float) -> None:
    """Queue sites outward from the centre: those with room for a visit, and some taken by force."""
    status = s.status[0]
    status.scan += 1
    s.lists[FRONTIER, 0], s.sites[centre].reached = centre, status.scan
    reached, done = 1, 0
    while done < reached and wanted > 0:
        site = s.lists[FRONTIER, done]
        done += 1
        full = count_visits(s.nodes, status.max_visits, site) >= s.sites[site].capacity
        if full and uniform(status) < steal_odds and visit_of(s, site) != NONE:
            index = visit_of(s, site)
            route = s.routes[s.nodes[index].route]
            unlink(s, index)
            refresh_loss(route)
            full = False
        if not full:
            enqueue(s, site)
            wanted -= 1
        elif done > 1:
            continue
        if reached - done < 2 * wanted:
            for rank in range(1, status.neighbours):
                other = s.neighbours[site, rank]
                if other != NONE and s.sites[other].reached != status.scan:
                    s.sites[other].reached = status.scan
                    s.lists[FRONTIER, reached] = other
                    reached += 1


@inner_kernel
def cut_to_limits(s: State) -> bool:
    """Drop visits from edited routes until they are within their limits. Says whether it did."""
    trimmed, windowed = False, s.status[0].windowed
    for entry in range(s.status[0].changed_routes):
        slot = s.lists[CHANGED_ROUTES, entry]
        route = s.routes[slot]
        profile = s.profiles[route.profile]
        while not within_limits(profile, route) or (windowed and not in_its_windows(s, slot)):
            enqueue(s, unlink(s, least_rewarding(s, slot)))
            refresh_loss(route)
            trimmed = True
    return trimmed


@inline_kernel
def trim(s: State) -> bool:
    """Cut edited routes to their limits and drop those that lose. Says whether it did."""
    trimmed = cut_to_limits(s)
    if s.status[0].linked:
        credit_sending(s)
    for entry in range(s.status[0].changed_routes):
        slot = s.lists[CHANGED_ROUTES, entry]
        route = s.routes[slot]
        profile = s.profiles[route.profile]
        # Ahead of a required flight that loses more, a losing flight can raise the drone's value.
        may_help = route.required or (profile.flights > 1 and s.status[0].served > 0)
        if route.visits and not may_help and own_value(route, profile) < 0:
            clear(s, slot)
            trimmed = True
    return trimmed


@inner_kernel
def least_rewarding(s: State, slot: int) -> int:
    """The visit that brings least for the time that it takes, give or take."""
    status, profile = s.status[0], s.profiles[s.routes[slot].profile]
    index, end = s.nodes[head_of(status, slot)].after, head_of(status, slot) + 1
    if status.windowed:
        index, end = _to_blame(s, slot)
    worst, worst_ratio = index, math.inf
    while index != end:
        node = s.nodes[index]
        before, facts = s.nodes[node.before], s.sites[node.site]
        shortcut = leg_between(s.legs, profile, before.place, s.nodes[node.after].place)
        saved = before.minutes + facts.minutes + node.minutes - shortcut.minutes
        ratio = (node.worth - facts.price) * (1 + 0.5 * uniform(status)) / max(saved, 1e-9)
        if ratio < worst_ratio and not facts.required:
            worst, worst_ratio = index, ratio
        index = node.after
    return worst


@optional_kernel(lambda: (0, 0))
def _to_blame(s: State, slot: int) -> tuple[int, int]:
    """The visits from the last wait to the first late one, and the node after; or else all."""
    head = head_of(s.status[0], slot)
    first = index = s.nodes[head].after
    if timing_of(s, slot).late <= ON_TIME:
        return first, head + 1
    while s.nodes[index].site != NONE:
        node = s.nodes[index]
        if s.timings[2 * index].late > ON_TIME:
            return first, node.after
        arrival = s.timings[2 * node.before].ends_from + s.nodes[node.before].minutes
        first, index = index if arrival <= s.sites[node.site].earliest else first, node.after
    return first, index
