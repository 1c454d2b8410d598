"""What a plan's outcome depends on: which flights come home, and what each brings."""

from itertools import zip_longest

import numpy as np

from riskroute.flight.tasks import flights_flown
from riskroute.flight.value import expected_cost, loss_chance
from riskroute.model.arrays import Floats
from riskroute.model.plan import Plan, data_hazards


class Odds:
    """A plan's flights as arrays, one entry a route."""

    def __init__(self, plan: Plan) -> None:
        problem = plan.problem
        count, self.site_values = len(plan.routes), problem.sites.values
        self.crew_cost = problem.crew.hour_cost * plan.crew_minutes / 60  # whatever happens
        self.profiles, self.flights = flights_flown(plan)
        # (earlier, later) for each two flights that one drone makes in a row on one day, in order.
        self.follows: list[tuple[int, int]] = []
        # A delivery is a flight with the hazard that it must outlast. The first are the landings,
        # then comes one that is never made, and then those by radio.
        flown, hazards = [*range(count + 1)], [*self.flights.hazard.tolist(), 0.0]
        # For each site, the first delivery of it by each drone that goes there.
        carriers: list[dict[object, int]] = [{} for _ in problem.sites.ids]
        latest: dict[object, int] = {}
        for row, route in enumerate(plan.routes):
            aircraft = (route.day, route.drone_type, route.drone)
            if aircraft in latest:
                self.follows.append((latest[aircraft], row))
            latest[aircraft] = row
            waiting, sending = [], set(route.sends)
            for name, hazard in zip_longest(route.sites, data_hazards(route)):
                waiting.append(name)
                if name in sending:
                    for own in waiting:
                        carriers[problem.sites.index[own]].setdefault(aircraft, len(flown))
                    waiting = []
                    flown.append(row)
                    hazards.append(hazard)
            for name in waiting:
                carriers[problem.sites.index[name]].setdefault(aircraft, row)
        self.delivered_by, self.delivery_hazards = np.array(flown), np.array(hazards)
        self.carriers = np.full((len(carriers), max([1, *map(len, carriers)])), count)
        for site, flights in enumerate(carriers):
            self.carriers[site, : len(flights)] = sorted(flights.values())

    def delivery(self, risk_factor: float = 1.0) -> Floats:
        """Each site's exact chance of delivery, with every hazard multiplied by the factor."""
        started = np.append(self._start_chances(risk_factor), 0.0)[self.delivered_by]
        made = started * np.exp(-risk_factor * self.delivery_hazards)
        return 1 - np.prod(1 - made[self.carriers], axis=1)

    def value(self, risk_factor: float = 1.0) -> float:
        """The exact expected value of the same flights, with every hazard multiplied likewise."""
        flights = self.flights._replace(hazard=risk_factor * self.flights.hazard)
        costs = expected_cost(self.profiles, flights, loss_chance(flights))
        data = self.site_values @ self.delivery(risk_factor)
        return float(data - self._start_chances(risk_factor) @ costs) - self.crew_cost

    def _start_chances(self, risk_factor: float) -> Floats:
        before = np.zeros(len(self.flights.hazard))
        for earlier, later in self.follows:
            before[later] = before[earlier] + self.flights.hazard[earlier]
        return np.exp(-risk_factor * before)
