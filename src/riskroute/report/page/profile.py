"""Each flight seen from the side: its height and the ground's, along the way."""

import numpy as np

from riskroute.model.arrays import Bools, Floats
from riskroute.model.mission import Mission
from riskroute.model.plan import Route, mission_of
from riskroute.report.scene import Scene

# Points on the whole page, and for one flight.
MOST_POINTS = 30_000
FINEST, COARSEST = 240, 40


def profiles(scene: Scene) -> list[dict[str, list[float]] | None]:
    """None for a flight with no height, and for those past the page's share of points."""
    routes, left, found = scene.plan.routes, MOST_POINTS, []
    points = min(max(MOST_POINTS // max(len(routes), 1), COARSEST), FINEST)
    for route in routes:
        mission, profile = mission_of(route), None
        if mission is not None and route.altitude_m is not None and left > 0:
            profile = _profile(scene, route, mission, points)
            left -= len(profile["km"]) + len(profile["stops"]) + len(profile.get("camera", ()))
        found.append(profile)
    return found


def _profile(scene: Scene, route: Route, mission: Mission, points: int) -> dict[str, list[float]]:
    """Heights are above the sea with terrain, else above the take-off point."""
    problem, waypoints = scene.plan.problem, mission.waypoints
    way_km = np.cumsum([own.km for own in waypoints])
    heights = np.array([own.height_m for own in waypoints])
    held = way_km[[bool(own.hold_s) for own in waypoints]]
    rows = [row for site in route.sites if (row := problem.sites.index[site]) not in problem.parts]
    stops = held if len(held) == len(rows) <= points / 2 else held[:0]
    level = np.r_[False, (heights[1:-1] == heights[2:]) & (heights[1:-1] == heights[:-2]), False]
    km = np.union1d(way_km[~level], stops) if way_km[-1] else np.zeros(2)
    if problem.terrain is not None or len(km) > points:
        even = np.linspace(0, way_km[-1], points // 2)
        km = np.sort(np.append(even, km if len(km) <= points / 2 else stops))

    def ground(at_km: Floats) -> Floats:
        if problem.terrain is None:
            return np.zeros(len(at_km))
        latitudes, longitudes = np.transpose([own.at for own in waypoints])
        axes = latitudes, np.unwrap(longitudes, period=360)
        positions = np.column_stack([np.interp(at_km, way_km, axis) for axis in axes])
        return scene.landscape.ground_m(positions)

    beneath = ground(km)
    flown = np.interp(km, way_km, heights) + np.nan_to_num(beneath[0])
    camera = _camera_km(way_km, np.array([own.shooting for own in waypoints]), points)
    return {
        "km": km.round(3).tolist(),
        "flight": _metres(flown),
        "ground": _metres(beneath),
        "stops": stops.round(3).tolist(),
        "tall": _metres(problem.sites.heights_m[rows[: len(stops)]]),
    } | ({"camera": camera.round(3).tolist()} if len(camera) else {})


def _camera_km(way_km: Floats, shooting: Bools, points: int) -> Floats:
    """Where it goes on, off, on and so on, without the pauses that are too short to see."""
    switches = way_km[np.flatnonzero(np.diff(shooting, append=False))]
    pauses = switches[1:-1].reshape(-1, 2)
    seen = pauses[np.diff(pauses).ravel() > way_km[-1] / points]
    return np.concatenate([switches[:1], seen.ravel(), switches[-1:]])


def _metres(heights: Floats) -> list[float]:
    """A plan edited by hand may cross a gap, which is drawn as low as the lowest ground."""
    known = heights[~np.isnan(heights)]
    return np.nan_to_num(heights, nan=known.min() if len(known) else 0).round().astype(int).tolist()
