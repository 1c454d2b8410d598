"""Seeded jobs with time windows."""

import math
from dataclasses import replace

import numpy as np

from riskroute import Base, DroneType, Problem, Risk, Sites
from tests.day.brute_days import day_problem


def with_windows(problem, seed, minutes, widest=0.4):
    """Most sites get one within so many minutes; some are open at one end."""
    random, count = np.random.default_rng([seed, 1]), len(problem.sites)
    opens = random.uniform(0, 0.8 * minutes, count)
    closes = opens + minutes * widest * random.random(count) ** 2
    earliest = opens * (random.random(count) < 0.75)
    latest = np.where(random.random(count) < 0.75, closes, math.inf)
    return replace(problem, sites=replace(problem.sites, earliest=earliest, latest=latest))


def alone(seed, count, max_visits=1):
    """One flight a drone, from one base, at 1 km a minute."""
    random = np.random.default_rng(seed)
    sites = Sites(
        random.uniform(-5, 5, (count, 2)),
        random.uniform(10, 40, count),
        minutes=random.uniform(0, 3, count),
    )
    drone = DroneType(
        count=(1 + seed % 2) * max(count // 8, 1),
        value=20.0 * (seed % 3 > 0),
        speed_ms=1000 / 60,
        endurance_min=random.uniform(15, 45) if seed % 4 else None,
    )
    risk = Risk(survival_per_km=0.99 if seed % 3 else 1.0)
    limit = 50 if seed % 5 < 2 else None
    problem = Problem(
        sites, [Base("a", (0, 0))], [drone], risk, max_visits=max_visits, day_minutes=limit
    )
    return with_windows(problem, seed, 50)


def mixed(seed, count, max_visits=1):
    """With swaps, crews, days, several types and, for every third seed, a radio link."""
    problem = day_problem(seed, count, 2 if count < 8 else count // 5, max_visits)
    if seed % 3 == 0:
        problem = replace(problem, drones=[replace(own, link_km=2.5) for own in problem.drones])
    return with_windows(problem, seed, problem.day_minutes or 60 * max(count // 8, 1))
