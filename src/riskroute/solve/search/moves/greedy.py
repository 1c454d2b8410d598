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


@inline_kernel
def _grow_route(s: State, site: int, profile: int, size_factor: float) -> None:
    """If the site has room for a visit, grow a route of this profile there; keep it if it pays."""
    begin(s.status[0])
    if not may_seed(s, site):
        return
    if offer_slot(s, profile) != NONE and open_route(s, site, profile):
        gather(s, site, int(s.sites[site].route_size * size_factor), 0.0)
        s.status[0].spare = NONE
        insert_queue(s, 0.0, False)
        trim(s)
    if not _keep_if_better(s):
        mark_barren(s)


@inline_kernel
def _offer(s: State, site: int, everywhere: bool) -> None:
    """Offer the site the routes flown and an idle drone of each profile."""
    for profile in range(len(s.profiles)):
        begin(s.status[0])
        if offer_slot(s, profile) != NONE or profile == 0:
            insert(s, site, 0.0, 0.0, everywhere and profile == 0)
        _keep_if_better(s)


@lean_kernel
def extend(state: State, sites: Ints, profiles: Ints, size_factor: float, everywhere: bool) -> None:
    """Grow routes of these profiles at the sites; with no profiles, offer the sites a place.

    One kernel does both, since each that Python calls takes a second to compile.
    """
    s = by_reference(state)
    for entry in range(len(sites)):
        if len(profiles):
            _grow_route(s, sites[entry], profiles[entry], size_factor)
        else:
            _offer(s, sites[entry], everywhere)
