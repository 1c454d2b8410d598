"""Between the search's routes and the model's flights."""

from collections.abc import Sequence
from itertools import pairwise

import numpy as np

from riskroute.legs.choose import legs_for
from riskroute.legs.scoring import score_flights
from riskroute.model.plan import Flight, entries_of
from riskroute.model.problem import Problem
from riskroute.solve.search.state.instance import Instance
from riskroute.solve.search.state.records import (
    Routes,
)
from riskroute.solve.search.state.routes import make_routes


def to_flights(problem: Problem, instance: Instance, routes: Routes) -> list[Flight]:
    flights, visits, places = [], routes.sites.tolist(), routes.places.tolist()
    profiles, drones = routes.profiles.tolist(), routes.drones.tolist()
    drone_types = instance.profiles.drone_type[routes.profiles].tolist()
    for row, (first, stop) in enumerate(pairwise(routes.starts.tolist())):
        sites, entries, via = tuple(visits[first:stop]), places[first:stop], None
        if profiles[row] != drone_types[row]:
            via = legs_for(problem).vias(instance.profiles[profiles[row]], entries)
        backwards = frozenset(sites).difference(entries)
        flights.append(Flight(sites, drone_types[row], drones[row], via, None, backwards))
    return flights


def to_routes(problem: Problem, instance: Instance, flights: Sequence[Flight]) -> Routes:
    """A flight that is out of range on its safest legs takes the shortest, if there are such."""
    sequences: dict[object, list[Flight]] = {}
    for row, flight in enumerate(flights):
        alone = flight.drone is None or instance.profiles[flight.drone_type].flights == 1
        sequences.setdefault(row if alone else (flight.drone_type, flight.drone), []).append(flight)
    listed = [(drone, f) for drone, own in enumerate(sequences.values()) for f in own]
    return make_routes(
        [site for _, flight in listed for site in flight.sites],
        [place for _, flight in listed for place in entries_of(problem, flight)],
        [len(flight.sites) for _, flight in listed],
        [_profile(problem, instance, flight) for _, flight in listed],
        [drone for drone, _ in listed],
    )


def _profile(problem: Problem, instance: Instance, flight: Flight) -> int:
    profiles = np.flatnonzero(instance.profiles.drone_type == flight.drone_type)
    too_long = len(profiles) > 1 and score_flights(problem, [flight]).violations
    return int(profiles[-1] if too_long else profiles[0])
