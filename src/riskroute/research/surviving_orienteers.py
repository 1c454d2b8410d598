"""The greedy method of Team Surviving Orienteers (Jorgensen, Chen, Milam and Pavone).

One best flight after another, each on what the earlier ones are expected to miss. The default
search stands in for the paper's orienteering routine.
"""

from dataclasses import replace

import numpy as np

from riskroute.legs.scoring import score_flights
from riskroute.model.arrays import Floats, Ints
from riskroute.model.features import refuse_beyond
from riskroute.model.plan import Flight, deliveries
from riskroute.model.problem import Problem
from riskroute.research.baselines.instance import SUPPORTS
from riskroute.research.baselines.routing import STOPPED_EARLY
from riskroute.runtime.errors import InputError
from riskroute.solve.run import Run, Solution, clock
from riskroute.solve.search.driver import search

_WHO = "method 'tso-greedy'"


def tso_greedy(problem: Problem, run: Run) -> Solution:
    refuse_beyond(problem, SUPPORTS | {"landing_base", "link_km"}, _WHO, "the default method can")
    if (count := problem.drones[0].count) is None:
        raise InputError(f"{_WHO} is for a fixed fleet; give --drones")
    missed, visits = problem.sites.values.copy(), np.zeros(len(problem.sites), np.int64)
    count, value = min(count, len(missed) * problem.max_visits), 0.0
    flights: list[Flight] = []
    while len(flights) < count:
        rows = np.flatnonzero((visits < problem.max_visits) & (missed > 0))
        if not len(rows):
            break
        if run.over:
            return Solution(flights, notes=(STOPPED_EARLY,))
        run.report(f"flight {len(flights) + 1} of {count}", len(flights) / count, value)
        alone = _one_drone(problem, rows, missed)
        found = search(alone, _share(run, len(flights), count)).flights
        if not found:
            break
        (route,) = score_flights(alone, found).routes
        flown = rows[list(found[0].sites)]
        missed[flown] *= 1 - np.array(deliveries(route))
        visits[flown] += 1
        value += route.value
        flights.append(Flight(tuple(flown.tolist())))
    return Solution(flights)


def _one_drone(problem: Problem, rows: Ints, values: Floats) -> Problem:
    """Its flight's value is exactly what that flight would add to the plan."""
    sites = replace(problem.sites.take(rows), values=values[rows])
    return replace(problem, sites=sites, drones=[replace(problem.drones[0], count=1)], max_visits=1)


def _share(run: Run, done: int, count: int) -> Run:
    """The flights share the budget equally."""
    return replace(
        run,
        time_limit=None if run.time_limit is None else run.seconds_left / (count - done),
        iterations=None if run.iterations is None else -(-run.iterations // count),
        progress=None,
        started=clock(),
    )
