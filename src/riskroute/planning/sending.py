"""What is said of a radio link: how much of the data is safe before the drones land."""

import math
from collections.abc import Sequence

from riskroute.model.plan import Route
from riskroute.model.problem import Problem


def sent_sites(route: Route) -> tuple[str, ...]:
    """Those up to the last stop at which it sends. The others are safe only on landing."""
    return route.sites[: route.sites.index(route.sends[-1]) + 1] if route.sends else ()


def sent_share(problem: Problem, routes: Sequence[Route]) -> float:
    """Of the value that these flights collect, with no drone lost. A site counts once."""
    sites = problem.sites
    sent, collected = (
        math.fsum(sites.values[sites.index[site]] for site in own)
        for own in (
            {site for route in routes for site in sent_sites(route)},
            {site for route in routes for site in route.sites},
        )
    )
    return sent / collected if collected else 0.0
