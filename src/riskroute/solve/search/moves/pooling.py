"""Remembers the routes of accepted plans, for set packing."""

import numpy as np

from riskroute.runtime.jit import inner_kernel
from riskroute.solve.search.state.edit import head_of, own_value
from riskroute.solve.search.state.records import (
    CHANGED_ROUTES,
    State,
)


@inner_kernel
def pool_changed_routes(s: State) -> None:
    """Keep the best order of each set of sites, and the best plan that it was part of."""
    status, table, pooled_sites = s.status[0], s.pool, s.pooled_sites
    last = len(table) - 1
    for entry in range(status.changed_routes):
        slot = s.lists[CHANGED_ROUTES, entry]
        route = s.routes[slot]
        if route.visits == 0:
            continue
        key = route.key ^ np.uint64(route.profile)
        at = np.int64(key & np.uint64(last))
        while table[at].visits and table[at].key != key:
            at = (at + 1) & last
        pooled, value = table[at], own_value(route, s.profiles[route.profile])
        if pooled.visits == 0:
            full = 2 * status.pooled_routes > last
            if full or status.pooled_sites + route.visits > len(pooled_sites):
                continue
            pooled.key, pooled.profile, pooled.visits = key, route.profile, route.visits
            pooled.start, pooled.value, pooled.plan_value = status.pooled_sites, -np.inf, -np.inf
            status.pooled_routes += 1
            status.pooled_sites += route.visits
        pooled.plan_value = max(pooled.plan_value, status.value)
        if value > pooled.value and pooled.visits == route.visits:
            pooled.value = value
            node = s.nodes[head_of(status, slot)]
            for step in range(route.visits):
                node = s.nodes[node.after]
                pooled_sites[pooled.start + step, 0] = node.site
                pooled_sites[pooled.start + step, 1] = node.place
