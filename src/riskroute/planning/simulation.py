"""Flies a plan many times to show the spread of its outcomes."""

import math
from collections.abc import Mapping
from dataclasses import dataclass, field
from types import MappingProxyType

import numpy as np

from riskroute.model import checks
from riskroute.model.arrays import Bools, Floats
from riskroute.model.plan import Plan
from riskroute.planning.odds import Odds
from riskroute.runtime.errors import InputError
from riskroute.runtime.formulas import Amount

DEFAULT_TRIALS = 100_000
MAX_TRIALS = 10_000_000
MAX_SIMULATED_FLIGHTS = 20_000_000_000
_BATCH_CELLS = 1 << 20  # trials times flights held at once


@dataclass(frozen=True, eq=False, kw_only=True)
class Simulation:
    """The spread of a plan's outcome: the data delivered, less drones lost and running costs.

    `delivery` and the values under another risk are exact; all else is counted over the trials.
    """

    trials: int
    seed: int
    mean: float
    standard_error: float  # of the mean
    p5: float
    p50: float
    p95: float
    chance_of_net_loss: float
    value_at_half_risk: float
    value_at_double_risk: float
    drones_lost: tuple[float, ...] = field(repr=False)  # the chance of losing 0, 1, 2, ... drones
    delivery: Mapping[str, float] = field(repr=False)  # by site id
    outcomes: Floats = field(repr=False)  # one a trial


def simulate(plan: Plan, *, trials: int = DEFAULT_TRIALS, seed: int = 0) -> Simulation:
    """Fly the plan `trials` times. The same seed gives the same result."""
    checks.instance(plan, Plan, "plan")
    trials = checks.whole(trials, 1, "trials", MAX_TRIALS)
    seed = checks.whole(seed, 0, "seed", 2**53)
    odds = Odds(plan)
    # Sites on the same flights share their fate, so each such bundle is followed once.
    bundles, bundle_of = np.unique(odds.carriers, axis=0, return_inverse=True)
    bundle_values = np.bincount(bundle_of.ravel(), odds.site_values, len(bundles)).astype(float)
    width = max(len(odds.delivered_by) - 1, len(bundles), 1)
    if trials * width > MAX_SIMULATED_FLIGHTS:
        raise InputError(
            f"trials must be at most {MAX_SIMULATED_FLIGHTS // width:,} for a plan this large"
        )

    random = np.random.default_rng(seed)
    outcomes, losses = np.empty(trials), np.empty(trials, dtype=np.int64)
    batch = max(_BATCH_CELLS // width, 64)
    for first in range(0, trials, batch):
        these = slice(first, min(first + batch, trials))
        started, made = _fly(odds, these.stop - first, random)
        lost = started & ~made[: len(started)]
        delivered = made[bundles].any(axis=1)
        data = _total(bundle_values, delivered)
        costs = _total(odds.profiles.drone_value, lost) + _total(odds.flights.cost, started)
        costs += odds.crew_cost
        # Breaking even must not count as a loss for a rounding error.
        outcomes[these] = np.where(abs(data - costs) <= 1e-12 * costs, 0.0, data - costs)
        losses[these] = lost.sum(axis=0, dtype=np.int32)

    outcomes.flags.writeable = False
    p5, p50, p95 = np.percentile(outcomes, [5, 50, 95], method="inverted_cdf").tolist()
    delivery = dict(zip(plan.problem.sites.ids, odds.delivery().tolist(), strict=True))
    return Simulation(
        trials=trials,
        seed=seed,
        mean=float(outcomes.mean()),
        standard_error=float(outcomes.std()) / math.sqrt(max(trials - 1, 1)),
        p5=p5,
        p50=p50,
        p95=p95,
        chance_of_net_loss=float(np.mean(outcomes < 0)),
        value_at_half_risk=odds.value(0.5),
        value_at_double_risk=odds.value(2.0),
        drones_lost=tuple((np.bincount(losses) / trials).tolist()),
        delivery=MappingProxyType(delivery),
        outcomes=outcomes,
    )


def _fly(odds: Odds, trials: int, random: np.random.Generator) -> tuple[Bools, Bools]:
    """Which flights start, and which deliveries are made (rows), in each trial (columns).

    A flight draws the hazard that it can take, and its take-off, legs and sites use that up in
    turn. The exponential has no memory, so this is the same as a fresh draw on every leg.
    """
    flights = len(odds.flights.hazard)
    started = np.ones((flights, trials), dtype=bool)
    made = np.zeros((len(odds.delivered_by), trials), dtype=bool)
    borne = random.standard_exponential((flights, trials))
    made[:flights] = borne >= odds.flights.hazard[:, None]
    for earlier, later in odds.follows:
        started[later] = made[earlier]
        made[later] &= made[earlier]
    by_radio = slice(flights + 1, None)
    senders, hazards = odds.delivered_by[by_radio], odds.delivery_hazards[by_radio, None]
    made[by_radio] = started[senders] & (borne[senders] >= hazards)
    return started, made


def _total(amounts: Amount, happened: Bools) -> Floats:
    # Unlike a matrix product, einsum adds in the same order whatever the number of threads.
    return np.einsum("i,ij->j", amounts, happened)
