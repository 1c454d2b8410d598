"""One route over a given set of sites. Python and kernels can both call the kernels here.

Sites go in and come out as int64 arrays of places, without the two bases. Legs may be asymmetric.
"""

import math
from typing import NamedTuple

import numpy as np

from riskroute.jit import inline_kernel, inner_kernel, kernel, lean_kernel
from riskroute.legs.choose import legs_for
from riskroute.legs.lookup import leg_extra_hazard, leg_length
from riskroute.legs.table import LegTable
from riskroute.model.arrays import Floats, Ints
from riskroute.model.problem import Problem

OPTIMAL_UP_TO = 10  # sites; `best_tour` is a heuristic above
BLOCKED = 1e15  # the cost of a missing leg: finite, so that differences are never NaN
NEIGHBOURS = 8
LONGEST_SHIFT = 3
KICKS_PER_SITE = 2
MOST_KICKS = 2_000
KICK_SPAN = 30


class Course(NamedTuple):
    """Where a route starts and ends, and what it minimises: the sum of its legs' costs.

    A leg costs its length plus `km_per_hazard` times its extra hazard.
    """

    table: LegTable
    layer: int
    start: int
    end: int
    km_per_hazard: float


def course_for(problem: Problem, drone_type: int = 0) -> Course:
    """The course on which the cheapest tour is the safest, and the shortest of those."""
    drone, legs = problem.drones[drone_type], legs_for(problem)
    start, end = problem.ends(drone)
    km_per_hazard = 1 / max(problem.risk.hazard_per_km(drone), 1e-9)
    return Course(legs.table, int(legs.safest_layer(drone_type)), start, end, km_per_hazard)


@inline_kernel
def leg_cost(course: Course, origin: int, destination: int) -> float:
    length = leg_length(course.table, course.layer, origin, destination)
    extra = leg_extra_hazard(course.table, course.layer, origin, destination)
    return BLOCKED if length == math.inf else length + course.km_per_hazard * extra


@inline_kernel
def detour_cost(course: Course, before: int, site: int, after: int) -> float:
    added = leg_cost(course, before, site) + leg_cost(course, site, after)
    return added - leg_cost(course, before, after)


@lean_kernel
def measure_tour(course: Course, tour: Ints) -> tuple[float, float]:
    """Length (infinite if a leg is missing) and extra hazard, from take-off to landing."""
    length = extra = 0.0
    here = course.start
    for position in range(len(tour) + 1):
        there = tour[position] if position < len(tour) else course.end
        length += leg_length(course.table, course.layer, here, there)
        extra += leg_extra_hazard(course.table, course.layer, here, there)
        here = there
    return length, extra


@lean_kernel
def cheapest_position(course: Course, tour: Ints, site: int) -> tuple[int, float]:
    """The index at which the site adds least to the tour, and the cost that it adds."""
    best, least = 0, math.inf
    before = course.start
    for position in range(len(tour) + 1):
        after = tour[position] if position < len(tour) else course.end
        added = detour_cost(course, before, site, after)
        if added < least:
            best, least = position, added
        before = after
    return best, least


class Insertion(NamedTuple):
    """A tour under construction. Node 0 is the start, the last the end, and the others sites."""

    places: Ints
    following: Ints  # -1 for a site that still waits
    behind: Ints  # where a waiting site fits best; -1 if out of date
    added: Floats  # what it adds there; a lower bound if out of date


@kernel
def cheapest_insertion(course: Course, sites: Ints) -> Ints:
    """Grow a tour by the site and position that add least. Takes about n^2 steps."""
    insertion = start_insertion(course, sites)
    insert_cheapest(course, insertion, len(sites))
    return inserted_tour(insertion)


@kernel
def start_insertion(course: Course, sites: Ints) -> Insertion:
    places = _with_ends(course, sites)
    nodes = len(places)
    insertion = Insertion(places, np.full(nodes, -1), np.full(nodes, 0), np.empty(nodes))
    insertion.following[0] = nodes - 1
    for node in range(1, nodes - 1):
        insertion.added[node] = detour_cost(course, course.start, places[node], course.end)
    return insertion


