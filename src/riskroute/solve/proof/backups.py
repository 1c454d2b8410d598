"""A bound on plans with backup visits, from the linear programme for single visits.

Pay each visit a part of its site's value, as if there were no others. A site's true worth exceeds
its visits' pay by no more than a known amount, and the routes of a plan with m visits a site,
each taken 1/m times, are a fractional plan with one.
"""

from dataclasses import replace

import numpy as np

from riskroute.solve.proof.generation import Generation
from riskroute.solve.proof.relaxation import Relaxation
from riskroute.solve.proof.standing import Standing


def bound_backups(relaxation: Relaxation, standing: Standing) -> None:
    visits, values = standing.problem.max_visits, relaxation.networks[0].values
    survival = np.max([network.best_survival for network in relaxation.networks], axis=0)
    pay = values * (1 - survival) ** (POWER * (visits - 1))
    # Worth less pay is linear in each visit's survival, so it peaks where each is 0 or the best.
    counts = np.arange(visits + 1)[:, None]
    unpaid = np.max(values * (1 - (1 - survival) ** counts) - pay * survival * counts, axis=0).sum()
    paid = replace(
        relaxation,
        networks=[network._replace(values=pay) for network in relaxation.networks],
        fleet=relaxation.fleet / visits,
    )

    def tighten(bound: float) -> None:
        standing.tighten(relaxation.unit * (float(unpaid) + visits * bound))

    start = paid.routes_of(standing.flights)
    Generation(paid, start, standing.effort, tighten).solve(paid.likely_prices(start))


POWER = 0.4
