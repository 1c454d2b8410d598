"""The search's loop: change something near a site, rebuild, and accept by simulated annealing."""

import math

from riskroute.jit import inline_kernel, inner_kernel, lean_kernel
from riskroute.solve.search.by_reference import by_reference
from riskroute.solve.search.chance import below, uniform
from riskroute.solve.search.edit import clear
from riskroute.solve.search.insertion import insert_queue, offer_slot, sort_queue
from riskroute.solve.search.pooling import pool_changed_routes
from riskroute.solve.search.records import NONE, State
from riskroute.solve.search.restructure import (
    exchange_ends,
    open_route,
    prefer_safest_legs,
    reassign,
    reverse_between,
    split,
)
from riskroute.solve.search.ruin import gather, remove_strings, trim, visit_of
from riskroute.solve.search.settle import begin, keep, settle, undo


@lean_kernel
def anneal(state: State, iterations: int, temperature: float) -> None:
    s = by_reference(state)
    status = s.status[0]
    for _ in range(iterations):
        begin(status)
        _change(s)
        if len(s.kinds) > status.types:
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
def _pick_site(s: State) -> int:
    """Mostly a visited site, since much of a map may be worthless."""
    status = s.status[0]
    site = below(status, len(s.sites))
    if uniform(status) < s.tuning[11]:
        for _ in range(20):
            if visit_of(s, site) != NONE:
                break
            site = below(status, len(s.sites))
    return site


@inline_kernel
def _pick_neighbour(s: State, site: int) -> int:
    """A visit to a site nearby, favouring the nearest; NONE if the one drawn has none."""
    rank = int(s.status[0].neighbours * uniform(s.status[0]) ** 3) + 1
    other = s.neighbours[site, rank] if rank < s.status[0].neighbours else NONE
    return NONE if other == NONE else visit_of(s, other)


@inline_kernel
def _rejoin(s: State, visit: int, other: int) -> None:
    if other != NONE and s.nodes[other].route == s.nodes[visit].route:
        reverse_between(s, visit, other)
    elif other != NONE:
        exchange_ends(s, visit, other)


@inner_kernel
def _change(s: State) -> None:
    status, tuning = s.status[0], s.tuning
    site = _pick_site(s)
    visit = visit_of(s, site)
    kind = below(status, len(s.kinds))
    if visit != NONE and uniform(status) < 0.5:
        kind = s.routes[s.nodes[visit].route].kind
    strings, longest = 1 + below(status, int(tuning[12])), int(tuning[13])
    unvisited = below(status, int(tuning[14]))
    strings += below(status, int(tuning[26]) * (status.max_visits - 1) + 1)
    draw, in_order = uniform(status), False
    if draw < tuning[15] or (visit == NONE and draw < tuning[16]):
        if open_route(s, site, kind):
            size = s.sites[site].route_size * math.exp(tuning[25] * (uniform(status) - 0.5))
            gather(s, site, int(min(size, 100)), uniform(status) * 2)
            in_order = uniform(status) < 0.5
        strings = below(status, 3)
    elif visit != NONE and draw < tuning[17]:
        _rejoin(s, visit, _pick_neighbour(s, site))
        strings, longest = below(status, 3), int(tuning[24])
    elif visit != NONE and draw < tuning[18]:
        split(s, visit, kind)
    elif visit != NONE and draw < tuning[19]:
        if s.routes[s.nodes[visit].route].visits < 100:
            clear(s, s.nodes[visit].route)
    elif visit != NONE and draw < tuning[20] and (len(s.kinds) > 1 or s.kinds[0].flights > 1):
        reassign(s, s.nodes[visit].route, below(status, len(s.kinds)))
        strings = below(status, 2)
    remove_strings(s, site, strings, longest, unvisited)
    scarce = status.shadow_price > 0
    if scarce and uniform(status) < tuning[21]:
        # Range freed here may be best spent somewhere else.
        remove_strings(s, below(status, len(s.sites)), below(status, 2), longest, unvisited + 1)
    if not in_order:
        sort_queue(s)
    offer_slot(s, kind)
    everywhere = uniform(status) * len(s.nodes) < tuning[27]
    if scarce:
        # A first round at a high price favours the sites that bring most for their kilometres.
        if uniform(status) < tuning[22]:
            status.shrink = 1 - tuning[28] * uniform(status)
        insert_queue(s, status.shadow_price * tuning[23] * uniform(status), everywhere)
        status.shrink = 1.0
    else:
        insert_queue(s, status.km_price, everywhere)
    if trim(s) or scarce:
        insert_queue(s, 0.0, everywhere)
