"""The targets of `riskroute seek`: `python -m benchmarks.seek [--quick]`. It needs no data."""

import sys
import time

import numpy as np

from riskroute.seek.methods import find_front
from riskroute.seek.problem import SeekProblem

# Ranges of a site's chance of holding the data, and where the path ends.
SETTINGS = [
    ((0.02, 0.6), {}),
    ((0.002, 0.05), {"open_path": True}),
    ((0.01, 0.99), {"destination": (900, 100)}),
    ((0.1, 0.1), {}),
]


def instance(sites: int, seed: int, costs: int = 0) -> SeekProblem:
    """Sites uniform on a square of 1,000 km, the origin at its centre, costs up to 1,500 km."""
    rng, rows = np.random.default_rng(seed), max(costs, 1)
    chances, ending = SETTINGS[seed % len(SETTINGS)]
    return SeekProblem(
        rng.uniform(0, 1000, (sites, 2)).repeat(rows, axis=0),
        rng.uniform(*chances, sites * rows) / rows,
        costs=rng.uniform(0, 1500, sites * rows) if costs else 0,
        ids=np.arange(sites).repeat(rows),
        origin=(500, 500),
        **ending,
    )


def timed(problem: SeekProblem, method: str = "auto", **options):
    started = time.perf_counter()
    front = find_front(problem, method, **options)
    return front, time.perf_counter() - started


def row(what: str, measured: str, target: str) -> None:
    print(f"| {what} | {measured} | {target} |", flush=True)


def main(quick: bool) -> None:
    for method in ("exact", "search", "ids"):
        for costs in (0, 2):
            find_front(instance(6, 0, costs), method, iterations=500)
    print("| seek | measured | target |\n|---|---|---|")
    seeds = range(4)
    for name, method, sites, costs, target in (
        ("`exact`, 20 binary sites", "exact", 20, 0, "10 s"),
        ("`exact`, 10 sites with 3 costs", "exact", 10, 3, "10 s"),
        ("`ids` at depth 1, 200 sites", "ids", 200, 0, "1 s"),
    ):
        slowest = max(timed(instance(sites, seed, costs), method)[1] for seed in seeds)
        row(f"{name}, slowest of 4", f"{slowest:.2f} s", target)

    count = 4 if quick else 12
    for name, sites, costs in (("20 binary sites", 20, 0), ("14 sites with 3 costs", 14, 3)):
        errors = []
        for seed in range(count):
            problem = instance(sites, seed, costs)
            exact = find_front(problem, "exact")
            fronts = (find_front(problem, "search", time_limit=1), find_front(problem, "ids"))
            errors.append([front.error(exact) for front in fronts])
        (mean, ids), worst = np.mean(errors, axis=0), np.max(errors, axis=0)[0]
        row(
            f"`search` for 1 s, {name}, mean error of {count}",
            f"{mean:.4%} (worst {worst:.4%}; IDS-1 {ids:.1%})",
            "none" if costs else "0.1%",
        )

    savings = []
    for seed in range(2 if quick else 6):
        problem = instance(200, seed, 3 * (seed >= 4))
        front = find_front(problem, time_limit=10)
        savings.append(min(front.lift(find_front(problem, "ids", filter_depth=d)) for d in (1, 2)))
    row(
        "default for 10 s, 200 sites, area below the better of IDS-1 and IDS-2",
        f"on {sum(s > 0 for s in savings)} of {len(savings)}, "
        f"by {min(savings):.3%} to {max(savings):.1%}",
        "on all",
    )

    problem = instance(1000, 0)
    front, seconds = timed(problem)
    saving = front.lift(find_front(problem, "ids"))
    row("default, 1,000 sites", f"{seconds:.0f} s, area {saving:.1%} below IDS-1", "60 s")


if __name__ == "__main__":
    main("--quick" in sys.argv)
