"""The search's loop: change something near a site, rebuild, and accept by simulated annealing.

This is slack induction by string removals (Christiaens and Vanden Berghe, 2020).
"""

import math

from riskroute.runtime.by_reference import by_reference
from riskroute.runtime.jit import inline_kernel, inner_kernel, lean_kernel
from riskroute.solve.search.moves.insertion import insert_queue, offer_slot, sort_queue
from riskroute.solve.search.moves.pooling import pool_changed_routes
from riskroute.solve.search.moves.restructure import (
    exchange_ends,
    open_route,
    prefer_safest_legs,
    reassign,
    reverse_between,
    split,
)
from riskroute.solve.search.moves.ruin import gather, remove_strings, trim, visit_of
from riskroute.solve.search.moves.turning import turn_parts
from riskroute.solve.search.state.chance import below, uniform
from riskroute.solve.search.state.edit import clear
from riskroute.solve.search.state.records import (
    NONE,
    State,
)
from riskroute.solve.search.state.settle import begin, keep, overfill, settle, undo
from riskroute.solve.search.tuning import (
    CLEAR_ODDS,
    EVERY_LEG_NODES,
    GROW_AT_UNVISITED_ODDS,
    GROW_ODDS,
    LARGEST_REBUILT_ROUTE,
    REASSIGN_ODDS,
    REJOIN_ODDS,
    SPLIT_ODDS,
    TURNING_ODDS,
    VISITED_CENTRE_ODDS,
)


@lean_kernel
def anneal(state: State, iterations: int, temperature: float) -> None:
    s = by_reference(state)
    status = s.status[0]
    for _ in range(iterations):
        begin(status)
        site, visit, profile = pick_centre(s)
        _ruin(s, site, visit, profile)
        _recreate(s, profile)
        if len(s.profiles) > status.types:
            prefer_safest_legs(s)
        settle(s)
        change = status.value_change - status.km_price * status.km_change
        floor = temperature * math.log(1 - uniform(status))
        if status.feasible and (status.served, change) > (status.served_before, floor):
            keep(s)
            if status.pooling:
                pool_changed_routes(s)
        else:
            undo(s)


@inline_kernel
def pick_centre(s: State) -> tuple[int, int, int]:
    """An iteration's site, one of its visits or NONE, and the profile for any new route."""
    status, site = s.status[0], _pick_site(s)
    visit, profile = visit_of(s, site), below(status, len(s.profiles))
    if visit != NONE and uniform(status) < 0.5:
        profile = s.routes[s.nodes[visit].route].profile
    return site, visit, profile


@inline_kernel
def _pick_site(s: State) -> int:
    """Mostly a visited site, since much of a map may be worthless."""
    status = s.status[0]
    site = below(status, len(s.sites))
    if uniform(status) < VISITED_CENTRE_ODDS:
        for _ in range(20):
            if visit_of(s, site) != NONE:
                break
            site = below(status, len(s.sites))
    return site


@inline_kernel
def pick_neighbour(s: State, site: int) -> int:
    """A visit to a site nearby, favouring the nearest; NONE if the one drawn has none."""
    rank = int(s.status[0].neighbours * uniform(s.status[0]) ** 3) + 1
    other = s.neighbours[site, rank] if rank < s.status[0].neighbours else NONE
    return NONE if other == NONE else visit_of(s, other)


@inline_kernel
def rejoin(s: State, visit: int, other: int) -> None:
    if other != NONE and s.nodes[other].route == s.nodes[visit].route:
        reverse_between(s, visit, other)
    elif other != NONE:
        exchange_ends(s, visit, other)


@inline_kernel
def _may_reassign(s: State) -> bool:
    """Reassigning also turns routes round, which matters where the order does."""
    one_way = s.status[0].linked or s.status[0].windowed or not s.profiles[0].steady
    return len(s.profiles) > 1 or s.profiles[0].flights > 1 or one_way


@inner_kernel
def _ruin(s: State, site: int, visit: int, profile: int) -> None:
    """Perhaps change whole routes at the site, then fill the queue from around it."""
    status = s.status[0]
    strings, longest = (
        1 + below(status, status.strings) + below(status, status.max_visits),
        status.string_length,
    )
    draw, outward = uniform(status), False
    if draw < (GROW_AT_UNVISITED_ODDS if visit == NONE else GROW_ODDS):
        # A far route is worth nothing until it holds many sites, so it is judged only when full.
        if open_route(s, site, profile):
            size = s.sites[site].route_size * 4 ** (uniform(status) - 0.5)
            gather(s, site, int(min(size, LARGEST_REBUILT_ROUTE)), 2 * uniform(status))
            outward = uniform(status) < 0.5
        strings = below(status, 3)
    elif visit != NONE:
        slot = s.nodes[visit].route
        if draw < REJOIN_ODDS:
            rejoin(s, visit, pick_neighbour(s, site))
            strings, longest = below(status, 3), status.string_length // 2
        elif draw < SPLIT_ODDS:
            split(s, visit, profile)
        elif draw < CLEAR_ODDS:
            if s.routes[slot].visits <= LARGEST_REBUILT_ROUTE:
                clear(s, slot)
        elif draw < REASSIGN_ODDS and _may_reassign(s):
            reassign(s, slot, below(status, len(s.profiles)))
            strings = below(status, 2)
    remove_around(s, site, strings, longest)
    if not outward:
        sort_queue(s)


@inner_kernel
def remove_around(s: State, site: int, strings: int, longest: int) -> None:
    status = s.status[0]
    unvisited = below(status, status.unvisited)
    remove_strings(s, site, strings, longest, unvisited)
    if status.shadow_price > 0 and uniform(status) < status.second_centre_odds:
        # Range freed here may be best spent somewhere else.
        remove_strings(s, below(status, len(s.sites)), below(status, 2), longest, unvisited + 1)


@inline_kernel
def _recreate(s: State, profile: int) -> None:
    status = s.status[0]
    offer_slot(s, profile)
    everywhere = uniform(status) * len(s.nodes) < EVERY_LEG_NODES
    scarce = status.shadow_price > 0
    if scarce and uniform(status) < status.overfill_odds:
        overfill(status, uniform(status))
    # A first round at a high price favours the sites that bring most for their kilometres.
    insert_queue(s, status.shadow_price * status.first_round_price * uniform(status), everywhere)
    overfill(status, 0.0)
    if status.two_ended and uniform(status) < TURNING_ODDS:
        turn_parts(s)
    trimmed = trim(s)
    status.filling += trimmed
    if trimmed or scarce:
        insert_queue(s, 0.0, everywhere)
