"""Builds a first plan."""

from collections.abc import Iterator

import numpy as np

from riskroute.model.arrays import Ints
from riskroute.solve.run import Run
from riskroute.solve.search.strategy.worker import Worker


def build(worker: Worker, run: Run, until: float, size_factor: float) -> None:
    """Grow routes from seeds, the most promising first, then place the sites left over."""
    instance, random = worker.instance, worker.random
    sites, profiles = instance.sites, instance.profiles
    # Far sites are the hardest to serve well. A small fleet instead goes where the value is.
    promise = sites.remoteness * random.uniform(1, 1.5, len(sites))
    flights = np.sum(instance.drones * profiles.flights[: len(instance.drones)].astype(float))
    if flights * np.median(sites.route_size) < 0.9 * len(sites):
        nearby = np.where(instance.neighbours >= 0, sites.value[instance.neighbours], 0)
        survival = np.exp(-2 * profiles.hazard_per_km.mean() * sites.remoteness)
        promise = (
            nearby[:, :12].mean(axis=1)
            * survival
            * random.lognormal(0, random.uniform(0.2, 1.0), len(sites))
        )
    order = np.lexsort((-promise, ~sites.required))
    for _ in range(max(instance.max_visits, min(len(profiles), 3))):
        worker.state.sites.barren = False
        for seeds in _batches(order, run, until):
            worker.grow(seeds, random.integers(0, len(profiles), len(seeds)), size_factor)
    for seeds in _batches(order, run, until):
        worker.fill(seeds, False)


def _batches(sites: Ints, run: Run, until: float) -> Iterator[Ints]:
    for first in range(0, len(sites), 256):
        if first and (run.stop.is_set() or run.seconds > until):
            return
        yield sites[first : first + 256]
