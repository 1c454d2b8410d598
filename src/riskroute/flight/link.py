"""What a detour is worth with a radio link, which depends on where in its flight it lies."""

from functools import lru_cache
from typing import NamedTuple

import numpy as np

from riskroute.flight.segment import Segment
from riskroute.geo.distance import between_points
from riskroute.legs.choose import legs_for
from riskroute.legs.profile import Profile
from riskroute.model.arrays import Bools, Floats, Ints
from riskroute.model.plan import Route, deliveries
from riskroute.model.problem import Problem
from riskroute.runtime.formulas import Amount, formula


class Exposure(NamedTuple):
    """Of a flight that has taken off, as one of its legs begins."""

    alive: Amount  # the chance that it gets this far
    held: Amount  # the worth on board
    delivery: Amount  # the chance that it gets to where it next sends, or lands
    ahead: Amount  # the expected worth of the later stops


@formula
def link_gain(
    leg: Exposure, detour: Segment, loss: Amount, sending: Amount, survival_there: Amount
) -> Amount:
    """The data that a detour to one stop adds. `sending` is 1 if the drone sends there, else 0."""
    delivery = leg.delivery * (1 - loss)
    delivery = delivery + sending * (leg.alive * survival_there - delivery)
    return delivery * detour.worth + (delivery - leg.delivery) * leg.held - loss * leg.ahead


@lru_cache(maxsize=2)
def base_km(problem: Problem) -> Floats:
    """By place of arrival: how far from the nearest base the drone is when that stop ends."""
    points, km = legs_for(problem).points, np.full(len(problem.places), np.inf)
    for base in points[problem.first_base : problem.first_launch]:
        km = np.minimum(km, between_points(points, base, problem.geographic))
    return km[problem.other_ends]


def sends(problem: Problem, profile: Profile, takeoffs: Ints, entries: Ints) -> Bools:
    """Whether a drone sends at the end of these stops. The arguments broadcast."""
    points = legs_for(problem).points
    km = between_points(points[problem.other_ends[entries]], points[takeoffs], problem.geographic)
    return np.minimum(km, base_km(problem)[entries]) <= profile.link_km


def exposures(route: Route, worths: Floats, hazards: Floats) -> Floats:
    """A row of `Exposure` for each leg, from the worth and the hazard of each stop."""
    steps = np.array(route.leg_hazards) + np.append(hazards, 0.0)
    alive = np.exp(np.minimum(np.log(route.survival or 1e-300) + steps[::-1].cumsum()[::-1], 0))
    held, sending = [0.0], set(route.sends)
    for site, worth in zip(route.sites, worths, strict=True):
        held.append(0.0 if site in sending else held[-1] + worth)
    delivery = np.append(deliveries(route), route.survival)
    ahead = (delivery * np.append(worths, 0.0))[::-1].cumsum()[::-1]
    return np.column_stack([alive, held, delivery, ahead])