@lean_kernel
def insert_cheapest(course: Course, insertion: Insertion, count: int) -> None:
    """Place `count` of the waiting sites."""
    places, following, behind, added = insertion
    end = len(places) - 1
    while count:
        chosen = 0
        for node in range(1, end):
            if following[node] < 0 and (chosen == 0 or added[node] < added[chosen]):
                chosen = node
        before = behind[chosen]
        if before < 0:
            added[chosen], before = math.inf, 0
            while before != end:
                after = following[before]
                cost = detour_cost(course, places[before], places[chosen], places[after])
                if cost < added[chosen]:
                    added[chosen], behind[chosen] = cost, before
                before = after
            continue
        following[chosen], following[before] = following[before], chosen
        count -= 1
        first, middle, last = places[before], places[chosen], places[following[chosen]]
        first_leg, last_leg = leg_cost(course, first, middle), leg_cost(course, middle, last)
        for node in range(1, end):
            if following[node] >= 0:
                continue
            if behind[node] == before:
                behind[node] = -1
            site = places[node]
            cost = leg_cost(course, first, site) + leg_cost(course, site, middle) - first_leg
            if cost <= added[node]:
                added[node], behind[node] = cost, before
            cost = leg_cost(course, middle, site) + leg_cost(course, site, last) - last_leg
            if cost <= added[node]:
                added[node], behind[node] = cost, chosen


@kernel
def inserted_tour(insertion: Insertion) -> Ints:
    """The tour, once no site waits."""
    tour = np.empty(len(insertion.places) - 2, np.int64)
    node = 0
    for position in range(len(tour)):
        node = insertion.following[node]
        tour[position] = insertion.places[node]
    return tour


@kernel
def optimal_tour(course: Course, sites: Ints) -> Ints:
    """Held and Karp's method. Time and memory double with each site: keep to 16 or fewer."""
    count = len(sites)
    legs = np.empty((count, count))
    for last in range(count):
        for earlier in range(count):
            legs[last, earlier] = leg_cost(course, sites[earlier], sites[last])
    costs = np.empty((1 << count, count))  # from the start through a set, to its last site
    for members in range(1 << count):
        for last in range(count):
            others = members ^ (1 << last)
            least = math.inf
            if others == 0:
                least = leg_cost(course, course.start, sites[last])
            elif others < members:
                for earlier in range(count):
                    least = min(least, costs[others, earlier] + legs[last, earlier])
            costs[members, last] = least
    tour = np.empty(count, np.int64)
    members, after = (1 << count) - 1, course.end
    for position in range(count - 1, -1, -1):
        best, least = 0, math.inf
        for last in range(count):
            cost = costs[members, last] + leg_cost(course, sites[last], after)
            if cost < least:
                best, least = last, cost
        members, after = members ^ (1 << best), sites[best]
        tour[position] = after
    return tour


@kernel
def best_tour(course: Course, sites: Ints) -> Ints:
    """Optimal up to `OPTIMAL_UP_TO` sites, else cheapest insertion and `improve_tour`."""
    if len(sites) <= OPTIMAL_UP_TO:
        return optimal_tour(course, sites)
    kicks = min(KICKS_PER_SITE * len(sites), MOST_KICKS)
    return improve_tour(course, cheapest_insertion(course, sites), kicks)


class _Path(NamedTuple):
    """A tour under local search. A node is an index into `places`."""

    places: Ints
    near: Ints  # each node's nearest nodes
    order: Ints  # the node at each position
    position: Ints
    awake: Ints  # 1 where a node's legs changed since it was last tried


@kernel
def improve_tour(course: Course, tour: Ints, kicks: int) -> Ints:
    """2-opt and Or-opt, restarted from `kicks` swaps of two stretches. Never worse; repeatable."""
    count = len(tour)
    places = _with_ends(course, tour)
    nodes = count + 2
    near = _nearest_nodes(course, places)
    path = _Path(places, near, np.arange(nodes), np.arange(nodes), np.full(nodes, 1))
    best, least = np.arange(nodes), math.inf
    state = 1
    for kick in range(kicks + 1 if count > 1 else 0):
        if kick:
            state = (state * 6364136223846793005 + 1442695040888963407) & 0x7FFFFFFFFFFFFFFF
            first = 1 + (state >> 40) % (count - 1)
            middle = first + (state >> 28) % min(KICK_SPAN, count - first)
            last = middle + 1 + (state >> 16) % min(KICK_SPAN, count - middle)
            _reverse(path, first, middle)
            _reverse(path, middle + 1, last)
            _reverse(path, first, last)
        _descend(course, path)
        cost = 0.0
        for at in range(count + 1):
            cost += _link(course, path, at, at + 1)
        for at in range(nodes):
            if cost < least:
                best[at] = path.order[at]
            path.order[at] = best[at]
            path.position[best[at]] = at
        least = min(least, cost)
    improved = np.empty(count, np.int64)
    for at in range(count):
        improved[at] = places[best[at + 1]]
    return improved


