"""What time windows make of consecutive legs and tasks. Two such timings join in constant time.

This is the scheme of Vidal, Crainic, Gendreau and Prins (2013). Times count from the day's start.
"""

import math
from functools import lru_cache
from typing import Any, NamedTuple

import numpy as np

from riskroute.legs.choose import legs_for
from riskroute.legs.profile import Profile
from riskroute.model.arrays import Floats
from riskroute.model.day.timetable import ROUNDING_MIN
from riskroute.model.mission import LEAST_HOLD_S, SETTLING_S
from riskroute.model.problem import Problem
from riskroute.runtime.formulas import Amount, formula

# Half the evaluator's rounding admits an arrival exactly as a window closes.
ON_TIME = ROUNDING_MIN / 2


class Timing(NamedTuple):
    minutes: Amount  # if the drone never waits
    ends_from: Amount  # however early it begins
    starts_by: Amount
    late: Amount  # by so much it misses a window, however early it begins


@formula
def climbing(profile: Profile) -> Timing:
    return Timing(profile.climb_minutes, profile.climb_minutes, math.inf, 0.0)


@formula
def landing(profile: Profile, down_by: Amount) -> Timing:
    minutes = profile.flight_minutes - profile.climb_minutes
    return Timing(minutes, 0.0, down_by - minutes, 0.0)


@formula
def working(minutes: Amount, earliest: Amount, latest: Amount) -> Timing:
    """If `latest` is the sooner, the drone must be there by then and wait."""
    return Timing(minutes, earliest + minutes, latest, 0.0)


@formula
def then(first: Timing, leg_minutes: Amount, second: Timing) -> Timing:
    arrives_from = first.ends_from + leg_minutes
    return Timing(
        first.minutes + leg_minutes + second.minutes,
        np.maximum(arrives_from + second.minutes, second.ends_from),
        np.minimum(first.starts_by, second.starts_by - leg_minutes - first.minutes),
        np.maximum(np.maximum(first.late, second.late), arrives_from - second.starts_by),
    )


@formula
def release(flight: Timing) -> Amount:
    """The first take-off at which it waits least in the air. An earlier one lands no sooner."""
    return np.minimum(flight.ends_from - flight.minutes, flight.starts_by)


@formula
def airborne_minutes(flight: Timing) -> Amount:
    return np.maximum(flight.minutes, flight.ends_from - flight.starts_by)


@formula
def meets_windows(profile: Profile, flight: Timing, leeway: Amount = 0.0) -> Amount:
    """And within the endurance, with its waits."""
    in_time = flight.late <= ON_TIME + leeway
    return in_time & (flight.ends_from - flight.starts_by <= profile.max_minutes + leeway)


@formula
def loaded(record: Any) -> Timing:
    return Timing(record.minutes, record.ends_from, record.starts_by, record.late)


@formula
def store_timing(record: Any, timing: Timing) -> None:
    record.minutes, record.ends_from, record.starts_by, record.late = timing


@lru_cache(maxsize=2)
def arrival_windows(problem: Problem) -> tuple[Floats, Floats]:
    """By site, for the end of the leg that leads there, which for a part is when it is flown.

    A part's are narrowed, to be safe for every type, either way round, and for a halt before it.
    """
    earliest, latest = problem.sites.earliest.copy(), problem.sites.latest.copy()
    if problem.parts and problem.has_windows:
        legs, rows = legs_for(problem), np.array(list(problem.parts))
        ends = np.array([rows, problem.other_ends[rows]])
        profiles = [legs.profiles(row)[0] for row in range(len(problem.drones))]
        minutes = np.vstack([legs.flown(own, ends[::-1], ends).minutes for own in profiles])
        halt = max(map(_halt_minutes, profiles))
        earliest[rows] += (earliest[rows] > 0) * minutes.max(axis=0)
        latest[rows] += np.maximum(minutes.min(axis=0) - 2 * halt, 0)
        earliest += (earliest > 0) * halt
    return earliest, latest


def _halt_minutes(profile: Profile) -> float:
    """The most that coming to rest for the shortest of waits can cost."""
    if not profile.acceleration:
        return 0.0
    ramp = profile.speed_ms / profile.acceleration + profile.acceleration / profile.jerk
    return (ramp + SETTLING_S + LEAST_HOLD_S) / 60
