"""Problems that the peers can state exactly as riskroute does."""

import csv
from collections.abc import Iterator
from dataclasses import replace
from pathlib import Path

import numpy as np

from benchmarks.common import rows
from benchmarks.routing import teams
from benchmarks.windows import cordeau
from riskroute import DroneType, Problem, Risk, read_problem

REQUIRED = ("u100-1", "qa194", "pka379", "c400-1", "u500-1", "zi929")
WORK_MINUTES, ENDURANCE_MINUTES = 3.0, 200.0

Jobs = Iterator[tuple[str, Problem]]


def required(data: Path) -> Jobs:
    """Every site in the fewest km, with no risk. A km takes a minute."""
    by_name = {row.instance: row for row in rows(data)}
    for name in REQUIRED:
        problem = by_name[name].problem()
        count = len(problem.sites)
        work, every = np.full(count, WORK_MINUTES), np.ones(count, bool)
        sites = replace(problem.sites, values=np.zeros(count), minutes=work, required=every)
        drone = DroneType(
            count=10 + count // 12, endurance_min=ENDURANCE_MINUTES, speed_ms=1000 / 60, km_cost=1
        )
        risk = Risk(survival_per_km=1.0)
        yield name, replace(problem, sites=sites, drones=[drone], risk=risk, max_visits=1)


def small_teams(data: Path) -> Jobs:
    with (data / "top" / "optima.csv").open(newline="") as file:
        for line in csv.DictReader(file):
            yield line["instance"], read_problem(data / "top" / f"{line['instance']}.txt")


def large_teams(data: Path) -> Jobs:
    return teams(data / "oplib")


def windows(data: Path) -> Jobs:
    """Each instance once, with one to four drones in turn."""
    for number, path in enumerate(sorted((data / "toptw").glob("pr*.txt"))):
        yield f"{path.stem}-{1 + number % 4}", cordeau(path, 1 + number % 4)
