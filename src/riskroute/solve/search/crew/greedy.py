"""Passes over a job with days that only load a plan, or improve it."""

from riskroute.model.arrays import Ints
from riskroute.runtime.by_reference import by_reference
from riskroute.runtime.jit import inner_kernel, lean_kernel
from riskroute.solve.search.crew.clock import retime, retime_changed
from riskroute.solve.search.crew.filling import insert_on_a_day, insert_queue_on_days, trim_days
from riskroute.solve.search.crew.relaunching import open_flight
from riskroute.solve.search.crew.stops import offer_flight, stop_for
from riskroute.solve.search.crew.verdict import conclude, settle_days, stays_in_sight
from riskroute.solve.search.moves.greedy import mark_barren, may_seed
from riskroute.solve.search.moves.restructure import prefer_safest_legs
from riskroute.solve.search.moves.ruin import gather
from riskroute.solve.search.state.crews import Crews
from riskroute.solve.search.state.edit import count_visits, enqueue, touch_route, unlink
from riskroute.solve.search.state.records import NONE, State
from riskroute.solve.search.state.settle import begin


@lean_kernel
def start_days(state: State, crews: Crews, mend: bool) -> None:
    """After `load_routes`: time the days, charge for them, and note when each flight starts."""
    s, c = by_reference(state), by_reference(crews)
    status = s.status[0]
    status.day_limit, status.crew_price = c.day_minutes, c.minute_cost
    begin(status)
    for slot in range(len(s.routes)):
        touch_route(s, slot)
    while mend:  # each cut leaves a new leg, which may be at fault in its turn
        prefer_safest_legs(s)
        mend = trim_days(s, c, True)
        for index in range(len(s.nodes) if status.bent else 0):
            node = s.nodes[index]
            if not stays_in_sight(s, node):
                enqueue(s, unlink(s, node.after if node.site == NONE else index))
                mend = True
    settle_days(s, c)
    status.best_served = NONE
    conclude(s, c, True)
    for day in range(len(s.days)):
        retime(s, c, day, True)
    retime_changed(s, c)


@inner_kernel
def _keep_if_better(s: State, c: Crews) -> bool:
    status = s.status[0]
    settle_days(s, c)
    better = (status.served, status.value_change) > (status.served_before, 0.0)
    return conclude(s, c, status.feasible and better)


@lean_kernel
def grow_flights(
    state: State, crews: Crews, seeds: Ints, profiles: Ints, size_factor: float
) -> None:
    """As `grow_routes`. A flight that needs a new stop brings others with it."""
    s, c = by_reference(state), by_reference(crews)
    status = s.status[0]
    for entry in range(len(seeds)):
        site, profile = seeds[entry], profiles[entry]
        begin(status)
        if not may_seed(s, site):
            continue
        if open_flight(s, c, site, profile, 0.3, False):
            gather(s, site, int(s.sites[site].route_size * size_factor), 0.0)
            insert_queue_on_days(s, c, profile, 0.0, True, False)
            trim_days(s, c, False)
        if not _keep_if_better(s, c):
            mark_barren(s)


@lean_kernel
def fill_days(state: State, crews: Crews, sites: Ints, everywhere: bool) -> None:
    """As `fill`, with a new flight from an open stop and one from a new stop."""
    s, c = by_reference(state), by_reference(crews)
    status = s.status[0]
    for entry in range(len(sites)):
        site = sites[entry]
        for offer in range(2 * len(s.profiles)):
            if count_visits(s.nodes, status.max_visits, site) < s.sites[site].capacity:
                begin(status)
                offer_flight(s, c, offer // 2, stop_for(s, c, site, offer // 2, float(offer % 2)))
                insert_on_a_day(s, c, site, 0.0, 0.0, everywhere and offer == 0)
                _keep_if_better(s, c)
