"""The right kind of legs for a problem."""

from functools import lru_cache

from riskroute.legs.matrix import MatrixLegs
from riskroute.legs.straight import Legs
from riskroute.model.problem import Problem


# Paths round zones take seconds to find, and several steps of one job need them.
@lru_cache(maxsize=2)
def legs_for(problem: Problem) -> Legs:
    if problem.matrices is not None:
        return MatrixLegs(problem)
    if problem.risk.zones:
        from riskroute.legs.zones.zone_legs import ZoneLegs

        return ZoneLegs(problem)
    return Legs(problem)
