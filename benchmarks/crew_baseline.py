"""The usual way to plan a crew's day. For one drone type."""

from dataclasses import replace

import numpy as np

import riskroute
from riskroute import Crew, Problem, Sites
from riskroute.flight.launching import in_sight
from riskroute.legs.choose import legs_for
from riskroute.model.plan import flights_of
from riskroute.planning.finish import finish


def cluster_first(problem: Problem, seconds: float, careful: bool) -> riskroute.Plan:
    """Cluster by radius, tour the clusters, and plan each one's flights for the least time."""
    seen = in_sight(problem)[:, 0]
    centres = _cover(seen) if careful else _leaders(seen)
    km = legs_for(problem).between(problem.first_launch + centres[:, None], np.arange(len(seen.T)))[
        0
    ]
    nearest = np.where(seen[centres], km, np.inf).argmin(axis=0)
    flights = []
    for at in _tour(problem, centres):
        rows = np.flatnonzero((nearest == at) & seen.any(axis=0))
        alone = _from_one_stop(problem, centres[at], rows)
        found = riskroute.plan(alone, time_limit=max(seconds * len(rows) / len(nearest), 0.2))
        flights += [
            replace(
                own,
                sites=tuple(rows[list(own.sites)].tolist()),
                via=None,
                launch=int(centres[at]),
                start_min=None,
            )
            for own in sorted(flights_of(found), key=lambda own: own.start_min)
        ]
    return finish(problem, flights)


def _leaders(seen: np.ndarray) -> np.ndarray:
    """The first site that is still out of sight is the next centre. Launch points are the sites."""
    left, centres = seen.any(axis=0), []
    while left.any():
        centres.append(int(left.argmax()))
        left &= ~seen[centres[-1]]
    return np.array(centres)


def _cover(seen: np.ndarray) -> np.ndarray:
    """Take the launch point that sees most of what is left; then drop those that add nothing."""
    left, centres = seen.any(axis=0), []
    while left.any():
        centres.append(int(seen[:, left].sum(axis=1).argmax()))
        left &= ~seen[centres[-1]]
    for centre in centres[::-1]:
        others = [own for own in centres if own != centre]
        if seen[others].any(axis=0)[seen[centre]].all():
            centres = others
    return np.array(centres)


def _tour(problem: Problem, centres: np.ndarray) -> list[int]:
    stops = problem.places[problem.first_launch + centres]
    sites = Sites(stops, required=True, geographic=problem.geographic)
    car = Problem(sites, problem.bases, [riskroute.DroneType(count=1, km_cost=1)])
    return list(flights_of(riskroute.plan(car, iterations=50_000))[0].sites)


def _from_one_stop(problem: Problem, launch: int, rows: np.ndarray) -> Problem:
    given = problem.sites
    sites = Sites(
        given.positions[rows],
        given.values[rows],
        minutes=given.minutes[rows],
        required=True,
        geographic=problem.geographic,
    )
    crew = Crew(hour_cost=problem.crew.hour_cost, max_airborne=problem.crew.max_airborne)
    return replace(problem, sites=sites, bases=[problem.crew.launch_points[launch]], crew=crew)
