"""The targets of `--prove`: `python -m benchmarks.proof DATA [100] [40] [500] [hard] [valid]`.

Without a choice, all five run. `valid` checks that no bound is below a best-known value.
"""

import sys
import time
from collections.abc import Iterator
from pathlib import Path

import numpy as np

import riskroute
from benchmarks.common import BASE, SURVIVAL_PER_KM, Row, rows, uniform
from riskroute import Problem

# The target allows 300 s, but a proof that cannot close its gap uses all the time it is given.
SECONDS_AT_500 = 60
# `best_known.csv` is rounded to four decimals.
ROUNDING = 5e-5
FLOOD = Path(__file__).parents[1] / "examples/flood/scenario.toml"


def prove(problem: Problem, seconds: float) -> tuple[riskroute.Plan, float]:
    started = time.perf_counter()
    plan = riskroute.plan(problem, prove=True, time_limit=seconds)
    return plan, time.perf_counter() - started


def clustered(sites: int, seed: int, theta: float, towns: int, spread_km: float) -> Problem:
    """Values are log-normal for an even seed, else 1."""
    random = np.random.default_rng(seed)
    centres = random.uniform(10, 90, (towns, 2))[random.integers(towns, size=sites)]
    return Problem.from_arrays(
        (centres + spread_km * random.normal(size=(sites, 2))).round(3),
        1.0 if seed % 2 else random.lognormal(0, 0.7, sites),
        base=BASE,
        drone_value=theta,
        survival_per_km=SURVIVAL_PER_KM,
    )


def hard_problems(data: Path) -> Iterator[tuple[str, Problem]]:
    """Those on which column generation alone does not finish."""
    yield "300 sites in 8 clusters, theta 2", clustered(300, 11, 2, 8, 3)
    yield "300 sites in 4 tight clusters, unequal values, theta 4", clustered(300, 12, 4, 4, 1.5)
    yield "1,000 uniform sites, theta 3", uniform(1000, 2, 3)
    yield "the flood example", riskroute.read_problem(FLOOD)
    yield from ((row.name, row.problem()) for row in rows(data) if row.max_visits > 1)


def show(what: str, results: list[tuple[riskroute.Plan, float]], target: str) -> None:
    gaps = [plan.gap for plan, _ in results]
    print(
        f"| {what} | {gaps.count(0)} of {len(gaps)} | {sum(gaps) / len(gaps):.2%} "
        f"| {max(gaps):.2%} | {max(seconds for _, seconds in results):.1f} s | {target} |",
        flush=True,
    )


def main(data: Path, chosen: list[str]) -> int:
    done: dict[str, tuple[riskroute.Plan, float]] = {}

    def of_row(row: Row, seconds: float) -> tuple[riskroute.Plan, float]:
        if row.name not in done:
            done[row.name] = prove(row.problem(), seconds)
        return done[row.name]

    single = [row for row in rows(data) if row.max_visits == 1]
    prove(uniform(30, 1, 1), 2)  # compiles
    print(
        "| proof | optimal | mean gap | worst gap | slowest | target |\n|---|---|---|---|---|---|"
    )
    if "100" in chosen:
        results = [of_row(row, 45) for row in single if row.sites == 100]
        show("100 sites, one visit", results, "mean 1%, worst 2%, 45 s")
    if "40" in chosen:
        problems = [uniform(40, seed, theta) for seed in (1, 2, 3) for theta in (1, 2, 4)]
        show("40 sites, theta 1, 2, 4", [prove(each, 30) for each in problems], "optimal, 30 s")
    if "500" in chosen:
        for row in single:
            if row.sites == 500 and row.theta <= 2:
                show(f"500 sites, theta {row.theta:g}", [of_row(row, SECONDS_AT_500)], "3%, 300 s")
    for name, problem in hard_problems(data) if "hard" in chosen else ():
        show(name, [prove(problem, 60)], "2%, 60 s")
    below = []
    if "valid" in chosen:
        for row in rows(data):
            plan, _ = of_row(row, 10 if row.sites <= 1000 else 2)
            if plan.upper_bound < row.best_known - ROUNDING:
                below.append(row.name)
        print(f"\nBounds below the best-known value: {', '.join(below) or 'none'} of {len(done)}.")
    return bool(below)


if __name__ == "__main__":
    sys.exit(main(Path(sys.argv[1]), sys.argv[2:] or ["100", "40", "500", "hard", "valid"]))
