"""A made-up line of pylons over hills, with a crew that drives along it."""

import numpy as np

from riskroute import Base, Crew, DroneType, Problem, Sites
from riskroute.model.plan import Flight
from riskroute.planning.finish import finish


def along(share):
    return 46.975 + 0.05 * share, 8.0 + 0.025 * np.sin(5 * share)


def line_plan(days=2, stops=2, flights=2, *, drones=2, name="gate", drone=(), **more):
    """So many stops a day and flights a stop, each over two pylons. Drones take turns."""
    count = days * stops * flights
    pylons = [along((k + 0.5) / (2 * count)) for k in range(2 * count)]
    gates = [np.add(along((k + 0.5) / (days * stops)), (0, 0.002)) for k in range(days * stops)]
    figures = {"altitude_m": 60, "endurance_min": 30, "swap_minutes": 3, "speed_ms": 10}
    problem = Problem(
        Sites(pylons, 100, geographic=True, minutes=0.5),
        [Base("yard", (46.97, 7.97))],
        [DroneType("quad", count=drones, flights=100, **figures | dict(drone))],
        crew=Crew(
            [Base(f"{name} {k + 1}", tuple(at)) for k, at in enumerate(gates)], max_airborne=1
        ),
        days=days,
        **more,
    )
    laid = [
        Flight(
            (2 * k, 2 * k + 1), 0, k % drones, day=1 + k // (stops * flights), launch=k // flights
        )
        for k in range(count)
    ]
    return finish(problem, laid)
