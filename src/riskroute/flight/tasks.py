"""A problem's sites as tasks, and a plan's routes as segments."""

from collections.abc import Sequence

import numpy as np

from riskroute.flight.segment import Segment, Task, join, takeoff_and_landing, travel
from riskroute.legs.leg import Leg, cruise
from riskroute.legs.profile import Profile, profile_of, with_vertical
from riskroute.model.arrays import Bools
from riskroute.model.mission import LEAST_HOLD_S
from riskroute.model.plan import Plan, Route, mission_of
from riskroute.model.problem import Problem
from riskroute.runtime.records import Records, records


def tasks_of(problem: Problem) -> Records[Task]:
    sites, tasks = problem.sites, records(len(problem.sites), Task)
    tasks.value, tasks.minutes, tasks.hazard = sites.values, sites.minutes, -np.log1p(-sites.risks)
    if any(drone.altitude_m for drone in problem.drones):
        # As `hold_seconds`. Types without a height are charged that second too, to be safe.
        tasks.minutes = np.maximum(np.ceil((sites.minutes * 60).round(3)), LEAST_HOLD_S) / 60
        tasks.minutes[list(problem.parts)] = 0
    return tasks


def has_sensor(problem: Problem, drone_type: int) -> Bools:
    """The sites whose sensor this type carries."""
    drone, sensors = problem.drones[drone_type], problem.sites.sensors
    carried = {sensor: drone.carries(sensor) for sensor in set(sensors)}
    if all(carried.values()):
        return np.ones(len(sensors), dtype=bool)
    return np.array([carried[sensor] for sensor in sensors], dtype=bool)


def legs_flown(profile: Profile, routes: Sequence[Route]) -> Leg:
    """The legs of these routes of one type, end to end, along the paths that they take."""
    km = np.array([leg for route in routes for leg in route.leg_lengths_km])
    hazard = np.array([leg for route in routes for leg in route.leg_hazards])
    leg = cruise(profile, km, 0.0)._replace(hazard=hazard)
    if profile.steady:
        return leg
    missions = list(filter(None, map(mission_of, routes)))
    minutes = np.array([each for mission in missions for each in mission.leg_minutes])
    ranges = np.array([each for mission in missions for each in mission.leg_ranges_km])
    return leg._replace(minutes=minutes, range_km=ranges)


def flights_flown(plan: Plan) -> tuple[Profile, Segment]:
    """Each route's profile and segment, as arrays. No path has to be found for this."""
    problem, routes = plan.problem, plan.routes
    rows = {drone.name: row for row, drone in enumerate(problem.drones)}
    types = np.array([rows[route.drone_type] for route in routes], dtype=np.int64)
    columns = zip(*(profile_of(problem, row) for row in rows.values()), strict=True)
    profiles = Profile._make(np.array(column)[types] for column in columns)
    km, minutes, range_km, hazard, vertical = np.reshape(list(map(_sums, routes)), (-1, 5)).T
    profiles = with_vertical(profiles, vertical)
    visits = np.array([len(route.sites) for route in routes], dtype=np.int64)
    sites = [problem.sites.index[site] for route in routes for site in route.sites]
    tasks, owner = (
        tasks_of(problem)[np.array(sites, dtype=np.int64)],
        np.repeat(np.arange(len(routes)), visits),
    )
    at_sites, worth = (
        np.bincount(owner, each, len(routes)) for each in (tasks.hazard, tasks.value)
    )
    way = travel(profiles, Leg(km, minutes - vertical, range_km, hazard + at_sites))
    return profiles, join(takeoff_and_landing(profiles), way._replace(worth=worth, visits=visits))


def _sums(route: Route) -> tuple[float, ...]:
    mission = mission_of(route)
    range_km = sum(mission.leg_ranges_km) if mission else route.length_km
    vertical = mission.vertical_minutes if mission else 0.0
    return route.length_km, route.minutes, range_km, sum(route.leg_hazards), vertical
