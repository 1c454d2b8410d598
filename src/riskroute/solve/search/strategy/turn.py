"""One thread's turn at a problem or a region of one."""

from collections.abc import Callable, Sequence
from typing import NamedTuple

import numpy as np

from riskroute.solve.run import Run
from riskroute.solve.search.state.instance import Instance
from riskroute.solve.search.state.records import (
    Routes,
)
from riskroute.solve.search.state.routes import Scored
from riskroute.solve.search.strategy.cooling import Cooling, cool
from riskroute.solve.search.strategy.effort import Span
from riskroute.solve.search.strategy.pool import (
    Pool,
    empty_pool,
)
from riskroute.solve.search.strategy.restarts import Restarts
from riskroute.solve.search.strategy.sampling import sample
from riskroute.solve.search.strategy.worker import Worker

# Of a turn with new starts; the rest recombines and anneals.
STARTS_SHARE, WITH_BIDDING_SHARE = 0.7, 0.82


class Turn(NamedTuple):
    instance: Instance
    plan: Routes
    cooling: Cooling
    seed: int
    starts: int = 0  # new plans to make and recombine with the given one, before that is annealed
    pool: Pool = empty_pool()
    bidding_odds: float = 0.0  # that a start comes from a market, where the fleet is full

    sample_iterations: int = 0  # if above 0, the turn only makes rough plans with so many each


class Outcome(NamedTuple):
    best: Scored  # no worse than the turn's plan
    last: Scored
    pool: Pool
    iterations: int
    samples: Sequence[Scored] = ()


Lane = Sequence[tuple[Turn, Span]]
# Takes the lanes, and a function to call now and then while they run.
Runner = Callable[[Sequence[Lane], Callable[[], None]], list[list[Outcome]]]


def run_turn(turn: Turn, span: Span, run: Run) -> Outcome:
    random = np.random.default_rng(turn.seed)
    worker = Worker(turn.instance, turn.plan, random)
    if turn.sample_iterations:
        made, done = sample(turn.instance, turn.cooling, turn.sample_iterations, random, span, run)
        return Outcome(worker.current(), worker.current(), empty_pool(), done, made)
    pool, iterations, cooling = empty_pool(), 0, turn.cooling
    if turn.starts and run.seconds < span.until:
        cooling = Cooling(cooling.hot * 0.25, cooling.cold / 2)
        early, span = span.divide(
            WITH_BIDDING_SHARE if turn.bidding_odds else STARTS_SHARE, run.seconds
        )
        restarts = Restarts(worker, turn.pool, run)
        restarts.make(turn.starts, turn.cooling, turn.bidding_odds, early)
        pool = restarts.recombine(min(0.8 * (span.until - run.seconds) + 0.1, run.seconds_left))
        worker, iterations = (
            Worker(turn.instance, restarts.best.routes, random),
            restarts.iterations,
        )
    iterations += cool(worker, cooling, span, run)
    return Outcome(worker.best(), worker.current(), pool, iterations)
