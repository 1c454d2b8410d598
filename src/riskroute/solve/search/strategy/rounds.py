"""Decides which turns to run, and combines what they find."""

import math
from collections.abc import Sequence

import numpy as np

from riskroute.solve.search.state.instance import Instance
from riskroute.solve.search.state.records import (
    NONE,
    Routes,
)
from riskroute.solve.search.state.routes import Scored, better, join, renumber
from riskroute.solve.search.strategy.build import build
from riskroute.solve.search.strategy.cooling import Cooling, cool
from riskroute.solve.search.strategy.crossing import Crossing
from riskroute.solve.search.strategy.effort import Effort, Span, busy_size
from riskroute.solve.search.strategy.parts import Part, cut, most_parts
from riskroute.solve.search.strategy.pool import can_pool, empty_pool, merge_pools
from riskroute.solve.search.strategy.scales import measure_scales
from riskroute.solve.search.strategy.sequences import as_single_flights, assign_drones
from riskroute.solve.search.strategy.turn import STARTS_SHARE, Outcome, Runner, Turn
from riskroute.solve.search.strategy.worker import Worker

# Sizes, in possible visits.
TINY = 20  # gains nothing from packing
LARGE = 800  # from here a plan is first cooled as a whole, and always cut for the threads
LARGE_WITH_DAYS = 120  # from here a plan with days is only cooled as a whole
LARGE_WITH_BACKUPS = 100  # as is one whose fleet is short of backups
COOLED_PART = 2000  # stays in a core's cache
REGION = 400  # packs in a fraction of a second
START_DEPTH = 25  # iterations a visit
BIDDING_DEPTH = 40
POOLED_STARTS, STARTS = 8, 4  # in a turn
# Where routes can be pooled, the first rounds take large regions, and later ones so many routes.
WIDE_ROUNDS, REGION_ROUTES = 2, 14
BIDDING_ODDS, SMALL_BIDDING_ODDS, SMALL = 0.9, 0.3, 200  # fresh starts find a small job's routes
CROSSING_SHARE = 0.6  # with several routes, which packing then recombines
POLISH_FROM = 0.95  # of the budget
LEAST_BUILD_SECONDS = 0.4  # a plan that is half built is worth little


