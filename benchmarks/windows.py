"""Time windows: team orienteering with them, against the best known values and PyVRP; brute force.

python -m benchmarks.windows DATA [--python PEERS_PYTHON]
"""

import argparse
import csv
from fnmatch import fnmatch
from pathlib import Path

import numpy as np

from benchmarks.peers.contest import run_ours, run_peer
from riskroute import Base, DroneType, Problem, Risk, Sites, plan
from tests.day.brute_days import best_by_days
from tests.windows.jobs import alone, mixed

TIE = 1e-6
SMALL_ITERATIONS = 100_000
SMALL_SEEDS = range(100, 150)  # the tests use others


def cordeau(path: Path, drones: int) -> Problem:
    """A point a line after two of header: id, x, y, minutes, value, ..., earliest, latest."""
    lines = (line.split() for line in path.read_text().splitlines()[2:])
    base, *points = np.array([own[1:5] + own[-2:] for own in lines if own], float)
    x, y, minutes, values, earliest, latest = np.transpose(points)
    return Problem(
        Sites(np.column_stack([x, y]), values, minutes=minutes, earliest=earliest, latest=latest),
        [Base("base", tuple(base[:2]))],
        [DroneType(count=drones, speed_ms=1000 / 60)],
        Risk(survival_per_km=1.0),
        day_minutes=base[-1],
    )


def orienteering(options: argparse.Namespace) -> None:
    folder, gaps = options.data / "toptw", {}
    with (folder / "best_known.csv").open(newline="") as file:
        known = [
            (own["instance"], int(own["drones"]), float(own["best_known"]))
            for own in csv.DictReader(file)
        ]
    solvers = ["riskroute", *["PyVRP"] * bool(options.python)]
    print(
        f"| instance | drones | best known | {' | '.join(solvers)} |\n|---"
        + "|--:" * (2 + len(solvers))
        + "|"
    )
    for name, drones, best in known:
        if any(fnmatch(f"{name}-{drones}", pattern) for pattern in options.rows):
            problem = cordeau(folder / f"{name}.txt", drones)
            values = [run_ours(problem, options.seconds, seed=options.seed).value]
            if options.python:
                values.append(run_peer("PyVRP", options.python, problem, options.seconds).value)
            gaps[name, drones] = 1 - np.array(values) / best
            print(
                f"| {name} | {drones} | {best:g} | {' | '.join(f'{own:g}' for own in values)} |",
                flush=True,
            )
    for fleet in (*sorted({drones for _, drones in gaps}), None):
        means = np.mean([gap for (_, own), gap in gaps.items() if fleet in (own, None)], axis=0)
        print(f"| mean gap | {fleet or 'all'} | | {' | '.join(f'{gap:.2%}' for gap in means)} |")
    if options.python:
        lead = np.diff([*gaps.values()])
        ahead, behind = (lead > TIE).sum(), (lead < -TIE).sum()
        print(f"\nAhead of PyVRP on {ahead} of {len(lead)}, behind on {behind}.")


def against_brute_force() -> None:
    print("| cases | sites | most visits | optimal | worst shortfall |\n|---|--:|--:|--:|--:|")
    for make, sites, visits in ((alone, 6, 1), (alone, 4, 2), (mixed, 4, 1), (mixed, 3, 2)):
        problems = [make(seed, sites, visits) for seed in SMALL_SEEDS]
        best = np.array([best_by_days(own) for own in problems])
        plans = [plan(own, iterations=SMALL_ITERATIONS, threads=1) for own in problems]
        assert not any(own.violations for own in plans)
        short = best - [own.expected_value for own in plans]
        optimal, worst = (np.abs(short) < TIE).sum(), (short / np.maximum(best, TIE)).max()
        print(f"| {make.__name__} | {sites} | {visits} | {optimal} of {len(best)} | {worst:.2%} |")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    add = parser.add_argument
    add("data", type=Path, help="the folder that holds toptw/")
    add("--python", help="an interpreter with PyVRP; without it, riskroute runs alone")
    add("--parts", nargs="+", choices=("toptw", "small"), default=("toptw", "small"))
    add("--rows", nargs="+", default=["*"], help="patterns for instance and drones, as 'pr0?-4'")
    add("--seconds", type=float, default=10)
    add("--seed", type=int, default=0)
    options = parser.parse_args()
    plan(alone(1, 100), iterations=50_000, threads=1)  # loads the compiled code
    if "toptw" in options.parts:
        orienteering(options)
    if "small" in options.parts:
        against_brute_force()


if __name__ == "__main__":
    main()
