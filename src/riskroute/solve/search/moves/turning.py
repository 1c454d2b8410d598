"""Chooses which way each part of an area is flown, for the order that its route has.

Turning one line of a pattern makes two bad turns; only turning many together mends it. The best
choice for a whole route is a shortest path through two states a visit.
"""

from riskroute.flight.segment import travel
from riskroute.legs.lookup import leg_between
from riskroute.legs.profile import Profile
from riskroute.runtime.jit import inline_kernel, optional_kernel
from riskroute.solve.search.state.edit import head_of, link, other_end, refresh_loss, unlink
from riskroute.solve.search.state.records import CHAIN, CHANGED_ROUTES, NONE, State


@optional_kernel(lambda: None)
def turn_parts(s: State) -> None:
    """In every edited route."""
    for entry in range(s.status[0].changed_routes):
        slot = s.lists[CHANGED_ROUTES, entry]
        if s.routes[slot].visits:
            _turn_back_from_the_landing(s, slot, _choose(s, slot))


@inline_kernel
def _price(s: State, profile: Profile, stake: float, origin: int, destination: int) -> float:
    leg = travel(profile, leg_between(s.legs, profile, origin, destination))
    if leg.range_km >= profile.missing_km:
        return 1e100
    return stake * leg.hazard + leg.cost


@inline_kernel
def _choose(s: State, slot: int) -> int:
    """Note in CHAIN, for each node and each way of it, whether the node before is best turned."""
    route = s.routes[slot]
    profile, node = s.profiles[route.profile], s.nodes[head_of(s.status[0], slot)]
    stake = (1 - route.loss) * (route.worth + profile.drone_value + route.later_value)
    kept, turned, kept_price, turned_price, count = node.place, node.place, 0.0, 0.0, 0
    while node.after != NONE:
        node = s.nodes[node.after]
        far = node.place if node.site == NONE else other_end(s.sites[node.site], node.place)
        best_kept = best_turned = 0.0
        s.lists[CHAIN, count] = 0
        for way in range(2):
            place = far if way else node.place
            straight_on = kept_price + _price(s, profile, stake, kept, place)
            crossed = turned_price + _price(s, profile, stake, turned, place)
            s.lists[CHAIN, count] |= int(crossed < straight_on) << way
            best_kept, best_turned = best_turned, min(crossed, straight_on)
        kept, turned, kept_price, turned_price = node.place, far, best_kept, best_turned
        count += 1
    return count


@inline_kernel
def _turn_back_from_the_landing(s: State, slot: int, count: int) -> None:
    index, way = s.nodes[head_of(s.status[0], slot) + 1].before, 0
    for step in range(count - 1, 0, -1):
        way, node = s.lists[CHAIN, step] >> way & 1, s.nodes[index]
        before, far = node.before, other_end(s.sites[node.site], node.place)
        if way and far != node.place:
            link(s, unlink(s, index), far, before)
        index = before
    refresh_loss(s.routes[slot])
