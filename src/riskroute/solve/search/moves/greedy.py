"""Passes that only ever improve a plan: the first to build it, the last to leave nothing easy."""

from riskroute.model.arrays import Ints
from riskroute.runtime.by_reference import by_reference
from riskroute.runtime.jit import inline_kernel, lean_kernel
from riskroute.solve.search.moves.insertion import insert, insert_queue, offer_slot
from riskroute.solve.search.moves.restructure import open_route, prefer_safest_legs
from riskroute.solve.search.moves.ruin import gather, trim
from riskroute.solve.search.state.edit import count_visits
from riskroute.solve.search.state.records import NONE, QUEUE, State
from riskroute.solve.search.state.settle import begin, keep, settle, undo
from riskroute.solve.search.tuning import LARGEST_REBUILT_ROUTE


@inline_kernel
def _keep_if_better(s: State) -> bool:
    status = s.status[0]
    prefer_safest_legs(s)
    settle(s)
    if status.feasible and (status.served, status.value_change) > (status.served_before, 0.0):
        keep(s)
        return True
    undo(s)
    return False


@inline_kernel
def may_seed(s: State, site: int) -> bool:
    full = count_visits(s.nodes, s.status[0].max_visits, site) >= s.sites[site].capacity
    return not (full or s.sites[site].barren)


@inline_kernel
def mark_barren(s: State) -> None:
    """Trying again from each site of a large route that did not pay would take quadratic time."""
    if s.status[0].queued > LARGEST_REBUILT_ROUTE:
        for near in range(s.status[0].queued // 2):
            s.sites[s.lists[QUEUE, near]].barren = True


@lean_kernel
def grow_routes(state: State, seeds: Ints, profiles: Ints, size_factor: float) -> None:
    """At each seed with room for a visit, grow a route of that profile; keep it if it pays."""
    s = by_reference(state)
    status = s.status[0]
    for entry in range(len(seeds)):
        site, profile = seeds[entry], profiles[entry]
        begin(status)
        if not may_seed(s, site):
            continue
        if offer_slot(s, profile) != NONE and open_route(s, site, profile):
            gather(s, site, int(s.sites[site].route_size * size_factor), 0.0)
            status.spare = NONE
            insert_queue(s, 0.0, False)
            trim(s)
        if not _keep_if_better(s):
            mark_barren(s)


@lean_kernel
def fill(state: State, sites: Ints, everywhere: bool) -> None:
    """Offer each site the routes flown and an idle drone of each profile."""
    s = by_reference(state)
    status = s.status[0]
    for entry in range(len(sites)):
        for profile in range(len(s.profiles)):
            begin(status)
            if offer_slot(s, profile) != NONE or profile == 0:
                insert(s, sites[entry], 0.0, 0.0, everywhere and profile == 0)
            _keep_if_better(s)
