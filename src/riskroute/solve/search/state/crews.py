"""The crews and their days, as the search reads them."""

import math
from typing import NamedTuple

import numpy as np

from riskroute.flight.launching import drive_matrix, launch_points_near
from riskroute.legs.choose import legs_for
from riskroute.legs.lookup import leg_length
from riskroute.legs.profile import UNLIMITED
from riskroute.legs.table import LegTable, no_layers
from riskroute.model.arrays import Floats, Ints
from riskroute.model.day.timetable import longest_day
from riskroute.model.fleet import DroneType
from riskroute.model.problem import Problem
from riskroute.runtime.jit import inline_kernel
from riskroute.runtime.records import Records, records
from riskroute.solve.search.state.records import NONE, Day, Duty, FleetProfile, Stop

# Drones at one stop must not meet as they take off and land. As shares of the time for those two:
STAGGER = 0.7  # the wait of each further drone
TURNOVER = 1.2  # the least that each flight adds to the stop


class Crews(NamedTuple):
    roads: LegTable  # among the bases and then the launch points
    minutes_per_km: float
    first_base: int
    first_launch: int
    near: Ints  # as `launch_points_near`
    width: int  # of `near`; 0 if the crews stay at their bases
    sight_rows: int  # of `carries`, for each launch point
    days: int
    day_minutes: float
    setup_minutes: float
    minute_cost: float
    most_airborne: int
    stagger_minutes: float
    turnover_minutes: float
    slow_swaps: bool  # a swap may last into the next stop
    bent: bool  # a leg round a zone may leave the radius
    delays: Floats  # by base and day, as `Day.delay`


@inline_kernel
def drive(c: Crews, origin: int, destination: int) -> float:
    return c.minutes_per_km * leg_length(
        c.roads, 0, origin - c.first_base, destination - c.first_base
    )


def crews_of(problem: Problem) -> Crews | None:
    """None if flights can be chosen with no thought for the timetable."""
    crew, bent = problem.crew, problem.has_radius and bool(problem.risk.zones)
    if not (
        bent or _take_turns(problem) or (problem.plans_days and not _only_limits_flights(problem))
    ):
        return None
    points, drives = legs_for(problem).points[problem.first_base :], bool(crew.launch_points)
    profiles = (legs_for(problem).profiles(row)[0] for row in range(len(problem.drones)))
    vertical = max(float(own.flight_minutes) for own in profiles) * bool(problem.separation_m)
    swap = max(drone.swap_minutes for drone in problem.drones)
    near = launch_points_near(problem) if drives else np.zeros((0, 0), np.int32)
    return Crews(
        LegTable(np.array(points), problem.geographic, drive_matrix(problem), no_layers()),
        crew.minutes_per_km if crew.drive_minutes is None else 1.0,
        problem.first_base,
        problem.first_launch,
        near,
        near.shape[1],
        len(problem.drones) * (drives and problem.has_radius),
        problem.days,
        longest_day(problem),
        problem.setup_minutes,
        crew.hour_cost / 60,
        crew.max_airborne or UNLIMITED,
        STAGGER * vertical,
        TURNOVER * vertical,
        drives and swap > problem.setup_minutes,
        bent,
        np.zeros((len(problem.bases), problem.days)),
    )


def _take_turns(problem: Problem) -> bool:
    """Whether one flight can make another late for a time window, by more than keeping clear."""
    if not problem.has_windows:
        return False
    swaps = any(flights_wanted(problem, drone) > 1 for drone in problem.drones)
    return swaps or _fleet(problem) > (problem.crew.max_airborne or math.inf)


def _fleet(problem: Problem) -> int:
    return sum(UNLIMITED if drone.count is None else drone.count for drone in problem.drones)


def _only_limits_flights(problem: Problem) -> bool:
    """Whether the day is merely a second limit on each flight's minutes."""
    crew, drones = problem.crew, problem.drones
    if crew.launch_points or crew.hour_cost or problem.days > 1 or problem.day_minutes is None:
        return False
    separate = problem.separation_m and any(drone.altitude_m for drone in drones)
    if _fleet(problem) > (1 if separate else crew.max_airborne or math.inf):
        return False
    return all(
        flights_wanted(problem, drone) == 1
        or drone.flights * ((drone.endurance_min or math.inf) + drone.swap_minutes)
        <= problem.day_minutes
        for drone in drones
    )


def flights_wanted(problem: Problem, drone: DroneType) -> int:
    """With a drone for every flight, flying twice helps only flights that must run at a loss."""
    plenty = drone.count is None or drone.count >= len(problem.sites) * problem.max_visits
    return 1 if plenty and not problem.sites.required.any() else drone.flights


def empty_days(
    crews: Crews | None, types: Records[FleetProfile]
) -> tuple[Records[Day], Records[Stop], Records[Duty]]:
    """A type's slots are laid out by day, and then by drone."""
    if crews is None:
        return records(0, Day), records(0, Stop), records(0, Duty)
    homes, crew_of = np.unique(types.takeoff, return_inverse=True)
    days, duties = records(len(homes) * crews.days, Day), records(int(types.slots.sum()), Duty)
    days.home, days.number = np.repeat(homes, crews.days), np.tile(range(crews.days), len(homes))
    days.delay = crews.delays[days.home - crews.first_base, days.number]
    own_days = (crews.days * crew_of[:, None] + np.arange(crews.days)).ravel()
    duties.day = np.repeat(own_days, np.repeat(types.slots // crews.days, crews.days))
    room = np.bincount(duties.day, minlength=len(days)) + 2
    days.first_stop, days.new_stop = np.cumsum(room) - room, np.cumsum(room) - 1
    stops = records(int(room.sum()), Stop)
    stops.day, stops.first_duty = np.repeat(np.arange(len(days)), room), NONE
    return days, stops, duties
