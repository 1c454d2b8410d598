"""Plans with the features that outputs must get right. The places are made up."""

from dataclasses import replace

import numpy as np
import shapely

from riskroute import Base, DroneType, Problem, Risk, Sites, Skipped, Zone
from riskroute.legs.flown.flown_legs import FlownLegs
from riskroute.legs.straight import Legs
from riskroute.model.evaluation.evaluator import score
from riskroute.model.plan import Flight

HOME = (47.0, 8.0)
FAR_NORTH = (60.0, 179.99)
MARKUP = '</script><img src=x onerror=alert(1)><!-- & $a$ "q"'


def scored(problem, flights):
    """Flights with their bends given, so that no path search is needed."""
    return score(problem, flights, FlownLegs(problem, Legs(problem)).ruler_at)


def survey(zones=None):
    """Two bases, a drone with two flights, a one-way drone, a bent leg, a backup and skips."""
    sites = Sites(
        [(47.0, 8.04), (47.004, 8.042), (47.01, 8.0), (47.012, 7.99), (46.99, 7.98)],
        [5, 3, 2, 8, 1],
        ids=["dam", "Brücke 橋", MARKUP, "=1+1", "far"],
        minutes=[1.5, 0, 0.25, 2, 0],
        geographic=True,
    )
    if zones is None:
        zones = [
            Zone(shapely.box(8.015, 46.997, 8.025, 47.003), no_fly=True, name="airfield <b>"),
            Zone(shapely.box(7.97, 46.98, 7.975, 46.985), loss_per_km=0.05, name="smoke"),
        ]
    problem = Problem(
        sites,
        [Base("south", HOME), Base("north", (47.02, 8.01))],
        [
            DroneType("quad", value=10, flights=2, base="south", speed_ms=10),
            DroneType("../Wing 1", value=4, base="south", lands_at="north", speed_ms=14.5),
        ],
        Risk(survival_per_km=0.98, zones=zones),
        max_visits=2,
        left_out=[Skipped("nowhere", "row 7 has no position", "no_position")],
    )
    south_side = ((46.996, 8.014), (46.996, 8.026))
    flights = [
        Flight((0, 1), 0, 1, (south_side, (), ((47.004, 8.014),))),
        Flight((2,), 0, 1),
        Flight((3, 2), 1),
    ]
    skipped = (Skipped("far", "costs more than it is worth", "not_worth"), *problem.left_out)
    return replace(scored(problem, flights), skipped=skipped)


def one_flight(positions, *, base=HOME, zones=(), minutes=0, geographic=True, **drone):
    sites = Sites(positions, minutes=minutes, geographic=geographic)
    problem = Problem(sites, [Base("base", base)], [DroneType(**drone)], Risk(zones=zones))
    return scored(problem, [Flight(tuple(range(len(sites))))])


def row_of_sites(count):
    return one_flight([(47 + k * 2e-5, 8.0) for k in range(1, count + 1)])


def across_the_antimeridian():
    zone = Zone(shapely.box(179.995, -16.83, 180.005, -16.82), no_fly=True)
    return one_flight([(-16.79, -179.99), (-16.81, 180.02)], base=(-16.8, 179.99), zones=[zone])


def crowded(sites, per_flight, share=0.9):
    """Evenly spread sites, the nearest share of them visited in wedges round the base."""
    random = np.random.default_rng(0)
    offsets = random.uniform(-0.2, 0.2, (sites, 2))
    problem = Problem.from_arrays(
        offsets + HOME,
        random.lognormal(0, 0.7, sites),
        base=HOME,
        geographic=True,
        drone_value=5,
        survival_per_km=0.995,
    )
    reach = np.hypot(*offsets.T)
    visited = np.argsort(reach)[: round(sites * share)]
    visited = visited[np.argsort(np.arctan2(*offsets[visited].T))]
    wedges = np.array_split(visited, len(visited) // per_flight)
    return scored(problem, [Flight(tuple(w[np.argsort(reach[w])].tolist())) for w in wedges])


def linked_plan(link_km, **changes):
    """Only the second site is within 1.5 km of the base."""
    positions = [(60.03, 179.99), (60.005, -179.995), (59.98, 179.96)]
    problem = Problem(
        Sites(positions, [1, 2, 5], ids=["far", MARKUP, "last"], geographic=True),
        [Base("home", FAR_NORTH)],
        [DroneType(value=1, link_km=link_km)],
        Risk(survival_per_km=0.99),
        max_visits=2,
    )
    return scored(replace(problem, **changes), [Flight((0, 1, 2)), Flight((0,))])
