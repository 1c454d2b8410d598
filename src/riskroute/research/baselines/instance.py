"""A problem with one drone type, as the baselines read it."""

import math
from collections.abc import Collection
from typing import NamedTuple

import numpy as np

from riskroute.flight.course import Course, courses_of
from riskroute.flight.solo import solo
from riskroute.flight.tasks import has_sensor
from riskroute.legs.choose import legs_for
from riskroute.model.arrays import Ints
from riskroute.model.features import refuse_beyond
from riskroute.model.problem import Problem
from riskroute.runtime.errors import InputError

# What every baseline supports. Backups are a permission, so making none breaks no rule.
SUPPORTS = frozenset(
    {"backups", "fleet_limit", "range", "endurance", "min_survival", "max_sites"}
    | {"costs", "flight_risk", "site_risk", "sensors"}
)


class Instance(NamedTuple):
    course: Course
    sites: Ints  # those that the drone may serve
    most_routes: int


def prepare(problem: Problem, method: str, most_sites: int, also: Collection[str] = ()) -> Instance:
    """Refuse what the method cannot do. `also` names what it supports beyond the others."""
    refuse_beyond(problem, SUPPORTS.union(also), f"method {method!r}", "the default method can")
    count, drone = len(problem.sites), problem.drones[0]
    if count > most_sites:
        raise InputError(
            f"method {method!r} takes at most {most_sites:,} sites, not {count:,}; "
            "the default method takes more"
        )
    course = courses_of(problem, 0)[0]
    if course.profile.hazard_per_km == 0 and drone.km_cost == 0:
        course = course._replace(profile=course.profile._replace(km_cost=_token_km_cost(problem)))
    # On straight legs, no route can hold a site that is out of reach on its own.
    straight = not len(course.legs.length_km)
    served = solo(problem, 0, np.arange(count)).allowed if straight else has_sensor(problem, 0)
    most_routes = count * problem.max_visits if drone.count is None else drone.count
    return Instance(course, np.flatnonzero(served), most_routes)


def _token_km_cost(problem: Problem) -> float:
    """Where distance is free, a cost too small to outweigh a site makes ties go to short routes."""
    values = problem.sites.values
    span = float(np.ptp(legs_for(problem).points, axis=0).sum())
    if problem.matrices is not None:
        lengths = problem.matrices.length_km
        span = float(lengths.max(where=lengths < math.inf, initial=0.0))
    least = float(values[values > 0].min()) if values.any() else 1.0
    return 1e-9 * least / max(span, 1.0)
