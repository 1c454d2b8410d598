"""With a radio link, a route's value depends on its order, so it is traced anew after each edit."""

import math

from riskroute.legs.lookup import straight_km
from riskroute.runtime.jit import inline_kernel, inner_kernel, optional_kernel
from riskroute.solve.search.state.edit import head_of, other_end, touch_node, touch_route
from riskroute.solve.search.state.records import CHANGED_ROUTES, NONE, Site, State


@inline_kernel
def sends_at(s: State, slot: int, facts: Site, place: int) -> bool:
    """At the end of a visit that begins at this place."""
    link_km = s.profiles[s.routes[slot].profile].link_km
    if (facts.base_km if place == facts.place else facts.far_base_km) <= link_km:
        return True
    launch = s.nodes[head_of(s.status[0], slot)].place
    return s.status[0].timed and straight_km(s.legs, launch, other_end(facts, place)) <= link_km


@inner_kernel
def trace(s: State, slot: int) -> None:
    """Work out the exposure of each leg. An empty route has one, of no length."""
    route, index = s.routes[slot], head_of(s.status[0], slot)
    hazard, held = s.profiles[route.profile].flight_hazard, 0.0
    while s.nodes[index].after != NONE:
        node, leg = s.nodes[index], s.exposures[index]
        sending = node.site != NONE and sends_at(s, slot, s.sites[node.site], node.place)
        if node.site != NONE:
            hazard, held = hazard + s.sites[node.site].hazard, 0.0 if sending else held + node.worth
        leg.alive, leg.held, leg.delivery = math.exp(-hazard), held, sending  # type: ignore[misc]
        hazard, index = hazard + node.hazard, node.after
    delivery, ahead = math.exp(-hazard), 0.0
    while s.nodes[index].before != NONE:
        index = s.nodes[index].before
        leg = s.exposures[index]
        sending, leg.delivery, leg.ahead = leg.delivery > 0, delivery, ahead  # type: ignore[misc]
        delivery = leg.alive if sending else delivery
        ahead += delivery * s.nodes[index].worth
    route.traced = True


@optional_kernel(lambda: None)
def credit_sending(s: State) -> None:
    """Bring the edited routes' `sent_value` up to date, and with backups their nodes' `early`."""
    status = s.status[0]
    for entry in range(status.changed_routes):
        slot = s.lists[CHANGED_ROUTES, entry]
        route, index = touch_route(s, slot), head_of(status, slot)
        if route.visits == 0:
            continue
        if not route.traced:
            trace(s, slot)
        survival = s.exposures[s.nodes[index + 1].before].delivery
        route.sent_value = s.exposures[index].ahead - survival * route.worth
        while status.max_visits > 1 and s.nodes[s.nodes[index].after].site != NONE:
            early, index = s.exposures[index].delivery - survival, s.nodes[index].after
            if s.nodes[index].early != early:
                touch_node(s, index).early = early
