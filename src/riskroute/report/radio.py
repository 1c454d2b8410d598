"""A radio link on the map: how far it reaches, and where the drones send."""

import math
from collections.abc import Mapping
from typing import NamedTuple

import numpy as np

from riskroute.model.arrays import Floats, Point
from riskroute.model.plan import Plan, Route, flight_of, leg_ends
from riskroute.report.projection import Projection
from riskroute.report.rings import rings_round
from riskroute.style.wording import amount

_PART_SIZE, _ROOM = 0.2, 0.4  # as shares of the largest mark


class Radio(NamedTuple):
    rings: list[Floats]
    sends: list[Floats]  # by flight: x, y and size; no marks where every stop would have one
    remarks: list[str]


def radio(
    plan: Plan, projection: Projection, view: tuple[float, ...], sizes: Mapping[str, float]
) -> Radio:
    """`sizes` are those of the sites' marks, which a send's mark must enclose."""
    problem, none = plan.problem, np.empty((0, 3))
    if not problem.has_link or not plan.routes:
        return Radio([], [none] * len(plan.routes), [])
    reaches = _reaches(plan)
    rings = rings_round(reaches, projection, view)
    ranges = " or ".join(map(amount, sorted({km for _, km in reaches})))
    remarks = [f"Radio range: {ranges} km."] * bool(reaches)
    if all(route.sends == route.sites for route in plan.routes):
        return Radio(rings, [none] * len(plan.routes), [*remarks, "Drones send at every stop."])
    sends = [
        np.column_stack(
            [
                projection.points(_sent_from(plan, route)),
                [sizes.get(site, _PART_SIZE) + _ROOM for site in route.sends],
            ]
        )
        for route in plan.routes
    ]
    return Radio(rings, sends, remarks + ["No drone sends."] * (not any(map(len, sends))))


def _reaches(plan: Plan) -> list[tuple[Point, float]]:
    """Every base hears every drone, but a launch point only those that it launched."""
    problem = plan.problem
    flown = {(problem.drones[plan.drone_type(own)].link_km, own.launch) for own in plan.routes}
    return sorted(
        {
            (place.at, km)
            for km, launch in flown
            if km is not None and math.isfinite(km)
            for place in (*problem.bases, *filter(None, [launch]))
        }
    )


def _sent_from(plan: Plan, route: Route) -> Floats:
    """A part is sent from the end at which the drone leaves it."""
    exits, sending = leg_ends(plan.problem, flight_of(plan, route))[0][1:], set(route.sends)
    places = [place for place, site in zip(exits, route.sites, strict=True) if site in sending]
    return plan.problem.places[places]
