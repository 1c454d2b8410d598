"""Puts queued sites where they gain most."""

import math

from riskroute.runtime.jit import inner_kernel
from riskroute.solve.search.moves.positions import (
    exact_gain,
    list_all_legs,
    list_nearby_legs,
    rough_gain,
)
from riskroute.solve.search.moves.timely import list_timely_legs
from riskroute.solve.search.state.chance import below, uniform
from riskroute.solve.search.state.edit import (
    failure_chance,
    has_extras,
    head_of,
    link,
    refresh_loss,
    touch_route,
)
from riskroute.solve.search.state.records import (
    CHAIN,
    CHANGED_ROUTES,
    NONE,
    QUEUE,
    State,
)
from riskroute.solve.search.state.timing import clock_around
from riskroute.solve.search.tuning import SECOND_BEST_ODDS

# Of the empty slots of drones that fly several times, the best of this many is taken.
SLOTS_COMPARED = 4


@inner_kernel
def offer_slot(s: State, profile_index: int) -> int:
    """Find an empty slot for this profile, and offer it to insertions. NONE if there is none."""
    status, profile = s.status[0], s.profiles[profile_index]
    best, found = NONE, 0
    for entry in range(status.changed_routes):
        slot = s.lists[CHANGED_ROUTES, entry]
        if s.routes[slot].visits == 0 and 0 <= slot - profile.first_slot < profile.slots:
            best, found = slot, found + 1
    wanted = 1 if profile.flights == 1 else SLOTS_COMPARED
    if found < wanted and s.profiles[profile.drone_type].flown < profile.slots:
        offset = below(status, profile.slots)
        for _ in range(profile.slots):
            offset = offset + 1 if offset + 1 < profile.slots else 0
            route = s.routes[profile.first_slot + offset]
            if route.visits == 0:
                if best == NONE or route.start_chance > s.routes[best].start_chance:
                    best = profile.first_slot + offset
                found += 1
                if found >= wanted:
                    break
    if best != NONE and s.routes[best].profile != profile_index:
        touch_route(s, best).profile = profile_index
    status.spare = best
    return best


@inner_kernel
def insert(s: State, site: int, km_price: float, skip_odds: float, everywhere: bool) -> int:
    """Add one visit at its best place, if it gains or is required. Returns its node, or NONE."""
    status, facts = s.status[0], s.sites[site]
    status.scan += 1
    visits, worth = 0, facts.value
    for index in range(site * status.max_visits, (site + 1) * status.max_visits):
        if s.nodes[index].route != NONE:
            route = s.routes[s.nodes[index].route]
            s.routes[route.drone].barred = status.scan
            visits += 1
            worth *= failure_chance(s.nodes[index], route)
    if visits >= facts.capacity or facts.no_room == status.filling:
        return NONE
    count = list_all_legs(s) if everywhere else list_nearby_legs(s, site)
    if has_extras(s) and status.windowed and not everywhere:
        count = list_timely_legs(s, facts, count)
    needed, work_price = facts.required and visits == 0, km_price * status.work_km * facts.minutes
    best, best_gain = NONE, -math.inf if needed else work_price
    ends, best_place = 1 + (has_extras(s) and facts.far_place != facts.place), facts.place
    skipping, most = uniform(status) < skip_odds, -math.inf
    for _ in range(1 + skipping):
        chosen, chosen_place, floor = NONE, facts.place, best_gain
        if status.straight and not everywhere:
            highest = -math.inf
            for entry in range(count):
                gain = rough_gain(s, facts, worth, s.lists[CHAIN, entry], km_price)
                chosen = entry if gain > highest else chosen
                highest = gain if gain > highest else highest
            chosen = chosen if highest > floor else NONE
            floor, most = max(floor, highest), max(most, highest)
        else:
            for end in range(ends):
                place = facts.far_place if end else facts.place
                for entry in range(count):
                    after = s.lists[CHAIN, entry]
                    gain = exact_gain(s, facts, place, worth, after, km_price, floor)
                    most = gain if gain > most else most
                    if gain > floor:
                        chosen, chosen_place, floor = entry, place, gain
        if chosen == NONE:
            break
        best, best_place = s.lists[CHAIN, chosen], chosen_place
        count -= 1
        s.lists[CHAIN, chosen] = s.lists[CHAIN, count]
    if status.spare != NONE and s.routes[s.routes[status.spare].drone].barred != status.scan:
        head = head_of(status, status.spare)
        for end in range(ends):
            place = facts.far_place if end else facts.place
            gain = exact_gain(s, facts, place, worth, head, km_price, floor)
            most = gain if gain > most else most
            if gain > floor:
                best, best_place, floor = head, place, gain
    if best == NONE:
        if most == -math.inf and not status.timed:
            facts.no_room = status.filling
        return NONE
    slot = s.nodes[best].route
    clocked, index = s.routes[slot].clocked, link(s, site, best_place, best)
    if has_extras(s) and clocked:
        clock_around(s, slot, best, s.nodes[index].after)
    route = s.routes[slot]
    refresh_loss(route)
    if slot == status.spare and not status.timed:
        offer_slot(s, route.profile)
    return index


@inner_kernel
def sort_queue(s: State) -> None:
    """Order the queue at random, by falling value, far first or near first."""
    status, keys = s.status[0], s.keys
    rule, required_first = uniform(status), uniform(status) < 0.8
    for entry in range(status.queued):
        facts, noise = s.sites[s.lists[QUEUE, entry]], uniform(status)
        if rule < 0.4:
            key = noise
        elif rule < 0.6:
            key = 1 / (1e-300 + max(facts.value - facts.price, 0.0) * (0.5 + noise))
        elif rule < 0.85:
            key = 1 / (1e-9 + facts.remoteness)
        else:
            key = 1e-9 + facts.remoteness
        keys[entry] = -1 / (1e-300 + key) if facts.required and required_first else key
    gap = 1
    while gap < status.queued // 9:
        gap = 3 * gap + 1
    while gap:
        for entry in range(gap, status.queued):
            site, key, at = s.lists[QUEUE, entry], keys[entry], entry
            while at >= gap and keys[at - gap] > key:
                s.lists[QUEUE, at], keys[at] = s.lists[QUEUE, at - gap], keys[at - gap]
                at -= gap
            s.lists[QUEUE, at], keys[at] = site, key
        gap //= 3


@inner_kernel
def insert_queue(s: State, km_price: float, everywhere: bool) -> None:
    """Offer each queued site one visit a round, for as many rounds as it may have visits."""
    status = s.status[0]
    for _ in range(status.max_visits):
        inserted = False
        for entry in range(status.queued):
            site = s.lists[QUEUE, entry]
            inserted |= insert(s, site, km_price, SECOND_BEST_ODDS, everywhere) != NONE
        if not inserted:
            break
