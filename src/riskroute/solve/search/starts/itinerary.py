"""Anneals the crews' drives alone, on estimates of each site's worth and flying time.

This is a covering tour problem with profits. A step costs a thousandth of trying a real stop.
"""

import math
from typing import NamedTuple

from riskroute.model.arrays import Floats, Ints
from riskroute.runtime.by_reference import by_reference
from riskroute.runtime.jit import inline_kernel, inner_kernel, lean_kernel
from riskroute.runtime.records import Bits, Records
from riskroute.solve.search.state.chance import below, uniform
from riskroute.solve.search.state.records import NONE


class Shift:
    """One crew on one day."""

    home: int  # a row of `drives`
    number: int  # of the day, from 0
    abreast: float  # drones
    flights: float
    stops: int
    worth: float
    minutes: float  # in the air
    share: float  # of its sites that there is time for
    value: float
    stamp: int


class Terms:
    random: Bits
    stamp: int
    near: int  # the width of `near`
    most_stops: int  # and of `tours`
    moved: int  # sites in the journal
    day_minutes: float
    stop_minutes: float
    battery_minutes: float
    minute_cost: float
    stop_worth: float
    penalty: float  # for a stop that has no flight left


class Sketch(NamedTuple):
    launch_starts: Ints
    sites: Ints  # in reach of each launch point
    site_starts: Ints
    launches: Ints  # that reach each site
    worths: Floats
    minutes: Floats
    drives: Floats  # among the launch points and then the bases
    near: Ints  # launch points, by launch point
    terms: Records[Terms]
    shifts: Records[Shift]
    tours: Ints  # a row a shift
    shift_of: Ints  # by launch point
    owners: Ints  # by site: the launch point that serves it
    old_shifts: Records[Shift]
    old_tours: Ints
    journal: Ints  # a site and its last owner a row


@lean_kernel
def anneal_drives(sketch: Sketch, first: Ints, steps: int, hot: float, cold: float) -> None:
    """Add these stops, each on the day that gains most, and then anneal."""
    k = by_reference(sketch)
    terms = k.terms[0]
    for launch in first:
        best, most = 0, -math.inf
        for day in range(len(k.shifts)):
            gain = _try(k, NONE, launch, day, math.inf)
            best, most = (day, gain) if gain > most + 1e-9 else (best, most)
        _try(k, NONE, launch, best, -math.inf)
    for step in range(steps):
        floor = hot * (cold / hot) ** (step / steps) * math.log(1 - uniform(terms))
        day, draw = below(terms, len(k.shifts)), uniform(terms)
        stop = int(k.tours[day, below(terms, k.shifts[day].stops)]) if k.shifts[day].stops else NONE
        launch = below(terms, len(k.shift_of))
        if stop != NONE and uniform(terms) < 0.7:
            launch = k.near[stop, int(terms.near * uniform(terms) ** 2)]
        if stop == NONE or draw < 0.2:
            _try(k, launch if k.shift_of[launch] != NONE else NONE, launch, day, floor)
        elif draw < 0.3:
            _try(k, stop, NONE, day, floor)
        elif draw < 0.4:
            _reverse(k, day, floor)
        elif k.shift_of[launch] == NONE:
            _try(k, stop, launch, day, floor)
        else:
            _try(k, stop, stop, k.shift_of[launch], floor)


@inner_kernel
def _try(k: Sketch, closed: int, opened: int, day: int, floor: float) -> float:
    """Close a stop and open one on this day; either may be NONE. Undo a gain below `floor`."""
    terms = k.terms[0]
    terms.stamp, terms.moved = terms.stamp + 1, 0
    if opened != NONE and k.shifts[day].stops + 1 >= terms.most_stops:
        return -math.inf
    left = NONE if closed == NONE else k.shift_of[closed]
    if closed != NONE:
        _close(k, closed)
    if opened != NONE:
        _open(k, opened, day)
    gain = 0.0
    for index in range(len(k.shifts)):
        if k.shifts[index].stamp == terms.stamp:
            k.shifts[index].value = _value(k, index)
            gain += k.shifts[index].value - k.old_shifts[index].value
    if gain < floor:
        _undo(k)
        if opened != NONE:
            k.shift_of[opened] = NONE
        if closed != NONE:
            k.shift_of[closed] = left
    return gain


