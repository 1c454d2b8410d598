"""The arrays that the compiled search works on.

Routes are doubly linked lists. Site s owns the nodes s * max_visits onward, one for each visit it
may get; after those, every route slot has a head and a tail node at its bases. The slots of one
drone are consecutive, as are the drones of one type.
"""

from typing import NamedTuple

import numpy as np

from riskroute.flight.link import Exposure
from riskroute.flight.segment import Segment, Task
from riskroute.flight.windows import Timing
from riskroute.legs.leg import Leg
from riskroute.legs.profile import Profile
from riskroute.legs.table import LegTable
from riskroute.model.arrays import Bools, Floats, Ints
from riskroute.runtime.records import Bits, Index, Records, Rough
from riskroute.solve.search.tuning import Manner

NONE = -1
TURNS_PER_MINUTE = 60
LAST_TURN = 2**30


class Site(Task):
    place: Index
    far_place: Index  # the other end of a part of an area; else `place` again
    sensor: Index  # column of `carries`, or NONE; with a radius each site has its own
    capacity: Index  # visits allowed
    required: bool
    barren: bool  # a large route grown near it did not pay
    base_km: float  # with a radio link: from the nearest base, when a visit from `place` ends
    far_base_km: float
    earliest: float  # as `arrival_windows`
    latest: float
    remoteness: float  # km from the nearest base
    price: Rough  # charged for a visit while routes are sought for the `Market`; else 0
    route_size: Rough  # how many sites a route here would ideally hold
    key: Bits  # random; a route's key is the exclusive or of its sites'
    miss: float  # the chance that no drone delivers it; only kept up with backups
    queued: int  # stamps
    reached: int
    no_room: Index  # short, which keeps a site to two lines of the cache; a clash costs one try


class FleetProfile(Profile):
    """A profile with its type's slots. The first are the types on their safest layers."""

    flights: Index  # of each drone
    first_slot: Index
    slots: Index
    flown: Index  # slots in use, kept on the type's first profile
    swap_minutes: float
    radius_km: float


class Node(Leg):
    """A visit or a base, with the leg to the next node."""

    before: Index
    after: Index
    route: Index
    site: Index
    place: Index  # where the drone arrives
    unsaved: bool  # changed since the best plan was last saved
    worth: float  # the site's value times the chance that its other visits fail
    early: float  # with a link and backups: its chance of delivery less its route's survival
    stamp: int
    tried: int


class Route(Segment):
    """A slot for a flight, with the segment of all that flight. An empty one is all zeros."""

    profile: Index
    drone: Index  # the drone's first slot
    required: Index
    order: Index  # among the drone's flights
    stop: Index  # those of one day are numbered in their order
    sight: Index  # the first row of `carries` for its launch point
    # How many minutes its drone is favoured by, when drones wait their turn. With time windows it
    # is instead the turn itself: about when the flight starts, in `TURNS_PER_MINUTE`.
    haste: Index
    loss: float  # 1 - survival
    start_chance: float
    later_value: float  # of the drone's later flights, if this one returns
    sent_value: float  # what a radio link adds to its own value
    traced: bool  # whether its nodes' exposures hold
    clocked: bool  # whether its nodes' timings hold
    value: float  # its settled share of the objective
    key: Bits
    stamp: int
    barred: int  # on a drone's first slot: it already visits the site being inserted


class Day:
    """One crew on one day. Days, stops and duties follow from the routes, with no journal."""

    home: Index
    number: Index  # from 0
    first_stop: Index
    stops: Index  # numbered so far; some may have lost their flights
    new_stop: Index  # stands for a stop that is on offer
    free_slots: Index
    minutes: float
    delay: float  # that the real timetable was found to add
    kept_minutes: float  # before this iteration
    late: bool  # whether a flight misses a time window
    timed: int  # stamp


class Stop:
    day: Index
    launch: Index  # place
    first_duty: Index  # NONE if it has no flights
    flights: Index
    drones: Index
    last_drone: Index
    renumbered: Index
    minutes: float  # from when it is set up to the last landing
    value: float
    # With time windows. A tail is the least time from then until the crew is home.
    last_duty: Index
    begins: float
    begin_by: float
    opening_tail: float
    leave_by: float
    closing_tail: float


class Duty:
    """A slot's place in its day. Of one drone's flights at one stop, the first is their `lead`."""

    day: Index
    following: Index  # at the same stop
    lead: Index
    load: float  # on a lead: how long the drone is busy at the stop
    unflown: float  # on a lead: how much of that is still to come
    ready: float  # on a drone's first slot
    start: float
    # With time windows: what the other flights leave it.
    preceding: Index
    lane: Index  # its place in the air, where drones queue
    opens: float
    back_by: float
    tail: float  # from its landing
    next_by: float  # on a drone's first slot, as the day is walked backwards
    next_tail: float


