"""One table for all drone types, from the level legs of each and the times that it takes."""

import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from riskroute.legs.flown.arrivals import Arrivals
from riskroute.legs.flown.scenery import Landscape
from riskroute.legs.leg import reach_km
from riskroute.legs.profile import Profile, profile_of, with_vertical
from riskroute.legs.straight import Legs
from riskroute.legs.table import LegTable, no_layers
from riskroute.model.evaluation.ruler import Ruler
from riskroute.model.fleet import DroneType
from riskroute.model.mission import climb_seconds, vertical_seconds
from riskroute.model.problem import Problem, place_count, places_named
from riskroute.model.surroundings import LEAST_GROUND_SPEED_MS
from riskroute.runtime.errors import InputError

MAX_TIMED_LEGS = 300_000_000  # 2.4 GB
MAX_TIMED_SITES = 10_000


class Timed(NamedTuple):
    table: LegTable
    profiles: list[list[Profile]]  # by type
    layers: list[tuple[Legs, int]]  # where each layer of the table came from


def timed_legs(paths: Sequence[Legs], landscape: Landscape, ruler: Ruler) -> Timed:
    """`paths` are the level legs of each type; types may share them. `ruler` is for areas."""
    problem, count = landscape.problem, len(landscape.problem.places)
    layers = [
        (own, k) for own in dict.fromkeys(paths) for k in range(len(own.table.length_km) or 1)
    ]
    profiles = [
        [_lifted(each, landscape) for each in own.profiles(row)] for row, own in enumerate(paths)
    ]
    # Types that fly alike share their timing.
    alike: dict[object, tuple[Legs, Profile]] = {}
    for own, listed, drone in zip(paths, profiles, problem.drones, strict=True):
        level = landscape.is_level(drone.altitude_m)
        straight = level and not len(own.table.length_km) and not problem.parts
        for at, profile in enumerate(listed):
            if profile.max_sites and not (profile.steady or straight):
                rates = (
                    drone.speed_ms,
                    drone.accel_ms2,
                    drone.jerk_ms3,
                    drone.climb_ms,
                    drone.descent_ms,
                )
                key = own, profile.layer, drone.altitude_m, rates, reach_km(profile)
                alike.setdefault(key, (own, profile))
                listed[at] = profile._replace(timing_layer=list(alike).index(key))
    _check_size(problem, len(alike))
    timing = np.zeros((len(alike), count, count, 2) if alike else (0, 0, 0, 2), np.float32)
    arrivals = Arrivals(problem, ruler)
    for own_timing, (own, profile) in zip(timing, alike.values(), strict=True):
        from riskroute.legs.flown.timetable import fill_timing

        fill_timing(own_timing, own, profile, landscape, arrivals.timed(profile))
    table = _stacked(layers)._replace(timing=timing, crossings=arrivals.crossings)
    missing_km = _missing_km(table, profiles, problem.weather.wind_ms)
    for row, (own, listed) in enumerate(zip(paths, profiles, strict=True)):
        most_km = min(profile_of(problem, row).max_range_km, missing_km / 2)
        listed[:] = (
            each._replace(
                layer=layers.index((own, each.layer)), missing_km=missing_km, max_range_km=most_km
            )
            for each in listed
        )
    return Timed(table, profiles, layers)


def _lifted(profile: Profile, landscape: Landscape) -> Profile:
    """With its take-off and landing, or grounded if it can make neither."""
    problem = landscape.problem
    drone, ends = (
        problem.drones[profile.drone_type],
        problem.places[[profile.takeoff, profile.landing]],
    )
    if drone.altitude_m is None:
        return profile
    if problem.crew.launch_points:  # those in use are clear of all that is tall
        return _climbing(profile, drone, drone.altitude_m, drone.altitude_m, 0)
    home_m, away_m = landscape.ground_m(ends).tolist()
    if math.isnan(home_m + away_m) or any(map(landscape.too_near, ends)):
        return profile._replace(max_sites=0)
    first_m, last_m = landscape.stop_heights_m(ends, drone.altitude_m).tolist()
    return _climbing(profile, drone, first_m - home_m, last_m - home_m, away_m - home_m)


def _climbing(
    profile: Profile, drone: DroneType, first_m: float, last_m: float, landing_m: float
) -> Profile:
    profile = profile._replace(climb_minutes=climb_seconds(drone, first_m) / 60)
    return with_vertical(profile, vertical_seconds(drone, first_m, last_m, landing_m) / 60)


def _check_size(problem: Problem, layers: int) -> None:
    most = min(MAX_TIMED_SITES, math.isqrt(MAX_TIMED_LEGS // max(layers, 1)))
    if layers and place_count(problem) > most:
        among = "with areas" if problem.parts else "over terrain, tall sites or zones"
        raise InputError(
            f"{places_named(problem)} are more than the limit of {most:,} for this fleet {among}; "
            "plan the job in parts"
        )


def _stacked(layers: list[tuple[Legs, int]]) -> LegTable:
    first = layers[0][0]
    if all(own is first for own, _ in layers):
        return first.table
    places = np.arange(len(first.points))
    lengths, hazards = zip(
        *(own.between(places[:, None], places, k) for own, k in layers), strict=True
    )
    risky = any(each.any() for each in hazards)
    return first.table._replace(
        length_km=np.array(lengths), extra_hazard=np.array(hazards) if risky else no_layers()
    )


def _missing_km(table: LegTable, profiles: list[list[Profile]], wind_ms: float) -> float:
    """Twice the range that any real flight can use, or infinite if every leg exists."""
    listed = [each for own in profiles for each in own]
    ranges = table.timing[..., 1]
    real = np.isfinite(ranges)
    no_headway = any(each.speed_ms - wind_ms < LEAST_GROUND_SPEED_MS for each in listed)
    if real.all() and not no_headway and all(each.missing_km == math.inf for each in listed):
        return math.inf
    slowing = max(
        each.speed_ms / max(each.speed_ms - wind_ms, LEAST_GROUND_SPEED_MS) for each in listed
    )
    straight = 1.6 * slowing * float(np.linalg.norm(np.ptp(table.points, axis=0)))
    longest = max(straight, float(ranges.max(where=real, initial=1.0)))
    level = max((each.missing_km for each in listed if each.missing_km < math.inf), default=0.0)
    return max(2 * longest * (len(table.points) + 1), level)
