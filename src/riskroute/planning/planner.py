"""The main entry point."""

from dataclasses import replace
from typing import Any

from riskroute.model.plan import Plan
from riskroute.model.problem import Problem
from riskroute.planning.methods import find_method
from riskroute.solve.finish import finish
from riskroute.solve.run import Run


def plan(
    problem: Problem,
    method: str = "search",
    *,
    time_limit: float | None = None,
    iterations: int | None = None,
    seed: int = 0,
    threads: int | None = None,
    **options: Any,
) -> Plan:
    run = Run(seed=seed, threads=threads or 1, time_limit=time_limit, iterations=iterations)
    solution = find_method(method, options)(problem, run, **options)
    result = finish(problem, solution.flights)
    return replace(
        result,
        method=method,
        upper_bound=solution.upper_bound,
        notes=solution.notes + result.notes,
        details=solution.details,
    )
