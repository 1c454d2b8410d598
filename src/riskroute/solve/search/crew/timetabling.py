"""Moves that keep every flight as it is, and change who flies it or when."""

import math

from riskroute.runtime.jit import inner_kernel
from riskroute.solve.search.crew.clock import retime, slots_on
from riskroute.solve.search.crew.gaps import aim_at_flight, change_turn
from riskroute.solve.search.crew.relaunching import move_flight, move_stop
from riskroute.solve.search.crew.stops import assign, list_stops, reorder, stop_at, stop_on_some_day
from riskroute.solve.search.moves.restructure import cut_chain, paste_chain
from riskroute.solve.search.state.chance import below, uniform
from riskroute.solve.search.state.crews import Crews, drive
from riskroute.solve.search.state.edit import head_of, touch_route
from riskroute.solve.search.state.records import NONE, ORDER, State

LONGEST_SHIFTED = 3


@inner_kernel
def reschedule(s: State, c: Crews, slot: int, profile: int) -> None:
    status, at = s.status[0], s.routes[slot].stop
    day, draw = s.stops[at].day, uniform(status)
    aim_at_flight(s, slot)
    if status.windowed and uniform(status) < 0.3:
        change_turn(s, slot)
    elif draw < 0.35 and s.days[day].stops > 1:
        _change_the_drive(s, c, at)
    elif draw < 0.45 and c.days > 1:
        to_another_day(s, c, at, uniform(status) < 0.5)
    elif draw < 0.55 and c.days > 1:
        home, launch = s.days[day].home, s.stops[at].launch
        target = stop_on_some_day(s, c, home, launch, s.routes[slot].minutes, day)
        move_flight(s, c, slot, s.routes[slot].profile, target)
    elif draw < 0.65 and not status.windowed and s.stops[at].drones > c.most_airborne:
        spread = s.stops[at].minutes * (2 * uniform(status) - 1)
        touch_route(s, s.duties[slot].lead).haste = int(spread) * below(status, 2)
    elif draw < 0.8:
        move_flight(s, c, slot, profile, at)
    else:
        _trade_drones(s, c, slot, profile)


@inner_kernel
def _trade_drones(s: State, c: Crews, slot: int, profile: int) -> None:
    """With another flight of the day, often one at the same stop. Each stays at its stop."""
    status, at = s.status[0], s.routes[slot].stop
    first, count = slots_on(c, s.profiles[profile], s.days[s.stops[at].day])
    other = first + below(status, count) if count else slot
    if uniform(status) < 0.6:
        other, seen, each = slot, 0, s.stops[at].first_duty
        while each != NONE:
            seen += each != slot
            other = each if each != slot and uniform(status) * seen < 1 else other
            each = s.duties[each].following
    if s.routes[other].drone == s.routes[slot].drone:
        return
    other_at = s.routes[other].stop if s.routes[other].visits else at
    turns_too = status.windowed and (s.routes[other].visits == 0 or uniform(status) < 0.7)
    middle = cut_chain(s, s.nodes[head_of(status, slot)].after, True, 0)
    end = cut_chain(s, s.nodes[head_of(status, other)].after, True, middle)
    assign(s, c, other, at, s.stops[at].launch)
    assign(s, c, slot, other_at, s.stops[other_at].launch)
    if turns_too:
        s.routes[slot].haste, s.routes[other].haste = s.routes[other].haste, s.routes[slot].haste
    if (
        s.profiles[s.routes[other].profile].drone_type
        == s.profiles[s.routes[slot].profile].drone_type
    ):
        s.routes[slot].profile, s.routes[other].profile = (
            s.routes[other].profile,
            s.routes[slot].profile,
        )
    paste_chain(s, 0, middle, other, True)
    paste_chain(s, middle, end, slot, True)
    retime(s, c, s.stops[at].day, False)


@inner_kernel
def to_another_day(s: State, c: Crews, at: int, trading: bool) -> None:
    """Move a whole stop. In a trade, one of the other day's comes back."""
    day, launch = s.stops[at].day, s.stops[at].launch
    aim_at_flight(s, s.stops[at].first_duty)
    needed = 0.0 if trading else s.stops[at].minutes
    target = stop_on_some_day(s, c, s.days[day].home, launch, needed, day)
    if target == NONE:
        return
    other_day = s.days[s.stops[target].day]
    back = other_day.first_stop + below(s.status[0], other_day.stops)
    back_launch = s.stops[back].launch if trading and s.stops[back].first_duty != NONE else launch
    move_stop(s, c, at, target)
    if back_launch != launch:
        move_stop(
            s, c, stop_at(s, c, s.stops[target].day, back_launch), stop_at(s, c, day, back_launch)
        )


@inner_kernel
def _launch_at(s: State, home: int, count: int, rank: int) -> int:
    return s.stops[s.lists[ORDER, rank]].launch if 0 <= rank < count else home


@inner_kernel
def _reverse(s: State, first: int, end: int) -> None:
    for step in range((end - first) // 2):
        a, b = first + step, end - 1 - step
        s.lists[ORDER, a], s.lists[ORDER, b] = s.lists[ORDER, b], s.lists[ORDER, a]


@inner_kernel
def _change_the_drive(s: State, c: Crews, at: int) -> None:
    """Reverse a run of stops, or shift a short one; mostly where that shortens the drive most."""
    status, day = s.status[0], s.days[s.stops[at].day]
    count, home = list_stops(s, day), day.home
    first, shifting, at_random = below(status, count), uniform(status) < 0.5, uniform(status) < 0.3
    end = min(first + 1 + below(status, LONGEST_SHIFTED), count) if shifting else first
    before, head = _launch_at(s, home, count, first - 1), _launch_at(s, home, count, first)
    tail, turned = _launch_at(s, home, count, end - 1), uniform(status) < 0.5
    best, least = NONE, math.inf
    for gap in range(count + 1):
        if (first <= gap <= end) if shifting else abs(gap - first) < 2:
            continue
        a, b = _launch_at(s, home, count, gap - 1), _launch_at(s, home, count, gap)
        if shifting:
            cost = drive(c, a, tail if turned else head) + drive(c, head if turned else tail, b)
        else:
            cost = drive(c, before, a) + drive(c, head, b)
        cost = uniform(status) if at_random else cost - drive(c, a, b)
        best, least = (gap, cost) if cost < least else (best, least)
    if best == NONE:
        return
    if shifting:
        if not turned:
            _reverse(s, first, end)
        _reverse(s, min(best, end), max(best, first))
    _reverse(s, min(first, best), max(end, best))
    reorder(s, c, s.stops[at].day, count)
