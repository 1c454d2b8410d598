"""Small jobs among zones, and checks that hold for all of them."""

import math

import numpy as np
import shapely

from riskroute.legs.zones.zone_legs import ZoneLegs
from riskroute.model.fleet import Base, DroneType
from riskroute.model.problem import Problem
from riskroute.model.risk import Risk, Zone
from riskroute.model.sites import Sites


def no_fly(shape, name=""):
    return Zone(shape, no_fly=True, name=name)


def hazard(shape, rate):
    return Zone(shape, loss_per_km=-math.expm1(-rate))


def legs_among(zones, places, rate=0.01, *, geographic=False, speeds=(12,), **risk):
    """The last place is the base."""
    if "loss_per_hour" not in risk:
        risk["survival_per_km"] = math.exp(-rate)
    problem = Problem(
        Sites(places[:-1], geographic=geographic),
        [Base("base", tuple(places[-1]))],
        [DroneType(f"type {n}", speed_ms=speed) for n, speed in enumerate(speeds)],
        Risk(zones=zones, **risk),
    )
    return ZoneLegs(problem)


def shortest(legs, a=0, b=1):
    return float(legs.between(a, b, legs.shortest_layer())[0])


def least_hazard(legs, a=0, b=1, drone_type=0):
    length, extra = legs.between(a, b, legs.safest_layer(drone_type))
    return legs.problem.risk.hazard_per_km(legs.problem.drones[drone_type]) * length + extra


def path(legs, a, b, layer=0):
    places = legs.problem.places
    return np.array([places[a], *legs.via(a, b, layer), places[b]])


def ragged(rng, size=10.0):
    """A polygon of 3 to 12 corners that is seldom convex."""
    corners = rng.integers(3, 13)
    angles = (np.arange(corners) + rng.uniform(0, 0.45, corners)) * 2 * np.pi / corners
    radii = rng.uniform(0.05, 0.25, (corners, 1)) * size
    ring = radii * np.column_stack([np.cos(angles), np.sin(angles)])
    return shapely.Polygon(rng.uniform(0, size, 2) + ring)


def blocky(rng):
    """A box on the whole numbers, so that edges and places often coincide."""
    corner = rng.integers(0, 8, 2)
    return shapely.box(*corner, *(corner + rng.integers(1, 4, 2)))


def assert_table_is_what_is_flown(legs):
    table = legs.table
    a, b = np.nonzero(~np.eye(len(legs.points), dtype=bool))
    for layer in range(max(1, len(table.length_km))):
        length, extra = legs.between(a, b, layer)
        via = [legs.via(*pair, layer) for pair in zip(a, b, strict=True)]
        flown = legs.measure(a, b, via)
        exists = np.isfinite(length)
        assert not flown.forbidden[exists].any()
        assert not extra[~exists].any()
        assert not any(via[leg] for leg in np.flatnonzero(~exists))
        np.testing.assert_allclose(flown.length_km[exists], length[exists], rtol=1e-12)
        np.testing.assert_allclose(flown.extra_hazard[exists], extra[exists], 1e-10, 1e-11)
    base = len(legs.points) - 1
    if legs.obstruction(base) is None:
        for site in range(base):
            assert (legs.obstruction(site) is None) == math.isfinite(shortest(legs, site, base))
