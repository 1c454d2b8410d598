"""Turns a method's flights into the plan that the user gets."""

from collections.abc import Iterator, Sequence
from dataclasses import replace

import numpy as np

from riskroute.flight.prospects import Prospects
from riskroute.legs.scoring import score_flights
from riskroute.model.mapping.tally import Folder
from riskroute.model.plan import Flight, Plan
from riskroute.model.problem import Problem
from riskroute.planning.advice import named, plan_notes
from riskroute.planning.reasons import skipped_sites
from riskroute.solve.day.timetable import timetabled


def finish(problem: Problem, flights: Sequence[Flight]) -> Plan:
    """Timetable the flights unless all have a start, score them, and explain what they omit."""
    if any(flight.start_min is None for flight in flights):
        flights = timetabled(problem, flights)
    plan = score_flights(problem, flights)
    prospects = Prospects(plan)
    plan = replace(
        plan,
        skipped=(*skipped_sites(prospects), *problem.left_out),
        violations=(*plan.violations, *_neglected(prospects)),
    )
    return replace(plan, notes=tuple(plan_notes(plan, prospects)))


def _neglected(prospects: Prospects) -> Iterator[str]:
    """Leaving out a required site breaks a rule if the plan has room for it."""
    sites = prospects.problem.sites
    rows = np.flatnonzero(sites.required & (prospects.visits == 0))
    if len(rows):
        fits = np.maximum(prospects.own_flight(rows), prospects.detour(rows)) > -np.inf
        folder = Folder(prospects.problem.areas)
        for fold in folder.stops(sites.ids[row] for row in rows[fits]):
            yield f"required {named(fold, folder)} is in no route, though there is room for it"
