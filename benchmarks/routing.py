"""The default search on classic routing problems: orienteering, alone or in teams, and tours."""

import argparse
import csv
import warnings
from collections.abc import Iterator
from dataclasses import replace
from itertools import chain, product
from pathlib import Path
from statistics import mean

import numpy as np

import riskroute
from benchmarks.common import keep_record, warm_up

OPTIMAL_TOURS = {"qa194": 9352, "xqf131": 564, "pbk411": 1343}
# For two, three and four drones, in any of riskroute's runs.
BEST_SEEN = {"pr299": (7596, 5986, 4354), "rd400": (13192, 12632, 12085)}


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("data", type=Path, help="the folder that holds top/, oplib/ and tsplib/")
    parser.add_argument("--seconds", type=float, default=10)
    parser.add_argument(
        "--beaten",
        type=Path,
        default=Path("build/beaten"),
        help="for plans that beat the published",
    )
    parser.add_argument("--only", choices=["tours", "orienteering", "teams", "long"])
    arguments = parser.parse_args()
    warnings.simplefilter("ignore", riskroute.InputWarning)
    warm_up()
    if arguments.only in (None, "tours"):
        _tours(arguments.data / "tsplib", arguments.seconds)
    if arguments.only in (None, "orienteering"):
        _orienteering(arguments.data / "top", arguments.seconds)
    if arguments.only in (None, "teams"):
        _teams(arguments.data / "oplib", arguments.seconds)
    if arguments.only in (None, "long"):
        _long_routes(arguments.data / "oplib", arguments.seconds, arguments.beaten)


def _tours(folder: Path, seconds: float) -> None:
    """The optima are for legs rounded to whole numbers, so tours are measured both ways."""
    print("| tour | optimum | rounded legs | exact legs |\n|---|--:|--:|--:|")
    for name, optimum in OPTIMAL_TOURS.items():
        problem = riskroute.read_problem(folder / f"{name}.tsp", drones=1, require_all=True)
        plan = riskroute.plan(problem, time_limit=seconds, threads=2)
        (route,) = plan.routes
        assert len(route.sites) == len(problem.sites)
        lengths = sum(int(leg + 0.5) for leg in route.leg_lengths_km), route.length_km
        cells = " | ".join(f"{km:.6g} ({km / optimum - 1:+.2%})" for km in lengths)
        print(f"| {name} | {optimum} | {cells} |", flush=True)


def _orienteering(folder: Path, seconds: float) -> None:
    with (folder / "optima.csv").open(newline="") as file:
        optima = {line["instance"]: float(line["optimum"]) for line in csv.DictReader(file)}
    gaps = []
    for name, optimum in optima.items():
        problem = riskroute.read_problem(folder / f"{name}.txt")
        plan = riskroute.plan(problem, time_limit=seconds, threads=2)
        assert not plan.violations
        gaps.append(1 - plan.expected_value / optimum if optimum else 0.0)
        if gaps[-1]:
            print(f"{name}: {plan.expected_value:g} of {optimum:g}", flush=True)
    print(f"Team orienteering: {gaps.count(0)} of {len(gaps)} optimal, mean gap {mean(gaps):.3%}")


def with_rounded_legs(path: Path) -> riskroute.Problem:
    """As OPLib's published values take them."""
    problem = riskroute.read_problem(path)
    places = np.roll(problem.places, 1, axis=0)  # a matrix has the base first
    km = np.floor(np.linalg.norm(places[:, None] - places, axis=2) + 0.5)
    return replace(problem, matrices=riskroute.Matrices(km))


def teams(folder: Path) -> Iterator[tuple[str, riskroute.Problem]]:
    """Large team orienteering: an OPLib instance, with its range shared among the drones."""
    for name, count in product(BEST_SEEN, (2, 3, 4)):
        problem = riskroute.read_problem(next(folder.glob(f"{name}-*.oplib")))
        (drone,) = problem.drones
        drone = replace(drone, count=count, range_km=drone.range_km / count)
        yield f"{name}-{count}", replace(problem, drones=[drone])


def _teams(folder: Path, seconds: float) -> None:
    print("| instance | best seen | two seeds |\n|---|--:|--:|")
    gaps = []
    for (name, problem), best in zip(teams(folder), chain(*BEST_SEEN.values()), strict=True):
        plans = [riskroute.plan(problem, time_limit=seconds, threads=2, seed=n) for n in range(2)]
        assert not any(plan.violations for plan in plans)
        values = [plan.expected_value for plan in plans]
        gaps += [1 - value / max(best, *values) for value in values]
        print(f"| {name} | {best} | {values[0]:g}, {values[1]:g} |", flush=True)
    print(f"Large team orienteering: mean gap {mean(gaps):.2%}, worst {max(gaps):.2%}")


def _long_routes(folder: Path, seconds: float, beaten: Path) -> None:
    """The published values count the depot's score."""
    print("| instance | best published | riskroute | gap |\n|---|--:|--:|--:|")
    with (folder / "best_known.csv").open(newline="") as file:
        known, gaps = list(csv.DictReader(file)), []
    for line in known:
        problem = with_rounded_legs(folder / f"{line['instance']}.oplib")
        plan = riskroute.plan(problem, time_limit=seconds, threads=2)
        assert not plan.violations
        value, best = plan.expected_value + float(line["depot_score"]), float(line["best_known"])
        gaps.append(1 - value / best)
        if value > best:
            keep_record(beaten, line["instance"], value, plan)
        print(f"| {line['instance']} | {best:g} | {value:g} | {gaps[-1]:.2%} |", flush=True)
    print(f"One long route: mean gap {mean(gaps):.2%}, worst {max(gaps):.2%}")


if __name__ == "__main__":
    main()
