"""Inserts the queue with the days in view, and cuts days back to their limit."""

import math

from riskroute.legs.lookup import leg_between
from riskroute.runtime.jit import inner_kernel
from riskroute.solve.search.crew.clock import retime, retime_changed
from riskroute.solve.search.crew.gaps import in_the_way
from riskroute.solve.search.crew.relaunching import close_stop
from riskroute.solve.search.crew.stops import confirm, list_stops, offer_flight, stop_for
from riskroute.solve.search.crew.timetabling import to_another_day
from riskroute.solve.search.moves.insertion import insert
from riskroute.solve.search.moves.ruin import least_rewarding, trim
from riskroute.solve.search.state.chance import below, uniform
from riskroute.solve.search.state.crews import Crews, drive
from riskroute.solve.search.state.edit import count_visits, enqueue, refresh_loss, unlink
from riskroute.solve.search.state.records import CHANGED_ROUTES, NONE, ORDER, QUEUE, Day, State
from riskroute.solve.search.tuning import SECOND_BEST_ODDS

# New flights are offered in vain to at most this many sites of a queue.
MOST_REFUSALS = 3


@inner_kernel
def insert_on_a_day(
    s: State, c: Crews, site: int, km_price: float, skip_odds: float, everywhere: bool
) -> bool:
    status = s.status[0]
    index = insert(s, site, km_price, skip_odds, everywhere)
    if index == NONE:
        return False
    slot, node = s.nodes[index].route, s.nodes[index]
    route, before = s.routes[slot], s.nodes[node.before]
    if slot == status.spare:
        status.spare = NONE
        confirm(s, c, route.stop)
        return True
    if status.windowed:
        retime(s, c, s.duties[slot].day, False)
        return True
    shortcut = leg_between(
        s.legs, s.profiles[route.profile], before.place, s.nodes[node.after].place
    )
    lead, stop = s.duties[s.duties[slot].lead], s.stops[route.stop]
    lead.load += before.minutes + s.sites[site].minutes + node.minutes - shortcut.minutes
    s.days[stop.day].minutes += max(lead.load - stop.minutes, 0.0)
    stop.minutes = max(stop.minutes, lead.load)
    return True


@inner_kernel
def insert_queue_on_days(
    s: State, c: Crews, profile: int, km_price: float, eager: bool, everywhere: bool
) -> None:
    """A site that fits nowhere is offered a new flight; if eager, every site is."""
    status, refusals = s.status[0], 0
    for _ in range(status.max_visits):
        inserted = False
        for entry in range(status.queued):
            site = s.lists[QUEUE, entry]
            if count_visits(s.nodes, status.max_visits, site) >= s.sites[site].capacity:
                continue
            status.spare, placed = NONE, False
            if not eager:
                placed = insert_on_a_day(s, c, site, km_price, SECOND_BEST_ODDS, everywhere)
            if eager or (not placed and refusals < MOST_REFUSALS):
                offer_flight(s, c, profile, stop_for(s, c, site, profile, 0.1 * (not eager)))
                placed = insert_on_a_day(s, c, site, km_price, SECOND_BEST_ODDS, everywhere)
                refusals += not placed
                profile = profile if placed else below(status, len(s.profiles))
            inserted |= placed
        if not inserted:
            break
    status.spare = NONE


@inner_kernel
def trim_days(s: State, c: Crews, keep_stops: bool) -> bool:
    """Cut edited routes and their days to the limits. Says whether it did."""
    status, trimmed = s.status[0], trim(s)
    retime_changed(s, c)
    entry, moves = 0, 2 * (c.days > 1 and not keep_stops)
    while entry < status.changed_routes:
        slot = s.lists[CHANGED_ROUTES, entry]
        day = s.days[s.duties[slot].day]
        if day.minutes <= c.day_minutes and not day.late:
            entry += 1
            continue
        trimmed = True
        if moves and uniform(status) < 0.5:
            to_another_day(s, c, s.lists[ORDER, below(status, list_stops(s, day))], False)
            entry = 0
        else:
            _shorten(s, c, day, slot, keep_stops)
        moves = max(moves - 1, 0)
    return trimmed


@inner_kernel
def _shorten(s: State, c: Crews, day: Day, edited: int, keep_stops: bool) -> None:
    """Close the stop that earns least a minute, or take a visit from a drone that is down last."""
    status, count = s.status[0], list_stops(s, day)
    poorest, least, saved = NONE, math.inf, 0.0
    for rank in range(count):
        stop = s.stops[s.lists[ORDER, rank]]
        before = s.stops[s.lists[ORDER, rank - 1]].launch if rank else day.home
        after = s.stops[s.lists[ORDER, rank + 1]].launch if rank + 1 < count else day.home
        minutes = (
            drive(c, before, stop.launch) + drive(c, stop.launch, after) - drive(c, before, after)
        )
        minutes += c.setup_minutes + stop.minutes
        earned = stop.value * (1 + uniform(status)) / max(minutes, 1e-9)
        if earned < least or poorest == NONE:
            poorest, least, saved = s.lists[ORDER, rank], earned, minutes
    far_over = day.minutes - c.day_minutes > saved * (0.2 + 0.8 * uniform(status))
    if count > 1 and far_over and not keep_stops:
        close_stop(s, c, poorest)
        return
    draw, at = uniform(status) + keep_stops, s.lists[ORDER, below(status, count)]
    if draw < 0.3:
        at = poorest
    elif draw < 0.6 and s.routes[edited].visits:
        at = s.routes[edited].stop
    slot, busiest, most = s.stops[at].first_duty, NONE, -1.0
    while slot != NONE:
        load = s.duties[s.duties[slot].lead].load + 1e-6 * uniform(status)
        busiest, most = (slot, load) if load > most else (busiest, most)
        slot = s.duties[slot].following
    blamed = in_the_way(s, c, day, edited) if status.windowed else NONE
    busiest = busiest if blamed == NONE else blamed
    enqueue(s, unlink(s, least_rewarding(s, busiest)))
    refresh_loss(s.routes[busiest])
    retime(s, c, s.stops[at].day, False)
