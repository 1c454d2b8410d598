"""The plain evaluator, on a problem's own legs."""

from collections.abc import Sequence

from riskroute.legs.choose import legs_for
from riskroute.legs.flown.flown_legs import FlownLegs
from riskroute.model.evaluation.evaluator import score
from riskroute.model.evaluation.ruler import Ruler
from riskroute.model.plan import Flight, Plan
from riskroute.model.problem import Problem


def score_flights(problem: Problem, flights: Sequence[Flight]) -> Plan:
    """Value and rule checks only: `skipped` and `notes` stay empty."""
    return score(problem, flights, _flown(problem).ruler_at)


def ruler_of(problem: Problem) -> Ruler:
    """For measures on the ground."""
    return _flown(problem).ruler_at(None)


def _flown(problem: Problem) -> FlownLegs:
    legs = legs_for(problem)
    return legs if isinstance(legs, FlownLegs) else FlownLegs(problem, legs)
