"""The main entry points: make a plan, or score one made by hand."""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import replace
from typing import Any

from riskroute.flight.launching import best_launch
from riskroute.flight.ways import shortest_ways
from riskroute.model import checks
from riskroute.model.plan import Flight, Plan, check_bound
from riskroute.model.problem import Problem
from riskroute.planning.finish import finish
from riskroute.planning.methods import find_method
from riskroute.planning.warm_start import carry_over
from riskroute.runtime.cores import usable_cores
from riskroute.runtime.errors import InputError
from riskroute.runtime.interrupt import stop_on_ctrl_c
from riskroute.solve.run import Progress, Run, Solution, finishing_seconds

MAX_THREADS = 256
# With --prove, the most of a time limit that goes to finding the plan.
SEARCH_SHARE = 0.2
INTERRUPTED = "Interrupted: this is the best plan found so far."


def plan(
    problem: Problem,
    method: str = "search",
    *,
    time_limit: float | None = None,
    iterations: int | None = None,
    seed: int = 0,
    threads: int | None = None,
    prove: bool = False,
    start_from: Plan | None = None,
    scheduler: str | None = None,
    progress: Callable[[Progress], object] | None = None,
    **options: Any,
) -> Plan:
    """Choose sites, routes and drones for the highest expected value.

    With neither `time_limit` (seconds) nor `iterations`, the effort suits the problem's size. The
    same `seed`, `iterations` and `threads` give the same plan. `prove` adds an upper bound.
    `start_from` is an earlier plan to improve, whose sites are matched by id and areas by ground.
    `scheduler` is the address of a Dask cluster to search on. Other keywords are options of the
    method. Ctrl-C returns the best plan so far.
    """
    if not isinstance(problem, Problem):
        raise InputError("plan takes a Problem: see read_problem and Problem.from_arrays")
    run = checked_run(problem, time_limit, iterations, seed, threads, progress)
    return plan_with(problem, replace(run, scheduler=scheduler), start_from, method, prove, options)


def plan_with(
    problem: Problem,
    run: Run,
    start_from: Plan | None = None,
    method: str = "search",
    prove: bool = False,
    options: dict[str, Any] | None = None,
) -> Plan:
    """As `plan`, for a caller that holds the run, to watch it or stop it."""
    options = options or {}
    with stop_on_ctrl_c(run.stop):
        solver = find_method(method, options)
        if method != "search" and (start_from, run.scheduler) != (None, None):
            asked = "use a cluster" if start_from is None else "start from a plan"
            raise InputError(f"method {method!r} cannot {asked}; the default method can")
        if start_from is not None:
            earlier = checks.instance(start_from, Plan, "start_from")
            run = replace(run, start_from=carry_over(earlier, problem))
        if prove and method != "exact":
            solution = _solve_and_prove(problem, run, lambda r: solver(problem, r, **options))
        else:
            solution = solver(problem, run, **options)
        result = finish(problem, solution.flights)
    stopped = (INTERRUPTED,) if run.stop.is_set() else ()
    bound = solution.upper_bound
    if bound is not None:
        check_bound(bound, result.expected_value, float(problem.sites.values.max(initial=0.0)))
    return replace(
        result,
        method=method,
        upper_bound=None if bound is None else max(float(bound), result.expected_value),
        notes=(*stopped, *solution.notes, *result.notes),
        details=solution.details,
    )


def evaluate(problem: Problem, routes: Iterable[Sequence[object]]) -> Plan:
    """Score and check routes given as lists of site ids, each flown by a drone of its own.

    With a crew they are flown in this order on one day, each from its nearest launch point.
    """
    if len(problem.drones) > 1:
        raise InputError("evaluate takes one drone type; for more, edit and load a saved plan")
    flights = []
    for number, route in enumerate(routes, 1):
        if isinstance(route, str) or not isinstance(route, Iterable):
            raise InputError(f"route {number} must be a list of site ids, not {route!r:.60}")
        try:
            flights.append(Flight(tuple(problem.sites.index[str(site)] for site in route)))
        except KeyError as site:
            raise InputError(f"route {number}: there is no site {site}") from None
    flights = [
        replace(own, launch=best_launch(problem, 0, own.sites)) for own in flights if own.sites
    ]
    return finish(problem, [shortest_ways(problem, own) for own in flights])


def checked_run(
    problem: Problem,
    time_limit: float | None,
    iterations: int | None,
    seed: int,
    threads: int | None,
    progress: Callable[[Progress], object] | None,
) -> Run:
    if time_limit is not None:
        time_limit = checks.number(time_limit, checks.AMOUNT, "the time limit")
        time_limit = max(time_limit - finishing_seconds(problem), 0.0)
    if iterations is not None:
        iterations = checks.whole(iterations, 0, "iterations", 10**15)
    if threads is None:
        threads = min(usable_cores(), MAX_THREADS)
    return Run(
        seed=checks.whole(seed, 0, "the seed", 2**63),
        threads=checks.whole(threads, 1, "threads", MAX_THREADS),
        time_limit=time_limit,
        iterations=iterations,
        progress=progress,
    )


def _solve_and_prove(problem: Problem, run: Run, solve: Callable[[Run], Solution]) -> Solution:
    from riskroute.solve.bound.prove import check_provable, prove
    from riskroute.solve.search.strategy.effort import default_seconds

    check_provable(problem)
    first = run
    if run.time_limit is not None:
        usual = default_seconds(len(problem.sites), problem.max_visits)
        first = replace(run, time_limit=min(SEARCH_SHARE * run.time_limit, run.seconds + 2 * usual))
    return prove(problem, run, solve(first))
