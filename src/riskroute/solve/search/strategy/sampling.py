"""Makes rough plans that differ from each other, for crossover to work on."""

import numpy as np

from riskroute.solve.run import Run
from riskroute.solve.search.state.instance import Instance
from riskroute.solve.search.state.routes import Scored, no_routes
from riskroute.solve.search.strategy.build import build
from riskroute.solve.search.strategy.cooling import Cooling, cool
from riskroute.solve.search.strategy.effort import Span
from riskroute.solve.search.strategy.parts import along
from riskroute.solve.search.strategy.worker import Worker

FAVOUR = 1.3  # at most, as the logarithm of a factor


def sample(
    instance: Instance,
    cooling: Cooling,
    each: int,
    random: np.random.Generator,
    span: Span,
    run: Run,
) -> tuple[list[Scored], int]:
    """Plans of `each` iterations, whose values mean nothing, and the iterations made in all."""
    samples, done = [], 0
    while done < span.iterations and run.seconds < span.until and not run.stop.is_set():
        worker = Worker(_with_favourites(instance, random), no_routes(), random)
        build(worker, run, span.until, random.uniform(0.7, 1.2))
        done += cool(worker, cooling, Span(each, span.until), run)
        samples.append(worker.best())
    return samples, done


def _with_favourites(instance: Instance, random: np.random.Generator) -> Instance:
    """With values raised and lowered in broad bands, so that some plan goes to every region."""
    sites, everything = instance.sites.copy(), np.arange(len(instance.sites))
    strength = random.uniform(0, FAVOUR)
    for _ in range(2):
        way = along(instance, random.choice(everything, 2, replace=False), everything)
        turns = random.uniform(1, 3) * way / max(way.std(), 1e-300) + random.uniform(0, 2 * np.pi)
        sites.value *= np.exp(strength * np.sin(turns))
    return instance._replace(sites=sites)
