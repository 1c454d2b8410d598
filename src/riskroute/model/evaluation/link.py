"""A radio link, for the evaluator: data that has been sent is safe even if the drone is lost."""

import math
from dataclasses import replace

from riskroute.model.evaluation.ruler import Ruler
from riskroute.model.plan import Flight, Route, leg_ends
from riskroute.model.problem import Problem


def with_link(
    problem: Problem, flight: Flight, route: Route, hazard: float, ruler: Ruler, reach_km: float
) -> Route:
    """To be safe, the risks of the take-off and of the landing both count before the first stop."""
    origins, rows = leg_ends(problem, flight)[0], flight.sites
    aerials = [*range(problem.first_base, problem.first_launch), origins[0]]
    away = ruler.apart_km(problem.places[origins[1:], None], problem.places[aerials]).min(axis=1)
    sends, hazards, until_safe = (away <= reach_km).tolist(), [], hazard
    for stop in reversed(range(len(rows))):
        hazard -= route.leg_hazards[stop + 1]
        until_safe = max(hazard, 0.0) if sends[stop] else until_safe
        hazards.append(until_safe)
        hazard += math.log1p(-problem.sites.risks[rows[stop]])
    firsts = dict(zip(rows[::-1], hazards, strict=True))
    gains = [
        problem.sites.values[row] * (math.exp(-own) - route.survival) for row, own in firsts.items()
    ]
    return replace(
        route,
        sends=tuple(site for site, own in zip(route.sites, sends, strict=True) if own),
        _data_hazards=tuple(hazards[::-1]),
        _link_value=math.fsum(gains),
    )
