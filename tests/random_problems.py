"""Small seeded problems for property tests."""

from dataclasses import replace

import numpy as np

from riskroute import Base, DroneType, Matrices, Problem, Risk, Sites, Weather


def basic_problem(seed, sites, max_visits=1):
    """One base and one type, often with a range or a fleet limit."""
    random = np.random.default_rng(seed)
    return Problem.from_arrays(
        random.uniform(0, 40, (sites, 2)),
        random.lognormal(0, 0.7, sites) if random.random() < 0.7 else 1.0,
        base=random.uniform(5, 35, 2),
        drone_value=random.choice([0, 0.3, 1, 2, 4, 8]),
        survival_per_km=random.choice([0.97, 0.99, 0.995, 0.9999, 1]),
        drones=int(random.integers(1, 4)) if random.random() < 0.5 else None,
        range_km=random.uniform(30, 100) if random.random() < 0.5 else None,
        max_visits=max_visits,
    )


def field_problem(seed, sites, max_visits=1, *, matrices=False, zones=()):
    """A random mix of the field model's features."""
    random = np.random.default_rng(seed)

    def sometimes(value, otherwise, chance=0.4):
        return value if random.random() < chance else otherwise

    bases = [Base(name, random.uniform(5, 35, 2)) for name in sometimes("ab", "a", 0.6)]
    drones = [
        DroneType(
            name,
            value=random.choice([0, 0.5, 2, 5]),
            count=sometimes(int(random.integers(1, 3)), None, 0.8),
            flights=sometimes(int(random.integers(2, 4)), 1),
            base=bases[random.integers(len(bases))].name,
            lands_at=sometimes(bases[-1].name, None, 0.3),
            range_km=sometimes(random.uniform(35, 100), None, 0.6),
            endurance_min=sometimes(random.uniform(50, 140), None),
            speed_ms=random.uniform(10, 20),
            flight_cost=sometimes(random.uniform(0, 0.6), 0),
            km_cost=sometimes(random.uniform(0, 0.02), 0),
            sensors=sometimes(["rgb", "heat"], ["rgb"], 0.5),
        )
        for name in sometimes(["quad", "wing"], ["quad"], 0.6)
    ]
    table = Sites(
        random.uniform(0, 40, (sites, 2)),
        random.lognormal(0, 0.7, sites),
        minutes=sometimes(random.uniform(0, 15, sites), 0),
        risks=sometimes(random.uniform(0, 0.1, sites), 0),
        sensors=sometimes(random.choice(["", "rgb", "heat"], sites), None),
        required=sometimes(random.random(sites) < 0.3, False),
    )
    background = sometimes(
        {"loss_per_hour": random.uniform(0.01, 0.3)},
        {"survival_per_km": random.choice([0.98, 0.995, 0.9999, 1])},
    )
    given = None
    if matrices:
        places = np.vstack([[base.at for base in bases], table.positions])
        lengths = np.linalg.norm(places[:, None] - places, axis=2)
        lengths *= random.uniform(0.6, 1.6, lengths.shape)
        lengths[random.random(lengths.shape) < sometimes(0.15, 0)] = np.inf
        given = Matrices(lengths, sometimes(random.uniform(0.85, 1, lengths.shape), None, 0.7))
    return Problem(
        table,
        bases,
        drones,
        Risk(**background, loss_per_flight=sometimes(0.02, 0), zones=zones),
        max_visits=max_visits,
        min_survival=sometimes(random.uniform(0.4, 0.85), 0, 0.3),
        max_sites_per_flight=sometimes(int(random.integers(1, 4)), None, 0.2),
        matrices=given,
    )


def windy_problem(seed, sites, max_visits=1, *, zones=()):
    """A field problem in wind, in which most drone types have a height."""
    random, problem = (
        np.random.default_rng(seed),
        field_problem(seed, sites, max_visits, zones=zones),
    )
    drones = [
        replace(drone, altitude_m=[60, 100, None][random.integers(3)]) for drone in problem.drones
    ]
    weather = Weather(random.choice([0.5, 4, 8, 12]), random.uniform(0, 360))
    return replace(problem, drones=drones, weather=weather)
