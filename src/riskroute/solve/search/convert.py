"""Between the search's routes and the model's flights."""

from collections.abc import Sequence
from dataclasses import replace
from itertools import groupby, pairwise

import numpy as np

from riskroute.legs.choose import legs_for
from riskroute.legs.scoring import score_flights
from riskroute.model.plan import Flight, entries_of
from riskroute.model.problem import Problem
from riskroute.solve.search.state.instance import Instance
from riskroute.solve.search.state.records import DAY, LAST_TURN, LAUNCH, TURNS_PER_MINUTE, Routes
from riskroute.solve.search.state.routes import make_routes


def to_flights(problem: Problem, instance: Instance, routes: Routes) -> list[Flight]:
    """Without their starts."""
    flights, visits, places = [], routes.sites.tolist(), routes.places.tolist()
    profiles, drones = routes.profiles.tolist(), routes.drones.tolist()
    drone_types = instance.profiles.drone_type[routes.profiles].tolist()
    days, launches = routes.schedule[:, DAY].tolist(), routes.schedule[:, LAUNCH].tolist()
    for row, (first, stop) in enumerate(pairwise(routes.starts.tolist())):
        sites, entries = tuple(visits[first:stop]), places[first:stop]
        backwards, day = frozenset(sites).difference(entries), days[row] + 1
        launch = launches[row] - problem.first_launch if problem.crew.launch_points else None
        via = None
        if profiles[row] != drone_types[row]:
            profile = instance.profiles[profiles[row] : profiles[row] + 1].copy()[0]
            if launch is not None:
                profile.takeoff = profile.landing = launches[row]
            via = legs_for(problem).vias(profile, entries)
        flights.append(
            Flight(sites, drone_types[row], drones[row], via, None, backwards, day, launch)
        )
    return flights


def to_routes(problem: Problem, instance: Instance, flights: Sequence[Flight]) -> Routes:
    """A flight that is out of range on its safest legs takes the shortest, if there are such.

    The flights' starts, or else their order, give each crew's stops.
    """
    sequences: dict[object, list[int]] = {}
    for row, flight in enumerate(flights):
        alone = flight.drone is None or instance.profiles[flight.drone_type].flights == 1
        key = row if alone else (flight.day, flight.drone_type, flight.drone)
        sequences.setdefault(key, []).append(row)
    rows = [row for own in sequences.values() for row in own]
    listed = [flights[row] for row in rows]
    return make_routes(
        [site for flight in listed for site in flight.sites],
        [place for flight in listed for place in entries_of(problem, flight)],
        [len(flight.sites) for flight in listed],
        [_profile(problem, instance, flight) for flight in listed],
        [drone for drone, own in enumerate(sequences.values()) for _ in own],
        None if instance.crews is None else np.array(_schedule(problem, flights))[rows],
    )


def _schedule(problem: Problem, flights: Sequence[Flight]) -> list[tuple[int, int, int, int]]:
    def stop_of(row: int) -> tuple[int, int, int]:
        flight = flights[row]
        home = problem.type_ends[flight.drone_type][0]
        launch = home if flight.launch is None else problem.first_launch + flight.launch
        return home, flight.day - 1, launch

    def turn(flight: Flight) -> int:
        return int(min(TURNS_PER_MINUTE * (flight.start_min or 0), LAST_TURN)) * problem.has_windows

    rows = sorted(range(len(flights)), key=lambda r: (stop_of(r)[:2], flights[r].start_min or 0))
    schedule = {
        row: (day, rank, launch, turn(flights[row]))
        for rank, ((_, day, launch), own) in enumerate(groupby(rows, stop_of))
        for row in own
    }
    return [schedule[row] for row in range(len(flights))]


def _profile(problem: Problem, instance: Instance, flight: Flight) -> int:
    profiles = np.flatnonzero(instance.profiles.drone_type == flight.drone_type)
    alone = [replace(flight, start_min=None)]
    too_long = len(profiles) > 1 and score_flights(problem, alone).violations
    return int(profiles[-1] if too_long else profiles[0])
