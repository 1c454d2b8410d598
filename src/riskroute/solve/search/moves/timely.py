"""With time windows, a site may fit best on a leg that is not near it but is flown at its time."""

from riskroute.flight.windows import ON_TIME
from riskroute.runtime.jit import inline_kernel, optional_kernel
from riskroute.solve.search.state.edit import head_of
from riskroute.solve.search.state.records import CHAIN, NONE, ORDER, Site, State
from riskroute.solve.search.state.timing import timing_of
from riskroute.solve.search.tuning import LONGEST_WALKED, ROUTES_WALKED


@optional_kernel(lambda: 0)
def list_timely_legs(s: State, facts: Site, count: int) -> int:
    """Those of the legs in CHAIN, and of the rest of their routes, that may have time for it."""
    status, kept, routes = s.status[0], 0, 0
    for entry in range(count):
        index = s.lists[CHAIN, entry]
        slot = s.nodes[index].route
        landing = s.nodes[head_of(status, slot) + 1]
        if landing.tried != status.scan:
            timing_of(s, slot)
            if routes < ROUTES_WALKED and s.routes[slot].visits <= LONGEST_WALKED:
                landing.tried, s.lists[ORDER, routes] = status.scan, slot
                routes += 1
            else:
                kept = _keep_if_roomy(s, facts, index, kept)
    closes = facts.latest + status.leeway + ON_TIME
    for entry in range(routes):
        index = head_of(status, s.lists[ORDER, entry])
        while s.nodes[index].after != NONE and s.timings[2 * index].ends_from <= closes:
            kept, index = _keep_if_roomy(s, facts, index, kept), s.nodes[index].after
    return kept


@inline_kernel
def _keep_if_roomy(s: State, facts: Site, index: int, kept: int) -> int:
    """For the work alone, as the way there is not yet known."""
    done = max(s.timings[2 * index].ends_from, facts.earliest) + facts.minutes
    onward_by = s.timings[2 * s.nodes[index].after + 1].starts_by + s.status[0].leeway
    s.lists[CHAIN, kept] = index
    return kept + (done <= onward_by + ON_TIME)