@kernel
def _with_ends(course: Course, sites: Ints) -> Ints:
    places = np.empty(len(sites) + 2, np.int64)
    places[0], places[-1] = course.start, course.end
    for row in range(len(sites)):
        places[row + 1] = sites[row]
    return places


@kernel
def _nearest_nodes(course: Course, places: Ints) -> Ints:
    nodes = len(places)
    width = min(NEIGHBOURS, nodes - 1)
    near = np.empty((nodes, width), np.int64)
    costs: Floats = np.empty(width)
    for node in range(nodes):
        costs[:] = math.inf
        for other in range(nodes):
            cost = leg_cost(course, places[node], places[other])
            if other == node or cost >= costs[-1]:
                continue
            rank = width - 1
            while rank and costs[rank - 1] > cost:
                costs[rank], near[node, rank] = costs[rank - 1], near[node, rank - 1]
                rank -= 1
            costs[rank], near[node, rank] = cost, other
    return near


@inner_kernel
def _link(course: Course, path: _Path, origin: int, destination: int) -> float:
    """The cost of a leg between two positions."""
    return leg_cost(course, path.places[path.order[origin]], path.places[path.order[destination]])


@inner_kernel
def _reverse(path: _Path, first: int, last: int) -> None:
    order = path.order
    for at in (first - 1, first, last, last + 1):
        path.awake[order[at]] = 1
    while first < last:
        order[first], order[last] = order[last], order[first]
        path.position[order[first]], path.position[order[last]] = first, last
        first, last = first + 1, last - 1


@inner_kernel
def _descend(course: Course, path: _Path) -> None:
    busy = True
    while busy:
        busy = False
        for node in range(len(path.order)):
            if path.awake[node]:
                path.awake[node] = 0
                if _improve_at(course, path, node):
                    path.awake[node], busy = 1, True


@inner_kernel
def _improve_at(course: Course, path: _Path, node: int) -> bool:
    """Make the first improving move that puts the node next to one of its neighbours."""
    count, here = len(path.order) - 2, path.position[node]
    for rank in range(path.near.shape[1]):
        there = path.position[path.near[node, rank]]
        for side in range(2):
            first, last = min(here, there) + side, max(here, there) - 1 + side
            if 1 <= first < last <= count and _two_opt(course, path, first, last):
                return True
            gap = there - side  # the stretch would go between this position and the next
            for shift in range(1 - LONGEST_SHIFT, LONGEST_SHIFT):
                first, last = min(here, here + shift), max(here, here + shift)
                if first < 1 or last > count or gap < 0 or gap > count or first - 1 <= gap <= last:
                    continue
                flipped = shift != 0 and (shift < 0) == (side == 0)
                if _or_opt(course, path, first, last, gap, flipped):
                    return True
    return False


@inner_kernel
def _pays(course: Course, path: _Path, old: float, new: float, first: int, last: int) -> bool:
    """Whether new links beat the old, given that `first` to `last` is then flown backwards."""
    if new >= old:
        return False
    if course.table.length_km.shape[0]:
        for at in range(first, last):
            old += _link(course, path, at, at + 1)
            new += _link(course, path, at + 1, at)
    return new < old * (1 - 1e-11)


@inner_kernel
def _two_opt(course: Course, path: _Path, first: int, last: int) -> bool:
    old = _link(course, path, first - 1, first) + _link(course, path, last, last + 1)
    new = _link(course, path, first - 1, last) + _link(course, path, first, last + 1)
    if not _pays(course, path, old, new, first, last):
        return False
    _reverse(path, first, last)
    return True


@inner_kernel
def _or_opt(course: Course, path: _Path, first: int, last: int, gap: int, flipped: bool) -> bool:
    head, tail = (last, first) if flipped else (first, last)
    old = _link(course, path, first - 1, first) + _link(course, path, last, last + 1)
    old += _link(course, path, gap, gap + 1)
    new = _link(course, path, gap, head) + _link(course, path, tail, gap + 1)
    new += _link(course, path, first - 1, last + 1)
    if not _pays(course, path, old, new, first, head):
        return False
    if not flipped:
        _reverse(path, first, last)
    if gap > last:
        _reverse(path, last + 1, gap)
        _reverse(path, first, gap)
    else:
        _reverse(path, gap + 1, first - 1)
        _reverse(path, gap + 1, last)
    return True
