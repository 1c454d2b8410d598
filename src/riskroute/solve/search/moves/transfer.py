"""Moves plans between flat arrays and the search's linked lists."""

from riskroute.model.arrays import Ints
from riskroute.runtime.by_reference import by_reference
from riskroute.runtime.jit import lean_kernel
from riskroute.solve.search.moves.ruin import cut_to_limits
from riskroute.solve.search.state.edit import head_of, link, refresh_loss, touch_route
from riskroute.solve.search.state.records import NONE, Routes, State
from riskroute.solve.search.state.settle import begin, keep, settle


@lean_kernel
def load_routes(state: State, routes: Routes, slots: Ints, mend: bool) -> None:
    """Lay routes into an empty state. Those from outside the search may need mending."""
    s = by_reference(state)
    status = s.status[0]
    begin(status)
    for row in range(len(slots)):
        route = touch_route(s, slots[row])
        route.profile = routes.profiles[row]
        node = head_of(status, slots[row])
        for entry in range(routes.starts[row], routes.starts[row + 1]):
            node = link(s, routes.sites[entry], routes.places[entry], node)
        refresh_loss(route)
    if mend:
        cut_to_limits(s)
    # What a backup is worth is known only once all are laid, so it cannot order the flights yet.
    status.order_given = status.max_visits > 1
    settle(s)
    status.order_given = False
    status.best_served = NONE  # the empty plan is no candidate for the best
    keep(s)


@lean_kernel
def list_visits(after: Ints, site_of: Ints, heads: Ints, nodes: Ints, starts: Ints) -> None:
    """Walk each route from its head, filling `nodes` and `starts`."""
    count = 0
    for row in range(len(heads)):
        node = after[heads[row]]
        while site_of[node] != NONE:
            nodes[count] = node
            count += 1
            node = after[node]
        starts[row + 1] = count
