"""Lays flights on a ruler, for the evaluator."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from riskroute.model.arrays import Via
from riskroute.model.evaluation.ruler import Ruler
from riskroute.model.mapping.areas import Part
from riskroute.model.mission import Trace
from riskroute.model.plan import Flight, leg_ends
from riskroute.model.problem import Problem


class Measured(NamedTuple):
    """Legs, each with the part of an area that it leads to, if any."""

    via: list[Via]
    lengths_km: list[float]
    extra_hazards: list[float]
    forbidden: list[bool]
    traces: list[Trace]  # none at constant speed


def measure(
    problem: Problem, flights: list[Flight], ruler: Ruler, altitude_m: float | None
) -> Iterator[Measured]:
    """All legs go to the ruler at once, since a plan may have a flight for every site."""
    origins: list[int] = []
    destinations: list[int] = []
    via: list[Via] = []
    for flight in flights:
        starts, ends = leg_ends(problem, flight)
        origins += starts
        destinations += ends
        for a, b, bends in zip(starts, ends, flight.via or [None] * len(starts), strict=True):
            via.append(ruler.safest_via(a, b, flight.drone_type) if bends is None else bends)
    traced = bool(altitude_m or problem.weather.wind_ms)
    legs = _along(ruler, origins, destinations, via, traced)
    if problem.parts:
        _add_parts(problem, ruler, legs, destinations)
    own = slice(0, 0)
    for flight in flights:
        own = slice(own.stop, own.stop + len(flight.sites) + 1)
        yield Measured._make([column[own] for column in legs])


def measure_parts(problem: Problem, ruler: Ruler, entries: list[int]) -> Measured:
    """The parts with an end at these places, each flown from there."""
    exits = problem.other_ends[entries].tolist()
    ways = [(problem.parts[min(a, b)], a > b) for a, b in zip(entries, exits, strict=True)]
    bends = [tuple(part.path(backwards)[1:-1]) for part, backwards in ways]
    parts = _along(ruler, entries, exits, bends, True)
    return parts._replace(traces=[_marked(parts.traces[at], *way) for at, way in enumerate(ways)])


def _along(
    ruler: Ruler, origins: list[int], destinations: list[int], via: list[Via], traced: bool
) -> Measured:
    legs = np.array(origins, np.int64), np.array(destinations, np.int64), via
    lengths, hazards, forbidden = (column.tolist() for column in ruler.measure(*legs))
    return Measured(via, lengths, hazards, forbidden, ruler.trace(*legs) if traced else [])


def _add_parts(problem: Problem, ruler: Ruler, legs: Measured, destinations: list[int]) -> None:
    rows = np.flatnonzero(problem.other_ends[destinations] != destinations).tolist()
    if not rows:
        return
    parts = measure_parts(problem, ruler, [destinations[leg] for leg in rows])
    for leg, (_, km, hazard, forbidden, own) in zip(rows, zip(*parts, strict=True), strict=True):
        legs.lengths_km[leg] += km
        legs.extra_hazards[leg] += hazard
        legs.forbidden[leg] |= forbidden
        way = legs.traces[leg]
        legs.traces[leg] = Trace(
            way.waypoints + own.waypoints[1:],
            (way.grounds_m[0], own.grounds_m[1]),
            max(way.highest_m, own.highest_m),
            way.fault or own.fault,
        )


def _marked(trace: Trace, part: Part, backwards: bool) -> Trace:
    """A trace has all the corners of the path, and others between them where it climbs."""
    corners, shooting, piece = part.path(backwards)[1:], part.shooting(backwards), 0
    waypoints = trace.waypoints[:1]
    for waypoint in trace.waypoints[1:]:
        waypoints.append(waypoint._replace(part=part.id, shooting=shooting[piece]))
        piece += waypoint.at == corners[piece] and piece < len(corners) - 1
    return trace._replace(waypoints=waypoints)
