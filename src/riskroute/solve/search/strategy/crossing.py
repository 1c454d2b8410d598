"""Crosses many rough plans of a few long routes.

Annealing can hardly trade one cluster for another, or undo a poor order of clusters. Some rough
plan has each part right, and crossover puts those parts together.
"""

from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass

import numpy as np

from riskroute.solve.search.state.instance import Instance
from riskroute.solve.search.state.records import Routes
from riskroute.solve.search.state.routes import Scored, better
from riskroute.solve.search.strategy.cooling import Cooling
from riskroute.solve.search.strategy.effort import Effort, busy_size
from riskroute.solve.search.strategy.pool import can_pool
from riskroute.solve.search.strategy.turn import Outcome, Turn
from riskroute.solve.search.strategy.worker import Worker
from riskroute.solve.search.tuning import LONG_ROUTE, SMALL_STEPS

MOST_SITES = 3000  # their legs take 72 MB
PAIRS_A_SECOND = 3e6  # of the time left: finding them takes a tenth of it, and cannot be cut short
MOST_ROUTES = 6
MOST_LANES = 8
# Several routes settle into one of many arrangements, so several small populations do better.
FEWEST_PLANS, MOST_PLANS, MOST_PLANS_OF_SEVERAL = 45, 400, 150
SAMPLE_DEPTH, POLISH_DEPTH = 3, 40  # iterations a visit
SAMPLING, POLISHING = Cooling(0.1, 0.012, manner=SMALL_STEPS), Cooling(0.02, 0.004)
SAMPLING_SHARE, CROSSING_SHARE = 0.45, 0.85  # each of what is then left
HALVING_FROM, HALVING_EVERY = 0.6, 0.12  # of the time allowed


@dataclass(frozen=True)
class Crossing:
    instance: Instance
    effort: Effort
    random: np.random.Generator
    run_turns: Callable[[Sequence[Turn], float], list[Outcome]]  # within a share of the budget
    tick: Callable[[], None]

    def suits(self, plan: Scored, until: float) -> bool:
        """Whether the job is one for crossover, and has time for it until this share is spent."""
        instance, sizes = self.instance, plan.routes.sizes
        plain = instance.is_plain and can_pool(instance) and len(instance.drones) == 1
        return bool(
            plain
            and len(instance.sites) <= MOST_SITES
            and len(instance.sites) ** 2 <= PAIRS_A_SECOND * self.effort.seconds_left
            and 0 < len(sizes) <= MOST_ROUTES
            and sizes.mean() >= LONG_ROUTE
            and sizes.max() < instance.profiles[0].max_sites
            and plan.served == instance.sites.required.sum()
            and self._population(plan, until) >= FEWEST_PLANS
        )

    def improvements(self, best: Scored, until: float) -> Iterator[Scored]:
        """The best plan after each population, for as long as those are not much smaller."""
        first = self._population(best, until)
        while self.suits(best, until) and self._population(best, until) >= first / 3:
            plans = self._samples(best, self._population(best, until))
            if len(plans) < FEWEST_PLANS / 4:
                return
            heirs = self._heirs(best, plans, until)
            left = max(until - self.effort.spent, 0.02)
            share = min(self._share(best, POLISH_DEPTH * len(heirs)), left)
            for outcome in self.run_turns([self._turn(own, POLISHING) for own in heirs], share):
                best = better(best, outcome.best)
            yield best

    def _share(self, plan: Scored, depth: float) -> float:
        return depth * busy_size(self.instance, plan.routes) / self.effort.assumed_iterations

    def _population(self, plan: Scored, until: float) -> float:
        most = MOST_PLANS if len(plan.routes.sizes) == 1 else MOST_PLANS_OF_SEVERAL
        share = SAMPLING_SHARE * (until - self.effort.spent)
        return min(share / self._share(plan, SAMPLE_DEPTH), most)

    def _turn(self, routes: Routes, cooling: Cooling, each: int = 0) -> Turn:
        seed = int(self.random.integers(2**62))
        return Turn(self.instance, routes, cooling, seed, sample_iterations=each)

    def _samples(self, best: Scored, count: float) -> list[Routes]:
        each = int(SAMPLE_DEPTH * busy_size(self.instance, best.routes))
        turns = [self._turn(best.routes, SAMPLING, each) for _ in range(self.effort.run.threads)]
        outcomes = self.run_turns(turns, self._share(best, SAMPLE_DEPTH * count))
        plans = [best, *(plan for outcome in outcomes for plan in outcome.samples)]
        few = [plan for plan in plans if 0 < len(plan.routes.sizes) <= 2 * MOST_ROUTES]
        return [plan.routes for plan in few if plan.served == best.served]

    def _heirs(self, best: Scored, plans: Sequence[Routes], until: float) -> list[Routes]:
        """The fittest, one for each thread."""
        # Imported here, since few jobs need their compiled code.
        from riskroute.solve.search.breeding.outline import outline_of
        from riskroute.solve.search.breeding.population import Population

        effort, instance, random = self.effort, self.instance, self.random
        begun, lanes = effort.spent, min(effort.run.threads, MOST_LANES)
        share, halving = CROSSING_SHARE * (until - begun), HALVING_FROM
        flown = Worker(instance, best.routes, random).flown()
        outline = outline_of(instance, flown, max(len(plan.sizes) for plan in plans))
        population = Population(outline, plans, lanes, random)
        with ThreadPoolExecutor(lanes) as threads:
            while not population.settled and effort.spent < begun + share:
                effort.charge(population.advance(threads))
                self.tick()
                if effort.spent > begun + halving * share:
                    population.halve()
                    halving += HALVING_EVERY
        heirs = population.fittest(effort.run.threads)
        return [Worker(instance, heir, random, mend=True).current().routes for heir in heirs]
