"""The default search on classic routing problems: team orienteering and the salesman's tour."""

import argparse
import csv
import warnings
from pathlib import Path
from statistics import mean

import riskroute
from benchmarks.common import warm_up

OPTIMAL_TOURS = {"qa194": 9352, "xqf131": 564, "pbk411": 1343}


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("data", type=Path, help="the folder that holds top/ and tsplib/")
    parser.add_argument("--seconds", type=float, default=10)
    parser.add_argument("--only", choices=["tours", "orienteering"])
    arguments = parser.parse_args()
    warnings.simplefilter("ignore", riskroute.InputWarning)
    warm_up()
    if arguments.only != "orienteering":
        _tours(arguments.data / "tsplib", arguments.seconds)
    if arguments.only != "tours":
        _orienteering(arguments.data / "top", arguments.seconds)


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


if __name__ == "__main__":
    main()
