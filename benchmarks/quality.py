"""The default search against the best-known values of the basic problem."""

import argparse
import csv
import time
from pathlib import Path
from statistics import mean

import riskroute
from benchmarks.common import Row, keep_record, rows, warm_up
from riskroute.model.plan import Plan


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("data", type=Path, help="the folder that holds cppar/")
    parser.add_argument("--rows", nargs="*", default=[""], help="parts of row names")
    parser.add_argument("--seeds", type=int, default=3)
    parser.add_argument("--seconds", type=float, help="instead of each row's own time")
    parser.add_argument("--share", type=float, default=1, help="of each row's own time")
    parser.add_argument("--iterations", type=int, help="instead of a time, to be repeatable")
    parser.add_argument("--classic", type=Path, help="a --values file of benchmarks.classic")
    parser.add_argument("--beaten", type=Path, default=Path("build/beaten"), help="for their plans")
    arguments = parser.parse_args()
    rivals = _best_classic(arguments.classic) if arguments.classic else {}
    warm_up()
    print("| row | s | best known | mean value | best value | mean gap % |")
    print("|---|--:|--:|--:|--:|--:|")
    gaps: dict[bool, list[float]] = {False: [], True: []}
    overruns, beaten = [], []
    for row in rows(arguments.data):
        if not any(part in row.name for part in arguments.rows):
            continue
        seconds = arguments.seconds or arguments.share * row.seconds
        limit = None if arguments.iterations else seconds
        runs = [_timed(row, seed, limit, arguments.iterations) for seed in range(arguments.seeds)]
        values = [plan.expected_value for plan, _ in runs]
        for plan, _ in runs:
            if round(plan.expected_value, 4) > row.best_known:
                keep_record(arguments.beaten, row.name, plan.expected_value, plan)
        overruns += [seconds - limit for _, seconds in runs if limit]
        beaten += [row.name] * (rivals.get(row.name, 0) > min(values) + 1e-6)
        gap = 100 * (1 - mean(values) / row.best_known)
        gaps[row.max_visits > 1].append(gap)
        print(
            f"| {row.name} | {limit or mean(s for _, s in runs):.3g} | {row.best_known:.4f} "
            f"| {mean(values):.4f} | {max(values):.4f} | {round(gap, 3) + 0:.3f} |",
            flush=True,
        )
    print()
    for backups, own in gaps.items():
        if own:
            label = "With backups" if backups else "One visit a site"
            print(f"{label}: mean gap {mean(own):.3f}%, worst row {max(own):.3f}%")
    if overruns:
        print(f"Longest overrun of a time limit: {max(overruns):.2f} s")
    if rivals:
        print(f"Rows where a classic method beats a run: {', '.join(beaten) or 'none'}")


def _timed(row: Row, seed: int, limit: float | None, iterations: int | None) -> tuple[Plan, float]:
    problem, started = row.problem(), time.perf_counter()
    plan = riskroute.plan(problem, time_limit=limit, iterations=iterations, seed=seed, threads=2)
    assert not plan.violations
    return plan, time.perf_counter() - started


def _best_classic(path: Path) -> dict[str, float]:
    best: dict[str, float] = {}
    with path.open(newline="") as file:
        for line in csv.DictReader(file):
            if line["expected_value"]:
                best[line["row"]] = max(best.get(line["row"], 0.0), float(line["expected_value"]))
    return best


if __name__ == "__main__":
    main()
