"""The search's loop for a job with days. Flights, stops and the drive change in one annealing."""

import math

from riskroute.runtime.by_reference import by_reference
from riskroute.runtime.jit import inner_kernel, lean_kernel
from riskroute.solve.search.crew.clock import retime_changed
from riskroute.solve.search.crew.filling import insert_queue_on_days, trim_days
from riskroute.solve.search.crew.relaunching import (
    close_stop,
    launch_for,
    move_flight,
    move_stop,
    open_flight,
    shift_stop,
    split_flight,
)
from riskroute.solve.search.crew.stops import stop_for
from riskroute.solve.search.crew.timetabling import reschedule
from riskroute.solve.search.crew.verdict import conclude, settle_days
from riskroute.solve.search.moves.anneal import pick_centre, pick_neighbour, rejoin, remove_around
from riskroute.solve.search.moves.insertion import sort_queue
from riskroute.solve.search.moves.ruin import gather, visit_of
from riskroute.solve.search.moves.turning import turn_parts
from riskroute.solve.search.state.chance import below, uniform
from riskroute.solve.search.state.crews import Crews
from riskroute.solve.search.state.edit import clear
from riskroute.solve.search.state.records import NONE, State
from riskroute.solve.search.state.settle import begin, overfill
from riskroute.solve.search.tuning import (
    EVERY_LEG_NODES,
    LARGEST_REBUILT_ROUTE,
    TURNING_ODDS,
)

# The odds of each kind of move. They are cumulative.
GROW, GROW_AT_UNVISITED = 0.004, 0.05
REJOIN, SPLIT, CLEAR, RELAUNCH, SHIFT, MERGE, CLOSE = 0.03, 0.036, 0.038, 0.046, 0.07, 0.074, 0.076
RESCHEDULE_ODDS = 0.04
EAGER_ODDS = 0.1


@lean_kernel
def anneal_days(
    state: State, crews: Crews, iterations: int, temperature: float, boldness: float
) -> None:
    """Moves on whole flights and stops leave rough routes, so are `boldness` times as warm."""
    s, c = by_reference(state), by_reference(crews)
    status = s.status[0]
    # Small jobs have time for more of the rarer moves.
    rarity = min(max(len(s.sites) / 100, 0.15), 1.0)
    for _ in range(iterations):
        begin(status)
        site, visit, profile = pick_centre(s)
        warmth, draw, grown = 1.0, uniform(status) * rarity, False
        if status.tidying or uniform(status) * rarity < RESCHEDULE_ODDS:
            if visit != NONE:
                reschedule(s, c, s.nodes[visit].route, profile)
            warmth = status.timetable_warmth * boldness
        elif draw < (GROW_AT_UNVISITED if visit == NONE else GROW):
            grown, warmth = _grow(s, c, site, profile), boldness
        elif visit != NONE and draw < CLOSE:
            _restructure(s, c, visit, profile, draw)
            remove_around(s, site, below(status, 3), status.string_length // 2)
            warmth = boldness if draw >= REJOIN else 1.0
        else:
            remove_around(
                s,
                site,
                1 + below(status, status.strings) + below(status, status.max_visits),
                status.string_length,
            )
        if not status.tidying:
            _recreate(s, c, profile, grown)
        change = settle_days(s, c) + status.value_change
        floor = warmth * temperature * math.log(1 - uniform(status))
        allowed = status.feasible
        if status.tidying:
            allowed &= status.queued == 0 and status.value_change > -1e-13 * abs(status.value)
        conclude(s, c, allowed and (status.served, change) > (status.served_before, floor))


@inner_kernel
def _grow(s: State, c: Crews, site: int, profile: int) -> bool:
    """A new stop is worth nothing until it serves many sites, so it is judged only when full."""
    status = s.status[0]
    if not open_flight(s, c, site, profile, 0.6, True):
        return False
    size = s.sites[site].route_size * 8 ** (uniform(status) - 0.6)
    gather(s, site, int(min(size, 2 * LARGEST_REBUILT_ROUTE)), 2 * uniform(status))
    remove_around(s, site, below(status, 2), status.string_length)
    return True


@inner_kernel
def _restructure(s: State, c: Crews, visit: int, profile: int, draw: float) -> None:
    status, slot, site = s.status[0], s.nodes[visit].route, s.nodes[visit].site
    at = s.routes[slot].stop
    if draw < REJOIN:
        rejoin(s, visit, pick_neighbour(s, site))
    elif draw < SPLIT:
        split_flight(s, c, visit, profile, 0.5)
    elif draw < CLEAR:
        clear(s, slot)
    elif draw < RELAUNCH:
        move_flight(s, c, slot, profile, stop_for(s, c, site, profile, 0.5))
    elif draw < SHIFT and c.width:
        shift_stop(s, c, at, launch_for(s, c, at, NONE, site))
    elif draw < MERGE and c.width:
        _merge(s, c, at, site)
    elif c.width or c.days > 1:
        close_stop(s, c, at)
    status.spare = NONE


@inner_kernel
def _merge(s: State, c: Crews, at: int, site: int) -> None:
    """With the stop of the nearest site that has another, at its launch point or a new one."""
    for rank in range(1, s.status[0].neighbours):
        visit = NONE if s.neighbours[site, rank] == NONE else visit_of(s, s.neighbours[site, rank])
        other = at if visit == NONE else s.routes[s.nodes[visit].route].stop
        if other != at:
            if c.sight_rows or uniform(s.status[0]) < 0.5:
                shift_stop(s, c, other, launch_for(s, c, other, at, site))
            move_stop(s, c, at, other)
            return


@inner_kernel
def _recreate(s: State, c: Crews, profile: int, grown: bool) -> None:
    status = s.status[0]
    retime_changed(s, c)
    if not grown or uniform(status) < 0.5:
        sort_queue(s)
    everywhere = uniform(status) * len(s.nodes) < EVERY_LEG_NODES
    scarce, share = status.shadow_price > 0, status.first_round_price * uniform(status)
    status.day_limit = math.inf if grown and uniform(status) < 0.7 else c.day_minutes
    if scarce and uniform(status) < status.overfill_odds:
        overfill(status, uniform(status))
        status.day_limit += min(c.day_minutes, 30.0) * (1 - status.shrink)
    usual = c.minute_cost + status.crew_guide
    status.crew_price = usual + share * status.crew_shadow
    eager = grown or uniform(status) < EAGER_ODDS
    insert_queue_on_days(s, c, profile, share * status.shadow_price, eager, everywhere)
    overfill(status, 0.0)
    status.day_limit, status.crew_price = c.day_minutes, usual
    if status.two_ended and uniform(status) < TURNING_ODDS:
        turn_parts(s)
    if trim_days(s, c, False) or scarce:
        insert_queue_on_days(s, c, profile, 0.0, False, everywhere)