@inner_kernel
def _undo(k: Sketch) -> None:
    for entry in range(k.terms[0].moved - 1, -1, -1):
        k.owners[k.journal[entry, 0]] = k.journal[entry, 1]
    for index in range(len(k.shifts)):
        if k.shifts[index].stamp == k.terms[0].stamp:
            k.shifts[index] = k.old_shifts[index]
            for rank in range(k.shifts[index].stops):
                k.tours[index, rank] = k.old_tours[index, rank]


@inline_kernel
def _touch(k: Sketch, day: int) -> Shift:
    shift = k.shifts[day]
    if shift.stamp != k.terms[0].stamp:
        k.old_shifts[day] = shift
        shift.stamp = k.terms[0].stamp
        for rank in range(shift.stops):
            k.old_tours[day, rank] = k.tours[day, rank]
    return shift


@inline_kernel
def _give(k: Sketch, site: int, launch: int) -> None:
    terms = k.terms[0]
    k.journal[terms.moved, 0], k.journal[terms.moved, 1] = site, k.owners[site]
    terms.moved, k.owners[site] = terms.moved + 1, launch
    if launch != NONE:
        shift = _touch(k, k.shift_of[launch])
        shift.worth, shift.minutes = shift.worth + k.worths[site], shift.minutes + k.minutes[site]


@inner_kernel
def _close(k: Sketch, launch: int) -> None:
    day, kept = k.shift_of[launch], 0
    shift, k.shift_of[launch] = _touch(k, day), NONE
    for rank in range(shift.stops):
        k.tours[day, kept] = k.tours[day, rank]
        kept += k.tours[day, rank] != launch
    shift.stops = kept
    for entry in range(k.launch_starts[launch], k.launch_starts[launch + 1]):
        site, heir = k.sites[entry], NONE
        if k.owners[site] == launch:
            shift.worth, shift.minutes = (
                shift.worth - k.worths[site],
                shift.minutes - k.minutes[site],
            )
            for at in range(k.site_starts[site], k.site_starts[site + 1]):
                heir = k.launches[at] if k.shift_of[k.launches[at]] != NONE else heir
            _give(k, site, heir)


@inner_kernel
def _open(k: Sketch, launch: int, day: int) -> None:
    shift, k.shift_of[launch] = _touch(k, day), day
    best, least, here = 0, math.inf, shift.home
    for rank in range(shift.stops + 1):
        there = k.tours[day, rank] if rank < shift.stops else shift.home
        longer = k.drives[here, launch] + k.drives[launch, there] - k.drives[here, there]
        best, least, here = (rank, longer, there) if longer < least else (best, least, there)
    for rank in range(shift.stops, best, -1):
        k.tours[day, rank] = k.tours[day, rank - 1]
    k.tours[day, best], shift.stops = launch, shift.stops + 1
    for entry in range(k.launch_starts[launch], k.launch_starts[launch + 1]):
        if k.owners[k.sites[entry]] == NONE:
            _give(k, k.sites[entry], launch)


@inner_kernel
def _reverse(k: Sketch, day: int, floor: float) -> None:
    terms = k.terms[0]
    terms.stamp, terms.moved = terms.stamp + 1, 0
    shift = _touch(k, day)
    one, other = below(terms, shift.stops), below(terms, shift.stops)
    for rank in range(min(one, other), max(one, other) + 1):
        k.tours[day, rank] = k.old_tours[day, one + other - rank]
    shift.value = _value(k, day)
    if shift.value - k.old_shifts[day].value < floor:
        _undo(k)


@inner_kernel
def _value(k: Sketch, day: int) -> float:
    """A day that is too full collects an even share of what its stops have in reach."""
    terms, shift = k.terms[0], k.shifts[day]
    if shift.stops == 0:
        return 0.0
    here, fixed = shift.home, shift.stops * terms.stop_minutes
    for rank in range(shift.stops):
        fixed, here = fixed + k.drives[here, k.tours[day, rank]], k.tours[day, rank]
    fixed += k.drives[here, shift.home]
    flying = max(shift.minutes, 1e-9) / max(min(shift.abreast, shift.flights / shift.stops), 1.0)
    # The last battery of each stop is seldom used up.
    batteries = (shift.flights - 0.3 * shift.stops) * terms.battery_minutes
    share = min((terms.day_minutes - fixed) / flying, batteries / max(shift.minutes, 1e-9), 1.0)
    share, faults = max(share, 0.0), max(shift.stops - shift.flights, 0.0) + (share < 0)
    shift.share = share
    return (
        share * shift.worth - terms.minute_cost * (fixed + share * flying) - terms.penalty * faults
    )
