"""What a plan's outcome depends on: which flights come home, and what each brings."""

import numpy as np

from riskroute.model.arrays import Floats
from riskroute.model.plan import Plan


class Odds:
    """A plan's flights as arrays, one entry a route."""

    def __init__(self, plan: Plan) -> None:
        problem = plan.problem
        drones = {drone.name: drone for drone in problem.drones}
        site_hazards = -np.log1p(-problem.sites.risks)
        count = len(plan.routes)
        self.site_values = problem.sites.values
        self.hazard, self.drone_value, self.running_cost = np.zeros((3, count))
        # (earlier, later) for each two flights that one drone makes in a row, in flying order.
        self.follows: list[tuple[int, int]] = []
        # For each site, the first flight that holds it of each drone that goes there.
        carriers: list[dict[object, int]] = [{} for _ in problem.sites.ids]
        latest: dict[object, int] = {}
        for row, route in enumerate(plan.routes):
            drone, aircraft = drones[route.drone_type], (route.drone_type, route.drone)
            sites = [problem.sites.index[site] for site in route.sites]
            self.hazard[row] = (
                problem.risk.hazard_per_flight + sum(route.leg_hazards) + site_hazards[sites].sum()
            )
            self.drone_value[row] = drone.value
            self.running_cost[row] = drone.flight_cost + drone.km_cost * route.length_km
            if aircraft in latest:
                self.follows.append((latest[aircraft], row))
            latest[aircraft] = row
            for site in sites:
                carriers[site].setdefault(aircraft, row)
        # Rows are padded with `count`, which stands for a flight that never comes home.
        self.carriers = np.full((len(carriers), max([1, *map(len, carriers)])), count)
        for site, flights in enumerate(carriers):
            self.carriers[site, : len(flights)] = sorted(flights.values())

    def delivery(self, risk_factor: float = 1.0) -> Floats:
        """Each site's exact chance of delivery, with every hazard multiplied by the factor."""
        home = self._start_chances(risk_factor) * np.exp(-risk_factor * self.hazard)
        return 1 - np.prod(1 - np.append(home, 0.0)[self.carriers], axis=1)

    def value(self, risk_factor: float = 1.0) -> float:
        """The exact expected value of the same flights, with every hazard multiplied likewise."""
        costs = self.running_cost - self.drone_value * np.expm1(-risk_factor * self.hazard)
        data = self.site_values @ self.delivery(risk_factor)
        return float(data - self._start_chances(risk_factor) @ costs)

    def _start_chances(self, risk_factor: float) -> Floats:
        before = np.zeros(len(self.hazard))
        for earlier, later in self.follows:
            before[later] = before[earlier] + self.hazard[earlier]
        return np.exp(-risk_factor * before)
