"""Compiled access to a `LegTable`."""

import math

from riskroute.geo.distance import ARC_TERM, EQUATOR_KM, POLE_KM, SHORT_CHORD_KM, heading, long_arc
from riskroute.legs.leg import Leg, cruise, delayed
from riskroute.legs.profile import Profile
from riskroute.legs.table import LegTable
from riskroute.legs.timing import straight_timing
from riskroute.model.arrays import Floats, Ints
from riskroute.runtime.jit import inline_kernel, inner_kernel, lean_kernel

_long_arc = inner_kernel(long_arc)


@inline_kernel
def leg_length(table: LegTable, layer: int, origin: int, destination: int) -> float:
    if len(table.length_km):
        return table.length_km[layer, origin, destination]
    return straight_km(table, origin, destination)


@inline_kernel
def straight_km(table: LegTable, origin: int, destination: int) -> float:
    points = table.points
    dx = points[origin, 0] - points[destination, 0]
    dy = points[origin, 1] - points[destination, 1]
    if not table.on_globe:
        return math.sqrt(dx * dx + dy * dy)
    dz = points[origin, 2] - points[destination, 2]
    chord = math.sqrt(dx * dx + dy * dy + dz * dz)
    if chord <= SHORT_CHORD_KM:
        return chord * (1 + ARC_TERM * chord * chord)
    half_chord = math.sqrt((dx * dx + dy * dy) / EQUATOR_KM**2 + dz * dz / POLE_KM**2) / 2
    return _long_arc(half_chord, points[origin, 2] / POLE_KM, points[destination, 2] / POLE_KM)  # type: ignore[arg-type, return-value]


@inline_kernel
def leg_between(table: LegTable, profile: Profile, origin: int, destination: int) -> Leg:
    """Both are places of arrival: a part of an area belongs to the leg that leads to it."""
    if profile.steady:
        # The compiler drops the addition of -0, though not of 0.
        return _level_leg(table, profile, origin, destination, -0.0, -0.0)
    return _flown_leg(table, profile, origin, destination)


@inline_kernel
def _level_leg(
    table: LegTable, profile: Profile, origin: int, destination: int, km: float, extra_hazard: float
) -> Leg:
    """With this much added."""
    km += leg_length(table, profile.layer, origin, destination)
    if len(table.extra_hazard):
        extra_hazard += table.extra_hazard[profile.layer, origin, destination]
    return cruise(profile, min(km, profile.missing_km), extra_hazard)


@inner_kernel
def _flown_leg(table: LegTable, profile: Profile, origin: int, destination: int) -> Leg:
    start, km, extra_hazard = origin, 0.0, 0.0
    if len(table.crossings):
        start, part = table.crossings[origin].exit, table.crossings[destination]
        km, extra_hazard = part.km, part.extra_hazard
    leg = _level_leg(table, profile, start, destination, km, extra_hazard)
    if profile.timing_layer >= 0:
        minutes = table.timing[profile.timing_layer, origin, destination, 0]
        range_km = table.timing[profile.timing_layer, origin, destination, 1]
    else:
        east, north = heading_between(table, origin, destination)
        minutes, range_km = straight_timing(profile, leg.km, east, north)
    if range_km == math.inf:
        minutes, range_km = profile.missing_km * profile.minutes_per_km, profile.missing_km
    return delayed(profile, leg, minutes, range_km)


@inline_kernel
def heading_between(table: LegTable, a: int, b: int) -> tuple[float, float]:
    at = table.points
    return heading((at[a, 0], at[a, 1], at[a, 2]), (at[b, 0], at[b, 1], at[b, 2]), table.on_globe)


@lean_kernel
def legs_between(
    table: LegTable, profile: Profile, origins: Ints, destinations: Ints, legs: Floats
) -> None:
    """Fill a column of `legs` for each pair."""
    for pair in range(len(origins)):
        leg = leg_between(table, profile, origins[pair], destinations[pair])
        legs[0, pair], legs[1, pair], legs[2, pair], legs[3, pair] = leg