class Pooled:
    """A route met on the way, in an open-addressed hash table."""

    key: Bits
    value: float
    plan_value: float
    profile: Index
    start: Index
    visits: Index


class Status(Manner):
    random: Bits
    stamp: int  # of the current iteration
    filling: Index  # of the insertions since a visit was last taken out
    scan: int  # of the current look through nodes or sites
    max_visits: Index
    first_head: Index
    types: Index
    neighbours: Index  # per site
    changed_nodes: Index
    changed_routes: Index
    changed_sites: Index
    unsaved_nodes: Index
    queued: Index
    spare: Index  # the empty slot on offer, or NONE
    served: Index  # required sites in a route
    served_before: Index
    best_served: Index
    pooled_routes: Index
    pooled_sites: Index
    pooling: bool
    limited: bool  # whether any profile has a limit that a route could break
    straight: bool  # whether legs are straight and short enough for `rough_gain`
    two_ended: bool  # whether any site is a part of an area
    linked: bool  # whether any type has a radio link
    windowed: bool  # whether any site has a time window
    timed: bool  # whether there are days
    bent: bool  # as in `Crews`
    tidying: bool  # only the timetable may change, and at no loss of value
    order_given: bool  # each drone flies its slots in their order
    feasible: bool
    arc_term: float
    value: float
    best_value: float
    value_change: float
    km_change: float
    km_price: float  # steers towards slack where range is scarce; not part of `value`
    shadow_price: float  # roughly what a kilometre of range earns there
    work_km: float  # what a minute at a site counts as in those prices; 0 unless time is scarce
    shrink: float  # routes count as this share of themselves, to let an iteration overfill them
    leeway: float  # the minutes by which it may miss time windows meanwhile
    visit_minutes: float  # of a typical visit, with the way there
    down_by: float  # the last landing that a day allows
    wanted_from: float  # when a flight that is to be offered should take off
    wanted_by: float
    # With days. The first two are what insertion goes by; none is part of `value`.
    crew_price: float  # of a minute
    day_limit: float
    minute_price: float  # of a minute in the air, which steers idle drones towards slack
    crew_guide: float  # steers towards shorter days, beyond their cost
    crew_shadow: float  # roughly what a minute of a day earns, where time is scarce
    timetable_warmth: float  # the share of the temperature for moves that change no flight


class State(NamedTuple):
    legs: LegTable
    neighbours: Ints  # (sites, k), the site itself first; NONE for one outside this part
    carries: Bools  # (launch points * drone types, sensors)
    sites: Records[Site]
    profiles: Records[FleetProfile]
    nodes: Records[Node]
    exposures: Records[Exposure]  # by node; empty without a radio link
    timings: Records[Timing]  # two a node: up to leaving it, and from reaching it; or empty
    routes: Records[Route]
    days: Records[Day]
    stops: Records[Stop]
    duties: Records[Duty]
    status: Records[Status]  # one record
    old_nodes: Records[Node]  # the undo journal, by position in `lists`
    old_routes: Records[Route]
    lists: Ints  # the rows named below
    keys: Floats  # for sorting
    pool: Records[Pooled]
    pooled_sites: Ints  # a site and a place a row


class PlainState(State):
    """Of a job with no link, time windows, areas or days, whose code is then not compiled."""

    skips_optional_kernels = True


CHANGED_NODES, CHANGED_ROUTES, CHANGED_SITES, UNSAVED, QUEUE, FRONTIER, CHAIN, ORDER = range(8)
CHAIN_PLACES, BEST_AFTER, BEST_PLACE, BEST_PROFILE, BEST_ORDER = range(8, 13)
BEST_STOP, BEST_HASTE = range(13, 15)
LISTS = 15

# The columns of `Routes.schedule`. A rank is a stop's number within its day.
DAY, RANK, LAUNCH, HASTE = range(4)


class Routes(NamedTuple):
    """A plan in flat arrays. A drone's routes are consecutive, in the order flown."""

    sites: Ints
    places: Ints  # where each visit begins
    starts: Ints  # one more than there are routes
    profiles: Ints
    drones: Ints  # a label that no other drone of any type or day has
    schedule: Ints  # a row a route; all 0 for a job without days

    @property
    def sizes(self) -> Ints:
        return np.diff(self.starts)
