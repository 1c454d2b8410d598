"""Made-up jobs whose drones get in each other's way, and a check by dense sampling."""

from itertools import combinations, pairwise

import numpy as np

from riskroute import Base, Crew, DroneType, Problem, Sites, Weather
from riskroute.geo.distance import to_points
from riskroute.legs.flown.scenery import Landscape
from riskroute.model import mission as autopilot
from riskroute.model.plan import Flight, mission_of


def one_line(drones=2, fleet=None, **more):
    """Every drone goes 3 km east, to sites 5 m apart."""
    sites = Sites([(3, 0.005 * row) for row in range(drones)], 1)
    types = [DroneType(**{"altitude_m": 60} | (fleet or {}))]
    return Problem(sites, [Base("base", (0, 0))], types, **more), [
        Flight((row,)) for row in range(drones)
    ]


def crowded(seed, **more):
    """Two crews share 1 km square, with some of: launch points, wind, masts, the globe, a queue."""
    rng = np.random.default_rng(seed)
    drives, windy, tall, on_globe, queue = rng.random(5) < 0.5
    at = rng.uniform(0, 1, (26, 2)) * (0.01 if on_globe else 1) + (47, 8)
    masts = np.where(tall & (np.arange(20) < 3), 80, 0)
    sites = Sites(
        at[:20], geographic=bool(on_globe), minutes=rng.choice([0, 0.5], 20), heights_m=masts
    )
    points = [Base(f"p{n}", tuple(at[22 + n])) for n in range(2 * drives)]
    types = [
        DroneType(name=name, base=name, count=3, flights=2, altitude_m=60, speed_ms=speed)
        for name, speed in (("a", 12), ("b", 9))
    ]
    problem = Problem(
        sites,
        [Base("a", tuple(at[20])), Base("b", tuple(at[21]))],
        types,
        weather=Weather(4 * windy, 70),
        crew=Crew(points, setup_minutes=1, max_airborne=2 if queue else None),
        **more,
    )
    return problem, [
        Flight((2 * n, 2 * n + 1), n % 2, n // 2 % 3, launch=n // 6 if drives else None)
        for n in range(10)
    ]


def sampled(plan, step_s=0.25, height_m=10, pace=None, late_s=None):
    """The least distance sideways within `height_m` of height, by pair of routes.

    Drones move evenly from stop to stop, and take `pace` times as long as planned.
    """
    paths = []
    for row, route in enumerate(plan.routes):
        seconds, points = _path(plan, route)
        start = 60 * route.start_min + (late_s[row] if late_s is not None else 0)
        paths.append((start + seconds * (pace[row] if pace is not None else 1), points))
    least = {}
    for a, b in combinations(range(len(paths)), 2):
        one, other = plan.routes[a], plan.routes[b]
        times = np.arange(
            max(paths[a][0][0], paths[b][0][0]), min(paths[a][0][-1], paths[b][0][-1]), step_s
        )
        same = (one.drone_type, one.drone) == (other.drone_type, other.drone)
        if one.day == other.day and not same and len(times):
            gap = positions(times, *paths[a]) - positions(times, *paths[b])
            sideways = np.linalg.norm(gap[:, :3], axis=1)
            least[a, b] = sideways.min(where=np.abs(gap[:, 3]) <= height_m, initial=np.inf)
    return least


def positions(times, seconds, points):
    return np.column_stack([np.interp(times, seconds, column) for column in points.T])


def _path(plan, route):
    drone, waypoints = plan.problem.drones[plan.drone_type(route)], mission_of(route).waypoints
    first, last = waypoints[0], waypoints[-1]
    home, landing = Landscape(plan.problem).ground_m(np.array([first.at, last.at]))
    rows = [
        (0, first.at, home),
        (3 + first.height_m / drone.climb_ms, first.at, home + first.height_m),
    ]
    begun, stretch = rows[-1][0], [first]
    for _, waypoint in pairwise(waypoints):
        stretch.append(waypoint)
        now = begun + autopilot.stretch_seconds(drone, stretch)
        rows.append((now, waypoint.at, home + waypoint.height_m))
        if waypoint.hold_s:
            begun, stretch = now + waypoint.hold_s, [waypoint]
            rows.append((begun, *rows[-1][1:]))
    slow = 10 + max(home - landing, 0)
    rows += [(60 * route.minutes - 2 * slow, last.at, landing + slow)]
    rows += [(60 * route.minutes, last.at, landing)]
    seconds, places, heights = map(np.array, zip(*rows, strict=True))
    return seconds, np.column_stack([1000 * to_points(places, plan.problem.geographic), heights])
