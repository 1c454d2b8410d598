"""Plans one job for each value of a limit or a cost, to show what more of it buys."""

import math
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass, replace
from functools import partial
from itertools import pairwise
from typing import NamedTuple

from riskroute.legs.scoring import score_flights
from riskroute.model import checks
from riskroute.model.mapping.tally import tally
from riskroute.model.plan import Plan, flights_of
from riskroute.model.problem import Problem
from riskroute.model.variables import Variable, find_variable
from riskroute.planning.finish import finish
from riskroute.planning.planner import INTERRUPTED, plan
from riskroute.runtime.errors import warn
from riskroute.solve.run import Progress
from riskroute.solve.search.driver import NO_TIME

# Areas are cut to suit these when they are read.
_CUT_TO = ("endurance", "range", "reserve", "radius")


class Row(NamedTuple):
    value: float  # of what is varied
    expected_value: float
    gain: float | None  # over the row before
    sites: int  # visited, without the parts of areas
    hectares: float  # mapped
    required: float  # sites served; an area counts by the share of its parts' ground
    expected_losses: float
    drones_used: int
    flights: int
    crew_minutes: float


@dataclass(frozen=True, kw_only=True)
class Sweep:
    """A row and a plan for each value, in rising order of the values."""

    vary: str
    drone_type: str | None
    rows: tuple[Row, ...]
    plans: tuple[Plan, ...]
    notes: tuple[str, ...]
    interrupted: bool


def sweep(
    problem: Problem,
    vary: str,
    values: Iterable[float],
    *,
    drone_type: str | None = None,
    reread: Callable[[float], Problem] | None = None,
    time_limit: float | None = None,
    iterations: int | None = None,
    seed: int = 0,
    threads: int | None = None,
    progress: Callable[[Progress], object] | None = None,
) -> Sweep:
    """Plan for each of these values of a limit or a cost, such as "drones" or "drone_value".

    A looser limit or a lower cost never shows less value, unless it serves more required sites.
    `drone_type` names the one type to change. `reread` gives the problem for a value, so that
    areas are cut to suit each battery. The other keywords are `plan`'s, and hold for each run.
    Ctrl-C returns the rows so far.
    """
    variable = find_variable(vary, drone_type)
    order = variable.tightest_first(values)
    _doubt(checks.instance(problem, Problem, "problem"), variable, reread is not None)
    solve = partial(plan, time_limit=time_limit, iterations=iterations, seed=seed, threads=threads)
    plans: list[Plan] = []
    try:
        for number, value in enumerate(order):
            own = variable.set_in(problem, value) if reread is None else reread(value)
            report = progress and partial(_report, progress, variable.at(value), number, len(order))
            best = found = solve(own, start_from=plans[-1] if plans else None, progress=report)
            if plans:
                # The neighbour's flights fit only the parts and launch points that it had.
                same = own if reread is None else variable.set_in(plans[-1].problem, value)
                best = _no_worse(found, plans[-1], same)
            plans.append(best)
            if INTERRUPTED in found.notes:
                break
    except KeyboardInterrupt:
        if not plans:
            raise
    runs = list(zip(order, plans, strict=False))
    rising = sorted(runs, key=lambda run: run[0])
    return Sweep(
        vary=variable.name,
        drone_type=drone_type,
        rows=tuple(_rows(rising)),
        plans=tuple(own for _, own in rising),
        notes=tuple(_notes(variable, runs, len(order))),
        interrupted=len(plans) < len(order) or INTERRUPTED in plans[-1].notes,
    )


def _doubt(problem: Problem, variable: Variable, is_reread: bool) -> None:
    if variable.of_drones and variable.drone_type is None and len(problem.drones) > 1:
        warn(
            f"{variable.name}: applied to each of the {len(problem.drones)} drone types; "
            "--drone-type names one"
        )
    if problem.parts and variable.name in _CUT_TO and not is_reread:
        warn(f"the areas stay cut for the {variable.name} that they were read with; give reread=")


def _report(
    progress: Callable[[Progress], object], label: str, done: int, runs: int, state: Progress
) -> None:
    fraction = (done + (state.fraction or 0.0)) / runs
    progress(replace(state, stage=f"{label}: {state.stage}", fraction=fraction))


def _no_worse(found: Plan, neighbour: Plan, problem: Problem) -> Plan:
    """The search reworks the plan that it starts from, and may end below it."""
    flights = flights_of(neighbour)
    kept = score_flights(problem, flights)
    if kept.violations or _standing(kept) <= _standing(found):
        return found
    kept = finish(problem, flights)
    stopped = (note for note in found.notes if note in (INTERRUPTED, NO_TIME))
    return replace(kept, method=found.method, notes=(*stopped, *kept.notes))


def _standing(plan: Plan) -> tuple[float, float]:
    return _required_served(plan), plan.expected_value


def _required_served(plan: Plan) -> float:
    """Areas count by their ground, since two runs may cut them differently."""
    problem, sites = plan.problem, plan.problem.sites
    shares = {
        part.id: part.area_m2 / whole_m2
        for area in problem.areas
        if (whole_m2 := math.fsum(part.area_m2 for part in area.parts))
        for part in area.parts
    }
    visited = {site for route in plan.routes for site in route.sites}
    served = (shares.get(site, 1.0) for site in visited if sites.required[sites.index[site]])
    return round(math.fsum(served), 6)


def _gain(before: Plan, after: Plan) -> float:
    same = math.isclose(before.expected_value, after.expected_value, rel_tol=1e-12)
    return 0.0 if same else after.expected_value - before.expected_value


def _rows(runs: Sequence[tuple[float, Plan]]) -> Iterator[Row]:
    for number, (value, own) in enumerate(runs):
        sums = tally(own)
        yield Row(
            value,
            own.expected_value,
            _gain(runs[number - 1][1], own) if number else None,
            sums.visited,
            sums.mapped_hectares,
            _required_served(own),
            own.expected_losses,
            own.drones_used,
            len(own.routes),
            own.crew_minutes,
        )


def _notes(variable: Variable, runs: Sequence[tuple[float, Plan]], asked: int) -> Iterator[str]:
    for (earlier, before), (value, after) in pairwise(runs):
        if _gain(before, after) < 0 and _required_served(after) > _required_served(before):
            yield (
                f"{variable.at(value)} is worth less than {variable.at(earlier)} because it serves "
                "more of the required sites, which come first."
            )
    for value, own in runs:
        if own.violations:
            yield f"The plan for {variable.at(value)} breaks a rule: {own.violations[0]}."
    if any(NO_TIME in own.notes for _, own in runs):
        yield "Some runs had no time to improve their first plan; allow a longer time limit."
    value, last = runs[-1]
    if INTERRUPTED in last.notes:
        yield f"The search for {variable.at(value)} was cut short, so its row may be too low."
    if len(runs) < asked:
        yield f"Interrupted after {len(runs)} of {asked} values."
