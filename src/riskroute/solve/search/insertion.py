"""Puts queued sites where they gain most."""

import math

from riskroute.jit import inline_kernel, inner_kernel
from riskroute.legs.lookup import leg_extra_hazard, leg_length
from riskroute.solve.search.chance import below, uniform
from riskroute.solve.search.edit import (
    count_visits,
    hazard_of,
    head_of,
    is_feasible,
    link,
    may_hold,
    miss_chance,
    refresh_loss,
    touch_route,
    within_limits,
)
from riskroute.solve.search.records import CHAIN, CHANGED_ROUTES, NONE, QUEUE, State

# Of the empty slots of drones that fly several times, the best of this many is taken.
SLOTS_COMPARED = 4


@inner_kernel
def offer_slot(s: State, kind_index: int) -> int:
    """Find an empty slot for this kind, and offer it to insertions. NONE if there is none."""
    status, kind = s.status[0], s.kinds[kind_index]
    best, found = NONE, 0
    for entry in range(status.changed_routes):
        slot = s.lists[CHANGED_ROUTES, entry]
        if s.routes[slot].visits == 0 and 0 <= slot - kind.first_slot < kind.slots:
            best, found = slot, found + 1
    wanted = 1 if kind.flights == 1 else SLOTS_COMPARED
    if found < wanted and s.kinds[kind.drone_type].flown < kind.slots:
        offset = below(status, kind.slots)
        for _ in range(kind.slots):
            offset = offset + 1 if offset + 1 < kind.slots else 0
            route = s.routes[kind.first_slot + offset]
            if route.visits == 0:
                if best == NONE or route.start_chance > s.routes[best].start_chance:
                    best = kind.first_slot + offset
                found += 1
                if found >= wanted:
                    break
    if best != NONE and s.routes[best].kind != kind_index:
        touch_route(s, best).kind = kind_index
    status.spare = best
    return best


@inline_kernel
def _gain(s: State, site: int, worth: float, after: int, km_price: float, floor: float) -> float:
    """What visiting the site after this node gains, closely; at most `floor` if not allowed."""
    status, facts, origin = s.status[0], s.sites[site], s.nodes[after]
    route = s.routes[origin.route]
    kind, destination = s.kinds[route.kind], s.nodes[origin.after].place
    km = min(leg_length(s.legs, kind.layer, origin.place, facts.place), status.missing_km)
    km += min(leg_length(s.legs, kind.layer, facts.place, destination), status.missing_km)
    km -= origin.km
    hazard = kind.hazard_per_km * km + facts.hazard - origin.extra_hazard
    hazard += leg_extra_hazard(s.legs, kind.layer, origin.place, facts.place)
    hazard += leg_extra_hazard(s.legs, kind.layer, facts.place, destination)
    paid = kind.km_cost * km
    if route.visits == 0:
        hazard += kind.flight_hazard
        paid += kind.flight_cost
    if -0.3 < hazard < 0.3:
        loss = hazard * (1 - hazard * (1 / 2 - hazard * (1 / 6 - hazard * (1 / 24))))
    else:
        loss = 1 - math.exp(min(-hazard, 30.0))
    stake = route.worth + worth + kind.drone_value + route.later_value
    gain = route.start_chance * ((1 - route.loss) * (worth - loss * stake) - paid) - km_price * km
    if gain <= floor or not may_hold(s, route, site):
        return floor
    if status.limited and not within_limits(
        kind,
        (route.km + km) / status.stretch,
        (route.site_minutes + facts.minutes) / status.stretch,
        (hazard_of(route, kind) + hazard) / status.stretch,
    ):
        # Where legs break the triangle inequality, another site can mend an overlong route.
        mends = (km < 0 or hazard < 0) and not is_feasible(route, kind)
        return gain if mends else floor
    return gain


@inline_kernel
def _propose(s: State, index: int, count: int) -> int:
    """Add the leg after a node to the candidates, once. Branches here would be mispredicted."""
    node, scan = s.nodes[index], s.status[0].scan
    s.lists[CHAIN, count] = index
    fresh = node.tried != scan
    node.tried = scan
    return count + fresh


@inline_kernel
def _nearby_legs(s: State, site: int, wanted: int) -> int:
    """List the legs at the nearest visits, and the base legs of their routes, in CHAIN."""
    status = s.status[0]
    count = seen = 0
    for rank in range(1, status.neighbours):
        other = s.neighbours[site, rank]
        if other == NONE:
            continue
        for index in range(other * status.max_visits, (other + 1) * status.max_visits):
            node = s.nodes[index]
            if node.route != NONE:
                count = _propose(s, index, count)
                count = _propose(s, node.before, count)
                if seen < s.tuning[1]:
                    head = head_of(status, node.route)
                    count = _propose(s, head, count)
                    count = _propose(s, s.nodes[head + 1].before, count)
                seen += 1
        if seen >= wanted:
            break
    return count


@inline_kernel
def _all_legs(s: State) -> int:
    count = 0
    for index in range(len(s.nodes)):
        node = s.nodes[index]
        if node.route != NONE and node.after != NONE and s.routes[node.route].visits:
            count = _propose(s, index, count)
    return count


@inner_kernel
def insert(s: State, site: int, km_price: float, skip_odds: float, everywhere: bool) -> bool:
    """Add one visit at its best place, if it gains or is required. Says whether it did."""
    status, facts = s.status[0], s.sites[site]
    visits = count_visits(s.nodes, status.max_visits, site)
    if visits >= facts.capacity:
        return False
    worth = facts.value * miss_chance(s.nodes, s.routes, status.max_visits, site, NONE)
    status.scan += 1
    wanted = int(s.tuning[0]) + int(s.tuning[2]) * (status.max_visits - 1)
    count = _all_legs(s) if everywhere else _nearby_legs(s, site, wanted)
    if status.spare != NONE:
        count = _propose(s, head_of(status, status.spare), count)
    best, best_gain = NONE, -math.inf if facts.required and visits == 0 else 0.0
    for entry in range(count):
        after = s.lists[CHAIN, entry]
        gain = _gain(s, site, worth, after, km_price, best_gain)
        if gain > best_gain and uniform(status) >= skip_odds:
            best, best_gain = after, gain
    if best == NONE:
        return False
    slot = s.nodes[best].route
    link(s, site, best)
    route = s.routes[slot]
    refresh_loss(route, s.kinds[route.kind])
    if slot == status.spare:
        offer_slot(s, route.kind)
    return True


@inner_kernel
def sort_queue(s: State) -> None:
    """Order the queue by one of several rules, drawn at random."""
    status, keys = s.status[0], s.keys
    rule, required_first = uniform(status), uniform(status) < 0.8
    for entry in range(status.queued):
        facts, noise = s.sites[s.lists[QUEUE, entry]], uniform(status)
        if rule < s.tuning[3]:
            key = noise
        elif rule < s.tuning[4]:
            key = 1 / (1e-300 + facts.value * (0.5 + noise))
        elif rule < s.tuning[5]:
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
            inserted |= insert(s, s.lists[QUEUE, entry], km_price, s.tuning[6], everywhere)
        if not inserted:
            break
