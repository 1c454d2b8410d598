"""A site's time window on the clock."""

import math

from riskroute.model.day.clock import day_clock
from riskroute.model.problem import Problem


def window_clocks(problem: Problem, site: str) -> tuple[str | None, str | None]:
    """None for no limit."""
    row = problem.sites.index[site]
    opens, closes = float(problem.sites.earliest[row]), float(problem.sites.latest[row])
    return (
        day_clock(problem.day_starts, opens) if opens else None,
        day_clock(problem.day_starts, closes) if closes < math.inf else None,
    )
