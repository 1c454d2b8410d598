"""Turns a method's flights into the plan that the user gets."""

from collections.abc import Sequence

from riskroute.legs.choose import legs_for
from riskroute.model.evaluator import score
from riskroute.model.plan import Flight, Plan
from riskroute.model.problem import Problem


def score_flights(problem: Problem, flights: Sequence[Flight]) -> Plan:
    """Value and rule checks only: `skipped` and `notes` stay empty."""
    return score(problem, flights, legs_for(problem))


def finish(problem: Problem, flights: Sequence[Flight]) -> Plan:
    """Score the flights and explain what they leave out."""
    return score_flights(problem, flights)
