"""An upper bound on the value of any plan, and often a better plan found on the way."""

from dataclasses import replace

import numpy as np

from riskroute.model.features import FIELD_MODEL, refuse_beyond
from riskroute.model.problem import Problem
from riskroute.runtime.errors import InputError
from riskroute.solve.bound import tiny
from riskroute.solve.bound.closing import close, improve
from riskroute.solve.bound.coarse.descent import FINE, ROUGH, Descent
from riskroute.solve.bound.effort import effort_for
from riskroute.solve.bound.generation import Generation
from riskroute.solve.bound.network import detours_can_pay, legs_are_exact
from riskroute.solve.bound.relaxation import Relaxation, has_sequences, relax
from riskroute.solve.bound.shares import shares_of, simple_bound
from riskroute.solve.bound.standing import Standing
from riskroute.solve.run import Run, Solution

SUPPORTS = FIELD_MODEL | {"altitude_m", "wind_ms"}
# Labelling looks at every pair of sites, for every drone type.
_MOST_PAIRS = 2_100**2
_PAIRS_PER_SECOND = 150_000
_QUICK_TO_SCORE = 200
# Up to this many, column generation mostly finishes in seconds, so it goes first.
FEW_SITES = 100
_NO_TIME = "for lack of time, it judges each site alone"


def check_provable(problem: Problem) -> None:
    who, instead = "an upper bound (--prove)", "plan without one"
    refuse_beyond(problem, SUPPORTS, who, instead)
    # A finished flight may go round a tall site, and be quicker than its legs say.
    if problem.sites.heights_m.any() and any(drone.altitude_m for drone in problem.drones):
        raise InputError(f"{who} cannot honour tall sites (height_m); {instead}")


def prove(problem: Problem, run: Run, incumbent: Solution, seconds: float = 60.0) -> Solution:
    """Flights at least as good as the incumbent's, with a bound that holds however the run ends.

    `seconds` is the effort to make if the run has no time limit.
    """
    check_provable(problem)
    with effort_for(run, seconds) as effort:
        if effort.over and len(incumbent.flights) > _QUICK_TO_SCORE:
            bound = simple_bound(problem, shares_of(problem, effort))
            return replace(incumbent, upper_bound=bound, notes=(*incumbent.notes, _note(_NO_TIME)))
        standing = Standing(problem, incumbent.flights, effort)
        if incumbent.upper_bound is not None:
            standing.tighten(incumbent.upper_bound)
        why_loose = _narrow(standing)
    notes = incumbent.notes
    if why_loose and not standing.closed:
        notes += (_note(why_loose),)
    bound = standing.value if standing.closed else standing.bound
    return replace(incumbent, flights=standing.flights, upper_bound=bound, notes=notes)


def _note(why_loose: str) -> str:
    return f"The upper bound is loose: {why_loose}. The plan may be much nearer the best."


def _narrow(standing: Standing) -> str | None:
    """Lower the bound by the best means that fits. Returns the reason if it stays loose."""
    problem, effort, sites = standing.problem, standing.effort, standing.problem.sites
    if not len(sites):
        standing.tighten(0.0)
        return None
    shares = shares_of(problem, effort)
    standing.tighten(simple_bound(problem, shares))
    reachable = np.isfinite(shares.cost)
    rows = np.flatnonzero(
        reachable & ((sites.values > 0) | sites.required | detours_can_pay(problem))
    )
    all_served = standing.served == sites.required[rows].sum()
    if standing.closed and all_served:
        return None
    beyond = _beyond_packing(problem, all_served)
    if beyond and len(sites) <= tiny.MOST_SITES and legs_are_exact(problem) and problem.is_steady:
        with effort.at_most(0.8 * effort.left):
            if tiny.solve_tiny(standing):
                return None
    pairs = len(rows) ** 2 * len(problem.drones)
    if pairs > _MOST_PAIRS:
        return "with so many sites, it judges each site alone"
    if pairs >= effort.left * _PAIRS_PER_SECOND or not len(rows):
        return _NO_TIME
    if problem.max_visits > 1:
        descent = Descent(relax(problem, rows, np.zeros(len(rows), dtype=bool)), standing)
        descent.run(ROUGH)
        descent.run(FINE)
        return beyond
    enforced = sites.required[rows] & all_served & (not has_sequences(problem))
    if not _pack_routes(relax(problem, rows, enforced), standing):
        return beyond or "the search for routes that could beat the plan did not finish"
    return beyond


def _beyond_packing(problem: Problem, all_served: bool) -> str | None:
    if problem.max_visits > 1:
        return "it only estimates what backup visits add"
    if has_sequences(problem):
        required = " and skip required sites" if problem.sites.required.any() else ""
        return f"it lets a drone make its later flights even if lost{required}"
    if not all_served:
        return "it lets plans skip required sites"
    if not legs_are_exact(problem):
        return "it lets a leg near a hazard zone be both the shortest and the safest"
    return None


def _pack_routes(relaxation: Relaxation, standing: Standing) -> bool:
    """Whether column generation finished. The coarse bound stands in for it until it does."""
    effort, few = standing.effort, len(relaxation.rows) <= FEW_SITES
    if not few:
        Descent(relaxation, standing).run(ROUGH)
    if standing.closed or effort.over:
        return False
    start = relaxation.routes_of(standing.flights)
    generation = Generation(
        relaxation, start, effort, lambda bound: standing.tighten(relaxation.unit * bound)
    )
    with effort.at_most(effort.left * (0.6 if few else 1)):
        solved = generation.solve(relaxation.likely_prices(start))
    if solved:
        close(generation, standing)
        return True
    if few and not (standing.closed or effort.over):
        Descent(relaxation, standing).run(ROUGH)
    if not standing.closed:
        improve(generation, standing)
    return False
