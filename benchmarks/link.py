"""A radio link: against the greedy method of Team Surviving Orienteers, and against brute force.

python -m benchmarks.link [--seeds N]
"""

import argparse
import itertools
import math
import time
from dataclasses import replace

import numpy as np

from benchmarks.common import uniform
from riskroute import DroneType, Problem, Risk, plan
from tests.flight.test_link import best_with_link, small_job

SURVIVAL_PER_KM = 0.997
SECONDS = {25: 0.5, 100: 1.5, 400: 3.0}  # by the number of sites
FLEETS = (3, 8)
FLOORS = (0.85, 0.7, 0.5)
METHODS = ("search", "tso-greedy")
TIE = 1e-6
SMALL_ITERATIONS = 4000


def orienteers(sites: int, seed: int, drones: int, floor: float) -> Problem:
    """Data counts on arrival, drones cost nothing, and every drone may visit every site."""
    return replace(
        uniform(sites, seed, 0, drones),
        drones=[DroneType(count=drones, link_km=math.inf)],
        risk=Risk(survival_per_km=SURVIVAL_PER_KM),
        min_survival=floor,
    )


def against_greedy(seeds: int) -> None:
    print("| sites | seconds | drones |", " | ".join(f"floor {own}" for own in FLOORS), "|")
    print("|--:" * (3 + len(FLOORS)) + "|")
    leads, taken = {}, dict.fromkeys(METHODS, 0.0)
    for (sites, seconds), drones in itertools.product(SECONDS.items(), FLEETS):
        cells = []
        for floor in FLOORS:
            for seed in range(1, seeds + 1):
                problem, values = orienteers(sites, seed, drones, floor), []
                for method in METHODS:
                    started = time.perf_counter()
                    result = plan(problem, method, time_limit=seconds, threads=1, seed=seed)
                    taken[method] += time.perf_counter() - started
                    assert not result.violations
                    values.append(result.expected_value)
                leads[sites, drones, floor, seed] = values[0] / values[1] - 1
            cells.append(", ".join(f"{own:+.2%}" for own in [*leads.values()][-seeds:]))
        print(f"| {sites} | {seconds:g} | {drones} | {' | '.join(cells)} |", flush=True)
    every = np.array([*leads.values()])
    print(
        f"\nThe search is ahead in {(every > TIE).sum()} of {len(every)} and behind in "
        f"{(every < -TIE).sum()}: mean {every.mean():+.2%}, from {every.min():+.2%} to "
        f"{every.max():+.2%}."
    )
    print("Seconds taken:", ", ".join(f"{name} {own:.1f}" for name, own in taken.items()))


def against_brute_force() -> None:
    mixed = [small_job(seed, 1 + seed % 2) for seed in range(100, 160)]  # the tests use others
    teams = [orienteers(5, seed, 2, 0.6) for seed in range(1, 13)]
    print("| cases | method | optimal | worst shortfall |\n|---|---|--:|--:|")
    for name, problems, methods in (("mixed", mixed, METHODS[:1]), ("orienteers", teams, METHODS)):
        best = np.array([best_with_link(own) for own in problems])
        for method in methods:
            plans = [plan(own, method, iterations=SMALL_ITERATIONS, threads=1) for own in problems]
            short = best - [own.expected_value for own in plans]
            optimal, worst = (np.abs(short) < TIE).sum(), (short / np.maximum(best, TIE)).max()
            print(f"| {name} | {method} | {optimal} of {len(best)} | {worst:.2%} |")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--seeds", type=int, default=2, help="instances of each kind")
    arguments = parser.parse_args()
    for method in METHODS:  # compile
        plan(orienteers(100, 0, 3, 0.7), method, iterations=20_000, threads=1)
    against_greedy(arguments.seeds)
    print()
    against_brute_force()


if __name__ == "__main__":
    main()