class Strategy:
    def __init__(
        self, instance: Instance, starts: Sequence[Routes], effort: Effort, runner: Runner
    ) -> None:
        """Each start is built up to a whole plan, and the best of those is improved."""
        self.instance, self.effort, self.run, self.runner = instance, effort, effort.run, runner
        self.random = np.random.default_rng(self.run.seed)
        self.size = len(instance.sites) * instance.max_visits
        self.pool, self.reported, self._rounds = empty_pool(), self, 0
        self._relaxed: Strategy | None = None
        workers = [Worker(instance, start, self.random, mend=True) for start in starts]
        for worker in workers:
            until = self.run.seconds + max(effort.seconds_left, LEAST_BUILD_SECONDS)
            build(worker, self.run, until, 0.9 if instance.max_visits == 1 else 0.7)
            if instance.crews is not None and len(workers) > 1:
                # Stops can be compared only once their flights are straightened out.
                span = Span(min(3 * self.size, effort.total_iterations / 20), until)
                cool(worker, Cooling(0.05, 0.02), span, self.run)
        worker = max(workers, key=lambda own: (own.status.best_served, own.status.best_value))
        worker.anneal(0, 0.0)  # loads it, before any turn's clock runs
        self.best = worker.best()
        scales = measure_scales(worker)
        self.scarce, self.long_routes = scales.left_out > 0, scales.long_routes
        self.scarce_backups = scales.scarce_backups

    def improve(self) -> Scored:
        sequences = self.instance.profiles.flights.max() > 1 and self.instance.crews is None
        if sequences and self.instance.max_visits == 1 and self.size > TINY:
            self._explore_as_single_flights()
            self._polish(0.03)
            self._rework_until(POLISH_FROM)
        else:
            self._explore(POLISH_FROM)
        while self.effort.spent < 1:
            self._polish(1.0)
        return self.best

    @property
    def latest(self) -> Scored:
        """Another object whenever `so_far` may have changed."""
        return (self._relaxed or self).best

    def so_far(self) -> Scored:
        """The plan that stopping now would give. It draws none of the search's random numbers."""
        if self._relaxed is None:
            return self.best
        routes = assign_drones(self.instance, self._relaxed.instance, self.latest.routes)
        return better(self.best, Worker(self.instance, routes, np.random.default_rng(0)).current())

    def _explore_as_single_flights(self) -> None:
        single, routes, missed = as_single_flights(self.instance, self.best.routes)
        # The more flights a loss calls off, the more it matters which drone makes which.
        share = max(0.92 - 4 * missed, 0.6)
        relaxed = Strategy(single, [routes], self.effort, self.runner)
        relaxed.reported = self  # its own values are higher than any real plan's
        self._relaxed = relaxed
        relaxed._explore(share)
        self._relaxed = None
        routes = assign_drones(self.instance, single, relaxed.best.routes)
        self.best = better(self.best, Worker(self.instance, routes, self.random).current())

    def _explore(self, until: float) -> None:
        if not self._cross(until):
            self._cool_first(until)
        self._rework_until(until)

    def _cross(self, until: float) -> bool:
        """Says whether it did."""
        crossing = Crossing(self.instance, self.effort, self.random, self._run, self._report)
        until, crossed = until * (CROSSING_SHARE if len(self.best.routes.sizes) > 1 else 1), False
        if crossing.suits(self.best, until):
            self._settle_down()
            for plan in crossing.improvements(self.best, until):
                self.best, crossed = plan, True
        return crossed

    def _cool_first(self, until: float) -> None:
        if self.instance.crews is not None and self.size > LARGE_WITH_DAYS:
            self._cool_slowly(until)
        elif self.scarce_backups and self.size > LARGE_WITH_BACKUPS:
            self._settle_down()
            self._cool_slowly(until - self.effort.spent)
        elif self.size > LARGE:
            # Without packing, new starts add less than a longer cooling does.
            least = 0.1 if can_pool(self.instance) else 0.7
            self._cool_slowly(min(max(least, 4 * self._start_depth() / self._depth()), until))
        elif self.scarce and self.size > TINY:
            self._settle_down()

    def _settle_down(self) -> None:
        """A first plan says little of the sizes and prices that the rounds go by."""
        share = max(15 / self._depth(), self.effort.least_share / 3)
        self._anneal(Cooling(0.2, 0.03), min(share, 0.05))

    def _report(self) -> None:
        self.run.report("searching", self.effort.spent, self.reported.best.value)

    def _rework_until(self, until: float) -> None:
        while self.effort.spent < until - 0.03:
            self._rework_regions(until - self.effort.spent)
            self._rounds += 1

    def _depth(self) -> float:
        """The whole budget, in iterations a visit."""
        return self.effort.total_iterations / busy_size(self.instance, self.best.routes)

    def _start_depth(self) -> float:
        """The iterations a visit that a new plan needs to be of use. Long routes settle slowly."""
        routes = self.best.routes
        typical = len(routes.sites) / max(len(routes.profiles), 1)
        least = START_DEPTH + 300 / self.size
        depth = least + typical**2 / 50
        if self.long_routes or (self.scarce and self.instance.windowed):
            return max(least, min(12 * depth, self._depth() / 12))
        if self.scarce and can_pool(self.instance):
            return BIDDING_DEPTH
        if self.scarce:
            # Which sites to serve matters most, and only many starts find that out.
            return max(least, min(4 * depth, self._depth() / 40))
        return depth if can_pool(self.instance) else 1.5 * depth

    def _cooling(self, depth: float) -> Cooling:
        """The more iterations a visit gets, the more disorder they can undo."""
        warmth = 0.2 * max(depth * self.instance.max_visits / 30, 1) ** 0.35
        if self.instance.crews is not None and self.size > LARGE_WITH_DAYS:
            warmth *= 0.5  # the first stops took long to choose
        hot = min(warmth, 1.0) * self.random.uniform(0.7, 1.4)
        if self.long_routes:
            hot *= np.clip(depth / 12, 1.0, 2.5)
        return Cooling(1.3 * hot, hot / 8) if self.instance.windowed else Cooling(hot, hot / 20)

    def _cool_slowly(self, share: float) -> None:
        """One cooling of the whole plan, cut differently at each step."""
        depth, routes = share * self._depth(), self.best.routes
        steps, cooling = int(np.clip(depth / 15, 3, 24)), self._cooling(depth)
        temperatures = np.geomspace(cooling.hot, cooling.cold, steps + 1)
        guided = self.instance.crews is None  # its prices would undo the choice of stops
        for step in range(steps):
            if self.effort.spent >= 1:
                break
            parts, cooling = (
                self._cut(routes, COOLED_PART),
                Cooling(temperatures[step], temperatures[step + 1], guided),
            )
            outcomes = self._run([self._turn(part, cooling) for part in parts], share / steps)
            plans = [outcome.best if step == steps - 1 else outcome.last for outcome in outcomes]
            routes = self._merge(parts, plans)

    def _rework_regions(self, most: float) -> None:
        """Plan each region afresh several times and recombine those plans, or else anneal it."""
        parts = self._cut(
            self.best.routes, self._region() * math.exp(self.random.uniform(-0.5, 0.5))
        )
        copies = sum(len(part.sites) for part in parts) / len(self.instance.sites)
        per_start = self._start_depth() * copies / self._depth() / STARTS_SHARE
        pooled = can_pool(self.instance)
        starts = int(min(POOLED_STARTS if pooled else STARTS, most / per_start))
        share = min(max(starts * per_start, self.effort.least_share), most) if starts else most
        if not pooled and self.random.random() < (0.6 if self.size > LARGE else 0.25):
            starts = 0
        cooling = self._cooling(share * self._depth() / copies / max(starts, 1))
        if not starts:
            cooling = Cooling(cooling.hot * self.random.uniform(0.3, 1), cooling.cold / 2)
        outcomes = self._run([self._turn(part, cooling, starts) for part in parts], share)
        self._merge(parts, [outcome.best for outcome in outcomes])
        found = [o.pool.renumbered(part.sites) for part, o in zip(parts, outcomes, strict=True)]
        aged = self.pool._replace(regrets=self.pool.regrets + 1e-9)
        self.pool = merge_pools([aged, *found], 12 * self.size + 800)

    def _region(self) -> float:
        if not can_pool(self.instance):
            return REGION
        if self._rounds < WIDE_ROUNDS:
            return LARGE
        return self.size * REGION_ROUTES / max(len(self.best.routes.profiles), 1)

    def _polish(self, share: float) -> None:
        self._anneal(Cooling(0.02, 0.001, guided=False), share)

    def _anneal(self, cooling: Cooling, share: float) -> None:
        parts = self._cut(self.best.routes, COOLED_PART)
        outcomes = self._run([self._turn(part, cooling) for part in parts], share)
        self._merge(parts, [outcome.best for outcome in outcomes])

    def _turn(self, part: Part, cooling: Cooling, starts: int = 0) -> Turn:
        turn = Turn(part.instance, part.routes, cooling, int(self.random.integers(2**62)), starts)
        if not starts:
            return turn
        number = np.full(len(self.instance.sites), NONE)
        number[part.sites] = np.arange(len(part.sites))
        odds = can_pool(self.instance) * (BIDDING_ODDS if self.size > SMALL else SMALL_BIDDING_ODDS)
        odds *= self.scarce and not (self.long_routes or self.instance.windowed)
        return turn._replace(pool=self.pool.renumbered(number), bidding_odds=odds)

    def _cut(self, routes: Routes, size: float) -> list[Part]:
        """Parts of about this many visits; if there are too few, each goes to several threads."""
        threads, count = self.run.threads, round(self.size / size)
        if self.size > LARGE:
            count = max(count, min(threads, self.size // 200))
        count = max(1, min(count, most_parts(self.instance, routes)))
        count -= count % threads if count > threads else 0
        parts = cut(self.instance, routes, count, self.random)
        return parts * max(1, threads // len(parts))

    def _merge(self, parts: Sequence[Part], plans: Sequence[Scored]) -> Routes:
        """Join each part's best plan, and keep the result if it is the best so far."""
        best: dict[int, tuple[Part, Scored]] = {}
        for part, plan in zip(parts, plans, strict=True):
            best[id(part)] = part, better(best.get(id(part), (part, plan))[1], plan)
        routes = join([renumber(plan.routes, part.sites) for part, plan in best.values()])
        merged = Worker(self.instance, routes, self.random).current()
        self.best = better(self.best, merged)
        return merged.routes

    def _run(self, turns: Sequence[Turn], share: float) -> list[Outcome]:
        """Run the turns within a share of the budget. Which thread runs which changes nothing."""
        lanes = [
            turns[lane :: self.run.threads] for lane in range(min(self.run.threads, len(turns)))
        ]
        weights = [[float(len(turn.instance.sites)) for turn in lane] for lane in lanes]
        spans = self.effort.share_out(share, weights)
        results = self.runner(
            [list(zip(*pair, strict=True)) for pair in zip(lanes, spans, strict=True)],
            self._report,
        )
        outcomes = [results[turn % len(lanes)][turn // len(lanes)] for turn in range(len(turns))]
        self.effort.iterations_done += sum(outcome.iterations for outcome in outcomes)
        return outcomes
