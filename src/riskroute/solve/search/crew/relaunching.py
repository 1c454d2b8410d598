"""Moves that open, close, merge and shift stops, or send a flight from another."""

import math

from riskroute.legs.lookup import leg_between
from riskroute.runtime.jit import inner_kernel
from riskroute.solve.search.crew.clock import retime, slots_on
from riskroute.solve.search.crew.gaps import aim_at_flight, aim_at_site
from riskroute.solve.search.crew.stops import (
    assign,
    confirm,
    launch_near,
    offer_flight,
    sees,
    stop_for,
)
from riskroute.solve.search.moves.restructure import cut_chain, paste_chain
from riskroute.solve.search.moves.ruin import visit_of
from riskroute.solve.search.state.chance import below, uniform
from riskroute.solve.search.state.crews import Crews
from riskroute.solve.search.state.edit import (
    clear,
    count_visits,
    head_of,
    own_value,
    refresh_loss,
    unlink,
)
from riskroute.solve.search.state.records import CHAIN, CHAIN_PLACES, NONE, State
from riskroute.solve.search.tuning import LAUNCH_POINTS_COMPARED


@inner_kernel
def _paste_as_loop(s: State, count: int, slot: int) -> None:
    """Fly the visits in CHAIN in their cyclic order, joining the take-off where that is best."""
    profile, head = s.profiles[s.routes[slot].profile], head_of(s.status[0], slot)
    takeoff, landing, best, least = s.nodes[head].place, s.nodes[head + 1].place, 0, math.inf
    # Another order would rarely meet the time windows.
    for entry in range(0 if s.status[0].windowed and uniform(s.status[0]) < 0.7 else count):
        last, first = (
            s.lists[CHAIN_PLACES, entry - 1 if entry else count - 1],
            s.lists[CHAIN_PLACES, entry],
        )
        minutes = leg_between(s.legs, profile, takeoff, first).minutes
        minutes += leg_between(s.legs, profile, last, landing).minutes
        minutes -= leg_between(s.legs, profile, last, first).minutes
        best, least = (entry, minutes) if minutes < least - 1e-9 else (best, least)
    paste_chain(s, best, count, slot, True)
    paste_chain(s, 0, best, slot, True)


@inner_kernel
def _hand_over(s: State, c: Crews, slot: int, profile: int, target: int) -> None:
    """Without retiming. With no free slot at the target, the flight's sites are queued."""
    head = s.nodes[head_of(s.status[0], slot)]
    aim_at_flight(s, slot)
    same_launch, other = head.place == s.stops[target].launch, offer_flight(s, c, profile, target)
    if other == NONE and s.duties[slot].day == s.stops[target].day:
        other = slot
    s.status[0].spare = NONE
    if other == NONE:
        clear(s, slot)
        return
    count = cut_chain(s, head.after, True, 0)
    assign(s, c, other, target, s.stops[target].launch)
    if same_launch:
        paste_chain(s, 0, count, other, True)
    else:
        _paste_as_loop(s, count, other)
    s.duties[other].load += s.routes[other].minutes


@inner_kernel
def move_flight(s: State, c: Crews, slot: int, profile: int, target: int) -> None:
    if target != NONE:
        _hand_over(s, c, slot, profile, target)
        confirm(s, c, target)
        retime(s, c, s.duties[slot].day, False)


@inner_kernel
def move_stop(s: State, c: Crews, at: int, target: int) -> None:
    """All its flights go to the target."""
    if at == target or s.stops[at].first_duty == NONE:
        return
    slot, day = s.stops[at].first_duty, s.stops[at].day
    while slot != NONE:
        _hand_over(s, c, slot, s.routes[slot].profile, target)
        slot = s.duties[slot].following
    confirm(s, c, target)
    retime(s, c, day, False)


@inner_kernel
def shift_stop(s: State, c: Crews, at: int, launch: int) -> None:
    """To another launch point. Sites that fall out of the radius are queued."""
    slot = s.stops[at].first_duty
    while slot != NONE:
        count = cut_chain(s, s.nodes[head_of(s.status[0], slot)].after, True, 0)
        assign(s, c, slot, at, launch)
        _paste_as_loop(s, count, slot)
        slot = s.duties[slot].following
    retime(s, c, s.stops[at].day, False)


