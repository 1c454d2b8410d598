"""A drone type in the numbers that fast code reads."""

import math
from typing import NamedTuple

from riskroute.model.evaluation.evaluator import TOLERANCE
from riskroute.model.mission import ACCELERATION_SHARE, JERK_SHARE
from riskroute.model.problem import Problem
from riskroute.runtime.formulas import Amount

UNLIMITED = 2**30
ANY_HAZARD = 1e29  # an infinite hazard marks what cannot be flown, so it must exceed every limit


class Profile(NamedTuple):
    """A drone type on one layer of legs. A range or endurance that is not given is infinite."""

    drone_type: int
    layer: int
    takeoff: int  # places
    landing: int
    minutes_per_km: float
    hazard_per_km: float
    flight_hazard: float
    drone_value: float
    flight_cost: float
    km_cost: float
    minute_cost: float  # of flying from stop to stop
    max_range_km: float
    max_minutes: float
    max_hazard: float
    max_sites: int  # 0 for a type that cannot take off
    missing_km: float  # stands in for a leg that does not exist, as infinity would spoil sums
    link_km: float  # below 0 without a radio link
    # The rest is for a type that does not keep a steady speed, having a height or meeting wind.
    steady: bool
    timing_layer: int  # -1 where legs are straight and level, and timed as they are needed
    flight_minutes: float  # of the take-off and the landing
    climb_minutes: float  # of the take-off alone
    hazard_per_minute: float  # beyond the time at a steady speed
    speed_ms: float
    wind_east_ms: float
    wind_north_ms: float
    acceleration: float  # as achieved; 0 without a height, when speed changes at once
    jerk: float
    climb_ms: float
    descent_ms: float


def profile_of(problem: Problem, drone_type: int, tolerance: float = TOLERANCE / 2) -> Profile:
    """The type before any leg is known; `Legs.profiles` puts it on the problem's own.

    Half the evaluator's tolerance admits a flight exactly at a limit, and leaves room for drift.
    """
    drone, floor = problem.drones[drone_type], problem.min_survival

    def limit(given: float | None) -> float:
        return math.inf if given is None else given * (1 - drone.reserve_share) * (1 + tolerance)

    height, (wind_east, wind_north) = drone.altitude_m, problem.weather.wind
    return Profile(
        drone_type,
        0,
        *problem.ends(drone),
        minutes_per_km=drone.minutes_per_km,
        hazard_per_km=problem.risk.hazard_per_km(drone),
        flight_hazard=problem.risk.hazard_per_flight,
        drone_value=drone.value,
        flight_cost=drone.flight_cost,
        km_cost=drone.km_cost,
        minute_cost=0.0,
        max_range_km=limit(drone.range_km),
        max_minutes=limit(drone.endurance_min),
        max_hazard=math.log1p(tolerance) - math.log(floor) if floor else ANY_HAZARD,
        max_sites=0 if problem.stays_down(drone) else problem.max_sites_per_flight or UNLIMITED,
        missing_km=math.inf,
        link_km=-1.0 if drone.link_km is None else drone.link_km * (1 + tolerance),
        steady=height is None and not problem.weather.wind_ms,
        timing_layer=-1,
        flight_minutes=0.0,
        climb_minutes=0.0,
        hazard_per_minute=problem.risk.hazard_per_minute,
        speed_ms=drone.speed_ms,
        wind_east_ms=wind_east,
        wind_north_ms=wind_north,
        acceleration=0.0 if height is None else ACCELERATION_SHARE * drone.accel_ms2,
        jerk=JERK_SHARE * drone.jerk_ms3,
        climb_ms=drone.climb_ms,
        descent_ms=drone.descent_ms,
    )


def with_vertical(profile: Profile, minutes: Amount) -> Profile:
    """With this long for the take-off and the landing."""
    hazard = profile.flight_hazard + profile.hazard_per_minute * minutes
    return profile._replace(flight_minutes=minutes, flight_hazard=hazard)
