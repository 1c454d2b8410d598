"""Tells why airspace that begins far overhead still blocks a low flight."""

import shapely

from riskroute.model.problem import Problem
from riskroute.read.tables import headers
from riskroute.runtime.errors import warn

_CAUSES = {
    "sea": "is above sea level, and the ground's height is unknown; give it with --terrain",
    "unknown": "is a flight level or has no known reference; --terrain lets flights pass beneath",
}


def doubt_floors(problem: Problem) -> None:
    if all(drone.altitude_m is None for drone in problem.drones) or problem.terrain is not None:
        return
    job = shapely.multipoints(problem.flown_outline[:, :: -1 if problem.geographic else 1])
    area = job.convex_hull
    high = [zone for zone in problem.risk.zones if zone.no_fly and zone.floor_m > 0]
    high = [zone for zone in high if area.intersects(zone.geometry)]
    for above, cause in _CAUSES.items():
        names = list(dict.fromkeys(zone.name for zone in high if zone.floor_above == above))
        if names:
            warn(f"no-fly from the ground up: {headers.listed(names, 4)}. The floor {cause}")
