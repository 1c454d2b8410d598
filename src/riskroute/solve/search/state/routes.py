"""Slicing and joining plans held as `Routes`."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from riskroute.model.arrays import Bools, Ints
from riskroute.solve.search.state.records import (
    Routes,
)


class Scored(NamedTuple):
    served: int  # required sites, which come before any value
    value: float
    routes: Routes

    @property
    def merit(self) -> tuple[int, float]:
        return self.served, self.value


def make_routes(
    sites: ArrayLike,
    places: ArrayLike,
    sizes: ArrayLike,
    profiles: ArrayLike,
    drones: ArrayLike,
    schedule: ArrayLike | None = None,
) -> Routes:
    starts = np.concatenate([[0], np.cumsum(sizes)])
    schedule = np.zeros((len(starts) - 1, 4)) if schedule is None else np.reshape(schedule, (-1, 4))
    columns = sites, places, starts, profiles, drones, schedule
    return Routes(*(np.array(column, dtype=np.int32, order="C") for column in columns))


def no_routes() -> Routes:
    return make_routes([], [], [], [], [])


def spans(starts: Ints, sizes: Ints) -> Ints:
    """The indices of several runs, end to end."""
    return np.repeat(starts - np.cumsum(sizes) + sizes, sizes) + np.arange(sizes.sum())


def take(routes: Routes, rows: Ints) -> Routes:
    sizes = routes.sizes[rows]
    visits = spans(routes.starts[rows], sizes)
    return make_routes(
        routes.sites[visits],
        routes.places[visits],
        sizes,
        routes.profiles[rows],
        routes.drones[rows],
        routes.schedule[rows],
    )


def keep_visits(routes: Routes, kept: Bools) -> Routes:
    """Without the other visits, and the routes that are then empty."""
    sizes = np.diff(np.concatenate([[0], np.cumsum(kept)])[routes.starts])
    rest = (
        column[sizes > 0] for column in (sizes, routes.profiles, routes.drones, routes.schedule)
    )
    return make_routes(routes.sites[kept], routes.places[kept], *rest)


def join(parts: Sequence[Routes]) -> Routes:
    """All the routes, with the parts' drones kept apart."""
    drones, first = [], 0
    for part in parts:
        labels, numbers = np.unique(part.drones, return_inverse=True)
        drones.append(first + numbers)
        first += len(labels)
    return make_routes(
        np.concatenate([part.sites for part in parts]),
        np.concatenate([part.places for part in parts]),
        np.concatenate([part.sizes for part in parts]),
        np.concatenate([part.profiles for part in parts]),
        np.concatenate(drones),
        np.concatenate([part.schedule for part in parts]),
    )


def renumber(routes: Routes, new_number: Ints) -> Routes:
    return routes._replace(sites=new_number[routes.sites].astype(np.int32))


def better(*plans: Scored) -> Scored:
    """The best of the plans; the first on a tie."""
    return max(plans, key=lambda plan: plan.merit)
