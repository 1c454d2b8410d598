"""Which way to fly each part of an area, where only the order is given."""

from dataclasses import replace

import numpy as np

from riskroute.geo.distance import distance_km
from riskroute.model.plan import Flight, leg_ends
from riskroute.model.problem import Problem


def shortest_ways(problem: Problem, flight: Flight) -> Flight:
    """The flight whose legs are shortest, as straight lines."""
    if problem.parts.keys().isdisjoint(flight.sites):
        return flight
    origins, destinations = leg_ends(problem, replace(flight, backwards=frozenset()))
    stops = np.array([origins[0], *destinations])
    # (stop, way): where it is entered, and so the other way round where it is left.
    entries = problem.places[np.column_stack([stops, problem.other_ends[stops]])]
    legs = distance_km(entries[:-1, ::-1, None], entries[1:, None], problem.geographic)
    km, came_from = np.zeros(2), []
    for leg in legs:
        came_from.append((km[:, None] + leg).argmin(axis=0))
        km = (km[:, None] + leg).min(axis=0)
    way, backwards = 0, []
    for row, ways in zip(flight.sites[::-1], came_from[::-1], strict=False):
        if (way := ways[way]) and row in problem.parts:
            backwards.append(row)
    return replace(flight, backwards=frozenset(backwards))
