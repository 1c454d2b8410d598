"""Ends an iteration that has days: their cost and limit, and the radius along bent legs."""

from riskroute.runtime.jit import inline_kernel, inner_kernel
from riskroute.solve.search.crew.clock import retime_changed
from riskroute.solve.search.crew.turns import note_turns
from riskroute.solve.search.moves.restructure import prefer_safest_legs
from riskroute.solve.search.state.crews import Crews
from riskroute.solve.search.state.records import CHANGED_NODES, CHANGED_ROUTES, NONE, Node, State
from riskroute.solve.search.state.settle import keep, settle, undo
from riskroute.solve.search.state.sight import leg_in_sight


@inner_kernel
def settle_days(s: State, c: Crews) -> float:
    """As `settle`. Returns the change in what steers the search, which is not part of the value."""
    status, steering = s.status[0], 0.0
    if len(s.profiles) > status.types:
        prefer_safest_legs(s)
    settle(s)
    retime_changed(s, c)
    status.scan += 1
    for entry in range(status.changed_routes):
        slot = s.lists[CHANGED_ROUTES, entry]
        day = s.days[s.duties[slot].day]
        steering -= status.minute_price * (s.routes[slot].minutes - s.old_routes[entry].minutes)
        if day.timed != status.scan:
            day.timed, longer = status.scan, day.minutes - day.kept_minutes
            status.feasible &= day.minutes <= c.day_minutes and not day.late
            status.value_change -= c.minute_cost * longer
            steering -= status.crew_guide * longer * (1 + day.number / c.days)
    for entry in range(status.changed_nodes if status.bent else 0):
        status.feasible &= stays_in_sight(s, s.nodes[s.lists[CHANGED_NODES, entry]])
    return steering - status.km_price * status.km_change


@inner_kernel
def conclude(s: State, c: Crews, accepted: bool) -> bool:
    if not accepted:
        undo(s)
        retime_changed(s, c)
        return False
    status = s.status[0]
    status.scan += 1
    for entry in range(status.changed_routes if status.windowed else 0):
        day = s.days[s.duties[s.lists[CHANGED_ROUTES, entry]].day]
        if day.timed != status.scan:
            day.timed = status.scan
            note_turns(s, c, day)
    keep(s)
    for entry in range(s.status[0].changed_routes):
        day = s.days[s.duties[s.lists[CHANGED_ROUTES, entry]].day]
        day.kept_minutes = day.minutes
    return True


@inline_kernel
def stays_in_sight(s: State, node: Node) -> bool:
    """Of the leg from this node."""
    if node.route == NONE or node.after == NONE or s.routes[node.route].visits == 0:
        return True
    return leg_in_sight(s, node.route, node.place, s.nodes[node.after].place)
