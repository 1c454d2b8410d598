"""The linear models that the peers solve. This runs in their environment, without riskroute."""

import math
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np

Routes = list[list[int]]
NO_LIMIT_KM = 1e6


class Vehicles(NamedTuple):
    """A route costs `fixed` + `per_km` * its length + `per_value` * its load."""

    count: int
    capacity: float
    fixed: float
    per_km: float
    per_value: float = 0.0
    most_km: float = NO_LIMIT_KM


class Model(NamedTuple):
    fleet: list[Vehicles]
    loads: np.ndarray  # by site, in the unit of value
    prizes: np.ndarray


class Start(NamedTuple):
    routes: Routes
    kinds: list[int]  # each route's row in the fleet


@dataclass
class Job:
    """`places` are the sites and then the bases. A job with a range is team orienteering."""

    places: list[list[float]]
    values: list[float]
    start: int
    end: int
    theta: float
    hazard_per_km: float
    drones: int | None
    range_km: float | None
    # With time windows, by site: minutes, earliest and latest. A km then takes a minute, and the
    # range is the length of the day.
    windows: list[list[float]] | None = None
    # Where every site is required: the minutes at each. The range is then the endurance.
    work: list[float] | None = None

    @cached_property
    def km(self) -> np.ndarray:
        x, y = np.transpose(self.places)
        return np.hypot(x[:, None] - x, y[:, None] - y)

    @cached_property
    def mean_value(self) -> float:
        return sum(self.values) / len(self.values)

    @cached_property
    def prize_scale(self) -> float:
        """Raises prizes where legs are long for their values, so that a site is worth its way."""
        return max(1.0, 5 * self.range_km * self.drones / sum(self.values))

    def length(self, route: list[int]) -> float:
        return float(self.km[[self.start, *route], [*route, self.end]].sum())

    def load(self, route: list[int]) -> float:
        return sum(self.values[site] for site in route)

    def worth(self, route: list[int]) -> float:
        length = self.length(route)
        if self.range_km is not None and length > self.range_km * (1 + 1e-9):
            return -math.inf
        survival = math.exp(-self.hazard_per_km * length)
        return survival * self.load(route) - self.theta * (1 - survival)

    def paying(self, routes: Routes) -> Routes:
        return [route for route in routes if route and self.worth(route) > 0]

    def value(self, routes: Routes) -> float:
        return sum(map(self.worth, self.paying(routes)))

    def typical_route(self, size: float, km: float) -> Vehicles:
        """A full route's expected loss, (load + theta)(1 - S), made linear in its length at `km`.

        `size` 1 is about the size of a long route in the best known plans.
        """
        sites = 2 * math.sqrt(max(self.theta / self.mean_value, 0.2)) * len(self.values) ** 0.22
        load = max(2, round(size * sites)) * self.mean_value
        survival = math.exp(-self.hazard_per_km * km)
        per_km = (load + self.theta) * self.hazard_per_km * survival
        per_value = ((load + self.theta) * (1 - survival) - per_km * km) / load
        count = math.ceil(1.15 * sum(self.values) / load) + 2
        return Vehicles(count, load, 0.0, per_km, per_value)

    def alike(self, size: float, km: float) -> Model:
        """Every route is like the typical one, and not much longer."""
        typical = self.typical_route(size, km)
        prizes = np.multiply(self.values, 1 - typical.per_value)
        fleet = [typical._replace(per_value=0.0, most_km=1.3 * km)]
        return Model(fleet, np.minimum(self.values, typical.capacity), prizes)

    def by_distance(self, size: float, km: float, winding: float) -> Model:
        """Each site has its own typical route, whose size and length grow with its distance.

        Near sites fill more of a vehicle, which keeps near routes small, and bring a higher prize.
        """
        typical = self.typical_route(size, km)
        lengths = winding * self.km[self.start, : len(self.values)] + km / 8
        loads = typical.capacity * lengths / km
        loss = (loads + self.theta) * -np.expm1(-self.hazard_per_km * lengths)
        prizes = self.values * np.clip(1 - (loss - typical.per_km * lengths) / loads, 0.05, 1.5)
        weights = np.minimum(self.values * (km / lengths), typical.capacity)
        count = math.ceil(1.15 * weights.sum() / typical.capacity) + 2
        return Model([typical._replace(count=count, per_value=0.0)], weights, prizes)

    def refitted(self, routes: Routes, more_sites: int, marginal: bool, spare: Vehicles) -> Model:
        fleet = [self._own_vehicle(route, more_sites, marginal) for route in routes]
        values = np.array(self.values)
        return Model([*fleet, spare._replace(count=2)], values, values)

    def _own_vehicle(self, route: list[int], more_sites: int, marginal: bool) -> Vehicles:
        """The expected loss made linear about one route, which may grow by a few sites.

        The tangent plane has a negative fixed cost, which the peers do not take. Either it is left
        out, which keeps `marginal` costs right, or spread over the load, which keeps the total.
        """
        load, km = self.load(route), self.length(route)
        survival = math.exp(-self.hazard_per_km * km)
        per_km = (load + self.theta) * self.hazard_per_km * survival
        fixed, per_value = self.theta * (1 - survival) - per_km * km, 1 - survival
        if fixed < 0 and not marginal:
            per_value += fixed / load
        return Vehicles(1, load + more_sites * self.mean_value, max(fixed, 0), per_km, per_value)