@inner_kernel
def _unseen(s: State, c: Crews, at: int, launch: int) -> int:
    """How many of the stop's visits could not be made from this launch point."""
    slot, count = s.stops[at].first_duty, 0
    while slot != NONE:
        drone_type = s.profiles[s.routes[slot].profile].drone_type
        node = s.nodes[s.nodes[head_of(s.status[0], slot)].after]
        while node.site != NONE:
            count += not sees(s, c, launch, drone_type, node.site)
            node = s.nodes[node.after]
        slot = s.duties[slot].following
    return count


@inner_kernel
def launch_for(s: State, c: Crews, at: int, other: int, site: int) -> int:
    """A launch point for this stop and perhaps another, from a walk towards fewer unseen sites."""
    status, here = s.status[0], s.stops[at].launch
    best, least = here, len(s.nodes)
    for _ in range(1 + below(status, LAUNCH_POINTS_COMPARED) * (c.sight_rows > 0)):
        launch = launch_near(s, c, s.sites[site].place if uniform(status) < 0.3 else best)
        if launch < 0 or launch == here:
            continue
        unseen = 0
        if c.sight_rows:
            unseen = _unseen(s, c, at, launch) + (
                0 if other == NONE else _unseen(s, c, other, launch)
            )
        best, least = (launch, unseen) if unseen <= least else (best, least)
    return best


@inner_kernel
def close_stop(s: State, c: Crews, at: int) -> None:
    slot = s.stops[at].first_duty
    while slot != NONE:
        clear(s, slot)
        slot = s.duties[slot].following
    retime(s, c, s.stops[at].day, False)


@inner_kernel
def open_flight(s: State, c: Crews, site: int, profile: int, new_odds: float, force: bool) -> bool:
    """Start a flight to this site whatever it costs. By force, it may displace a poor one."""
    status, at = s.status[0], stop_for(s, c, site, profile, new_odds)
    if at == NONE or s.sites[site].capacity == 0:
        return False
    if offer_flight(s, c, profile, at) == NONE and force:
        _clear_a_poor_flight(s, c, profile, s.stops[at].day)
        offer_flight(s, c, profile, at)
    slot, status.spare = status.spare, NONE
    if slot == NONE:
        return False
    if count_visits(s.nodes, status.max_visits, site) >= s.sites[site].capacity:
        index = visit_of(s, site)
        old = s.routes[s.nodes[index].route]
        unlink(s, index)
        refresh_loss(old)
    s.lists[CHAIN, 0], s.lists[CHAIN_PLACES, 0] = site, s.sites[site].place
    paste_chain(s, 0, 1, slot, True)
    confirm(s, c, at)
    return s.routes[slot].visits > 0


@inner_kernel
def _clear_a_poor_flight(s: State, c: Crews, profile_index: int, day: int) -> None:
    status, profile = s.status[0], s.profiles[profile_index]
    first, count = slots_on(c, profile, s.days[day])
    if count:
        poorest = first + below(status, count)
        for _ in range(below(status, 6)):
            slot = first + below(status, count)
            if own_value(s.routes[slot], profile) < own_value(s.routes[poorest], profile):
                poorest = slot
        clear(s, poorest)


@inner_kernel
def split_flight(s: State, c: Crews, index: int, profile: int, new_odds: float) -> None:
    """Give the visits from this one to an end of its route to a new flight."""
    status, old = s.status[0], s.routes[s.nodes[index].route]
    aim_at_site(s, s.nodes[index].site, profile)
    at = (
        old.stop
        if uniform(status) < 0.5
        else stop_for(s, c, s.nodes[index].site, profile, new_odds)
    )
    slot, status.spare = offer_flight(s, c, profile, at), NONE
    if slot != NONE:
        _paste_as_loop(s, cut_chain(s, index, uniform(status) < 0.5, 0), slot)
        refresh_loss(old)
        confirm(s, c, at)
