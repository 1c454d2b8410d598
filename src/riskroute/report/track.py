"""A flight's way over the map."""

from itertools import pairwise
from typing import NamedTuple

from riskroute.geo.globe import between
from riskroute.model.arrays import Floats
from riskroute.model.plan import Plan, Route
from riskroute.report.projection import Projection

_CURVED_OVER_M = 50_000


class Track(NamedTuple):
    path: Floats
    switches: list[int]  # its first row, those where the camera goes on or off, and its last


def track(plan: Plan, route: Route, projection: Projection) -> Track:
    corners, geographic = plan.path(route), plan.problem.geographic
    points, switches, running = [corners[0]], [0], False
    for (a, b), shooting in zip(pairwise(corners), _shooting(plan, route), strict=True):
        if shooting != running:
            switches.append(len(points) - 1)
            running = shooting
        points += [*(between(a, b, _CURVED_OVER_M) if geographic else ()), b]
    return Track(projection.points(points), [*switches, len(points) - 1])


def _shooting(plan: Plan, route: Route) -> list[bool]:
    """Whether the camera runs, for each straight piece of the route's path."""
    problem, pieces = plan.problem, []
    for bends, site in zip(route.via, (*route.sites, None), strict=True):
        pieces += [False] * (len(bends) + 1)
        if site is not None and (part := problem.parts.get(problem.sites.index[site])):
            pieces += part.shooting(site in route.backwards)
    return pieces
