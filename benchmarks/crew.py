"""A crew's days: against brute force, against clustering first, and at scale."""

import argparse
import json
import tempfile
import warnings
from collections.abc import Iterator
from pathlib import Path

import numpy as np

import riskroute
from benchmarks.crew_baseline import cluster_first
from benchmarks.crew_bound import least_minutes
from benchmarks.scale import measure
from riskroute import Base, Crew, DroneType, Problem, Sites
from tests.day.brute_days import best_by_days, day_problem

POLES, LINES = "cambridge_utility_poles.geojson", "vancouver_power_lines.geojson"
FLEET = """--base 12,12 --drones 2 --endurance 25 --speed 10 --radius 1.5 --swap-minutes 2
--hour-cost 120 --drone-value 2000 --loss-per-hour 0.005"""


def main() -> None:
    parts = {"small": _small, "real": _real, "scale": _scale}
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("real", type=Path, help=f"the folder that holds {POLES} and {LINES}")
    parser.add_argument("parts", nargs="*", default=list(parts))
    parser.add_argument("--first-seed", type=int, default=0)
    arguments = parser.parse_args()
    warnings.simplefilter("ignore", riskroute.InputWarning)
    riskroute.plan(day_problem(1, 4), iterations=100)  # compiles
    for part in arguments.parts:
        parts[part](arguments.real, arguments.first_seed)


def _small(_: Path, first: int) -> None:
    print("| sites | visits | cases | equal to brute force |")
    for sites, visits, cases in (4, 1, 100), (3, 2, 40):
        problems = [day_problem(seed, sites, 3, visits) for seed in range(first, first + cases)]
        gaps = np.array(
            [best_by_days(own) - riskroute.plan(own).expected_value for own in problems]
        )
        missed = first + np.flatnonzero(abs(gaps) > 1e-6)
        print(f"| {sites} | {visits} | {cases} | {cases - len(missed)} |", *missed, flush=True)


def real_jobs(real: Path) -> Iterator[tuple[str, Problem]]:
    """Every site is required, takes a quarter of a minute and may be launched from."""
    pylons = riskroute.read_problem(real / LINES, vertices=True, base=(49.26, -123.06))
    poles = riskroute.read_problem(real / POLES, base=(42.375, -71.11))
    for name, read, count, radii in (
        ("pylons", pylons, 300, (0.5, 1.5)),
        ("poles", poles, None, (0.3, 0.8)),
    ):
        positions = read.sites.positions[:count]
        sites = Sites(positions, minutes=0.25, required=True, geographic=True)
        points = [Base(str(row), tuple(at)) for row, at in enumerate(positions.tolist())]
        for radius in radii:
            for drones in (1, 3):
                drone = DroneType(
                    count=drones,
                    flights=100,
                    speed_ms=10,
                    endurance_min=25,
                    swap_minutes=2,
                    radius_km=radius,
                )
                problem = Problem(sites, read.bases, [drone], crew=Crew(points, hour_cost=60))
                yield f"{len(sites):,} {name} | {radius:g} | {drones}", problem


def _real(real: Path, seed: int) -> None:
    print("| sites | radius | drones | riskroute | plain | less, % | careful | less, % | bound |")
    for name, problem in real_jobs(real):
        plans = [riskroute.plan(problem, seed=seed)]
        plans += [cluster_first(problem, 5, careful) for careful in (False, True)]
        # The rivals may have more than a drone's 100 batteries.
        faults = [fault for own in plans[1:] for fault in own.violations if "can make" not in fault]
        assert not [*faults, *plans[0].violations], faults
        assert not any(own.skipped for own in plans)
        ours, *others = (own.crew_minutes for own in plans)
        rivals = " | ".join(f"{own:.0f} | {100 * (1 - ours / own):.1f}" for own in others)
        bounded = len(problem.sites) <= 300 and problem.drones[0].radius_km <= 0.5  # else too slow
        bound = f"{least_minutes(problem):.0f}" if bounded else ""
        print(f"| {name} | {ours:.0f} | {rivals} | {bound} |", flush=True)


def scale_jobs(folder: Path) -> Iterator[tuple[str, list[str]]]:
    """2,500 sites along 40 made-up lines, with 500 launch points near them."""
    random = np.random.default_rng(1)
    headings = random.uniform(0, 7, (40, 1)) + random.normal(0, 0.15, (40, 63)).cumsum(axis=1)
    steps = 0.15 * np.stack([np.cos(headings), np.sin(headings)], axis=-1)
    sites = (random.uniform(0, 25, (40, 1, 2)) + steps.cumsum(axis=1)).reshape(-1, 2)[:2500]
    points = random.choice(sites, 500, replace=False) + random.normal(0, 0.2, (500, 2))
    table = np.column_stack([sites, random.uniform(5, 15, len(sites)), np.full(len(sites), 0.25)])
    for name, rows, header in ("sites", table, "x,y,value,minutes"), ("launch", points, "x,y"):
        np.savetxt(folder / f"{name}.csv", rows, "%.4f", ",", header=header, comments="")
    job = [str(folder / "sites.csv"), "--launch-points", str(folder / "launch.csv")]
    job += FLEET.split()
    yield "one long shift", [*job, "--flights", "100"]
    days = ["--flights", "16", "--day-minutes", "480"]
    yield "days of 8 hours, with a height", [*job, *days, "--days", "10", "--altitude", "50"]
    yield "2 days, for part of the job", [*job, *days, "--days", "2"]


def _scale(_: Path, first: int) -> None:
    print("| job | most seconds | most MB | value | spread, % | crew minutes | spread, % |")
    with tempfile.TemporaryDirectory() as name:
        out = Path(name, "plan.json")
        for label, job in scale_jobs(Path(name)):
            measure("plan", *job, "--iterations", "10")  # compiles
            rows = []
            for seed in range(first, first + 5):
                cost = measure("plan", *job, "--seed", str(seed), "--out", str(out))
                plan = json.loads(out.read_text())
                rows.append(
                    (*cost, plan["expected_value"], sum(d["minutes"] for d in plan["days"]))
                )
            most, spread = np.max(rows, axis=0), 100 * np.ptp(rows, axis=0) / np.max(rows, axis=0)
            print(
                f"| {label} | {most[0]:.1f} | {most[1]:.0f} | {most[2]:.0f} | {spread[2]:.2f} "
                f"| {most[3]:.0f} | {spread[3]:.2f} |",
                flush=True,
            )


if __name__ == "__main__":
    main()
